"""Partitioning for N = 2: one cluster keeps items in place, and the other is planned afresh."""

from fractions import Fraction
from math import ceil, floor

import numpy as np

from mcsopt.partition.source import Source
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.support.arrays import BoolArray, exact_dot

# The paper's epsilon: the main part's slack, the overflow's width, and each end's height.
PRECISION = Fraction(1, 8)


def choose_case(source: Source) -> str:
    """The case that applies: "2:short", "2:light-top", "2:light-bottom" or "2:heavy-ends"."""
    instance = source.instance
    if source.main_height <= 2 * instance.longest:
        return "2:short"
    early, late = _ends(source)
    for case, end in (("2:light-top", late), ("2:light-bottom", early)):
        work = exact_dot(instance.widths[end], instance.heights[end])
        if work <= (1 - PRECISION) * instance.area / 2:
            return case
    return "2:heavy-ends"


def onto_two_clusters(source: Source) -> Plan:
    case, instance = choose_case(source), source.instance
    bottom, left = source.bottom.copy(), source.left.copy()
    if case == "2:short":
        return plan_of(instance, source.overflow.astype(np.int64), bottom, left)
    early, late = _ends(source)
    if case == "2:heavy-ends":
        # Most of the work crosses the two lines. Those two rows stay; all else is light.
        margin = PRECISION * source.main_height
        lower_row = early & (source.top > floor(margin))
        upper_row = late & (source.bottom < ceil(source.main_height - margin))
        bottom[lower_row] = 0
        bottom[upper_row] = instance.heights[lower_row].max(initial=0)
        moved = ~(lower_row | upper_row)
    else:
        moved = source.overflow | (late if case == "2:light-top" else early)
        bottom -= bottom[~moved].min(initial=source.main_height)
    second = _within_twice_the_work(instance.subset(moved, [instance.capacity]))
    bottom[moved] = second.bottom
    if second.left is not None:
        left[moved] = second.left
    return plan_of(instance, moved.astype(np.int64), bottom, left)


def _ends(source: Source) -> tuple[BoolArray, BoolArray]:
    """The items that reach into the main part's lowest eighth (J1), and its highest (J2)."""
    margin, main = PRECISION * source.main_height, ~source.overflow
    early = main & (source.bottom < ceil(margin))
    return early, main & (source.top > floor(source.main_height - margin))


def _within_twice_the_work(instance: Instance) -> Plan:
    """The paper's Alg2: at most 2 * max(longest item, area / capacity) high."""
    # Imported here, so that the other cases need no Numba.
    if instance.contiguous:
        from mcsopt.classic.steinberg import steinberg

        return steinberg(instance)
    from mcsopt.greedy.list_scheduling import list_schedule

    return list_schedule(instance)
