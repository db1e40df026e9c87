"""A tree over a row of numbers that finds the least of any prefix in O(log n)."""

import numpy as np

from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline

EMPTY = np.iinfo(np.int64).max


def build_tree(values: IntArray) -> IntArray:
    """Node 1 is the root, and the second half holds the leaves. Each row of values gets a tree."""
    count = values.shape[-1]
    leaves = 1 << count.bit_length()
    tree = np.empty((*values.shape[:-1], 2 * leaves), np.int64)
    tree[..., leaves : leaves + count] = values
    tree[..., leaves + count :] = tree[..., 0] = EMPTY
    while leaves > 1:
        level = tree[..., leaves : 2 * leaves]
        leaves //= 2
        np.minimum(level[..., ::2], level[..., 1::2], out=tree[..., leaves : 2 * leaves])
    return tree


@inline
def set_leaf(tree: IntArray, leaf: int, value: int) -> None:
    node = (len(tree) >> 1) + leaf
    tree[node] = value
    while node > 1:
        value = min(value, tree[node ^ 1])
        node >>= 1
        tree[node] = value


@inline
def least_leaf(tree: IntArray, count: int) -> int:
    """The position of the least of the first `count` values, or -1 if all are EMPTY."""
    leaves = len(tree) >> 1
    node, best, least = leaves + count, 0, EMPTY
    while node > 1:
        if node & 1 and tree[node - 1] < least:
            best, least = node - 1, tree[node - 1]
        node >>= 1
    if best == 0:
        return -1
    while best < leaves:
        best = 2 * best + (tree[2 * best] != least)
    return best - leaves


@inline
def count_up_to(ascending: IntArray, limit: int) -> int:
    """How many of the sorted values are at most `limit`."""
    low, size = 0, len(ascending)
    while size > 0:
        half = size >> 1
        low += (size - half) * (ascending[low + half] <= limit)
        size = half
    return low
