"""Where bands are laid: the clusters' levels, and the items that have a place so far."""

import math
from typing import NamedTuple

import numpy as np

from mcsopt.greedy.orders import greedy_plans
from mcsopt.greedy.places import Places
from mcsopt.greedy.residual import Residual
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import MAX_COORDINATE, Plan
from mcsopt.support.arrays import IntArray
from mcsopt.support.heap import pop, push
from mcsopt.support.jit import tight_kernel
from mcsopt.support.sorting import stable_order

_CAPACITY_CLASSES = 16
_FEW_LOOSE_ITEMS = 20_000


class Site(NamedTuple):
    """Bands of one height, by their clusters and bottoms."""

    clusters: IntArray
    bottoms: IntArray


class PartialLayout:
    """Clusters fall into a few classes, each as wide as its narrowest. The widest stand alone.

    About `tail` items should stay loose, to level the clusters at the end.
    """

    def __init__(self, instance: Instance, tail: int) -> None:
        self.instance, self.places = instance, Places.nowhere(len(instance))
        self.tail, self.loose = tail, np.ones(len(instance), bool)
        sizes = np.unique(instance.capacities)
        if len(sizes) > _CAPACITY_CLASSES:
            sizes = sizes[np.linspace(0, len(sizes) - 1, _CAPACITY_CLASSES).astype(int)]
        place = sizes.searchsorted(instance.capacities, "right") - 1
        counts = np.bincount(place)
        self.classes: dict[int, int] = dict(zip(sizes.tolist(), counts.tolist(), strict=True))
        # For each class, a heap of (level, cluster).
        rows = np.stack([np.zeros(instance.clusters, np.int64), stable_order(place)], 1)
        self._heaps = np.split(rows, counts.cumsum()[:-1])

    def mean_level(self) -> float:
        return sum(int(heap[:, 0].sum()) for heap in self._heaps) / self.instance.clusters

    def ceiling(self, height: float) -> int:
        """How high bands may reach in a plan of about this height, so that the tail has room."""
        if self.instance.clusters == 1:
            return MAX_COORDINATE
        return math.ceil(height * (1 - self.tail / len(self.instance) / 2))

    def lowest_level(self, place: int) -> int:
        return int(self._heaps[place][0, 0])

    def reserve(self, place: int, height: int, repeats: int, ceiling: int) -> Site:
        """Room for up to `repeats` bands, each on the lowest cluster of a class."""
        site = Site(*np.empty((2, repeats), np.int64))
        count = _reserve(self._heaps[place], height, ceiling, site)
        return Site(site.clusters[:count], site.bottoms[:count])

    def finished(self) -> Plan:
        """The plan in which a greedy pass has put the loose items on top."""
        placed, levels = ~self.loose, np.zeros(self.instance.clusters, np.int64)
        heights = np.where(self.places.rotated, self.instance.widths, self.instance.heights)
        np.maximum.at(levels, self.places.cluster[placed], (self.places.bottom + heights)[placed])
        residual = Residual(self.instance, self.places, np.flatnonzero(self.loose), levels)
        plans = (plan for _, plan in greedy_plans(residual.instance))
        if len(residual.instance) > _FEW_LOOSE_ITEMS:
            return residual.whole_plan(next(plans))
        return residual.whole_plan(min(plans, key=lambda plan: plan.height))


@tight_kernel
def _reserve(heap: IntArray, height: int, ceiling: int, site: Site) -> int:
    for band in range(len(site.clusters)):
        level, cluster = heap[0, 0], heap[0, 1]
        if level + height > ceiling:
            return band
        site.clusters[band], site.bottoms[band] = cluster, level
        push(heap, pop(heap, len(heap)), level + height, cluster)
    return len(site.clusters)
