"""The first plan: fill one bin at a time, and repeat its layout as often as the demand allows.

A free rectangle takes the part that fills one of its sides best. A cut beside that part and one
above it leave two rectangles, which are filled in the same way.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.cutting.kinds import ABOVE, ANY_STAGES, BESIDE, EITHER, Bins, Kinds, Saw
from mcsopt.cutting.layouts import TOKEN, Layouts, axis_of, rank
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import for_size, inline, kernel, subroutine
from mcsopt.support.min_tree import EMPTY, build_tree, count_up_to, set_leaf
from mcsopt.support.sorting import stable_order

_DROPPED = -9
_BINS_TRIED = 6
# With more kinds than this, one pass is made.
_MOST_KINDS_FOR_ALL_PASSES = 30_000


class _Index(NamedTuple):
    """For each axis, the shapes in ascending size along it, and a tree of their sizes across."""

    shapes: IntArray
    along: IntArray
    trees: IntArray
    positions: NDArray[np.int32]
    sizes: IntArray
    left: IntArray


def first_plan(kinds: Kinds, saw: Saw, demands: IntArray, quantities: IntArray) -> Layouts:
    """The best of a few passes. More stages only add passes, so they never cost more."""
    return min(_passes(kinds, saw, demands, quantities), key=lambda plan: rank(kinds, plan))


def _passes(kinds: Kinds, saw: Saw, demands: IntArray, quantities: IntArray) -> Iterator[Layouts]:
    wanted = np.flatnonzero(demands)
    sizes = kinds.sizes.reshape(-1, 4).take(wanted, 0).reshape(-1, 2)
    index = _index(sizes, demands[wanted], kinds.bins.sizes.max(0))
    bins = kinds.bins._replace(quantities=quantities)
    areas = bins.sizes.prod(1, float)
    cheapest_first = np.lexsort((areas, bins.costs / areas, np.arange(len(areas)) >= bins.real))
    work = min(int(demands.sum()), 20 * len(wanted)) * min(len(areas), _BINS_TRIED)
    variants = _variants(saw, len(wanted))
    for stages, first, by_area in variants:
        fresh = index
        if len(variants) > 1:
            fresh = index._replace(trees=index.trees.copy(), left=index.left.copy())
        used, repeats, firsts, tokens = for_size(_fill_bins, work)(
            fresh, bins, cheapest_first, Saw(stages, first), by_area
        )
        if len(wanted) < len(kinds):
            shapes = tokens.clip(0)
            tokens = np.where(tokens < 0, tokens, 2 * wanted[shapes >> 1] + (shapes & 1))
        nodes = np.zeros((len(tokens), 3), np.int64)
        nodes[:, TOKEN] = tokens
        yield Layouts.of(kinds, used, repeats, firsts, nodes)


def _variants(saw: Saw, kinds: int) -> list[tuple[int, int, bool]]:
    most = min(saw.stages, ANY_STAGES)
    firsts = (ABOVE, BESIDE) if saw.first == EITHER else (saw.first,)
    if kinds > _MOST_KINDS_FOR_ALL_PASSES:
        return [(most, firsts[0], False)]
    counts = [stages for stages in (2, 3, 4, ANY_STAGES) if stages <= most] or [1]
    return list(product(counts, firsts, (False, True)))


def _index(sizes: IntArray, demands: IntArray, largest: IntArray) -> _Index:
    allowed = np.flatnonzero((sizes[:, 0] <= largest[0]) & (sizes[:, 1] <= largest[1]))
    both = sizes.take(allowed, 0).T.copy()
    shapes, along, across = np.empty((3, 2, len(allowed)), np.int64)
    positions = np.full((2, len(sizes)), -1, np.int32)
    for axis in (0, 1):
        order = stable_order(both[axis], both[1 - axis])
        for source, target in ((allowed, shapes), (both[axis], along), (both[1 - axis], across)):
            source.take(order, out=target[axis], mode="clip")
        positions[axis, shapes[axis]] = np.arange(len(allowed), dtype=np.int32)
    return _Index(shapes, along, build_tree(across), positions, sizes, demands)


@kernel
def _fill_bins(
    index: _Index, bins: Bins, cheapest_first: IntArray, saw: Saw, by_area: bool
) -> tuple[IntArray, IntArray, IntArray, IntArray]:
    """Returns the bin and the repeats of each layout, and their trees."""
    parts, on_hand = index.left.sum(), bins.quantities.copy()
    used, repeats = np.empty(parts, np.int64), np.empty(parts, np.int64)
    firsts, tokens = np.zeros(parts + 1, np.int64), np.empty(3 * parts, np.int64)
    stack, copies = np.empty((parts + 2, 5), np.int64), np.zeros(len(index.left), np.int64)
    count = 0
    while parts:
        tree = tokens[firsts[count] :]
        best, least, tried = cheapest_first[0], np.inf, 0
        for candidate in cheapest_first:
            if len(on_hand) == 1 or tried == _BINS_TRIED:
                break
            if on_hand[candidate] == 0 or (tried and candidate >= bins.real):
                continue
            room, area = bins.sizes[candidate], 0.0
            for shape in tree[: _fill(index, room, saw, by_area, tree, stack)]:
                if shape >= 0:
                    area += float(index.sizes[shape, 0]) * index.sizes[shape, 1]
                    _take(index, shape >> 1, -1)
            if area == 0:
                on_hand[candidate] = 0  # Nothing that is left will ever fit.
                continue
            tried += 1
            price = (bins.costs[candidate] + 1e-40 * room[0] * room[1]) / area
            if price < least:
                best, least = candidate, price
        tree = tree[: _fill(index, bins.sizes[best], saw, by_area, tree, stack)]
        more = _repeat(index, tree, on_hand[best] - 1, copies)
        used[count], repeats[count], firsts[count + 1] = best, 1 + more, firsts[count] + len(tree)
        on_hand[best] -= 1 + more
        parts -= (1 + more) * ((len(tree) + 1) // 2)
        count += 1
    return used[:count], repeats[:count], firsts[: count + 1], tokens[: firsts[count]]


@subroutine
def _fill(
    index: _Index, room: IntArray, saw: Saw, by_area: bool, tree: IntArray, stack: IntArray
) -> int:
    """Take parts for one bin, write their tree, and return its length."""
    _push(stack[0], room[0], room[1], saw.first, 1, -1)
    pending, length = 1, 0
    while pending:
        pending -= 1
        width, height, join, stage, parent = stack[pending]
        shape = -1
        if stage <= saw.stages:
            # A strip is opened by the part that needs the deepest one, and then filled to its edge.
            side = axis_of(join) if stage == 1 else 1 - axis_of(join)
            shape = _longest(index, side, width, height)
            if by_area and shape >= 0:
                other = _longest(index, 1 - side, width, height)
                shape = other if _area(index, other) > _area(index, shape) else shape
        if shape < 0:
            if parent >= 0:
                tree[parent] = _DROPPED
            continue
        _take(index, shape >> 1, 1)
        across, part_width, part_height = BESIDE + ABOVE - join, *_size(index, shape)
        tree[length], tree[length + 1], tree[length + 2] = join, across, shape
        rest, strip = stack[pending], stack[pending + 1]
        if join == ABOVE:
            _push(rest, width, height - part_height, join, stage, length)
            _push(strip, width - part_width, part_height, across, stage + 1, length + 1)
        else:
            _push(rest, width - part_width, height, join, stage, length)
            _push(strip, part_width, height - part_height, across, stage + 1, length + 1)
        pending, length = pending + 2, length + 3
    kept = 0
    for token in tree[:length]:
        tree[kept] = token
        kept += token != _DROPPED
    return kept


@inline
def _push(entry: IntArray, width: int, height: int, join: int, stage: int, parent: int) -> None:
    entry[0], entry[1], entry[2], entry[3], entry[4] = width, height, join, stage, parent


@inline
def _size(index: _Index, shape: int) -> tuple[int, int]:
    return index.sizes[shape, 0], index.sizes[shape, 1]


@inline
def _area(index: _Index, shape: int) -> float:
    return float(index.sizes[shape, 0]) * index.sizes[shape, 1]


@inline
def _longest(index: _Index, axis: int, width: int, height: int) -> int:
    """Of the shapes that fit, the longest along the axis, and then across it. -1 if none fits."""
    along, across = (height, width) if axis else (width, height)
    tree = index.trees[axis]
    if tree[1] > across or index.trees[1 - axis, 1] > along:
        return -1
    leaves = len(tree) >> 1
    node = leaves + count_up_to(index.along[axis], along)
    while node > 1 and not (node & 1 and tree[node - 1] <= across):
        node >>= 1
    if node == 1:
        return -1
    node -= 1
    while node < leaves:
        node = 2 * node + (tree[2 * node + 1] <= across)
    return index.shapes[axis, node - leaves]


@subroutine
def _take(index: _Index, kind: int, copies: int) -> None:
    """A negative number gives copies back."""
    index.left[kind] -= copies
    gone = index.left[kind] == 0
    if gone or index.left[kind] == -copies:
        for shape in range(2 * kind, 2 * kind + 2):
            for axis in range(2):
                if index.positions[axis, shape] >= 0:
                    across = EMPTY if gone else index.sizes[shape, 1 - axis]
                    set_leaf(index.trees[axis], index.positions[axis, shape], across)


@inline
def _repeat(index: _Index, tree: IntArray, most: int, copies: IntArray) -> int:
    """Take the parts for as many further copies of the layout as can be, and return the number."""
    for shape in tree:
        if shape >= 0:
            copies[shape >> 1] += 1
            most = min(most, index.left[shape >> 1] // copies[shape >> 1])
    for shape in tree:
        if shape >= 0:
            copies[shape >> 1] = 0
            if most:
                _take(index, shape >> 1, most)
    return most
