"""Rules as data: what is refused, what the checks catch, and spacing as a change of coordinates."""

import pickle

import numpy as np
import pytest
from truth_rules import optimum, ruled_instance

import mcsopt
from mcsopt import InputError, Instance, Plan, VerificationError
from mcsopt.methods import methods_for

ITEMS = {"widths": [3, 2], "heights": [2, 4], "width": 6, "ids": ["a", "b"]}
JOBS = {"durations": [2, 3, 1], "demands": [1, 1, 1], "machines": 3, "ids": ["a", "b", "c"]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spacing": -1}, "spacing: -1 is negative"),
        ({"margin": 3}, "leaves no room in a strip of width 6"),
        ({"margin": 2}, r"width\[0\]: 3 is wider .* 2 inside its margins"),
        ({"widths": [7, 2]}, "fits when turned, so add --rotate"),
        ({"widths": [7, 2], "rotate": [False, True]}, "so let it rotate"),
        ({"rotate": [True, "perhaps"]}, r"rotate\[1\]: 'perhaps' is neither"),
        ({"rotate": [True]}, "rotate has 1"),
        ({"guillotine": "no"}, "guillotine must be True or False"),
        (
            {"rotate": True, "method": "nfdh"},
            "does not take rotation; choose from auto, patterns, exact",
        ),
        ({"releases": [0, 0]}, "releases is for jobs"),
        ({"cuts": "cuts.csv"}, "--guillotine"),
    ],
)
def test_bad_rules_for_rectangles(changes, message):
    with pytest.raises(InputError, match=message):
        mcsopt.pack(**ITEMS | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"after": [[2], [0], [1]]}, "cycle: 'a' after 'c' after 'b' after 'a'"),
        ({"after": [[], [1], []]}, "cycle: 'b' after 'b'"),
        ({"after": [[], [-1], []]}, r"after\[1\]: there is no job -1"),
        ({"after": [[], 0, []]}, r"after\[1\]: expected a list"),
        ({"releases": [0, -1, 0]}, r"release\[1\]: -1 is negative"),
        ({"resources": {"gpus": ([1, 9, 0], 8)}}, r"gpus\[1\]: 9 is more than every cluster has"),
        (
            {"resources": {"gpus": ([0, 1, 0], 8)}, "demands": [0, 0, 1]},
            r"\[0\]: the job needs nothing",
        ),
        (
            {"resources": {"gpus": ([0, 0, 2], [0, 2])}, "machines": [3, 1], "demands": [1, 1, 2]},
            "no one cluster",
        ),
        ({"resources": {"gpus": ([0, 0, 2], [2, 2])}, "clusters": 3}, "2 amounts are listed for 3"),
        ({"resources": {"start": ([1, 1, 1], 2)}}, "a column of the plan"),
        ({"resources": {f"r{n}": ([1, 1, 1], 2) for n in range(17)}}, "the limit is 16"),
        ({"resources": {"gpus": 8}}, "expected demands and an amount"),
        ({"after": [[], [0], []], "group_by": "xyx"}, "group_by"),
        ({"after": [[], [0], []], "group_by": ["x", "y", "x"]}, "'a' is in another group"),
        ({"releases": [0, 1, 0], "method": "patterns"}, "does not take release times"),
    ],
)
def test_bad_rules_for_jobs(changes, message):
    with pytest.raises(InputError, match=message):
        mcsopt.schedule(**JOBS | changes)


