"""Nextflow's trace. Its `duration` includes the wait in the queue, and `realtime` does not."""

import re
from fractions import Fraction

from mcsopt.reading.columns.derived import derive, drop_repeated_headers, keys_of, prefer
from mcsopt.reading.columns.names import key_of
from mcsopt.reading.hints import RESOURCE
from mcsopt.reading.numbers import decimal_text
from mcsopt.reading.table import Request, Table
from mcsopt.support.errors import InputError

_OWN_FIELDS = {"hash", "nativeid", "percentcpu", "peakrss", "peakvmem", "rchar", "workdir"}
_COMMON_FIELDS = ("name", "status", "cpus", "tag", "exit", "attempt", "queue", "container")
_SIGNS = {
    "status": re.compile("NEW|SUBMITTED|RUNNING|COMPLETED|FAILED|ABORTED|CACHED"),
    "name": re.compile(r"[\w:]+ \(.+\)"),
}
_TIMES = ("realtime", "duration", "time", "submit", "start", "complete")
_BYTES = ("memory", "disk", "rss", "vmem", "peakrss", "peakvmem")


def matches(table: Table) -> bool:
    keys = set(keys_of(table))
    if "realtime" in keys:
        return bool(keys & {*_OWN_FIELDS, "taskid", "process", "duration"}) or _has_states(table)
    return {"hash", "nativeid"} <= keys


def _has_states(table: Table) -> bool:
    """A trace of a few common fields shows in its states, or in the names of its tasks."""
    if not set(table.names) <= {*_COMMON_FIELDS, *_TIMES, *_BYTES}:
        return False
    samples = {name: table.sample(at) for at, name in enumerate(table.names)}
    return any(
        samples.get(name) and all(map(sign.fullmatch, samples[name]))
        for name, sign in _SIGNS.items()
    )


def read(table: Table, request: Request) -> Table:
    hints, keys = request.hints, keys_of(table)
    table.known = table.is_log = table.point_is_decimal = True
    table.seconds_per_unit, table.unknown = 1, ("-",)
    prefer(table, hints, "id", "name", "taskid", "hash", "process")
    prefer(table, hints, "machines", "cpus")
    drop_repeated_headers(table, keys[0] or next(filter(None, keys)))
    chosen = {"duration": key_of(hints.column("duration") or "realtime")}
    if chosen["duration"] not in keys and not hints.duration_column:
        if not {"start", "complete"} <= set(keys):
            raise InputError(
                f"{table.place}: is a Nextflow trace without 'realtime'; add that to trace.fields, "
                "or give --duration-column duration, which includes the wait in the queue"
            )
        chosen = {"start": "start", "end": "complete"}
    chosen |= {role: key_of(hints.column(role) or "") for role in hints.rule_roles()}
    for role, key in chosen.items():
        if key in keys and key in (_BYTES if role.startswith(RESOURCE) else _TIMES):
            derive(table, role, [key], lambda task: _with_unit(*task.popitem()))
    return table


def _with_unit(key: str, cell: str) -> str:
    """With `trace.raw`, times are in milliseconds and memory is in bytes."""
    if not (cell.isdecimal() and len(cell) < 20):
        return cell
    return f"{cell}B" if key in _BYTES else decimal_text(Fraction(int(cell), 1000))
