"""A refutation for an outside checker: its formula in DIMACS, and its proof in DRAT."""

from collections import defaultdict
from collections.abc import Iterator
from typing import IO

from mcsopt.checks.proofs.certificate import SOURCE, Refutation
from mcsopt.checks.proofs.formula import Int32Array
from mcsopt.problem.result import Bound, Result
from mcsopt.problem.spacing import Frame
from mcsopt.support.errors import InputError


def write_proof(result: object, stream: IO[bytes], suffix: str) -> None:
    refutation = _refutation_in(result)
    if suffix == ".cnf":
        formula = refutation.formula()
        clauses = list(_lines(formula.take_clauses()))
        stream.write(f"p cnf {formula.variables} {len(clauses)}\n".encode())
        stream.writelines(clauses)
        return
    forgotten: dict[int, list[bytes]] = defaultdict(list)
    lemmas, lifetimes = refutation.proof
    for number, (line, lifetime) in enumerate(zip(_lines(lemmas), lifetimes.tolist(), strict=True)):
        stream.write(line)
        if line.count(b" ") > 1:  # Checkers disagree on what it means to forget a unit.
            forgotten[number + lifetime].append(b"d " + line)
        if number + 1 < len(lifetimes):
            stream.writelines(forgotten.pop(number, ()))
    stream.write(b"0\n")


def _refutation_in(result: object) -> Refutation:
    if isinstance(result, Result):
        bound = result.bound
        if inside := bound.certificate.get("certified"):
            bound = Bound(**inside)
        if bound.source == SOURCE:
            return Refutation.read(Frame(result.instance.with_limit(None)).inner, bound.certificate)
    raise InputError("this result has no refutation to write; its bound has another certificate")


def _lines(literals: Int32Array) -> Iterator[bytes]:
    clause: list[str] = []
    for literal in literals.tolist():
        clause.append(str(literal))
        if literal == 0:
            yield (" ".join(clause) + "\n").encode()
            clause = []
