"""The cells of several files of one format, as those of one table."""

from dataclasses import replace

import numpy as np

from mcsopt.problem import limits
from mcsopt.reading.table import ROWS_PER_FILE, Cells, Table
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError


def joined(parts: list[tuple[Table, Cells]]) -> tuple[Table, Cells]:
    tables, (first, first_cells) = [table for table, _ in parts], parts[0]
    if len(parts) == 1:
        return first, first_cells
    for table, cells in parts:
        if _conventions(table, cells) != _conventions(first, first_cells):
            raise InputError(
                f"{table.place}: differs from {first.place} in its format, its columns or the "
                "size that it states; several files must agree in these"
            )
    place = f"{first.place} and {len(parts) - 1:,} more"
    if sum(len(cells.rows) for _, cells in parts) > limits.MAX_ITEMS:
        raise InputError(f"{place}: have more than the limit of {limits.MAX_ITEMS:,} rows")
    causes = list(dict.fromkeys(cause for _, cells in parts for cause in cells.causes))
    reasons = [np.array(list(map(causes.index, c.causes)), np.int8)[c.reasons] for _, c in parts]
    rows = [cells.rows + file * ROWS_PER_FILE for file, (_, cells) in enumerate(parts)]
    columns = {
        role: np.concatenate([cells.columns[role] for _, cells in parts])
        for role in _roles(first_cells)
    }
    whole = replace(
        first,
        place=place,
        files=[table.place for table in tables],
        mark=first.mark if all(table.mark == first.mark for table in tables) else None,
        point_is_decimal=all(table.point_is_decimal for table in tables),
        obstacle=max(table.obstacle for table in tables),
        notes=[note for table in tables for note in table.notes],
        warnings=[warning for table in tables for warning in table.warnings],
        doubts=[doubt for table in tables for doubt in table.doubts],
    )
    commented = np.concatenate([cells.commented for _, cells in parts])
    watched = _watched(whole, parts)
    return whole, Cells(
        np.concatenate(rows), columns, [], np.concatenate(reasons), commented, watched, causes
    )


def _watched(whole: Table, parts: list[tuple[Table, Cells]]) -> dict[int, IntArray]:
    """Each file has coded its texts by itself. `whole` gets one code for all."""
    agree = all(table.names == whole.names for table, _ in parts)
    whole.watched = {position: {} for position in whole.watched if agree}
    watched = {}
    for position, code_of in whole.watched.items():
        pieces = []
        for table, cells in parts:
            codes = [code_of.setdefault(text, len(code_of)) for text in table.watched[position]]
            pieces.append(np.array(codes, np.int64)[cells.watched[position]])
        watched[position] = np.concatenate(pieces)
    return watched


def _roles(cells: Cells) -> list[str]:
    """Without the fields that only a dialect's own steps needed."""
    return [role for role in cells.columns if role == "field job" or not role.startswith("field ")]


def _conventions(table: Table, cells: Cells) -> tuple[object, ...]:
    """A column's name may state its unit, so the names must agree too."""
    names = {role: table.name_of(role).lower() for role in _roles(cells)}
    units = table.seconds_per_unit, table.clock_unit, table.unknown
    return (
        names,
        units,
        table.known,
        table.is_log,
        table.origin,
        table.capacity,
        table.count,
        table.hints,
    )
