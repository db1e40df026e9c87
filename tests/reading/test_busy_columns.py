"""The columns of fixed starts and allowed clusters, and their saved form."""

import json

import pytest
from commands import run
from samples import read, refusal

import mcsopt

BUSY = """\
id,duration,machines,at,where
running,30m,4,0,cpu
service,1h,4,1.5h,gpu
train,80m,4,,gpu
report,10m,2,-,"cpu, gpu"
build,45m,4,,
"""
FLAGS = "--machines", 4, "--fixed-column", "at", "--allowed-column", "where"


def fixed(rows, header="duration,at", **hints):
    instance = read(f"{header}\n{rows}", fixed_column="at", **hints)
    scale = 10**instance.height_decimals
    return [None if start < 0 else start / scale for start in instance.rules.fixed.tolist()]


def allowed(cell, **hints):
    content = f'duration,where\n1,0\n1,"{cell}"\n'
    return read(content, clusters=4, allowed_column="where", **hints).rules.allowed.of(1).tolist()


def test_a_busy_day_from_the_table_to_the_saved_result(tmp_path):
    saved, arguments = tmp_path / "day.json", ("schedule", "-", *FLAGS, "--partition", "cpu,gpu")
    ran = run(*arguments, "--json", "-o", saved, stdin=BUSY.encode())
    assert (ran.json["objective"], ran.json["status"]) == (9000, "optimal")
    plan = mcsopt.load(saved).plan
    assert (plan.start[:2].tolist(), plan.cluster[:3].tolist()) == ([0, 5400], [0, 1, 1])
    document = json.loads(saved.read_text())
    assert document["format"] == 3
    assert document["instance"]["rules"] == {
        "fixed": {"is_fixed": [1, 1, 0, 0, 0], "starts": [0, 5400]},
        "allowed": {"clusters": 2, "sets": [[0], [1], [0, 1]], "of_job": [0, 1, 1, 2, 2]},
    }
    table = run("compare", *arguments[1:], "--json", stdin=BUSY.encode()).out
    assert all(f'"{method}"' in table for method in ("auto", "list", "exact"))


@pytest.mark.parametrize(
    ("rule", "key", "value"),
    [
        *(("fixed", "starts", value) for value in ([0], [0, 5401], [0, -1])),
        *(("fixed", "is_fixed", value) for value in ([2, 0, 0, 0, 0], [1, 1], [0, 1, 1, 0, 0])),
        *(("allowed", "clusters", value) for value in (1, 3, -1, 10**30)),
        *(("allowed", "sets", [[0], each, [0, 1]]) for each in ([0], [], [2], ["1"], [[1]], 1)),
        *(("allowed", "of_job", value) for value in ([0, 1, 1, 2, 3], [0, 1, 1, 2, -1], [0])),
    ],
)
def test_an_edited_rule_is_refused(rule, key, value, tmp_path):
    hints = {"fixed_column": "at", "allowed_column": "where", "partition": ["cpu", "gpu"]}
    saved = tmp_path / "day.json"
    mcsopt.save(mcsopt.solve(read(BUSY, machines=4, **hints), method="list"), saved)
    document = json.loads(saved.read_text())
    document["instance"]["rules"][rule][key] = value
    saved.write_text(json.dumps(document))
    with pytest.raises(mcsopt.McsoptError):
        mcsopt.load(saved)


def test_fixed_starts_share_the_unit_and_the_grid_of_the_durations():
    assert fixed("2,0\n2,\n2,N/A\n2,0.25") == [0, None, None, 0.25]
    assert fixed("1h,30m\n1h,0\n1h,") == [1800, 0, None]
    assert fixed("2,30m\n2,3", duration_unit="hours") == [1800, 10800]
    assert fixed("1,5,2\n0,7,1\n1,,1", "duration,at,quantity") == [5, 5, None]
    assert read("duration,at\n1,\n", fixed_column="at").rules.in_force == ()


def test_dates_count_from_the_earliest_release_or_fixed_start():
    rows = "1h,,13/03/2026 10:00\n1h,01/04/2026 10:00,\n1h,0,"
    dated = {"header": "duration,at,ready", "release_column": "ready"}
    assert fixed(rows, **dated) == [None, 19 * 86400, 0]
    assert fixed("1h,,1800000060\n1h,1800000000,", **dated, duration_unit="seconds") == [None, 0]
    for start in "2026-03-01 10:00", "1800000000":
        hints = {"fixed_column": "at", "duration_unit": "seconds"}
        assert "nothing says when the plan begins" in refusal(f"duration,at\n1,{start}\n", **hints)


@pytest.mark.parametrize(
    ("cell", "clusters"),
    [
        *(
            (cell, [1, 3])
            for cell in ("1,3", "3 1", "1; 3", "1|3", "[1, 3]", "b 3", "['b', 'gpu']")
        ),
        *((cell, [0, 1, 2, 3]) for cell in ("", "-", "any", "0-3")),
        *((cell, [0, 2]) for cell in ("big mem", "big mem,2")),
        ("1.0", [1]),
        ("1-2", [1, 2]),
    ],
)
def test_clusters_by_number_or_by_name(cell, clusters):
    assert allowed(cell, partition=["big mem", "b", "big mem", "gpu"]) == clusters


@pytest.mark.parametrize(
    ("cell", "partition", "message"),
    [
        ("4", None, "row 3, column 'where': there is no cluster 4; they are numbered 0 to 3"),
        ("3-1", None, "row 3, column 'where': '3-1' is no cluster"),
        ("gpu", None, "row 3, column 'where': 'gpu' is no cluster's number; name the clusters"),
        ("gpus", list("abcd"), "'gpus' is not among the partitions, 'a', 'b', 'c', 'd'"),
        ("a", ["a", "b"], "--partition lists 2 names for 4 clusters"),
    ],
)
def test_an_unknown_cluster_is_named(cell, partition, message):
    with pytest.raises(mcsopt.InputError, match=message):
        allowed(cell, partition=partition)


def test_the_command_names_fixed_jobs_that_clash():
    table = BUSY.replace("1.5h,gpu", "20m,cpu").encode()
    ran = run("schedule", "-", *FLAGS, "--partition", "cpu,gpu", stdin=table)
    assert "clash at 1200: there is no room for 'running', 'service' on cluster 0" in ran.refusal()
