"""Tables as Excel workbooks."""

import re
import zipfile
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import IO

import openpyxl
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.writer.excel import ExcelWriter

from mcsopt.support.errors import InputError

_MAX_CELL_CHARACTERS = 32_767
# Characters that XML cannot hold are written as _xHHHH_, and so is an underscore that begins one.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_workbook(
    stream: IO[bytes], names: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """One sheet, in which every string is a text cell and never a formula."""
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("mcsopt")
    sheet.freeze_panes = "A2"

    def text_cell(text: str) -> Cell:
        text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        if len(text) > _MAX_CELL_CHARACTERS:
            raise InputError(f"a text is longer than an Excel cell, {text[:20]!r}...; write a CSV")
        cell = WriteOnlyCell(sheet, text)
        cell.data_type, cell.number_format = "s", "@"
        return cell

    try:
        for row in chain([names], rows):
            sheet.append([text_cell(value) if isinstance(value, str) else value for value in row])
    finally:
        sheet.close()
    # Workbook.save would leave its archive open on a full disk, and complain at exit.
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        ExcelWriter(workbook, archive).write_data()
