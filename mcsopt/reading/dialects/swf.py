"""The Standard Workload Format: 18 numbers a job, and -1 for one that is unknown."""

import math
import re
from collections.abc import Iterator

import numpy as np

from mcsopt.reading.columns.derived import Record, derive, gather, prefer
from mcsopt.reading.hints import RESOURCE
from mcsopt.reading.numbers import decimal_text, parse_number
from mcsopt.reading.table import Cells, Request, Row, Table, blocks_of, shown
from mcsopt.reading.text.lines import HEAD_CHARACTERS, lines_of
from mcsopt.support.errors import InputError, SizeError

_FIELDS = (
    "job number,submit time,wait time,run time,processors,CPU time,memory,requested processors,"
    "requested time,requested memory,status,user,group,executable,queue,partition,"
    "preceding job,think time"
)
_RECORD = re.compile(r"\s*\S+(\s+[-+.\de]+){17}\s*")
_UNKNOWN = ("-1", "-1.0", "-1.00")
_PARTIAL = ("2", "3", "4")  # The status of one stretch of a job that was swapped out.


def matches(text: str) -> bool:
    first = re.search(r"^[ \t]*[^;\s].*", text[:HEAD_CHARACTERS], re.MULTILINE)
    return bool(first and _RECORD.fullmatch(first[0]))


def read(text: str, request: Request) -> Table:
    place, _, hints = request
    if not text.strip():
        raise InputError(f"{place}: is empty; expected SWF records")
    names = _FIELDS.split(",")
    blocks = blocks_of(_records(text, place, len(names)), len(names), place)
    table = Table(
        place, names, blocks, known=True, seconds_per_unit=1, is_log=True, unknown=_UNKNOWN
    )
    table.capacity, table.partitions = _machine(text[:HEAD_CHARACTERS])
    for role, key in (("id", "jobnumber"), ("duration", "runtime"), ("machines", "processors")):
        prefer(table, hints, role, key)
    job, status = gather(table, "jobnumber"), gather(table, "status")
    table.steps.append(lambda cells: _join_stretches(cells, job, status, table))
    if "memory" in (hints.resources or ()):
        derive(table, RESOURCE + "memory", ("requestedmemory", "memory", "processors"), _mebibytes)
    if hints.after_column:
        think_time = gather(table, "thinktime")
        table.steps.append(lambda cells: _note_think_times(cells, think_time, table))
    if not hints.release_column:
        table.notes.append("submit times are ignored; --release-column submit uses them")
    return table


def _records(text: str, place: str, width: int) -> Iterator[Row]:
    for number, line in enumerate(lines_of(text), 1):
        fields = line.partition(";")[0].split()
        if not fields:
            continue
        if len(fields) < width:
            raise InputError(
                f"{place}, row {number}: has {len(fields)} fields, but an SWF record has {width}; "
                "complete it, or begin it with ; if it is a comment"
            )
        if fields[4] in _UNKNOWN:
            fields[4] = fields[7]
        yield number, fields[:width]


def _machine(head: str) -> tuple[str | None, list[int]]:
    """The processors in all and in each partition, from lines like `; MaxNodes: 16 (8 8)`."""
    stated = [
        (int(line[1]), [int(part) for part in re.findall(r"\d{1,9}", line[2] or "")])
        for name in ("MaxProcs", "MaxNodes")
        if (
            line := re.search(
                rf"(?im)^[ \t]*;[ \t]*{name}:[ \t]*([1-9]\d{{0,17}})[ \t]*(\([\d, \t]*\))?", head
            )
        )
    ]
    if not stated:
        return None, []
    processors = stated[0][0]
    for total, parts in stated:
        if len(parts) > 1 and all(parts) and sum(parts) == total and processors % total == 0:
            return str(processors), [part * (processors // total) for part in parts]
    return str(processors), []


def _join_stretches(cells: Cells, job: str, status: str, table: Table) -> None:
    """A job counts once: by its summary line, or else as the sum of its stretches."""
    partial = np.isin(cells.columns[status], _PARTIAL)
    if not partial.any():
        return
    jobs, times = cells.columns[job], cells.columns["duration"]
    summarised, first_of = set(jobs[~partial].tolist()), dict[str, int]()
    adds_up = table.name_of("duration") == "run time"
    for row in np.flatnonzero(partial).tolist():
        first = row if jobs[row] in summarised else first_of.setdefault(jobs[row], row)
        if first != row and adds_up:
            try:
                parts = [
                    parse_number(times[at]) for at in (first, row) if times[at] not in _UNKNOWN
                ]
            except ValueError as error:
                raise SizeError("duration", row, f"a run time of this job {error}") from None
            times[first] = decimal_text(sum(parts))
    partial[list(first_of.values())] = False
    table.notes.append(f"{partial.sum():,} lines are partial executions, and count with their jobs")
    cells.take(np.flatnonzero(~partial))


def _note_think_times(cells: Cells, field: str, table: Table) -> None:
    if count := np.count_nonzero(~np.isin(cells.columns[field], ("0", *_UNKNOWN))):
        table.warnings.append(
            f"the think time of {count:,} jobs is ignored: each may start as its preceding job ends"
        )


def _mebibytes(job: Record) -> str:
    """The log has kilobytes for each processor."""
    each = job["memory" if job["requestedmemory"] in _UNKNOWN else "requestedmemory"]
    if each in _UNKNOWN or job["processors"] in _UNKNOWN:
        return "0"
    try:
        return f"{math.ceil(parse_number(each) * parse_number(job['processors']) / 1024)}M"
    except ValueError as error:
        raise ValueError(f"{shown(each)} times {shown(job['processors'])} {error}") from None
