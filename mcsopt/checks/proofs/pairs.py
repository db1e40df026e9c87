"""An encoding without coordinates, for a few items of any size.

It says which pairs lie apart along each axis: Fekete and Schepers's packing classes. The sizes only
decide which sets are too tall to be stacked, or too wide to lie side by side.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, combinations, permutations, product

import numpy as np

from mcsopt.checks.proofs.encoding import Encoding
from mcsopt.checks.proofs.formula import FALSE, TRUE, Formula, ProofTooLarge
from mcsopt.checks.proofs.question import Question
from mcsopt.support.arrays import IntArray

MOST_ITEMS = 16
# What trying one item in a set counts against the limit on a formula.
_LITERALS_PER_STEP = 4
# For each item its amounts, ascending, each with a literal that makes it at least that much.
_Amounts = dict[int, list[tuple[int, int]]]


class Pairs(Encoding):
    """`below[i, j]` says that i ends before j starts, and `left[i, j]` the same across a strip.

    `stacked` and `beside` hold in either order. Only dependencies relate different clusters.
    """

    def __init__(self, question: Question, formula: Formula) -> None:
        self._count = len(question.items)
        if self._count > MOST_ITEMS:
            raise ProofTooLarge("the instance has too many items for the proof's encoding")
        super().__init__(question, formula)
        self._known: set[tuple[int, ...]] = set()
        self._shared = self._sharing_a_cluster()
        self._stacked = self._symmetric()
        concurrent = self._complement(self._stacked)
        self._beside = concurrent
        if question.guillotine:
            self._cut_apart()
        else:
            self._form_intervals(self._stacked, concurrent)
            if question.contiguous:
                self._keep_apart_across(concurrent)
        self.below = self._orient(self._stacked, question.reversible)
        if question.contiguous:
            self.left = self._orient(self._beside, reversible=True)
        self._follow_dependencies()
        self._limit_rows()
        self._break_symmetry()

    def ends_by(self, height: int) -> int:
        """Adds clauses for good, so a later call may only ask for less. It adds no variable."""
        items, below = self.question.items, self.below.tolist()
        released = [j for j, item in enumerate(items) if item.release]
        due = [(j, item.due) for j, item in enumerate(items) if item.due is not None]
        # A chain may begin with a job that waits for its release, and end with one that is due.
        for first, (last, end) in product([None, *released], [(None, height), *due]):
            ends = {j for j in (first, last) if j is not None}
            room = end - sum(items[j].shapes[0].height for j in ends)
            room -= 0 if first is None else items[first].release
            inside = [] if first is not None and first == last else range(self._count)
            heights = {j: self._heights(j) for j in inside if j not in ends}
            for chain, clause in self._excessive(heights, room, self._stacked):
                if first is not None:
                    clause += [-below[first][j] for j in [*chain, *ends - {first}]]
                if last is not None:
                    clause += [-below[j][last] for j in chain]
                self._add_once(clause)
        return TRUE

    def _symmetric(self) -> IntArray:
        upper = self.formula.new_where(~np.tri(self._count, dtype=bool), 0)
        return upper + upper.T

    def _sharing_a_cluster(self) -> IntArray:
        if len(self.question.clusters) == 1:
            return np.full((self._count, self._count), TRUE)
        shared, (i, j) = self._symmetric(), _tuples(self._count, 2)
        self.formula.add(-self.on[i], -self.on[j], shared[i, j, None])
        self.formula.add(-self.on[i], self.on[j], -shared[i, j, None])
        return shared

    def _complement(self, related: IntArray) -> IntArray:
        """The pairs that share a cluster, and are not related."""
        if len(self.question.clusters) == 1:
            return -related
        other, pairs = self._symmetric(), np.triu_indices(self._count, 1)
        self.formula.add(-self._shared[pairs], related[pairs], other[pairs])
        self.formula.add(-other[pairs], -related[pairs])
        self.formula.add(-other[pairs], self._shared[pairs])
        if not any(item.earlier for item in self.question.items):
            self.formula.add(-related[pairs], self._shared[pairs])
        return other

    def _form_intervals(self, apart: IntArray, meet: IntArray) -> None:
        """If four intervals meet in a ring, two opposite ones meet too."""
        rings = _tuples(self._count, 4)
        a, b, c, d = rings[:, (rings[0] == rings.min(0)) & (rings[1] < rings[3])]
        ring = -meet[a, b], -meet[b, c], -meet[c, d], -meet[d, a]
        self.formula.add(*ring, -apart[a, c], -apart[b, d])

    def _keep_apart_across(self, concurrent: IntArray) -> None:
        self._beside, pairs = self._symmetric(), np.triu_indices(self._count, 1)
        self.formula.add(-concurrent[pairs], self._beside[pairs])
        self._form_intervals(self._beside, self._complement(self._beside))

    def _cut_apart(self) -> None:
        """Relate each pair by the cut that parts it. A tree of cuts leaves no path of four."""
        paths, stacked, beside = _tuples(self._count, 4), self._stacked, self._beside
        a, b, c, d = paths[:, paths[0] < paths[3]]
        path = -stacked[a, b], -stacked[b, c], -stacked[c, d]
        self.formula.add(*path, -beside[a, c], -beside[b, d], -beside[a, d])

    def _orient(self, related: IntArray, reversible: bool) -> IntArray:
        """A transitive order of the related pairs."""
        formula, (i, j) = self.formula, np.triu_indices(self._count, 1)
        first = formula.new_where(~np.eye(self._count, dtype=bool), FALSE)
        formula.add(-related[i, j], first[i, j], first[j, i])
        formula.add(-first[i, j], related[i, j])
        formula.add(-first[j, i], related[i, j])
        formula.add(-first[i, j], -first[j, i])
        if reversible:  # Of a plan and its mirror image, one is enough.
            formula.add_order(first[i, j], first[j, i])
        a, b, c = _tuples(self._count, 3)
        formula.add(-first[a, b], -first[b, c], first[a, c])
        return first

    def _follow_dependencies(self) -> None:
        for later, item in enumerate(self.question.items):
            for earlier in item.earlier:
                self.formula.add_one([int(self.below[earlier, later])])

    def _limit_rows(self) -> None:
        """Items that need more than a size do not all lie side by side, unless on a larger one."""
        clusters, on = self.question.clusters, self.on.tolist()
        for resource, sizes in enumerate(zip(*(each.sizes for each in clusters), strict=True)):
            needs = {j: self._needs(j, resource) for j in range(self._count)}
            for size in sorted(set(sizes)):
                larger = [cluster for cluster, other in enumerate(sizes) if other > size]
                for row, clause in self._excessive(needs, size, self._beside):
                    self._add_once(clause + [on[row[0]][cluster] for cluster in larger])

    def _heights(self, item: int) -> list[tuple[int, int]]:
        (flat, _), *upright = self.shapes_of(item)
        return [(flat.height, TRUE), *((shape.height, chosen) for shape, chosen in upright)]

    def _needs(self, item: int, resource: int) -> list[tuple[int, int]]:
        *flat, (narrow, _) = self.shapes_of(item)
        wider = [(shape.needs[resource], chosen) for shape, chosen in flat]
        return [(narrow.needs[resource], TRUE), *wider]

    def _excessive(
        self, amounts: _Amounts, room: int, related: IntArray
    ) -> Iterator[tuple[list[int], list[int]]]:
        """Each least set that exceeds the room, with a clause against relating all its pairs."""
        ranked, unrelated = sorted(amounts, key=lambda j: -amounts[j][-1][0]), (-related).tolist()
        rest = list(accumulate(amounts[j][-1][0] for j in reversed(ranked)))[::-1]
        # The next position, the items so far, their other shapes, the excess, the least cut.
        stack: list[tuple[int, list[int], list[int], int, float]] = [(0, [], [], -room, math.inf)]
        while stack:
            start, chosen, unless, excess, least = stack.pop()
            if excess > 0:
                if excess <= least:
                    yield chosen, unless + [unrelated[i][j] for i, j in combinations(chosen, 2)]
                continue
            self.formula.spend(_LITERALS_PER_STEP * (len(ranked) - start + 1))
            for position in range(start, len(ranked)):
                if excess + rest[position] <= 0:
                    break
                item, smaller = ranked[position], 0
                for amount, literal in amounts[item]:
                    sets = [*chosen, item], [*unless, -literal]
                    stack.append(
                        (position + 1, *sets, excess + amount, min(least, amount - smaller))
                    )
                    smaller = amount

    def _add_once(self, clause: list[int]) -> None:
        if tuple(clause) not in self._known:
            self._known.add(tuple(clause))
            self.formula.add_one(clause)

    def _break_symmetry(self) -> None:
        """Of the plans that differ by swapping twins, keep the one whose literals read highest."""
        items, clusters = np.arange(self._count), np.arange(len(self.question.clusters))
        i, j = np.triu_indices(self._count, 1)

        def literals(items: IntArray, clusters: IntArray) -> IntArray:
            on, stacked = self.on[items][:, clusters], self._stacked[items[i], items[j]]
            return np.concatenate([on.ravel(), self.upright[items], stacked])

        own = literals(items, clusters)
        for twins in self.question.twin_items():
            self.formula.add_order(own, literals(_swapped(items, twins), clusters))
        for twins in self.question.twin_clusters():
            self.formula.add_order(own, literals(items, _swapped(clusters, twins)))


@cache
def _tuples(count: int, length: int) -> IntArray:
    """All rows of distinct items, as one array for each position."""
    return np.array(list(permutations(range(count), length)), np.int64).reshape(-1, length).T


def _swapped(numbers: IntArray, pair: tuple[int, int]) -> IntArray:
    swapped = numbers.copy()
    swapped[list(pair)] = pair[::-1]
    return swapped
