"""Read what `cut` is given: the parts, and the stock as sizes, as tables or among the parts."""

import logging
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Unpack, cast, overload

import numpy as np

from mcsopt.problem.cutting.order import FirstCut, Order, orders_of, widest
from mcsopt.problem.cutting.stock import Stock, StockLike, in_unit, sizes_of, stock_list
from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.lengths import typed_sizes
from mcsopt.problem.instance import Instance
from mcsopt.problem.units import Gridded, refine
from mcsopt.problem.words import RECTANGLE_WORDS
from mcsopt.reading.columns import RECTANGLES, cut_lists
from mcsopt.reading.columns.names import key_of
from mcsopt.reading.columns.roles import assign_roles
from mcsopt.reading.frames import DataFrame
from mcsopt.reading.hints import Columns, Hints, RectangleHints
from mcsopt.reading.items import lengths
from mcsopt.reading.items.instance import Items
from mcsopt.reading.items.parts import Grain
from mcsopt.reading.items.rows import items_of
from mcsopt.reading.items.rules.keywords import Keywords
from mcsopt.reading.orders.materials import materials_of, named_as_in, shared_out
from mcsopt.reading.orders.sides import BAR, layout_of, open_table, sides_of
from mcsopt.reading.orders.stock_table import read_stock
from mcsopt.reading.saved.order_as_input import saved_order
from mcsopt.reading.source import Readable, Source, decompress, fetch
from mcsopt.reading.table import shown
from mcsopt.support.atomic import PathLike
from mcsopt.support.errors import InputError

_log = logging.getLogger("mcsopt")
GivenStock = StockLike | PathLike | Iterable[PathLike]


class OrderHints(RectangleHints, total=False):
    stock: GivenStock | None  # Sizes or files. By default, the list's own rows of stock.
    max_stages: int | None
    first_cut: FirstCut | None


@overload
def read_order(
    file: Readable | DataFrame, *, group_by: None = None, **hints: Unpack[OrderHints]
) -> Order: ...
@overload
def read_order(
    file: Readable | DataFrame, *, group_by: Columns, **hints: Unpack[OrderHints]
) -> Groups[Order]: ...
def read_order(file: Readable | DataFrame, **hints: object) -> Order | Groups[Order]:
    """Read a list of parts, with the stock to cut them from. `solve` then plans it.

    `OrderHints` has the keywords. `group_by` gives an order for each of its values.
    """
    saw = {name: hints.pop(name, None) for name in ("stock", "max_stages", "first_cut")}
    return order_of(file, Hints.of(hints), **saw)  # type: ignore[arg-type]


def order_of(
    file: Readable | DataFrame,
    hints: Hints,
    stock: GivenStock | None = None,
    max_stages: int | None = None,
    first_cut: str | None = None,
) -> Order | Groups[Order]:
    hints.problem(RECTANGLE_WORDS)
    source = file if isinstance(file, DataFrame) else decompress(fetch(file))
    grouped_by = [key_of(hints.column(role) or "") for role in hints.group_roles()]
    rows = [] if stock is None else stock_of(stock, hints, grouped_by)
    saved = None
    if isinstance(source, Source):
        saved = saved_order(source, hints, rows, max_stages, first_cut)
    if saved is not None:
        return saved
    rows = rows or read_stock(source, hints, grouped_by, among_parts=True)
    if not rows:
        raise InputError("give --stock: a size such as 2440x1220 or 6000, or a table of stock")
    bars = rows[0].height is None
    items = _parts(source, hints, bars)
    unit = lengths.plan_unit(
        sizes_of(rows), [*items.written.values()], True, items.place, "--stock"
    )
    parts = items.built(partial(_instance, items, unit))
    margin = lengths.typed_in_unit(hints.margin or 0, "margin", unit, "--stock")
    build = partial(
        Order.of_instance,
        bars=bars,
        max_stages=max_stages,
        first_cut=first_cut,
        size_names=tuple(items.sizes) if bars else sides_of(items.table, hints),
    )
    return _by_material(items, parts, in_unit(rows, margin, unit), build)


