"""The steps before the search: greedy passes, bounds and patterns, each while it is worthwhile."""

from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from mcsopt.bounds import quick_bound, thorough_bound
from mcsopt.methods.bin_packing import pack_as_bars, suits_bars
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline

NamedPlans = Iterator[tuple[str, Plan]]


class Settings(NamedTuple):
    # A greedy pass cannot be interrupted. It takes about this long, and so does the final check.
    pass_seconds_per_item: float = 4e-7
    ruled_pass_seconds_per_item: float = 1.5e-6
    # With no time to search, further passes are made only for so few items or so wide a gap.
    cheap_pass_items: int = 20_000
    poor_gap: float = 0.004
    gap_worth_patterns: float = 0.0005
    # Patterns go on if their first plan is at most this many times as far from the bound as ours.
    promising: float = 1.5
    thorough_bound_share: float = 0.2
    bin_packing_share: float = 0.8
    few_queued_jobs: int = 12
    short_refutation_work: float = 0.05


SETTINGS = Settings()


class Construction:
    """`deadline` leaves time for a last pass to overrun, and for the final check."""

    def __init__(
        self, best: Incumbent, passes: NamedPlans, options: Options, deadline: Deadline
    ) -> None:
        self._best, self._passes, self._options = best, passes, options
        self._instance = instance = best.plan.instance
        ruled, plain = SETTINGS.ruled_pass_seconds_per_item, SETTINGS.pass_seconds_per_item
        pass_seconds = len(instance) * (ruled if instance.rules else plain)
        self.deadline = Deadline(deadline.remaining() - 2 * pass_seconds)
        self._patterns = self._pattern_plans()
        self._promising: bool | None = None  # None until patterns have given a plan.

    @property
    def is_open(self) -> bool:
        return not self._best.settled and not self.deadline.expired()

    def cheap_passes(self) -> None:
        """One of them may meet the bound, and spare the LP."""
        cheap = len(self._instance) <= SETTINGS.cheap_pass_items
        while cheap and not self._best.settled and self._offer_next(self._passes):
            pass

    def quick_bound(self) -> None:
        best = self._best
        if not best.settled or self._options.export_models is not None:
            best.raise_bound(quick_bound(self._instance, self._options, best.plan.height))

    def mend_a_poor_plan(self) -> None:
        """This ignores the time limit, so that no limit gives a worse plan than 0."""
        # With further resources, the first pattern plan is a long pass, and seldom a better one.
        if self._is_poor() and not self._instance.rules.resources:
            self._first_pattern_plan()
        while self._is_poor() and self._offer_next(self._passes):
            pass

    def remaining_first_plans(self) -> None:
        if self.is_open and self._promising is None:
            self._first_pattern_plan()
        while self.is_open and self._offer_next(self._passes):
            pass

    def short_refutation(self) -> None:
        """It mostly settles a few queued jobs, before their LPs' kernels would be compiled."""
        few = self._instance.rules.queued and len(self._instance) <= SETTINGS.few_queued_jobs
        if few and self.is_open:
            from mcsopt.exact.sat.certifier import Budget, Certifier

            with closing(Certifier(self._best)) as certifier:
                certifier.run(Budget(SETTINGS.short_refutation_work), self.deadline)

    def thorough_bound(self) -> None:
        if self.is_open:
            best, share = self._best, self.deadline.share(SETTINGS.thorough_bound_share)
            height = best.plan.height
            best.raise_bound(
                thorough_bound(self._instance, best.bound, self._options, share, height)
            )

    def further_pattern_plans(self) -> None:
        while self._promising and self.is_open and self._offer_next(self._patterns):
            pass

    def bin_packing(self) -> None:
        if self.is_open and suits_bars(self._instance):
            pack_as_bars(self._best, self._options, self.deadline.share(SETTINGS.bin_packing_share))

    def _is_poor(self) -> bool:
        return self._best.gap > SETTINGS.poor_gap and not self._best.settled

    def _first_pattern_plan(self) -> None:
        if plan := self._offer_next(self._patterns):
            best, bound = self._best.plan.height, self._best.bound.value
            close = plan.height - bound <= SETTINGS.promising * (best - bound)
            self._promising = close or self._instance.rules.guillotine  # Those passes are weak.

    def _pattern_plans(self) -> NamedPlans:
        from mcsopt.patterns import builder_for

        instance = self._instance
        builder = builder_for(instance) if self._best.gap > SETTINGS.gap_worth_patterns else None
        if builder and builder.suits(instance):
            for plan in builder.plans(instance, self._options, self.deadline):
                yield "patterns", plan

    def _offer_next(self, plans: NamedPlans) -> Plan | None:
        """Returns the plan, or None if there is none left."""
        if (found := next(plans, None)) is None:
            return None
        name, plan = found
        self._best.offer(plan, name)
        return plan
