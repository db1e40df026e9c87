"""The plan as a table: CSV, TSV or xlsx."""

import logging
import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import IO

import numpy as np

from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.machine_numbers import COLUMN, machine_lists
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import Gridded, grid_text
from mcsopt.support.arrays import TextArray, chunks
from mcsopt.support.texts import FORMULA, defused
from mcsopt.writing.digits import decimal_rows

Columns = Mapping[str, Gridded | TextArray]

_log = logging.getLogger("mcsopt")
_ANY_FORMULA = re.compile(r"\0\s*[-=+@]")
_EXACT_IN_EXCEL = 10**15


def plan_columns(plan: Plan | CutPlan, machine_numbers: bool = False) -> Columns:
    instance = plan.order.parts if isinstance(plan, CutPlan) else plan.instance
    columns: dict[str, Gridded | TextArray] = {
        "id": Gridded(np.arange(len(plan)), 0) if instance.ids is None else instance.ids
    }
    columns |= {name: Gridded(*column) for name, column in plan.grid_columns().items()}
    if isinstance(plan, CutPlan):
        ids = np.array([row.id for row in plan.order.stock], np.dtypes.StringDType())
        columns["stock"] = ids[plan.stock_used[plan.sheet]]
    elif machine_numbers:
        columns[COLUMN] = np.array(machine_lists(plan), np.dtypes.StringDType())
    return columns | instance.kept_beside(columns)


def write_table(columns: Columns, stream: IO[bytes], suffix: str) -> None:
    if suffix == ".xlsx":
        from mcsopt.writing.workbook import write_workbook

        write_workbook(stream, list(columns), zip(*map(_values, columns.values()), strict=True))
    else:
        _write_delimited(columns, stream, "\t" if suffix == ".tsv" else ",")


def _write_delimited(columns: Columns, stream: IO[bytes], separator: str) -> None:
    header = separator.join(_quoted(defused(name), separator) for name in columns)
    stream.write(f"{header}\n".encode())
    first, marked = next(iter(columns.values())), 0
    for rows in chunks(len(first.values if isinstance(first, Gridded) else first)):
        cells: list[list[str]] = []
        for is_number, adjacent in groupby(columns.values(), lambda c: isinstance(c, Gridded)):
            if is_number:
                numbers = [(values[rows], decimals) for values, decimals in adjacent]
                block = decimal_rows(numbers, separator, "\n")
                if len(numbers) == len(columns):
                    break
                cells.append(block.decode().split("\n")[:-1])
                continue
            for column in adjacent:
                texts, formulas = _as_text(np.asarray(column)[rows].tolist(), separator)
                cells.append(texts)
                marked += formulas
        if cells:
            block = ("\n".join(map(separator.join, zip(*cells, strict=True))) + "\n").encode()
        stream.write(block)
    if marked:
        _log.warning(
            "texts that a spreadsheet would run as formulas (%d) begin with an apostrophe in this "
            "table; xlsx and JSON output hold them unchanged",
            marked,
        )


def _as_text(texts: list[str], separator: str) -> tuple[list[str], int]:
    """The cells, and how many of them looked like formulas."""
    joined, formulas = "\0" + "\0".join(texts), 0  # Most chunks need no look at each text.
    if _ANY_FORMULA.search(joined) or "\0\t" in joined or "\0\r" in joined:
        formulas = sum(FORMULA.match(text) is not None for text in texts)
        texts = list(map(defused, texts))
    if _needs_quotes(joined, separator):
        texts = [_quoted(text, separator) for text in texts]
    return texts, formulas


def _values(column: Gridded | TextArray) -> Iterable[float | str]:
    if not isinstance(column, Gridded):
        return column.tolist()

    def number(value: int) -> float | str:
        if value >= _EXACT_IN_EXCEL:
            return grid_text(value, column.decimals)
        return value / 10**column.decimals if column.decimals else value

    return map(number, column.values.tolist())


def _needs_quotes(text: str, separator: str) -> bool:
    return separator in text or '"' in text or "\n" in text or "\r" in text


def _quoted(text: str, separator: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _needs_quotes(text, separator) else text
