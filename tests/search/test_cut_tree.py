from itertools import islice

import numpy as np
import pytest
from cut_lists import random_cut_list
from truth_rules import optimum, ruled_instance

import mcsopt
from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.search.guillotine.plans import plan_from, tree_of
from mcsopt.search.guillotine.search import guillotine_entries
from mcsopt.search.worker import Worker, useful_clusters


def plans_found(instance, reports, goal=None):
    start = best_greedy_plan(instance)
    worker = Worker(np.random.default_rng(0), start, instance.longest, goal=goal)
    for report, (_, plan) in enumerate(
        islice(guillotine_entries(start)[0].search(worker), reports)
    ):
        worker.progress = report / reports
        if plan is not None:
            mcsopt.verify(plan)
            yield plan


@pytest.mark.parametrize("rotate", [False, True])
def test_every_plan_obeys_the_rules_and_a_tree_loses_nothing(rotate):
    rng = np.random.default_rng(0)
    for trial in range(40):
        scale = 4 * 10**13 if trial % 4 == 0 else 1
        instance = random_cut_list(rng, 1 + trial, rotate=rotate, guillotine=True, scale=scale)
        for plan in plans_found(instance, 8):
            strips = useful_clusters(plan)
            again = plan_from(tree_of(plan, strips), instance, strips)
            mcsopt.verify(again)
            assert again.height <= plan.height


@pytest.mark.parametrize("rules", [["guillotine"], ["guillotine", "rotate"]])
def test_a_few_items_reach_the_optimum(rules):
    rng = np.random.default_rng(1)
    for trial in range(30):
        instance = ruled_instance(rng, rules, items=6, clusters=1 + trial % 2, equal=trial % 4 < 2)
        least = optimum(instance)
        assert any(plan.height == least for plan in plans_found(instance, 40))


def test_with_a_goal_it_goes_straight_there():
    widths, heights = np.random.default_rng(2).integers(10, 60, (2, 60))
    instance = mcsopt.Instance.of_rectangles(
        widths, heights, width=100, strips=8, rotate=True, guillotine=True
    )
    goal = int(1.07 * instance.area / 800)
    start, found = islice(plans_found(instance, 300, goal), 2)
    assert found.height <= goal < start.height - 3
