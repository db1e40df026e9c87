"""The covering LP of Gilmore and Gomory: how often to use each pattern, to meet every demand."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from mcsopt.lp.backends import Backend
from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.expression import Sum
from mcsopt.lp.generation.loop import Generation, Priced, as_priced
from mcsopt.lp.model import Model
from mcsopt.lp.numbers import Exact
from mcsopt.lp.program import Column, LinearProgram, Pattern
from mcsopt.lp.solution import Solution
from mcsopt.support.clock import Deadline

Layout = TypeVar("Layout")


class Supply(NamedTuple):
    """A place has `amount`, None for no limit, and the plan's height on each of its `clusters`."""

    amount: int | None = None
    clusters: int = 0


@dataclass(frozen=True, slots=True)
class Cover(Generic[Layout]):
    """A column: it `takes` so much of the supply of a `place`, and `holds` (kind, copies).

    `layout` is whatever its pricer needs to build it. It does not tell two columns apart.
    """

    place: int
    takes: int
    holds: Pattern
    cost: Exact
    layout: Layout = field(compare=False, repr=False)


class Prices(NamedTuple):
    """What a copy of each kind is worth, and what a unit of each place's supply costs."""

    kinds: FloatArray
    places: FloatArray

    def worth(self, holds: Pattern) -> float:
        return float(sum(self.kinds[kind] * copies for kind, copies in holds))


CoverPricer = Callable[[Prices], Iterable[Cover[Layout]] | Priced[Cover[Layout]]]


class CoveringLP(Model[dict[Cover[Layout], Fraction]]):
    """Minimise the columns' cost, plus the height if some supply has clusters.

    With `shortage_cost`, a copy may be left out at that cost, so that the LP has a solution
    whatever the supplies and the first columns are.
    """

    def __init__(
        self,
        demands: Sequence[int],
        supplies: Sequence[Supply],
        covers: Iterable[Cover[Layout]] = (),
        *,
        shortage_cost: Exact | None = None,
        name: str = "covering",
    ) -> None:
        super().__init__(name)
        self.cover_rows, supply_rows = declare_covering(
            self.program, dict(enumerate(demands)), dict(enumerate(supplies))
        )
        self.supply_rows, self._places = supply_rows, len(supplies)
        if shortage_cost is not None:
            for kind, row in self.cover_rows.items():
                self.program.add_column(Column("shortage", kind, {row: 1}, shortage_cost))
        for cover in covers:
            self.add(cover)

    def add(self, cover: Cover[Layout]) -> bool:
        """Add a variable for the column. False if it has one already."""
        return self.program.add_column(self._column(cover))

    def generation(
        self,
        pricers: Sequence[CoverPricer[Layout]],
        backend: str | Backend = "highs",
        deadline: Deadline | None = None,
        *,
        smoothing: float = 0.0,
        centre: Prices | None = None,
    ) -> Generation:
        """The rounds of column generation, with pricers that speak of kinds and places."""
        by_row = [partial(self._priced, pricer) for pricer in pricers]
        duals = centre and np.append(centre.kinds, -centre.places[list(self.supply_rows)])
        return Generation(
            self.program, by_row, backend, deadline, smoothing=smoothing, centre=duals
        )

    def prices(self, duals: FloatArray) -> Prices:
        kinds, places = len(self.cover_rows), np.zeros(self._places)
        places[list(self.supply_rows)] = -duals[kinds:]
        return Prices(duals[:kinds].clip(0), places.clip(0))

    def uses(self, point: FloatArray, least: float = -math.inf) -> dict[Cover[Layout], float]:
        """The columns whose value in a round's point is above `least`."""
        values = zip(self.program.columns, point.tolist(), strict=False)
        return {
            column.key: times
            for column, times in values
            if times > least and isinstance(column.key, Cover)
        }

    def read(self, solution: Solution) -> dict[Cover[Layout], Fraction]:
        return solution.values("pattern")

    def _column(self, cover: Cover[Layout]) -> Column:
        entries: dict[int, Exact] = dict(cover.holds)  # A kind's number is that of its row.
        if cover.place in self.supply_rows:
            entries[self.supply_rows[cover.place]] = cover.takes
        return Column("pattern", cover, entries, cover.cost)

    def _priced(self, pricer: CoverPricer[Layout], duals: FloatArray) -> Priced[Column]:
        covers, bound = as_priced(pricer(self.prices(duals)))
        return Priced(map(self._column, covers), bound)


_Key = TypeVar("_Key", bound=Hashable)


def declare_covering(
    program: LinearProgram,
    demands: Mapping[_Key, int],
    supplies: Mapping[_Key, Supply],
    families: tuple[str, str] = ("cover", "supply"),
) -> tuple[dict[_Key, int], dict[_Key, int]]:
    """Add the height and the rows. Returns those of the kinds, and those of the limited places."""
    on_clusters = any(supply.clusters for supply in supplies.values())
    height = program.variable("height") if on_clusters else Sum()
    program.minimise(height)
    cover_rows = {
        kind: program.constrain(families[0], kind, Sum() >= demand)
        for kind, demand in demands.items()
    }
    supply_rows = {
        place: program.constrain(families[1], place, -clusters * height <= amount)
        for place, (amount, clusters) in supplies.items()
        if amount is not None
    }
    return cover_rows, supply_rows
