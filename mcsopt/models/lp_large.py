"""LP_large: where the large narrow jobs start, as machines per start layer and length."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from mcsopt.lp import Model, Solution, total

Starts = dict[tuple[int, int], Fraction]


class LPLarge(Model[Starts]):
    """Place jobs that may be sliced lengthwise.

    `free[l]` machines are left in layer l (the paper's m_s). The jobs that last `length` layers
    need `demand[length]` machines together (q(p)). The value maps (start, length) to machines.
    """

    def __init__(self, free: Sequence[int], demand: Mapping[int, int]) -> None:
        super().__init__("lp_large")
        self.free, self.demand = free, demand
        self.machines = self.program.variables(
            "machines", [(start, length) for length in demand for start in self._starts(length)]
        )
        self._respect_free_machines()
        self._place_every_job()
        self._start_early()

    def _starts(self, length: int) -> range:
        return range(len(self.free) - length + 1)

    def _respect_free_machines(self) -> None:
        """The jobs that run in a layer use at most its free machines."""
        for layer, free in enumerate(self.free):
            running = total(
                self.machines[start, length]
                for length in self.demand
                for start in self._starts(length)[max(0, layer - length + 1) : layer + 1]
            )
            self.program.constrain("capacity", layer, running <= free)

    def _place_every_job(self) -> None:
        """All the machines that the jobs of one length need start somewhere."""
        for length, demand in self.demand.items():
            started = total(self.machines[start, length] for start in self._starts(length))
            self.program.constrain("demand", length, started.equals(demand))

    def _start_early(self) -> None:
        """Low work leaves the upper layers whole for the small wide jobs."""
        self.program.minimise(
            total(start * length * used for (start, length), used in self.machines.items())
        )

    def read(self, solution: Solution) -> Starts:
        return solution.values("machines")
