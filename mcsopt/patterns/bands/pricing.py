"""The pricing problem for bands: a knapsack of stacks across the cluster, at many heights."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.knapsack import fill_table, trace_table
from mcsopt.lp.program import Pattern
from mcsopt.patterns.bands.kinds import Orientations
from mcsopt.support.arrays import IntArray, ceil_div, common_divisor
from mcsopt.support.jit import kernel

_CELLS = 4096


class Band(NamedTuple):
    """A row of (shape, number of stacks) for a class of clusters, and its (kind, copies)."""

    place: int
    height: int
    stacks: Pattern
    holds: Pattern


class BandPricer:
    """Reads `demands`, the copies left of each kind, as its owner changes them."""

    def __init__(self, shapes: Orientations, demands: IntArray, capacities: list[int]) -> None:
        self._shapes, self._demands, self._capacities = shapes, demands, np.array(capacities)
        self.areas = np.zeros(len(demands))
        self.areas[shapes.kind] = shapes.width * shapes.height.astype(float)
        unit = common_divisor(shapes.width)
        unit *= max(1, ceil_div(capacities[-1] // unit, _CELLS))
        self._sizes, self._rooms = -(-shapes.width // unit), self._capacities // unit

    def plain_bands(self, tallest: int) -> Iterator[Band]:
        """One for each shape alone, on the widest clusters."""
        left = self._demands[self._shapes.kind]
        live = np.flatnonzero((left > 0) & (self._shapes.height <= tallest))
        heights, stacks = self._shapes.height[live], np.zeros((len(live), len(left)), np.int64)
        across = np.minimum(self._capacities[-1] // self._shapes.width[live], left[live])
        stacks[np.arange(len(live)), live] = across
        heights = heights * np.minimum(tallest // heights, left[live] // across)
        widest = np.full(len(live), len(self._capacities) - 1)
        return _listed(widest, heights, stacks, self._holds(heights, stacks))

    def steadied(self, prices: FloatArray, trust: FloatArray | float) -> FloatArray:
        """Partway to prices by area. Duals swing widely, and put the same kinds in every band."""
        by_area = self.areas * (prices @ self._demands) / (self.areas @ self._demands)
        return by_area + trust * (prices - by_area)

    def best_bands(
        self,
        places: IntArray,
        heights: IntArray,
        prices: FloatArray,
        worth: FloatArray,
        cost: FloatArray,
    ) -> Iterator[Band]:
        """The best band for each place, height and row of `prices`, if its kinds' `worth` is
        above the `cost` of its height."""
        shapes = self._shapes
        scaled = prices[:, shapes.kind] / (prices.max() or 1)  # Into the range of single precision.
        left = self._demands[shapes.kind]
        per_stack = np.minimum(heights[:, None] // shapes.height, left)
        stacks = _best_stacks(self._sizes, left, per_stack, scaled, self._rooms[places])
        holds = self._holds(heights, stacks)
        layers = np.minimum(per_stack, -(-left // np.maximum(stacks, 1)))
        heights = (layers * shapes.height * (stacks > 0)).max(1)
        good = holds @ worth > cost * heights
        return _listed(places[good], heights[good], stacks[good], holds[good])

    def _holds(self, heights: IntArray, stacks: IntArray) -> IntArray:
        """The copies of each kind in each band."""
        band, shape = np.nonzero(stacks)
        kind = self._shapes.kind[shape]
        per_stack = np.minimum(heights[band] // self._shapes.height[shape], self._demands[kind])
        holds = np.zeros((len(stacks), len(self._demands)), np.int64)
        np.add.at(holds, (band, kind), stacks[band, shape] * per_stack)
        return np.minimum(holds, self._demands)


def _listed(
    places: IntArray, heights: IntArray, stacks: IntArray, holds: IntArray
) -> Iterator[Band]:
    return map(Band, places.tolist(), heights.tolist(), _entries(stacks), _entries(holds))


def _entries(matrix: IntArray) -> Iterator[Pattern]:
    """For each row, its (column, value) pairs that are not 0."""
    rows, columns = np.nonzero(matrix)
    found: list[list[tuple[int, int]]] = [[] for _ in matrix]
    values = matrix[rows, columns].tolist()
    for row, column, value in zip(rows.tolist(), columns.tolist(), values, strict=True):
        found[row].append((column, value))
    return map(tuple, found)


@kernel
def _best_stacks(
    sizes: IntArray, left: IntArray, per_stack: IntArray, prices: FloatArray, rooms: IntArray
) -> IntArray:
    """For each band, the stacks of each shape that are worth most."""
    most = 0
    for size in sizes:
        most += 2 + int(np.log2(max(1, rooms.max() // size)))
    shapes, spans = np.empty(most, np.int64), np.empty(most, np.int64)
    worth, best = np.empty(most, np.float32), np.empty((2, rooms.max() + 1), np.float32)
    taken = np.empty((most, rooms.max() + 1), np.bool_)
    stacks = np.zeros((len(rooms), len(sizes)), np.int64)
    for band in range(len(rooms)):
        room, count = rooms[band], 0
        for shape in range(len(sizes)):
            size, copies, price = sizes[shape], per_stack[band, shape], prices[band, shape]
            if copies == 0 or price <= 0 or size > room:
                continue
            # One stack of the copies that remain, and full ones in bundles of 1, 2, 4, ...
            full, bundle = min(room // size, left[shape] // copies), 1
            if full < room // size and left[shape] % copies:
                shapes[count], spans[count] = shape, size
                worth[count] = price * (left[shape] % copies)
                count += 1
            while full > 0:
                shapes[count], spans[count] = shape, size * min(bundle, full)
                worth[count] = price * copies * min(bundle, full)
                count, full, bundle = count + 1, full - bundle, 2 * bundle
        fill_table(spans[:count], worth, room, best, taken)
        for piece in trace_table(spans[:count], taken, room):
            stacks[band, shapes[piece]] += spans[piece] // sizes[shapes[piece]]
    return stacks
