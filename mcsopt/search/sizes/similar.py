"""The items' sizes as the searches judge them."""

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.sorting import stable_order

_SIMILAR_ITEMS, _ALL_PAIRS_UP_TO = 10, 600


def ordinary_items(instance: Instance) -> BoolArray:
    """All but slabs: items of full width, which merely add their height, and may be huge."""
    tall = instance.heights > 2 * np.median(instance.heights)
    return ~(tall & np.isin(instance.widths, instance.capacities))


def typical_area(instance: Instance) -> float:
    """The unit of temperatures."""
    return float(
        (instance.widths * instance.heights.astype(float))[ordinary_items(instance)].mean()
    )


def turnable_items(instance: Instance) -> BoolArray:
    """The items that may turn, and fit either way."""
    if instance.rules.turnable is None:
        return np.zeros(len(instance), bool)
    fits = np.maximum(instance.widths, instance.heights) <= instance.capacity
    return instance.rules.turnable & fits & (instance.widths != instance.heights)


def comparable_sizes(instance: Instance) -> IntArray:
    """A row of widths and one of heights. An item that may turn stands on its short side."""
    sizes = np.stack([instance.widths, instance.heights])
    return np.where(turnable_items(instance), np.sort(sizes, 0), sizes)


def similar_items(instance: Instance) -> IntArray:
    """For each item, a few of nearly its size: exchanging two such disturbs the plan least."""
    count, (widths, heights) = len(instance), comparable_sizes(instance)
    if count > _ALL_PAIRS_UP_TO:
        order = stable_order(widths * int(count**0.5) // (widths.max() + 1), heights)
        reach = np.arange(-_SIMILAR_ITEMS, _SIMILAR_ITEMS + 1, 2)
        similar = np.empty((count, len(reach)), np.int64)
        similar[order] = order[np.clip(np.arange(count)[:, None] + reach + 1, 0, count - 1)]
        return similar
    ordinary = ordinary_items(instance)
    distance = sum(
        abs(side[:, None] - side) / (side[ordinary].std() or 1) for side in (widths, heights)
    )
    unlike_first = np.argsort(np.where(distance == 0, np.inf, distance), 1, kind="stable")
    return np.ascontiguousarray(unlike_first[:, :_SIMILAR_ITEMS])
