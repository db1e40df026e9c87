"""An order encoding with a variable for each item and coordinate, for more items of small sizes.

It leaves out guillotine cuts, which only forbid plans.
"""

from collections.abc import Callable
from graphlib import TopologicalSorter
from itertools import combinations
from operator import attrgetter

import numpy as np

from mcsopt.checks.proofs.encoding import Encoding
from mcsopt.checks.proofs.formula import FALSE, TRUE, Formula, Literals
from mcsopt.checks.proofs.question import Question, Shape
from mcsopt.checks.proofs.sums import limit_sum
from mcsopt.support.arrays import IntArray

# For each item, its shapes, each with the literals that say which cells it covers.
_Cover = list[list[tuple[Shape, IntArray]]]


class Axis:
    """The items' origins along one direction, each between a low and a high."""

    def __init__(
        self,
        formula: Formula,
        lows: list[int],
        highs: list[int],
        length: int,
        extent: Callable[[Shape], int],
    ) -> None:
        formula.spend(len(lows) * (length + 2))
        self.length, self.extent, self.cells = length, extent, np.arange(length)
        at, low, high = np.arange(-1, length + 1), np.array(lows)[:, None], np.array(highs)[:, None]
        self.table = formula.new_where((low <= at) & (at < high), np.where(at < low, FALSE, TRUE))
        formula.add(-self.table[:, :-1], self.table[:, 1:])

    def by(self, item: int, coordinates: Literals) -> IntArray:
        """The literals that say that the item's origin is at most these."""
        return self.table[item, np.minimum(np.maximum(coordinates, -1), self.length) + 1]


