"""The configuration LP with several resources: the shortest plan if jobs may be interrupted."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mcsopt.lp import (
    Backend,
    Column,
    Exact,
    Generation,
    Model,
    ModelSolution,
    Round,
    Solution,
    Supply,
)
from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.generation.covering import declare_covering
from mcsopt.models.resources.pricing import (
    LARGEST_AMOUNT,
    PricingProblem,
    dearest_configuration,
    greedy_configurations,
    search_order,
)
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError

_TOP_PRICE = 2**23
_COLUMNS_PER_ROUND = 32
_MOST_NODES = 300_000
# Rounding the prices makes some configurations look a little better than they are.
_LEAST_GAIN = 1e-5


class Mix(NamedTuple):
    """The clusters of one `place` among the capacities run these `copies` of each kind."""

    place: int
    copies: tuple[int, ...]
    time: Fraction | float


class ResourceLP(Model[list[Mix]]):
    """Each kind has a row of `needs`, a total time and a number of jobs. Each row of `capacities`
    has a number of `clusters`. Amounts above 2**26 are rounded down to a coarser unit."""

    def __init__(
        self,
        needs: ArrayLike,
        times: ArrayLike,
        jobs: ArrayLike,
        capacities: ArrayLike,
        clusters: ArrayLike,
    ) -> None:
        super().__init__("resource_configurations")
        unit = np.array(capacities).max(0) // LARGEST_AMOUNT + 1
        self.capacities: IntArray = np.array(capacities, np.int64) // unit
        limits = np.array(jobs, np.int64)
        self.pricing = PricingProblem(np.array(needs) // unit, limits, np.zeros_like(limits))
        demands = dict(enumerate(map(int, np.ravel(times))))
        supplies = {place: Supply(0, int(count)) for place, count in enumerate(np.ravel(clusters))}
        _, self._time_rows = declare_covering(self.program, demands, supplies, ("cover", "time"))
        self._to_beat: FloatArray = np.full(len(supplies), np.inf)
        self._run_each_kind_alone()

    def rounds(self, backend: str | Backend, deadline: Deadline) -> Iterator[Round]:
        """The rounds of column generation. Each sets `pricing.prices`, in whole numbers."""
        kinds = len(self.pricing.prices)
        for found in Generation(self.program, [self._greedy, self._dearest], backend, deadline):
            if found.duals is not None and (rents := -found.duals[kinds:]).max() > 0:
                scale = _TOP_PRICE / rents.max()
                self.pricing.prices[:] = np.rint(found.duals[:kinds].clip(0) * scale)
                self._to_beat = rents * scale + _LEAST_GAIN * _TOP_PRICE
            yield found

    def mixes(self, point: FloatArray | Sequence[Fraction | float]) -> list[Mix]:
        """The configurations that a value for each column uses."""
        mixes, kinds = [], range(len(self.pricing.prices))
        for column, time in zip(self.program.columns[1:], point[1:], strict=False):
            if time > 0:
                copies = tuple(int(column.entries.get(kind, 0)) for kind in kinds)
                mixes.append(Mix(max(column.entries) - len(kinds), copies, time))
        return mixes

    def solve(
        self, backend: str | Backend = "highs", *, time_limit: float | None = None
    ) -> ModelSolution[list[Mix]]:
        """The certificate speaks of the configurations that were generated."""
        deadline = Deadline(time_limit)
        for _ in self.rounds(backend, deadline):
            pass
        return super().solve(backend, time_limit=deadline.remaining())

    def read(self, solution: Solution) -> list[Mix]:
        times = solution.values("configuration")
        return self.mixes([times.get(column.key, 0) for column in self.program.columns])

    def _run_each_kind_alone(self) -> None:
        needs, limits, _ = self.pricing
        for kind, need in enumerate(needs):
            most = (self.capacities[:, need > 0] // need[need > 0]).min(1, initial=limits[kind])
            if not most.any():
                raise InputError(f"kind {kind} has no job, or fits no cluster")
            for place in np.flatnonzero(most).tolist():
                copies = np.where(np.arange(len(needs)) == kind, most[place], 0)
                self.program.add_column(self._column(place, copies))

    def _column(self, place: int, copies: IntArray) -> Column:
        held = tuple((kind, int(copies[kind])) for kind in np.flatnonzero(copies).tolist())
        entries: dict[int, Exact] = {**dict(held), self._time_rows[place]: 1}
        return Column("configuration", (place, held), entries)

    def _greedy(self, _duals: FloatArray) -> Iterator[Column]:
        most = _COLUMNS_PER_ROUND // len(self.capacities) + 1
        for place, capacity in enumerate(self.capacities):
            found = greedy_configurations(self.pricing, capacity)
            values = found @ self.pricing.prices
            for row in np.argsort(-values, kind="stable")[:most]:
                if values[row] > self._to_beat[place]:
                    yield self._column(place, found[row])

    def _dearest(self, _duals: FloatArray) -> Iterator[Column]:
        nodes = _MOST_NODES // len(self.capacities)
        for place, capacity in enumerate(self.capacities):
            order = search_order(self.pricing, capacity)
            copies = dearest_configuration(self.pricing, order, capacity, nodes).copies
            if copies @ self.pricing.prices > self._to_beat[place]:
                yield self._column(place, copies)
