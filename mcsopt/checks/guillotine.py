"""Check that edge-to-edge cuts take every strip apart, in O(n log² n) at worst.

A cut never spoils another, so any cut will do. Each piece keeps its items in four lists, in the
order in which they are met from each side. All four are walked in step until one passes a cut.
The items passed are the smaller part, and only they are sorted again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.checks.naming import across, along, names
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import VerificationError
from mcsopt.support.heap import pop, push
from mcsopt.support.jit import for_size, inline, tight_kernel
from mcsopt.support.sorting import stable_order

_SIDES = 4
_END = -1
# It takes four rectangles that do not overlap to block every cut.
_FEWEST_BLOCKING = 4


class _Pieces(NamedTuple):
    """`near[item, side]` is the edge that is met first from that side, growing inwards.

    Sides 0 and 1 are opposite, as are 2 and 3, so the far edge is `-near[item, side ^ 1]`.
    `firsts` is the stack of pieces still to be cut, each as the heads of its four lists.
    """

    near: IntArray
    following: NDArray[np.int32]
    preceding: NDArray[np.int32]
    firsts: IntArray
    sizes: IntArray


def check_separable(plan: Plan) -> None:
    """Raise VerificationError unless cuts as wide as the spacing free every item.

    The items must be known to keep that distance from each other.
    """
    if len(plan) < _FEWEST_BLOCKING or plan.left is None:
        return
    order = stable_order(plan.cluster, plan.bottom)  # Neighbours then share cache lines.
    spacing, near = plan.instance.rules.spacing, np.empty((len(plan), _SIDES), np.int64)
    near[:, 0], near[:, 2] = plan.bottom[order], plan.left[order]
    near[:, 1] = -(near[:, 0] + plan.heights[order] + spacing)
    near[:, 3] = -(near[:, 2] + plan.widths[order] + spacing)
    pieces, count = _strips(near, plan.cluster[order])
    walks, heap = np.empty((2, _SIDES), np.int64), np.empty((len(plan) + 1, 2), np.int64)
    part = np.empty(len(plan), np.int64)
    if stuck := for_size(_take_apart, 4 * len(plan))(pieces, count, walks, heap, part):
        raise VerificationError(_fault(plan, np.sort(order[part[:stuck]])))


def _strips(near: IntArray, strip: IntArray) -> tuple[_Pieces, int]:
    """Each strip as a piece, and their number."""
    begins = np.flatnonzero(np.diff(strip, prepend=-1))
    ends, most = np.append(begins[1:], len(strip)), len(begins) + len(strip) // _FEWEST_BLOCKING
    following, preceding = np.empty((2, *near.shape), np.int32)
    pieces = _Pieces(
        near, following, preceding, np.empty((most, _SIDES), np.int64), np.empty(most, np.int64)
    )
    pieces.sizes[: len(begins)] = ends - begins
    for side in range(_SIDES):
        met = stable_order(strip, near[:, side])
        following[met[:-1], side], preceding[met[1:], side] = met[1:], met[:-1]
        following[met[ends - 1], side] = preceding[met[begins], side] = _END
        pieces.firsts[: len(begins), side] = met[begins]
    return pieces, len(begins)


def _fault(plan: Plan, items: IntArray) -> str:
    assert plan.left is not None
    left, spacing = plan.left[items], plan.instance.rules.spacing
    wide = f" of width {across(plan, spacing)}" if spacing else ""
    return (
        f"no edge-to-edge cut{wide} separates "
        f"items {names(plan, items.tolist())} in strip {plan.cluster[items[0]]}, between "
        f"x = {across(plan, left.min())} and {across(plan, (left + plan.widths[items]).max())}, "
        f"y = {along(plan, plan.bottom[items].min())} and {along(plan, plan.top[items].max())}"
    )


@tight_kernel
def _take_apart(
    pieces: _Pieces, count: int, walks: IntArray, heap: IntArray, part: IntArray
) -> int:
    """Returns 0, or the size of a piece that has no cut, with its items in `part`."""
    while count:
        piece = count - 1
        if pieces.sizes[piece] < _FEWEST_BLOCKING:
            count -= 1
            continue
        side, size = _nearest_cut(pieces, piece, walks)
        item = pieces.firsts[piece, side]
        for position in range(size):
            part[position], item = item, pieces.following[item, side]
        if size == pieces.sizes[piece]:
            return size
        _remove(pieces, piece, part, size)
        if size >= _FEWEST_BLOCKING:
            _make_piece(pieces, count, part, size, heap)
            count += 1
    return 0


@inline
def _nearest_cut(pieces: _Pieces, piece: int, walks: IntArray) -> tuple[int, int]:
    """A side, and the number of items between it and a cut; all of them if there is no cut."""
    at, reach = walks[0], walks[1]
    for side in range(_SIDES):
        at[side] = pieces.firsts[piece, side]
        reach[side] = pieces.near[at[side], side]
    for passed in range(1, pieces.sizes[piece] // 2 + 1):
        for side in range(_SIDES):
            reach[side] = max(reach[side], -pieces.near[at[side], side ^ 1])
            at[side] = pieces.following[at[side], side]
            if pieces.near[at[side], side] >= reach[side]:
                return side, passed
    return 0, pieces.sizes[piece]


@inline
def _remove(pieces: _Pieces, piece: int, part: IntArray, size: int) -> None:
    pieces.sizes[piece] -= size
    for item in part[:size]:
        for side in range(_SIDES):
            before, after = pieces.preceding[item, side], pieces.following[item, side]
            if before == _END:
                pieces.firsts[piece, side] = after
            else:
                pieces.following[before, side] = after
            if after != _END:
                pieces.preceding[after, side] = before


@inline
def _make_piece(pieces: _Pieces, piece: int, part: IntArray, size: int, heap: IntArray) -> None:
    pieces.sizes[piece] = size
    for side in range(_SIDES):
        for position in range(size):
            push(heap, position, -pieces.near[part[position], side], part[position])
        after = _END
        for left in range(size, 0, -1):
            item = heap[0, 1]
            pop(heap, left)
            pieces.following[item, side], pieces.preceding[item, side] = after, _END
            if after != _END:
                pieces.preceding[after, side] = item
            after = item
        pieces.firsts[piece, side] = after