@pytest.mark.parametrize(
    ("rules", "places", "message"),
    [
        ({"spacing": 0.5}, {"x": [0, 3.4], "y": [0, 0]}, "closer than the spacing of 0.5"),
        ({"margin": 0.5}, {"x": [0.5, 3.6], "y": [1, 1]}, "less its margin of 0.5"),
        (
            {"margin": 0.5},
            {"x": [0.5, 3.5], "y": [1, 0.4]},
            "'b' starts at y = 0.4, inside the margin",
        ),
        (
            {"rotate": [1, 0]},
            {"x": [0, 0], "y": [0, 9], "rotated": [0, 1]},
            "'b' is turned, but may not",
        ),
        ({"rotate": True}, {"x": [0, 3], "y": [0, 0], "rotated": [0, 1]}, "spans x = 3 to 7"),
    ],
)
def test_a_packing_that_breaks_a_rule(rules, places, message):
    with pytest.raises(VerificationError, match=message):
        mcsopt.verify(Plan.of_rectangles(Instance.of_rectangles(**ITEMS, **rules), **places))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"releases": [0, 1.5, 0]}, "'b' starts at 1, before its release at 1.5"),
        ({"after": [[], [0], []]}, "'b' starts at 1, but waits for job 'a', which ends at 2"),
        ({"resources": {"memory": ([5, 3.5, 0], 8)}}, "jobs 'b', 'a' need 8.5 of its 8 memory"),
    ],
)
def test_a_schedule_that_breaks_a_rule(rules, message):
    with pytest.raises(VerificationError, match=message):
        mcsopt.verify(Plan.of_jobs(Instance.of_jobs(**JOBS, **rules), [0, 1, 0]))


def test_spacing_lies_between_items_and_the_margin_at_every_edge():
    result = mcsopt.pack([4, 4, 9], [2, 2, 1], width=12, spacing=1, margin=1.5)
    assert (result.objective, result.status) == (1.5 + 2 + 1 + 1 + 1.5, "optimal")
    assert sorted(result.plan.x) == [1.5, 1.5, 6.5]


def test_spacing_and_margin_work_with_every_method():
    rng = np.random.default_rng(0)
    for trial in range(12):
        rules = [["spacing"], ["margin"], ["spacing", "margin"]][trial % 3]
        instance = ruled_instance(rng, rules, clusters=1 + trial % 2)
        best = optimum(instance)
        assert len(methods_for(instance)) == 9
        for method in methods_for(instance):
            result = mcsopt.solve(instance, method=method)
            assert result.lower_bound <= best <= result.objective
            if result.guarantee:
                ratio, additive, proven = result.guarantee
                assert proven and result.objective <= ratio * best + additive


def test_the_callback_and_the_start_speak_of_the_plan_with_its_margins():
    instance = ruled_instance(np.random.default_rng(1), ["spacing", "margin", "rotate"], items=9)
    seen = []
    result = mcsopt.solve(instance, callback=seen.append)
    assert seen[-1][1:3] == (result.objective, result.lower_bound)
    assert seen[0].objective == result.trace["first_objective"] == seen[0].plan.height
    assert mcsopt.solve(instance, start=result, time_limit=0).objective == result.objective


def test_an_item_that_fits_only_when_turned_is_turned():
    result = mcsopt.pack([9.5], [2], width=4, rotate=True)
    assert (result.objective, result.status, result.plan.rotated.tolist()) == (
        9.5,
        "optimal",
        [True],
    )
    assert result.to_frame().iloc[0].tolist() == [0, 9.5, 2, 0, 0, 0, 1]


def test_groups_are_planned_apart(tmp_path):
    labels = ["oak", "a/b", "oak"]
    results = mcsopt.pack(
        [6, 6, 6], [2, 3, 4], width=6, group_by=labels, guillotine=True, cuts=tmp_path / "c.csv"
    )
    assert {name: each["objective"] for name, each in results.summary()["groups"].items()} == {
        "oak": 6,
        "a/b": 3,
    }
    assert results["oak"].instance.ids.tolist() == ["0", "2"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c-a_b.csv", "c-oak.csv"]


@pytest.mark.parametrize("rules", [["rotate", "spacing"], ["resources", "releases", "after"]])
def test_rules_survive_pickling(rules):
    result = mcsopt.solve(ruled_instance(np.random.default_rng(2), rules), time_limit=0)
    again = pickle.loads(pickle.dumps(result))
    assert again.instance.rules.names == result.instance.rules.names
    assert mcsopt.verify(again).certified
