"""One pass of the beam: each layer holds the best nodes with one item more than the last."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.greedy.places import Places
from mcsopt.search.beam.extend import RankedShapes, extend
from mcsopt.search.beam.nodes import (
    Nodes,
    copy_node,
    cover,
    give_up,
    is_closed,
    next_gap,
    open_cluster,
)
from mcsopt.search.beam.shortlist import Shortlist, clear, trim
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline, tight_kernel

# The current layer has `nodes` rows. The least area that any node left out is `unplaced`.
STATE = record_type([("depth", "i8"), ("nodes", "i8"), ("unplaced", "f8")])
_WORK_PER_STEP, _WORK_PER_NODE = 6, 14


class Beam(NamedTuple):
    """Layers take turns in the two halves of `nodes`, whose last row is for trials."""

    nodes: Nodes
    ranked: RankedShapes
    shortlist: Shortlist
    state: NDArray[np.void]
    tolls: NDArray[np.float64]
    choices: NDArray[np.void]
    """Per layer, what made each of its nodes."""
    left_out: IntArray
    """The shapes that wait in the fullest node."""


@tight_kernel
def advance(beam: Beam, most_steps: int) -> int:
    """Add layers until no node can grow, or the steps are used. Returns the steps taken."""
    state, shortlist, work = beam.state[0], beam.shortlist, 0
    if state.depth == 0:
        open_cluster(beam.nodes, 0, 0)
    while state.nodes > 0 and work < most_steps * _WORK_PER_STEP:
        first = state.depth % 2 * shortlist.width
        clear(shortlist)
        for row in range(first, first + state.nodes):
            work += extend(beam.nodes, beam.ranked, shortlist, row, beam.tolls[state.depth])
        trim(shortlist)
        work += (_WORK_PER_NODE + len(beam.left_out)) * shortlist.head[0].count
        _build_layer(beam, shortlist.width - first)
    return work // _WORK_PER_STEP


@inline
def _build_layer(beam: Beam, first: int) -> None:
    nodes, state = beam.nodes, beam.state[0]
    is_last, state.nodes = state.depth + 1 == len(beam.tolls), 0
    for position in range(beam.shortlist.head[0].count):
        chosen, row = beam.shortlist.offers[position], first + state.nodes
        choice = beam.choices[state.depth, state.nodes]
        choice.parent, choice.skipped, choice.rank = chosen.parent, chosen.skipped, chosen.rank
        if is_last:
            state.unplaced = 0.0
            return
        copy_node(nodes, chosen.parent, row)
        for _ in range(chosen.skipped):
            give_up(nodes, row, next_gap(nodes, row))
        _place(nodes, beam.ranked, row, chosen.rank)
        if nodes.heads[row].unplaced < state.unplaced:
            state.unplaced = max(1.0, nodes.heads[row].unplaced)
            for word in range(len(beam.left_out)):
                beam.left_out[word] = nodes.waiting[row, word]
        state.nodes += not is_closed(nodes, row)
    state.depth += 1


@inline
def _place(nodes: Nodes, ranked: RankedShapes, row: int, rank: int) -> None:
    head, width, height = nodes.heads[row], ranked.widths[rank], ranked.heights[rank]
    cover(nodes, row, next_gap(nodes, row), width, height)
    head.worth += ranked.prices[rank]
    head.unplaced -= float(width) * height
    head.key += ranked.keys[rank]
    for gone in (np.int64(rank), ranked.twins[rank]):
        nodes.waiting[row, gone >> 6] &= ~(np.int64(1) << (gone & 63))


@tight_kernel
def retrace(nodes: Nodes, ranked: RankedShapes, path: NDArray[np.void], places: Places) -> None:
    """Follow the choices that made a node, and note where each of them put its shape."""
    open_cluster(nodes, 0, 0)
    for depth in range(len(path)):
        for _ in range(path[depth].skipped):
            give_up(nodes, 0, next_gap(nodes, 0))
        gap, rank = next_gap(nodes, 0), path[depth].rank
        places.cluster[depth], places.bottom[depth] = nodes.heads[0].cluster, gap.level
        places.left[depth] = cover(nodes, 0, gap, ranked.widths[rank], ranked.heights[rank])
