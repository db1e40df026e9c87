from itertools import islice

import numpy as np
import pytest
from truth_rules import QUEUES, optimum, ruled_instance

import mcsopt
from mcsopt import Instance, Plan
from mcsopt.greedy.queues.plans import queue_plans
from mcsopt.search.activities.population import evolve_lists
from mcsopt.search.activities.sweeps import steer_passes
from mcsopt.search.worker import Worker


def searched(search, instance, rounds, reports):
    """The first plan and the best. Every plan on the way is checked."""
    first = next(queue_plans(instance))[1]
    worker = Worker(np.random.default_rng(0), first, 0)
    running = search(worker)
    for _ in range(rounds):
        worker.progress = 0.0
        for _, plan in islice(running, reports):
            if isinstance(plan, Plan):
                mcsopt.verify(plan)
                worker.best = min(worker.best, plan, key=lambda each: each.height)
            worker.progress += 1 / reports
    return first, worker.best


@pytest.mark.parametrize("rules", QUEUES, ids="+".join)
def test_the_lists_reach_the_optimum(rules):
    rng = np.random.default_rng(6)
    for case in range(8):
        capacity, tallest = (10**15, 4 * 10**14) if case % 4 == 3 else (8, 6)
        instance = ruled_instance(
            rng, rules, capacity=capacity, tallest=tallest, clusters=1 + case % 2, equal=False
        )
        assert searched(evolve_lists, instance, 1, 7)[1].height == optimum(instance)


@pytest.mark.parametrize(("search", "reports"), [(evolve_lists, 15), (steer_passes, 250)])
@pytest.mark.parametrize("rules", [("resources",), QUEUES[-1]], ids="+".join)
def test_a_search_improves_on_one_pass(search, reports, rules):
    rng = np.random.default_rng(7)
    instance = ruled_instance(
        rng, rules, items=40, capacity=50, tallest=40, clusters=2, equal=False
    )
    if instance.rules.after is not None:  # Sparser, so that the longest chain is not all.
        instance = Instance.of_jobs(
            instance.heights,
            instance.widths.clip(1),
            machines=instance.capacities,
            resources={"memory": instance.rules.resources[0][1:3]},
            releases=instance.rules.releases,
            after=[instance.rules.after.of(job)[: job % 2] for job in range(40)],
        )
    first, best = searched(search, instance, 2, reports)
    assert best.height < first.height


def test_a_cluster_stays_idle_for_a_job_that_is_about_to_come():
    """No list schedule does that."""
    jobs = {"durations": [5, 2, 9], "demands": [2, 2, 1], "machines": [2, 1]}
    result = mcsopt.schedule(**jobs, releases=[0, 1, 0], after=[[], [], [1]], threads=1)
    assert result.objective == result.lower_bound == 12
