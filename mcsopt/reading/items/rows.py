"""From a table's rows to its items: which rows count, how often, and under which id."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from mcsopt.problem import limits
from mcsopt.problem.groups import group_name
from mcsopt.problem.instance import Skipped
from mcsopt.problem.words import JOB_WORDS, Words
from mcsopt.reading.columns.cut_lists import SIDES
from mcsopt.reading.columns.names import key_of
from mcsopt.reading.columns.unused import (
    check_no_demand,
    report_mixed,
    report_unused,
    watch_materials,
)
from mcsopt.reading.hints import Hints
from mcsopt.reading.items.instance import Items
from mcsopt.reading.items.joined import joined
from mcsopt.reading.items.lengths import read_lengths
from mcsopt.reading.items.parts import grain_of, skip_other_rows
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.items.rules.keywords import rule_keywords
from mcsopt.reading.items.rules.resources import read_resources
from mcsopt.reading.items.slurm_jobs import prepare_for_slurm, slurm_jobs_of
from mcsopt.reading.items.times import read_times
from mcsopt.reading.numbers import Exact
from mcsopt.reading.table import (
    ROWS_PER_FILE,
    SKIP_COMMENTS,
    TEXT,
    Cells,
    Table,
    TextArray,
    collect,
)
from mcsopt.support.arrays import IntArray, exact_dot, exact_sum
from mcsopt.support.errors import InputError, SizeError

_log = logging.getLogger("mcsopt")
_EXAMPLES = {"duration": "90, 1.5h or 1-02:00:00"}
_EXAMPLES |= dict.fromkeys(("start", "end", "release", "fixed"), "90, 1.5h or 2026-03-01 10:00:00")
_EXAMPLES |= dict.fromkeys((*SIDES, "margin"), "12, 12 1/2 or 300 mm")
_TOTAL = re.compile(r"\W*(grand |sub)?(totals?|sum|summe|gesamt|somme|totale|итого|合计|合計)\W*")


def items_of(tables: list[Table], words: Words, hints: Hints, strict: bool = False) -> Items:
    """The items of one table, or of several of one format.

    If `strict`, a doubt about a column is an error.
    """
    hints = tables[0].hints or hints
    for table in tables:
        if words is JOB_WORDS and "machines" not in table.columns and not hints.machines_column:
            if not table.known:
                check_no_demand(table)
            table.notes.append("no column for machines, so each job needs one")
        prepare_for_slurm(table, hints)
    with reading_rows(tables, hints) as reader:
        items = _items(reader, words, strict)
    report_unused(items.table, hints)
    _count_skipped(items)
    report(items.table, strict)
    return replace(items, table=replace(items.table, blocks=(), steps=[]))


@contextmanager
def reading_rows(tables: list[Table], hints: Hints) -> Iterator[Reader]:
    """A reader of the rows that count. A fault in a cell gets its row and a remedy."""
    parts = [(table, _cells_of(table, hints)) for table in tables]
    for table, cells in parts if len(parts) > 1 else ():
        if not table.known and any(_TOTAL.fullmatch(c[:40].casefold()) for c in cells.last_row):
            raise table.fault(cells.rows[-1], "", "looks like a totals row; remove it")
    table, cells = joined(parts)
    with _naming_rows(table, cells):
        reader = Reader(table, cells, hints)
        reader.skip_disabled()
        yield reader
    commented = cells.rows[cells.commented & cells.kept] % ROWS_PER_FILE
    if 0 < len(commented) < np.count_nonzero(cells.kept) and not table.known:  # Else they are ids.
        table.warnings.append(
            f"{table.row_word} {commented[0]} begins with # and is read like any other "
            f"({len(commented):,} in all); {SKIP_COMMENTS}"
        )


def _cells_of(table: Table, hints: Hints) -> Cells:
    watch_materials(table)
    cells = collect(table)
    with _naming_rows(table, cells):
        if hints.skip_comments:
            cells.take(np.flatnonzero(~cells.commented))
        for step in table.steps:
            step(cells)
    return cells


@contextmanager
def _naming_rows(table: Table, cells: Cells) -> Iterator[None]:
    try:
        yield
    except SizeError as error:
        remedy = f"; {SKIP_COMMENTS}" if cells.commented[error.index] else _remedy(error, table)
        raise table.fault(cells.rows[error.index], error.column, error.cause + remedy) from None


def report(table: Table, strict: bool) -> None:
    if strict and table.doubts:
        raise InputError(f"{table.place}: {table.doubts[0]}")
    warnings = [*table.doubts, *table.warnings]
    for level, lines in ((logging.INFO, table.notes), (logging.WARNING, warnings)):
        for line in dict.fromkeys(lines):
            _log.log(level, "%s: %s", table.place, line)


def _items(reader: Reader, words: Words, strict: bool) -> Items:
    table, cells, hints = reader.table, reader.cells, reader.hints
    sides = tuple(side for side in SIDES if side in cells.columns)
    skip_other_rows(reader)
    times, written, resources = None, {}, read_resources(reader)
    if words is JOB_WORDS:
        times = read_times(reader)
        sizes = {"duration": times.durations, "machines": reader.numbers_or_ones("machines")}
    else:
        sizes = {}
        for role in sides:
            sizes[role], written[role] = read_lengths(reader, role)
    quantity = reader.numbers_or_ones("quantity")

    if _ends_in_totals(table, cells, list(sizes.values())):
        cells.skip(np.array([-1]), "totals row")
    for role, column in (sizes | {"quantity": quantity}).items():
        zero = column.is_zero()
        if role == "machines":
            for demands, _ in resources.values():
                zero &= demands.is_zero()
        cells.skip(zero, f"no {role}" if table.unknown else f"zero {role}")
    copies = _copies(quantity, cells, words)
    origins = np.repeat(np.arange(len(copies)), copies)

    ids, skipped_ids = _ids(_names(cells), copies, origins, table.place)
    dropped = np.flatnonzero(cells.reasons)
    why = [cells.causes[reason] for reason in cells.reasons[dropped].tolist()]
    keywords = {"ids": ids} | rule_keywords(reader, copies, origins, times, resources)
    grain = grain_of(reader, sides, strict)
    if hints.rotate:
        turns = reader.flags("rotate") if "rotate" in cells.columns else True
        keywords["rotate"] = (turns & (grain == 0))[origins]
    group, values = reader.groups(by_meaning=strict)
    report_mixed(table, cells, hints, group)
    if hints.group_roles():
        keywords["group_by"] = np.array(list(map(group_name, values)), TEXT)[group[origins]]
    if hints.keep_column:
        kept = hints.kept_roles()
        keywords["keep_column"] = {
            table.name_of(role) or role: cells.columns[role][origins] for role in kept
        }
    return Items(
        table,
        words,
        hints,
        rows=cells.rows[origins],
        sizes={role: reader.gridded(role, column, origins) for role, column in sizes.items()},
        written={role: each.of_rows(origins) for role, each in written.items()},
        keywords=keywords,
        grain=grain[origins] if grain.any() else None,
        groups={group_name(each): each for each in values},
        skipped=tuple(
            map(Skipped, (cells.rows[dropped] % ROWS_PER_FILE).tolist(), skipped_ids, why)
        ),
        seconds_per_unit=times.seconds_per_unit if times else None,
        slurm=slurm_jobs_of(table, cells, origins),
    )


def _names(cells: Cells) -> TextArray | None:
    """Rows that are to be merged take the name of their job as their id."""
    if "merge" not in cells.columns:
        return cells.columns.get("id")
    if (nameless := (cells.columns["merge"] == "") & cells.kept).any():
        raise SizeError("merge", int(nameless.argmax()), "is empty, so the row belongs to no job")
    return cells.columns["merge"]


def _remedy(error: SizeError, table: Table) -> str:
    role, remedy = error.column, ""
    if error.cause.endswith(("a number", "a duration")):
        example = _EXAMPLES.get(role, "12")
        remedy = "; " + (table.remedy or f"write it like {example}, or remove the row")
    renamed = role in table.guessed and key_of(table.name_of(role)) != role
    if renamed and error.cause.endswith(("number", "duration", "nor no")):
        needed = role in ("duration", *SIDES)
        other = "NAME names another" if needed else "none ignores it"
        remedy += f"; if the column is no {role}, --{role}-column {other}"
    return remedy


def _count_skipped(items: Items) -> None:
    table = items.table
    reasons = Counter(row.reason for row in items.skipped)
    counts = ", ".join(f"{reason}: {count:,}" for reason, count in reasons.items())
    if reasons and not len(items.rows):
        source = table.name_of(items.words.height)
        remedy = table.remedy or f"check the columns: {items.words.height} is read from {source!r}"
        raise InputError(f"{table.place}: every {table.row_word} is skipped ({counts}); {remedy}")
    if reasons:
        first = f"{table.row_word} {items.skipped[0].row}"
        table.warnings.append(f"skipped {reasons.total():,} ({counts}), first {first}")


def _copies(quantity: Exact, cells: Cells, words: Words) -> IntArray:
    if quantity.nanos.any():
        raise SizeError(
            "quantity", int(quantity.nanos.nonzero()[0][0]), "a quantity must be a whole number"
        )
    copies = np.minimum(quantity.whole, limits.MAX_ITEMS + 1) * cells.kept
    if (too_many := copies.cumsum() > limits.MAX_ITEMS).any():
        cause = f"this makes more than the limit of {limits.MAX_ITEMS:,} {words.item}s; use fewer"
        raise SizeError("quantity", int(too_many.argmax()), cause)
    return copies


def _ends_in_totals(table: Table, cells: Cells, sizes: list[Exact]) -> bool:
    if len(cells.rows) < 2:
        return False
    above = [size.of_rows(slice(-1)).approximate_sum() for size in sizes]
    last = [size.of_rows(slice(-1, None)).approximate_sum() for size in sizes]
    sums = np.isclose(above, last, rtol=1e-9, atol=0)
    labelled = any(_TOTAL.fullmatch(cell[:40].casefold()) for cell in cells.last_row)
    if labelled and any(sums):
        return True
    if not table.known and (labelled or (all(sums) and len(cells.rows) > 3)):
        table.warnings.append(
            f"{table.row_word} {cells.rows[-1]} is read like any other, but looks like a totals "
            "row; remove it if it is"
        )
    return False


def _ids(
    given: TextArray | None, copies: IntArray, origins: IntArray, place: str
) -> tuple[TextArray | None, list[str]]:
    """The ids of the items and of the skipped rows."""
    dropped = copies == 0
    if given is not None:
        if copies.max(initial=1) > 1:
            letters = exact_dot(np.strings.str_len(given).astype(np.int64), copies)
            if letters > limits.MAX_INPUT_BYTES:
                raise InputError(f"{place}: the ids of all copies are too long; shorten them")
        elif not dropped.any():
            return given, []
        return given[origins], given[dropped].tolist()
    if not dropped.any():
        return None, []
    # A skipped row keeps its number, so that the other ids still match the file.
    taken = np.maximum(copies, 1)
    numbers, gaps = np.arange(exact_sum(taken)), np.repeat(dropped, taken)
    return numbers[~gaps].astype(TEXT), list(map(str, numbers[gaps].tolist()))
