"""The ways that items can lie, and sets of those as bits, to find what fits in a few ANDs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline

_TABLE_BITS = 12


class Shapes(NamedTuple):
    """Each item upright, and then those that may turn, turned. `twin` is the item's other shape."""

    item: IntArray
    twin: IntArray
    widths: IntArray
    heights: IntArray
    areas: NDArray[np.float64]
    """An item's area, shared between its shapes."""


class Axis(NamedTuple):
    """The widths or the heights. Class c is the c-th smallest size, and class 0 is empty."""

    sizes: IntArray
    class_of: IntArray
    up_to: IntArray
    """Per class: the ranks of the items of that size or less."""
    table: IntArray
    shift: int


def shapes_of(instance: Instance) -> Shapes:
    count, turnable = len(instance), instance.rules.turnable
    turning = np.flatnonzero(
        False if turnable is None else turnable & (instance.widths != instance.heights)
    )
    item, twin = np.append(np.arange(count), turning), np.append(np.arange(count), turning)
    twin[turning] = count + np.arange(len(turning))
    widths = np.append(instance.widths, instance.heights[turning])
    heights = np.append(instance.heights, instance.widths[turning])
    return Shapes(item, twin, widths, heights, widths * (heights / np.bincount(item)[item]))


def build_axis(sizes: IntArray, order: IntArray) -> Axis:
    distinct, index = np.unique(sizes, return_inverse=True)
    ranks = np.arange(len(order))
    exactly = np.zeros((len(distinct) + 1, (len(order) + 63) // 64), np.int64)
    np.bitwise_or.at(exactly, (index[order] + 1, ranks >> 6), 1 << (ranks & 63))
    shift = max(0, int(distinct[-1]).bit_length() - _TABLE_BITS)
    table = distinct.searchsorted(np.arange((distinct[-1] >> shift) + 1) << shift, "right")
    padded = np.concatenate([[0], distinct, [np.iinfo(np.int64).max]])
    return Axis(padded, index + 1, np.bitwise_or.accumulate(exactly), table, shift)


@inline
def class_up_to(axis: Axis, size: int) -> int:
    found = axis.table[min(size >> axis.shift, len(axis.table) - 1)]
    while axis.sizes[found + 1] <= size:
        found += 1
    return found


@inline
def smallest_class(axis: Axis, waiting: IntArray, at_least: int) -> int:
    """That of the smallest waiting item, or the last if none waits."""
    for size in range(at_least, len(axis.up_to) - 1):
        for word in range(len(waiting)):
            if waiting[word] & axis.up_to[size, word]:
                return size
    return len(axis.up_to) - 1


@inline
def classes(axis: Axis, size: int) -> tuple[int, int]:
    """The classes of the sizes below this one, and up to it."""
    up_to = class_up_to(axis, size)
    return up_to - (axis.sizes[up_to] == size), up_to
