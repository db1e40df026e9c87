"""Find the clusters that are most crowded by the jobs which may use no others."""

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds.queues.workload import Workload
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.support.arrays import BoolArray

_MOST_ROUNDS, _MOST_CELLS_VISITED = 200, 10**8
_SINGLE_SETS = 2


def crowded_clusters(work: Workload, allowed: AllowedClusters) -> list[BoolArray]:
    """A few sets of clusters. Any would give a valid bound, so floats are good enough here."""
    sets, found = allowed.sets, []
    for needs, sizes in zip(work.needs.T, work.capacities.T.astype(float), strict=True):
        loads = np.bincount(allowed.of_job, needs * work.durations.astype(float), len(sets))
        if loads.any():
            found.append(_densest(sets & (sizes > 0), loads.astype(float), np.maximum(sizes, 1e-9)))
            # A set with less work may still hold jobs that do not fit side by side.
            crowding = np.where(sets.all(1), 0, loads / np.maximum(sets @ sizes, 1))
            found += [sets[row] for row in np.argsort(-crowding)[:_SINGLE_SETS] if crowding[row]]
    distinct = {clusters.tobytes(): clusters for clusters in found if not clusters.all()}
    return list(distinct.values())


def _densest(sets: BoolArray, loads: NDArray[np.float64], sizes: NDArray[np.float64]) -> BoolArray:
    """Spread each set's work evenly in time over its clusters. The densest then end last."""
    table, appeal = sets.astype(float), sizes.copy()
    for _ in range(max(1, min(_MOST_ROUNDS, _MOST_CELLS_VISITED // sets.size))):
        ends = appeal * ((loads / np.maximum(table @ appeal, 1e-280)) @ table) / sizes
        appeal /= np.maximum(ends / ends.max(), 1e-3)
        appeal = np.maximum(appeal / appeal.max(), 1e-200)
    order = np.argsort(-ends, kind="stable")
    last_needed = len(order) - 1 - sets[:, order[::-1]].argmax(1)
    confined = np.bincount(last_needed, loads, len(order)).cumsum()
    chosen = sizes < 1  # These have none of the resource, so they cost nothing.
    chosen[order[: np.argmax(confined / np.maximum(sizes[order].cumsum(), 1)) + 1]] = True
    return chosen
