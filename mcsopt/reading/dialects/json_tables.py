"""Tables in JSON, bare or inside an object with the capacity.

They may be records, columns, JSON Lines, pairs of sizes, or names that map to seconds.
"""

import json
import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

import numpy as np

from mcsopt.problem.limits import MAX_CLUSTERS
from mcsopt.reading.columns import JOBS, Layout
from mcsopt.reading.columns.header import best_fit
from mcsopt.reading.columns.names import among, key_of
from mcsopt.reading.table import Block, Request, Table
from mcsopt.support.arrays import BoolArray
from mcsopt.support.errors import InputError
from mcsopt.support.texts import Literal

Record = dict[str, Any]
Values = list[Any]
Columns = dict[str, Values]

_LISTS = ("jobs", "items", "rectangles", "tasks", "tests", "parts", "rows", "records", "data")
_MOST_KEYS = 1000


class _JsonBlock(Block):
    """`cells` has a list of values for each column, which become text only when asked for."""

    def texts(self, position: int, rows: slice = slice(None)) -> list[str]:
        return [cell_text(value).strip() for value in self.cells[position][rows]]

    def commented(self) -> BoolArray:
        return np.zeros(len(self.numbers), bool)


def is_json(text: str) -> bool:
    opening = "".join(text[:4096].split())
    return opening.startswith(("{", "[{", "[[", "[]"))


def parse_json(
    text: str, place: str, of_pairs: Callable[[list[tuple[str, object]]], Record] | None = None
) -> Any:
    try:
        return json.loads(
            text, parse_float=Literal, parse_constant=Literal, object_pairs_hook=of_pairs
        )
    except json.JSONDecodeError as error:
        if re.search("[\udc80-\udcff]", text):
            raise InputError(f"{place}: is not UTF-8; name its code page with --encoding") from None
        raise InputError(
            f"{place}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"{place}: not usable JSON: a number or a nesting is too long") from None


def parse_records(text: str, place: str) -> object:
    """JSON, or JSON Lines as a list."""
    lines = text.strip().split("\n", 2)
    if len(lines) > 1 and all(line.strip()[:1] + line.strip()[-1:] == "{}" for line in lines[:2]):
        text = "[" + re.sub(r"\}(?=[ \t]*\n)", "},", text.strip()) + "]"
    return parse_json(text, place)


def cell_text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join('...' if isinstance(v, list | dict) else str(v) for v in value)}]"
    return "" if value is None else "{...}" if isinstance(value, dict) else str(value)


def table_of_columns(columns: Columns, place: str) -> Table:
    if len(lengths := {len(values) for values in columns.values()}) > 1:
        found = ", ".join(f"{name!r} has {len(values):,}" for name, values in columns.items())
        raise InputError(f"{place}: the columns differ in length: {found}")
    numbers = range(1, max(lengths, default=0) + 1)
    block = _JsonBlock(numbers, list(columns.values()), len(columns))
    return Table(place, list(columns), [block], "record", mark=".")


def read(document: object, request: Request) -> Table:
    notes: list[str] = []
    table = table_of_columns(_columns(document, request, notes), request.place)
    table.capacity, table.count = _stated_capacity(document, request.layout, request.place)
    table.notes = notes
    if table.names == ["name", "seconds"]:
        table.known, table.unknown = True, ("",)
        table.columns = {} if request.hints.duration_column else {"duration": 1}
    return table


def _columns(document: object, request: Request, notes: list[str]) -> Columns:
    if not isinstance(document, dict):
        return _of_list(document if isinstance(document, list) else [document], request, notes)
    layout = request.layout
    if isinstance(instance := document.get("instance"), dict) and "format" in document:
        if instance.get("rules"):
            raise InputError(f"{request.place}: has rules, so give it whole, as the only input")
        roles = ("id", *layout.required)
        return {name: instance[name] for name in roles if isinstance(instance.get(name), list)}
    header, rows = document.get("columns"), document.get("data")
    if isinstance(header, list) and isinstance(rows, list):  # pandas, orient="split"
        return _of_list([header, *rows], request, notes)
    if (records := _inner_list(document)) is not None:
        keys = set(map(key_of, document))
        if layout is JOBS and keys & {"width", "objects"} and "machines" not in keys:
            raise InputError(f"{request.place}: states a strip's width; use `mcsopt pack`")
        return _of_list(records, request, notes)
    return _of_object(document, request, notes)


