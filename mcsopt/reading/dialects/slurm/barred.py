"""Slurm's output with bars, where a line is not always a row.

Slurm quotes nothing, so a command may hold bars and line ends. `squeue --clusters` also prints a
title above the jobs of each cluster.
"""

import re
from collections.abc import Iterator
from itertools import islice

from mcsopt.reading.columns.names import key_of
from mcsopt.reading.dialects.slurm.job_ids import ANY_ID
from mcsopt.reading.dialects.slurm.listings import FREE_TEXT, is_title, note_clusters
from mcsopt.reading.table import Request, Row, Table, blocks_of, is_filler
from mcsopt.reading.text.lines import HEAD_CHARACTERS, lines_of

_HEADER = re.compile(r"(\w+\|)*(JobID|JOBID|JobIDRaw)(\|[\w()]*)*\n")
_LINES_ABOVE = 3


def matches(text: str) -> bool:
    number, names = _header(text)
    if not names or (_free_position(names) is None and "CLUSTER: " not in text):
        return False
    return number > 1 or text.count("|") != (len(names) - 1) * (text.rstrip().count("\n") + 1)


def read(text: str, request: Request) -> Table:
    number, names = _header(text)
    lines = islice(enumerate(lines_of(text), 1), number, None)
    table = Table(request.place, names, blocks_of(_rows(lines, names), len(names), request.place))
    note_clusters(table, text)
    return table


def _header(text: str) -> Row:
    for number, line in enumerate(islice(lines_of(text[:HEAD_CHARACTERS]), _LINES_ABOVE), 1):
        if "|" in line and _HEADER.fullmatch(line):
            return number, line[:-1].split("|")
    return 0, []


def _free_position(names: list[str]) -> int | None:
    """The column that is likeliest to hold any character."""
    keys = list(map(key_of, names))
    return next((keys.index(key) for key in FREE_TEXT if key in keys), None)


def _rows(lines: Iterator[tuple[int, str]], names: list[str]) -> Iterator[Row]:
    free, width = _free_position(names), len(names)
    id_position = next(at for at, name in enumerate(names) if name.lower().startswith("jobid"))
    record, first = "", 0

    def continues(cells: list[str]) -> bool:
        if free is None or record.count("|") < free or cells == names:
            return False
        is_short = record.count("|") < width - 1
        if id_position > free:
            return is_short
        has_id = len(cells) > max(1, id_position) and ANY_ID.fullmatch(cells[id_position].strip())
        return not has_id and (is_short or (free == width - 1 and not is_filler(cells)))

    def row() -> Row:
        cells = record[:-1].split("|")
        if free is not None and len(cells) > width:
            end = free + len(cells) - width + 1
            cells[free:end] = ["|".join(cells[free:end])]
        return first, cells

    for number, line in lines:
        if is_title(line):
            continue
        if record and continues(line[:-1].split("|")):
            record += line
            continue
        if record:
            yield row()
        record, first = line, number
    if record:
        yield row()
