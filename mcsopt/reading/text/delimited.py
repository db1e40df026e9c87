"""Text tables: separated by commas, semicolons, tabs, bars or spaces."""

import csv
import math
import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from mcsopt.reading.columns.header import HEAD_ROWS, Fit, best_fit, find_header
from mcsopt.reading.columns.roles import candidates
from mcsopt.reading.table import (
    Block,
    Request,
    Row,
    Table,
    begins_with_number,
    blocks_of,
    is_filler,
)
from mcsopt.reading.text.even_rows import even_rows
from mcsopt.reading.text.lines import HEAD_CHARACTERS, chunks_of, lines_of
from mcsopt.support.errors import InputError

_SEPARATORS = (",", ";", "\t", "|", " ")
_ROWS_FOR_A_HABIT = 3


def read(text: str, request: Request) -> Table:
    place, layout, hints = request
    start = text[:HEAD_CHARACTERS]
    heads = {separator: _head(start, separator) for separator in _SEPARATORS}

    def merit(separator: str) -> tuple[Fit, bool]:
        fit, index = best_fit(heads[separator], layout, hints)
        rows = heads[separator][index:][: 1 if fit.roles_named else None]
        return fit, any(len(cells) > 1 for _, cells in rows)

    separator = max(_SEPARATORS, key=merit)
    head = heads[separator]
    names, body, notes = find_header(head, request)
    rows = [cells for _, cells in head[body:] if not is_filler([separator.join(cells)])]
    if names[0].startswith("#") and rows:
        names = _uncommented(names, rows, separator, request)
    first_line = head[body - 1][0] + 1 if body else 1
    offset = sum(map(len, islice(lines_of(start), first_line - 1)))
    # Slurm separates with bars and never quotes, so a quote there belongs to a job's name.
    quoted = '"' in text and (separator != "|" or '"' in text[: offset or None])
    table = Table(place, names, (), point_is_decimal=separator not in ";\t", notes=notes)
    if separator == "," and not quoted:  # No cell holds a comma, so none need be searched.
        table.mark = "."
    spare = _spare_cells(table, rows, request)
    text = _without_comments(text[offset:], separator) if hints.skip_comments else text[offset:]
    table.blocks = _body(text, first_line, separator, quoted, len(names), spare, place)
    return table


def _without_comments(text: str, separator: str) -> str:
    """Blank lines in their place, since a comment may hold any separators and quotes."""
    quoted_cell = rf'(?:^|(?<={re.escape(separator)}))"[^"]*+(?:""[^"]*+)*+"'
    return re.sub(rf"({quoted_cell})|^[ \t]*#.*", lambda found: found[1] or "", text, flags=re.M)


def _uncommented(
    names: list[str], rows: list[list[str]], separator: str, request: Request
) -> list[str]:
    """The header in a comment, as numpy.savetxt writes it. # may also head the rows' numbers."""
    first, numbered = rows[0], _numbers_rows([cells[0].strip() for cells in rows])
    if separator == " ":
        bare = " ".join(names).lstrip("# ").split()
        if len(first) == len(bare) or (len(first) == len(bare) + 1 and numbered):
            return ["#", *bare][-len(first) :]
    else:
        bare = names[1:] if names[0].strip() == "#" else names
        named = any(map(request.hints.column, (*request.layout.required, "id", "quantity")))
        is_column = bare is names or numbered or named or not all(map(begins_with_number, first))
        if is_column and not any(first[len(names) :]):
            return names
        if all(len(cells) == len(bare) for cells in rows):
            return bare
    flags = " ".join(f"--{role}-column N" for role in request.layout.required)
    raise InputError(
        f"{request.place}: the comment names {len(bare)} columns, but a row has {len(rows[0])}; "
        f"give their numbers with {flags}, and --quantity-column N if one counts copies"
    )


