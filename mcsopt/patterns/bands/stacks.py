"""Fill columns with stacks of items of different heights, each as near to full as can be."""

from typing import NamedTuple

import numpy as np

from mcsopt.greedy.places import Places
from mcsopt.patterns.bands.layout import Site
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import inline, tight_kernel
from mcsopt.support.min_tree import count_up_to
from mcsopt.support.sorting import stable_order

_PAIRS_TRIED = 48
_GOLDEN_RATIO = 0.6180339887498949


class Waiting(NamedTuple):
    """Items by group, then height. Group g has the positions from `firsts[g]` to `firsts[g + 1]`.

    `earlier` leads from one past a position to one past the last waiting item up to there.
    """

    items: IntArray
    heights: IntArray
    firsts: IntArray
    earlier: IntArray


def waiting_items(items: IntArray, groups: IntArray, heights: IntArray) -> Waiting:
    order = stable_order(groups, heights)
    firsts = np.append(0, np.bincount(groups).cumsum())
    return Waiting(items[order], heights[order], firsts, np.arange(len(items) + 1))


@tight_kernel
def fill_column(
    waiting: Waiting,
    group: int,
    left: int,
    height: int,
    site: Site,
    places: Places,
    loose: BoolArray,
) -> None:
    """Build one stack of the group, at most `height` high, in each band of the site."""
    for band in range(len(site.clusters)):
        room, turn = height, band
        position = _next_item(waiting, group, room, turn)
        while position >= 0:
            item = waiting.items[position]
            places.cluster[item], places.left[item] = site.clusters[band], left
            places.bottom[item], loose[item] = site.bottoms[band] + height - room, False
            waiting.earlier[position + 1] = position
            room, turn = room - waiting.heights[position], turn + 1
            position = _next_item(waiting, group, room, turn)


@inline
def _next_item(waiting: Waiting, group: int, room: int, turn: int) -> int:
    """Far from the top, any height, so that a mix remains. Near it, the first of the best pair."""
    first, end = waiting.firsts[group], waiting.firsts[group + 1]
    tallest = _tallest_up_to(waiting, group, room, end)
    if tallest < 0:
        return -1
    if room > 2 * waiting.heights[tallest]:
        spot = first + int((turn * _GOLDEN_RATIO) % 1 * (tallest + 1 - first))
        nearby = _last_waiting(waiting, spot + 1)
        return nearby if nearby >= first else tallest
    best, least_spare, position = tallest, room, tallest
    for _ in range(_PAIRS_TRIED):
        spare = room - waiting.heights[position]
        partner = _tallest_up_to(waiting, group, spare, position)
        spare -= waiting.heights[partner] if partner >= 0 else 0
        if spare < least_spare:
            best, least_spare = position, spare
        position = _tallest_up_to(waiting, group, waiting.heights[position] - 1, position)
        if least_spare == 0 or position < 0:
            break
    return best


@inline
def _tallest_up_to(waiting: Waiting, group: int, height: int, end: int) -> int:
    """Among the group's waiting items before the position `end`; -1 if there is none."""
    first = waiting.firsts[group]
    if end > first and waiting.heights[end - 1] > height:
        end = first + count_up_to(waiting.heights[first:end], height)
    position = _last_waiting(waiting, end)
    return position if position >= first else -1


@inline
def _last_waiting(waiting: Waiting, end: int) -> int:
    earlier = waiting.earlier
    while earlier[end] != end:
        earlier[end] = earlier[earlier[end]]
        end = earlier[end]
    return end - 1
