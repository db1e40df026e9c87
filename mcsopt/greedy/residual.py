"""The items above a level in each cluster, as a small instance of their own."""

from dataclasses import replace

import numpy as np

from mcsopt.greedy.places import Places
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.problem.rule_table import GUILLOTINE, ROTATE
from mcsopt.support.arrays import IntArray


class Residual:
    """`instance` has the `loose` items, and then a dummy item for each cluster that is in use.

    A dummy is as wide as its cluster and as high as its level, and stands for all below that.
    Wherever a plan puts a dummy, those items go along, so every plan gives a valid whole.
    """

    def __init__(self, whole: Instance, places: Places, loose: IntArray, levels: IntArray) -> None:
        self._whole, self._places, self._loose = whole, places, loose
        self._bases = np.flatnonzero(levels)
        rules = whole.rules
        rules.require_within("a residual instance", ROTATE, GUILLOTINE)
        if rules.turnable is not None:
            fixed = np.zeros(len(self._bases), bool)
            rules = replace(rules, turnable=np.append(rules.turnable[loose], fixed))
        widths = np.append(whole.widths[loose], whole.capacities[self._bases])
        heights = np.append(whole.heights[loose], levels[self._bases])
        self.instance = whole.derived(
            widths=widths, heights=heights, ids=None, skipped=(), commands=None, rules=rules
        )

    def as_placed(self) -> Plan:
        """The small instance's plan, if the loose items have their places already."""
        dummies = Places.nowhere(len(self._bases))._replace(cluster=self._bases)
        columns = (np.append(a[self._loose], b) for a, b in zip(self._places, dummies, strict=True))
        return plan_of(self.instance, *columns)

    def whole_plan(self, plan: Plan) -> Plan:
        small, below, count = Places.of(plan), self._places, len(self._loose)
        moves = np.zeros((3, self._whole.clusters), np.int64)
        moves[:, self._bases] = [column[count:] for column in small[:3]]
        whole = Places(
            moves[0][below.cluster],
            moves[1][below.cluster] + below.bottom,
            moves[2][below.cluster] + below.left,
            below.rotated.copy(),
        )
        for column, found in zip(whole, small, strict=True):
            column[self._loose] = found[:count]
        return plan_of(self._whole, *whole)
