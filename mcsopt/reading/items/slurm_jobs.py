"""From a table's cells to what a Slurm script must know of its jobs."""

import numpy as np

from mcsopt.problem.inputs.slurm_jobs import QUEUE, TABLE, UNKNOWN, SlurmJobs
from mcsopt.reading.dialects.slurm import fields, job_ids, requests, run_times
from mcsopt.reading.hints import Hints
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.items.rules.dependencies import INEXPRESSIBLE, KINDS
from mcsopt.reading.table import TEXT, Cells, Table
from mcsopt.support.arrays import BoolArray, IntArray, TextArray
from mcsopt.support.errors import InputError

_ROLES = {
    "job": job_ids.JOB,
    "stage": run_times.STAGE,
    "priority": fields.PRIORITY,
    "kinds": KINDS,
    "tres": requests.TRES,
}
_STILL_QUEUED = "it is still in Slurm's queue, and would run twice; plan squeue's output instead"
_REQUEUED = "this row is only an attempt that Slurm requeued; export without sacct --duplicates"
_PART = "it is a part of a heterogeneous job, whose parts must start together"


def prepare_for_slurm(table: Table, hints: Hints) -> None:
    """Before the cells are collected."""
    if hints.keep_running and table.origin not in (QUEUE, UNKNOWN):
        raise InputError(f"{table.place}: --keep-running is for squeue's output; drop it")
    if hints.command_column and table.origin != QUEUE:
        requests.gather_requests(table, hints)


def running_jobs(reader: Reader) -> BoolArray:
    """The rows that --keep-running fixes at 0."""
    stages = reader.cells.columns.get(run_times.STAGE)
    if stages is None or reader.hints.keep_running is False or reader.table.origin != QUEUE:
        return np.zeros(len(reader.cells.rows), bool)
    return np.equal(stages, "running")


def slurm_jobs_of(table: Table, cells: Cells, origins: IntArray) -> SlurmJobs | None:
    """None if there is nothing to know beyond the instance."""
    if table.origin != QUEUE and "command" not in cells.columns:
        return None
    columns = {name: cells.columns[role] for name, role in _ROLES.items() if role in cells.columns}
    columns["obstacle"] = _obstacles(table, cells)
    stated = {name: kept for name, column in columns.items() if (kept := column[origins]).any()}
    if table.origin == QUEUE:
        stated.pop("kinds", None)
    else:  # Of a new job's past, only the index of an array's task matters.
        stated.pop("stage", None)
        if "job" in stated and (np.strings.find(stated["job"], "_") < 0).all():
            del stated["job"]
    return SlurmJobs(table.origin or TABLE, stated) if stated or table.origin else None


def _obstacles(table: Table, cells: Cells) -> TextArray:
    columns = cells.columns
    obstacles: TextArray = np.full(len(cells.rows), table.obstacle, TEXT)
    if table.origin == QUEUE:
        return obstacles
    for role in (requests.UNREADABLE, INEXPRESSIBLE):
        if role in columns:
            obstacles = np.where(columns[role] != "", columns[role], obstacles)
    if job_ids.JOB in columns:
        obstacles[np.strings.find(columns[job_ids.JOB], "+") > 0] = _PART
    if run_times.STAGE in columns:
        obstacles[np.isin(columns[run_times.STAGE], run_times.UNFINISHED)] = _STILL_QUEUED
        obstacles[columns[run_times.STAGE] == "requeued"] = _REQUEUED
    return obstacles
