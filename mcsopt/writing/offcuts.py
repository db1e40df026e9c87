"""The stock that is left after a job, as a table that the next job reads as it is."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from mcsopt.problem.cutting.offcuts import offcuts_of
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.cutting.stock import Stock, StockEntry
from mcsopt.problem.groups import Groups
from mcsopt.problem.units import grid_text
from mcsopt.support.atomic import PathLike, check_writable, replacing
from mcsopt.support.errors import InputError
from mcsopt.writing.plan_table import write_table
from mcsopt.writing.saving import format_of

_SUFFIXES = (".csv", ".tsv", ".xlsx")


def check_offcuts(path: PathLike) -> None:
    format_of(path, _SUFFIXES)
    check_writable(path)


def save_offcuts(
    answer: CutResult | Groups[CutResult], path: PathLike, *, min_offcut: StockEntry | None = None
) -> None:
    """Write the unused stock and the new offcuts as a .csv, .tsv or .xlsx table of stock.

    An offcut is kept if it holds `min_offcut` either way round, or by default the smallest part.
    """
    results = list(answer.values()) if isinstance(answer, Groups) else [answer]
    if not results or not all(isinstance(result, CutResult) for result in results):
        raise InputError("save_offcuts takes what cut returns, then a path")
    check_offcuts(path)
    order = results[0].order
    stock = [row for result in results for row in _unused(result)]
    stock += answer.spare_stock if isinstance(answer, Groups) else order.spare_stock
    taken = {row.id for result in results for row in result.order.stock} | {s.id for s in stock}
    names = (name for number in count(1) if (name := f"offcut-{number}") not in taken)
    stock += [row for result in results for row in _offcuts(result, min_offcut, names)]
    sides = ("length", "width") if order.size_names[0] == "length" else order.size_names
    # Stock that serves several groups comes once from each, and is listed once.
    lines = dict.fromkeys(tuple(_cells(row, sides, order.parts.unit).items()) for row in stock)
    rows = [dict(line) for line in lines]
    header = dict.fromkeys(["id", *sides[: 1 if order.bars else 2], "quantity"])
    header |= dict.fromkeys(name for row in rows for name, text in row.items() if text)
    text = np.dtypes.StringDType()
    columns = {name: np.array([row.get(name, "") for row in rows], text) for name in header}
    with replacing(path) as stream:
        write_table(columns, stream, format_of(path, _SUFFIXES))


def _unused(result: CutResult) -> Iterator[Stock]:
    for row, used in zip(result.order.rows(), result.plan.pieces_used, strict=True):
        if row.quantity is None or not used:
            yield row
        elif row.quantity > used:
            yield replace(row, quantity=row.quantity - used)


def _offcuts(result: CutResult, least: StockEntry | None, names: Iterator[str]) -> Iterator[Stock]:
    """They are paid for, and their edges are already cut."""
    order, counts = result.order, Counter[tuple[int, int, int]]()
    for offcut in offcuts_of(result.plan, least):
        layout = result.plan.layouts[offcut.layout]
        counts[offcut.width, offcut.height, layout.stock] += layout.repeats
    cost = "0" if order.priced else None
    for (width, height, row), quantity in sorted(counts.items(), reverse=True):
        notes = dict(order.stock[row].notes)
        notes |= {name: text for name, text in order.material if not notes.get(name)}
        yield Stock(
            grid_text(width, order.decimals),
            None if order.bars else grid_text(height, order.decimals),
            quantity=quantity,
            cost=cost,
            id=next(names),
            notes=tuple(notes.items()),
        )


def _cells(row: Stock, sides: tuple[str, ...], unit: str | None) -> dict[str, str]:
    cells = {
        "id": row.id,
        **dict(zip(sides, (row.width, row.height), strict=False)),
        "unit": unit,
        "quantity": row.quantity,
        "cost": row.cost,
        "margin": None if str(row.margin) == "0" else row.margin,
    }
    stated = {name: str(value) for name, value in cells.items() if value is not None}
    return stated | {name: text for name, text in row.notes if name not in stated}
