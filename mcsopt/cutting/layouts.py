"""Layouts with their repeats, in flat arrays, and the plan that they make.

A guillotine layout is its cut tree in prefix order: a join, then its two subtrees, down to shapes.
Its coordinates follow from the tree. A free layout lists only shapes, with their coordinates.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcsopt.cutting.kinds import BESIDE, EITHER, FREE, Kinds
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.support.arrays import FloatArray, IntArray, ranges
from mcsopt.support.jit import for_size, inline, kernel
from mcsopt.support.sorting import stable_order

# The columns of `Layouts.nodes`.
TOKEN, LEFT, BOTTOM = 0, 1, 2
# The columns of a measured tree. The first two are the width and the height.
END, STAGES = 2, 3


class Layouts(NamedTuple):
    """Layout i has the rows `firsts[i]` to `firsts[i + 1]` of `nodes`, and parts of `areas[i]`."""

    bins: IntArray
    repeats: IntArray
    areas: FloatArray
    stages: IntArray
    firsts: IntArray
    nodes: IntArray

    @classmethod
    def of(
        cls, kinds: Kinds, bins: IntArray, repeats: IntArray, firsts: IntArray, nodes: IntArray
    ) -> Layouts:
        """This fills in the coordinates of the trees."""
        areas, stages = for_size(_place, len(nodes) // 4)(
            firsts, nodes, kinds.sizes, kinds.saw.first
        )
        return cls(bins, repeats, areas, stages, firsts, nodes)

    @classmethod
    def of_trees(cls, kinds: Kinds, trees: Sequence[tuple[int, int, Sequence[int]]]) -> Layouts:
        """From the bin, the repeats and the tokens of each."""
        firsts = np.cumsum([0, *(len(tokens) for _, _, tokens in trees)])
        nodes = np.zeros((firsts[-1], 3), np.int64)
        nodes[:, TOKEN] = [token for _, _, tokens in trees for token in tokens]
        bins, repeats = (np.array([tree[at] for tree in trees], np.int64) for at in (0, 1))
        return cls.of(kinds, bins, repeats, firsts, nodes)

    def select(self, chosen: IntArray, repeats: IntArray) -> Layouts:
        lengths = np.diff(self.firsts)[chosen]
        firsts = np.append(0, lengths.cumsum())
        nodes = self.nodes.take(ranges(self.firsts[chosen], lengths), 0)
        return Layouts(
            self.bins[chosen], repeats, self.areas[chosen], self.stages[chosen], firsts, nodes
        )

    def with_repeats(self, repeats: IntArray) -> Layouts:
        chosen = np.flatnonzero(repeats)
        return self.select(chosen, repeats[chosen])

    def joined(self, other: Layouts) -> Layouts:
        return Layouts(
            np.append(self.bins, other.bins),
            np.append(self.repeats, other.repeats),
            np.append(self.areas, other.areas),
            np.append(self.stages, other.stages),
            np.append(self.firsts, other.firsts[1:] + self.firsts[-1]),
            np.concatenate([self.nodes, other.nodes]),
        )

    def loads(self) -> IntArray:
        """The number of parts on each."""
        return np.diff(np.append(0, (self.nodes[:, TOKEN] >= 0).cumsum())[self.firsts])

    def copies(self, kinds: Kinds) -> IntArray:
        """Of each kind, in all."""
        tokens, repeats = self.nodes[:, TOKEN], np.repeat(self.repeats, np.diff(self.firsts))
        leaves = tokens >= 0
        return np.bincount(tokens[leaves] >> 1, repeats[leaves], len(kinds)).astype(np.int64)

    def pieces(self, kinds: Kinds) -> IntArray:
        """Of each bin, in all."""
        return np.bincount(self.bins, self.repeats, len(kinds.bins.costs)).astype(np.int64)


class Rank(NamedTuple):
    """The smaller, the better: first the stock that is not there, the cost, and then the ties."""

    shortage: float
    cost: int
    last_sheet: float
    stages: int
    layouts: int


def rank(kinds: Kinds, layouts: Layouts) -> Rank:
    bins, pieces = kinds.bins, layouts.pieces(kinds)
    used = np.flatnonzero(pieces[: bins.real])
    costs = (kinds.order.stock[row].cost for row in bins.rows[used].tolist())
    return Rank(
        float(pieces[bins.real :] @ bins.costs[bins.real :]),
        sum(cost * count for cost, count in zip(costs, pieces[used].tolist(), strict=True)),
        float(layouts.areas.min(initial=np.inf)),
        int(layouts.stages.max(initial=0)),
        len(layouts.bins),
    )


def cut_plan(kinds: Kinds, layouts: Layouts) -> CutPlan:
    """The fullest sheets come first, and the parts of one kind go on them in input order."""
    layouts = _merged(kinds, layouts)
    order, loads = kinds.order, layouts.loads()
    fullest_first = np.lexsort((layouts.bins, -layouts.areas))
    of_sheet = np.repeat(fullest_first, layouts.repeats[fullest_first])
    leaves = np.flatnonzero(layouts.nodes[:, TOKEN] >= 0)
    places = leaves[ranges((loads.cumsum() - loads)[of_sheet], loads[of_sheet])]
    place_of = np.empty_like(places)
    place_of[stable_order(kinds.of_part)] = stable_order(layouts.nodes[places, TOKEN] >> 1)
    sheet = np.repeat(np.arange(len(of_sheet)), loads[of_sheet])[place_of]
    shape, left, bottom = layouts.nodes.take(places[place_of], 0).T
    stock_used = kinds.bins.rows[layouts.bins[of_sheet]]
    margin = np.array([row.margin for row in order.stock])[stock_used][sheet]
    rotated = None if order.parts.rules.turnable is None else (shape & 1).astype(bool)
    bottom = bottom if order.bars else bottom + margin
    return CutPlan(order, stock_used, sheet, left + margin, bottom, rotated)


def _merged(kinds: Kinds, layouts: Layouts) -> Layouts:
    """Layouts with the same parts on the same bin become the one with the fewest stages."""
    tokens = layouts.nodes[:, TOKEN]
    marks = np.random.default_rng(0).integers(0, 2**63, len(kinds), np.uint64)
    digests = np.add.reduceat(marks[tokens.clip(0) >> 1] * (tokens >= 0), layouts.firsts[:-1])
    order = np.lexsort((layouts.stages, layouts.bins, digests))
    differs = (np.diff(digests[order]) != 0) | (np.diff(layouts.bins[order]) != 0)
    firsts = np.flatnonzero(np.append(True, differs))
    if len(firsts) < len(order):
        layouts = layouts.select(order[firsts], np.add.reduceat(layouts.repeats[order], firsts))
    return _longest_first(kinds, layouts) if kinds.order.bars else layouts


def _longest_first(kinds: Kinds, bars: Layouts) -> Layouts:
    """So that the stop of the saw is set once for each length."""
    loads, shapes = bars.loads(), bars.nodes[bars.nodes[:, TOKEN] >= 0, TOKEN]
    shapes = shapes[stable_order(np.repeat(np.arange(len(loads)), loads), -kinds.sizes[shapes, 0])]
    firsts, lengths = np.append(0, loads.cumsum()), kinds.sizes[shapes, 0]
    begins = lengths.cumsum() - lengths
    left = begins - np.repeat(begins[firsts[:-1]], loads)
    return bars._replace(firsts=firsts, nodes=np.stack([shapes, left, 0 * left], 1))


@inline
def axis_of(join: int) -> int:
    """The axis along which the two sides of a join follow each other."""
    return BESIDE - join


@inline
def measure(nodes: IntArray, count: int, sizes: IntArray, measures: IntArray) -> None:
    """For each node of a tree: the least box around it, where it ends, and its stages."""
    for node in range(count - 1, -1, -1):
        token = nodes[node, TOKEN]
        if token >= 0:
            measures[node, 0], measures[node, 1] = sizes[token, 0], sizes[token, 1]
            measures[node, END], measures[node, STAGES] = node + 1, 0
            continue
        first, second, along = node + 1, measures[node + 1, END], axis_of(token)
        measures[node, along] = measures[first, along] + measures[second, along]
        measures[node, 1 - along] = max(measures[first, 1 - along], measures[second, 1 - along])
        measures[node, END] = measures[second, END]
        measures[node, STAGES] = max(
            measures[first, STAGES] + (nodes[first, TOKEN] != token),
            measures[second, STAGES] + (nodes[second, TOKEN] != token),
        )


@kernel
def _place(
    firsts: IntArray, all_nodes: IntArray, sizes: IntArray, first_join: int
) -> tuple[FloatArray, IntArray]:
    """Returns each layout's area and stages. The larger side of a join goes nearer the corner."""
    areas, stages = np.zeros(len(firsts) - 1), np.empty(len(firsts) - 1, np.int64)
    measures = np.empty((len(all_nodes), 4), np.int64)
    for layout in range(len(areas)):
        nodes = all_nodes[firsts[layout] : firsts[layout + 1]]
        root = nodes[0, TOKEN]
        stages[layout] = FREE
        if root < 0 or len(nodes) == 1:
            measure(nodes, len(nodes), sizes, measures)
            turns_first = root < 0 and first_join != EITHER and root != first_join
            stages[layout] = measures[0, STAGES] + turns_first
            nodes[0, LEFT] = nodes[0, BOTTOM] = 0
        for node in range(len(nodes)):
            token = nodes[node, TOKEN]
            if token >= 0:
                areas[layout] += float(sizes[token, 0]) * sizes[token, 1]
                continue
            near, far, along = node + 1, measures[node + 1, END], axis_of(token)
            if measures[far, 1 - along] > measures[near, 1 - along]:
                near, far = far, near
            for column in (LEFT, BOTTOM):
                nodes[near, column] = nodes[far, column] = nodes[node, column]
            nodes[far, LEFT + along] += measures[near, along]
    return areas, stages
