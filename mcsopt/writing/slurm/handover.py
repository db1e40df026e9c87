"""Which jobs each job must wait for, so that the plan's capacities hold whatever the durations.

Every unit of a resource passes from job to job, and a job waits for those whose units it takes.
Jobs that run at once therefore never hold the same unit.
"""

import heapq
from collections import OrderedDict
from collections.abc import Iterator, Sequence

from mcsopt.problem.plan import Plan
from mcsopt.support.sorting import stable_order


class _IdleUnits:
    """The idle units of one resource on one cluster: unused ones, and those that jobs left."""

    def __init__(self, capacity: int) -> None:
        self._unused = capacity
        self.left_by: OrderedDict[int, int] = OrderedDict()

    def take(self, amount: int, awaited: set[int]) -> None:
        """First what costs no further wait, then what has lain longest. Extends `awaited`."""
        for job in sorted(job for job in awaited if job in self.left_by):
            amount -= self._take_from(job, amount)
        unused = min(amount, self._unused)
        self._unused, amount = self._unused - unused, amount - unused
        while amount:
            job = next(iter(self.left_by))
            awaited.add(job)
            amount -= self._take_from(job, amount)

    def _take_from(self, job: int, amount: int) -> int:
        taken = min(amount, self.left_by[job])
        self.left_by[job] -= taken
        if self.left_by[job] == 0:
            del self.left_by[job]
        return taken


def handovers(
    plan: Plan, on_start: Sequence[set[int]] = ()
) -> Iterator[tuple[int, list[int], list[int]]]:
    """By start: each job, the predecessors that must end, and the others that it must wait for.

    `on_start` has for each job the predecessors that Slurm only requires to have started.
    """
    instance, after = plan.instance, plan.instance.rules.after
    columns = [(instance.widths, instance.capacities)]
    columns += [(each.demands, each.capacities) for each in instance.rules.resources]
    starts, ends, clusters = plan.bottom.tolist(), plan.top.tolist(), plan.cluster.tolist()
    pools = {c: [_IdleUnits(int(sizes[c])) for _, sizes in columns] for c in set(clusters)}
    running: list[tuple[int, int]] = []
    awaited_by: dict[int, set[int]] = {}

    def needs(job: int) -> Iterator[tuple[_IdleUnits, int]]:
        pairs = zip(pools[clusters[job]], columns, strict=True)
        return ((pool, int(demands[job])) for pool, (demands, _) in pairs if demands[job])

    for job in stable_order(plan.bottom).tolist():
        while running and running[0][0] <= starts[job]:
            _, ended = heapq.heappop(running)
            for pool, amount in needs(ended):
                pool.left_by[ended] = amount
        required = set() if after is None else set(after.of(job).tolist())
        if on_start:
            required -= on_start[job]
        awaited = awaited_by[job] = set(required)
        for pool, amount in needs(job):
            pool.take(amount, awaited)
        implied = set().union(*(awaited & awaited_by[other] for other in awaited))
        heapq.heappush(running, (ends[job], job))
        yield job, sorted(required), sorted(awaited - required - implied)
