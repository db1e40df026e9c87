"""Jobs on N clusters. Given rectangles, this is the relaxation in which an item may be split."""

import numpy as np
from ortools.sat.python import cp_model

from mcsopt.models.cp_sat.clusters import ClusterModel
from mcsopt.models.cp_sat.solver import new_solver, solve_until
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, ALLOWED, FIXED, GUILLOTINE, RELEASES, RESOURCES, ROTATE
from mcsopt.problem.rules import NOT_FIXED
from mcsopt.support.clock import Deadline


class ScheduleModel(ClusterModel):
    """One cumulative constraint for each cluster and resource."""

    honours = (ROTATE, GUILLOTINE, RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)

    def _add_placement(self) -> None:
        for cluster in self.options:
            self._limit_resources(cluster)
        self._wait_for_releases()
        self._wait_for_earlier_jobs()
        self._keep_fixed_starts()

    def _limit_resources(self, cluster: int) -> None:
        """A cluster's jobs never need more than it has, of machines or of anything else."""
        spans, jobs = self._limit_load(cluster), [option.item for option in self.options[cluster]]
        for _, demands, capacities, _ in self.instance.rules.resources:
            self.model.add_cumulative(spans, demands[jobs].tolist(), int(capacities[cluster]))

    def _wait_for_releases(self) -> None:
        """No job starts before its release."""
        if (releases := self.instance.rules.releases) is not None:
            for start, release in zip(self.starts, releases.tolist(), strict=True):
                self.model.add(start >= release)

    def _wait_for_earlier_jobs(self) -> None:
        """No job starts before those that it depends on have ended."""
        if (after := self.instance.rules.after) is not None:
            for earlier, later in zip(after.earlier.tolist(), after.later.tolist(), strict=True):
                self.model.add(self.starts[earlier] + self.heights[earlier] <= self.starts[later])

    def _keep_fixed_starts(self) -> None:
        """A fixed job starts at its time."""
        if (fixed := self.instance.rules.fixed) is not None:
            for job in np.flatnonzero(fixed != NOT_FIXED).tolist():
                self.model.add(self.starts[job] == int(fixed[job]))


def any_schedule(instance: Instance, end: int, deadline: Deadline) -> tuple[Plan | None, bool]:
    """A schedule that is over by `end`, if one is found, and whether there surely is none."""
    model, solver = ScheduleModel(instance, end, end, break_symmetry=True), new_solver(0, 1)
    status = solve_until(deadline, solver, model.model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return model.plan(solver) if found else None, status == cp_model.INFEASIBLE
