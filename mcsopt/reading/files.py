"""Read jobs or rectangles from a file: source, table, columns, items, instance."""

from collections.abc import Sequence
from typing import Unpack, cast, overload

from mcsopt.problem.groups import Groups
from mcsopt.problem.instance import Instance
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS, Words
from mcsopt.reading.columns import JOBS, RECTANGLES, Layout, cut_lists
from mcsopt.reading.columns.roles import assign_roles
from mcsopt.reading.formats import table_of
from mcsopt.reading.frames import PLACE, DataFrame
from mcsopt.reading.hints import Amounts, Columns, Hints, JobHints, RectangleHints
from mcsopt.reading.items.instance import Items
from mcsopt.reading.items.rows import items_of
from mcsopt.reading.saved.as_input import SavedItems, saved_items
from mcsopt.reading.source import Readable, Source, decompress, fetch
from mcsopt.reading.table import Request, Table
from mcsopt.support.errors import InputError

Input = Readable | DataFrame | Sequence[Readable | DataFrame]


@overload
def read_jobs(
    file: Input,
    *,
    machines: Amounts | None = None,
    clusters: int | None = None,
    group_by: None = None,
    **hints: Unpack[JobHints],
) -> Instance: ...
@overload
def read_jobs(
    file: Input,
    *,
    machines: Amounts | None = None,
    clusters: int | None = None,
    group_by: Columns,
    **hints: Unpack[JobHints],
) -> Groups[Instance]: ...
def read_jobs(
    file: Input, *, machines: Amounts | None = None, clusters: int | None = None, **hints: object
) -> Instance | Groups[Instance]:
    """Read a table or log of jobs. `machines` may be left out if the file states it.

    `JobHints` has the other keywords. `group_by` gives an instance for each of its values.
    """
    return read_items(file, JOB_WORDS, Hints.of(hints)).on(machines, clusters)


@overload
def read_rectangles(
    file: Input,
    *,
    width: Amounts | None = None,
    strips: int | None = None,
    group_by: None = None,
    **hints: Unpack[RectangleHints],
) -> Instance: ...
@overload
def read_rectangles(
    file: Input,
    *,
    width: Amounts | None = None,
    strips: int | None = None,
    group_by: Columns,
    **hints: Unpack[RectangleHints],
) -> Groups[Instance]: ...
def read_rectangles(
    file: Input, *, width: Amounts | None = None, strips: int | None = None, **hints: object
) -> Instance | Groups[Instance]:
    """Read a table of rectangles. `width` may be left out if the file states it.

    `RectangleHints` has the other keywords. `group_by` gives an instance for each of its values.
    """
    items = read_items(file, RECTANGLE_WORDS, Hints.of(hints))
    items.warn_of_axes()
    return items.on(width, strips)


def read_items(file: Input | Source, words: Words | None, hints: Hints) -> Items | SavedItems:
    """The file's items for one problem, or with None for whichever problem it holds."""
    words, refusals = hints.problem(words), []
    if hints.length_column:
        raise InputError(
            "--length-column is for `mcsopt cut`; give --width-column or --height-column"
        )
    is_several = isinstance(file, list | tuple) and not isinstance(file, Source)
    files = cast("Sequence[Readable | DataFrame | Source]", file if is_several else [file])
    if not files:
        raise InputError("expected a file, not an empty list")
    sources = [each if isinstance(each, DataFrame) else decompress(fetch(each)) for each in files]
    for source in sources:
        if isinstance(source, Source) and (saved := saved_items(source, words, hints)):
            if len(sources) > 1:
                raise InputError(f"{source.name}: is a saved result, so it must be the only input")
            return saved
    for problem in [words] if words else [JOB_WORDS, RECTANGLE_WORDS]:
        try:
            layout = JOBS if problem is JOB_WORDS else RECTANGLES
            tables = [read_table(source, layout, hints) for source in sources]
        except InputError as error:
            refusals.append(error)
        else:
            return items_of(tables, problem, hints)
    raise refusals[0]


def read_table(source: Source | DataFrame, layout: Layout, hints: Hints) -> Table:
    """The file's table, with a column for each role."""
    place = source.name if isinstance(source, Source) else PLACE
    table = table_of(source, Request(place, layout, hints))
    if layout is RECTANGLES:
        cut_lists.prepare(table, hints)
    assign_roles(table, layout, table.hints or hints)
    return table
