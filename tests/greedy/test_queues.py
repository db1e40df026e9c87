import numpy as np
import pytest
from truth_rules import QUEUES, optimum, ruled_instance

import mcsopt
from mcsopt import Instance
from mcsopt.greedy.queues.plans import queue_plans


@pytest.mark.parametrize("rules", QUEUES, ids="+".join)
def test_every_pass_obeys_the_rules(rules):
    rng = np.random.default_rng(1)
    for case in range(15):
        instance = ruled_instance(rng, rules, items=4, clusters=1 + case % 3, equal=case % 2)
        least = optimum(instance)
        for _, plan in queue_plans(instance):
            mcsopt.verify(plan)
            assert plan.height >= least


@pytest.mark.parametrize("clusters", [1, 7, 300])
def test_more_needs_than_kinds_on_unequal_clusters(clusters):
    rng = np.random.default_rng(clusters)
    rules = QUEUES[-1]
    instance = ruled_instance(
        rng, rules, items=400, capacity=10**12, tallest=10**12, clusters=clusters, equal=False
    )
    for _, plan in queue_plans(instance):
        mcsopt.verify(plan)


def test_a_job_finds_the_one_idle_cluster_that_fits_it():
    """Each other cluster has enough of one resource, which misleads the search for room."""
    memory, machines = [1, 9] * 200 + [9], [9, 1] * 200 + [9]
    jobs = Instance.of_jobs(
        [5], [9], machines=machines, resources={"memory": ([9], memory)}, releases=[3]
    )
    plan = mcsopt.solve(jobs, method="list").plan
    assert (plan.cluster.tolist(), plan.start.tolist()) == ([400], [3])


def test_list_promises_nothing_under_the_rules():
    result = mcsopt.schedule([2, 3], [1, 1], machines=2, after=[[], [0]], method="list")
    assert (result.objective, result.guarantee) == (5, None)


def test_no_jobs():
    assert mcsopt.schedule([], [], machines=2, releases=[]).objective == 0


def test_a_wide_job_that_holds_up_others_gets_a_reservation():
    """Narrow jobs that end at different times never leave the whole cluster free."""
    jobs = Instance.of_jobs(
        [3] + [2] * 40 + [1] + [2] * 20,
        [1] * 41 + [2] + [1] * 20,
        machines=2,
        releases=[0] * 41 + [1] * 21,
        after=[[]] * 42 + [[job] for job in range(41, 61)],
    )
    starts = {name: plan.start[41] for name, plan in queue_plans(jobs)}
    assert starts["best fit with reservations"] < 10 < 40 <= starts["best fit"]


def test_jobs_that_differ_in_many_resources_are_chosen_among_many_kinds():
    machines, durations, *others = np.random.default_rng(0).integers(1, 51, (6, 3000))
    resources = {f"r{number}": (needs, 100) for number, needs in enumerate(others)}
    jobs = mcsopt.Instance.of_jobs(durations, machines, machines=100, resources=resources)
    plans = dict(queue_plans(jobs))
    for chosen in [plans.pop("largest fit"), plans.pop("evenest fit")]:
        assert mcsopt.verify(chosen)
        assert chosen.height < 0.98 * min(plan.height for plan in plans.values())


def test_the_first_pass_keeps_the_resources_evenly_full():
    machines, durations, *others = np.random.default_rng(0).integers(1, 21, (5, 3000))
    resources = {f"r{number}": (needs, 100) for number, needs in enumerate(others)}
    jobs = mcsopt.Instance.of_jobs(durations, machines, machines=100, resources=resources)
    listed = mcsopt.solve(jobs, method="list")
    assert listed.objective < 0.99 * dict(queue_plans(jobs))["best fit"].height


def test_a_need_that_rounds_to_the_room_does_not_start():
    room = 2**30
    jobs = mcsopt.Instance.of_jobs(
        [5, 5], [1, 1], machines=2, resources={"memory": ([room, room + 1], 2 * room)}
    )
    assert {plan.height for _, plan in queue_plans(jobs)} == {10}
