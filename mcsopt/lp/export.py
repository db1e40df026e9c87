"""Programs as text, in the LP and free MPS formats, with their exact coefficients.

What the formats cannot say stands in comments: a number such as 1/3, and in MPS the pattern family.
Readers disagree on a constant in the objective, so it is the cost of a variable fixed at 1. Not all
take a maximum in MPS, so there the objective is negated. Format 1 has the bare constant.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Context, Decimal
from typing import Protocol

from mcsopt.lp.expression import Sense
from mcsopt.lp.numbers import Exact
from mcsopt.lp.parts import Column, PatternFamily, Row

OBJECTIVE, RHS = "objective", "rhs"
NEGATED = "the objective is negated, to maximise it"
SENSE_LETTERS: dict[Sense, str] = {"<=": "L", ">=": "G", "=": "E"}

_Cells = list[tuple[str, Exact]]
_LONGEST_NAME = 80
# Enough for a solver to read the nearest float.
_ROUNDED_DIGITS = 20
# What a reader would take for a number, a keyword or a name of ours.
_MISREAD = re.compile(
    r"[\d.]|inf|nan|e\d|(objective|rhs|marker|name|objsense|ranges|bounds?|free|end|st|s\.t\.|"
    r"subject|such|sos|semis?|(min|max)(imi[sz]e|imum)?|gen(erals?)?|integers?|bin(ary|aries)?)$",
    re.IGNORECASE,
)


class Program(Protocol):
    name: str
    rows: list[Row]
    columns: list[Column]
    offset: Exact
    sign: int

    @property
    def patterns(self) -> PatternFamily | None: ...


def as_lp(program: Program, format_1: bool = False) -> str:
    columns, offset = _with_constant(program, format_1)
    columns = columns or [Column("unused", ())]
    # glpsol refuses a file without a row.
    listed_rows = program.rows or ([] if format_1 else [Row("unused", (), ">=", 0)])
    rows, names = names_of(listed_rows), names_of(columns)
    named = list(zip(columns, names, strict=True))
    terms: list[list[tuple[Exact, str]]] = [[] for _ in rows]
    for column, name in named:
        for index, value in column.entries.items():
            terms[index].append((value, name))
    costs = [(column.cost, name) for column, name in named]
    ending = f" {'-' if offset < 0 else '+'} {_magnitude(offset)}" if offset else ""
    cells = {name: _cells(column, rows, 1) for column, name in named}
    lines = [f"\\ {plain(program.name)}"]
    lines += [f"\\ {note}" for note in _rounded(cells, _limits(program, rows, offset))]
    lines.append("Minimize" if program.sign > 0 else "Maximize")
    lines += [_line(OBJECTIVE, costs, names[0], ending), "Subject To"]
    for row, name, row_terms in zip(listed_rows, rows, terms, strict=True):
        lines.append(_line(name, row_terms, names[0], f" {row.sense} {_decimal(row.limit)}"))
    bounds = [f" {name} free" for column, name in named if column.free]
    if program.offset != offset:
        bounds.append(f" {names[-1]} = 1")
    if bounds:
        lines += ["Bounds", *bounds]
    if integers := [f" {name}" for column, name in named if column.integer]:
        lines += ["General", *integers]
    return "\n".join([*lines, "End", ""])


def as_mps(program: Program, format_1: bool = False) -> str:
    columns, offset = _with_constant(program, format_1)
    rows, names = names_of(program.rows), names_of(columns)
    named = list(zip(columns, names, strict=True))
    cells = {name: _cells(column, rows, program.sign) for column, name in named}
    limits = _limits(program, rows, offset)
    lines = [f"NAME {plain(program.name)}", "ROWS", f" N {OBJECTIVE}"]
    named_rows = list(zip(program.rows, rows, strict=True))
    lines += [f" {SENSE_LETTERS[row.sense]} {name}" for row, name in named_rows]
    lines.append("COLUMNS")
    bounds = []
    for column, name in named:
        block = [f" {name} {row} {_decimal(value)}" for row, value in cells[name]]
        if column.integer:
            block = [" marker 'MARKER' 'INTORG'", *block, " marker 'MARKER' 'INTEND'"]
        if column.free or column.integer:  # Some readers take a bare integer to be binary.
            bounds.append(f" {'FR' if column.free else 'PL'} bound {name}")
        lines += block
    if program.offset != offset:
        bounds.append(f" FX bound {names[-1]} 1")
    lines += ["RHS", *(f" {RHS} {row} {_decimal(value)}" for row, value in limits)]
    notes = [*_rounded(cells, limits), *_family(program, rows)]
    if program.sign < 0:
        notes.append(NEGATED)
    return "\n".join([*lines, "BOUNDS", *bounds, *(f"* {note}" for note in notes), "ENDATA", ""])


def names_of(parts: Sequence[Row | Column]) -> list[str]:
    """The family and the numbers of the key; the position too, where that is unclear or long."""
    names: dict[str, None] = {}
    for position, part in enumerate(parts):
        name = plain("_".join([str(part.family), *re.findall(r"[A-Za-z0-9]+", str(part.key))]))
        name = f"_{name}" if _MISREAD.match(name) else name
        if name in names or len(name) > _LONGEST_NAME:
            name = f"{plain(part.family)[: _LONGEST_NAME // 2]}.{position}"
            while name in names or _MISREAD.match(name):
                name = f"_{name}"
        names[name] = None
    return list(names)


def plain(name: str) -> str:
    """A name in the characters that every reader, and every file system, takes."""
    return re.sub(r"[^A-Za-z0-9_.]", "_", str(name)) or "_"


def _with_constant(program: Program, format_1: bool) -> tuple[list[Column], Exact]:
    """The columns to write, and the constant that is left in the objective."""
    if format_1 or not program.offset:
        return program.columns, program.offset
    return [*program.columns, Column("constant", (), cost=program.offset)], 0


def _cells(column: Column, rows: list[str], sign: int) -> _Cells:
    entries = [(rows[row], value) for row, value in column.entries.items() if value]
    return [(OBJECTIVE, sign * column.cost), *entries]


def _limits(program: Program, rows: list[str], offset: Exact) -> _Cells:
    limits = [(name, row.limit) for name, row in zip(rows, program.rows, strict=False)]
    return [(OBJECTIVE, -offset), *limits] if offset else limits


def _rounded(cells: Mapping[str, _Cells], limits: _Cells) -> Iterator[str]:
    for name, values in [*cells.items(), (RHS, limits)]:
        yield from (f"exactly {name} {row} {value}" for row, value in values if _recurs(value))


def _family(program: Program, rows: list[str]) -> Iterator[str]:
    def listed(entries: Mapping[int, Exact]) -> str:
        return "".join(f" {rows[row]} {value}" for row, value in entries.items())

    if family := program.patterns:
        yield f"patterns {plain(family.name)}"
        yield from (
            f"kind {size} {limit}{listed(entries)}" for size, limit, entries in family.kinds
        )
        yield from (f"bin {capacity}{listed(entries)}" for capacity, entries in family.bins)


def _recurs(value: Exact) -> bool:
    return pow(10, value.denominator.bit_length(), value.denominator) != 0


def _decimal(value: Exact) -> str:
    if value.denominator == 1:
        return str(value)
    all_digits = value.numerator.bit_length() + value.denominator.bit_length()
    context = Context(_ROUNDED_DIGITS if _recurs(value) else all_digits)
    return f"{context.divide(Decimal(value.numerator), Decimal(value.denominator)):f}"


def _magnitude(value: Exact) -> str:
    return _decimal(value).removeprefix("-")


def _line(name: str, terms: Iterable[tuple[Exact, str]], any_variable: str, ending: str) -> str:
    parts = [
        f"{'-' if value < 0 else '+'} {'' if abs(value) == 1 else f'{_magnitude(value)} '}{term}"
        for value, term in terms
        if value
    ]
    body = " ".join(parts).removeprefix("+ ") or f"0 {any_variable}"
    return textwrap.fill(
        f" {name}: {body}{ending}", 100, subsequent_indent="   ", break_long_words=False
    )
