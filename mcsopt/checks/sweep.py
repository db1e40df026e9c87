"""Find two overlapping rectangles with a line that sweeps each strip from the bottom."""

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import for_size, kernel


def first_overlap(events: IntArray, left: IntArray, right: IntArray) -> tuple[int, int]:
    """Two items that overlap, or (-1, -1). `events` lists tops, and bottoms plus n, in order."""
    slots = int(right.max())
    if slots > len(left):
        edges = np.unique(left)
        left, right, slots = edges.searchsorted(left), edges.searchsorted(right), len(edges)
    # Fetched in the order of the events, the edges cost the sweep no cache misses.
    spans = np.stack([left, right], 1, dtype=np.int32).take(events, 0, mode="wrap")
    return for_size(_sweep, len(events))(events, spans, slots)


@kernel
def _sweep(events: IntArray, spans: NDArray[np.int32], slots: int) -> tuple[int, int]:
    # The items on the line are disjoint, so a new one can only hit the last that begins left
    # of its right edge. `last` is a tree over left edges: the rightmost edge in use below a node.
    count, leaves = len(events) // 2, 1
    while leaves <= slots:
        leaves *= 2
    last = np.full(2 * leaves, -1, np.int32)
    owner, reach = np.full(leaves, -1, np.int32), np.full(leaves, -1, np.int32)
    for position, event in enumerate(events):
        starts, left, right = event >= count, spans[position, 0], spans[position, 1]
        if starts:
            node = leaves + right
            while node > 1 and not (node & 1 and last[node - 1] >= 0):
                node >>= 1
            if node > 1 and reach[last[node - 1]] > left:
                return owner[last[node - 1]], event - count
            owner[left], reach[left] = event - count, right
        node = leaves + left
        last[node] = left if starts else -1
        while node > 1:
            node >>= 1
            rightmost = max(last[2 * node], last[2 * node + 1])
            if last[node] == rightmost:
                break
            last[node] = rightmost
    return -1, -1
