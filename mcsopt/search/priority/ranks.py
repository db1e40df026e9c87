"""Choose the next item for a gap, and change the ranks that break ties."""

from typing import NamedTuple

import numpy as np

from mcsopt.search.sizes.shapes import Axis, class_up_to, classes
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline
from mcsopt.support.kernels.bits import trailing_zeros

NOTHING_FITS = -1


class Space(NamedTuple):
    """A gap under the target, and two heights at which an item would be level with a neighbour."""

    width: int
    height: int
    level: int
    second_level: int


class Least(NamedTuple):
    """The classes of the narrowest and the lowest waiting item; 0 if slivers do no harm."""

    width: int
    height: int


@inline
def swap_ranks(axis: Axis, item: int, other: int, rank: int, other_rank: int) -> None:
    first, second = axis.class_of[item], axis.class_of[other]
    for size in range(min(first, second), max(first, second)):
        axis.up_to[size, rank >> 6] ^= np.int64(1) << (rank & 63)
        axis.up_to[size, other_rank >> 6] ^= np.int64(1) << (other_rank & 63)


@inline
def take_best(across: Axis, along: Axis, waiting: IntArray, space: Space, least: Least) -> int:
    """Remove and return the rank of the best item for the space, or NOTHING_FITS.

    Best is to fill its width and end at its level, or at its second; then to fill its width; then
    to end at its level. Worst is to leave a sliver that no item can use. Ties go to the first rank.
    """
    narrower, wide = classes(across, space.width)
    if wide == 0:
        return NOTHING_FITS
    lower, tall = classes(along, space.height)
    below_even, even = classes(along, space.level)
    below_other, other = classes(along, space.second_level)
    wary, leaves_width, leaves_height = least.width > 0, wide, tall
    if wary:
        leaves_width = class_up_to(across, max(0, space.width - across.sizes[least.width]))
        leaves_height = class_up_to(along, max(0, space.height - along.sizes[least.height]))
    best, best_score = NOTHING_FITS, 0
    for word in range(len(waiting)):
        fits = waiting[word] & across.up_to[wide, word] & along.up_to[tall, word]
        if fits == 0:
            continue
        chosen, score = fits, 1
        fills = ~across.up_to[narrower, word]
        levels = along.up_to[even, word] & ~along.up_to[below_even, word]
        if wary:
            tops = ~along.up_to[lower, word]
            fits &= (across.up_to[leaves_width, word] | fills) & (
                along.up_to[leaves_height, word] | tops
            )
            levels |= tops
        fills, levels = fills & fits, levels & fits
        nearly = fills & along.up_to[other, word] & ~along.up_to[below_other, word]
        for rating, items in enumerate((fits, levels, fills, nearly, fills & levels)):
            if items:
                chosen, score = items, 2 + rating
        if score > best_score:
            best, best_score = 64 * word + trailing_zeros(chosen), score
    if best != NOTHING_FITS:
        waiting[best >> 6] ^= np.int64(1) << (best & 63)
    return best
