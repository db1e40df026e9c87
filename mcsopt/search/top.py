"""Search only the top of a plan that is built in bands. That is where most of its waste lies."""

import numpy as np

from mcsopt.greedy.places import Places
from mcsopt.greedy.residual import Residual
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import GUILLOTINE, ROTATE
from mcsopt.search.nested import Part
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.sorting import stable_order

# The two tops have about so many items, and so many more for each cluster.
_ITEMS, _ITEMS_PER_CLUSTER = (130, 300), 16
_ITEMS_PER_STEP = 3


def tops(plan: Plan) -> list[Part]:
    """A smaller and a larger top, each above lines that no item crosses."""
    if not plan.instance.rules.within(ROTATE, GUILLOTINE):
        return []
    order = stable_order(plan.cluster, plan.bottom)
    cluster = plan.cluster[order]
    items_above = cluster.searchsorted(cluster, "right") - np.arange(len(plan))
    clean, parts, counts = _begins_a_band(plan, order), [], [0]
    for most in _ITEMS:
        each = most // plan.instance.clusters + _ITEMS_PER_CLUSTER
        lowest = np.zeros(plan.instance.clusters, np.int64)
        near = clean & (items_above <= each)
        np.maximum.at(lowest, cluster[near], items_above[near])
        loose = items_above <= lowest[cluster]
        if counts[-1] < (count := int(loose.sum())) < len(plan) / 2:
            counts.append(count)
            parts.append(_top(plan, order[loose], order[~loose]))
    return parts


def _begins_a_band(plan: Plan, order: IntArray) -> BoolArray:
    """Whether all items that come earlier on an item's cluster end by its bottom."""
    by_top = stable_order(plan.cluster, plan.top)
    rank = np.empty(len(plan), np.int64)
    rank[by_top] = np.arange(len(plan))
    highest = by_top[np.maximum.accumulate(rank[order])][:-1]
    same_cluster = plan.cluster[highest] == plan.cluster[order[1:]]
    return np.append(True, ~same_cluster | (plan.top[highest] <= plan.bottom[order[1:]]))


def _top(plan: Plan, loose: IntArray, below: IntArray) -> Part:
    levels = np.zeros(plan.instance.clusters, np.int64)
    np.maximum.at(levels, plan.cluster[below], plan.top[below])
    residual = Residual(plan.instance, Places.of(plan), loose, levels)
    name, steps = f" on the top {len(loose)}", len(plan) // _ITEMS_PER_STEP
    return Part(name, residual.as_placed(), lambda found, _: residual.whole_plan(found), steps)
