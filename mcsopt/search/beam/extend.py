"""Offer the ways to add one item to a node.

A node scores the prices of its items, less its waste, less a toll for each segment of its outline
that is still below the target: a ragged outline means waste to come.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.beam.nodes import (
    Gap,
    Nodes,
    copy_node,
    give_up,
    is_closed,
    is_crowded,
    next_gap,
    open_segments,
)
from mcsopt.search.beam.shortlist import Shortlist, offer
from mcsopt.search.sizes.shapes import Axis, class_up_to, classes, smallest_class
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline
from mcsopt.support.kernels.bits import trailing_zeros

_MOST_SEGMENTS_SAVED = 2
_WORK_PER_GAP, _WORK_PER_SHAPE = 8, 2


class RankedShapes(NamedTuple):
    """The shapes by rank, dearest first. Like items are neighbours, and have the same key."""

    widths: IntArray
    heights: IntArray
    prices: NDArray[np.float64]
    keys: IntArray
    twins: IntArray
    across: Axis
    along: Axis


@inline
def extend(
    nodes: Nodes, ranked: RankedShapes, shortlist: Shortlist, parent: int, toll: float
) -> int:
    """Try each item in the next gap that takes it. Returns the work done."""
    head, waiting, trial = nodes.heads[parent], nodes.waiting[parent], len(nodes.heads) - 1
    head.narrowest = smallest_class(ranked.across, waiting, head.narrowest)
    head.lowest = smallest_class(ranked.along, waiting, head.lowest)
    most_gained = _dearest(ranked, waiting) + _MOST_SEGMENTS_SAVED * toll
    row, gap, skipped, tried_width, tried, work = parent, next_gap(nodes, parent), 0, 0, 0, 0
    while True:
        score = nodes.heads[row].worth - toll * open_segments(nodes, row)
        if score + most_gained < shortlist.head[0].bar:
            return work
        trying = _Trial(row, parent, skipped, tried_width, score, toll)
        tried += _offer_shapes(nodes, ranked, shortlist, trying, gap)
        work = (skipped + 1) * (_WORK_PER_GAP + len(waiting)) + tried * _WORK_PER_SHAPE
        if row == parent:
            copy_node(nodes, parent, trial)
        cluster, left = nodes.heads[trial].cluster, nodes.edges[trial, gap.segment]
        tried_width = 0 if is_crowded(nodes, trial) else gap.width
        give_up(nodes, trial, gap)
        moved_on = nodes.heads[trial].cluster > cluster
        if is_closed(nodes, trial) or (moved_on and tried > 0):
            return work
        row, skipped, gap = trial, skipped + 1, next_gap(nodes, trial)
        if moved_on or not 0 <= left - nodes.edges[trial, gap.segment] < gap.width:
            tried_width = 0


class _Trial(NamedTuple):
    """`row` is `parent` with `skipped` gaps given up. Shapes to `tried_width` fit lower down."""

    row: int
    parent: int
    skipped: int
    tried_width: int
    score: float
    toll: float


@inline
def _dearest(ranked: RankedShapes, waiting: IntArray) -> float:
    word = 0
    while waiting[word] == 0:
        word += 1
    return ranked.prices[64 * word + trailing_zeros(waiting[word])]


@inline
def _offer_shapes(
    nodes: Nodes, ranked: RankedShapes, shortlist: Shortlist, trial: _Trial, gap: Gap
) -> int:
    """Returns how many shapes it looked at."""
    across, along, head = ranked.across, ranked.along, nodes.heads[trial.row]
    narrower, wide = classes(across, gap.width)
    lower, tall = classes(along, gap.room)
    below_before, before = classes(along, gap.before)
    below_after, after = classes(along, gap.after)
    crowded = is_crowded(nodes, trial.row)
    too_narrow = narrower if crowded else class_up_to(across, trial.tried_width)
    cost_of_misfit = trial.toll if nodes.contiguous else 0.0
    looked_at, previous = 0, -1
    for word in range(nodes.waiting.shape[1]):
        fits = nodes.waiting[trial.row, word] & across.up_to[wide, word] & along.up_to[tall, word]
        fits &= ~across.up_to[too_narrow, word]
        snug = ~(across.up_to[narrower, word] & along.up_to[lower, word])
        snug |= along.up_to[before, word] ^ along.up_to[below_before, word]
        snug |= along.up_to[after, word] ^ along.up_to[below_after, word]
        while fits:
            rank = 64 * word + trailing_zeros(fits)
            fits, looked_at = fits & (fits - 1), looked_at + 1
            score, bar = trial.score + ranked.prices[rank], shortlist.head[0].bar
            if score + _MOST_SEGMENTS_SAVED * trial.toll < bar:
                return looked_at
            if score - cost_of_misfit < bar:
                fits &= snug
            if previous >= 0 and _is_same_shape(ranked, rank, previous):
                continue
            width, height, previous = ranked.widths[rank], ranked.heights[rank], rank
            score += trial.toll * _segments_saved(nodes, trial.row, gap, width, height)
            score -= _slivers(nodes, ranked, trial.row, gap, width, height)
            if score > bar:
                key = head.key + ranked.keys[rank]
                offer(shortlist, score, key, trial.parent, trial.skipped, rank)
    return looked_at


@inline
def _is_same_shape(ranked: RankedShapes, rank: int, other: int) -> bool:
    return ranked.keys[rank] == ranked.keys[other] and ranked.widths[rank] == ranked.widths[other]


@inline
def _segments_saved(nodes: Nodes, row: int, gap: Gap, width: int, height: int) -> int:
    fills, joins = width == gap.width, 0
    if height == gap.room:
        joins = 1
    elif nodes.contiguous:
        joins = min((height == gap.before) + (height == gap.after), 1 + fills)
    else:
        for segment in range(2, nodes.heads[row].segments + 1):
            joins += nodes.levels[row, segment] == gap.level + height
    return joins + fills - 1


@inline
def _slivers(
    nodes: Nodes, ranked: RankedShapes, row: int, gap: Gap, width: int, height: int
) -> float:
    """The area beside and above the shape that no waiting item can use."""
    head, area = nodes.heads[row], 0.0
    if gap.width - width < ranked.across.sizes[head.narrowest]:
        area += float(gap.width - width) * min(height, gap.before, gap.after)
    if gap.room - height < ranked.along.sizes[head.lowest]:
        area += float(width) * (gap.room - height)
    return area
