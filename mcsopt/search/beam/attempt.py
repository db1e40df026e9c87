"""Set up one pass of the beam under a target, and read its outcome."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.greedy.places import Places
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.search.beam.extend import RankedShapes
from mcsopt.search.beam.nodes import HEAD, Nodes
from mcsopt.search.beam.prices import Quote
from mcsopt.search.beam.settings import SETTINGS
from mcsopt.search.beam.shortlist import CHOICE, Shortlist
from mcsopt.search.beam.sweep import STATE, Beam, advance, retrace
from mcsopt.search.sizes.shapes import build_axis, shapes_of
from mcsopt.search.worker import STEPS_PER_CALL, Report, filling_order
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import for_size

_SETUP_STEPS, _SETUP_STEPS_PER_SHAPE = 5_000, 8


class Outcome(NamedTuple):
    """The plan, or else the area and the items that the fullest node left out."""

    plan: Plan | None
    unplaced: float
    left_out: IntArray


class Attempts:
    def __init__(self, instance: Instance, kinds: IntArray, rng: np.random.Generator) -> None:
        self._instance, self._shapes = instance, shapes_of(instance)
        self._kinds = kinds[self._shapes.item]
        self._keys = rng.integers(0, 2**62 // len(instance), len(instance))[self._kinds]
        self._clusters = filling_order(instance)
        side_by_side = int(instance.capacity / np.quantile(self._shapes.widths, 0.25))
        self._segments = min(len(instance) + 1, side_by_side + 8, SETTINGS.most_segments)

    @property
    def widest(self) -> int:
        """The widest beam that memory allows."""
        words_per_node = 4 * self._segments + len(self._kinds) // 32 + 40
        return max(1, SETTINGS.most_words // (len(self._instance) + words_per_node))

    def run(self, quote: Quote, target: int, width: int) -> Generator[Report, None, Outcome]:
        prices = quote.prices[self._shapes.item]
        order = np.lexsort((self._shapes.widths, self._kinds, -prices))
        ranked = self._ranked(prices, order)
        beam = self._beam(ranked, quote.tolls, target, width)
        state, steps = beam.state[0], _SETUP_STEPS + _SETUP_STEPS_PER_SHAPE * len(order)
        while state["nodes"]:
            yield steps + advance(beam, STEPS_PER_CALL), None
            steps = 0
        if state["unplaced"] == 0:
            return Outcome(self._plan(beam, order), 0.0, order[:0])
        ranks = np.arange(len(order))
        waits = beam.left_out[ranks >> 6] >> (ranks & 63) & 1 == 1
        return Outcome(None, float(state["unplaced"]), self._shapes.item[order[waits]])

    def _ranked(self, prices: NDArray[np.float64], order: IntArray) -> RankedShapes:
        shapes = self._shapes
        return RankedShapes(
            shapes.widths[order],
            shapes.heights[order],
            prices[order],
            self._keys[order],
            np.argsort(order)[shapes.twin[order]],
            build_axis(shapes.widths, order),
            build_axis(shapes.heights, order),
        )

    def _beam(
        self, ranked: RankedShapes, tolls: NDArray[np.float64], target: int, width: int
    ) -> Beam:
        instance, everything, rows = self._instance, ranked.across.up_to[-1], 2 * width + 1
        nodes = Nodes(
            instance.contiguous,
            target,
            instance.capacities[self._clusters],
            np.zeros(rows, HEAD),
            np.tile(everything, (rows, 1)),
            *np.empty((2, rows, self._segments + 3), np.int64),
        )
        nodes.heads["unplaced"][0] = instance.area
        state = np.array([(0, 1, instance.area)], STATE)
        choices = np.empty((len(instance), width), CHOICE)
        shortlist = Shortlist.of_width(width)
        return Beam(nodes, ranked, shortlist, state, tolls, choices, everything.copy())

    def _plan(self, beam: Beam, order: IntArray) -> Plan:
        count, parents = len(self._instance), beam.choices["parent"]
        columns = np.zeros(count, np.int64)
        for depth in range(count - 1, 0, -1):
            columns[depth - 1] = parents[depth, columns[depth]] % beam.shortlist.width
        path, in_turn = beam.choices[np.arange(count), columns], Places.nowhere(count)
        for_size(retrace, 10 * count)(beam.nodes, beam.ranked, path, in_turn)
        shapes = order[path["rank"]]
        in_turn.rotated[:] = shapes >= count
        turn_of = np.argsort(self._shapes.item[shapes])
        return in_turn.select(turn_of).plan(self._instance, self._clusters)
