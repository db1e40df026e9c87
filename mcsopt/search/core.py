"""Search only the big items, and let the small ones fill the holes afterwards."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from mcsopt.arrays import IntArray
from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.instance import Instance
from mcsopt.plan import Plan
from mcsopt.search import tuning
from mcsopt.search.lane import Lane, Report

_STEPS_PER_SMALL_ITEM = 6
_STEPS_PER_BIG_ITEM = 600
# The search takes at least this many steps for each step that filling takes.
_SEARCH_PER_FILL = 3


def cores(instance: Instance) -> list[IntArray]:
    """A few nested sets of the biggest items, each with most of the area and far fewer items."""
    area = instance.widths * instance.heights.astype(float)
    most = min(tuning.CORE_MOST_ITEMS, len(instance) * 3 // 4)
    biggest = np.argsort(-area, kind="stable")[:most]
    share = area[biggest].cumsum() / area.sum()
    sizes: list[int] = []
    if most and share[-1] >= tuning.CORE_LEAST_SHARE:
        for wanted in tuning.CORE_AREA_SHARES:
            size = min(most, int(share.searchsorted(wanted)) + 1)
            if not sizes or 3 * size >= 4 * sizes[-1]:
                sizes.append(size)
    return [biggest[:size] for size in sizes]


def search_core(
    instance: Instance, big: IntArray, search: Callable[[Plan, Lane], Iterator[Report]], lane: Lane
) -> Iterator[Report]:
    small = np.setdiff1d(np.arange(len(instance)), big, assume_unique=True)
    fill_steps = _STEPS_PER_SMALL_ITEM * len(small) + _STEPS_PER_BIG_ITEM * len(big)
    waiting, credit = None, 0
    for steps, plan in search(best_greedy_plan(instance.subset(big, instance.capacities)), lane):
        waiting, credit = plan or waiting, credit + steps
        yield steps, None
        if waiting is not None and credit >= _SEARCH_PER_FILL * fill_steps:
            whole = yield from _filled(instance, big, waiting, small, lane)
            waiting, credit = None, 0
            yield fill_steps, whole


def _filled(
    instance: Instance, big: IntArray, plan: Plan, small: IntArray, lane: Lane
) -> Generator[Report, None, Plan]:
    target = max(plan.height, lane.bound)
    if instance.contiguous:
        from mcsopt.search.holes import fill_holes

        return fill_holes(instance, big, plan, small, target)
    from mcsopt.search.insertion import insert_jobs

    size = instance.widths[small] * instance.heights[small] ** lane.rng.uniform(0.2, 1.5)
    order = small[np.argsort(-size, kind="stable")]
    return (yield from insert_jobs(instance, order, target, (big, plan)))
