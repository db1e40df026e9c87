"""The best guillotine layout of a sheet, by Gilmore and Gomory's dynamic programming.

Table k has the greatest value of each rectangle within k stages. It comes from table k - 1 by
a knapsack along one axis, and the axes take turns. Once a table equals the one before, further
stages gain nothing. A layout may hold more copies of a kind than are wanted.
"""

import numpy as np
from numpy.typing import NDArray

from mcsopt.cutting.kinds import ABOVE, BESIDE, EITHER, Saw
from mcsopt.cutting.layouts import axis_of
from mcsopt.cutting.pricing.offer import EXTRA_LAYOUTS, Ceilings, Offer, Pricer
from mcsopt.cutting.pricing.raster import Raster, exact_raster, relaxed_raster, thinned_raster
from mcsopt.support.arrays import FloatArray, IntArray
from mcsopt.support.jit import kernel, tight_kernel

Table = NDArray[np.int32]

_QUICK_POINTS = 200
_QUICK_STAGES = 4
_MOST_WORK = 150_000_000
_MOST_STAGES = 24


def sheet_pricers(sizes: IntArray, rooms: IntArray, saw: Saw, proving: bool) -> list[Pricer]:
    """A quick pricer, and if `proving`, a thorough one that also gives ceilings."""
    shapes = np.flatnonzero((sizes <= rooms.max(0)).all(1))
    sizes = sizes[shapes]
    thin = thinned_raster(sizes, rooms, _QUICK_POINTS)
    quick = _SheetPricer(shapes, thin, saw._replace(stages=min(saw.stages, _QUICK_STAGES)), False)
    if not proving:
        return [quick]
    exact = exact_raster(sizes, rooms)
    if exact is None or exact.work > _MOST_WORK:
        relaxed = relaxed_raster(sizes, rooms, _MOST_WORK)
        return [quick, _SheetPricer(shapes, relaxed, saw, proves=True, cuts=False)]
    thorough = _SheetPricer(shapes, exact, saw, proves=True)
    return [thorough] if exact.work <= thin.work else [quick, thorough]


class _SheetPricer:
    def __init__(
        self, shapes: IntArray, raster: Raster, saw: Saw, proves: bool, cuts: bool = True
    ) -> None:
        has_area = raster.sizes.min(1) > 0
        self._lost = shapes[~has_area] >> 1
        self._shapes, self._sizes = shapes[has_area], raster.sizes[has_area]
        self._raster, self._saw, self._proves, self._cuts = raster, saw, proves, cuts
        self.work = raster.work * min(saw.stages, 8) / 40
        self._room_cells = self._cells_within(raster.rooms)
        self._cells = np.stack([raster.points[a].searchsorted(self._sizes[:, a]) for a in (0, 1)])

    def __call__(self, prices: FloatArray, demands: IntArray, costs: FloatArray) -> Offer:
        prices = np.where(demands > 0, prices, 0)
        prices[self._lost] = 0
        densest = (prices[self._shapes >> 1] / self._sizes.prod(1, float)).max(initial=0)
        scale = 2**30 / max(densest * self._raster.rooms.max(0).prod(dtype=float), 1e-30)
        whole = np.floor(prices * scale).astype(np.int64)
        worth, saw = whole[self._shapes >> 1], self._saw
        firsts = [saw.first] if saw.first != EITHER else [ABOVE, BESIDE]
        trees, values, complete = [], np.zeros(len(costs), np.int64), True
        for first in firsts:
            tables, settled = self._tables(worth, first)
            found = tables[-1][self._room_cells]
            values = np.maximum(values, found)
            complete &= settled or len(tables) > saw.stages
            if self._cuts:
                trees += self._trees(tables, worth, first, found - costs * scale, costs * scale)
            if settled or (saw.stages == _QUICK_STAGES and not self._proves):
                break
        proved = self._proves and complete
        return Offer(
            trees, Ceilings(whole, values.tolist(), self._raster.units) if proved else None
        )

    def _tables(self, worth: IntArray, first: int) -> tuple[Table, bool]:
        """The last table's stage cuts as `first` does. Also whether more stages gain nothing."""
        points, stages = self._raster.points, min(self._saw.stages, _MOST_STAGES)
        tables = np.empty((stages + 1, len(points[0]), len(points[1])), np.int32)
        _single_parts(tables[0], self._cells, worth)
        for stage in range(1, stages + 1):
            if (axis_of(first) + stages - stage) % 2 == 0:
                tables[stage] = tables[stage - 1]
                gained = _add_stage(tables[stage], points[0])
            else:
                turned = tables[stage - 1].T.copy()
                gained = _add_stage(turned, points[1])
                tables[stage] = turned.T
            if not gained and stage > 1:
                return tables[: stage + 1 - (stages - stage) % 2], True
        return tables, False

    def _trees(
        self, tables: Table, worth: IntArray, first: int, gains: FloatArray, costs: FloatArray
    ) -> list[tuple[int, list[int]]]:
        def best(stage: int, x: int, y: int) -> list[int]:
            along = (axis_of(first) + len(tables) - 1) % 2
            points, cells = self._raster.points, self._cells
            return _trace(
                tables, points[0], points[1], along, cells, worth, self._shapes, stage, x, y
            )

        top, (xs, ys) = len(tables) - 1, self._room_cells
        rooms = [room for room in np.argsort(-gains)[:EXTRA_LAYOUTS].tolist() if gains[room] > 0]
        trees = [(room, best(top, xs[room], ys[room])) for room in rooms]
        if not rooms or top < 2:
            return trees
        # A strip with one given part, the best for the rest of it, and the best for the others.
        room, along = rooms[0], axis_of(first)
        strip, rest = (np.tile(self._raster.rooms[room], (len(worth), 1)) for _ in range(2))
        strip[:, along] = self._raster.points[along][self._cells[along]]
        strip[:, 1 - along] -= self._sizes[:, 1 - along]
        rest[:, along] -= strip[:, along]
        fits = (np.minimum(strip, rest).min(1) >= 0) & (worth > 0)
        in_strip, in_rest = self._cells_within(strip.clip(0)), self._cells_within(rest.clip(0))
        around = np.where(fits, worth + tables[top - 1][in_strip] + tables[top][in_rest], 0)
        for at in np.argsort(-around)[:EXTRA_LAYOUTS].tolist():
            if around[at] > costs[room]:
                beside = best(top - 1, in_strip[0][at], in_strip[1][at])
                tree = _join(BESIDE + ABOVE - first, [int(self._shapes[at])], beside)
                trees.append((room, _join(first, tree, best(top, in_rest[0][at], in_rest[1][at]))))
        return trees

    def _cells_within(self, rooms: IntArray) -> tuple[IntArray, IntArray]:
        xs, ys = self._raster.points
        return xs.searchsorted(rooms[:, 0], "right") - 1, ys.searchsorted(rooms[:, 1], "right") - 1


