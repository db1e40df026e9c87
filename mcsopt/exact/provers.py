"""Which prover is worth running on an instance, when, and for how long."""

import math
from typing import NamedTuple

from mcsopt.exact.enumeration.search import enumerate_schedules
from mcsopt.exact.reach import is_fine, within_reach
from mcsopt.exact.sat.certifier import Budget, Certifier
from mcsopt.problem.options import Options
from mcsopt.problem.rule_table import AFTER
from mcsopt.search.incumbent import Incumbent
from mcsopt.search.portfolio import Portfolio
from mcsopt.support.clock import Deadline
from mcsopt.support.kernels.first_run import if_compiled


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
    # With dependencies, refutations raise the bound of this many jobs, however wide the gap.
    most_refuted_jobs: int = 130
    # The SAT solver's work, in nominal seconds: before the search, without a time limit, and at
    # most. More would give a proof that is too long to check.
    sat_before_search: float = 0.15
    sat_without_limit: float = 0.3
    most_sat: float = 4.0
    # While the search could use the thread, it stops after so long without news.
    sat_patience: float = 1.5
    # On more than `provable_items` it seldom gains under a wider gap, and gets this share of time.
    sat_promising_gap: float = 0.08
    sat_unpromising_share: float = 0.05
    sat_share_of_one_thread: float = 0.3
    # On one thread, a few items are searched for at most this long before their proof.
    seconds_before_short_proof: float = 1.5
    search_share_before_proof: float = 0.3


SETTINGS = Settings()


class Provers:
    """They prove what is cheap to prove, or with `insist` whatever it takes."""

    def __init__(self, best: Incumbent, options: Options, deadline: Deadline, insist: bool) -> None:
        self._best, self._options, self._deadline, self._insist = best, options, deadline, insist
        self._instance, self._capped = best.plan.instance, deadline.unlimited and not insist
        self._enumerated = False
        self._certifier = Certifier(best)
        self.trace: dict[str, object] = {}

    def close(self) -> None:
        self._certifier.close()

    @property
    def wanted(self) -> bool:
        best = self._best
        worthwhile = self._insist or self._is_near()
        is_open = not best.settled and not self._deadline.expired()
        return worthwhile and is_open and within_reach(best.plan)

    @property
    def can_run_beside_search(self) -> bool:
        timed = not self._deadline.unlimited
        return timed and self._options.thread_count > 1 and not self._would_enumerate()

    @property
    def search_share(self) -> float:
        """Of the time or the work that is left, for a search that a proof follows."""
        share = SETTINGS.search_share_before_proof
        if self._deadline.unlimited or len(self._instance) > SETTINGS.provable_items:
            return share
        seconds = SETTINGS.seconds_before_short_proof
        return min(share, seconds / max(seconds, self._deadline.remaining()))

    def try_briefly(self) -> None:
        """A handful of items is mostly proved before a search could start."""
        if len(self._instance) <= SETTINGS.handful:
            nodes = SETTINGS.nodes_before_search
            with if_compiled():
                self._enumerated = enumerate_schedules(self._best, nodes, self._deadline)
            self._refute(Budget(SETTINGS.sat_before_search))

    def refute_beside(self, portfolio: Portfolio) -> None:
        """Under a time limit, raise the bound by refutations for as long as they come easily."""
        if self._deadline.unlimited or not self._worth_refuting():
            return
        if self._options.thread_count == 1:
            work = SETTINGS.sat_share_of_one_thread * self._deadline.remaining()
            self._refute(Budget(min(work, SETTINGS.most_sat), SETTINGS.sat_patience))
            return
        # A proof is all that is left to find once the plan is near its bound.
        patience = SETTINGS.most_sat if self._is_near() else SETTINGS.sat_patience
        is_small = len(self._instance) <= SETTINGS.provable_items
        if self._best.gap > SETTINGS.sat_promising_gap and not is_small:
            patience = min(patience, SETTINGS.sat_unpromising_share * self._deadline.remaining())
        with if_compiled():
            budget = Budget(SETTINGS.most_sat, patience)
            self._certifier.run_beside(portfolio, budget, self._deadline)

    def certify(self) -> None:
        """Spend what is left on a proof of the bound, in place of a solver's word."""
        best = self._best
        if best.certified < best.bound.value or self._worth_refuting():
            self._refute(Budget(SETTINGS.sat_without_limit if self._capped else SETTINGS.most_sat))
        if best.certified < best.bound.value and self._certifier.obstacle:
            self.trace["not_certified"] = self._certifier.obstacle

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

    def _is_near(self) -> bool:
        best, count = self._best, len(self._instance)
        steps = (best.plan.height - best.bound.value) // self._instance.height_step
        near = count <= SETTINGS.provable_items and steps <= SETTINGS.provable_steps
        return near or count <= SETTINGS.handful

    def _worth_refuting(self) -> bool:
        count = len(self._instance)
        project = AFTER in self._instance.rules and count <= SETTINGS.most_refuted_jobs
        return not self._best.settled and (project or count <= SETTINGS.provable_items)

    def _refute(self, budget: Budget) -> None:
        if not self._deadline.expired():
            with if_compiled():
                self._certifier.run(budget, self._deadline)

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
