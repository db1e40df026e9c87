"""Partial plans under a target, one in each row, and the two ways in which they grow.

A node fills one cluster after the other, and keeps only the outline of the current one. The
outline of a schedule is sorted by level, since it does not matter which machines are idle.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.outline import open_outline, raise_gap
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline

# `worth` is the prices of the placed items less the waste, and `key` stands for their set.
# `narrowest` and `lowest` are classes of sizes, below which no item waits.
HEAD = record_type(
    [(name, "f8") for name in ("worth", "unplaced")]
    + [(name, "i8") for name in ("key", "cluster", "segments", "narrowest", "lowest")]
)


class Nodes(NamedTuple):
    contiguous: bool
    target: int
    capacities: IntArray
    heads: NDArray[np.void]
    waiting: IntArray
    edges: IntArray
    levels: IntArray


class Gap(NamedTuple):
    """A segment between higher ones. `room`, `before` and `after` count from its level."""

    segment: int
    width: int
    level: int
    room: int
    before: int
    after: int


@inline
def copy_node(nodes: Nodes, source: int, row: int) -> None:
    nodes.heads[row] = nodes.heads[source]
    for word in range(nodes.waiting.shape[1]):
        nodes.waiting[row, word] = nodes.waiting[source, word]
    for segment in range(nodes.heads[source].segments + 2):
        nodes.edges[row, segment] = nodes.edges[source, segment]
        nodes.levels[row, segment] = nodes.levels[source, segment]


@inline
def open_cluster(nodes: Nodes, row: int, cluster: int) -> None:
    head, capacity = nodes.heads[row], nodes.capacities[min(cluster, len(nodes.capacities) - 1)]
    head.cluster = cluster
    head.segments = open_outline(nodes.edges[row], nodes.levels[row], 0, capacity, 0, nodes.target)


@inline
def is_closed(nodes: Nodes, row: int) -> bool:
    """Whether the last cluster is full."""
    return nodes.heads[row].cluster == len(nodes.capacities)


@inline
def is_crowded(nodes: Nodes, row: int) -> bool:
    """Whether the outline has no room for another segment."""
    return nodes.heads[row].segments + 3 == nodes.edges.shape[1]


@inline
def next_gap(nodes: Nodes, row: int) -> Gap:
    """The narrowest one, which has the fewest ways to be filled."""
    edges, levels, best = nodes.edges[row], nodes.levels[row], 1
    least = edges[nodes.heads[row].segments + 1] + 1
    for segment in range(1, nodes.heads[row].segments + 1 if nodes.contiguous else 2):
        width = edges[segment + 1] - edges[segment]
        if (levels[segment] < min(levels[segment - 1], levels[segment + 1])) & (width < least):
            best, least = segment, width
    y = levels[best]
    return Gap(best, least, y, nodes.target - y, levels[best - 1] - y, levels[best + 1] - y)


@inline
def open_segments(nodes: Nodes, row: int) -> int:
    count = 0
    for segment in range(1, nodes.heads[row].segments + 1):
        count += nodes.levels[row, segment] < nodes.target
    return count


@inline
def give_up(nodes: Nodes, row: int, gap: Gap) -> None:
    """Waste the gap up to its lower neighbour."""
    depth = min(gap.before, gap.after)
    nodes.heads[row].worth -= float(gap.width) * depth
    cover(nodes, row, gap, gap.width, depth)


@inline
def cover(nodes: Nodes, row: int, gap: Gap, width: int, height: int) -> int:
    """Raise a part of the gap, and return its left edge. A full cluster makes way for the next."""
    head, edges, levels = nodes.heads[row], nodes.edges[row], nodes.levels[row]
    top, left = gap.level + height, 0
    if nodes.contiguous:
        head.segments, left = raise_gap(edges, levels, head.segments, gap.segment, width, top)
    else:
        head.segments = _start_job(edges, levels, head.segments, width, top)
    if head.segments == 1 and levels[1] == nodes.target:
        open_cluster(nodes, row, head.cluster + 1)
    return left


@inline
def _start_job(edges: IntArray, levels: IntArray, count: int, width: int, end: int) -> int:
    """Move `width` of the first segment to the level `end`, and return the new count."""
    slot = 2
    while slot <= count and levels[slot] < end:
        slot += 1
    if slot > count or levels[slot] > end:
        for later in range(count + 1, slot - 1, -1):
            edges[later + 1], levels[later + 1] = edges[later], levels[later]
        levels[slot], count = end, count + 1
    for segment in range(2, slot + 1):
        edges[segment] -= width
    if edges[2] > 0:
        return count
    for segment in range(1, count + 1):
        edges[segment], levels[segment] = edges[segment + 1], levels[segment + 1]
    return count - 1
