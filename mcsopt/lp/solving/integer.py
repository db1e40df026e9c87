"""Solve a MIP over its listed columns, with a point that is exactly whole and feasible.

A solver takes 0.0000001 for 0, and a big M makes much of that. So its integers are rounded and
fixed, and the rest is solved exactly. If that falls short of the solver's value, we branch on the
integer that it leaned on, and ask again.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.certificates import FeasiblePoint, Optimum
from mcsopt.lp.expression import Sense, Sum
from mcsopt.lp.master import LARGEST_LIMIT, as_floats
from mcsopt.lp.program import Column, LinearProgram
from mcsopt.lp.solution import Solution
from mcsopt.lp.solving.linear import better, has_no_objective, solve_linear, with_point
from mcsopt.lp.solving.repair import exact_points
from mcsopt.lp.solving.solver import Solver

_Branch = tuple[int, Sense, int]
"""A column, and how it compares to a whole number."""

# CBC prints eight digits.
_ROUNDING = 1e-7
_LARGEST_WHOLE = 2**53
_MOST_NODES = 2_000


def solve_integer(program: LinearProgram, solver: Solver) -> Solution:
    best, complete = Solution(program, "unknown"), True
    nodes: list[tuple[_Branch, ...]] = [()]
    for _ in range(_MOST_NODES):
        branches = nodes.pop()
        found, children = _explore(program, branches, best, solver)
        best, complete = better(best, found), complete and children is not None
        nodes += [(*branches, child) for child in children or ()]
        if best.status == "optimal":
            return best
        if not nodes or solver.timed_out:
            break
    if nodes or not complete:
        return best
    if best.feasible and program.generates:
        return replace(best, note="the backend found none better among the generated columns")
    if best.feasible:
        return replace(best, note="optimal on the backend's word")
    limits = as_floats([row.limit for row in program.rows])
    # A solver's "infeasible" says nothing of columns or limits that it was not shown.
    if program.generates or (np.abs(limits) > LARGEST_LIMIT).any():
        return best
    return Solution(program, "infeasible", note="on the backend's word")


def _explore(
    program: LinearProgram, branches: tuple[_Branch, ...], best: Solution, solver: Solver
) -> tuple[Solution, list[_Branch] | None]:
    """The exact solution at a node, and its children. Those are None if it is left undecided."""
    fixed = {column: value for column, sense, value in branches if sense == "="}
    node, nothing = _with_fixed(program, fixed), Solution(program, "unknown")
    for column, sense, value in branches:
        if column not in fixed:
            variable = Sum({column: 1})
            node.constrain(
                "branch", column, variable <= value if sense == "<=" else variable >= value
            )
    if not node.is_mip:
        rest = solve_linear(node, solver)
        return _joined(program, fixed, rest), [] if rest.status in (
            "optimal",
            "infeasible",
        ) else None
    answer = solver.with_integers(node, fine=True)
    if answer.status in ("unknown", "unbounded") and not solver.timed_out:
        answer = solver.with_integers(node, fine=False)
    if answer.point is None or np.abs(answer.point).max() > _LARGEST_WHOLE:
        return nothing, [] if answer.status == "infeasible" else None
    integers = [index for index, column in enumerate(node.columns) if column.integer]
    rounded = {index: round(answer.point[index]) for index in integers}
    rest = _solve_rest(_with_fixed(node, rounded), answer.point, rounded, solver)
    found = _joined(program, fixed | rounded, rest)
    if answer.status != "optimal" or rest.status == "unknown":
        return found, None
    terms = as_floats([column.cost for column in node.columns]) * answer.point
    claimed = program.sign * (terms.sum() + node.offset) + _ROUNDING * np.abs(terms).sum()
    reached = better(best, found).objective
    if reached is not None and program.sign * reached <= claimed:
        return found, []
    column = _leaned_on(node, answer.point, rounded)
    value = rounded[column]
    return found, [(column, "<=", value - 1), (column, ">=", value + 1), (column, "=", value)]


def _with_fixed(program: LinearProgram, fixed: Mapping[int, int]) -> LinearProgram:
    """A copy in which these columns have moved into the limits, and are left empty."""
    copy = program.listed()
    for index, value in fixed.items():
        column = copy.columns[index]
        copy.columns[index] = Column(column.family, column.key)
        copy.offset += column.cost * value
        for row, coefficient in column.entries.items() if value else ():
            copy.rows[row] = copy.rows[row]._replace(
                limit=copy.rows[row].limit - coefficient * value
            )
    return copy


def _solve_rest(
    rest: LinearProgram, point: FloatArray, rounded: Mapping[int, int], solver: Solver
) -> Solution:
    """The LP that remains once the integers are fixed. The solver's own values often do."""
    point = point.copy()
    point[list(rounded)] = 0
    found = next(_repaired(rest, point, solver), Solution(rest, "unknown"))
    if solver.timed_out or (found.feasible and has_no_objective(rest)):
        return found
    return better(solve_linear(rest, solver), found)


def _repaired(program: LinearProgram, point: FloatArray, solver: Solver) -> Iterator[Solution]:
    for exact in exact_points(program, point, solver.proving()):
        if FeasiblePoint(exact).holds_for(program):
            yield with_point(program, exact)


def _joined(program: LinearProgram, fixed: Mapping[int, int], rest: Solution) -> Solution:
    if isinstance(rest.certificate, FeasiblePoint | Optimum):
        point = dict(rest.certificate.point)
        point.update({index: Fraction(value) for index, value in fixed.items() if value})
        if FeasiblePoint(point).holds_for(program):
            return with_point(program, point, {} if has_no_objective(program) else None)
    return Solution(program, "unknown")


def _leaned_on(node: LinearProgram, point: FloatArray, rounded: Mapping[int, int]) -> int:
    """The integer with the greatest coefficient in the rows that rounding breaks most."""
    excess = -as_floats([row.limit for row in node.rows])
    for index, column in enumerate(node.columns):
        for row, coefficient in column.entries.items():
            excess[row] += coefficient * rounded.get(index, point[index])
    senses = np.array([row.sense for row in node.rows], str)
    broken = np.maximum(excess * (senses != ">="), -excess * (senses != "<="))

    def blame(index: int) -> float:
        entries = node.columns[index].entries.items()
        return float(sum(broken[row] * abs(coefficient) for row, coefficient in entries))

    return max(rounded, key=blame)
