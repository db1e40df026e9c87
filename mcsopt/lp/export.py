"""Programs as text, in the LP and free MPS formats, with their exact coefficients."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from mcsopt.lp.program import Column, LinearProgram, Row

_LONGEST_NAME = 80


def as_lp(program: LinearProgram) -> str:
    columns = program.columns or [Column("unused", ())]
    names = _names(columns)
    terms: list[list[tuple[int, str]]] = [[] for _ in program.rows]
    for column, name in zip(columns, names, strict=True):
        for index, value in column.entries.items():
            terms[index].append((value, name))
    costs = [(column.cost, name) for column, name in zip(columns, names, strict=True)]
    lines = [f"\\ {program.name}", "Minimize", _line("objective", costs, names[0], "")]
    lines.append("Subject To")
    for row, name, row_terms in zip(program.rows, _names(program.rows), terms, strict=True):
        lines.append(_line(name, row_terms, names[0], f" {row.sense} {row.limit}"))
    if program.is_mip:
        lines.append("General")
        lines += [f" {name}" for column, name in zip(columns, names, strict=True) if column.integer]
    return "\n".join([*lines, "End", ""])


def as_mps(program: LinearProgram) -> str:
    rows, columns = _names(program.rows), _names(program.columns)
    letters = {"<=": "L", ">=": "G", "=": "E"}
    lines = [f"NAME {program.name}", "ROWS", " N objective"]
    lines += [f" {letters[row.sense]} {name}" for row, name in zip(program.rows, rows, strict=True)]
    lines.append("COLUMNS")
    bounds = []
    for column, name in zip(program.columns, columns, strict=True):
        block = [f" {name} objective {column.cost}"]
        block += [f" {name} {rows[row]} {value}" for row, value in column.entries.items() if value]
        if column.integer:
            block = [" marker 'MARKER' 'INTORG'", *block, " marker 'MARKER' 'INTEND'"]
            bounds.append(f" PL bound {name}")  # Some readers take a bare integer to be binary.
        lines += block
    lines.append("RHS")
    lines += [f" rhs {name} {row.limit}" for row, name in zip(program.rows, rows, strict=True)]
    return "\n".join([*lines, "BOUNDS", *bounds, "ENDATA", ""])


def _line(name: str, terms: Iterable[tuple[int, str]], any_variable: str, ending: str) -> str:
    parts = [
        f"{'-' if value < 0 else '+'} {'' if abs(value) == 1 else f'{abs(value)} '}{variable}"
        for value, variable in terms
        if value
    ]
    body = " ".join(parts).removeprefix("+ ") or f"0 {any_variable}"
    return textwrap.fill(
        f" {name}: {body}{ending}", 100, subsequent_indent="   ", break_long_words=False
    )


def _names(parts: Sequence[Row | Column]) -> list[str]:
    """The family and the numbers of the key; the position too, where that is unclear or long."""
    names: dict[str, None] = {}
    for position, part in enumerate(parts):
        name = "_".join([part.family, *re.findall(r"[A-Za-z0-9]+", str(part.key))])
        names[
            f"{part.family}.{position}" if name in names or len(name) > _LONGEST_NAME else name
        ] = None
    return list(names)
