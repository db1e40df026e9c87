from itertools import islice

import numpy as np
import pytest
from truth import cut_up, make
from truth_rules import optimum

import mcsopt
from mcsopt import Instance, Plan
from mcsopt.search.gluing.bundles import exact_bundles
from mcsopt.search.perfect.search import tile
from mcsopt.search.worker import Worker


def tiling(instance, height):
    reports = tile(instance, height, Worker(np.random.default_rng(0), None, height))
    return next((plan for _, plan in islice(reports, 3000) if isinstance(plan, Plan)), None)


@pytest.mark.parametrize("clusters", [1, 2])
@pytest.mark.parametrize("rotate", [False, True])
def test_a_cut_up_box_is_tiled_again(clusters, rotate):
    rng = np.random.default_rng(clusters)
    pieces = cut_up(rng, True, items=13, capacity=150, height=130, clusters=clusters)
    sides = np.stack([pieces.widths, pieces.heights])
    sides = rng.permuted(sides, axis=0) if rotate else sides
    plan = tiling(Instance.of_rectangles(*sides, width=150, strips=clusters, rotate=rotate), 130)
    mcsopt.verify(plan)
    assert plan.height == 130


def test_a_tiling_is_found_exactly_when_there_is_one():
    rng, outcomes = np.random.default_rng(0), []
    while len(outcomes) < 60:
        instance = make(*rng.integers(1, 5, (2, 5)), [5], True)
        if instance.area % 5 == 0 and instance.longest <= (height := instance.area // 5):
            outcomes.append(optimum(instance) == height)
            assert (tiling(instance, height) is not None) == outcomes[-1]
    assert 5 < sum(outcomes) < 55


def test_bundles_add_up_exactly():
    lengths = [41, 35, 24, 50, 27, 23, 60, 21, 19, 99]
    bundles = exact_bundles(lengths, 100, np.random.default_rng(0))
    assert [sum(lengths[at] for at in bundle) for bundle in bundles] == [100] * 3
    assert len({at for bundle in bundles for at in bundle}) == 9


@pytest.mark.parametrize("contiguous", [False, True])
def test_many_cut_up_clusters_are_glued_together_again(contiguous):
    instance = cut_up(
        np.random.default_rng(1), contiguous, items=90, capacity=200, height=500, clusters=18
    )
    result = mcsopt.solve(instance)
    assert (result.objective, result.trace["winner"]) == (500, "gluing")
