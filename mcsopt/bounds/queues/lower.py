"""The quick and the thorough bound of a queue: by chains, by each resource, and by all."""

from dataclasses import dataclass

from mcsopt.bounds.queues.single import Projection, in_window, projections
from mcsopt.bounds.queues.window import WHOLE, Window, tightest_window
from mcsopt.bounds.queues.workload import workload_of
from mcsopt.bounds.simple import on_height_grid, simple_bound
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.clock import Deadline

_QUICK_RESOURCES = 3
_ANTICHAIN_SHARE, _JOINT_SHARE = 0.9, 0.4
_REWEIGHTED_JOBS, _REWEIGHTED_LPS = 20_000, 20


def quick_queue_bound(instance: Instance, options: Options, achieved: int | None) -> Bound:
    """The longest chain, each resource's area, and the configuration bound of the busiest."""
    best = _Best(simple_bound(instance), options, Deadline(), achieved)
    if len(instance) == 0:
        return best.bound
    work = workload_of(instance)
    best.offer(Bound(int((work.heads + work.durations).max()), "chain", {}))
    parts = projections(instance, tightest_window(work))
    for part in parts:
        best.offer(part.lifted(part.area_bound()))
    for part in parts[:_QUICK_RESOURCES]:
        if best.open or options.export_models is not None:
            best.try_configurations(part, thorough=False)
    return best.bound


def thorough_queue_bound(
    instance: Instance, bound: Bound, options: Options, deadline: Deadline, achieved: int | None
) -> Bound:
    """LPs for the dependencies, for all resources together, and for each, until the deadline."""
    best = _Best(bound, options, deadline, achieved)
    best.try_antichains(instance)
    for window in dict.fromkeys([tightest_window(workload_of(instance)), WHOLE]):
        if instance.rules.resources and best.open:
            best.try_all_resources(instance, window)
        for part in projections(instance, window) if best.open else []:
            if best.open:
                best.try_configurations(part, thorough=True)
                best.try_dual_feasible(part)
    return best.bound


@dataclass
class _Best:
    """The highest bound so far. `achieved` is a known plan's height."""

    bound: Bound
    options: Options
    deadline: Deadline
    achieved: int | None

    @property
    def open(self) -> bool:
        return self.bound.value != self.achieved and not self.deadline.expired()

    def offer(self, bound: Bound) -> None:
        if bound.value > self.bound.value:
            self.bound = bound

    def try_antichains(self, instance: Instance) -> None:
        from mcsopt.bounds.antichains import antichain_bound, antichains_suit
        from mcsopt.bounds.prices import highest_useful

        deadline = self.deadline.share(_ANTICHAIN_SHARE)
        if antichains_suit(instance, deadline):
            highest = highest_useful(self.bound, self.achieved)
            self.offer(antichain_bound(instance, self.bound, highest, self.options, deadline))

    def try_all_resources(self, instance: Instance, window: Window) -> None:
        from mcsopt.bounds.queues.joint import joint_bound

        work = workload_of(instance)
        durations = window.durations(work)
        inside = work._replace(durations=durations[durations > 0], needs=work.needs[durations > 0])
        known, deadline = self.bound.value - sum(window), self.deadline.share(_JOINT_SHARE)
        if (found := joint_bound(inside, known, self.options, deadline)) is not None:
            self.offer(in_window(instance, window, found))

    def try_configurations(self, part: Projection, thorough: bool) -> None:
        from mcsopt.bounds.prices import configuration_bound

        useful, name = self._useful(part), f"_{part.resource}"
        found = configuration_bound(part.plain, useful, self.options, self.deadline, thorough, name)
        if found is not None:
            self.offer(part.lifted(found))

    def try_dual_feasible(self, part: Projection) -> None:
        from mcsopt.bounds.dual_feasible import dual_feasible_bound

        plain, useful, backend = part.plain, self._useful(part), self.options.backend
        known = on_height_grid(plain, Bound(max(useful.start - 1, plain.longest), "", {}))
        most_lps = _REWEIGHTED_LPS if len(plain) <= _REWEIGHTED_JOBS else 0
        found = dual_feasible_bound(plain, known, useful.stop - 1, most_lps, backend, self.deadline)
        if found is not known:
            self.offer(part.lifted(found))

    def _useful(self, part: Projection) -> range:
        """The lengths of the window that would raise the bound, and are not known to suffice."""
        from mcsopt.bounds.prices import highest_useful

        highest = highest_useful(self.bound, self.achieved)
        return range(max(0, part.inside(self.bound.value)) + 1, part.inside(highest) + 1)
