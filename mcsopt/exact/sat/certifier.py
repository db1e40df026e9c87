"""Raise the certified bound by refutations: which encoding works next, and when to stop."""

import math
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from mcsopt.checks.proofs.formula import MOST_LITERALS
from mcsopt.checks.proofs.pairs import MOST_ITEMS as MOST_PAIRED_ITEMS
from mcsopt.checks.proofs.question import HONOURS, MOST_ITEMS
from mcsopt.exact.sat.refuter import LITERALS_PER_SECOND, Refuter
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Bound
from mcsopt.search.incumbent import Incumbent
from mcsopt.search.portfolio import Portfolio
from mcsopt.support.clock import Deadline, Stoppable
from mcsopt.support.errors import VerificationError
from mcsopt.support.kernels.first_run import in_this_run

# The pairs mostly end within this work, which then spares building the grid.
_HEAD_START_OF_PAIRS = 0.03
# Up to so many items the two encodings share the work. On more, the grid gets this many parts.
_EVEN_ITEMS, _PARTS_OF_GRID = 10, 3

_Finding = Plan | Bound | None


class Budget(NamedTuple):
    """In nominal seconds: the work in all, and the work since a bound or a plan was last found."""

    work: float
    patience: float = math.inf


class Certifier:
    """What its solvers have learnt stays from one call to the next, until `close`."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self._instance = best, best.plan.instance
        self._refuters: dict[str, Refuter] = {}
        self._dropped_work = 0.0
        self.obstacle: str | None = None

    def close(self) -> None:
        while self._refuters:
            self._refuters.popitem()[1].close()

    def run(self, budget: Budget, deadline: Deadline) -> None:
        for finding in self._findings(budget, deadline):
            self._take(finding)

    def run_beside(self, portfolio: Portfolio, budget: Budget, deadline: Deadline) -> None:
        """It borrows one of the search's threads for as long as it has work."""
        # `stop` waits for a slice to end, so the solver can go on. `left` abandons it at once.
        left, stop = Stoppable(deadline), threading.Event()
        findings = self._findings(budget, left)
        waiting = deque[_Finding]()

        def work() -> None:
            for finding in findings:
                waiting.append(finding)
                if stop.is_set():
                    return

        def collect() -> None:
            while waiting:
                self._take(waiting.popleft())

        with ThreadPoolExecutor(1) as pool:
            try:
                running = pool.submit(in_this_run(work))
                portfolio.lend_a_worker(until=running.done, between=collect)
            except BaseException:
                left.stopped = True
                raise
            finally:
                stop.set()
        running.result()
        collect()
        for finding in findings:  # The search has ended first.
            self._take(finding)

    def _take(self, finding: _Finding) -> None:
        if isinstance(finding, Plan):
            self._best.offer(finding, "sat")
        elif finding is not None:
            self._best.certify(finding)

    def _findings(self, budget: Budget, deadline: Deadline) -> Iterator[_Finding]:
        """Yields every few milliseconds. It only reads the incumbent, so any thread can run it."""
        best = self._best
        if len(self._instance) > MOST_ITEMS or not self._instance.rules.within(*HONOURS):
            return
        yield from self._refute(budget, deadline)
        leader = max(self._refuters.values(), key=lambda each: each.bound, default=None)
        if leader is None or best.certified >= min(leader.bound, best.bound_to_certify):
            return
        try:
            for finding in leader.replay():
                yield finding
                if deadline.expired() or best.dismissed:
                    return
        except VerificationError as error:
            self.obstacle = str(error)
            self.close()

    def _refute(self, budget: Budget, deadline: Deadline) -> Iterator[Plan | None]:
        best = self._best
        names = ["pairs", "grid"] if len(self._instance) <= MOST_PAIRED_ITEMS else ["grid"]
        seconds = min(budget.work, budget.patience, deadline.remaining() / 3)
        most_literals = int(min(MOST_LITERALS, seconds * LITERALS_PER_SECOND))
        began = progressed = self._work()
        while names and self._work() < min(began + budget.work, progressed + budget.patience):
            known, wanted = self._known(), best.bound_to_certify
            if known >= wanted or self._is_time_to_replay(deadline):
                return
            if not best.settled and best.would_be_settled_by(known):
                return
            name, plan = min(names, key=self._turn), None
            try:
                if name not in self._refuters:
                    self._refuters[name] = Refuter(self._instance, name, wanted - 1, most_literals)
                refuter = self._refuters[name]
                in_time = refuter.seconds_to_replay_all < deadline.remaining()
                if in_time and refuter.has_work(known, wanted):
                    plan = refuter.advance(known, wanted, deadline)
                else:
                    names.remove(name)
            except (VerificationError, OSError) as error:  # A timeout, or no file for the log.
                self.obstacle = str(error)
                names.remove(name)
                self._drop(name)
            if plan is not None or self._known() > known:
                progressed = self._work()
            yield plan

    def _turn(self, name: str) -> float:
        """The encoding with the least goes next."""
        work = self._refuters[name].work if name in self._refuters else 0.0
        if name == "pairs":
            return work
        parts = 1 if len(self._instance) <= _EVEN_ITEMS else _PARTS_OF_GRID
        return _HEAD_START_OF_PAIRS + work / parts

    def _known(self) -> int:
        return max([self._best.certified, *(each.bound for each in self._refuters.values())])

    def _work(self) -> float:
        return self._dropped_work + sum(each.work for each in self._refuters.values())

    def _is_time_to_replay(self, deadline: Deadline) -> bool:
        useful = (each for each in self._refuters.values() if each.bound > self._best.certified)
        needed = max((each.seconds_to_replay_bound for each in useful), default=0.0)
        return deadline.remaining() <= needed

    def _drop(self, name: str) -> None:
        if (refuter := self._refuters.pop(name, None)) is not None:
            self._dropped_work += refuter.work
            refuter.close()