def _numbers_rows(cells: list[str]) -> bool:
    """Rising whole numbers from 0 or 1, or any that rise by one."""
    if not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    steps = {int(below) - int(above) for above, below in pairwise(cells)}
    return (int(cells[0]) <= 1 and min(steps, default=1) > 0) or steps == {1}


def _spare_cells(table: Table, rows: list[list[str]], request: Request) -> float:
    """How many empty cells a row may have beyond the header.

    A separator inside a name shifts the cells too, which shows only thus if the last one is empty.
    """
    _, layout, hints = request
    last = len(table.names) - 1

    def plays(roles: dict[str, str]) -> bool:
        return any(last in candidates(table.names, *role, hints) for role in roles.items())

    spare = min(map(len, rows), default=0) - len(table.names)
    if plays(layout.required):
        return math.inf
    if spare <= 0 or not (len(rows) >= _ROWS_FOR_A_HABIT or plays(layout.optional)):
        return 0
    table.warnings.append("every row ends in a separator, unlike the header; check the columns")
    return spare


def _head(start: str, separator: str) -> list[Row]:
    """The first rows, each numbered by its last line. Title rows may hold any quotes."""
    lines = list(islice(lines_of(start), HEAD_ROWS))
    if separator == " ":
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        return [(reader.line_num, cells) for cells in reader]
    except csv.Error:
        return []


def _body(
    text: str, line: int, separator: str, quoted: bool, width: int, spare: float, place: str
) -> Iterator[Block]:
    """Split whole chunks at once, until quotes call for the csv module."""
    if separator == " ":
        yield from blocks_of(_spaced_rows(text, line, quoted, width, place), width, place)
        return
    offset = 0
    for chunk in chunks_of(text):
        if block := even_rows(chunk, line, separator, width, quoted):
            yield block
        elif quoted and '"' in chunk:
            rows = _quoted_rows(lines_of(text[offset:]), line, separator, width, place)
            yield from blocks_of(rows, width, place, spare)
            return
        else:
            split = (row.split(separator) for row in chunk.split("\n"))
            yield from blocks_of(enumerate(split, line), width, place, spare)
        line, offset = line + chunk.count("\n"), offset + len(chunk)


def _quoted_rows(
    lines: Iterator[str], first: int, separator: str, width: int, place: str
) -> Iterator[Row]:
    # An open quote swallows the lines below it, and this last one too.
    end = "\0end"
    reader = csv.reader(chain(lines, [end]), delimiter=separator, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            if cells == [end]:
                return
            if reader.line_num > number - first + 1 and _swallowed(cells, separator, width, end):
                break
            yield number, cells
            number = first + reader.line_num
    except csv.Error:
        pass
    raise InputError(f"{place}, row {number}: a quote is not closed; close it or remove it")


def _swallowed(cells: list[str], separator: str, width: int, end: str) -> bool:
    """Whether a cell that spans lines is really several rows between two stray quotes."""
    if cells[-1].endswith(end):
        return True
    for cell in cells:
        lines = cell.split("\n")
        between = sum(line.count(separator) for line in lines)
        if len(lines) > 1 and between == (len(lines) - 1) * (width - 1) > 0:
            numeric = [
                part.strip()[:1].isdigit() for line in lines for part in line.split(separator)
            ]
            if sum(numeric) >= 2:
                return True
    return False


def _spaced_rows(text: str, first: int, quoted: bool, width: int, place: str) -> Iterator[Row]:
    lines = (line.replace("\t", " ").strip() + "\n" for line in lines_of(text))
    rows = (
        _quoted_rows(lines, first, " ", width, place)
        if quoted
        else enumerate(map(str.split, lines), first)
    )
    for number, cells in rows:
        if is_filler([" ".join(cells)]):
            continue
        if len(cells) != width:  # Nothing shows which cell is empty or holds a space.
            raise InputError(
                f"{place}, row {number}: has {len(cells)} values between spaces, not {width}; "
                "separate the columns with commas"
            )
        yield number, cells