def _of_object(document: Record, request: Request, notes: list[str]) -> Columns:
    """The keys name either the columns, or the rows."""
    if {"s", "h:m:s"} <= document.keys() and not isinstance(document["s"], list | dict):
        return _of_list([document], request, notes)  # The one line of a Snakemake benchmark.
    values, named = list(document.values()), _roles_named(document, request)
    if values and all(isinstance(value, dict) for value in values):
        if _roles_named(values[0], request) > named:
            return {"name": list(document)} | _of_list(values, request, notes)
        index = list(dict.fromkeys(key for column in values for key in column))
        columns = {name: [column.get(key) for key in index] for name, column in document.items()}
        return columns if all(map(str.isdecimal, index)) else {"label": index} | columns
    if values and not named and all(isinstance(v, list) and len(v) == 2 for v in values):
        return _of_rows([[name, *pair] for name, pair in document.items()], request, notes)
    if columns := {name: value for name, value in document.items() if isinstance(value, list)}:
        return columns
    roles = " ".join((JOBS.required | JOBS.optional).values())
    is_record = named == 2 or (named and all(among(key_of(name), roles) for name in document))
    if request.layout is JOBS and not is_record and not request.hints.duration_column:
        return {"name": list(document), "seconds": values}
    return _of_list([document], request, notes)


def _of_list(rows: Values, request: Request, notes: list[str]) -> Columns:
    place, layout, _ = request
    if not rows:
        return {role: [] for role in layout.required}
    if all(isinstance(record, dict) for record in rows):
        names = dict.fromkeys(name for record in rows for name in record)
        if len(names) > _MOST_KEYS:
            raise InputError(f"{place}: the records have over {_MOST_KEYS:,} different keys")
        return {name: [record.get(name) for record in rows] for name in names}
    if not all(isinstance(row, list) and len(row) == len(rows[0]) > 0 for row in rows):
        example = json.dumps([dict.fromkeys(layout.required, 1)])
        raise InputError(f"{place}: expected a list of records with named values, as in {example}")
    names, *body = rows
    if all(type(name) is str for name in names) and len(set(names)) == len(names):
        return {name: [row[position] for row in body] for position, name in enumerate(names)}
    return _of_rows(rows, request, notes)


def _of_rows(rows: list[Values], request: Request, notes: list[str]) -> Columns:
    """Rows without a header: perhaps a name, and then the two sizes, or seconds alone."""
    _, layout, hints = request
    has_name = type(rows[0][0]) is str
    names = ["name", *layout.required] if has_name else list(layout.required)
    if layout is JOBS and has_name and len(rows[0]) == 2:
        names = ["name", "seconds"]
    if len(names) != len(rows[0]) or any(map(hints.column, layout.required)):
        names = [str(number) for number in range(1, len(rows[0]) + 1)]
    else:
        notes.append(f"reading each record as [{', '.join(names)}]")
    return {name: [row[position] for row in rows] for position, name in enumerate(names)}


def _roles_named(names: Iterable[str], request: Request) -> int:
    names = [name for name in names if len(name) < 40][:_MOST_KEYS]
    return best_fit([(0, names)], request.layout, request.hints)[0].roles_named


def _inner_list(document: Record) -> Values | None:
    for name, value in document.items():
        listed = isinstance(value, list) and key_of(name) in _LISTS
        if listed and all(isinstance(record, dict | list) for record in value[:1]):
            return value
    return None


def _stated_capacity(
    document: object, layout: Layout, place: str
) -> tuple[list[str] | None, int | None]:
    if not isinstance(document, dict):
        return None, None
    fields = {key_of(name): value for name, value in islice(document.items(), _MOST_KEYS)}
    size_name, count_name = ("machines", "clusters") if layout is JOBS else ("width", "strips")
    size, count = fields.get(size_name), fields.get(count_name)
    if isinstance(fields.get("instance"), dict):
        size = fields["instance"].get("capacities")
        if isinstance(size, list) and size and size.count(size[0]) == len(size):
            size, count = size[0], len(size)
    elif isinstance(sheets := fields.get("objects"), list) and layout is not JOBS:
        # The OR-Datasets layout: a sheet's Length is the strip's width.
        size = [sheet.get("Length") if isinstance(sheet, dict) else None for sheet in sheets]
    elif _inner_list(document) is None:
        # A list or an object of this name is then a column, and a lone number is one item's.
        return None, None
    if count is not None and (type(count) is not int or not 1 <= count <= MAX_CLUSTERS):
        raise InputError(f"{place}: {count_name} must be a whole number from 1 to {MAX_CLUSTERS:,}")
    if size is None:
        return None, count
    return [cell_text(value) for value in (size if isinstance(size, list) else [size])], count
