"""The best schedule of a handful of jobs. For rectangles, it is a bound, and mostly tight."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds import on_solvers_word
from mcsopt.exact.enumeration.instance_data import clusters_worth_using, data_of
from mcsopt.exact.enumeration.tree import BRANCH, SEEN, Cursor, InstanceData, Tree, explore
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, ALLOWED, FIXED, GUILLOTINE, RELEASES, RESOURCES, ROTATE
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline
from mcsopt.support.jit import for_size

# It treats rectangles as jobs, so for them it ignores guillotine cuts and gives only a bound.
_HONOURS = (ROTATE, GUILLOTINE, RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)
# The first call is short: a few items are then done with no wait for the compiler.
_NODES_OF_FIRST_CALL, _NODES_PER_CALL = 20, 10_000
_NODES_PER_PYTHON_STEP = 5
_MOST_SEEN = 2**22


class _OutOfBudget(Exception):
    pass


class _Schedule(NamedTuple):
    makespan: int
    starts: NDArray[np.void]


def enumerate_schedules(best: Incumbent, most_nodes: float, deadline: Deadline) -> bool:
    """Improve the plan of jobs, and the bound once all is seen. Returns whether it was."""
    if not best.plan.instance.rules.within(*_HONOURS):
        return False
    with contextlib.suppress(_OutOfBudget):
        makespan = _Enumeration(best, most_nodes, deadline).run()
        best.raise_bound(on_solvers_word(best.plan.instance, best.bound, makespan, "enumeration"))
        return True
    return best.gap == 0


class _Enumeration:
    """Sets of jobs are bits. Without dependencies, each cluster's set is scheduled by itself."""

    def __init__(self, best: Incumbent, nodes: float, deadline: Deadline) -> None:
        self._best, self._nodes, self._deadline = best, nodes, deadline
        self._instance, count = best.plan.instance, len(best.plan)
        self._clusters = clusters_worth_using(self._instance)
        self._data, self._makespan = data_of(self._instance, self._clusters), best.plan.height
        self._tree = Tree(
            started=np.zeros(count + 1, np.int64),
            branches=np.zeros((count, len(self._data.modes) * len(self._clusters)), BRANCH),
            left=np.zeros(count + 1, np.int64),
            path=np.zeros(count, BRANCH),
            best=np.zeros(count, BRANCH),
            seen=np.zeros(min(3**count, _MOST_SEEN), SEEN),
        )
        self._like, self._runs = self._data.like.tolist(), 0
        self._alone: dict[tuple[int, int], _Schedule | None] = {}

    def run(self) -> int:
        count, clusters = len(self._instance), len(self._clusters)
        if clusters == 1 or self._instance.rules.after is not None:
            for found in self._schedules(self._data, 2**count - 1, self._best.bound.value):
                self._offer(found)
        else:
            largest_first = np.argsort(-self._data.work[:, 0], kind="stable").tolist()
            nothing = _Schedule(0, self._tree.best[:0])
            self._share_out(largest_first, [0] * clusters, [nothing] * clusters)
        return self._makespan

    def _share_out(self, jobs: list[int], sets: list[int], plans: list[_Schedule]) -> None:
        """Give the first job to each cluster in turn, while that could still beat the best."""
        self._spend(_NODES_PER_PYTHON_STEP)
        if not jobs:
            starts = np.concatenate([plan.starts for plan in plans])
            starts["cluster"] = np.repeat(range(len(plans)), [len(plan.starts) for plan in plans])
            self._offer(_Schedule(max(plan.makespan for plan in plans), starts))
            return
        for cluster, (before, plan) in enumerate(zip(sets, plans, strict=True)):
            if max(self._best.bound.value, *(each.makespan for each in plans)) >= self._makespan:
                return
            if self._like[cluster] != cluster and not sets[cluster - 1]:
                continue
            grown = self._on_one_cluster(cluster, before | 1 << jobs[0], plan.makespan)
            if grown is not None and grown.makespan < self._makespan:
                sets[cluster], plans[cluster] = before | 1 << jobs[0], grown
                self._share_out(jobs[1:], sets, plans)
                sets[cluster], plans[cluster] = before, plan

    def _on_one_cluster(self, cluster: int, jobs: int, at_least: int) -> _Schedule | None:
        """The best schedule, or one within the bound. None if none beats the best plan."""
        if (key := (self._like[cluster], jobs)) not in self._alone:
            self._alone[key], only = None, slice(cluster, cluster + 1)
            data = self._data._replace(
                capacities=self._data.capacities[only],
                like=self._data.like[:1],
                allowed=self._data.allowed[:, only].copy(),
            )
            for found in self._schedules(data, jobs, max(at_least, self._best.bound.value)):
                self._alone[key] = found
        return self._alone[key]

    def _schedules(self, data: InstanceData, jobs: int, good_enough: int) -> Iterator[_Schedule]:
        """Ever shorter schedules of a set of jobs."""
        self._tree.started[0], self._runs = ~jobs, self._runs + 1
        cursor, nodes = Cursor(0, self._makespan, 0), _NODES_OF_FIRST_CALL
        while cursor.depth >= 0:
            before = cursor.makespan
            visit = for_size(explore, nodes * len(data.modes))
            cursor = visit(data, self._tree, cursor, good_enough, nodes, self._runs)
            nodes = _NODES_PER_CALL
            if cursor.makespan < before:
                yield _Schedule(cursor.makespan, self._tree.best[: jobs.bit_count()].copy())
            self._spend(cursor.nodes + 10 * _NODES_PER_PYTHON_STEP)

    def _offer(self, schedule: _Schedule) -> None:
        self._makespan = schedule.makespan
        if not self._instance.contiguous:
            by_job = schedule.starts[np.argsort(self._data.modes["job"][schedule.starts["mode"]])]
            plan = Plan(self._instance, self._clusters[by_job["cluster"]], by_job["start"])
            self._best.offer(plan, "enumeration")

    def _spend(self, nodes: int) -> None:
        self._nodes -= nodes
        if self._nodes < 0 or self._deadline.expired() or self._best.settled:
            raise _OutOfBudget