def stock_of(given: GivenStock, hints: Hints, grouped_by: Sequence[str] = ()) -> list[Stock]:
    """Text that is no size is the name of a file."""
    if not is_table(given):
        return _typed(given)
    rows = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        if isinstance(entry, DataFrame):
            rows += read_stock(entry, hints, grouped_by)
        elif _is_file(entry):
            rows += read_stock(decompress(fetch(cast(PathLike, entry))), hints, grouped_by)
        else:
            rows += _typed(entry)
    return rows


def is_table(given: object) -> bool:
    entries = given if isinstance(given, list | tuple) else [given]
    return any(isinstance(entry, DataFrame) or _is_file(entry) for entry in entries)


def _typed(given: object) -> list[Stock]:
    """A tuple of two sizes is a sheet, and a list of two is two bars."""
    return stock_list(cast(StockLike, given), bars=not isinstance(given, tuple))


def _is_file(entry: object) -> bool:
    if not isinstance(entry, str):
        return isinstance(entry, os.PathLike)
    try:
        typed_sizes(entry)
    except ValueError as error:
        if entry[:1].isdigit() and not os.path.exists(entry):
            raise InputError(f"--stock: {error}, and no file") from None
        return True
    return False


def _parts(source: Source | DataFrame, hints: Hints, bars: bool) -> Items:
    table = open_table(source, hints, bars)
    sides, found = sides_of(table, hints), cut_lists.sides_in(table)
    if bars and "length" not in sides and len(found) > 1:
        raise InputError(
            f"{table.place}: the stock is bars, but the parts have no length; name it with "
            "--length-column, or give sheets, as in --stock 2440x1220"
        )
    if sides == BAR and not bars:
        raise InputError(
            f"{table.place}: the stock is sheets, but the parts have only a length; name their "
            "--width-column, or give bars, as in --stock 6000"
        )
    assign_roles(table, layout_of(BAR if bars else sides, RECTANGLES.optional), hints)
    return items_of([table], RECTANGLE_WORDS, hints, strict=True)


def _instance(items: Items, unit: str | None, keywords: Keywords) -> Instance:
    hints, sides = items.hints, sides_of(items.table, items.hints)
    sizes = [
        lengths.in_unit(side, items.sizes[side], items.written, unit, items.place)
        for side in (sides if len(items.sizes) > 1 else BAR)
    ]
    if len(sizes) == 1:
        sizes.append(Gridded(np.ones_like(sizes[0].values), 0))
    elif items.grain is not None and (across := items.grain == Grain[sides[1].upper()]).any():
        decimals = max(size.decimals for size in sizes)
        both = np.stack([refine(*size, decimals, "size") for size in sizes])
        sizes = [Gridded(values, decimals) for values in np.where(across, both[::-1], both)]
        name = shown(items.table.name_of(sides[1]))
        _log.info("%s: a part with its grain along %s has its sizes swapped", items.place, name)
    return Instance.of_rectangles(
        *sizes,
        width=widest(sizes[0]),
        spacing=lengths.typed_in_unit(hints.spacing or 0, "kerf", unit, "--stock"),
        guillotine=hints.guillotine,
        unit=unit,
        **keywords,
    )


def _by_material(
    items: Items,
    parts: Instance | Groups[Instance],
    stock: list[Stock],
    build: Callable[[Instance, Sequence[Stock]], Order],
) -> Order | Groups[Order]:
    found = materials_of(items)
    groups = parts if isinstance(parts, Groups) else Groups({"": parts})
    may_mix = items.hints.group_by == "none"
    materials = {
        group: named_as_in(stock, found[group] if isinstance(parts, Groups) else found[""])
        for group in groups
    }
    rows = shared_out(stock, materials, may_mix)
    if isinstance(parts, Groups):
        orders = orders_of(parts, rows, build)
        orders |= {name: replace(each, material=materials[name]) for name, each in orders.items()}
        return orders
    if not (own := [row for row in rows if row.group == ""]):
        wanted = ", ".join(f"{name} {shown(text)}" for name, text in materials[""])
        raise InputError(f"no stock is for {wanted or 'parts without a group'}; add a row for it")
    spare = tuple(row for row in rows if row.group != "")
    return replace(build(parts, own), material=materials[""], spare_stock=spare)
