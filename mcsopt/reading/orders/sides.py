"""Which column lies along x: a length if the table has one, as joiners write it, else the width."""

from collections.abc import Collection
from dataclasses import replace

from mcsopt.reading.columns import RECTANGLES, Layout, cut_lists
from mcsopt.reading.columns.names import key_of
from mcsopt.reading.columns.roles import named
from mcsopt.reading.formats import table_of
from mcsopt.reading.frames import PLACE, DataFrame
from mcsopt.reading.hints import Hints
from mcsopt.reading.source import Source
from mcsopt.reading.table import Request, Table

BAR = ("length",)


def open_table(source: Source | DataFrame, hints: Hints, bars: bool = False) -> Table:
    """A table of parts or stock, before any column has its role."""
    place = source.name if isinstance(source, Source) else PLACE
    if bars:
        table = table_of(source, Request(place, layout_of(BAR, RECTANGLES.optional), hints))
    else:
        as_strip = replace(hints, height_column=hints.height_column or hints.length_column)
        if hints.height_column:
            as_strip = replace(hints, width_column=hints.width_column or hints.length_column)
        table = table_of(source, Request(place, RECTANGLES, as_strip))
    cut_lists.prepare(table, hints)
    return table


def sides_of(table: Table, hints: Hints, grouped_by: Collection[str] = ()) -> tuple[str, ...]:
    """The roles along x and along y. A length alone is that of a bar."""
    if table.known or (hints.height_column and not hints.length_column):
        return "width", "height"
    chosen = [side for side in cut_lists.SIDES if hints.column(side)]
    taken = {at for side in chosen for at in named(table.names, hints.column(side) or "")}
    found = {
        side
        for side, at in cut_lists.sides_in(table).items()
        if at not in (*taken, table.thickness) and key_of(table.names[at]) not in grouped_by
    }
    sides = found.union(chosen)
    if "length" not in sides:
        return "width", "height"
    if hints.height_column or sides == {"length", "height"}:
        return "length", "height"
    return ("length", "width") if "width" in sides else BAR


def layout_of(sides: tuple[str, ...], optional: dict[str, str]) -> Layout:
    return Layout({side: cut_lists.SIDES[side] for side in sides}, optional)
