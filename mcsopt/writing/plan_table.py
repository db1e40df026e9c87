"""The plan as a table: CSV, TSV or xlsx."""

import logging
import re
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from mcsopt.problem.machine_numbers import COLUMN, machine_lists
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import grid_text
from mcsopt.support.arrays import IntArray, chunks
from mcsopt.support.texts import FORMULA, defused
from mcsopt.writing.digits import decimal_rows

_log = logging.getLogger("mcsopt")
_ANY_FORMULA = re.compile(r"\0\s*[-=+@]")
_EXACT_IN_EXCEL = 10**15


def write_delimited(plan: Plan, stream: IO[bytes], separator: str, machine_numbers: bool) -> None:
    columns, ids = plan.grid_columns(), plan.instance.ids
    machines = machine_lists(plan) if machine_numbers else None
    names = ["id", *columns, COLUMN] if machine_numbers else ["id", *columns]
    stream.write(
        (separator.join(_quoted(defused(name), separator) for name in names) + "\n").encode()
    )
    marked = 0
    for rows in chunks(len(plan)):
        numbers = [(values[rows], decimals) for values, decimals in columns.values()]
        if ids is None:
            numbers.insert(0, (np.arange(rows.start, rows.stop), 0))
        block = decimal_rows(numbers, separator, "\n")
        if ids is not None or machines is not None:
            cells = [block.decode().split("\n")[:-1]]
            if ids is not None:
                texts = ids[rows].tolist()
                joined = "\0" + "\0".join(texts)  # Most chunks need no look at each id.
                if _ANY_FORMULA.search(joined) or "\0\t" in joined or "\0\r" in joined:
                    marked += sum(FORMULA.match(text) is not None for text in texts)
                    texts = list(map(defused, texts))
                if _needs_quotes(joined, separator):
                    texts = [_quoted(text, separator) for text in texts]
                cells.insert(0, texts)
            if machines is not None:
                cells.append(machines[rows])
            block = ("\n".join(map(separator.join, zip(*cells, strict=True))) + "\n").encode()
        stream.write(block)
    if marked:
        _log.warning(
            "ids that a spreadsheet would run as formulas (%d) begin with an apostrophe in this "
            "table; xlsx and JSON output hold them unchanged",
            marked,
        )


def write_xlsx(plan: Plan, stream: IO[bytes], machine_numbers: bool) -> None:
    from mcsopt.writing.workbook import write_workbook

    def numbers(values: IntArray, decimals: int) -> Iterator[float | str]:
        for value in values.tolist():
            if value >= _EXACT_IN_EXCEL:
                yield grid_text(value, decimals)
            else:
                yield value / 10**decimals if decimals else value

    ids, grid = plan.instance.ids, plan.grid_columns()
    columns: dict[str, Iterable[object]] = {"id": range(len(plan)) if ids is None else ids.tolist()}
    columns |= {name: numbers(*column) for name, column in grid.items()}
    if machine_numbers:
        columns[COLUMN] = machine_lists(plan)
    write_workbook(stream, list(columns), zip(*columns.values(), strict=True))


def _needs_quotes(text: str, separator: str) -> bool:
    return separator in text or '"' in text or "\n" in text or "\r" in text


def _quoted(text: str, separator: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _needs_quotes(text, separator) else text
