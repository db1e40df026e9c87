"""Find the gap of a cut tree that suits an item best."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.guillotine.tree import NONE, Tree
from mcsopt.search.random_state import fraction
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline

# A gap costs the sliver that the item leaves, and this many times the waste from moving cuts,
_MOVED_CUT_COST = 1.5
# and at random up to this share of the item's area.
_NOISE = 0.15
# Sums of huge areas are not exact.
_NEARLY = 1 - 1e-9

# A group to look into. `room` is what it could cover if all slack came to it, and `frame` what
# it can cover without moving a cut. `beside` is how far its parent runs; 0 for a strip.
VISIT = record_type(
    [
        ("group", np.int64),
        ("upward", np.int64),
        ("beside", np.int64),
        ("room_along", np.int64),
        ("room_across", np.int64),
        ("frame_along", np.int64),
        ("frame_across", np.int64),
    ]
)


class Gap(NamedTuple):
    """The arguments of `insert`, and the item's size in the group's direction."""

    cost: float
    group: int
    first: int
    alone: bool
    length: int
    breadth: int


@inline
def best_gap(
    tree: Tree, visits: NDArray[np.void], rng: IntArray, target: int, item: np.record
) -> tuple[Gap, int]:
    """The gap, whose group is NONE if the item fits nowhere, and the number of nodes looked at."""
    nodes, best = tree.nodes, Gap(np.inf, NONE, NONE, False, 0, 0)
    shorter, count, looked = min(item.width, item.height), 0, len(tree.strip_widths)
    for strip, width in enumerate(tree.strip_widths):
        if float(width) * target >= _NEARLY * (nodes[tree.first_strip + strip].area + item.area):
            visit = visits[count]
            visit.group, visit.upward, visit.beside = tree.first_strip + strip, True, 0
            visit.room_along = visit.frame_along = target
            visit.room_across = visit.frame_across = width
            count += 1
    while count:
        count -= 1
        visits[-1] = visits[count]  # Its children will take its place on the stack.
        visit = visits[-1]
        used, child, before = nodes[visit.group].breadth, nodes[visit.group].first, 0
        best = _cheaper(best, visit, item, rng, NONE, False, used, 0)
        while child != NONE:
            node = nodes[child]
            if visit.room_across - node.breadth >= shorter:
                # Beside all of a group's children is the same as at the end of its parent.
                if node.next != NONE and (before > 0 or visit.beside == 0):
                    best = _cheaper(best, visit, item, rng, child, False, before, node.breadth)
                if child < tree.first_strip:
                    others = used - node.length
                    best = _cheaper(best, visit, item, rng, child, True, others, node.breadth)
            room = node.length + visit.room_along - used
            roomy = float(room) * visit.room_across >= _NEARLY * (node.area + item.area)
            if roomy and child >= tree.first_strip:
                inner = visits[count]
                inner.group, inner.upward, inner.beside = child, not visit.upward, used
                inner.room_along, inner.room_across = visit.room_across, room
                inner.frame_along, inner.frame_across = visit.frame_across, node.length
                count += 1
            before, child, looked = before + node.length, node.next, looked + 1
    return best, looked


@inline
def _cheaper(
    best: Gap,
    visit: np.record,
    item: np.record,
    rng: IntArray,
    first: int,
    alone: bool,
    along: int,
    across: int,
) -> Gap:
    """`best`, or the gap that begins `along` and `across` from the group's corner."""
    length, breadth = (item.height, item.width) if visit.upward else (item.width, item.height)
    for _ in range(item.poses):
        if along + length <= visit.room_along and across + breadth <= visit.room_across:
            at_end = float(visit.frame_along - along - length)
            at_side = float(visit.frame_across - across - breadth)
            waste = max(0.0, -at_side) * max(0, visit.frame_along - length)
            waste += max(0.0, -at_end) * max(0, visit.beside - breadth)
            cost = _MOVED_CUT_COST * waste + max(0.0, min(at_end * breadth, at_side * length))
            if cost < best.cost:
                cost += _NOISE * item.area * fraction(rng)
                if cost < best.cost:
                    best = Gap(cost, visit.group, first, alone, length, breadth)
        length, breadth = breadth, length
    return best
