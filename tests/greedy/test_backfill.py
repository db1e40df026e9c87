import numpy as np
import pytest
from truth_rules import QUEUES, ruled_instance

import mcsopt
from mcsopt.greedy.queues.backfill import backfilled


def tick_by_tick(jobs, order):
    """At each tick, every ready job takes the earliest room, and those that got this tick start."""
    rules, horizon = jobs.rules, int(jobs.heights.sum()) + 40
    demands = np.column_stack([jobs.widths, *(each.demands for each in rules.resources)])
    sizes = np.column_stack([jobs.capacities, *(each.capacities for each in rules.resources)])
    free, start = np.tile(sizes, (2 * horizon, 1, 1)), {}
    for now in range(horizon):
        trial = free.copy()
        for job in (job for job in order if job not in start):
            earlier = [] if rules.after is None else rules.after.of(job)
            if any(start.get(other, horizon) + jobs.heights[other] > now for other in earlier):
                continue
            if rules.releases is not None and rules.releases[job] > now:
                continue
            places = ((t, c) for t in range(now, horizon) for c in range(jobs.clusters))
            spans = ((slice(t, t + jobs.heights[job]), c) for t, c in places)
            span = next(span for span in spans if (trial[span] >= demands[job]).all())
            trial[span] -= demands[job]
            if span[0].start == now:
                start[job] = now
                free[span] -= demands[job]
    return [start[job] for job in range(len(jobs))]


@pytest.mark.parametrize("rules", QUEUES, ids="+".join)
def test_backfilling_matches_a_simulation_of_every_tick(rules):
    rng = np.random.default_rng(3)
    for case in range(6):
        jobs = ruled_instance(rng, rules, items=9, clusters=1 + case % 2, equal=case < 3)
        order = rng.permutation(9)
        plan = backfilled(mcsopt.solve(jobs, method="list").plan, order)
        mcsopt.verify(plan)
        assert plan.bottom.tolist() == tick_by_tick(jobs, order.tolist())


def test_the_order_of_a_long_plan_loses_nothing():
    durations, demands = np.random.default_rng(1).integers(1, 17, (2, 1200))
    plan = mcsopt.schedule(durations, demands, machines=16, method="list").plan
    again = backfilled(plan, np.argsort(plan.bottom, kind="stable"))
    mcsopt.verify(again)
    assert again.height <= plan.height
