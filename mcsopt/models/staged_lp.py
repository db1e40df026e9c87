"""The covering LP for a length of strips, over cutting patterns that the caller lists."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from mcsopt.lp import Supply
from mcsopt.lp.program import Pattern
from mcsopt.models.block_lp import ListedCovering


class StagedPattern(NamedTuple):
    """A length of the strips of one width, and the (kind, copies) that are cut from it."""

    width: int
    length: int
    parts: Pattern


class StagedLP(ListedCovering[StagedPattern]):
    """`strips` counts the strips of each width, and `taken` is their length already in use."""

    def __init__(
        self,
        demands: Sequence[int],
        strips: Mapping[int, int],
        patterns: Iterable[StagedPattern],
        taken: Mapping[int, int] | None = None,
    ) -> None:
        used = taken or {}
        supplies = {width: Supply(-used.get(width, 0), count) for width, count in strips.items()}
        names = "staged_lp", "demand", "length", "cut"
        super().__init__(names, dict(enumerate(demands)), supplies)
        for pattern in patterns:
            self.add(pattern)

    def add(self, pattern: StagedPattern) -> bool:
        """Add the variable for a pattern. False if it is there already."""
        return self._add(pattern, self._supply_rows[pattern.width])
