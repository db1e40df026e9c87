"""Solve any program on any backend, and say no more of it than was shown."""

from dataclasses import replace

from mcsopt.lp.backends import Backend, get_backend
from mcsopt.lp.certificates import FeasiblePoint, objective_of
from mcsopt.lp.expression import Sum
from mcsopt.lp.master import report_unsolved
from mcsopt.lp.program import LinearProgram
from mcsopt.lp.solution import Solution
from mcsopt.lp.solving.integer import solve_integer
from mcsopt.lp.solving.linear import better, relaxation, solve_linear
from mcsopt.lp.solving.repair import exact_points
from mcsopt.lp.solving.solver import Solver
from mcsopt.support.clock import Deadline

_NO_ANSWER = "the backend gave no answer that passes the exact check"


def solve_program(
    program: LinearProgram, backend: str | Backend = "highs", time_limit: float | None = None
) -> Solution:
    """Solve, with column generation where the program has patterns or a pricer, and prove it.

    A point whose optimality cannot be proved, such as a MIP's, is a certified `feasible`.
    """
    found = solve_quietly(program, backend, time_limit)
    if found.note == _NO_ANSWER:
        report_unsolved(program)
    return found


def solve_quietly(
    program: LinearProgram, backend: str | Backend, time_limit: float | None
) -> Solution:
    """The same, with a backend's failure only in the solution's note."""
    solver = Solver(get_backend(backend), Deadline(time_limit))
    program.check()
    found = _solve(program, solver)
    if found.status not in ("feasible", "unknown") or found.note:
        return found
    if solver.timed_out:
        return replace(found, note="the time ran out")
    if found.feasible:
        return replace(found, note="the backend's answer does not prove it optimal")
    if program.pricer is not None and (program.is_mip or not program.pricer.exact):
        return replace(found, note="no solution was found among the pricer's columns")
    return replace(found, note=_NO_ANSWER)


def _solve(program: LinearProgram, solver: Solver) -> Solution:
    if program.is_mip and program.generates:
        # Half the time is kept for the MIP over the columns that its relaxation generates.
        generating = Solver(solver.backend, solver.deadline.share(0.5))
        if isinstance(refuted := relaxation(program, generating, fine=False), Solution):
            return refuted
    if program.is_mip:
        return _unbounded(program, solver) or _solve_mip(program, solver)
    found = solve_linear(program, solver)
    if found.status in ("optimal", "infeasible"):
        return found
    if program.is_mip:  # The pricer has brought whole columns.
        return _unbounded(program, solver) or better(_solve_mip(program, solver), found)
    return _unbounded(program, solver) or found


def _solve_mip(program: LinearProgram, solver: Solver) -> Solution:
    """Where there is no point, the relaxation may prove it."""
    found = solve_integer(program, solver)
    if found.feasible or solver.timed_out or program.generates:
        return found
    refuted = relaxation(program, solver, fine=False)
    return refuted if isinstance(refuted, Solution) else found


def _unbounded(program: LinearProgram, solver: Solver) -> Solution | None:
    """None unless the objective improves without end in some direction.

    Then any point makes the program unbounded, whole variables or not. Solvers often cannot tell
    this from an infeasible program.
    """
    if solver.timed_out or not _has_improving_direction(program, solver):
        return None
    feasibility = program.listed()
    feasibility.minimise(0)
    found = _solve(feasibility, solver)
    if found.feasible:
        return Solution(program, "unbounded")
    return Solution(program, "unknown") if program.generates else replace(found, program=program)


def _has_improving_direction(program: LinearProgram, solver: Solver) -> bool:
    if not any(c.cost and (c.free or program.sign * c.cost < 0) for c in program.columns):
        return False
    cone = program.listed()
    cone.rows = [row._replace(limit=0) for row in cone.rows]
    cone.columns = [replace(column, integer=False) for column in cone.columns]
    gain = Sum({index: -cone.sign * column.cost for index, column in enumerate(cone.columns)})
    cone.constrain("gain", (), gain <= 1)
    cone.maximise(gain)
    direction = solver.relaxed(cone, fine=True).point
    return direction is not None and any(
        objective_of(cone, point) > 0 and FeasiblePoint(point).holds_for(cone)
        for point in exact_points(cone, direction, solver.proving())
    )
