"""The covering LP for a height, over blocks that the caller lists."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from mcsopt.lp import Column, Exact, Model, Solution, Supply
from mcsopt.lp.generation.covering import declare_covering
from mcsopt.lp.program import Pattern

_Listed = TypeVar("_Listed", bound=tuple[int, int, Pattern])


class Block(NamedTuple):
    """`holds` lists (kind, copies). `place` indexes the capacities."""

    place: int
    height: int
    holds: Pattern


class ListedCovering(Model[dict[_Listed, Fraction]]):
    """Each column is a (place, height, holds). `names` are of the model and its three families."""

    def __init__(
        self, names: Sequence[str], demands: Mapping[int, int], supplies: Mapping[int, Supply]
    ) -> None:
        super().__init__(names[0])
        self._family, self._numbers = names[3], dict[_Listed, int]()
        self.cover_rows, self._supply_rows = declare_covering(
            self.program, demands, supplies, (names[1], names[2])
        )

    def _add(self, listed: _Listed, supply_row: int) -> bool:
        entries: dict[int, Exact] = {self.cover_rows[kind]: copies for kind, copies in listed[2]}
        entries[supply_row] = listed[1]
        number = self._numbers.setdefault(listed, len(self._numbers))
        return self.program.add_column(Column(self._family, number, entries))

    def read(self, solution: Solution) -> dict[_Listed, Fraction]:
        uses = solution.values(self._family)
        return {listed: uses[number] for listed, number in self._numbers.items() if number in uses}


class BlockLP(ListedCovering[Block]):
    """`clusters` counts each capacity, and `taken` is the height in use over all of them."""

    def __init__(
        self,
        demands: Mapping[int, int],
        clusters: Mapping[int, int],
        blocks: Iterable[Block],
        taken: Sequence[int] | None = None,
    ) -> None:
        used = dict(zip(clusters, taken or [0] * len(clusters), strict=True))
        supplies = {size: Supply(-used[size], count) for size, count in clusters.items()}
        super().__init__(("block_lp", "cover", "time", "block"), demands, supplies)
        self.time_rows = list(self._supply_rows.values())
        for block in blocks:
            self.add(block)

    def add(self, block: Block) -> bool:
        """Add a variable for the block. False if it has one already."""
        return self._add(block, self.time_rows[block.place])
