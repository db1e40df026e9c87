"""Plan an order: the first plan and a quick bound, then lines of work until the two meet."""

import queue
import threading
from collections.abc import Callable, Iterator
from itertools import chain, count, zip_longest
from typing import NamedTuple

import numpy as np

from mcsopt.cutting.bounds.dual_feasible import dual_feasible_bound
from mcsopt.cutting.bounds.purchase import IMPOSSIBLE
from mcsopt.cutting.first_plan import first_plan
from mcsopt.cutting.improvement import Line, Step
from mcsopt.cutting.kinds import ANY_STAGES, Kinds, Saw
from mcsopt.cutting.layouts import Layouts, rank
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.clock import Deadline, Stoppable
from mcsopt.support.kernels.first_run import if_compiled, in_this_run

_ROUNDS_WITHOUT_LIMIT = 6
_ROUNDS_WITH_FEWER_STAGES = 2
_ROUNDS_WHEN_SHORT = 14
_POLL_SECONDS = 0.05


class _Found(NamedTuple):
    line: int
    step: Layouts | Bound


class Portfolio:
    """`options.goal` is a cost that is all the run is after. `watch` ends it by returning True."""

    def __init__(
        self,
        kinds: Kinds,
        options: Options,
        deadline: Deadline,
        watch: Callable[["Portfolio"], bool | None] | None = None,
    ) -> None:
        self.kinds, self._options, self._watch = kinds, options, watch
        self._deadline, self._left = deadline, Stoppable(deadline)
        self.plan = self._first = first_plan(kinds, kinds.saw, kinds.demands, kinds.bins.quantities)
        self.rank, self._line = rank(kinds, self.plan), -1
        self.bound = self._quick_bound = dual_feasible_bound(kinds)
        self.interrupted = self._told_to_stop = False

    def run(self) -> None:
        try:
            self._report()
            if not self._left.expired() and not self._settled(self.plan, self.bound):
                self._run_lines()
            if self._options.goal is None and not (self.rank.shortage or self._told_to_stop):
                with if_compiled():
                    self._empty_last_sheet()
        except KeyboardInterrupt:
            self.interrupted = True

    def _empty_last_sheet(self) -> None:
        self._left = Stoppable(self._deadline)
        if self._left.expired():
            return
        for step in self._line_from(self.kinds.saw, self.plan, 0).empty_last_sheet():
            if isinstance(step, Layouts):
                self._take(_Found(self._line + 1, step))
            if self._left.expired():
                return

    def _run_lines(self) -> None:
        """Without a time limit no line stops another, so that the threads' pace cannot matter."""
        inbox: queue.SimpleQueue[_Found | BaseException | None] = queue.SimpleQueue()
        workloads = self._workloads()
        if self._options.thread_count == 1:
            workloads = [chain.from_iterable(zip_longest(*workloads))]
        threads = [
            threading.Thread(target=in_this_run(self._work), args=(each, inbox), daemon=True)
            for each in workloads
        ]
        running = len(threads)
        try:
            for thread in threads:
                thread.start()
            while running:
                try:
                    message = inbox.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    continue
                if isinstance(message, BaseException):
                    raise message
                running -= message is None
                if message is not None:
                    self._take(message)
                if not self._deadline.unlimited and self._settled(self.plan, self.bound):
                    self._left.stopped = True
        finally:
            self._left.stopped = True

    def _work(
        self,
        steps: Iterator[_Found | None],
        inbox: queue.SimpleQueue[_Found | BaseException | None],
    ) -> None:
        left = self._left
        try:
            with if_compiled():
                for found in steps:
                    if found is not None:
                        inbox.put(found)
                    if left.expired():
                        break
        except BaseException as error:
            inbox.put(error)
        inbox.put(None)

    def _workloads(self) -> list[Iterator[_Found | None]]:
        """The second thread first does what runs with fewer stages do, so more never cost more."""
        saw, timed = self.kinds.saw, not self._deadline.unlimited
        rounds = _ROUNDS_WITH_FEWER_STAGES if timed else _ROUNDS_WITHOUT_LIMIT
        fewer = [stages for stages in (ANY_STAGES, 3, 2) if stages < saw.stages]
        second = [self._steps(saw._replace(stages=stages), 0, rounds) for stages in fewer]
        if timed:
            return [self._steps(saw, 0, None), chain(*second, self._steps(saw, 1, None))]
        return [self._steps(saw, 0, rounds), chain(*second)]

    def _steps(self, saw: Saw, copy: int, rounds: int | None) -> Iterator[_Found | None]:
        kinds, own_saw = self.kinds, saw == self.kinds.saw
        plan, bound = self._first, self._quick_bound
        if not own_saw:
            plan = first_plan(kinds, saw, kinds.demands, kinds.bins.quantities)
        number = 2 * saw.stages + copy
        yield _Found(number, plan)

        def numbers() -> Iterator[int]:
            for done in count():
                short = own_saw and done < _ROUNDS_WHEN_SHORT and rank(kinds, plan).shortage
                if rounds is not None and done >= rounds and not short:
                    return
                yield done

        steps: Iterator[Step] = self._line_from(saw, plan, copy).steps(
            numbers(), own_saw and not copy
        )
        for step in steps:
            if isinstance(step, Bound):
                bound = max(bound, step, key=lambda each: each.value)
            elif step is not None:
                plan = step
            counts = step is not None and (own_saw or isinstance(step, Layouts))
            yield _Found(number, step) if step is not None and counts else None
            if step is not None and self._settled(plan, bound):
                return

    def _line_from(self, saw: Saw, plan: Layouts, copy: int) -> Line:
        rng = np.random.default_rng([int(self._options.seed), copy])
        return Line(self.kinds, saw, plan, rng, self._options.backend, self._left)

    def _settled(self, plan: Layouts, bound: Bound) -> bool:
        found, goal = rank(self.kinds, plan), self._options.goal
        if bound.value == IMPOSSIBLE or (goal is not None and bound.value > goal):
            return True
        if goal is not None:
            return not found.shortage and found.cost <= goal
        return not found.shortage and found.cost - bound.value <= self._options.gap * bound.value

    def _take(self, found: _Found) -> None:
        before = self.rank[:2], self.bound.value
        if isinstance(found.step, Bound):
            self.bound = max(self.bound, found.step, key=lambda each: each.value)
        elif (new := (rank(self.kinds, found.step), found.line)) < (self.rank, self._line):
            self.plan, (self.rank, self._line) = found.step, new
        if (self.rank[:2], self.bound.value) != before:
            self._report()

    def _report(self) -> None:
        if self._watch and not self.rank.shortage and not self._told_to_stop and self._watch(self):
            self._left.stopped = self._told_to_stop = True
