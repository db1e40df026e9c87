"""The sheets or bars that parts are cut from."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from numbers import Integral
from typing import NamedTuple, cast

from mcsopt.problem.inputs.keywords import Amount
from mcsopt.problem.inputs.lengths import with_shared_unit
from mcsopt.problem.inputs.with_units import bare
from mcsopt.problem.limits import MAX_STOCK_TYPES
from mcsopt.problem.units import grid_text, to_grid
from mcsopt.support.errors import InputError, SizeError

Size = Amount
Notes = tuple[tuple[str, str], ...]  # Pairs of a column's name and its text.


@dataclass(frozen=True)
class Stock:
    """A size of sheet, with `width` along x, or without a height a length of bar.

    A `quantity` of None is as many as needed, and a `margin` of None is the run's. `group` is
    the value of `group_by` that it serves, or None for all. If no stock has a `cost`, a piece
    costs 1, or its area where sizes differ. Otherwise stock with a quantity and no cost is free.
    `notes` are the further columns of its table, which go on to the table of what is left.
    """

    width: Size
    height: Size | None = None
    _: KW_ONLY
    quantity: int | None = None
    cost: Size | None = None
    margin: Size | None = None
    id: str | None = None
    group: str | None = None
    notes: Notes = ()


StockEntry = Stock | Size | Sequence[Size] | Mapping[str, Size | None]
StockLike = StockEntry | Iterable[StockEntry]


class StockType(NamedTuple):
    """A row of stock on the grid. A bar has a height of 1, and a margin only at its ends."""

    id: str
    width: int
    height: int
    quantity: int | None
    cost: int
    margin: int
    notes: Notes = ()


class GriddedStock(NamedTuple):
    rows: tuple[StockType, ...]
    decimals: int
    cost_decimals: int


def stock_list(given: StockLike, bars: bool) -> list[Stock]:
    """From one entry or several: a Stock, a size such as (2440, 1220) or 6000, or a dict."""
    if hasattr(given, "to_dict") and hasattr(given, "columns"):  # A pandas DataFrame.
        given = given.to_dict("records")
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        return [_entry(given)]
    entries = list(given)
    if not bars and len(entries) == 2 and all(map(_is_one_size, entries)):
        return [_entry(entries)]
    return [_entry(entry) for entry in entries]


def sizes_of(stock: Iterable[Stock]) -> list[Size]:
    return [size for row in stock for size in (row.width, row.height) if size is not None]


def in_unit(stock: Iterable[Stock], margin: Size, unit: str | None) -> list[Stock]:
    """With bare numbers, and with the run's margin where a row states none."""
    return [
        replace(
            row,
            width=bare(row.width, "stock", unit),
            height=bare(row.height, "stock", unit),
            margin=bare(margin if row.margin is None else row.margin, "margin", unit),
        )
        for row in stock
    ]


def with_stated_costs(stock: Sequence[Stock]) -> list[Stock]:
    """Once any row has a cost, one with a quantity and no cost is paid for, whatever its group."""
    if all(row.cost is None for row in stock):
        return list(stock)
    for row in stock:
        if row.cost is None and row.quantity is None:
            raise InputError(
                f"stock {_name(row)}: has neither a cost nor a quantity, and other stock has a "
                "cost; give it a cost, or a quantity if it is already paid for"
            )
    return [replace(row, cost=0) if row.cost is None else row for row in stock]


def gridded_stock(stock: Sequence[Stock], margin: Size, decimals: int, bars: bool) -> GriddedStock:
    """The stock on a grid of at least so many decimal places, with its costs and ids."""
    if not 0 < len(stock) <= MAX_STOCK_TYPES:
        raise InputError(f"stock: has {len(stock):,} rows; give 1 to {MAX_STOCK_TYPES:,}")
    for row in stock:
        if (row.height is None) != bars:
            wanted = "bars: give one length" if bars else "sheets: give two sizes"
            raise InputError(f"stock {_name(row)}: the parts are cut from {wanted}")
    columns = [
        _column(stock, "size", [row.width for row in stock]),
        _column(stock, "size", [1 if row.height is None else row.height for row in stock]),
        _column(stock, "margin", [margin if row.margin is None else row.margin for row in stock]),
    ]
    decimals = max(decimals, *(places for _, places in columns))
    widths, heights, margins = (
        [value * 10 ** (decimals - places) for value in values] for values, places in columns
    )
    if bars:
        heights = [1] * len(stock)
    sizes = list(zip(widths, heights, strict=True))
    costs, cost_decimals = _costs(stock, sizes, decimals if bars else 2 * decimals)
    ids = _ids(stock, [size_text(*size, decimals, bars) for size in sizes])
    notes = (row.notes for row in stock)
    rows = map(StockType, ids, widths, heights, map(_quantity, stock), costs, margins, notes)
    return GriddedStock(tuple(rows), decimals, cost_decimals)


