"""Run the searches in rounds of growing length, and give the workers to those that lead.

Workers run in slices and share results only in between. In the opening, and always without a time
limit, a slice is a number of steps, so the outcome does not depend on timing.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import NamedTuple

import numpy as np

from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.search.incumbent import Incumbent
from mcsopt.search.worker import Entry, Worker
from mcsopt.support.clock import CLOCK, Deadline
from mcsopt.support.kernels.first_run import if_compiled, in_this_run


class Settings(NamedTuple):
    # The fixed work of a run without a time limit. A few items get less.
    workers_without_limit: int = 2
    steps_without_limit: int = 28_000_000
    steps_per_pair_of_items: int = 30_000
    steps_per_second: int = 20_000_000
    # Every run with a time limit does the very same for this long, so a longer one cannot lose.
    opening_seconds: float = 1.1
    slice_seconds: float = 0.03
    first_round_seconds: float = 0.08
    round_growth: float = 2.5
    # A round is run only if this many times its length is left, so that the last is the longest.
    room_for_a_round: int = 3
    # With no searches to choose among, one round of this share comes before the last.
    only_trial_share: float = 0.13
    # The rest of the time is for the searches to hand in their plans.
    last_round_share: float = 0.98
    # A search gets at least this share of a round, or these seconds if that is less.
    least_share_of_a_round: float = 0.3
    least_seconds_to_judge: float = 0.1
    # A search may run this many times its share of a round to finish a plan.
    grace: int = 8
    # The first round is too short to judge by, so at least this many searches go on.
    second_chances: int = 4
    # A rival stays while its distance from the bound is at most this times the leader's.
    rival_factor: float = 2.0


SETTINGS = Settings()


class _Runner:
    """An entry under way. `spent` reads seconds, or steps converted to nominal seconds."""

    def __init__(self, entry: Entry, worker: Worker) -> None:
        self.entry, self.worker = entry, worker
        self._reports = entry.search(worker)
        self.best: Plan | None = None
        self.spent, self.done, self.improved, self.ended = 0.0, False, False, False

    @property
    def height(self) -> float:
        return self.best.height if self.best else math.inf

    def run_slice(self, round_length: float, most: float, by_clock: bool, until: Deadline) -> None:
        end = self.spent + SETTINGS.slice_seconds
        began, before = CLOCK.now(), self.spent
        while self.spent < end and not self.done and not until.expired():
            self.worker.progress = min(1.0, self.spent / round_length)
            report = None
            with if_compiled():
                report = next(self._reports, None)
            if report is None:
                self.done = self.ended = True
                return
            steps, plan = report
            if isinstance(plan, Plan) and plan.height < self.height:
                self.best, self.improved = plan, True
            nominal = self.spent + steps / SETTINGS.steps_per_second
            self.spent = before + CLOCK.now() - began if by_clock else nominal
            overdue = self.spent >= min(SETTINGS.grace * round_length, most)
            handed_in = self.worker.progress == 1 and plan != "busy"
            low_enough = self.height <= max(self.worker.bound, self.worker.goal or 0)
            self.done = handed_in or overdue or low_enough
            if by_clock and CLOCK.paused:  # Leave the interpreter to the compiling thread.
                return


class Portfolio:
    def __init__(
        self, entries: Sequence[Entry], best: Incumbent, options: Options, deadline: Deadline
    ) -> None:
        self._best, self._deadline, self._timed = best, deadline, not deadline.unlimited
        self._threads = options.thread_count
        self._workers = self._threads if self._timed else SETTINGS.workers_without_limit
        self._seeds = (np.random.default_rng([options.seed, worker]) for worker in count())
        self._runners = [self._enter(entry) for entry in entries]
        few_items = SETTINGS.steps_per_pair_of_items * len(best.plan) ** 2
        self._untimed_left = (
            min(SETTINGS.steps_without_limit, few_items) / SETTINGS.steps_per_second
        )
        self._length = min(SETTINGS.first_round_seconds, self._left() / 12)
        self._between: Callable[[], None] = lambda: None

    @property
    def has_favourite(self) -> bool:
        return any(runner.entry.favoured and not runner.ended for runner in self._runners)

    def open(self) -> None:
        """Run the opening: the rounds that are the same for every time limit."""
        if not self._timed or self._best.goal is not None:
            return
        until = Deadline(SETTINGS.opening_seconds - self._best.seconds)
        self._length, slowness = SETTINGS.first_round_seconds, 1.0
        while not until.expired() and not self._is_over():
            began = self._deadline.elapsed()
            fits = self._left() > SETTINGS.room_for_a_round * slowness * self._length / 1.25
            self._run_round(self._length, math.inf, False, self._deadline if fits else until)
            slowness = (self._deadline.elapsed() - began) / self._length
            self._next_round()

    def lend_a_worker(self, until: Callable[[], bool], between: Callable[[], None]) -> None:
        """Run short rounds with one worker less, so that it can soon be taken back."""
        self._workers, self._between = self._workers - 1, between
        while not until() and not self._is_over():
            self._run_round(SETTINGS.first_round_seconds, self._left(), True, self._deadline)
            self._keep_leaders(max(self._workers + 1, SETTINGS.second_chances))
        self._workers, self._between = self._workers + 1, lambda: None

    def finish(
        self, spare_workers: int = 0, share: float = 1.0, between: Callable[[], None] | None = None
    ) -> None:
        """Use that share of the budget that is left. `between` is called after each slice."""
        self._workers, self._between = self._workers - spare_workers, between or self._between
        self._deadline = self._deadline.share(share)
        if self._timed and len({runner.entry.name for runner in self._runners}) == 1:
            self._length = max(self._length, SETTINGS.only_trial_share * self._left())
        while self._left() > SETTINGS.room_for_a_round * self._length and not self._is_over():
            self._run_round(self._length, self._left(), self._timed, self._deadline)
            self._next_round()
        self._keep_leaders(self._workers)
        if self._left() > 0 and not self._is_over():
            length = SETTINGS.last_round_share * self._left()
            self._run_round(length, self._left(), self._timed, self._deadline)

    def _is_over(self) -> bool:
        return self._best.settled or self._deadline.expired() or not self._runners

    def _left(self) -> float:
        return self._deadline.remaining() if self._timed else self._untimed_left

    def _enter(self, entry: Entry) -> _Runner:
        best = self._best
        return _Runner(
            entry, Worker(next(self._seeds), best.plan, best.bound.value, goal=best.goal)
        )

    def _next_round(self) -> None:
        least = SETTINGS.second_chances if self._length <= SETTINGS.first_round_seconds else 1
        self._keep_leaders(max(self._workers, least, (len(self._runners) + 1) // 2))
        self._length *= SETTINGS.round_growth

    def _run_round(self, length: float, most: float, by_clock: bool, until: Deadline) -> None:
        while len(self._runners) < self._workers:
            leaders = self._runners[: self._workers - len(self._runners)]
            self._runners += [self._enter(runner.entry) for runner in leaders]
        least = min(SETTINGS.least_share_of_a_round * length, SETTINGS.least_seconds_to_judge)
        share = max(least, length / math.ceil(len(self._runners) / self._workers))
        for runner in self._runners:
            runner.spent, runner.done, runner.improved = 0.0, False, False
        with ThreadPoolExecutor(min(self._threads, self._workers)) as pool:
            while not self._is_over() and not until.expired():
                if not (running := [runner for runner in self._runners if not runner.done]):
                    break
                self._run_slices(pool, running, lambda r: r.run_slice(share, most, by_clock, until))
                self._between()
        spent = [runner.spent for runner in self._runners]
        self._untimed_left -= max(*spent, sum(spent) / self._workers)

    def _run_slices(
        self, pool: ThreadPoolExecutor, running: list[_Runner], run: Callable[[_Runner], None]
    ) -> None:
        for runner in running:
            runner.worker.best, runner.worker.bound = self._best.plan, self._best.bound.value
        try:
            list(pool.map(in_this_run(run), running))
        finally:
            for runner in running:
                if runner.best is not None:
                    self._best.offer(runner.best, runner.entry.name)

    def _keep_leaders(self, most: int) -> None:
        """The best runners, with the best of each other family first if it is not far behind."""
        ranked = sorted((r for r in self._runners if not r.ended), key=lambda r: r.height)
        if not ranked:
            self._runners = []
            return
        bound, step = self._best.bound.value, self._best.plan.instance.height_step
        reach = bound + SETTINGS.rival_factor * (ranked[0].height - bound) + step
        close = [runner for runner in ranked if runner.height <= reach]
        firsts = {runner.entry.family: runner for runner in reversed(close)}
        rivals = [runner for runner in close if firsts[runner.entry.family] is runner]
        # Annealing gains from a longer round, while passes that have stalled seldom do.
        rivals.sort(key=lambda runner: runner.entry.family == "passes" and not runner.improved)
        favoured = [runner for runner in ranked if runner.entry.favoured]
        others = ranked if most > self._workers else close
        self._runners = list(dict.fromkeys([*favoured, *rivals, *others]))[:most]
