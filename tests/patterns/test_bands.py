import numpy as np
import pytest
from truth import is_valid, make, random_instance
from truth_rules import ruled_instance

import mcsopt
from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.patterns.bands import builder as bands
from mcsopt.problem.options import Options
from mcsopt.support.clock import Deadline


def order(contiguous, capacities=(1500,), kinds=10, copies=300):
    sizes = np.random.default_rng(kinds).integers([100, 100], [900, 800], (kinds, 2))
    return make(*sizes.repeat(copies, 0).T, list(capacities), contiguous)


def gap_of(plan, result):
    return plan.height / result.lower_bound - 1


@pytest.mark.parametrize("contiguous", [False, True])
@pytest.mark.parametrize("capacities", [[1500], [1500] * 3, [1500, 1100, 700]])
def test_the_lp_builds_a_far_better_plan_than_a_greedy_pass(contiguous, capacities):
    instance = order(contiguous, capacities)
    result = mcsopt.solve(instance, method="patterns")
    assert result.gap < min(0.006, gap_of(best_greedy_plan(instance), result) / 3)


@pytest.mark.parametrize("backend", ["glop", "pulp:HiGHS"])
def test_any_backend_builds_it(backend):
    assert (
        mcsopt.solve(order(True, kinds=6), method="patterns", backend=backend, time_limit=0).gap
        < 0.006
    )


def test_auto_takes_it_even_with_no_time_and_searches_its_top():
    instance = order(True, copies=100)
    quick, searched = mcsopt.solve(instance, time_limit=0), mcsopt.solve(instance)
    assert quick.trace["winner"] == "patterns"
    assert "on the top" in searched.trace["winner"]
    assert searched.objective < mcsopt.solve(instance, method="patterns").objective


def test_turning_lets_the_lp_do_better():
    upright = order(True)
    turning = mcsopt.Instance.of_rectangles(
        upright.widths, upright.heights, width=1500, rotate=True
    )
    result = mcsopt.solve(turning, method="patterns")
    assert result.gap < 0.004 and result.plan.rotated.any()
    assert result.objective < mcsopt.solve(upright, time_limit=0).lower_bound


@pytest.mark.parametrize("contiguous", [False, True])
def test_many_different_sizes_are_grouped_and_stacked_to_fill_their_columns(contiguous):
    rng = np.random.default_rng(0)
    instance = make(
        rng.integers(250_000, 480_000, 30_000),
        rng.integers(50, 500, 30_000),
        [10**6] * 2,
        contiguous,
    )
    result = mcsopt.solve(instance, method="patterns")
    assert result.gap < min(0.01, gap_of(best_greedy_plan(instance), result) / 2)


def test_every_plan_is_valid_on_odd_instances():
    rng = np.random.default_rng(1)
    for trial in range(36):
        largest = [9, 1000, 10**12][trial % 3]
        shape = {
            "capacity": largest,
            "tallest": largest,
            "clusters": [1, 2, 40][trial // 3 % 3],
            "equal": trial % 2,
        }
        items = [1, 30, 450, 7][trial % 4]
        if trial % 5 == 0:
            instance = ruled_instance(rng, ["rotate"], items=items, **shape)
        else:
            instance = random_instance(rng, trial % 5 > 2, items=items, **shape)
        plan = next(bands.plans(instance, Options(time_limit=0), Deadline(0)))
        mcsopt.verify(plan)
        assert largest > 9 or is_valid(plan)


def test_a_passed_deadline_still_gives_a_plan(monkeypatch):
    monkeypatch.setattr(bands, "_GRACE_SECONDS", 600)
    assert mcsopt.solve(order(False), time_limit=1e-9).trace["winner"] == "patterns"
    monkeypatch.setattr(bands, "_GRACE_SECONDS", 0)
    mcsopt.verify(next(bands.plans(order(False), Options(time_limit=1e-9), Deadline(0))))
