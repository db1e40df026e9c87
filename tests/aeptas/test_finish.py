from itertools import combinations_with_replacement

import numpy as np
import pytest
from truth import random_instance

import mcsopt
from mcsopt.aeptas import Placement
from mcsopt.aeptas.finish import cut_cheaply, dropped
from mcsopt.greedy.orders import greedy_plan
from mcsopt.partition import cut_evenly


def lowest_cut(plan, clusters):
    """Try every choice of floors. An item goes to the highest floor that is not above it."""
    choices = combinations_with_replacement(sorted(set(plan.bottom.tolist())), clusters - 1)
    floors = (np.array([0, *chosen]) for chosen in choices)
    return min((plan.top - f[f.searchsorted(plan.bottom, "right") - 1]).max() for f in floors)


@pytest.mark.parametrize("contiguous", [False, True])
def test_the_cut_is_the_lowest_and_the_drop_never_raises_it(contiguous):
    rng, lowered = np.random.default_rng(0), 0
    for _ in range(40):
        plan = greedy_plan(random_instance(rng, contiguous, items=14, clusters=1))
        clusters = int(rng.integers(1, 5))
        placement = Placement(plan, np.zeros(len(plan), bool), plan.height, 0)
        cut = cut_cheaply(placement, clusters)
        even = cut_evenly(plan, clusters, overflow=placement.overflow)
        assert cut.height == lowest_cut(plan, clusters) <= even.height
        final = dropped(cut, placement)
        mcsopt.verify(cut)
        mcsopt.verify(final)
        assert final.height <= cut.height
        lowered += final.height < cut.height
    assert lowered > 0


@pytest.mark.parametrize("backend", ["highs", "glop"])
def test_a_few_cut_jobs_do_not_add_a_row(backend):
    rng = np.random.default_rng(2)
    durations, demands = rng.integers(300, 1001, 10_000), rng.integers(1, 11, 10_000)
    result = mcsopt.schedule(
        durations, demands, machines=14_000, method="aeptas", epsilon=0.1, backend=backend
    )
    trace = result.trace
    assert trace["placed_by"]["lp_large"] > 0.99 and trace["overflow_width"] == 0
    assert result.objective <= trace["height_before_drop"] <= 1.06 * result.lower_bound
    assert result.guarantee.proven
