"""Any solver that PuLP 3.3 or 4.x finds. PuLP keeps no basis, so each solve starts cold."""

import math
import tempfile
import warnings

import numpy as np
import pulp

from mcsopt.lp.backends.highs import stop
from mcsopt.lp.backends.protocol import Answer, Matrix, Status
from mcsopt.lp.backends.watch import watched
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import BackendError

# The codes are the same in PuLP 3 and 4, but their names are not.
_OPTIMAL, _STOPPED_WITH_SOLUTION, _INFEASIBLE, _UNBOUNDED = 1, 2, -1, -2
_INSTALL_HINTS = {
    "COIN_CMD": "pip install 'pulp[cbc]'",
    "PULP_CBC_CMD": "pip install 'pulp[cbc]', then use pulp:COIN_CMD",
    "GLPK_CMD": "install GLPK and put glpsol on the PATH",
    "GUROBI": "pip install gurobipy",
    "CPLEX_PY": "pip install cplex",
    "MOSEK": "pip install mosek",
    "SCIP_PY": "pip install pyscipopt",
    "XPRESS_PY": "pip install xpress",
    "COPT": "pip install coptpy",
}


def install_hint(name: str) -> str:
    return _INSTALL_HINTS.get(name, "install that solver so that PuLP finds it")


def solver_names(only_available: bool) -> list[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(dict.fromkeys(pulp.listSolvers(onlyAvailable=only_available)))


class PulpBackend:
    def __init__(self, name: str) -> None:
        self.name = {known.lower(): known for known in solver_names(False)}.get(name.lower(), name)
        try:
            available = self._solver(None).available()
        except pulp.PulpSolverError:
            available = False
        if not available:
            raise BackendError(
                f"backend pulp:{name} is not available: {install_hint(self.name)}; "
                "or use highs, glop or another that mcsopt backends lists"
            )

    def solve(self, matrix: Matrix, time_limit: float | None, warm: object) -> Answer:
        if self.name == "GLOP" and matrix.integer.any():  # It has no integers.
            from mcsopt.lp.backends.glop import GlopBackend

            return GlopBackend().solve(matrix, time_limit, None)
        deadline = Deadline(time_limit)
        problem, variables, rows = _build(matrix)
        if time_limit is not None:
            time_limit = max(deadline.remaining(), time_limit / 10)
        solver = self._solver(time_limit)
        solvers_limit = Deadline(solver.timeLimit)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                status = watched(
                    lambda: Answer(_run(solver, problem)),
                    lambda: self._stop(problem),
                    time_limit,
                ).status
        except (pulp.PulpError, AssertionError, LookupError, ValueError) as error:
            cause = " ".join(str(error).split()) or "PuLP cannot read its answer"
            raise BackendError(f"pulp:{self.name} failed: {cause}") from None
        # At its limit a solver's verdict is void. PuLP 3 calls GLPK's last point optimal.
        if solvers_limit.expired() and matrix.integer.any():
            status = "feasible" if status in ("optimal", "feasible") else "unknown"
        if status not in ("optimal", "feasible"):
            return Answer(status)
        point = np.array([variable.varValue or 0.0 for variable in variables])
        duals = [problem.get_constraint_by_name(name).pi for name in rows]
        return Answer(status, point, None if None in duals else np.array(duals))

    def _solver(self, time_limit: float | None) -> pulp.LpSolver:
        if time_limit is not None and "GLPK" in self.name:  # It takes only whole seconds.
            time_limit = max(1, math.floor(time_limit))
        options = {"threads": 1, "gapRel": 0, "gapAbs": 0} if self.name == "HiGHS" else {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return pulp.getSolver(self.name, msg=False, timeLimit=time_limit, **options)

    def _stop(self, problem: pulp.LpProblem) -> None:
        """PuLP has no way to stop a solver, but it shows the object that HiGHS runs in."""
        if self.name == "HiGHS" and getattr(problem, "solverModel", None) is not None:
            stop(problem.solverModel)


def _build(matrix: Matrix) -> tuple[pulp.LpProblem, list[pulp.LpVariable], list[str]]:
    problem = pulp.LpProblem("mcsopt", pulp.LpMinimize)
    least, most = (
        [None if math.isinf(end) else end for end in side.tolist()] for side in matrix.bounds()
    )
    kinds = np.where(matrix.integer, "Integer", "Continuous").tolist()
    variables = [
        problem.add_variable(f"x{column}", least[column], most[column], kind)
        for column, kind in enumerate(kinds)
    ]
    # PuLP drops or mangles a row without variables, so each gets this one, fixed at zero.
    zero = problem.add_variable("zero", 0, 0)
    terms: list[list[pulp.LpAffineExpression]] = [[zero] for _ in matrix.lower]
    for column, variable in enumerate(variables):
        for row, value in matrix.entries(column):
            terms[row].append(value * variable)
    costs = zip(matrix.cost.tolist(), variables, strict=True)
    problem += pulp.lpSum([zero, *(cost * variable for cost, variable in costs if cost)])
    names = [f"r{row}" for row in range(len(terms))]
    for name, row_terms, lower, upper in zip(
        names, terms, matrix.lower.tolist(), matrix.upper.tolist(), strict=True
    ):
        activity = pulp.lpSum(row_terms)
        if lower == upper:
            problem += activity == lower, name
        else:
            problem += (activity <= upper if lower == -np.inf else activity >= lower), name
    return problem, variables, names


def _run(solver: pulp.LpSolver, problem: pulp.LpProblem) -> Status:
    if not isinstance(solver, pulp.LpSolver_CMD):
        return _status(problem, problem.solve(solver))
    # PuLP leaves GLPK's report behind after each solve, and all files after a failure.
    with tempfile.TemporaryDirectory(prefix="mcsopt-", ignore_cleanup_errors=True) as folder:
        solver.tmpDir = folder
        return _status(problem, problem.solve(solver))


def _status(problem: pulp.LpProblem, returned: "pulp.LpSolveStats") -> Status:
    if hasattr(returned, "has_solution"):  # PuLP 4 returns statistics, PuLP 3 a code.
        code = int(returned.status)
        optimal = returned.status == _OPTIMAL
        solved = returned.has_solution
    else:  # PuLP 3 also says "Optimal" for a search that was stopped early.
        code, optimal = returned, problem.sol_status == _OPTIMAL
        solved = problem.sol_status == _STOPPED_WITH_SOLUTION
    if code in (_INFEASIBLE, _UNBOUNDED):
        return "infeasible" if code == _INFEASIBLE else "unbounded"
    return "optimal" if optimal else "feasible" if solved else "unknown"
