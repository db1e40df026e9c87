"""A table of stock: the sizes of sheets or bars, perhaps with a quantity, a cost and a margin."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

import numpy as np

from mcsopt.problem.cutting.order import GROUP_COLUMN
from mcsopt.problem.cutting.stock import Stock
from mcsopt.problem.inputs.lengths import UNIT_NAMES, parse_length
from mcsopt.problem.inputs.with_units import rounded_down
from mcsopt.problem.limits import MAX_DECIMALS, MAX_STOCK_TYPES
from mcsopt.reading.columns import RECTANGLES
from mcsopt.reading.columns.names import COST, among, key_of, unit_of
from mcsopt.reading.columns.roles import assign_roles
from mcsopt.reading.columns.unused import unused
from mcsopt.reading.frames import DataFrame
from mcsopt.reading.hints import KEPT, Hints
from mcsopt.reading.items.parts import Grain, grain_of, stock_rows
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.items.rows import reading_rows, report
from mcsopt.reading.orders.sides import layout_of, open_table, sides_of
from mcsopt.reading.source import Source
from mcsopt.reading.table import Table, shown
from mcsopt.support.errors import InputError, SizeError

_Value = TypeVar("_Value")
_OPTIONAL = RECTANGLES.optional | {
    "quantity": RECTANGLES.optional["quantity"] + " | available instock onhand bestand vorrat",
    "id": "id stockid " + RECTANGLES.optional["id"],
    "cost": COST,
    "margin": "margin | trim edgetrim besäumung rand marge",
}
# These go on to the table of what is left, with the columns that have no role.
_CARRIED = ("enabled", "grain", "kind")
_UNLIMITED = "unlimited inf infinite infinity any unbegrenzt illimité"
_CURRENCY = re.compile(r"^(?:[$€£¥]|eur|usd|gbp|chf)\s*|\s*(?:[$€£¥]|eur|usd|gbp|chf)$", re.I)
_PER_AMOUNT = re.compile(r"m2|sq|\bft|\bkg|\blb|\bl?m\b|met(er|re)|foot")
_MEANINGS = {
    "cost": re.compile(r"cost|price|preis|prix|kosten"),
    "quantity": re.compile(r"qty|quant|count|pieces|pcs|copies|avail|onhand|^(in)?stock$|anzahl"),
    "margin": re.compile(r"margin|trim"),
}


def read_stock(
    source: Source | DataFrame, hints: Hints, grouped_by: Collection[str], among_parts: bool = False
) -> list[Stock]:
    """Sizes keep their units, as text. A row that is switched off has a quantity of 0.

    `hints` are those of the parts. With `among_parts`, only the rows marked as stock are read.
    """
    shared = Hints(
        decimal=hints.decimal, encoding=hints.encoding, skip_comments=hints.skip_comments
    )
    hints = replace(hints, group_by=None, keep_column=None) if among_parts else shared
    table = open_table(source, hints)
    sides = sides_of(table, hints, grouped_by)
    assign_roles(table, layout_of(sides, _OPTIONAL), hints)
    if among_parts and "kind" not in table.columns:
        return []
    if not among_parts:
        _refuse_unread_columns(table)
    if "cost" in table.columns and _PER_AMOUNT.search(unit_of(name := table.name_of("cost"))):
        raise InputError(f"{table.place}: column {shown(name)} must be the cost of one piece")
    carried = [*unused(table), *(table.columns[role] for role in _CARRIED if role in table.columns)]
    notes = {f"{KEPT}{at}": table.names[at].strip() or str(at + 1) for at in sorted(carried)}
    table.columns |= dict(zip(notes, sorted(carried), strict=True))
    with reading_rows([table], hints) as reader:
        if among_parts:
            reader.cells.take(np.flatnonzero(stock_rows(reader)))
        if len(reader.cells.rows) > MAX_STOCK_TYPES:
            raise InputError(f"{table.place}: has more than {MAX_STOCK_TYPES:,} rows of stock")
        stock = _rows(reader, sides, notes)
    if not among_parts:
        report(table, strict=True)
        if not stock:
            raise InputError(f"{table.place}: lists no stock; add a row for each size")
    return stock


def _refuse_unread_columns(table: Table) -> None:
    for position in unused(table):
        name = table.names[position].strip()
        for role, pattern in _MEANINGS.items():
            if role not in table.columns and pattern.search(key_of(name)):
                raise InputError(
                    f"{table.place}: column {shown(name)} is not read; name it {role} if it has "
                    f"the {role} of each row's pieces, or else add an empty column {role}"
                )


def _rows(reader: Reader, sides: tuple[str, ...], notes: dict[str, str]) -> list[Stock]:
    cells = reader.cells
    if (crosswise := grain_of(reader, sides, strict=True) > Grain[sides[0].upper()]).any():
        cause = f"a sheet's grain lies along its {sides[0]}; swap the two sizes"
        raise SizeError("grain", int(crosswise.argmax()), cause)

    def column(role: str, parse: Callable[[str, int], _Value]) -> list[_Value | None]:
        texts = cells.columns[role].tolist() if role in cells.columns else [""] * len(cells.rows)
        values: list[_Value | None] = []
        for row, text in enumerate(texts):
            try:
                values.append(parse(text, row) if text or role in sides else None)
            except ValueError as error:
                raise SizeError(role, row, f"{shown(text)} {error}") from None
        return values

    def lengths(role: str) -> list[str | None]:
        return column(role, lambda text, row: _length(reader, role, text, row, sides))

    widths, heights, margins = lengths(sides[0]), lengths((*sides, "")[1]), lengths("margin")
    quantities = column("quantity", lambda text, _: _quantity(reader, text))
    costs, ids = column("cost", lambda text, _: _cost(reader, text)), column("id", lambda t, _: t)
    stock = []
    for row, width in enumerate(widths):
        quantity, cost = quantities[row] if cells.kept[row] else 0, costs[row]
        if cost is None and "cost" in cells.columns and any(costs):
            if quantity is None:
                cause = "is empty; give a cost, or a quantity if the stock is already paid for"
                raise SizeError("cost", row, cause)
            cost = "0"
        elif cost is None and "cost" in cells.columns and None not in quantities:
            cost = "0"
        texts = tuple((name, str(cells.columns[role][row])) for role, name in notes.items())
        group = next((text for name, text in texts if key_of(name) == GROUP_COLUMN), None)
        stock.append(
            Stock(
                width or "",
                heights[row],
                quantity=quantity,
                cost=cost,
                margin=margins[row],
                id=ids[row],
                group=group or None,
                notes=texts,
            )
        )
    return stock


def _length(reader: Reader, role: str, text: str, row: int, sides: tuple[str, ...]) -> str:
    """With the unit of the cell, of its header, of its row, or of another size's header."""
    length = parse_length(text, reader.number)
    if length.amount < 0 or (length.amount == 0 and role in sides):
        raise ValueError("is not a positive size")
    own, *others = (unit_of(reader.table.name_of(each)).rstrip(".") for each in (role, *sides))
    of_row = str(reader.cells.columns["unit"][row]) if "unit" in reader.cells.columns else ""
    units = (UNIT_NAMES.get(name.lower()) for name in (own, of_row, *others))
    return rounded_down(length.amount) + (length.unit or next(filter(None, units), ""))


def _quantity(reader: Reader, text: str) -> int | None:
    if text == "∞" or among(key_of(text), _UNLIMITED):
        return None
    if (quantity := reader.number(text)) < 0 or quantity % 1:
        raise ValueError("is no count of pieces; leave the cell empty for as many as needed")
    return int(quantity)


def _cost(reader: Reader, text: str) -> str:
    if (cost := reader.number(_CURRENCY.sub("", text))) < 0:
        raise ValueError("is negative")
    return rounded_down(round(cost, MAX_DECIMALS))
