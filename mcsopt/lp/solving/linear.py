"""Solve an LP, generate its columns, and prove that it is optimal or infeasible."""

from dataclasses import replace
from fractions import Fraction

from mcsopt.lp.backends.protocol import Answer, FloatArray
from mcsopt.lp.certificates import Farkas, FeasiblePoint, Optimum, Vector
from mcsopt.lp.generation.family import FamilyPricer
from mcsopt.lp.generation.loop import Pricer
from mcsopt.lp.master import row_scales
from mcsopt.lp.numbers import exact
from mcsopt.lp.program import Column, LinearProgram
from mcsopt.lp.solution import RESTS_ON_PRICER, Solution
from mcsopt.lp.solving.repair import exact_duals, exact_points
from mcsopt.lp.solving.solver import Solver
from mcsopt.support.clock import Deadline

# A user's pricer knows no first phase. At duals so many times larger, its costs hardly count.
_FIRST_PHASE_WEIGHTS = (2.0**10, 2.0**30, 2.0**50)


def solve_linear(program: LinearProgram, solver: Solver) -> Solution:
    """Solve at the usual scale. If that settles nothing, solve again at a fine one."""
    found = Solution(program, "unknown")
    for fine in (False, True):
        answer = relaxation(program, solver, fine)
        latest = answer if isinstance(answer, Solution) else _certified(program, answer, solver)
        found = better(latest, found)
        settled = found.status in ("optimal", "infeasible")
        if settled or solver.timed_out or (found.feasible and program.generates):
            break
    return found


def relaxation(program: LinearProgram, solver: Solver, fine: bool) -> Answer | Solution:
    """The backend's answer over all columns, or a Solution if the program is infeasible."""
    answer = solver.relaxed(program, fine)
    if answer.point is not None:
        return answer
    proof = _farkas(program, answer.ray, solver.proving())
    if proof is None and not solver.timed_out:
        known, duals = len(program.columns), _first_phase(program, solver, fine)
        proof = _farkas(program, duals, solver.proving())
        if proof is None and len(program.columns) > known:
            answer = solver.relaxed(program, fine)
        if answer.point is None and _refuted_by_pricer(program, duals, solver):
            note = "that no other column makes it feasible rests on your pricer"
            return Solution(program, "infeasible", note=note)
    return answer if proof is None else Solution(program, "infeasible", proof)


def better(one: Solution, other: Solution) -> Solution:
    """The one with the better point, and else the one that says more. Of equals, the first."""

    def rank(solution: Solution) -> tuple[bool, Fraction, bool]:
        value = solution.program.sign * (solution.objective or Fraction())
        return not solution.feasible, value, solution.status == "unknown"

    return min(one, other, key=rank)


def with_point(program: LinearProgram, point: Vector, duals: Vector | None = None) -> Solution:
    """The solution for a feasible point, which `duals` have been shown to prove optimal."""
    generated = program.patterns_of(point)
    if duals is None:
        return Solution(program, "feasible", FeasiblePoint(point, generated))
    note = RESTS_ON_PRICER if program.pricer else ""
    return Solution(program, "optimal", Optimum(point, duals, generated), note=note)


def has_no_objective(program: LinearProgram) -> bool:
    return program.pricer is None and not any(column.cost for column in program.columns)


def _certified(program: LinearProgram, answer: Answer, solver: Solver) -> Solution:
    found, deadline = Solution(program, "unknown"), solver.proving()
    if answer.point is None:
        return found
    for point in exact_points(program, answer.point, deadline):
        if not FeasiblePoint(point).holds_for(program):
            continue
        if has_no_objective(program):
            return with_point(program, point, {})
        if answer.duals is not None and answer.status == "optimal":
            for duals in exact_duals(program, answer.duals, row_scales(program), True, deadline):
                if Optimum(point, duals).holds_for(program, deadline):
                    return with_point(program, point, duals)
        found = better(found, with_point(program, point))
    if (
        found.feasible
        and answer.status == "optimal"
        and program.pricer
        and not program.pricer.exact
    ):
        return replace(found, note="the pricer found no better column, but is not declared exact")
    return found


def _farkas(program: LinearProgram, ray: FloatArray | None, deadline: Deadline) -> Farkas | None:
    if ray is None or program.pricer is not None:
        return None
    candidates = map(Farkas, exact_duals(program, ray, row_scales(program), False, deadline))
    return next((proof for proof in candidates if proof.holds_for(program, deadline)), None)


def _refuted_by_pricer(program: LinearProgram, duals: FloatArray | None, solver: Solver) -> bool:
    """Whether the listed columns are proved infeasible, and an exact pricer had none to add."""
    if program.pricer is None or not program.pricer.exact or solver.timed_out:
        return False
    listed = program.listed()
    listed.patterns = program.patterns
    return _farkas(listed, duals, solver.proving()) is not None


def _first_phase(program: LinearProgram, solver: Solver, fine: bool) -> FloatArray | None:
    """Minimise the rows' violation. If some remains, the duals are a Farkas vector.

    The columns generated on the way are added to `program`, and may make it feasible.
    """
    elastic = LinearProgram(f"{program.name}_elastic")
    elastic.rows, elastic.patterns = program.rows, program.patterns
    elastic.columns = [replace(column, cost=0) for column in program.columns]
    for row, scale in enumerate(row_scales(program, fine)):
        for sign in {"<=": [-1], ">=": [1], "=": [-1, 1]}[program.rows[row].sense]:
            entries = {row: exact(sign / Fraction(scale))}
            elastic.columns.append(Column("violation", (row, sign), entries, 1))
    listed, offered = len(elastic.columns), {}

    def without_costs(weight: float) -> Pricer:
        def price(duals: FloatArray) -> list[Column]:
            assert program.pricer is not None
            columns = program.pricer(program.sign * weight * duals) if duals.any() else []
            offered.update({(column.family, column.key): column for column in columns})
            return [replace(column, cost=0) for column in columns]

        return price

    pricers: list[Pricer] = []
    if program.patterns is not None:
        pricers.append(FamilyPricer(program.patterns, 1, solver.deadline))
    if program.pricer is not None:
        pricers += map(without_costs, _FIRST_PHASE_WEIGHTS)
    answer = solver.relaxed(elastic, fine, pricers)
    for column in elastic.columns[listed:]:
        program.add_column(offered.get((column.family, column.key), column))
    return answer.duals if answer.status == "optimal" else None
