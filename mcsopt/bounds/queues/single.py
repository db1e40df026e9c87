"""The plain bounds, for one resource and the work inside one window."""

from typing import NamedTuple

from mcsopt.bounds.queues.crowding import crowded_clusters
from mcsopt.bounds.queues.window import WHOLE, Window, tightest_window
from mcsopt.bounds.queues.workload import Workload, workload_of
from mcsopt.bounds.simple import on_height_grid
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import ceil_div, exact_sum


class Projection(NamedTuple):
    """`plain` has the resource for its machines, and no rules.

    With `clusters`, it has only those, and the jobs that may use no others.
    """

    whole: Instance
    plain: Instance
    resource: int
    window: Window
    clusters: list[int] | None = None

    def area_bound(self) -> Bound:
        value = ceil_div(self.plain.area, exact_sum(self.plain.capacities))
        return on_height_grid(self.plain, Bound(value, "area", {}))

    def inside(self, height: int) -> int:
        """The length of the window in a plan of this height."""
        return height - sum(self.window)

    def lifted(self, bound: Bound) -> Bound:
        """What a bound on the plain instance proves of the whole."""
        name = self.whole.rules.resources[self.resource - 1].name if self.resource else "machines"
        certificate = {"resource": name, "argument": bound.source, **bound.certificate}
        if self.clusters is not None:
            certificate["clusters"] = self.clusters
        return in_window(self.whole, self.window, Bound(bound.value, "resource", certificate))


def projections(instance: Instance, window: Window) -> list[Projection]:
    """One for each resource that is in demand, and more for crowded clusters. The busiest first."""
    work = workload_of(instance)
    found = _by_resource(instance, work, window, None)
    if (allowed := instance.rules.allowed) is not None:
        for chosen in crowded_clusters(work, allowed):
            confined = allowed.confined_to(chosen)
            part = work._replace(
                durations=work.durations * confined, capacities=work.capacities[chosen]
            )
            if confined.any():
                own_window = window if window is WHOLE else tightest_window(part)
                found += _by_resource(instance, part, own_window, chosen.nonzero()[0].tolist())
    return sorted(found, key=lambda each: -each.area_bound().value - sum(each.window))


def _by_resource(
    instance: Instance, work: Workload, window: Window, clusters: list[int] | None
) -> list[Projection]:
    found, durations = [], window.durations(work)
    for resource, (needs, sizes) in enumerate(zip(work.needs.T, work.capacities.T, strict=True)):
        if (busy := (needs > 0) & (durations > 0)).any():
            plain = Instance(needs[busy], durations[busy], sizes[sizes > 0], contiguous=False)
            found.append(Projection(instance, plain, resource, window, clusters))
    return found


def in_window(instance: Instance, window: Window, bound: Bound) -> Bound:
    """From a bound on the length of the window to one on the makespan."""
    ends = {name: time for name, time in window._asdict().items() if time}
    return on_height_grid(
        instance, Bound(bound.value + sum(window), bound.source, bound.certificate | ends)
    )
