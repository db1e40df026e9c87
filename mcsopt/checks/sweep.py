"""Find two overlapping rectangles with a line that sweeps each strip from the bottom."""

import numpy as np

from mcsopt.arrays import IntArray
from mcsopt.jit import kernel


def first_overlap(events: IntArray, left: IntArray, right: IntArray) -> tuple[int, int]:
    """Two items that overlap, or (-1, -1). `events` lists tops, and bottoms plus n, in order."""
    if right.max() <= len(left):
        return _sweep(events, left.copy(), right, int(right.max()))
    edges = np.unique(left)
    return _sweep(events, edges.searchsorted(left), edges.searchsorted(right), len(edges))


@kernel
def _sweep(events: IntArray, left: IntArray, right: IntArray, slots: int) -> tuple[int, int]:
    # The items on the line are disjoint, so a new one can only hit the last that begins left
    # of its right edge. `last` is a tree over left edges: the rightmost edge in use below a node.
    count, leaves = len(left), 1
    while leaves <= slots:
        leaves *= 2
    last = np.full(2 * leaves, -1, np.int32)
    owner = np.full(leaves, -1, np.int64)
    for event in events:
        starts = event >= count
        item = event - count if starts else event
        if starts:
            node = leaves + right[item]
            while node > 1 and not (node & 1 and last[node - 1] >= 0):
                node >>= 1
            if node > 1 and right[owner[last[node - 1]]] > left[item]:
                return owner[last[node - 1]], item
            owner[left[item]] = item
        node = leaves + left[item]
        last[node] = left[item] if starts else -1
        while node > 1:
            node >>= 1
            rightmost = max(last[2 * node], last[2 * node + 1])
            if last[node] == rightmost:
                break
            last[node] = rightmost
    return -1, -1
