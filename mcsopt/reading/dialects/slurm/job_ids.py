"""Slurm's ids: steps (7.batch), arrays (5_[1-40%8]) and heterogeneous jobs (12+1)."""

import re
from itertools import pairwise

import numpy as np

from mcsopt.problem import limits
from mcsopt.reading.columns.derived import gather, keys_of, prefer
from mcsopt.reading.dialects.slurm.listings import CUT
from mcsopt.reading.hints import Hints
from mcsopt.reading.table import TEXT, Cells, Table, shown
from mcsopt.support.errors import InputError, SizeError

JOB = "field job"  # The name of the ids among the cells, whichever column is the plan's id.

_STEP = re.compile(r"\d+([_+]\d+)?\.")
ANY_ID = re.compile(r"\d+(_\d+|_\[.*|\+\d+)?(\.\w+)?\+?")
_TELLING_ID = re.compile(r".*(\.batch|\.extern|\.interactive|_\[\d.*)", re.IGNORECASE)
_CUT_ID = re.compile(rf"\d+([_+]\d*)?[+{CUT}]")
_ARRAY = re.compile(r"(\d+)_\[(.*)")
_TASKS = re.compile(r"(\d{1,7})(?:-(\d{1,7})(?::([1-9]\d{0,6}))?)?")
_SIGNS_OF_STEPS = {
    "Timelimit": [""],
    "TimelimitRaw": [""],
    "JobName": ["batch", "extern", "interactive"],
}
_LAST_TASK = 4_000_000  # Slurm allows no higher index.


def find_column(table: Table) -> int | None:
    """The column whose first cells can only be Slurm's ids, even if there is no header."""
    keys = keys_of(table)
    for position in (at for at, key in enumerate(keys[:100]) if key in ("", "jobid", "jobidraw")):
        cells = table.sample(position)
        if not all(map(ANY_ID.fullmatch, cells)):
            continue
        if any(map(_TELLING_ID.fullmatch, cells)):
            return position
        first_steps = any(f"{cell}.0" == below for cell, below in pairwise(cells))
        if first_steps and any(":" in table.sample(at)[0] for at in range(len(keys))):
            return position
    return None


def leave_out_steps(table: Table, hints: Hints) -> None:
    keys = keys_of(table)
    positions = [at for key in ("jobid", "jobidraw") for at in range(len(keys)) if keys[at] == key]
    # squeue calls two of its fields JOBID, and only one shows arrays.
    showing = (at for at in positions if any("_" in cell for cell in table.sample(at)))
    position = next(showing, positions[0] if positions else find_column(table))
    if position is None:
        if {"elapsed", "elapsedraw", "start"} & set(keys):
            _leave_out_steps_without_ids(table, hints)
        return
    table.columns[JOB] = position
    if not hints.id_column:
        table.columns["id"] = position

    def step(cells: Cells) -> None:
        ids = cells.columns[JOB].tolist()
        for row, job in enumerate(ids):
            if job.endswith(("+", CUT)) and _CUT_ID.fullmatch(job):
                cause = "the JobID is cut short, so a step cannot be told from a job"
                raise SizeError(JOB, row, f"{cause}; {table.remedy}")
        jobs = [row for row, job in enumerate(ids) if "." not in job or not _STEP.match(job)]
        if ids and not jobs:
            raise InputError(f"{table.place}: every JobID is that of a step; {table.remedy}")
        if steps := len(ids) - len(jobs):
            table.notes.append(f"left out {steps:,} Slurm steps, which run inside their jobs")
            cells.take(np.array(jobs, int))
        if parts := sum(bool(re.fullmatch(r"\d+\+\d+", job)) for job in ids if "+" in job):
            table.warnings.append(
                f"{parts:,} rows are parts of heterogeneous jobs; Slurm starts the parts of a job "
                "together, but they are planned one by one"
            )

    table.steps.append(step)


def _leave_out_steps_without_ids(table: Table, hints: Hints) -> None:
    """sacct leaves the time limit of a step empty, and gives some steps names of its own."""
    names = [name.strip() for name in table.names]
    telling = next((name for name in _SIGNS_OF_STEPS if name in names), None)
    if telling in (None, "JobName"):
        table.warnings.append("without a JobID column, steps may count as jobs; use sacct -X")
    if telling is None:
        return
    field = gather(table, telling.lower())
    if telling == "JobName":
        prefer(table, hints, "id", "id", "jobname")

    def step(cells: Cells) -> None:
        steps = np.isin(cells.columns[field], _SIGNS_OF_STEPS[telling])
        if steps.any() and not steps.all():
            table.notes.append(f"left out {steps.sum():,} Slurm steps, which run inside their jobs")
            cells.take(np.flatnonzero(~steps))

    table.steps.append(step)


def expand_arrays(table: Table, hints: Hints) -> None:
    """A row for each task of an array, unless its row is skipped."""
    if JOB not in table.columns:
        return
    apart = {"arrayjobid", "arraytaskid"} & set(keys_of(table))
    fields = {key: gather(table, key) for key in apart}

    def step(cells: Cells) -> None:
        ids = cells.columns[JOB]
        if "arraytaskid" in fields:
            tasks = cells.columns[fields["arraytaskid"]]
            arrays = cells.columns[fields.get("arrayjobid", JOB)]
            hidden = np.strings.isdigit(ids) & ~np.isin(tasks, ("", "N/A", "n/a"))
            for row in np.flatnonzero(hidden).tolist():
                ids[row] = f"{arrays[row]}_[{tasks[row]}]"
        counts, names, total = np.ones(len(ids), int), list[str](), len(ids)
        rows = np.flatnonzero((np.strings.find(ids, "_[") > 0) & cells.kept).tolist()
        rows = [row for row in rows if _ARRAY.fullmatch(ids[row])]
        for row in rows:
            job, _, listed = ids[row].partition("_[")
            spans = _tasks(listed, row, table)
            counts[row] = sum(map(len, spans))
            if (total := total + counts[row]) > limits.MAX_ITEMS:
                raise SizeError(JOB, row, f"this makes more than {limits.MAX_ITEMS:,} jobs")
            names += [f"{job}_{task}" for span in spans for task in span]
        origins = np.repeat(np.arange(len(ids)), counts)
        if rows:
            table.notes.append(f"expanded {len(rows):,} job arrays to {len(names):,} tasks")
            cells.take(origins)
            cells.columns[JOB][np.isin(origins, rows)] = np.array(names, TEXT)
        if table.columns.get("id") == table.columns[JOB]:
            cells.columns["id"] = cells.columns[JOB]

    table.steps.append(step)


def _tasks(listed: str, row: int, table: Table) -> list[range]:
    """From the text behind the opening bracket, such as `1,5-20:5%8]`."""
    if not listed.endswith("]") or "..." in listed or CUT in listed:
        remedy = "export with squeue --array, or with SLURM_BITSTR_LEN=0 sacct --parsable2"
        raise SizeError(JOB, row, f"the list of tasks is cut short; {remedy}")
    tasks, _, throttle = listed[:-1].partition("%")
    if throttle:
        table.warnings.append("the plan ignores limits on an array's simultaneous tasks, as in %8")
    spans = []
    for part in map(_TASKS.fullmatch, tasks.split(",")):
        if not part or not int(part[1]) <= int(part[2] or part[1]) <= _LAST_TASK:
            raise SizeError(JOB, row, f"{shown(tasks)} is not a list of tasks like 1-9:2,12")
        spans.append(range(int(part[1]), int(part[2] or part[1]) + 1, int(part[3] or 1)))
    return spans
