"""Pieces glued from items along sides of equal length, and the moves that make and break them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.random_state import below, tolerance
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline, tight_kernel

NONE = -1
ACROSS, ALONG = range(2)
_BURDEN_OF_ANY_PIECE = 0.5


class Forest(NamedTuple):
    """Nodes are the items, then joints. A joint's two `parts` follow each other on its `axis`.

    `sides` and `box` have a width and a height. A piece is a node without a parent. It is listed
    for each axis in `listed`, under its side, at its `slot`. `spare` counts and lists free joints.
    """

    box: IntArray
    sides: IntArray
    parent: IntArray
    parts: IntArray
    axis: IntArray
    listed: NDArray[np.int16]
    counts: IntArray
    slot: IntArray
    spare: IntArray


@tight_kernel
def list_items(forest: Forest, count: int) -> None:
    for item in range(count):
        _set_free(forest, item)


@tight_kernel
def glue_in_line(forest: Forest, pieces: IntArray, axis: int) -> None:
    line = pieces[0]
    for piece in pieces[1:]:
        _glue(forest, line, piece, axis)
        line = forest.parent[line]


@tight_kernel
def anneal(forest: Forest, rng: IntArray, temperature: float, moves: int) -> None:
    """Take a node out of its piece, and glue it to another piece if one matches."""
    for _ in range(moves):
        node, axis = below(rng, len(forest.parent)), below(rng, 2)
        side = forest.sides[node, 1 - axis]
        if side == 0 or side == forest.box[1 - axis]:
            continue
        count, cost = forest.counts[1 - axis, side], _cost_of_freeing(forest, node)
        partner = forest.listed[1 - axis, side, below(rng, count)] if count else node
        glues = _can_glue(forest, node, partner, axis)
        if glues:
            cost += _cost_of_gluing(forest, node, partner, axis)
        if cost <= tolerance(rng, temperature):
            _free(forest, node)
            if glues:
                _glue(forest, node, partner, axis)


@inline
def _burden(forest: Forest, axis: int, length: int, breadth: int) -> float:
    """What a loose piece costs. One that spans the box is as good as placed."""
    if length == forest.box[axis] or breadth == forest.box[1 - axis]:
        return 0.0
    return _BURDEN_OF_ANY_PIECE + length / forest.box[axis] + breadth / forest.box[1 - axis]


@inline
def _burden_of(forest: Forest, node: int) -> float:
    return _burden(forest, ACROSS, forest.sides[node, ACROSS], forest.sides[node, ALONG])


@inline
def _row_around(forest: Forest, node: int) -> int:
    """The highest joint that lines the node up with others on one axis."""
    row = forest.parent[node]
    while forest.parent[row] != NONE and forest.axis[forest.parent[row]] == forest.axis[row]:
        row = forest.parent[row]
    return row


@inline
def _cost_of_freeing(forest: Forest, node: int) -> float:
    """Its row gets shorter, and so comes loose from the row around it, and so on."""
    cost = _burden_of(forest, node)
    while forest.parent[node] != NONE:
        row = _row_around(forest, node)
        axis = forest.axis[row]
        length = forest.sides[row, axis] - forest.sides[node, axis]
        cost, node = cost + _burden(forest, axis, length, forest.sides[row, 1 - axis]), row
    return cost - _burden_of(forest, node)


@inline
def _can_glue(forest: Forest, node: int, partner: int, axis: int) -> bool:
    piece = node
    while forest.parent[piece] != NONE:
        piece = forest.parent[piece]
    length = forest.sides[node, axis] + forest.sides[partner, axis]
    return partner != piece and partner != node and length <= forest.box[axis]


@inline
def _cost_of_gluing(forest: Forest, node: int, partner: int, axis: int) -> float:
    length = forest.sides[node, axis] + forest.sides[partner, axis]
    glued = _burden(forest, axis, length, forest.sides[node, 1 - axis])
    return glued - _burden_of(forest, node) - _burden_of(forest, partner)


@inline
def _free(forest: Forest, node: int) -> None:
    """Make the node a piece. What remains of each row around it becomes a piece too."""
    if forest.parent[node] == NONE:
        return
    row = _row_around(forest, node)
    while forest.parent[row] != NONE:  # From the outside in, so that each row is a piece by then.
        inner = row
        while forest.parent[_row_around(forest, inner)] != NONE:
            inner = _row_around(forest, inner)
        _take_from_piece(forest, inner)
    _take_from_piece(forest, node)


@inline
def _take_from_piece(forest: Forest, node: int) -> None:
    """For a node whose row is a whole piece."""
    piece, joint = _row_around(forest, node), forest.parent[node]
    axis, above = forest.axis[joint], forest.parent[joint]
    sibling = forest.parts[joint, 0] + forest.parts[joint, 1] - node
    _unlist(forest, piece)
    if above != NONE:
        forest.parts[above, int(forest.parts[above, 1] == joint)] = sibling
        forest.parent[sibling] = above
    while above != NONE:
        forest.sides[above, axis] -= forest.sides[node, axis]
        above = forest.parent[above]
    forest.sides[joint, ACROSS] = forest.sides[joint, ALONG] = 0
    forest.spare[0] += 1
    forest.spare[forest.spare[0]] = joint
    _set_free(forest, sibling if joint == piece else piece)
    _set_free(forest, node)


@inline
def _glue(forest: Forest, node: int, partner: int, axis: int) -> None:
    joint = forest.spare[forest.spare[0]]
    forest.spare[0] -= 1
    _unlist(forest, node)
    _unlist(forest, partner)
    forest.parent[node] = forest.parent[partner] = joint
    forest.parts[joint, 0], forest.parts[joint, 1], forest.axis[joint] = node, partner, axis
    forest.sides[joint, axis] = forest.sides[node, axis] + forest.sides[partner, axis]
    forest.sides[joint, 1 - axis] = forest.sides[node, 1 - axis]
    _set_free(forest, joint)


@inline
def _set_free(forest: Forest, node: int) -> None:
    forest.parent[node] = NONE
    for axis in range(2):
        side = forest.sides[node, axis]
        slot = forest.slot[node, axis] = forest.counts[axis, side]
        forest.listed[axis, side, slot], forest.counts[axis, side] = node, slot + 1


@inline
def _unlist(forest: Forest, node: int) -> None:
    for axis in range(2):
        side, slot = forest.sides[node, axis], forest.slot[node, axis]
        forest.counts[axis, side] -= 1
        last = forest.listed[axis, side, forest.counts[axis, side]]
        forest.listed[axis, side, slot], forest.slot[last, axis] = last, slot
