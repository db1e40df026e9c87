"""The column generation loop: solve the master, ask the pricers, add what improves, repeat."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from mcsopt.lp.backends import Answer, Backend, get_backend
from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.master import Master, report_unsolved
from mcsopt.lp.program import Column, LinearProgram
from mcsopt.support.clock import Deadline

_Column = TypeVar("_Column")
# A smaller gain, as a share of the terms that it is the sum of, is the solver's rounding.
_NOISE = 1e-10


class Priced(NamedTuple, Generic[_Column]):
    """Columns, and a lower bound that the prices prove on the LP's minimum, such as Farley's."""

    columns: Iterable[_Column]
    bound: float = -math.inf


Pricer = Callable[[FloatArray], Iterable[Column] | Priced[Column]]
"""Takes a dual for each row, and offers columns. Those that are new and improve are added."""


class Round(NamedTuple):
    """The master's solution in floating point, by column and by row."""

    objective: float
    point: FloatArray
    duals: FloatArray | None


class Generation:
    """Iterate over it for the rounds, and leave the loop when they are good enough.

    A pricer is asked only if those before it found nothing, so the quick ones go first. With
    `smoothing`, from 0 to below 1, they first see duals that lie so far towards `centre`: the
    duals of the best `bound`, or while there is none, those that were priced last.

    It solves the LP relaxation of a program. `quiet` leaves a backend's failure to the caller.
    """

    def __init__(
        self,
        program: LinearProgram,
        pricers: Sequence[Pricer],
        backend: str | Backend = "highs",
        deadline: Deadline | None = None,
        *,
        smoothing: float = 0.0,
        centre: FloatArray | None = None,
        fine: bool = False,
        quiet: bool = False,
    ) -> None:
        self.program, self._pricers, self._smoothing = program, pricers, smoothing
        self._deadline, self._quiet = deadline or Deadline(), quiet
        self.master = Master(program, get_backend(backend), self._deadline, fine=fine, relaxed=True)
        self.centre, self.bound = centre, -math.inf
        self.answer = Answer("unknown")
        """The backend's last answer that was not cut short."""
        self.converged = False
        """Whether the rounds ended because no pricer could improve the last."""

    def __iter__(self) -> Iterator[Round]:
        while (answer := self.master.solve()).point is not None:
            self.answer, objective = answer, self.master.objective(answer.point)
            yield Round(objective, answer.point, answer.duals)
            if answer.status != "optimal" or (self._pricers and answer.duals is None):
                break
            if self._pricers and self._deadline.expired():
                return
            closed = self.bound >= self.program.sign * objective - _NOISE * abs(objective)
            if closed or answer.duals is None or not self._improve(answer.duals):
                self.converged = True
                return
        if answer.status != "unknown":
            self.answer = answer
        if not (self._quiet or self.master.timed_out):
            report_unsolved(self.program)

    def _improve(self, duals: FloatArray) -> bool:
        trials = [duals]
        if self._smoothing and self.centre is not None:
            trials.insert(0, duals + self._smoothing * (self.centre - duals))
        true_duals = duals.tolist()
        for pricer in self._pricers:
            for trial in trials:
                offered = self._ask(pricer, trial)
                improving = [column for column in offered if self._improves(column, true_duals)]
                if sum(map(self.program.add_column, improving)):
                    return True
        return False

    def _ask(self, pricer: Pricer, duals: FloatArray) -> Iterable[Column]:
        columns, bound = as_priced(pricer(duals))
        if bound >= self.bound:
            self.centre, self.bound = duals, bound
        return columns

    def _improves(self, column: Column, duals: list[float]) -> bool:
        terms = [value * duals[row] for row, value in column.entries.items()]
        return self.program.sign * (sum(terms) - column.cost) > _NOISE * sum(map(abs, terms))


def as_priced(found: Iterable[_Column] | Priced[_Column]) -> Priced[_Column]:
    return found if isinstance(found, Priced) else Priced(found)
