"""The backend and the clock that all the steps of one solve share."""

from dataclasses import dataclass, replace

from mcsopt.lp.backends import Answer, Backend
from mcsopt.lp.generation.family import pricers_of
from mcsopt.lp.generation.loop import Generation, Pricer
from mcsopt.lp.master import Master
from mcsopt.lp.program import LinearProgram
from mcsopt.support.clock import Deadline

# A point that was found just in time still gets this long for its proof.
_PROOF_SECONDS = 0.25


@dataclass
class Solver:
    backend: Backend
    deadline: Deadline
    _cut_short: bool = False

    @property
    def timed_out(self) -> bool:
        return self._cut_short or self.deadline.expired()

    def proving(self) -> Deadline:
        return Deadline(self.deadline.remaining() + _PROOF_SECONDS)

    def with_integers(self, program: LinearProgram, fine: bool) -> Answer:
        master = Master(program, self.backend, self.deadline, fine=fine)
        answer = master.solve()
        self._cut_short |= master.timed_out and answer.status in ("feasible", "unknown")
        return answer

    def relaxed(
        self, program: LinearProgram, fine: bool, pricers: list[Pricer] | None = None
    ) -> Answer:
        """The LP's last answer. It is `optimal` only if pricing found no column to improve it."""
        if pricers is None:
            pricers = pricers_of(program, self.deadline)
        generation = Generation(
            program, pricers, self.backend, self.deadline, fine=fine, quiet=True
        )
        for _ in generation:
            pass
        answer = generation.answer
        if answer.status == "optimal" and not generation.converged:
            answer = replace(answer, status="feasible")
        self._cut_short |= generation.master.timed_out and answer.status in ("feasible", "unknown")
        return answer
