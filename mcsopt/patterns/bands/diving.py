"""Few kinds: solve the block LP, lay the blocks that it is surest of, and solve the remainder."""

from typing import NamedTuple

import numpy as np

from mcsopt.lp import Backend
from mcsopt.lp.master import Master
from mcsopt.models.block_lp import Block, BlockLP
from mcsopt.patterns.bands.catalogue import Catalogue, Prices
from mcsopt.patterns.bands.kinds import Kinds
from mcsopt.patterns.bands.yard import Yard
from mcsopt.support.arrays import ceil_div
from mcsopt.support.clock import Deadline

# The least and the most that the tallest block may have, in typical item heights.
_LEAST_TALLNESS, _MOST_TALLNESS = 4, 150
_BLOCKS_KEPT_PER_KIND = 3
_NOISE = 1e-6


class Effort(NamedTuple):
    """Rounds of pricing for the first LP and each later one; the least share of the loose items
    that a step lays; and the tallest block, as a multiple of the height that a kind takes.
    """

    first_rounds: int
    rounds: int
    stride: float
    tallness: float


class Dive:
    def __init__(
        self, yard: Yard, kinds: Kinds, effort: Effort, backend: Backend, rng: np.random.Generator
    ) -> None:
        self._yard, self._kinds, self._effort, self._backend = yard, kinds, effort, backend
        self._stock = np.diff(kinds.firsts)
        self._catalogue = Catalogue(kinds.shapes, self._stock, yard.classes, rng)
        self._kept: list[Block] = []

    def run(self, deadline: Deadline) -> None:
        """Lay blocks until only the tail is loose, or nothing fits, or the time is up."""
        rounds = self._effort.first_rounds
        while self._stock.sum() > self._yard.tail and not deadline.expired():
            height, uses = self._solve(rounds, deadline)
            if not self._lay_surest(uses, self._yard.ceiling(height)):
                return
            rounds = self._effort.rounds

    def _solve(self, rounds: int, deadline: Deadline) -> tuple[float, dict[Block, float]]:
        """The whole plan's height by the LP, and how often it uses each block."""
        catalogue, stock, tallest = self._catalogue, self._stock, self._tallest_block()
        live, prices, counts = np.flatnonzero(stock), catalogue.area_prices(), stock.tolist()
        blocks = [
            *catalogue.plain_blocks(tallest),
            *(block for block in self._kept if all(n <= counts[kind] for kind, n in block.holds)),
            *catalogue.priced_blocks(prices, tallest, least_merit=0),
        ]
        demands = dict(zip(live.tolist(), stock[live].tolist(), strict=True))
        model = BlockLP(demands, self._yard.classes, blocks, self._yard.taken())
        master, point = Master(model.program, self._backend, deadline), np.zeros(1)
        for rounds_left in range(rounds, -1, -1):
            answer = master.solve()
            if answer.point is None or answer.duals is None:
                break
            point, prices = answer.point, Prices(np.zeros(len(stock)), -answer.duals[len(live) :])
            prices.of_kinds[live] = answer.duals[: len(live)]
            if not rounds_left or deadline.expired():
                break
            if not sum(map(model.add, catalogue.priced_blocks(prices, tallest, 1 + _NOISE))):
                break
        self._kept = prices.best_of(list(model.blocks), _BLOCKS_KEPT_PER_KIND * len(live))
        uses = zip(model.blocks, point[1:].tolist(), strict=False)
        return point[0], {block: times + _NOISE for block, times in uses if times > _NOISE}

    def _tallest_block(self) -> int:
        """Taller blocks waste less, but the LP can use them less often, so rounding costs more."""
        shapes, stock, clusters = self._kinds.shapes, self._stock, self._yard.instance.clusters
        typical = np.average(shapes.height, weights=(self._catalogue.areas * stock)[shapes.kind])
        height_left = float(self._catalogue.area_prices().of_kinds @ stock)
        wanted: float = (
            self._effort.tallness * height_left * clusters / int(np.count_nonzero(stock))
        )
        wanted = min(max(wanted, _LEAST_TALLNESS * typical), _MOST_TALLNESS * typical)
        if clusters > 1:
            wanted = min(wanted, height_left / 2)
        return max(int(wanted), int(shapes.height[stock[shapes.kind] > 0].max()))

    def _lay_surest(self, uses: dict[Block, float], ceiling: int) -> bool:
        """Lay the whole uses, and then round the highest up, until a stride's worth is laid."""
        stock, tail = self._stock, self._yard.tail
        before = loose = int(stock.sum())
        for block in sorted(uses, key=uses.__getitem__, reverse=True):
            if uses[block] < 1 and loose <= before * (1 - self._effort.stride):
                break
            repeats = min(
                max(1, int(uses[block])),
                ceil_div(loose - tail, sum(copies for _, copies in block.holds)),
                *(int(stock[kind]) // copies for kind, copies in block.holds),
            )
            if repeats > 0:
                self._lay(block, repeats, ceiling)
                loose = int(stock.sum())
        return loose < before

    def _lay(self, block: Block, repeats: int, ceiling: int) -> None:
        yard, (items, firsts, shapes) = self._yard, self._kinds
        clusters, bottoms = yard.reserve(block.place, block.height, repeats, ceiling)
        wanted, left = dict(block.holds), 0
        for shape, stacks in self._catalogue.layouts[block]:
            kind, width, height, turned = (column[shape] for column in shapes)
            copies = min(wanted[kind], stacks * (block.height // height))
            wanted[kind] -= copies
            self._stock[kind] -= copies * len(clusters)
            first = firsts[kind] + self._stock[kind]
            laid = items[first : first + copies * len(clusters)].reshape(len(clusters), copies)
            stack, layer = np.divmod(np.arange(copies), block.height // height)
            yard.places.cluster[laid] = clusters[:, None]
            yard.places.bottom[laid] = bottoms[:, None] + layer * height
            yard.places.left[laid] = left + stack * width
            yard.places.rotated[laid], yard.loose[laid] = turned, False
            left += stacks * width
