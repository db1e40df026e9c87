"""Strips of a fixed height are sheets: leave as much of the last one whole as can be."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import exact_dot


def material_used(plan: Plan, sheet_height: Fraction) -> float:
    """The parts' share of the sheets' area. The height is on the grid."""
    instance = plan.instance
    return float(instance.area / (instance.clusters * instance.capacity * sheet_height))


def last_sheet(plan: Plan) -> tuple[int, int]:
    """The area of the parts on the last sheet, and the height that they take with the margin."""
    parts = plan.cluster == plan.instance.clusters - 1
    top = int(plan.top[parts].max()) + plan.instance.rules.margin if parts.any() else 0
    return exact_dot(plan.widths[parts], plan.heights[parts]), top


def emptiest_last(plan: Plan) -> Plan:
    """The same sheets, the fullest first."""
    areas = np.bincount(
        plan.cluster, plan.widths * plan.heights.astype(float), plan.instance.clusters
    )
    number = np.argsort(np.argsort(-areas, kind="stable"))
    return replace(plan, cluster=number[plan.cluster])


def with_last_repacked(plan: Plan, repack: Callable[[Plan], Plan]) -> Plan:
    """`repack` gets the last sheet as a strip of its own."""
    assert plan.left is not None
    instance = plan.instance
    parts = np.flatnonzero(plan.cluster == instance.clusters - 1)
    strip, turned = instance.subset(parts, [instance.capacity]), plan.rotated
    start = plan.bottom[parts], plan.left[parts]
    found = repack(Plan(strip, 0 * parts, *start, None if turned is None else turned[parts]))
    bottom, left = plan.bottom.copy(), plan.left.copy()
    assert found.left is not None
    bottom[parts], left[parts] = found.bottom, found.left
    if turned is not None and found.rotated is not None:
        turned = turned.copy()
        turned[parts] = found.rotated
    return Plan(instance, plan.cluster, bottom, left, turned)
