"""Make an instance easier to prove, without changing its optimum."""

import math
from dataclasses import replace

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, ALLOWED, FIXED, GUILLOTINE, RELEASES, RESOURCES, ROTATE
from mcsopt.support.arrays import common_divisor

# Subset sums are bits of one integer, up to this length, and for up to this many items.
LONGEST_SUM, MOST_SUMMED = 2**14, 120
_SCALING_HONOURS = (ROTATE, GUILLOTINE, RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)


class Reduced:
    """`instance` counts in the largest units, and has its widths lifted as far as they go."""

    def __init__(self, original: Instance) -> None:
        self._original, rules = original, original.rules
        self.step, self._unit = original.height_step, common_divisor(original.widths)
        if rules.turnable is not None:
            self.step = self._unit = math.gcd(self.step, self._unit)
        # A cluster must not be left with no size.
        if original.capacities.min() < self._unit or not rules.within(*_SCALING_HONOURS):
            self.step = self._unit = 1
        releases = None if rules.releases is None else rules.releases // self.step
        # NOT_FIXED is -1, which the division leaves as it is.
        fixed = None if rules.fixed is None else rules.fixed // self.step
        self.instance = replace(
            original,
            widths=original.widths // self._unit,
            heights=original.heights // self.step,
            capacities=original.capacities // self._unit,
            rules=replace(rules, releases=releases, fixed=fixed),
        )
        plain = self.instance.equal_clusters and not rules
        if plain and self.instance.capacity <= LONGEST_SUM and len(original) <= MOST_SUMMED:
            self.instance = _lifted(self.instance)

    def original_plan(self, plan: Plan) -> Plan:
        left = None if plan.left is None else plan.left * self._unit
        return Plan(self._original, plan.cluster, plan.bottom * self.step, left, plan.rotated)


def _lifted(instance: Instance) -> Instance:
    """An item takes the room that no row of the others could use beside it."""
    widths = instance.widths.tolist()
    capacity = subset_sums([[width] for width in widths], instance.capacity).bit_length() - 1
    for item in np.argsort(-instance.heights * instance.widths, kind="stable").tolist():
        others = [[width] for other, width in enumerate(widths) if other != item]
        widths[item] = capacity + 1 - subset_sums(others, capacity - widths[item]).bit_length()
    return replace(
        instance, widths=np.array(widths), capacities=np.full(instance.clusters, capacity)
    )


def subset_sums(choices: list[list[int]], most: int) -> int:
    """Bit s is set if taking at most one length of each choice can make s, up to `most`."""
    sums, mask = 1, (1 << (most + 1)) - 1
    for lengths in choices:
        earlier = sums
        for length in lengths:
            sums |= (earlier << min(length, most + 1)) & mask
    return sums
