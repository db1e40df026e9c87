import json

import numpy as np
import pytest
from commands import run
from truth_rules import CUTTING, QUEUES, ruled_instance

import mcsopt


def saved(tmp_path, result):
    mcsopt.save(result, tmp_path / "result.json")
    return tmp_path / "result.json"


@pytest.mark.parametrize(
    "rules", [*CUTTING, *QUEUES, ("spacing",), ("margin", "rotate")], ids="+".join
)
def test_a_result_with_a_rule_has_format_2_and_opens_whole(rules, tmp_path):
    instance = ruled_instance(np.random.default_rng(0), rules, items=8, clusters=2)
    result = mcsopt.solve(instance, time_limit=0)  # A refutation would need format 3.
    text = saved(tmp_path, result).read_text()
    assert json.loads(text)["format"] == 2
    assert saved(tmp_path, mcsopt.load(tmp_path / "result.json")).read_text() == text


def test_rules_that_are_not_in_force_leave_format_1(tmp_path):
    result = mcsopt.pack([1], [1], width=1, rotate=False, spacing=0, margin=0, guillotine=False)
    document = json.loads(saved(tmp_path, result).read_text())
    assert document["format"] == 1
    assert set(document["instance"]) == {"decimals", "capacities", "width", "height", "skipped"}


@pytest.mark.parametrize(
    ("edit", "status", "message"),
    [
        ({"spacing": 1}, 1, "closer than the spacing"),
        ({"guillotine": True}, 1, "cut"),
        ({"rotate": [0, 2, 0, 0, 0]}, 1, "neither yes"),
        ({"grain": True}, 2, "does not know, 'grain'"),
        ({"release": [0] * 5}, 1, "not for items"),
    ],
)
def test_verify_reads_the_rules_from_the_file(tmp_path, edit, status, message):
    pinwheel = mcsopt.pack([3, 3, 2, 2, 1], [2, 2, 3, 3, 1], width=5, rotate=[0] * 5)
    path = saved(tmp_path, pinwheel)
    document = json.loads(path.read_text())
    document["instance"]["rules"] |= edit
    path.write_text(json.dumps(document))
    assert message in run("verify", path).refusal(status)


def test_a_turned_plan_table_is_a_start(tmp_path):
    table, flags = b"width,height\n9,2\n3,4\n", ("pack", "-", "--width", 4, "--rotate", "--json")
    first = run(*flags, "-o", tmp_path / "plan.csv", stdin=table).json
    again = run(*flags, "--start", tmp_path / "plan.csv", "--time-limit", 0, stdin=table).json
    assert (again["objective"], again["trace"]["winner"]) == (first["objective"], "start")
