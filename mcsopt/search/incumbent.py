"""The best plan and bound so far, who hears of them, and when they are good enough."""

from mcsopt.problem.options import Options, Progress
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Bound, relative_gap
from mcsopt.problem.units import from_grid
from mcsopt.support.clock import Deadline


class Incumbent:
    def __init__(
        self, plan: Plan, found_by: str, bound: Bound, options: Options, deadline: Deadline
    ) -> None:
        self.plan, self.found_by, self.bound = plan, found_by, bound
        self._options, self._deadline = options, deadline
        self.goal, self.dismissed = options.goal, False

    @property
    def seconds(self) -> float:
        """Since the run began."""
        return self._deadline.elapsed()

    @property
    def gap(self) -> float:
        return relative_gap(self.plan.height, self.bound.value)

    @property
    def settled(self) -> bool:
        """Whether the gap is small enough, the goal is decided, or the callback has said stop."""
        return self.would_be_settled_by(self.bound.value)

    @property
    def certified(self) -> int:
        """The part of the bound that does not rest on a solver's word."""
        bound = self.bound
        return int(bound.certificate.get("certified", {}).get("value", bound.value))

    @property
    def bound_to_certify(self) -> int:
        """A certified bound beyond this is of no use to the run. It never rises."""
        if self.dismissed or (self.goal is not None and self.plan.height <= self.goal):
            return 0
        if self.goal is not None:
            return self.goal + 1
        return self.bound.value if self.settled else self.plan.height

    def would_be_settled_by(self, bound: int) -> bool:
        height = self.plan.height
        decided = self.goal is not None and not bound <= self.goal < height
        return self.dismissed or decided or relative_gap(height, bound) <= self._options.gap

    def offer(self, plan: Plan, found_by: str) -> None:
        if plan.height < self.plan.height:
            self.plan, self.found_by = plan, found_by
            self.announce()

    def raise_bound(self, bound: Bound) -> None:
        if bound.value > self.bound.value:
            self.bound = bound
            self.announce()

    def certify(self, bound: Bound) -> None:
        """A certified bound replaces a solver's word that it reaches, or else goes inside it."""
        if bound.value > self.bound.value:
            self.raise_bound(bound)
        elif bound.value > self.certified:
            inside = self.bound._replace(certificate={"certified": bound._asdict()})
            self.bound = bound if bound.value == self.bound.value else inside

    def announce(self) -> None:
        if self._options.callback is not None and not self.dismissed:
            decimals = self.plan.instance.height_decimals
            progress = Progress(
                self.seconds,
                from_grid(self.plan.height, decimals),
                from_grid(self.bound.value, decimals),
                self.gap,
                self.plan,
            )
            self.dismissed = self._options.callback(progress) is True
