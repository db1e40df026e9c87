"""Solve the LP by column generation, cut its whole blocks, and solve again for what remains."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mcsopt.lp import Backend
from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.master import Master
from mcsopt.models.staged_lp import StagedLP, StagedPattern
from mcsopt.patterns.staged.order import Block
from mcsopt.patterns.staged.pricing import Pricing, repeats_within, take_repeats
from mcsopt.support.arrays import ceil_div
from mcsopt.support.clock import Deadline

# The LP counts lengths in so many parts of the tallest block, which keeps it well scaled.
_LENGTH_STEPS = 2**20
# Generation ends when so many rounds have lowered the height by less than this share of itself,
# or saved less than this part of one sheet.
_STALLED_ROUNDS, _STALLED_SHARE, _STALLED_SHEETS = 4, 5e-5, 0.03
# Of the time left. The first LP decides most of the plan.
_FIRST_SHARE, _LATER_SHARE = 0.6, 0.3
_ROUNDED_UP_FROM = 0.6
_TOLERANCE = 1e-7


class Effort(NamedTuple):
    """The most LPs, and the most rounds of column generation in each, whatever the deadline."""

    programs: int
    rounds: int


def cut_blocks(
    pricing: Pricing, effort: Effort, backend: Backend, deadline: Deadline
) -> Counter[Block]:
    """How often to cut each block. Together they hold no more than the order, and may hold less."""
    order, cut, known = pricing.order, Counter[Block](), list[Block]()
    demands = order.demands.tolist()
    for _ in range(effort.programs):
        if not any(demands) or deadline.expired():
            break
        program = _Program(pricing, demands, cut, known)
        times = program.solve(
            effort.rounds, backend, deadline.share(_LATER_SHARE if cut else _FIRST_SHARE)
        )
        if not times:
            break
        for block, count in times.items():
            cut[block] += take_repeats(order.parts(*block.bands), int(count + _TOLERANCE), demands)
        fractions = {block: (count + _TOLERANCE) % 1 for block, count in times.items()}
        least = min(_ROUNDED_UP_FROM, max(fractions.values()))
        for block in sorted(fractions, key=fractions.__getitem__, reverse=True):
            if fractions[block] >= least:
                cut[block] += take_repeats(order.parts(*block.bands), 1, demands)
        known = list(program.blocks.values())
    return +cut


class _Program:
    """The LP for some demands, and the block behind each of its patterns."""

    def __init__(
        self, pricing: Pricing, demands: list[int], cut: Counter[Block], known: Iterable[Block]
    ) -> None:
        self._pricing, self._demands = pricing, np.array(demands)
        self._unit = ceil_div(pricing.tallest, _LENGTH_STEPS)
        taken: Counter[int] = Counter()
        for block, count in cut.items():
            taken[block.width] += count * ceil_div(block.height, self._unit)
        order = pricing.order
        usable = [block for block in known if repeats_within(order.parts(*block.bands), demands)]
        first = [*pricing.plain_blocks(self._demands), *usable]
        self.blocks = {self._pattern(block): block for block in first}
        strips = {width: len(strips) for width, strips in order.strips.items()}
        self._model = StagedLP(demands, strips, self.blocks, taken)

    def solve(self, rounds: int, backend: Backend, deadline: Deadline) -> dict[Block, float]:
        """The blocks in use, and how often. Floating point will do, as the plan is checked."""
        master, heights = Master(self._model.program, backend, deadline), []
        point: list[float] = []
        for number in range(1, rounds + 1):
            answer = master.solve()
            if answer.point is None:
                break
            point = answer.point.tolist()
            heights.append(point[0])
            if (
                answer.duals is None
                or self._stalled(heights)
                or number == rounds
                or deadline.expired()
            ):
                break
            self._generate(answer.duals)
        times = zip(self.blocks.values(), point[1:], strict=False)
        return {block: count for block, count in times if count > _TOLERANCE}

    def _stalled(self, heights: list[float]) -> bool:
        pricing, least = self._pricing, _STALLED_SHARE * heights[-1]
        if pricing.sheets:
            sheet = pricing.tallest / self._unit / pricing.order.instance.clusters
            least = max(least, _STALLED_SHEETS * sheet)
        return (
            len(heights) > _STALLED_ROUNDS and heights[-1 - _STALLED_ROUNDS] <= heights[-1] + least
        )

    def _generate(self, duals: FloatArray) -> None:
        prices = np.maximum(duals[self._model.demand_rows], 0)
        for block in self._pricing.blocks(prices, self._demands):
            pattern = self._pattern(block)
            cost = -duals[self._model.length_rows[block.width]] * pattern.length
            worth = sum(prices[kind] * copies for kind, copies in pattern.parts)
            if worth > cost * (1 + _TOLERANCE) and self._model.add(pattern):
                self.blocks[pattern] = block

    def _pattern(self, block: Block) -> StagedPattern:
        parts = tuple(sorted(self._pricing.order.parts(*block.bands).items()))
        return StagedPattern(block.width, ceil_div(block.height, self._unit), parts)
