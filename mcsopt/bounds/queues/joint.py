"""The configuration bound on all resources together."""

import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from mcsopt.bounds.queues.kinds import Kinds, kinds_of
from mcsopt.bounds.queues.workload import Workload
from mcsopt.lp import Runner
from mcsopt.models.resources import ResourceLP
from mcsopt.models.resources.pricing import PricingProblem, dearest_configuration, search_order
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import IntArray, ceil_div, exact_dot
from mcsopt.support.clock import Deadline
from mcsopt.support.sorting import stable_order

_KINDS, _PLACES, _ROUNDS = 128, 8, 80
# With more kinds than a few, the LP is skipped if a rough count finds too many configurations.
_FEW_KINDS, _MOST_CONFIGURATIONS = 24, 2**24
# The check visits no more nodes than this search, and allows 2**23.
_MOST_NODES = 2**22


class Places(NamedTuple):
    """Each cluster's place. For each place: the most that a cluster of it has, and their number."""

    of_cluster: IntArray
    capacities: IntArray
    clusters: IntArray


def places_of(capacities: IntArray) -> Places:
    """Equal clusters share a place. So do neighbours in size, if there would be too many."""
    order = stable_order(*capacities.T)
    ascending = capacities[order]
    rank = np.append(0, np.diff(ascending, axis=0).any(1).cumsum())
    place = rank * min(_PLACES, rank[-1] + 1) // (rank[-1] + 1)
    counts = np.bincount(place)
    of_cluster = np.empty_like(place)
    of_cluster[order] = place
    return Places(of_cluster, np.maximum.reduceat(ascending, counts.cumsum() - counts), counts)


def joint_bound(work: Workload, known: int, options: Options, deadline: Deadline) -> Bound | None:
    """None unless the LP's prices prove more than `known`, by a search that the check affords."""
    kinds, places = kinds_of(work, _KINDS), places_of(work.capacities)
    count = len(kinds.jobs)
    side_by_side = int(kinds.time.sum()) // (len(work.capacities) * max(1, known))
    if count > _FEW_KINDS and math.comb(count + side_by_side + 1, count) > _MOST_CONFIGURATIONS:
        return None
    model = ResourceLP(kinds.least, kinds.time, kinds.jobs, places.capacities, places.clusters)
    for answer in islice(model.rounds(options.backend, deadline.share(0.8)), _ROUNDS):
        # Further columns can only lower the LP.
        if answer.objective <= known:
            return None
    bound = _proved_by(model.pricing, model.capacities, kinds, places)
    if bound is None or bound.value <= known:
        return None
    runner = Runner(options.backend, options.export_models, deadline=deadline)
    runner.export(model.program, model.program.name)
    return bound


def _proved_by(
    problem: PricingProblem, capacities: IntArray, kinds: Kinds, places: Places
) -> Bound | None:
    order, nodes, worths = search_order(problem, capacities.max(0)), _MOST_NODES, []
    for capacity in capacities:
        dearest = dearest_configuration(problem, order, capacity, nodes)
        if not dearest.complete:
            return None
        nodes -= dearest.nodes
        worths.append(int(dearest.copies @ problem.prices))
    if not any(worths):
        return None
    held = exact_dot(np.array(worths), places.clusters)
    certificate = {
        "least": kinds.least[order].tolist(),
        "most": kinds.most[order].tolist(),
        "prices": problem.prices[order].tolist(),
        "capacities": places.capacities.tolist(),
        "clusters": places.clusters.tolist(),
        "worths": worths,
    }
    return Bound(
        ceil_div(exact_dot(problem.prices, kinds.time), held), "all-resources", certificate
    )