def size_text(width: int, height: int, decimals: int, bars: bool) -> str:
    return "x".join(grid_text(size, decimals) for size in ([width] if bars else [width, height]))


def _is_one_size(entry: object) -> bool:
    if isinstance(entry, str):
        return len(_sizes_in(entry)) == 1
    return not isinstance(entry, Stock | Iterable)


def _sizes_in(text: str) -> list[str]:
    return with_shared_unit([size.strip() for size in re.split("[xX×*]", text)])


def _entry(entry: object) -> Stock:
    if isinstance(entry, Stock):
        return entry
    if isinstance(entry, Mapping):
        return _from_mapping(entry)
    if isinstance(entry, str):
        entry = _sizes_in(entry)
    sizes = list(entry) if isinstance(entry, Iterable) else [entry]
    if entry is None or len(sizes) not in (1, 2):
        raise InputError(
            f"stock: {entry!r} is no size; give a sheet as (2440, 1220), a bar as 6000, "
            "or either as a mcsopt.Stock"
        )
    return Stock(*cast(list[Size], sizes))


def _from_mapping(entry: Mapping[str, Size | None]) -> Stock:
    """With a `length`, that lies along x, and `width` along y. NaN is an empty cell."""
    row = {key: value for key, value in entry.items() if value is not None and value == value}
    if "length" in row and "height" not in row:
        across = row.pop("width", None)
        row["width"] = row.pop("length")
        if across is not None:
            row["height"] = across
    known = [field.name for field in fields(Stock) if field.name != "notes"]
    if "width" not in row or row.keys() - known:
        raise InputError(
            f"stock: a row has the keys {', '.join(map(str, entry))}; give width and height, "
            f"length and width, or length, and perhaps {', '.join(known[2:])}"
        )
    return Stock(**row)  # type: ignore[arg-type]


def _name(row: Stock) -> str:
    sizes = [row.width] if row.height is None else [row.width, row.height]
    return repr("x".join(map(str, sizes)) if row.id is None else str(row.id))


def _column(stock: Sequence[Stock], name: str, values: list[Size]) -> tuple[list[int], int]:
    try:
        column, decimals = to_grid(values, name)
    except SizeError as error:
        raise InputError(f"stock {_name(stock[error.index])}: {name}: {error.cause}") from None
    return column.tolist(), decimals


def _quantity(row: Stock) -> int | None:
    quantity: object = row.quantity
    if isinstance(quantity, float) and quantity.is_integer():
        quantity = int(quantity)
    if quantity is None:
        return None
    if isinstance(quantity, bool) or not isinstance(quantity, Integral):
        raise InputError(f"stock {_name(row)}: quantity: {quantity!r} is not a whole number")
    return int(quantity)


def _costs(
    stock: Sequence[Stock], sizes: list[tuple[int, int]], area_decimals: int
) -> tuple[list[int], int]:
    if all(row.cost is None for row in stock):
        if len(set(sizes)) == 1:
            return [1] * len(stock), 0
        return [width * height for width, height in sizes], area_decimals
    return _column(stock, "cost", [row.cost or 0 for row in with_stated_costs(stock)])


def _ids(stock: Sequence[Stock], sizes: list[str]) -> list[str]:
    """A row without an id is named by its size, and numbered if that name is taken."""
    taken = {str(row.id) for row in stock if row.id is not None}
    ids, seen = [], Counter[str]()
    for row, size in zip(stock, sizes, strict=True):
        name = size if row.id is None else str(row.id)
        while row.id is None and name in taken:
            seen[size] += 1
            name = f"{size}-{seen[size] + 1}"
        taken.add(name)
        ids.append(name)
    return ids
