"""Items as a few kinds with many copies each, and the shapes in which a kind may stand."""

from typing import NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order

_MOST_KINDS = 400
_SAMPLE = 8 * _MOST_KINDS


class Orientations(NamedTuple):
    """Each kind, in each orientation that fits the widest cluster."""

    kind: IntArray
    width: IntArray
    height: IntArray


class Kinds(NamedTuple):
    """The copies of kind k are `items[firsts[k] : firsts[k + 1]]`."""

    items: IntArray
    firsts: IntArray
    shapes: Orientations


def kinds_of(instance: Instance) -> Kinds | None:
    """None if there are too many kinds. Items that are alike once turned are of one kind."""
    turnable = instance.rules.turnable
    keys = [instance.widths + instance.heights - instance.least_heights, instance.least_heights]
    if turnable is not None:
        keys.append(turnable.astype(np.int64))
    if len(_runs([key[:_SAMPLE] for key in keys])[1]) > _MOST_KINDS:
        return None
    items, firsts = _runs(keys)
    if len(firsts) > _MOST_KINDS:
        return None
    widths, heights = keys[0][items[firsts]], keys[1][items[firsts]]
    turns = np.zeros(len(firsts), bool) if turnable is None else turnable[items[firsts]]
    turns &= (heights <= instance.capacity) & (widths != heights)
    shapes = Orientations(
        np.append(np.arange(len(firsts)), np.flatnonzero(turns)),
        np.append(widths, heights[turns]),
        np.append(heights, widths[turns]),
    )
    return Kinds(items, np.append(firsts, len(items)), shapes)


def _runs(keys: list[IntArray]) -> tuple[IntArray, IntArray]:
    """The items in order, and where each run of equal ones begins."""
    order = stable_order(*keys)
    changes = np.logical_or.reduce([np.diff(key[order], prepend=-1) != 0 for key in keys])
    return order, np.flatnonzero(changes)
