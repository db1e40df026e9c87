"""Tell a table from sacct or squeue by its fields, and give each role its own."""

import re

from mcsopt.problem.inputs.slurm_jobs import ACCOUNTING, QUEUE, TABLE, UNKNOWN
from mcsopt.reading.columns.derived import Record, derive, drop_repeated_headers, keys_of
from mcsopt.reading.columns.names import JOBS, key_of, tiers
from mcsopt.reading.columns.roles import named
from mcsopt.reading.dialects.slurm import amounts, job_ids, run_times
from mcsopt.reading.dialects.slurm.listings import CUT, SACCT, SQUEUE
from mcsopt.reading.hints import Hints
from mcsopt.reading.table import Cells, Request, Table

PRIORITY = "slurm priority"  # Its name among the cells.

_SIZES = {*amounts.TRES, *amounts.CPUS, *amounts.NODES} - {"tres", "tresalloc", "cpus", "nodes"}
_ELAPSED, _LIMITS = set(run_times.MEASURED), set(run_times.LIMITS)
_FOREIGN_TIMES = set(tiers(JOBS.required["duration"])[0]) - _ELAPSED - {"time"}
_OF_SQUEUE = {"TIME", "STATE", "ST", "COMMAND"}
_SACCT_TEXTS = ("JobName", "Comment", "AdminComment", "WorkDir")
_TIME_USED = re.compile(r"[\d-]+(:\d\d)+|INVALID")


def matches(table: Table) -> bool:
    """A plain table may share a name or two with Slurm's, so it takes two kinds of sign."""
    keys = set(keys_of(table))
    has_size, has_elapsed, has_limit = (bool(keys & own) for own in (_SIZES, _ELAPSED, _LIMITS))
    has_job = any(name.strip().lower() in ("jobid", "jobidraw") for name in table.names)
    if keys & _FOREIGN_TIMES:
        return has_size and has_elapsed and "duration" not in keys
    if _is_queue(table) or job_ids.find_column(table) is not None:
        return True
    signs = has_size + has_job + has_limit >= 2 or (has_size and has_elapsed)
    return signs and ("time" not in keys or has_elapsed)


def read(table: Table, request: Request) -> Table:
    hints, is_queue = request.hints, _is_queue(table)
    table.remedy = f"export with {SQUEUE if is_queue else SACCT}"
    table.known = table.is_log = table.point_is_decimal = True
    table.clock_unit = 60
    keys = keys_of(table)
    if plain := [key for key in ("jobid", "state", *run_times.LIMITS, "elapsed") if key in keys]:
        drop_repeated_headers(table, plain[0])
    job_ids.leave_out_steps(table, hints)
    table.origin = _origin(table, hints, is_queue)
    if is_queue and "priority" in keys:
        table.columns[PRIORITY] = keys.index("priority")
    run_times.choose(table, hints, is_queue)
    amounts.choose(table, hints)
    for role in ("after", "command", *request.hints.group_roles()) if any(table.names) else ():
        if found := named(table.names, hints.column(role) or ""):
            derive(table, role, [key_of(table.names[found[0]])], _whole_text)
    if is_queue and hints.keep_running is not False:
        table.steps.append(lambda cells: _count_from_now(cells, table))
    job_ids.expand_arrays(table, hints)
    return table


def _origin(table: Table, hints: Hints, is_queue: bool) -> str:
    """A user's own table may have Slurm's names too, and its commands are shell code."""
    names = [name.strip() for name in table.names]
    has_state = bool({"state", "st"} & set(keys_of(table)))
    if is_queue:
        position = table.columns.get(job_ids.JOB)
        if position is None:
            return QUEUE if has_state else UNKNOWN
        ids = table.sample(position)
        if not ids or any(job[:1].isdecimal() for job in ids):
            return QUEUE if has_state or "JOBID" in names else UNKNOWN
        return TABLE
    command = "".join(names[at] for at in named(names, hints.column("command") or "")[:1])
    is_printed = command in _SACCT_TEXTS or (has_state and command in ("Command", "COMMAND"))
    return ACCOUNTING if is_printed or key_of(command) == "submitline" else TABLE


def _count_from_now(cells: Cells, table: Table) -> None:
    """Every listed job has been submitted, and one that runs waits for nothing."""
    if key_of(table.name_of("release")).startswith("submit"):
        cells.columns["release"][:] = ""
    if run_times.STAGE in cells.columns:
        for role in {"release", "after"} & cells.columns.keys():
            cells.columns[role][cells.columns[run_times.STAGE] == "running"] = ""


def _is_queue(table: Table) -> bool:
    """squeue's TIME is the time used so far, and it writes TIME_LIMIT where sacct has Timelimit."""
    names = [name.strip() for name in table.names]
    lowered = [name.lower() for name in names]
    if "jobid" not in lowered and not (
        {"TIME_LIMIT", "CPUS"} <= set(names) and _OF_SQUEUE & set(names)
    ):
        return False
    if {"time_limit", "time_limi", "time_left", "st", "nodelist(reason)"} & set(lowered):
        return True
    if "time" not in lowered or not ("JOBID" in names or {"state", "partition"} & set(lowered)):
        return False
    return all(map(_TIME_USED.fullmatch, table.sample(lowered.index("time"))))


def _whole_text(job: Record) -> str:
    (text,) = job.values()
    if text.endswith(CUT):
        raise ValueError(f"is cut short; export with {SQUEUE}")
    return "" if text == "(null)" else text
