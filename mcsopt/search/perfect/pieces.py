"""The pieces that are left, and the reasons why they cannot fill what is left of the box."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import inline

Bits = NDArray[np.uint64]


class Pieces(NamedTuple):
    """By kind. `order` lists the kinds, those to try first in front."""

    widths: IntArray
    heights: IntArray
    turnable: BoolArray
    copies: IntArray
    order: IntArray


@inline
def list_sums(pieces: Pieces, sides: IntArray, turned_sides: IntArray, sums: Bits) -> None:
    """Set a bit for each length that some of the pieces make in a row."""
    for word in range(len(sums)):
        sums[word] = word == 0
    for kind in range(len(sides)):
        for _ in range(pieces.copies[kind]):
            for word in range(len(sums) - 1, -1, -1):
                more = _shifted(sums, word, sides[kind])
                if pieces.turnable[kind]:
                    more |= _shifted(sums, word, turned_sides[kind])
                sums[word] |= more


@inline
def _shifted(sums: Bits, word: int, shift: int) -> np.uint64:
    source, bits = word - (shift >> 6), np.uint64(shift & 63)
    high = sums[source] << bits if source >= 0 else np.uint64(0)
    low = (
        (sums[source - 1] >> np.uint64(1)) >> (np.uint64(63) - bits) if source > 0 else np.uint64(0)
    )
    return high | low


@inline
def is_sum(sums: Bits, length: int) -> bool:
    return (sums[length >> 6] >> np.uint64(length & 63)) & np.uint64(1) != 0


@inline
def area_within(pieces: Pieces, sides: IntArray, turned_sides: IntArray, length: int) -> int:
    """The area of the pieces that can lie with a side of at most `length`."""
    area = 0
    for kind in range(len(sides)):
        fits = (sides[kind] <= length) | (pieces.turnable[kind] & (turned_sides[kind] <= length))
        area += fits * pieces.copies[kind] * sides[kind] * turned_sides[kind]
    return area
