"""How cut lists are exported: sizes in one cell, a height that is a thickness, a header again."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

import numpy as np

from mcsopt.problem.inputs.lengths import parse_length, with_shared_unit
from mcsopt.reading.columns.names import DEPTH, HEIGHT, LENGTH, SIZE, WIDTH, among, key_of
from mcsopt.reading.hints import Hints
from mcsopt.reading.numbers import parse_number
from mcsopt.reading.table import Block, Cells, Table, shown
from mcsopt.support.errors import SizeError

SIDES = {"length": LENGTH, "width": WIDTH, "height": HEIGHT}

_TIMES = re.compile(r"\s*(?:[xX×*\u0445]|\bby\b)\s*")
_INITIALS = {"l": "length", "w": "width", "b": "width", "h": "height"}
_INITIALS |= dict.fromkeys("tde", "thickness")
_STATED_ORDER = re.compile(r"(?<![a-z])[lwbhtde][a-z]*?(?: ?[x×*] ?[lwbhtde][a-z]*?){1,2}\b")


def column_of(table: Table, names: str) -> int | None:
    return next((at for at, name in enumerate(table.names) if among(key_of(name), names)), None)


def sides_in(table: Table) -> dict[str, int]:
    """Which of a length, a width and a height the header names."""
    found = {side: column_of(table, names) for side, names in SIDES.items()}
    return {side: position for side, position in found.items() if position is not None}


def prepare(table: Table, hints: Hints) -> None:
    """Before the roles of a table of rectangles are assigned."""
    if table.known:
        return
    if not sides_in(table) and (position := column_of(table, SIZE)) is not None:
        _split_sizes(table, position)
    sides = sides_in(table)
    if len(sides) == 3 and _is_thinnest(table, sides["height"], sides):
        table.thickness = sides["height"]
    elif len(sides) == 2 and (depth := column_of(table, DEPTH)) is not None:
        table.thickness = depth if _is_thinnest(table, depth, sides) else None
    if table.thickness is not None and not any(map(hints.column, SIDES)):
        table.notes.append(f"{shown(table.names[table.thickness].strip())} is the thickness")
    table.steps.insert(0, lambda cells: _drop_repeated_headers(table, cells))


def _is_thinnest(table: Table, position: int, sides: dict[str, int]) -> bool:
    """In each of the first rows, and by a margin in some."""
    others = [table.sample(at, aligned=True) for at in sides.values() if at != position]
    rows = [
        [size for size in map(_roughly, cells) if size]
        for cells in zip(table.sample(position, aligned=True), *others, strict=True)
    ]
    ratios = [min(row[1:]) / row[0] for row in rows if len(row) == 3]
    return min(ratios, default=0) >= 1 and max(ratios) >= 2


def _roughly(cell: str) -> Fraction | None:
    """A size before the table's decimal mark is known, and without its unit."""
    try:
        return parse_length(cell, lambda digits: parse_number(digits, ".")).amount
    except ValueError:
        return None


def _drop_repeated_headers(table: Table, cells: Cells) -> None:
    """Programs repeat the header for each material or page."""
    names = {role: table.name_of(role) for role in cells.columns}
    names = {role: name for role, name in names.items() if name.isprintable()}
    side = next((side for side in SIDES if names.get(side)), None)
    if side is None or not (repeated := cells.columns[side] == names[side]).any():
        return
    for role, name in names.items():
        if (differs := repeated & (cells.columns[role] != name)).any():
            cause = "the header comes again with other columns; put the tables in two files"
            raise SizeError(role, int(differs.argmax()), cause)
    cells.take(np.flatnonzero(~repeated))


def _split_sizes(table: Table, position: int) -> None:
    """Give each size in a cell like 700x500x19 a column of its own, after the others."""
    first, heading = table.first_block, table.names[position].strip()
    count = max((len(_TIMES.split(cell)) for cell in table.sample(position)), default=0)
    if not isinstance(first, Block) or count not in (2, 3):
        return
    stated = _STATED_ORDER.search(heading.lower())
    sides = [_INITIALS[word[0]] for word in _TIMES.split(stated[0])] if stated else []
    in_order = len(set(sides)) == count
    unit = re.search(r"\b(mm|cm|m|in|inch|inches|ft)\b", heading.lower().replace("_", " "))
    names = [
        f"{side} ({unit[0]})" if unit else side
        for side in (sides if in_order else ["width", "height", "thickness"][:count])
    ]

    def split(cell: str) -> list[str]:
        if cell == heading:
            return names
        sizes = _TIMES.split(cell)
        if len(sizes) != count and (in_order or len(sizes) != 2):
            return [f"{cell} (not {count} sizes)" if cell else ""] * count
        sizes = with_shared_unit(sizes)
        if len(sizes) == 3 and not in_order:  # Timber is listed with its thickness first.
            sizes.append(sizes.pop(min((2, 1, 0), key=lambda at: _roughly(sizes[at]) or 0)))
        return [*sizes, ""][:count]

    def widened(blocks: Iterator[Block]) -> Iterator[Block]:
        for block in blocks:
            columns = [block.texts(at) for at in range(block.stride)]
            rows = ([*row, *split(row[position])] for row in zip(*columns, strict=True))
            yield Block(block.numbers, list(chain.from_iterable(rows)), block.stride + count)

    table.blocks = widened(chain([first], table.blocks))
    del table.first_block
    table.names = [*table.names, *names]
    table.columns["sizes"] = position
    table.notes.append(f"reading {shown(heading)} as {' × '.join(names)}")
