"""Excel workbooks."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

import numpy as np

from mcsopt.problem import limits
from mcsopt.reading.columns import JOBS
from mcsopt.reading.columns.header import HEAD_ROWS, best_fit, find_header
from mcsopt.reading.dialects.sheet_survey import Survey, survey
from mcsopt.reading.source import check_size
from mcsopt.reading.table import Cells, Request, Row, Table, blocks_of, listed
from mcsopt.support.errors import InputError, SizeError

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

MAX_SHEET_ROWS = 1_048_576
# A character that XML cannot hold, as a workbook writes it.
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")
_UNSAVED = "=(no saved value)"


def matches(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read(data: bytes, request: Request) -> Table:
    name, layout, hints = request
    book = {sheet.title: (sheet, found) for sheet, found in _open(data, name)}
    if hints.sheet is not None:
        if hints.sheet not in book:
            raise InputError(f"{name}: no sheet {hints.sheet!r} among {listed(list(book))}")
        book = {hints.sheet: book[hints.sheet]}
    if not book:
        raise InputError(f"{name}: the workbook has no sheet")
    sheets = {title: _rows(*sheet, name) for title, sheet in book.items()}
    heads = {title: list(islice(rows, HEAD_ROWS)) for title, rows in sheets.items()}
    scores = {title: best_fit(head, layout, hints)[0].roles_named for title, head in heads.items()}
    hidden = [title for title, (sheet, _) in book.items() if sheet.sheet_state != "visible"]
    title = _chosen(scores, hidden, request)

    place = f"{name}, sheet {title!r}"
    header = find_header(heads[title], request._replace(place=place))
    width = len(header.names)
    # Cells to the right of the table shift nothing in a sheet, unlike in a text file.
    rows = ((n, cells[:width]) for n, cells in chain(heads[title][header.body :], sheets[title]))
    blocks = blocks_of(rows, width, place)
    table = Table(place, header.names, blocks, point_is_decimal=False, notes=header.notes)
    if title in hidden:
        table.warnings.append("this sheet is hidden")
    elif passed := [other for other in hidden if scores[other]]:
        table.warnings.append(f"left out the hidden {listed(passed)}; --sheet reads such a sheet")
    table.steps.append(lambda cells: _check_cells(cells, book[title][1], table))
    return table


def _chosen(scores: dict[str, int], hidden: list[str], request: Request) -> str:
    """The sheet that names the most roles. A hidden one counts only if no other has a table."""
    enough = 1 if request.layout is JOBS else len(request.layout.required)
    visible = {title: score for title, score in scores.items() if title not in hidden}
    scores = visible if max(visible.values(), default=0) >= enough else scores
    most = max(scores.values())
    best = [title for title, score in scores.items() if score == most]
    if len(best) > 1 and most >= enough:
        raise InputError(
            f"{request.place}: the sheets {listed(best)} each hold a table; choose with --sheet"
        )
    return best[0]


def _check_cells(cells: Cells, found: Survey, table: Table) -> None:
    for role, column in cells.columns.items():
        if found.unsaved and (unsaved := column == _UNSAVED).any():
            cause = "the formula has no saved value; open the workbook in a spreadsheet and save it"
            raise SizeError(role, int(unsaved.argmax()), cause)
    if len(hidden := cells.rows[np.isin(cells.rows, found.hidden_rows)]):
        table.warnings.append(
            f"hidden rows are read like any other ({len(hidden):,}, first row {hidden[0]}); "
            "delete those that should not count"
        )


def _open(data: bytes, name: str) -> list[tuple["ReadOnlyWorksheet", Survey]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            check_size(name, size, limits.MAX_INPUT_BYTES)
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError(
                    f"{name}: is a zip archive but no xlsx workbook; "
                    "unpack it, or save the table as xlsx or CSV"
                )
            surveys = {part: survey(archive.read(part), name) for part in archive.namelist()}
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return [(sheet, surveys[sheet._worksheet_path]) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise _damaged(name, error) from None


def _rows(sheet: "ReadOnlyWorksheet", found: Survey, name: str) -> Iterator[Row]:
    try:
        sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > MAX_SHEET_ROWS:
                raise ValueError(f"a sheet has more than {MAX_SHEET_ROWS:,} rows")
            texts = [_text(cell, sheet.parent.epoch) for cell in cells]
            for position in found.unsaved.get(number, ()):
                texts[position] = _UNSAVED
            yield number, texts
    except Exception as error:
        raise _damaged(name, error) from None


def _damaged(name: str, error: Exception) -> InputError:
    detail = " ".join(str(error.__cause__ or error).split())[:100]
    return InputError(f"{name}: the workbook is damaged ({detail}); save it again, or as CSV")


def _text(cell: "ReadOnlyCell", epoch: datetime.datetime) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and _shows_only_a_time(cell.number_format):
        value = _as_time_span(value, epoch)
    if isinstance(value, datetime.time):
        return value.isoformat()
    if isinstance(value, float):
        # A fourth place keeps the number 1.234 from looking like text with a thousands point.
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(value)).removesuffix(".0")
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # The sheet shows 007.
    return "" if value is None else _ESCAPED.sub(lambda code: chr(int(code[1], 16)), str(value))


def _shows_only_a_time(number_format: str) -> bool:
    return not re.search("[dy]", re.sub(r'\[.*?\]|".*?"', "", number_format), re.IGNORECASE)


def _as_time_span(value: datetime.datetime, epoch: datetime.datetime) -> object:
    """26 hours in the format h:mm:ss come from openpyxl as a date soon after the epoch."""
    from openpyxl.utils.datetime import to_excel

    days = to_excel(value, epoch)
    return datetime.timedelta(milliseconds=round(days * 86_400_000)) if days < 3650 else value
