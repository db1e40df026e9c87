"""A saved result keeps its meaning when it is loaded, read as input, or given as a start."""

import contextlib
import json
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from commands import run
from truth_rules import busy_instance, ruled_instance

import mcsopt
from mcsopt import Instance
from mcsopt.drawing.wording import summary_html
from mcsopt.problem.instance import Skipped
from mcsopt.problem.rule_table import ALLOWED, DEADLINE, FIXED, LIMITS, rules_for

MIXES = [
    (problem, mix)
    for problem in ("schedule", "pack")
    for count in range(len(rules_for(problem)) + 1)
    for mix in combinations(rules_for(problem), count)
]


def plain(value):
    """Every field of an instance, as data that compares by value."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items()}
    if isinstance(value, tuple):
        return [plain(part) for part in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


def saved(tmp_path, result, name="result.json"):
    mcsopt.save(result, tmp_path / name)
    return tmp_path / name


def busy_without_a_clash(rng, keywords, equal):
    while True:
        with contextlib.suppress(mcsopt.InputError):
            instance = busy_instance(rng, keywords, clusters=2, equal=equal)
            if len(instance.rules.in_force) == len(keywords):
                return mcsopt.solve(instance, time_limit=0).instance


def labelled(rng, problem, mix):
    """Decimal sizes, ids that repeat, a unit, commands, kept columns and a skipped row."""
    keywords = [rule.keyword for rule in mix if rule not in LIMITS]
    equal = len(keywords) < len(mix) or rng.random() < 0.5
    if problem == "schedule" and not keywords:
        instance = Instance.of_jobs(*rng.integers(1, 9, (2, 5)), machines=8, clusters=2)
    elif {FIXED, ALLOWED} & set(mix):
        instance = busy_without_a_clash(rng, keywords, equal)
    else:
        instance = ruled_instance(rng, keywords, clusters=2, equal=equal)
    texts = np.array(["=a", "é", "é", "007", ""], np.dtypes.StringDType())
    return replace(
        instance,
        height_decimals=(places := int(rng.integers(3))),
        width_decimals=places if instance.contiguous else 0,
        ids=texts,
        commands=texts[::-1] if problem == "schedule" and rng.random() < 0.5 else None,
        unit="minutes" if problem == "schedule" else "in",
        skipped=(Skipped(7, "idle", "zero size"),),
        kept=(("room", texts), ("x", texts[::-1])) if rng.random() < 0.3 else (),
        fractions=instance.contiguous and rng.random() < 0.5,
    )


def test_every_mix_of_rules_is_saved_loaded_and_solved_again(tmp_path):
    rng = np.random.default_rng(0)
    for problem, mix in MIXES:
        instance = labelled(rng, problem, mix)
        result = mcsopt.solve(instance, time_limit=0)
        if {ALLOWED, DEADLINE} <= set(mix):  # `size` does not take allowed clusters.
            limited = instance.with_limit(Fraction(result.objective) + 1)
            result = mcsopt.solve(limited, time_limit=0)
        elif set(mix) & set(LIMITS):
            result = mcsopt.size(instance, deadline=result.objective + 0.005, time_limit=0).result
        first, again = saved(tmp_path, result), tmp_path / "again.json"
        stated = json.loads(first.read_text())["format"]
        needed = max((rule.format for rule in result.instance.rules.in_force), default=1)
        is_new = instance.kept or result.bound.source == "antichains"
        assert stated == (3 if is_new else needed)
        assert run(problem, first, "--time-limit", 0, "-o", again).status == 0
        read = mcsopt.read_jobs if problem == "schedule" else mcsopt.read_rectangles
        loaded = mcsopt.load(first)
        assert (loaded.too_few, loaded.bound) == (result.too_few, result.bound)
        for found in loaded.instance, read(first), mcsopt.load(again).instance:
            assert plain(found) == plain(result.instance), mix


CUT_LIST = {"rotate": [0, 1], "spacing": 3, "guillotine": True, "unit": "mm", "width": 10}
QUEUE = {"machines": 4, "resources": {"mem": ([40, 40], 64)}, "releases": [0, 1], "unit": "hours"}


@pytest.mark.parametrize(
    ("flags", "changes"),
    [
        (["--rotate", "--guillotine"], {}),
        (["--kerf", 1], {"spacing": 1}),
        (["--spacing", 0], {"spacing": 0}),
        (["--margin", "0.025cm"], {"margin": 0.25}),
        (["--width", "1.25cm"], {"width": 12.5}),
        (["--strips", 3], {"strips": 3}),
        (["--width", "9,8"], {"width": [9, 8]}),
        (["--clusters", 3], {"clusters": 3}),
        (["--machines", "2.5,8"], {"machines": [2.5, 8]}),
        (["--resource", "mem=1G,80.5"], {"resources": {"mem": ([40, 40], [1024, 80.5])}}),
        (["--release-column", "submit", "--duration-unit", "days"], {"unit": "days"}),
    ],
)
def test_a_flag_overrides_only_what_it_names(flags, changes, tmp_path):
    packs = flags[0] in ("--rotate", "--kerf", "--spacing", "--margin", "--width", "--strips")
    problem, given = ("pack", CUT_LIST) if packs else ("schedule", QUEUE)
    build = Instance.of_rectangles if packs else Instance.of_jobs
    first = saved(tmp_path, mcsopt.solve(build([5, 5], [2, 2], **given), time_limit=0))
    assert run(problem, first, *flags, "-o", tmp_path / "again.json").status == 0
    expected = build([5, 5], [2, 2], **given | changes)
    assert plain(mcsopt.load(tmp_path / "again.json").instance) == plain(expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pack"], "is a result of `mcsopt schedule`"),
        (["schedule", "--machines", 1], "job '0', machines: 2 is wider than every cluster"),
        (["schedule", "--resource", "gpus=1"], "has no resource 'gpus'"),
        (["schedule", "--after-column", "after"], "--after-column is for a table"),
        (["schedule", "--clusters", 3], "its clusters differ in size; give --machines"),
        (["schedule", "--machines", 4, "--clusters", 3], "differ in mem; give --resource"),
    ],
)
def test_a_flag_that_cannot_apply_is_refused(arguments, message, tmp_path):
    unequal = {"machines": [4, 3], "resources": {"mem": ([40, 40], [64, 50])}}
    path = saved(tmp_path, mcsopt.schedule([5, 5], [2, 2], **QUEUE | unequal, time_limit=0))
    assert message in run(arguments[0], path, *arguments[1:]).refusal()


def test_the_columns_of_a_result_without_rules_can_still_be_picked(tmp_path):
    path = saved(tmp_path, mcsopt.pack([5], [2], width=9))
    turned = mcsopt.read_rectangles(path, width_column="height", height_column="width")
    assert turned.heights.tolist() == [5]


def test_a_limit_that_no_plan_meets_is_never_lost_in_silence(tmp_path, caplog):
    answer = mcsopt.size(Instance.of_jobs([4] * 3, [1] * 3, machines=1), deadline=4.5)
    path = saved(tmp_path, answer.result)
    assert "no plan on 2 of its clusters" in run("schedule", path, "--clusters", 2).refusal()
    assert run("size", path, "--machines", 2, "--json").json["clusters"] == 2
    assert run("size", path, "--deadline", 12, "--json").json["clusters"] == 1
    late = mcsopt.solve(answer.result.instance.with_capacities([1]))
    assert (late.objective, late.instance.limit) == (12, None)
    assert "goes past the deadline" in caplog.text


def test_a_start_names_the_rules_that_this_run_lacks(tmp_path):
    path = saved(tmp_path, mcsopt.schedule([5, 5], [2, 2], **QUEUE))
    table = b"duration,machines\n5,2\n5,2\n"
    ran = run("schedule", "-", "--machines", 4, "--start", path, stdin=table)
    assert ran.err.count("made with release times and a limit on mem, which this run lacks") == 1
    assert "lacks" not in run("schedule", path, "--start", path).err


@pytest.mark.parametrize(
    ("table", "flags", "claim", "page"),
    [
        (
            b"width,height\n6,6\n6,6\n6,6\n",
            ["--width", 10, "--height", 10.5],
            "on 3 sheets of height 10.5, the fewest possible; that 3 or more are needed",
            "uses the fewest sheets possible: every plan needs 3 or more",
        ),
        (
            b"duration,machines\n6,6\n6,6\n5,1\n",
            ["--machines", 10, "--deadline", 11],
            "on 2 clusters by the deadline of 11, the fewest possible; that 2 or more are needed",
            "uses the fewest clusters possible: every plan needs 2 or more",
        ),
    ],
)
def test_size_verify_and_the_page_state_one_claim(table, flags, claim, page, tmp_path):
    answer = run("size", "-", *flags, "--json", "-o", tmp_path / "r.json", stdin=table).json
    result, verdict = (
        mcsopt.load(tmp_path / "r.json"),
        run("verify", tmp_path / "r.json", "--strict"),
    )
    assert (answer["status"], answer["impossible_below"]) == ("optimal", result.fewest_possible)
    assert claim in verdict.out and "gap" not in verdict.out
    assert page in summary_html(result) and "gap" not in summary_html(result)
