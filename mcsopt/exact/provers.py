"""Which prover is worth running on an instance, when, and for how long."""

import math
from typing import NamedTuple

from mcsopt.exact.enumeration.search import enumerate_schedules
from mcsopt.exact.reach import is_fine, within_reach
from mcsopt.problem.options import Options
from mcsopt.search.incumbent import Incumbent
from mcsopt.search.portfolio import Portfolio
from mcsopt.support.clock import Deadline


class Settings(NamedTuple):
    # The enumeration takes a handful of items, and so many jobs that CP-SAT would crawl on.
    handful: int = 12
    most_long_jobs: int = 30
    nodes_before_search: int = 200_000
    # `auto` tries a proof on up to this many items, if the gap is at most this many steps.
    provable_items: int = 30
    provable_steps: int = 2
    # What `auto` spends without a time limit: nodes of the enumeration, and CP-SAT's unit of work.
    nodes: int = 3_000_000
    effort: float = 0.3


SETTINGS = Settings()


class Provers:
    """They prove what is cheap to prove, or with `insist` whatever it takes."""

    def __init__(self, best: Incumbent, options: Options, deadline: Deadline, insist: bool) -> None:
        self._best, self._options, self._deadline, self._insist = best, options, deadline, insist
        self._instance, self._capped = best.plan.instance, deadline.unlimited and not insist
        self._enumerated = False
        self.trace: dict[str, object] = {}

    @property
    def wanted(self) -> bool:
        best, count = self._best, len(self._instance)
        steps = (best.plan.height - best.bound.value) // self._instance.height_step
        near = count <= SETTINGS.provable_items and steps <= SETTINGS.provable_steps
        worthwhile = self._insist or near or count <= SETTINGS.handful
        is_open = not best.settled and not self._deadline.expired()
        return worthwhile and is_open and within_reach(best.plan)

    @property
    def can_run_beside_search(self) -> bool:
        timed = not self._deadline.unlimited
        return timed and self._options.thread_count > 1 and not self._would_enumerate()

    def try_briefly(self) -> None:
        """A handful of items is mostly proved before a search could start."""
        if len(self._instance) <= SETTINGS.handful:
            nodes = SETTINGS.nodes_before_search
            self._enumerated = enumerate_schedules(self._best, nodes, self._deadline)

    def run_beside(self, portfolio: Portfolio) -> None:
        """CP-SAT takes some of the threads, and the search goes on with the others."""
        threads = self._options.thread_count
        self._run_cp_sat(threads - max(1, threads // 4) if self._insist else 1, portfolio)

    def run(self) -> None:
        if self._would_enumerate() and self.wanted:
            nodes = SETTINGS.nodes if self._capped else math.inf
            enumerate_schedules(self._best, nodes, self._deadline)
        if self.wanted and not (self._capped and self._cp_sat_would_crawl()):
            self._run_cp_sat(1 if self._capped else self._options.thread_count)

    def _would_enumerate(self) -> bool:
        most = SETTINGS.most_long_jobs if self._cp_sat_would_crawl() else SETTINGS.handful
        return not self._enumerated and len(self._instance) <= most

    def _cp_sat_would_crawl(self) -> bool:
        """CP-SAT steps through long durations, and does not count that as work."""
        return not self._instance.contiguous and is_fine(self._instance, self._best.plan.height)

    def _run_cp_sat(self, threads: int, beside: Portfolio | None = None) -> None:
        from mcsopt.exact.cp_sat import CpSatProver

        effort = SETTINGS.effort if self._capped else math.inf
        with CpSatProver(self._best, self._options.seed, threads, self._deadline, effort) as prover:
            if beside is not None:
                beside.finish(spare_workers=threads, between=prover.poll)
            prover.wait()
        self.trace["solver_status"] = prover.findings.status
