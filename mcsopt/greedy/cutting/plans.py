"""One-pass plans for items that may turn, and for guillotine cuts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mcsopt.greedy.cutting.shelves import shelves
from mcsopt.greedy.skyline import skyline
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_COLUMN_TOTAL
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import GUILLOTINE, ROTATE
from mcsopt.problem.rules import NO_RULES
from mcsopt.support.arrays import IntArray, exact_sum
from mcsopt.support.sorting import stable_order

# An item stands upright only if that takes at most this share of the area bound.
_UPRIGHT_SHARE = 0.5
# Beyond so many items, the later passes cost more time than their small chance is worth.
_EVERY_PASS_ITEMS = 200_000


def cutting_plans(instance: Instance) -> Iterator[tuple[str, Plan]]:
    """Named plans, each built when it is asked for. The first is usually best on many items."""
    instance.rules.require_within("the shelves", ROTATE, GUILLOTINE)
    passes = {"shelves, tallest first": _tallest_first, "shelves, widest first": _widest_first}
    if not instance.rules.guillotine and _turns_within_limits(instance):
        passes = {"skyline": _skyline, **passes}
    poses = [""] if instance.rules.turnable is None else ["upright ", "flat "]
    trials = [(pose, name) for pose in poses for name in passes]
    if len(instance) > _EVERY_PASS_ITEMS:
        del trials[1 if len(poses) > 1 and instance.rules.guillotine else 2 :]
    for pose, name in trials:
        yield pose + name, passes[name](instance, *_posed(instance, pose == "upright "))


def shelves_above(instance: Instance, floors: IntArray) -> Plan:
    """Shelves of flat items, on strips that are full up to their floors."""
    return _tallest_first(instance, *_posed(instance, upright=False), floors)


def _posed(instance: Instance, upright: bool) -> tuple[IntArray, IntArray]:
    """Each item's width and height, upright or flat where the rules and the strips let it."""
    if (turnable := instance.rules.turnable) is None:
        return instance.widths, instance.heights
    heights = instance.least_heights
    widths = instance.widths + instance.heights - heights
    if not upright:
        return widths, heights
    tallest = int(_UPRIGHT_SHARE * instance.area / exact_sum(instance.capacities))
    stands = turnable & (heights < widths) & (widths <= max(tallest, instance.longest))
    return np.where(stands, heights, widths), np.where(stands, widths, heights)


def _turns_within_limits(instance: Instance) -> bool:
    """Whether the items make a valid instance of their own, however they are turned."""
    return exact_sum(np.maximum(instance.widths, instance.heights)) <= MAX_COLUMN_TOTAL


def _skyline(instance: Instance, widths: IntArray, heights: IntArray) -> Plan:
    plan = skyline(replace(instance, widths=widths, heights=heights, rules=NO_RULES))
    return replace(plan, instance=instance, rotated=widths != instance.widths)


def _widest_first(instance: Instance, widths: IntArray, heights: IntArray) -> Plan:
    return shelves(instance, widths, heights, stable_order(-widths, -heights))


def _tallest_first(
    instance: Instance, widths: IntArray, heights: IntArray, floors: IntArray | None = None
) -> Plan:
    keys = [-heights, -widths]
    if not instance.equal_clusters:  # A wide strip begins with what the narrower ones cannot take.
        keys.insert(0, -np.unique(instance.capacities).searchsorted(widths))
    return shelves(instance, widths, heights, stable_order(*keys), floors)
