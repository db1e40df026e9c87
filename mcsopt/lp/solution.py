"""What solving a program gives: a status, its proof, and the values by name."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from mcsopt.lp.backends.protocol import Status
from mcsopt.lp.certificates import Certificate, FeasiblePoint, Optimum, objective_of
from mcsopt.lp.program import LinearProgram

RESTS_ON_PRICER = "that no other column improves it rests on your pricer"


@dataclass(frozen=True)
class Solution:
    """`status` is proved if there is a certificate. `note` says what the proof leaves open."""

    program: LinearProgram
    status: Status
    certificate: Certificate | None = None
    note: str = field(default="", kw_only=True)

    @property
    def rests_on_pricer(self) -> bool:
        """Whether the optimum is proved for the listed columns, and the pricer vouches for more."""
        return self.note == RESTS_ON_PRICER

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
        note = f"; {self.note}" if self.note else ""
        return f"<Solution of {self.program.name}: {self.status}, {proof}{note}>"
