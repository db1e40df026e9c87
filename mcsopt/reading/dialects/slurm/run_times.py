"""How long a Slurm job takes: the time that it ran if it has ended, and else its time limit."""

import math
import re
from fractions import Fraction

import numpy as np

from mcsopt.reading.columns.derived import Record, Skip, derive, keys_of
from mcsopt.reading.columns.names import key_of
from mcsopt.reading.columns.roles import named
from mcsopt.reading.hints import Hints
from mcsopt.reading.numbers import parse_number
from mcsopt.reading.table import Cells, Table, listed, shown
from mcsopt.reading.units.dates import parse_date
from mcsopt.reading.units.durations import parse_duration
from mcsopt.support.errors import InputError

STAGE = "slurm stage"  # Its name among the cells.
UNFINISHED = ("pending", "running", "suspended")
MEASURED = ("elapsed", "elapsedraw")
LIMITS = ("timelimit", "timelimi", "timelimitraw", "timeleft")
_RAW_UNITS = {"elapsedraw": "s", "timelimitraw": "m"}
_EVIDENCE: tuple[str, ...] = ("state", "st", "end")  # Of a job's stage.
_NO_LIMIT = ("unlimited", "partition", "invalid", "not_set", "n/a", "infinite")
_NO_MOMENT = ("", "unknown", "none", "n/a")
# By squeue's code and by name. A name may be cut to its first eight letters.
_STAGES = {
    state: stage
    for stage, states in {
        "pending": "pd pending rh rf requeue_ rd resv_del se special_ expediti",
        "running": "r running st stopped cf configur si signalin",
        "suspended": "s suspende",
        "requeued": "rq requeued",
        "resized": "rs resizing",
        "ended": "cd cg complete completi ca cancelle f failed to timeout nf node_fai oom out_of_m "
        "pr preempte bf boot_fai dl deadline rv revoked so stage_ou",
    }.items()
    for state in states.split()
}


def choose(table: Table, hints: Hints, is_queue: bool) -> None:
    keys, keeps_running = keys_of(table), is_queue and hints.keep_running is not False
    evidence = [key for key in _EVIDENCE if key in keys][:1]
    if evidence and (is_queue or hints.command_column or hints.after_column):
        derive(table, STAGE, evidence, lambda job: _stage(job, is_queue))
    if hints.duration_column:
        found = named(table.names, str(hints.duration_column))
        fields = [key_of(table.names[position]) for position in found[:1]]
        if not set(fields) & {*MEASURED, *LIMITS}:
            table.steps.append(_skip_unlimited)
            return
    else:
        measured = [key for key in MEASURED if key in keys][:1]
        if not measured and {"start", "end"} <= set(keys):
            measured = ["start", "end"]
        fields = measured + [key for key in LIMITS if key in keys][:1]
    if not fields:
        used = ", since TIME is the time used so far" if "time" in keys else ""
        raise InputError(
            f"{table.place}: no column for duration among {listed(table.names)}{used}; "
            + table.remedy
        )
    if "elapsedraw" in fields:
        table.seconds_per_unit = 1
    limit = next((key for key in fields if key in LIMITS), None)
    ran = next((key for key in fields if key not in LIMITS), None)

    def duration(job: Record) -> str:
        stage = _stage(job, is_queue)
        if stage == "ended" and is_queue:
            raise Skip("ended")
        if keeps_running and stage in ("pending", "") and _is_held(job):
            raise Skip("held")
        if ran and stage not in UNFINISHED:
            if ran != "start" and not job[ran].strip("0:"):
                raise Skip("zero duration")  # Now, so that an array counts as one row.
            return _between(job["start"], job["end"]) if ran == "start" else _with_unit(job, ran)
        if not limit:
            raise Skip(f"still {stage}")
        if not job[limit] or job[limit].lower().startswith(_NO_LIMIT):
            raise Skip("no time limit")
        if keeps_running and stage in ("running", "suspended"):
            return _time_left(job, limit, table)
        table.notes.append(note)
        return _with_unit(job, limit)

    note = "a job that has not ended" if ran else "each job"
    note += f" takes its {'time left' if limit == 'timeleft' else 'time limit'}"
    if keeps_running:
        evidence += ["timeleft", "time", "priority", "reason", "nodelist"]
    derive(table, "duration", [*fields, *evidence], duration)


def _stage(job: Record, is_queue: bool) -> str:
    """sacct closes a row when its job is requeued or resized, while in squeue the job goes on."""
    if state := job.get("state", job.get("st", "")):
        stage = _STAGES.get(state.lower()[:8], "")
        if is_queue:
            return {"requeued": "pending", "resized": "running"}.get(stage, stage)
        return "requeued" if stage == "resized" else stage
    return "running" if job.get("end", "").lower() == "unknown" else ""


def _is_held(job: Record) -> bool:
    reason = job.get("reason", job.get("nodelist", "")).lower()
    return "held" in reason or re.fullmatch(r"0(\.0+)?", job.get("priority", "")) is not None


def _time_left(job: Record, limit: str, table: Table) -> str:
    """At least a second, also for a job that has overrun its limit."""

    def seconds(key: str) -> Fraction:
        return parse_duration(_with_unit(job, key)[:80], parse_number, 60) or Fraction(0)

    if "timeleft" in job:
        left = seconds("timeleft")
    elif "time" in job:
        left = seconds(limit) - seconds("time")
    else:
        note = "a running job takes its whole time limit; squeue's field TimeLeft says what is left"
        table.warnings.append(note)
        return _with_unit(job, limit)
    return f"{max(1, math.ceil(left))}s"


def _with_unit(job: Record, key: str) -> str:
    cell = job[key]
    return cell + _RAW_UNITS.get(key, "") if cell.isdecimal() else cell


def _between(start: str, end: str) -> str:
    if start.lower() in _NO_MOMENT or end.lower() in _NO_MOMENT:
        raise Skip("never ran")
    try:
        if start.isdecimal() and end.isdecimal():
            seconds = float(end) - float(start)
        else:
            seconds = (parse_date(end) - parse_date(start)).total_seconds()
    except (ValueError, TypeError):
        raise ValueError(f"{shown(start)} to {shown(end)} is not a duration") from None
    if seconds < 0:
        raise ValueError("the job ends before it starts; export its Elapsed too")
    return f"{seconds:.0f}s"


def _skip_unlimited(cells: Cells) -> None:
    """For a column that the user chose, as in a file without a header."""
    texts = cells.columns["duration"].tolist()
    rows = [row for row, text in enumerate(texts) if text.lower().startswith(_NO_LIMIT)]
    cells.skip(np.array(rows, int), "no time limit")