class Grid(Encoding):
    def __init__(self, question: Question, formula: Formula) -> None:
        super().__init__(question, formula)
        self._items = range(len(question.items))
        self._find_windows()
        self.y = Axis(formula, self._lows, self._highs, question.horizon, attrgetter("height"))
        for later, item in enumerate(question.items):
            for earlier in item.earlier:
                self._precede(self.y, earlier, later, TRUE)
        self._limit_loads()
        if question.contiguous:
            self._pack_across()
        else:
            self._sequence_clashing_pairs()
        self._break_symmetry()
        self._ends_by = self._tie_to_the_ends()

    def ends_by(self, height: int) -> int:
        return int(self._ends_by[height])

    def _find_windows(self) -> None:
        """The earliest and latest starts that the chains allow, and each job's ancestors."""
        items, horizon = self.question.items, self.question.horizon
        self._least = least = [item.shapes[0].height for item in items]
        self._lows, self._highs = lows, highs = [0] * len(items), [0] * len(items)
        self._ancestors: list[set[int]] = [set() for _ in items]
        order = list(TopologicalSorter({j: items[j].earlier for j in self._items}).static_order())
        for j in order:
            earlier = items[j].earlier
            lows[j] = max([items[j].release, *(lows[i] + least[i] for i in earlier)])
            self._ancestors[j].update(earlier, *(self._ancestors[i] for i in earlier))
        for j in reversed(order):
            ends = [horizon, items[j].due or horizon, *(highs[i] for i in items[j].later)]
            highs[j] = min(ends) - least[j]
            if highs[j] < lows[j]:
                self.formula.add_one([])

    def _precede(self, axis: Axis, first: int, second: int, condition: int) -> None:
        for shape, chosen in self.shapes_of(first):
            ended = axis.by(first, axis.cells - axis.extent(shape))
            self.formula.add(-condition, -chosen, -axis.by(second, axis.cells), ended)

    def _cover(self, axis: Axis, cluster: int, length: int) -> _Cover:
        """Also keeps the items of the cluster within the length."""
        formula, cover = self.formula, _Cover()
        for item in self._items:
            cover.append([])
            on = int(self.on[item, cluster])
            for shape, chosen in self.shapes_of(item) if on != FALSE else []:
                formula.add(-on, -chosen, axis.by(item, length - axis.extent(shape)))
                begun = axis.by(item, axis.cells)
                ended = axis.by(item, axis.cells - axis.extent(shape))
                covers = formula.new_where((begun != FALSE) & (ended != TRUE), FALSE)
                formula.add(-on, -chosen, -begun, ended, covers)
                for cause in (on, chosen, begun, -ended):
                    formula.add(-covers, cause)
                cover[item].append((shape, covers))
        return cover

    def _limit_loads(self) -> None:
        for number, cluster in enumerate(self.question.clusters):
            cover = self._cover(self.y, number, self.y.length)
            for resource, size in enumerate(cluster.sizes):
                groups = [
                    [(shape.needs[resource], covers) for j in chain for shape, covers in cover[j]]
                    for chain in self._chains(resource)
                ]
                limit_sum(self.formula, groups, size)

    def _chains(self, resource: int) -> list[list[int]]:
        """The items that need the resource, in sets of which no two run at once."""
        chains: list[list[int]] = []
        for item in sorted(self._items, key=self._lows.__getitem__):
            if self.question.items[item].shapes[0].needs[resource] == 0:
                continue
            if behind := [chain for chain in chains if chain[-1] in self._ancestors[item]]:
                max(behind, key=lambda c: self._lows[c[-1]] + self._least[c[-1]]).append(item)
            else:
                chains.append([item])
        return chains

    def _pack_across(self) -> None:
        items, formula = self.question.items, self.formula
        widths = [cluster.sizes[0] for cluster in self.question.clusters]
        highs = [max(widths) - item.shapes[-1].needs[0] for item in items]
        self.x = Axis(formula, [0] * len(items), highs, max(widths), lambda shape: shape.needs[0])
        for cluster, width in enumerate(widths):  # A column's load is implied, but helps.
            cover = self._cover(self.x, cluster, width)
            groups = [[(shape.height, covers) for shape, covers in each] for each in cover]
            limit_sum(formula, groups, self.y.length)
        for i, j in combinations(self._items, 2):
            self._separate(i, j, [self.y, self.x])

    def _sequence_clashing_pairs(self) -> None:
        """The loads imply this, but the order of a pair is a good thing to learn about."""
        sizes = np.max([cluster.sizes for cluster in self.question.clusters], 0)
        needs = np.array([item.shapes[0].needs for item in self.question.items])
        for i, j in combinations(self._items, 2):
            ordered = any(
                a in self._ancestors[b] or self._highs[a] + self._least[a] <= self._lows[b]
                for a, b in ((i, j), (j, i))
            )
            if not ordered and (needs[i] + needs[j] > sizes).any():
                self._separate(i, j, [self.y])

    def _separate(self, i: int, j: int, axes: list[Axis]) -> None:
        """On one cluster, one of the two comes first along one of the axes."""
        ways = [(axis, first, second) for axis in axes for first, second in ((i, j), (j, i))]
        conditions = self.formula.new(len(ways)).tolist()
        self.formula.add(-self.on[i], -self.on[j], *conditions)
        for way, condition in zip(ways, conditions, strict=True):
            self._precede(*way, condition)

    def _break_symmetry(self) -> None:
        """Mirror the plan, then number twin items from the bottom up, then the twin clusters."""
        question, formula, items = self.question, self.formula, self.question.items
        by_area = sorted(self._items, key=lambda j: -self._least[j] * items[j].shapes[0].needs[0])
        if question.reversible:  # Of twins, this is the lowest.
            self._keep_in_first_half(self.y, by_area[0])
        singles = [j for j in by_area if items.count(items[j]) == 1]
        if question.contiguous and singles:
            self._keep_in_first_half(self.x, singles[0])
        for first, second in question.twin_items():
            formula.add(-self.y.by(second, self.y.cells), self.y.by(first, self.y.cells))
        for first, second in question.twin_clusters():
            formula.add_order(self.on[:, first], self.on[:, second])

    def _keep_in_first_half(self, axis: Axis, item: int) -> None:
        for shape, chosen in self.shapes_of(item):
            self.formula.add(-chosen, axis.by(item, (axis.length - axis.extent(shape)) // 2))

    def _tie_to_the_ends(self) -> IntArray:
        heights = np.arange(self.y.length + 1)
        ends_by = self.formula.new(len(heights))
        self.formula.add(-ends_by[:-1], ends_by[1:])
        for item in self._items:
            for shape, chosen in [] if self.question.items[item].later else self.shapes_of(item):
                self.formula.add(-ends_by, -chosen, self.y.by(item, heights - shape.height))
        return ends_by
