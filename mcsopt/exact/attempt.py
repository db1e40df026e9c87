"""One attempt by CP-SAT to find a plan below a given height, or to show that there is none."""

import math
from dataclasses import dataclass, field

from ortools.sat.python import cp_model

from mcsopt.exact.narrowing import narrow
from mcsopt.exact.reach import EXACT_IN_A_FLOAT, overflows_intervals, suits_pairs
from mcsopt.exact.reduction import Reduced
from mcsopt.exact.uncuttable import uncuttable_sets
from mcsopt.models.cp_sat import ClusterModel, PackingModel, PairModel, ScheduleModel
from mcsopt.models.cp_sat.solver import OnSolution, new_solver
from mcsopt.problem.plan import Plan
from mcsopt.support.clock import Deadline

_SOLVED = (cp_model.OPTIMAL, cp_model.FEASIBLE)
_TOO_LARGE = "not run: the numbers are too large"


@dataclass
class Findings:
    """What an attempt has shown so far, on the original grid. Another thread reads it."""

    bound: int = 0
    plans: list[Plan] = field(default_factory=list)
    status: str = "feasible"


class Attempt:
    """With an `effort`, in CP-SAT's own unit of work, and one worker, the run repeats exactly."""

    def __init__(
        self,
        reduced: Reduced,
        heights: range,
        findings: Findings,
        seed: int,
        workers: int,
        effort: float,
    ) -> None:
        self._reduced, self._findings, self._effort = reduced, findings, effort
        self._lower = -(-heights.start // reduced.step)
        self._upper = (heights.stop - 1) // reduced.step
        self.stopped = False
        self._solver = new_solver(seed, workers)

    def stop(self) -> None:
        """From another thread. It must be repeated, since a solve may just be starting."""
        self.stopped = True
        self._solver.stop_search()

    def run(self, deadline: Deadline) -> None:
        instance = self._reduced.instance
        self._rule_out_below(instance.longest)
        if suits_pairs(instance, self._upper):
            self._minimise(PairModel, deadline)
        elif overflows_intervals(instance, self._upper):
            self._findings.status = _TOO_LARGE
        elif instance.contiguous:
            self._relax(deadline)
            self._minimise(PackingModel, deadline)
        else:
            self._minimise(ScheduleModel, deadline)

    def _relax(self, deadline: Deadline) -> None:
        """A schedule needs no x, so it is much easier to refute. If there is one, look for x."""
        if (schedule := self._model(ScheduleModel)) is None or not self._solve(schedule, deadline):
            return
        sliced = schedule.plan(self._solver)
        packing = PackingModel(sliced.instance, sliced.height, sliced.height, break_symmetry=True)
        for start, y in zip(packing.starts, sliced.bottom.tolist(), strict=True):
            packing.model.add(start == y)
        if self._solve(packing, deadline.share(0.2), proves=False):
            self._offer(packing.plan(self._solver))

    def _minimise(self, kind: type[ClusterModel], deadline: Deadline) -> None:
        model = self._model(kind)
        while model is not None and self._solve(model, deadline, on_plan=True):
            if self._lower > self._upper or not isinstance(model, PackingModel | PairModel):
                return
            found = uncuttable_sets(model.plan(self._solver))
            if not found:
                return
            for items in found:
                model.separate(items)
            model.model.add_linear_constraint(model.makespan, self._lower, self._upper)

    def _model(self, kind: type[ClusterModel]) -> ClusterModel | None:
        if self._lower > self._upper or self.stopped:
            return None
        model = kind(self._reduced.instance, self._lower, self._upper, break_symmetry=True)
        narrow(model)
        return model

    def _solve(
        self, model: ClusterModel, deadline: Deadline, proves: bool = True, on_plan: bool = False
    ) -> bool:
        """Whether it found a solution. Unless it `proves`, the model may have lost plans."""
        solver, upper = self._solver, self._upper
        if self.stopped or deadline.expired() or self._effort <= 0:
            return False
        solver.parameters.max_deterministic_time = self._effort
        solver.parameters.max_time_in_seconds = deadline.remaining()
        solver.best_bound_callback = self._trust_bound if proves else None
        callback = OnSolution(lambda values: self._offer(model.plan(values))) if on_plan else None
        status = solver.solve(model.model, callback)
        self._effort -= solver.deterministic_time
        if status == cp_model.MODEL_INVALID:
            self._findings.status = _TOO_LARGE
        elif proves and status == cp_model.INFEASIBLE:
            self._rule_out_below(upper + 1)
        elif proves and status == cp_model.OPTIMAL:
            self._rule_out_below(solver.value(model.makespan))
        return status in _SOLVED

    def _trust_bound(self, bound: float) -> None:
        if 0 < bound < EXACT_IN_A_FLOAT:
            self._rule_out_below(math.floor(bound))

    def _rule_out_below(self, height: int) -> None:
        """The models only speak of heights below that of a known plan."""
        self._lower = max(self._lower, min(height, self._upper + 1))
        self._findings.bound = max(self._findings.bound, self._lower * self._reduced.step)

    def _offer(self, plan: Plan) -> None:
        if not uncuttable_sets(plan):
            self._findings.plans.append(self._reduced.original_plan(plan))
            self._upper = min(self._upper, plan.height - 1)
