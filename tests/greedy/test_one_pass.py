import numpy as np
import pytest
from truth import is_valid, make, random_instance

import mcsopt
from mcsopt.greedy.list_scheduling import list_schedule
from mcsopt.greedy.nfdh import nfdh
from mcsopt.greedy.skyline import skyline


@pytest.mark.parametrize(
    ("algorithm", "contiguous"),
    [(list_schedule, False), (skyline, True), (nfdh, False), (nfdh, True)],
)
def test_plans_are_valid_on_equal_and_unequal_clusters(algorithm, contiguous):
    rng = np.random.default_rng(0)
    for trial in range(400):
        instance = random_instance(
            rng, contiguous, items=trial % 40, capacity=12, clusters=1 + trial % 5, equal=trial % 2
        )
        assert is_valid(algorithm(instance))


def test_one_cluster_heights_keep_their_bounds():
    rng = np.random.default_rng(1)
    for trial in range(1000):
        jobs = random_instance(rng, False, items=1 + trial % 25, capacity=10, tallest=20)
        assert list_schedule(jobs).height <= 2 * max(jobs.longest, jobs.area / 10)
        assert nfdh(jobs).height <= 2 * jobs.area / 10 + jobs.longest


def test_list_never_leaves_room_for_a_waiting_job():
    rng = np.random.default_rng(2)
    for _ in range(100):
        jobs = random_instance(rng, False, items=20, clusters=3, equal=False)
        plan = list_schedule(jobs)
        for moment in range(plan.bottom.max()):
            running = (plan.bottom <= moment) & (moment < plan.top)
            idle = jobs.capacities - np.bincount(plan.cluster[running], jobs.widths[running], 3)
            assert idle.max() < jobs.widths[plan.bottom > moment].min()


def test_list_starts_the_widest_job_that_fits():
    plan = mcsopt.schedule([5, 1, 2, 1], [2, 3, 6, 4], machines=10, method="list").plan
    assert plan.start.tolist() == [2, 1, 0, 0]


def test_skyline_gives_up_a_gap_that_nothing_fits():
    plan = skyline(make([7, 6, 4], [2, 1, 3], [10], True))
    assert (plan.left.tolist(), plan.bottom.tolist()) == ([0, 0, 6], [0, 2, 2])


def test_nfdh_never_returns_to_an_earlier_shelf():
    assert nfdh(make([6, 6, 4, 4], [4, 3, 2, 1], [10], True)).bottom.tolist() == [0, 4, 4, 7]
