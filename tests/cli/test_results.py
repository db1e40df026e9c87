import json
import shutil

import pytest
from commands import JOBS, ROOT, run

RESULT = ROOT / "tests" / "writing" / "saved" / "format_1_schedule.json"
REMOVED = object()


def verify_edited(path, value):
    document = part = json.loads(RESULT.read_bytes())
    *parents, name = path.split(".")
    for parent in parents:
        part = part[parent]
    part[name] = value
    if value is REMOVED:
        del part[name]
    return run("verify", "-", stdin=json.dumps(document).encode())


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("objective", 4.25, "objective is given as 4.25"),
        ("lower_bound", 4.5, "lower_bound is given as 4.5"),
        ("bound_source", "wide", "bound_source"),
        ("gap", 0.19, "gap"),
        ("status", "optimal", "status"),
        ("items", 4, "items"),
        ("skipped", 0, "skipped"),
        ("skipped", True, "skipped"),
        ("guarantee", None, "guarantee"),
        ("guarantee.ratio", 1.1, "guarantee"),
        ("guarantee.additive", 1, "guarantee"),
        ("guarantee.proven", False, "guarantee"),
        ("certificate.promise.ratio", "11/10", "guarantee"),
        ("certificate.bound.value", 4.5, "certificate"),
        ("certificate.bound.source", "luck", "unknown source"),
        ("plan.start", [0, 2, 0], "overloaded at time 2: jobs 'größe', '007'"),
        ("plan.start", [0, 2.25, -1], "before 0"),
        ("plan.start", [0, 2.251, 0], "decimal places"),
        ("plan.start", [0, 1e30, 0], "too large"),
        ("plan.start", [0, 2.25], "2 rows for 3 jobs"),
        ("plan.cluster", [0, 0, 0, 0], "4 rows for 3 jobs"),
        ("plan.cluster", [0, 0, 1], "numbered 0 to 0"),
        ("instance.machines", [3, 3, 5], "wider than every cluster"),
        ("instance.duration", [2.25, 2.25], "differ in length"),
    ],
)
def test_an_edit_is_a_fault(path, value, cause):
    assert cause in verify_edited(path, value).refusal(1)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("format", REMOVED, "no 'format'"),
        ("format", 4, "upgrade mcsopt"),
        ("plan", REMOVED, "no 'plan'"),
        ("plan.start", [0, "2.25", 0], "wrong kind"),
        ("problem", "sort", "none of schedule, pack and cut"),
        ("instance.decimals.duration", 400, "decimals"),
    ],
)
def test_what_is_no_result_is_bad_input(path, value, cause):
    assert cause in verify_edited(path, value).refusal(2)


def test_a_table_is_no_result():
    assert "is not a result file" in run("verify", JOBS).refusal(2)


def test_only_the_trace_may_have_keys_that_the_check_does_not_know():
    assert verify_edited("trace.deadlines", [1, 2, 3]).status == 0
    assert "'deadlines'" in verify_edited("instance.deadlines", [1, 2, 3]).refusal()


def test_export_and_plot(tmp_path):
    saved = shutil.copy(RESULT, tmp_path / "run.json")
    assert run("export", saved, "--machine-numbers").out.splitlines()[1:] == [
        "007,2.25,3,0,0,2.25,0-2",
        "größe,2.25,3,0,2.25,4.5,0-2",
        "c,1,1,0,0,1,3",
    ]
    assert run("plot", saved).status == 0
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
