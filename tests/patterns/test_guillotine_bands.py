import numpy as np
import pytest
from cut_lists import random_cut_list

import mcsopt
from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.patterns.bands import builder
from mcsopt.problem.options import Options
from mcsopt.support.clock import Deadline


def heights_of(instance, seconds=None, **options):
    heights = []
    for plan in builder.plans(instance, Options(**options), Deadline(seconds)):
        mcsopt.verify(plan)
        heights.append(plan.height)
    return heights


def order(kinds, copies, **rules):
    widths, heights = np.repeat(np.random.default_rng(0).integers(100, 700, (2, kinds)), copies, 1)
    return mcsopt.Instance.of_rectangles(widths, heights, guillotine=True, **rules)


@pytest.mark.parametrize("rotate", [False, True])
def test_every_plan_obeys_the_rules(rotate):
    rng = np.random.default_rng(0)
    for trial in range(24):
        scale, copies = (10**13 + 1 if trial % 5 == 0 else 1), (1, 3, 30)[trial % 3]
        instance = random_cut_list(
            rng, trial % 8, rotate=rotate, guillotine=True, scale=scale, copies=copies
        )
        assert heights_of(instance, goal=2 * instance.longest if trial % 2 else None)


def test_a_plan_comes_without_time_for_many_sizes_and_many_strip_widths():
    rng = np.random.default_rng(1)
    instance = mcsopt.Instance.of_rectangles(
        *rng.integers(1, 10**12, (2, 2000)),
        width=[10**12, *rng.integers(1, 10**12, 30)],
        rotate=rng.random(2000) < 0.5,
        guillotine=True,
    )
    assert not builder.suits(instance)
    assert heights_of(instance, 0)


@pytest.mark.parametrize("backend", ["highs", "glop"])
def test_stacks_that_end_evenly_leave_no_waste(backend):
    instance = mcsopt.Instance.of_rectangles(
        [6] * 300 + [4] * 200, [2] * 300 + [3] * 200, width=10, guillotine=True
    )
    assert builder.suits(instance)
    assert min(heights_of(instance, backend=backend)) == 600


@pytest.mark.parametrize("width", [1500, [1500, 1500, 900]])
def test_a_large_order_comes_within_a_percent_of_its_area(width):
    instance = order(12, 500, width=width, rotate=True)
    assert min(heights_of(instance)) <= 1.01 * instance.area / np.sum(width)


def test_whole_sheets_meet_a_goal_that_shelves_miss():
    area = order(10, 80, width=1220).area
    instance = order(10, 80, width=1220, strips=int(1.05 * area / (1220 * 2440)), rotate=True)
    assert min(heights_of(instance, goal=2440)) <= 2440 < best_greedy_plan(instance).height
