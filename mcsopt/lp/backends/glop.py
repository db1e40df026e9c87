"""GLOP, the simplex solver of OR-Tools. It has no integers, so MIPs go to OR-Tools' SCIP."""

import numpy as np
from ortools.linear_solver import pywraplp

from mcsopt.lp.backends.protocol import Answer, Matrix, Status
from mcsopt.lp.backends.watch import watched

_STATUS: dict[int, Status] = {
    pywraplp.Solver.OPTIMAL: "optimal",
    pywraplp.Solver.FEASIBLE: "feasible",
    pywraplp.Solver.INFEASIBLE: "infeasible",
    pywraplp.Solver.UNBOUNDED: "unbounded",
}


class GlopBackend:
    def solve(
        self, matrix: Matrix, time_limit: float | None, warm: pywraplp.Solver | None
    ) -> Answer:
        solver = warm or self._with_rows(matrix)
        rows, (least, most) = solver.constraints(), matrix.bounds()
        for column in range(solver.NumVariables(), len(matrix.cost)):
            variable = solver.Var(least[column], most[column], bool(matrix.integer[column]), "")
            solver.Objective().SetCoefficient(variable, matrix.cost[column])
            for row, value in matrix.entries(column):
                rows[row].SetCoefficient(variable, value)
        solver.SetTimeLimit(0 if time_limit is None else max(1, int(1000 * time_limit)))
        return watched(lambda: self._run(solver, matrix), solver.InterruptSolve, time_limit)

    def _run(self, solver: pywraplp.Solver, matrix: Matrix) -> Answer:
        parameters = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
        is_mip = matrix.integer.any()
        if not is_mip:
            # Presolve would discard the last basis, and call an unbounded LP infeasible.
            parameters.SetIntegerParam(parameters.PRESOLVE, parameters.PRESOLVE_OFF)
        status = _STATUS.get(solver.Solve(parameters), "unknown")
        if status not in ("optimal", "feasible"):
            return Answer(status, warm=solver)
        point = np.array([variable.solution_value() for variable in solver.variables()])
        duals = None if is_mip else np.array([row.dual_value() for row in solver.constraints()])
        return Answer(status, point, duals, warm=solver)

    def _with_rows(self, matrix: Matrix) -> pywraplp.Solver:
        solver = pywraplp.Solver.CreateSolver("SCIP" if matrix.integer.any() else "GLOP")
        if matrix.integer.any():  # SCIP would keep Ctrl-C to itself.
            solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE")
        for lower, upper in zip(matrix.lower, matrix.upper, strict=True):
            solver.Constraint(lower, upper)
        solver.Objective().SetMinimization()
        return solver
