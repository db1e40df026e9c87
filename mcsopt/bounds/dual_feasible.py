"""Bounds for clusters with few items, from dual feasible functions on the heights.

To refute a height, reweight the items' heights so that those on one machine still add up to
at most some room, and let the configuration bound show that they need more.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcsopt.bounds.loads import Orientations, orientations_of
from mcsopt.bounds.prices import best_prices
from mcsopt.bounds.widths import Effort
from mcsopt.lp import Backend
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.sorting import stable_order

_MOST_MOMENTS = 5
_EFFORT = Effort(groups=64, rounds=25)


class _Reweighting(NamedTuple):
    shapes: Orientations
    room: int
    certificate: dict[str, int]


def dual_feasible_bound(
    instance: Instance,
    bound: Bound,
    achieved: int,
    most_lps: int,
    backend: str | Backend,
    deadline: Deadline,
) -> Bound:
    """Raise `bound` by bisection towards `achieved`, as far as heights can be refuted."""
    if most_lps == 0 or (_MOST_MOMENTS + 1) * instance.longest <= bound.value:
        return bound
    step, solved = instance.height_step, 0
    height, unrefuted = bound.value, achieved
    while bound.value < unrefuted:
        for shapes, room, details in _reweightings(instance, height):
            solved += 1
            if solved > most_lps or deadline.expired():
                return bound
            useful = range(room + 1, room + 2)
            prices, _ = best_prices(instance, shapes, useful, _EFFORT, backend, deadline)
            if prices is not None:
                certificate = {"refutes": height, **details, **prices.certificate}
                bound = Bound(height + step, "time-axis", certificate)
                break
        else:
            unrefuted = height
        height = (bound.value + unrefuted) // (2 * step) * step
    return bound


def _reweightings(instance: Instance, height: int) -> Iterator[_Reweighting]:
    widths, heights = orientations_of(instance, height)
    short = _best_threshold(widths.ravel(), heights.ravel(), height)
    if short:
        # An item that leaves less than `short` counts in full; those shorter count nothing.
        weights = np.where(heights > height - short, height, np.where(heights < short, 0, heights))
        yield _Reweighting(Orientations(widths, weights), height, {"threshold": short})
    for moments in range(1, _MOST_MOMENTS + 1):
        # Of evenly spaced moments, an item covers at least this many wherever it starts.
        weights = heights * (moments + 1) // (height + 1)
        if weights.any():
            yield _Reweighting(Orientations(widths, weights), moments, {"probes": moments})


def _best_threshold(widths: IntArray, heights: IntArray, height: int) -> int:
    """The threshold that gains most area, or 0 if no item is longer than half the height."""
    order = stable_order(heights)
    heights, widths = heights[order], widths[order].astype(float)
    long = np.flatnonzero(2 * heights > height)
    if len(long) == 0:
        return 0
    thresholds = height - heights[long] + 1
    gained = np.cumsum((widths * (height - heights))[::-1])[::-1][long]
    lost = np.append(0, np.cumsum(widths * heights))[heights.searchsorted(thresholds)]
    return min(int(thresholds[np.argmax(gained - lost)]), (height + 1) // 2)
