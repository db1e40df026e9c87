"""A solution as JSON: its claim and its certificate, by the names in the exported model."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, get_args

from mcsopt.lp.backends.protocol import Status
from mcsopt.lp.certificates import Certificate, Farkas, FeasiblePoint, Optimum
from mcsopt.lp.export import names_of
from mcsopt.lp.program import Column, LinearProgram, Row
from mcsopt.lp.saved.mps import number
from mcsopt.lp.solution import RESTS_ON_PRICER, Solution
from mcsopt.support.errors import VerificationError

# The certificate that proves each status, and its vectors.
_PROOFS: dict[str, tuple[type[Certificate], tuple[str, ...]]] = {
    "optimal": (Optimum, ("point", "duals")),
    "feasible": (FeasiblePoint, ("point",)),
    "infeasible": (Farkas, ("ray",)),
}


def as_json(solution: Solution, mps: str) -> str:
    claim = _claim(solution, _format_for(solution))
    return json.dumps(claim | {"checksum": _checksum(claim, mps)}, indent=1) + "\n"


def has_format_1(text: str) -> bool:
    """Whether the model beside this certificate has any constant in its objective's row."""
    return re.search(r'"format": *1\b', text) is not None


def proved_solution(text: str, program: LinearProgram, mps: str) -> Solution:
    """The solution in `text`, once its certificate, if it has one, holds for `program`."""
    try:
        saved = json.loads(text)
        checksum, solution = saved.pop("checksum"), _solution(saved, program)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise VerificationError("is not a certificate for the model beside it") from None
    if solution.certificate and not solution.certificate.holds_for(program):
        raise VerificationError(f"does not prove that the model beside it is {solution.status}")
    if saved != _claim(solution, saved["format"]):
        raise VerificationError("states other figures than its certificate proves")
    if checksum != _checksum(saved, mps):
        raise VerificationError("it or the model beside it was changed after the export")
    return solution


def _format_for(solution: Solution) -> int:
    """1 for whatever that format can say, so that earlier releases read it."""
    program = solution.program
    is_plain = program.rows and program.sign > 0 and not program.offset
    is_plain = is_plain and not any(column.free for column in program.columns)
    return 1 if is_plain and not solution.rests_on_pricer else 2


def _claim(solution: Solution, version: int) -> dict[str, object]:
    vectors = {}
    for vector in _PROOFS[solution.status][1] if solution.certified else ():
        names = names_of(_parts(solution.program, vector))
        values = sorted(getattr(solution.certificate, vector).items())
        vectors[vector] = {names[index]: str(value) for index, value in values}
    claim: dict[str, object] = {
        "format": version,
        "status": solution.status,
        "objective": None if solution.objective is None else str(solution.objective),
        "certificate": vectors or None,
    }
    if solution.rests_on_pricer:
        claim["rests_on"] = "pricer"
    return claim


def _solution(saved: Mapping[str, Any], program: LinearProgram) -> Solution:
    if saved["format"] not in (1, 2) or saved["status"] not in get_args(Status):
        raise ValueError
    if saved["certificate"] is None:
        return Solution(program, saved["status"])
    kind, vectors = _PROOFS[saved["status"]]
    read: list[Any] = [_vector(saved["certificate"][v], _parts(program, v)) for v in vectors]
    note = RESTS_ON_PRICER if "rests_on" in saved else ""
    return Solution(program, saved["status"], kind(*read), note=note)


def _vector(values: Mapping[str, str], parts: Sequence[Row | Column]) -> dict[int, Fraction]:
    index_of = {part.family: index for index, part in enumerate(parts)}
    return {index_of[name]: Fraction(number(value)) for name, value in values.items()}


def _parts(program: LinearProgram, vector: str) -> Sequence[Row | Column]:
    return program.columns if vector == "point" else program.rows


def _checksum(claim: Mapping[str, object], mps: str) -> str:
    """It proves nothing, but shows the edits after which a certificate still holds."""
    return hashlib.sha256((json.dumps(claim, sort_keys=True) + mps).encode()).hexdigest()