def _join(join: int, first: list[int], second: list[int]) -> list[int]:
    return [join, *first, *second] if second else first


@tight_kernel
def _single_parts(table: Table, cells: IntArray, worth: IntArray) -> None:
    across, up = table.shape
    table[:] = 0
    for shape in range(len(worth)):
        x, y = cells[0, shape], cells[1, shape]
        if x < across and y < up:
            table[x, y] = max(table[x, y], worth[shape])
    for x in range(1, across):
        for y in range(1, up):
            table[x, y] = max(table[x, y], table[x - 1, y], table[x, y - 1])


@kernel
def _add_stage(table: Table, points: IntArray) -> bool:
    """Allow cuts across the first axis. False if that gains nothing.

    The narrowest piece can be cut off first. It is at most half, and worth more than any split.
    """
    useful, count, gained = np.empty((len(points), 3), np.int64), 0, False
    split = np.empty(table.shape[1], np.int32)
    for whole in range(1, len(points)):
        row, rest = table[whole], whole
        for y in range(len(row)):
            split[y] = table[whole - 1, y]
        for entry in range(count):
            piece, low, high = useful[entry]
            if 2 * points[piece] > points[whole]:
                break
            while points[rest] > points[whole] - points[piece]:
                rest -= 1
            first, second, both = table[piece, low:high], table[rest, low:high], split[low:high]
            for y in range(len(both)):
                both[y] = max(both[y], np.int32(first[y] + second[y]))
        low, high = len(row), 0
        for y in range(len(row)):
            if row[y] > split[y]:
                low, high = min(low, y), y + 1
            gained |= split[y] > row[y]
            row[y] = max(row[y], split[y])
        if high:
            useful[count, 0], useful[count, 1], useful[count, 2] = whole, low, high
            count += 1
    return gained


@kernel
def _trace(
    tables: Table,
    xs: IntArray,
    ys: IntArray,
    even_axis: int,
    cells: IntArray,
    worth: IntArray,
    shapes: IntArray,
    stage: int,
    x: int,
    y: int,
) -> list[int]:
    """The tree of a table's entry. The tables of even stages cut across `even_axis`."""
    tree, pending = [0][:0], [(stage, x, y)]
    while pending and tables[pending[-1]] > 0:
        stage, x, y = pending.pop()
        value = tables[stage, x, y]
        while stage and tables[stage - 1, x, y] == value:
            stage -= 1
        if stage == 0:
            for shape in range(len(worth)):
                if worth[shape] == value and cells[0, shape] <= x and cells[1, shape] <= y:
                    tree.append(shapes[shape])
                    break
            continue
        axis = (even_axis + stage) % 2
        line = tables[stage, x, :] if axis else tables[stage, :, y]
        points, whole = (ys, y) if axis else (xs, x)
        piece, rest = 0, whole - 1
        while line[piece] + line[rest] != value or (piece and line[piece] == 0):
            piece += 1
            while points[rest] > points[whole] - points[piece]:
                rest -= 1
        pending.append((stage, x, rest) if axis else (stage, rest, y))
        if piece:
            tree.append(BESIDE - axis)
            pending.append((stage, x, piece) if axis else (stage, piece, y))
    return tree
