"""The best extensions offered. Only one is kept for each set of items, so that they vary."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import record_type
from mcsopt.support.jit import inline

# The node in row `parent` gives up `skipped` gaps, and puts the shape of `rank` in the next one.
CHOICE = record_type([("parent", "i4"), ("skipped", "u2"), ("rank", "u2")])
_OFFER = record_type([("score", "f8"), ("key", "i8"), *CHOICE.descr])
_HEAD = record_type([("count", "i8"), ("bar", "f8")])
_EMPTY = -1


class Shortlist(NamedTuple):
    """It gathers twice `width` offers, then keeps the better half. Others must beat its `bar`."""

    width: int
    head: NDArray[np.void]
    offers: NDArray[np.void]
    slots: NDArray[np.int32]
    """A hash table of the offers, by key."""
    scores: NDArray[np.float64]

    @classmethod
    def of_width(cls, width: int) -> "Shortlist":
        slots = np.empty(1 << (5 * width).bit_length(), np.int32)
        offers, scores = np.empty(2 * width, _OFFER), np.empty(2 * width)
        return cls(width, np.zeros(1, _HEAD), offers, slots, scores)


@inline
def clear(shortlist: Shortlist) -> None:
    shortlist.head[0].count, shortlist.head[0].bar = 0, -np.inf
    _index(shortlist)


@inline
def offer(
    shortlist: Shortlist, score: float, key: int, parent: int, skipped: int, rank: int
) -> None:
    head, slot = shortlist.head[0], _slot_for(shortlist, key)
    if shortlist.slots[slot] == _EMPTY:
        shortlist.slots[slot] = head.count
        head.count += 1
    elif shortlist.offers[shortlist.slots[slot]].score >= score:
        return
    entry = shortlist.offers[shortlist.slots[slot]]
    entry.score, entry.key = score, key
    entry.parent, entry.skipped, entry.rank = parent, skipped, rank
    if head.count == len(shortlist.offers):
        trim(shortlist)
        _index(shortlist)


@inline
def trim(shortlist: Shortlist) -> None:
    head, offers, kept = shortlist.head[0], shortlist.offers, 0
    if head.count <= shortlist.width:
        return
    for position in range(head.count):
        shortlist.scores[position] = offers[position].score
    head.bar = _nth_highest(shortlist.scores[: head.count], shortlist.width - 1)
    for position in range(head.count):
        offers[kept] = offers[position]
        kept += (offers[position].score >= head.bar) & (kept < shortlist.width)
    head.count = kept


@inline
def _index(shortlist: Shortlist) -> None:
    for slot in range(len(shortlist.slots)):
        shortlist.slots[slot] = _EMPTY
    for position in range(shortlist.head[0].count):
        shortlist.slots[_slot_for(shortlist, shortlist.offers[position].key)] = position


@inline
def _slot_for(shortlist: Shortlist, key: int) -> int:
    slots, mask = shortlist.slots, len(shortlist.slots) - 1
    slot = key & mask
    while slots[slot] != _EMPTY and shortlist.offers[slots[slot]].key != key:
        slot = (slot + 1) & mask
    return slot


@inline
def _nth_highest(values: NDArray[np.float64], wanted: int) -> float:
    """Quickselect, in place and without branching on the values."""
    begin, end = 0, len(values)
    while True:
        middle = (begin + end) // 2
        pivot, values[middle], split = values[middle], values[begin], begin + 1
        for position in range(begin + 1, end):
            value = values[position]
            values[position], values[split] = values[split], value
            split += value > pivot or (value == pivot and position & 1 == 0)
        if wanted == split - 1:
            return pivot
        if wanted < split - 1:
            values[begin], end = values[split - 1], split - 1
        else:
            begin = split
