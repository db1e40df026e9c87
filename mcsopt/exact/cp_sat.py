"""CP-SAT in a thread of its own, which shares plans and bounds with the search."""

import math
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Self

from mcsopt.bounds import on_solvers_word
from mcsopt.exact.attempt import Attempt, Findings
from mcsopt.exact.reduction import Reduced
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline

_POLL_SECONDS = 0.02


class CpSatProver:
    """A context. It asks for a plan below the best, and asks anew when the search finds one."""

    def __init__(
        self, best: Incumbent, seed: int, workers: int, deadline: Deadline, effort: float = math.inf
    ) -> None:
        self._best, self._deadline, self._settings = best, deadline, (seed, workers, effort)
        self._reduced, self.findings = Reduced(best.plan.instance), Findings()
        self._pool = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        self._pool.shutdown()
        self._collect()

    def poll(self) -> None:
        self._collect()
        if self._best.plan.height < self._to_beat and not self._best.settled:
            self._stop()
            self._start()

    def wait(self) -> None:
        while not self._running.done() and not self._best.settled and not self._deadline.expired():
            wait([self._running], _POLL_SECONDS)
            self._collect()

    def _start(self) -> None:
        self._to_beat = self._best.plan.height
        heights = range(self._best.bound.value, self._to_beat)
        self._attempt = Attempt(self._reduced, heights, self.findings, *self._settings)
        self._running: Future[None] = self._pool.submit(self._attempt.run, self._deadline)

    def _stop(self) -> None:
        while not self._running.done():
            self._attempt.stop()
            wait([self._running], _POLL_SECONDS / 10)
        self._running.result()

    def _collect(self) -> None:
        best, findings = self._best, self.findings
        bound = findings.bound  # Read first: the plan that meets it has been listed by then.
        while findings.plans:
            plan = findings.plans.pop(0)
            self._to_beat = min(self._to_beat, plan.height)
            best.offer(plan, "cp-sat")
        best.raise_bound(on_solvers_word(best.plan.instance, best.bound, bound, "cp-sat"))
