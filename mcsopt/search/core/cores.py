"""Search only the big items, and let the small ones fill the holes afterwards."""

from collections.abc import Generator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.greedy.places import Places
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.search.core.holes import fill_holes
from mcsopt.search.core.insertion import insert_jobs
from mcsopt.search.nested import Part
from mcsopt.search.worker import Report, Worker
from mcsopt.support.arrays import IntArray

_STEPS_PER_SMALL_ITEM, _STEPS_PER_BIG_ITEM = 6, 300
_THINNEST = 32


class Settings(NamedTuple):
    least_items: int = 41
    # A core holds the items at most this many times smaller than the one at the middle of the area.
    size_ratios: tuple[int, ...] = (12, 50, 250)
    most_big_items: int = 512
    most_big_jobs_of_a_log: int = 5_000
    # The small items can be filled in on so many strips, or up to so many jobs and clusters.
    most_strips: int = 512
    most_insertions: int = 30_000


SETTINGS = Settings()


def cores(instance: Instance) -> list[Part]:
    """A few nested sets of the biggest items, each with most of the area and far fewer items."""
    return _cores(instance, SETTINGS.size_ratios, SETTINGS.most_big_items)


def log_cores(instance: Instance) -> list[Part]:
    """At most one large core, for jobs whose sizes span orders of magnitude, as in a job log."""
    if instance.contiguous:
        return []
    return _cores(instance, [max(SETTINGS.size_ratios)], SETTINGS.most_big_jobs_of_a_log)


def _cores(instance: Instance, ratios: Sequence[int], most: int) -> list[Part]:
    if instance.contiguous:
        fillable = instance.clusters <= SETTINGS.most_strips
    else:
        fillable = len(instance) + instance.clusters <= SETTINGS.most_insertions
    if not (fillable and instance.rules.within() and len(instance) >= SETTINGS.least_items):
        return []
    # A long thin item is harder to fit into a hole than its area says.
    size = np.maximum(instance.widths, instance.capacity / _THINNEST) * instance.heights
    order = np.sort(np.argpartition(-size, min(len(size), most) - 1)[:most])
    order = order[np.argsort(-size[order], kind="stable")]
    area = np.cumsum(instance.widths[order] * instance.heights[order].astype(float))
    middle = int(area.searchsorted(instance.area / 2))
    counts: list[int] = []
    if middle < most // 2:
        for ratio in sorted(ratios, reverse=True):
            count = int((size[order] * ratio >= size[order[middle]]).sum())
            if 5 * count <= 4 * (counts[-1] if counts else len(instance) * 3 // 4):
                counts.append(count)
    return [_core(instance, order[:count]) for count in counts]


def _core(instance: Instance, big: IntArray) -> Part:
    small = np.setdiff1d(np.arange(len(instance)), big, assume_unique=True)
    core = instance.subset(big, instance.capacities)
    return Part(
        f" on the {len(big)} biggest",
        best_greedy_plan(core),
        partial(_filled, instance, big, small),
        _STEPS_PER_SMALL_ITEM * len(small) + _STEPS_PER_BIG_ITEM * len(big),
        partial(_restricted, core, big),
    )


def _restricted(core: Instance, big: IntArray, whole: Plan) -> Plan:
    return Places.of(whole).select(big).plan(core)


def _filled(
    instance: Instance, big: IntArray, small: IntArray, plan: Plan, worker: Worker
) -> Generator[Report, None, Plan]:
    target = max(plan.height, worker.bound)
    if instance.contiguous:
        return fill_holes(instance, big, plan, small, target)
    size = instance.widths[small] * instance.heights[small] ** worker.rng.uniform(0.2, 1.5)
    order = small[np.argsort(-size, kind="stable")]
    return (yield from insert_jobs(instance, order, target, (big, plan)))
