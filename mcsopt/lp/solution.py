"""Solve a program on a backend, and certify what comes back."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from mcsopt.lp.backends import Backend, get_backend
from mcsopt.lp.backends.protocol import Answer, FloatArray, Status
from mcsopt.lp.certificates import Certificate, Farkas, FeasiblePoint, Optimum, objective_of
from mcsopt.lp.generation.family import family_generation
from mcsopt.lp.master import row_scales
from mcsopt.lp.numbers import exact
from mcsopt.lp.program import Column, LinearProgram
from mcsopt.lp.repair import exact_duals, exact_points
from mcsopt.support.clock import Deadline

# A point that was found just in time still gets this long for its proof.
_PROOF_SECONDS = 0.25
# Solvers take such a limit for none, and a MIP's limits cannot be scaled down.
_SOLVERS_INFINITY = 1e20


@dataclass(frozen=True)
class Solution:
    """`status` is proved if there is a certificate. Without one it is only the backend's word."""

    program: LinearProgram
    status: Status
    certificate: Certificate | None = None

    @property
    def certified(self) -> bool:
        return self.certificate is not None

    @property
    def feasible(self) -> bool:
        """Whether there is a point that passed the exact check."""
        return isinstance(self.certificate, FeasiblePoint | Optimum)

    @property
    def objective(self) -> Fraction | None:
        if isinstance(self.certificate, FeasiblePoint | Optimum):
            return objective_of(self.program, self.certificate.point)
        return None

    def values(self, family: str) -> dict[Any, Fraction]:
        """The non-zero variables of a family, by key."""
        if not isinstance(self.certificate, FeasiblePoint | Optimum):
            return {}
        point = sorted(self.certificate.point.items())
        columns = ((self.program.columns[index], value) for index, value in point)
        return {column.key: value for column, value in columns if column.family == family}

    def duals(self, family: str) -> dict[Any, Fraction]:
        """The non-zero duals of a family of constraints, by key."""
        if not isinstance(self.certificate, Optimum):
            return {}
        rows = ((self.program.rows[row], value) for row, value in self.certificate.duals.items())
        return {row.key: value for row, value in rows if row.family == family}

    def summary(self) -> dict[str, object]:
        return {
            "model": self.program.name,
            "rows": len(self.program.rows),
            "columns": len(self.program.columns),
            "status": self.status,
            "certified": self.certified,
        }

    def __repr__(self) -> str:
        proof = "certified" if self.certified else "not certified"
        return f"<Solution of {self.program.name}: {self.status}, {proof}>"


def solve_program(
    program: LinearProgram, backend: str | Backend = "highs", time_limit: float | None = None
) -> Solution:
    """Solve with column generation where the program has patterns, and prove the answer.

    A point whose optimality cannot be proved, such as a MIP's, is a certified `feasible`.
    """
    solver, deadline = get_backend(backend), Deadline(time_limit)
    proving = Deadline(deadline.remaining() + _PROOF_SECONDS)
    answer = _last_answer(program, solver, deadline)
    if answer.status == "infeasible":
        proof = _farkas(program, answer.ray, proving)
        if proof is None and not proving.expired():
            known = len(program.columns)
            proof = _farkas(program, _elastic_duals(program, solver, deadline), proving)
            if proof is None and len(program.columns) > known:
                answer = _last_answer(program, solver, deadline)
        if proof is not None:
            return Solution(program, "infeasible", proof)
    if certified := _certify_point(program, answer, proving):
        return certified
    misread = any(not -_SOLVERS_INFINITY < row.limit < _SOLVERS_INFINITY for row in program.rows)
    # The backend's "infeasible" says nothing of the patterns that it was never shown.
    partial = answer.status == "infeasible" and program.patterns is not None
    doubted = misread or partial or deadline.expired()
    return Solution(program, "unknown" if doubted else answer.status)


def _last_answer(program: LinearProgram, backend: Backend, deadline: Deadline) -> Answer:
    """It is `optimal` only if pricing found no column that improves it."""
    generation = family_generation(program, backend, deadline)
    for _ in generation:
        pass
    if generation.answer.status == "optimal" and not generation.converged:
        return replace(generation.answer, status="feasible")
    return generation.answer


def _certify_point(program: LinearProgram, answer: Answer, deadline: Deadline) -> Solution | None:
    if answer.point is None or answer.status not in ("optimal", "feasible"):
        return None
    for point in exact_points(program, answer.point, deadline):
        if not FeasiblePoint(point).holds_for(program):
            continue
        generated = program.patterns_of(point)
        if not any(column.cost for column in program.columns):
            return Solution(program, "optimal", Optimum(point, {}, generated))
        if answer.duals is not None and answer.status == "optimal":
            for duals in exact_duals(program, answer.duals, row_scales(program), True, deadline):
                if Optimum(point, duals).holds_for(program, deadline):
                    return Solution(program, "optimal", Optimum(point, duals, generated))
        return Solution(program, "feasible", FeasiblePoint(point, generated))
    return None


def _farkas(program: LinearProgram, ray: FloatArray | None, deadline: Deadline) -> Farkas | None:
    if ray is None:
        return None
    candidates = map(Farkas, exact_duals(program, ray, row_scales(program), False, deadline))
    return next((proof for proof in candidates if proof.holds_for(program, deadline)), None)


def _elastic_duals(
    program: LinearProgram, backend: Backend, deadline: Deadline
) -> FloatArray | None:
    """Minimise the rows' violation. If some remains, the duals are a Farkas vector.

    The patterns generated on the way are added to `program`, and may make it feasible.
    """
    elastic = LinearProgram(f"{program.name}_elastic")
    elastic.rows, elastic.patterns = program.rows, program.patterns
    elastic.columns = [Column(old.family, old.key, old.entries) for old in program.columns]
    for row, scale in enumerate(row_scales(program)):
        for sign in {"<=": [-1], ">=": [1], "=": [-1, 1]}[program.rows[row].sense]:
            entries = {row: exact(sign / Fraction(scale))}
            elastic.columns.append(Column("violation", (row, sign), entries, 1))
    listed = len(elastic.columns)
    answer = _last_answer(elastic, backend, deadline)
    for column in elastic.columns[listed:]:
        program.add_column(column)
    return answer.duals
