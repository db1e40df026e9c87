"""Solve a CP-SAT model as it stands, with none of our searches or reductions."""

import math
from dataclasses import dataclass

from ortools.sat.python import cp_model

from mcsopt.exact.reach import EXACT_IN_A_FLOAT, overflows_intervals
from mcsopt.exact.uncuttable import uncuttable_sets
from mcsopt.models.cp_sat import ClusterModel, PackingModel, PairModel
from mcsopt.models.cp_sat.solver import OnSolution, new_solver, solve_until
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError


@dataclass
class Opinion:
    """`status` is CP-SAT's own word for the model. `bound` is on the model's objective."""

    plan: Plan | None = None
    bound: int = 0
    status: str = "unknown"
    interrupted: bool = False

    @property
    def trace(self) -> dict[str, object]:
        return {"solver_status": self.status, **({"interrupted": True} if self.interrupted else {})}


def solve_alone(model: ClusterModel, options: Options, deadline: Deadline) -> Opinion:
    """Guillotine constraints are added for the sets of items that a solution leaves uncuttable."""
    if model.instance.contiguous != isinstance(model, PackingModel | PairModel):
        raise InputError("jobs need a ScheduleModel, and rectangles a PackingModel or a PairModel")
    if not isinstance(model, PairModel) and overflows_intervals(model.instance, model.upper):
        raise InputError("the numbers are too large for CP-SAT; use coarser units, or method exact")
    # Only one thread gives the same plan every time.
    solver = new_solver(options.seed, 1 if deadline.unlimited else options.thread_count)
    opinion = Opinion()

    def take(values: cp_model.CpSolver) -> None:
        if not uncuttable_sets(plan := model.plan(values)):
            opinion.plan, opinion.status = plan, "feasible"

    try:
        while not deadline.expired():
            status = solve_until(deadline, solver, model.model, OnSolution(take))
            if status == cp_model.MODEL_INVALID:
                raise InputError(f"CP-SAT refuses the model: {model.model.validate()[:200]}")
            if status == cp_model.INFEASIBLE:
                return Opinion(status="infeasible")
            if 0 < solver.best_objective_bound < EXACT_IN_A_FLOAT:
                opinion.bound = max(opinion.bound, math.floor(solver.best_objective_bound))
            if status != cp_model.OPTIMAL:
                break
            plan = model.plan(solver)
            if not (stuck := uncuttable_sets(plan)):
                return Opinion(plan, plan.height, "optimal")
            assert isinstance(model, PackingModel | PairModel)
            for items in stuck:
                model.separate(items)
    except KeyboardInterrupt:
        opinion.interrupted = True
    return opinion
