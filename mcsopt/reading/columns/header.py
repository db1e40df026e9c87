"""Find the header among a table's first rows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mcsopt.reading.columns.names import JOBS, SIZE, SPAN, Layout
from mcsopt.reading.columns.roles import candidates, number_of
from mcsopt.reading.hints import Hints
from mcsopt.reading.table import Request, Row, begins_with_number, is_filler
from mcsopt.support.errors import InputError

HEAD_ROWS = 100


class Fit(NamedTuple):
    """How much a row looks like the header. The better fit is the larger."""

    numbers_below: bool = False
    roles_named: int = 0


class Header(NamedTuple):
    """`body` is the index of the first data row among the rows searched."""

    names: list[str]
    body: int
    notes: list[str]


def best_fit(head: Sequence[Row], layout: Layout, hints: Hints) -> tuple[Fit, int]:
    """The fit of the likeliest header, and its index."""
    numbered = numbered_columns(layout, hints)
    rows = [index for index, (_, cells) in enumerate(head) if not is_filler(cells)]
    best = (Fit(), 0)
    for index, below in zip(rows, [*rows[1:], None], strict=False):
        cells = head[index][1]
        if numbered and _is_comment(cells, numbered):
            continue
        found = _named(cells, layout, hints, numbered)
        positions = set().union(*found)
        numbers = bool(numbered) or below is None or _has_numbers(head[below][1], positions)
        fit = Fit(numbers and bool(positions), min(sum(map(bool, found)), len(positions)))
        if numbered and _has_numbers(cells, numbered):  # The data begins.
            return best if best[0].roles_named >= len(numbered) else (fit, index)
        if fit == Fit(True, len(_size_roles(layout, hints))):
            return fit, index
        if fit > best[0]:
            best = (fit, index)
    return best


def find_header(head: Sequence[Row], request: Request) -> Header:
    place, layout, hints = request
    rows = [index for index, (_, cells) in enumerate(head) if not is_filler(cells)]
    if not rows:
        raise InputError(f"{place}: is empty; expected the columns {','.join(layout.required)}")
    fit, index = best_fit(head, layout, hints)
    if not fit.roles_named:
        index = max(rows, key=lambda row: len(head[row][1]))
    names, body = head[index][1], index + 1
    numbered = numbered_columns(layout, hints)
    if fit.roles_named == len(numbered) and _has_numbers(names, numbered):
        names, body = [""] * len(names), index
    above = sum(row < index and not head[row][1][0].startswith("#") for row in rows)
    note = f"the table begins in row {head[index][0]}; ignored {above} above it"
    return Header(names, body, [note] if above else [])


def numbered_columns(layout: Layout, hints: Hints) -> set[int]:
    """The positions of the sizes, if the user gave numbers, so that no header is needed."""
    numbers = {role: number_of(hints.column(role)) for role in _size_roles(layout, hints)}
    if hints.column("machines") in (None, "none"):
        numbers.pop("machines", None)
    return {number - 1 for number in numbers.values() if number} if all(numbers.values()) else set()


def _size_roles(layout: Layout, hints: Hints) -> dict[str, str]:
    """A start and an end that are given by number stand for the duration."""
    if layout is JOBS and all(number_of(hints.column(role)) for role in SPAN):
        return SPAN | {"machines": JOBS.required["machines"]}
    return layout.required


def _named(cells: list[str], layout: Layout, hints: Hints, numbered: set[int]) -> list[list[int]]:
    found = []
    for role, names in _size_roles(layout, hints).items():
        if numbered and (number := number_of(hints.column(role))):  # Never the cell that holds it.
            found.append([number - 1] if "".join(cells[number - 1 : number]).strip() else [])
        else:
            found.append(candidates(cells, role, names, hints))
    if layout is JOBS and not found[0]:
        start, end = (candidates(cells, role, names, hints) for role, names in SPAN.items())
        found[0] = start and end
    elif "height" in layout.required and not any(found):
        found = [candidates(cells, "sizes", SIZE, hints)]
    return found


def _has_numbers(cells: list[str], positions: set[int]) -> bool:
    complete = max(positions, default=0) < len(cells)
    return complete and any(begins_with_number(cells[position]) for position in positions)


def _is_comment(cells: list[str], numbered: set[int]) -> bool:
    """A row whose id is #7 is none."""
    return cells[0].startswith("#") and not (
        re.match(r"#\S", cells[0]) and _has_numbers(cells, numbered)
    )
