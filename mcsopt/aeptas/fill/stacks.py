"""Build one band: a stack of real items for each column of a configuration, all about as high."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline, kernel

# A stack may give up its last few items for one or two others, of its own or a nearby group.
_GIVEN_UP = 2
_NEARBY_GROUPS = 8
_SAMPLES_PER_GROUP = 3
# Trial stacks for one band, and the loss per unit of height by which it departs from the LP.
_TRIAL_STACKS = 256
_DEPARTURE_COST = 0.02
_NONE = -1


class Supply(NamedTuple):
    """The horizontal items by group, tallest first. Those from `front` to `back` are waiting."""

    items: IntArray
    heights: IntArray
    below: IntArray
    """The total height of the items before each position."""
    group_at: NDArray[np.int16]
    front: IntArray
    back: IntArray
    widths: IntArray
    worth: NDArray[np.float64]
    """What a unit of height of each group is worth to the LP."""
    left: IntArray
    bottom: IntArray


@kernel
def best_height(supply: Supply, columns: IntArray, extent: float, room: int) -> tuple[int, float]:
    """The height near `extent` at which the stacks lose least, and the share that they lose."""
    tallest, full = 0, 0.0
    for group in columns:
        full += supply.worth[group]
        if supply.front[group] < supply.back[group]:
            tallest = max(tallest, supply.heights[supply.front[group]])
    high = min(room, int(extent) + tallest)
    low = max(1, min(int(extent), high) - 2 * tallest)
    trials = min(high - low + 1, _TRIAL_STACKS // len(columns))
    best, least, lost_share = 0, np.inf, 1.0
    front = supply.front.copy()
    for trial in range(max(1, trials)):
        limit = min(room, int(np.ceil(extent)))
        if trials > 2:
            limit = high - int((high - low) * (trial / (trials - 1)))
        height, _, gained = _stack_columns(supply, columns, limit, 0, _NONE)
        for group in range(len(front)):
            supply.front[group] = front[group]
        lost = height - gained / full
        cost = lost + _DEPARTURE_COST * abs(height - extent)
        if height > 0 and cost / height < least:
            best, least, lost_share = limit, cost / height, lost / height
    return best, lost_share


@kernel
def build_band(supply: Supply, columns: IntArray, limit: int, x: int, y: int) -> tuple[int, int]:
    """Place stacks of at most `limit` from (x, y), and return the band's width and height."""
    height, width, _ = _stack_columns(supply, columns, limit, x, y)
    return width, height


@inline
def _stack_columns(
    supply: Supply, columns: IntArray, limit: int, x: int, y: int
) -> tuple[int, int, float]:
    """With no `y` this is a trial, which moves only the fronts and so is an estimate."""
    height, width, gained = 0, 0, 0.0
    for widest in columns:
        group, filled, column_width = widest, 0, 0
        while group >= 0 and filled < limit:
            end = supply.back[group]
            first = _first_within(supply.heights, supply.front[group], end, limit - filled)
            if first == end:
                group -= 1
                continue
            column_width = max(column_width, supply.widths[group])
            count, one, other = _best_run(supply, group, first, limit - filled)
            # Taking items moves only those before them, so the earliest go first.
            for position, length in ((first, count), (min(one, other), 1), (max(one, other), 1)):
                if position != _NONE and length > 0:
                    taken = supply.below[position + length] - supply.below[position]
                    if y != _NONE:
                        _take(supply, position, length, x + width, y + filled)
                    supply.front[supply.group_at[position]] += length
                    gained += supply.worth[supply.group_at[position]] * taken
                    filled += taken
        height, width = max(height, filled), width + column_width
    return height, width, gained


@inline
def _best_run(supply: Supply, group: int, first: int, room: int) -> tuple[int, int, int]:
    """How many items to take from `first` on, and the positions of up to two to top them up."""
    most, beyond = 1, supply.back[group] - first + 1
    while beyond - most > 1:
        middle = (most + beyond) // 2
        if supply.below[first + middle] - supply.below[first] <= room:
            most = middle
        else:
            beyond = middle
    best, best_gain = (most, _NONE, _NONE), 0.0
    if first + most == supply.back[group]:
        return best
    for count in range(most, max(0, most - _GIVEN_UP) - 1, -1):
        end = first + count
        gap = room - (supply.below[end] - supply.below[first])
        base = supply.worth[group] * (room - gap)
        other, gain = _best_single(supply, group, end, gap, _NONE)
        if base + gain > best_gain:
            best, best_gain = (count, _NONE, other), base + gain
        for near in range(group, max(0, group - _NEARBY_GROUPS) - 1, -1):
            begin = end if near == group else supply.front[near]
            begin = _first_within(supply.heights, begin, supply.back[near], gap)
            stride = (supply.back[near] - begin) // _SAMPLES_PER_GROUP + 1
            for one in range(begin, supply.back[near], stride):
                if supply.heights[one] <= gap:
                    other, gain = _best_single(supply, group, end, gap - supply.heights[one], one)
                    gain += supply.worth[near] * supply.heights[one]
                    if base + gain > best_gain:
                        best, best_gain = (count, one, other), base + gain
        if best_gain >= supply.worth[group] * room:
            break
    return best


@inline
def _best_single(supply: Supply, group: int, begin: int, gap: int, used: int) -> tuple[int, float]:
    """The item of a nearby group that is worth most within `gap`. Its own starts at `begin`."""
    best, best_gain = _NONE, 0.0
    for near in range(group, max(0, group - _NEARBY_GROUPS) - 1, -1):
        end = supply.back[near]
        found = _first_within(
            supply.heights, begin if near == group else supply.front[near], end, gap
        )
        found += found == used
        if found < end and supply.heights[found] <= gap:
            gain = supply.worth[near] * supply.heights[found]
            if gain > best_gain:
                best, best_gain = found, gain
    return best, best_gain


@inline
def _first_within(heights: IntArray, begin: int, end: int, room: int) -> int:
    """The first position of an item no taller than `room`, or `end`."""
    while begin < end:
        middle = (begin + end) // 2
        if heights[middle] <= room:
            end = middle
        else:
            begin = middle + 1
    return end


@inline
def _take(supply: Supply, first: int, count: int, x: int, y: int) -> None:
    """Stack a run of items at (x, y), and move the waiting ones before it up to close the gap."""
    for position in range(first, first + count):
        supply.left[supply.items[position]] = x
        supply.bottom[supply.items[position]] = y + supply.below[position] - supply.below[first]
    for position in range(first - 1, supply.front[supply.group_at[first]] - 1, -1):
        moved = position + count
        supply.items[moved] = supply.items[position]
        supply.heights[moved] = supply.heights[position]
        supply.below[moved] = supply.below[moved + 1] - supply.heights[moved]
