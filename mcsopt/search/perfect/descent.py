"""A depth-first search that always fills a corner of the narrowest valley, and leaves no hole."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.outline import raise_end
from mcsopt.search.perfect.pieces import Bits, Pieces, area_within, is_sum, list_sums
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline, tight_kernel

# A node: its outline's segments, its valley, its choices that are left, and the piece being tried.
_FRAME = record_type(
    [
        (name, "i8")
        for name in ["segments", "valley", "choices", "kind", "x", "y", "width", "height"]
    ]
)
_CHOICE = record_type([(name, "i8") for name in ["kind", "width", "height", "score"]])


class Descent(NamedTuple):
    """A row for each depth. `depth[0]` is the current one: -1 once all has been tried.

    Several strips lie side by side in one outline, with a wall of width 1 between two.
    """

    ceiling: int
    depth: IntArray
    frames: NDArray[np.void]
    choices: NDArray[np.void]
    edges: IntArray
    levels: IntArray
    width_sums: Bits
    height_sums: Bits


def open_descent(pieces: Pieces, spans: IntArray, ceiling: int) -> Descent:
    depths, segments = int(pieces.copies.sum()) + 1, 2 * len(spans) - 1
    edges, levels = np.zeros((2, depths, depths + segments + 3), np.int64)
    edges[0, 2 : segments + 3] = np.stack([spans, np.ones_like(spans)], 1).cumsum()
    levels[0, 0 : segments + 2 : 2] = ceiling
    frames = np.zeros(depths, _FRAME)
    frames["segments"][0] = segments
    choices = np.zeros((depths, 2 * len(pieces.copies)), _CHOICE)
    sums = (np.zeros(side // 64 + 1, np.uint64) for side in (int(spans.max()), ceiling))
    descent = Descent(int(ceiling), np.zeros(16, np.int64), frames, choices, edges, levels, *sums)
    descend(pieces, descent, 0)
    return descent


@tight_kernel
def descend(pieces: Pieces, descent: Descent, most_nodes: int) -> int:
    """Go on for some nodes, and return how many. With none, only list the root's choices."""
    depth, nodes, arrived = descent.depth[0], 0, most_nodes == 0
    while 0 <= depth < len(descent.frames) - 1:
        if arrived:
            _list_choices(pieces, descent, depth)
        if nodes == most_nodes:
            break
        arrived = descent.frames[depth].choices > 0
        if arrived:
            _lay_next_choice(pieces, descent, depth)
            depth, nodes = depth + 1, nodes + 1
        else:
            depth -= 1
            pieces.copies[descent.frames[depth].kind] += depth >= 0
    descent.depth[0] = depth
    return nodes


@inline
def _lay_next_choice(pieces: Pieces, descent: Descent, depth: int) -> None:
    frame = descent.frames[depth]
    edges = descent.edges[depth + 1]
    levels = descent.levels[depth + 1]
    frame.choices -= 1
    choice, valley = descent.choices[depth, frame.choices], frame.valley
    for segment in range(frame.segments + 2):
        edges[segment] = descent.edges[depth, segment]
        levels[segment] = descent.levels[depth, segment]
    frame.kind = choice.kind
    frame.width = choice.width
    frame.height = choice.height
    frame.y = levels[valley]
    at_left, top = levels[valley - 1] >= levels[valley + 1], frame.y + choice.height
    segments, frame.x = raise_end(edges, levels, frame.segments, valley, choice.width, top, at_left)
    descent.frames[depth + 1].segments = segments
    pieces.copies[choice.kind] -= 1


@inline
def _list_choices(pieces: Pieces, descent: Descent, depth: int) -> None:
    """The best comes last. There are none if the rest cannot be filled."""
    frame, edges, levels = descent.frames[depth], descent.edges[depth], descent.levels[depth]
    frame.choices, frame.valley = 0, _narrowest_valley(pieces, descent, depth)
    valley = frame.valley
    if valley == 0 or not _columns_can_be_filled(pieces, descent, depth):
        return
    span, y, choices = edges[valley + 1] - edges[valley], levels[valley], descent.choices[depth]
    high = max(levels[valley - 1], levels[valley + 1])
    low = min(levels[valley - 1], levels[valley + 1])
    for kind in pieces.order:
        for turned in range((1 + pieces.turnable[kind]) * (pieces.copies[kind] > 0)):
            width = pieces.heights[kind] if turned else pieces.widths[kind]
            height = pieces.widths[kind] if turned else pieces.heights[kind]
            beside, above = span - width, descent.ceiling - y - height
            if min(beside, above) < 0 or not (
                is_sum(descent.width_sums, beside) and is_sum(descent.height_sums, above)
            ):
                continue
            score = 2 * (beside == 0) + (y + height == high) + (beside == 0 and y + height == low)
            slot, frame.choices = frame.choices, frame.choices + 1
            while slot > 0 and choices[slot - 1].score >= score:
                choices[slot] = choices[slot - 1]
                slot -= 1
            choice = choices[slot]
            choice.kind, choice.width, choice.height, choice.score = kind, width, height, score


@inline
def _narrowest_valley(pieces: Pieces, descent: Descent, depth: int) -> int:
    """The left wall, 0, if the pieces cannot fill one of the valleys."""
    edges, levels, valley, least = descent.edges[depth], descent.levels[depth], 0, 2**62
    list_sums(pieces, pieces.widths, pieces.heights, descent.width_sums)
    for segment in range(1, descent.frames[depth].segments + 1):
        span = edges[segment + 1] - edges[segment]
        rise = min(levels[segment - 1], levels[segment + 1]) - levels[segment]
        if rise > 0:
            if not is_sum(descent.width_sums, span):
                return 0
            if area_within(pieces, pieces.widths, pieces.heights, span) < span * rise:
                return 0
            if span < least:
                valley, least = segment, span
    return valley


@inline
def _columns_can_be_filled(pieces: Pieces, descent: Descent, depth: int) -> bool:
    """Each needs a stack of just its room, and those with little room need enough low pieces."""
    edges = descent.edges[depth]
    levels = descent.levels[depth]
    segments = descent.frames[depth].segments
    list_sums(pieces, pieces.heights, pieces.widths, descent.height_sums)
    for segment in range(1, segments + 1):
        room, area = descent.ceiling - levels[segment], 0
        if room == 0:
            continue
        if not is_sum(descent.height_sums, room):
            return False
        for other in range(1, segments + 1):
            if levels[other] >= levels[segment]:
                area += (edges[other + 1] - edges[other]) * (descent.ceiling - levels[other])
        if area_within(pieces, pieces.heights, pieces.widths, room) < area:
            return False
    return True
