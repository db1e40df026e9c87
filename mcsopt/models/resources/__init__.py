"""The configuration LP with several resources: the shortest plan if jobs may be interrupted."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mcsopt.lp import Answer, Backend, Model, ModelSolution, Solution, get_backend
from mcsopt.lp.master import Master
from mcsopt.lp.program import Column, Sum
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

    def __init__(self, needs: Any, times: Any, jobs: Any, capacities: Any, clusters: Any) -> None:
        from mcsopt.models.resources.pricing import LARGEST_AMOUNT, Goods

        super().__init__("resource_configurations")
        unit = np.max(capacities, 0) // LARGEST_AMOUNT + 1
        self.capacities: IntArray = np.array(capacities, np.int64) // unit
        self.goods = Goods(np.array(needs) // unit, np.array(jobs), np.zeros(len(jobs), np.int64))
        self._mixes: dict[tuple[int, tuple[int, ...]], None] = {}
        self.height = self.program.variable("height")
        self._cover_rows = self._cover_kinds(times)
        self._time_rows = self._end_by_height(clusters)
        self.program.minimise(self.height)
        self._run_each_kind_alone()

    def _cover_kinds(self, times: Any) -> list[int]:
        """The configurations hold the whole time of the jobs of each kind."""
        return [
            self.program.constrain("cover", kind, Sum() >= int(time))
            for kind, time in enumerate(times)
        ]

    def _end_by_height(self, clusters: Any) -> list[int]:
        """The configurations of one place fit on its clusters, each of the same height."""
        return [
            self.program.constrain("time", place, -int(count) * self.height <= 0)
            for place, count in enumerate(clusters)
        ]

    def _run_each_kind_alone(self) -> None:
        needs, limits, _ = self.goods
        for kind, need in enumerate(needs):
            most = (self.capacities[:, need > 0] // need[need > 0]).min(1, initial=limits[kind])
            if not most.any():
                raise InputError(f"kind {kind} has no job, or fits no cluster")
            for place in np.flatnonzero(most).tolist():
                self._add(place, most[place] * (np.arange(len(needs)) == kind))

    def _add(self, place: int, copies: IntArray) -> bool:
        if (mix := (place, tuple(copies.tolist()))) in self._mixes:
            return False
        self._mixes[mix] = None
        held = [(kind, mix[1][kind]) for kind in np.flatnonzero(copies).tolist()]
        entries: dict[int, Any] = {self._cover_rows[kind]: count for kind, count in held}
        entries[self._time_rows[place]] = 1
        self.program.columns.append(Column("configuration", (place, tuple(held)), entries))
        return True

    def rounds(self, backend: str | Backend, deadline: Deadline) -> Iterator[Answer]:
        """Solve in floating point, set `goods.prices`, yield, add configurations, and repeat."""
        master = Master(self.program, get_backend(backend), deadline)
        while (answer := master.solve()).point is not None:
            if answer.duals is None or (rents := -answer.duals[self._time_rows]).max() <= 0:
                yield answer
                return
            scale = _TOP_PRICE / rents.max()
            self.goods.prices[:] = np.rint(answer.duals[self._cover_rows].clip(0) * scale)
            yield answer
            to_beat = rents * scale + _LEAST_GAIN * _TOP_PRICE
            if deadline.expired() or not (self._add_greedy(to_beat) or self._add_dearest(to_beat)):
                return

    def _add_greedy(self, to_beat: Any) -> int:
        from mcsopt.models.resources.pricing import greedy_configurations

        added = 0
        for place, capacity in enumerate(self.capacities):
            found = greedy_configurations(self.goods, capacity)
            values = found @ self.goods.prices
            best = np.argsort(-values, kind="stable")[: _COLUMNS_PER_ROUND // len(to_beat) + 1]
            added += sum(self._add(place, found[r]) for r in best if values[r] > to_beat[place])
        return added

    def _add_dearest(self, to_beat: Any) -> int:
        from mcsopt.models.resources.pricing import dearest_configuration, search_order

        added, nodes = 0, _MOST_NODES // len(to_beat)
        for place, capacity in enumerate(self.capacities):
            order = search_order(self.goods, capacity)
            copies = dearest_configuration(self.goods, order, capacity, nodes).copies
            added += copies @ self.goods.prices > to_beat[place] and self._add(place, copies)
        return added

    def mixes(self, point: Any) -> list[Mix]:
        """The configurations that a value for each column uses."""
        times = zip(self._mixes, point[1:], strict=False)
        return [Mix(place, copies, time) for (place, copies), time in times if time > 0]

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
