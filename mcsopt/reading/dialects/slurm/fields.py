"""Tell a table from sacct or squeue by its fields, and give each role its own."""

import re

from mcsopt.reading.columns.derived import Record, derive, keys_of
from mcsopt.reading.columns.names import JOBS, key_of, tiers
from mcsopt.reading.columns.roles import named
from mcsopt.reading.dialects.slurm import amounts, job_ids, run_times
from mcsopt.reading.dialects.slurm.listings import CUT, SACCT, SQUEUE
from mcsopt.reading.table import Request, Table

_SIZES = {*amounts.TRES, *amounts.CPUS, *amounts.NODES} - {"tres", "tresalloc", "cpus", "nodes"}
_ELAPSED, _LIMITS = set(run_times.MEASURED), set(run_times.LIMITS)
_FOREIGN_TIMES = set(tiers(JOBS.required["duration"])[0]) - _ELAPSED - {"time"}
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
    job_ids.leave_out_steps(table, hints)
    run_times.choose(table, hints, is_queue)
    amounts.choose(table, hints)
    for role in ("after", "command", *request.hints.group_roles()) if any(table.names) else ():
        if found := named(table.names, hints.column(role) or ""):
            derive(table, role, [key_of(table.names[found[0]])], _whole_text)
    job_ids.expand_arrays(table, hints)
    return table


def _is_queue(table: Table) -> bool:
    """squeue's TIME is the time used so far, and it writes TIME_LIMIT where sacct has Timelimit."""
    names = [name.strip() for name in table.names]
    lowered = [name.lower() for name in names]
    if "jobid" not in lowered and not {"TIME_LIMIT", "TIME", "CPUS"} <= set(names):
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
