"""`squeue --json` and `sacct --json`, brought into the fields that they print as text."""

import re
from itertools import compress

from mcsopt.reading.dialects.json_tables import cell_text, table_of_columns
from mcsopt.reading.table import Request, Table
from mcsopt.support.texts import Literal

Job = dict[str, object]

_NO_VALUE = 0xFFFFFFFE  # And one more for "infinite", where a release writes plain numbers.


def matches(document: object) -> bool:
    if not isinstance(document, dict) or not isinstance(jobs := document.get("jobs"), list):
        return False
    if not jobs or not all(isinstance(job, dict) for job in jobs):
        return not jobs and "meta" in document
    return "job_id" in jobs[0] and (_is_queued(jobs[0]) or isinstance(jobs[0].get("time"), dict))


def read(document: dict[str, list[Job]], request: Request) -> Table:
    jobs = document["jobs"]
    fields = _accounted if jobs and not _is_queued(jobs[0]) else _queued
    records = [fields(job) for job in jobs]
    columns = {name: [record[name] for record in records] for name in fields({})}
    if fields is _queued:
        columns["TIME_LEFT"] = _times_left(jobs)
    table = table_of_columns(columns, request.place)
    table.seconds_per_unit = 1
    return table


def _is_queued(job: Job) -> bool:
    return "job_state" in job and "time_limit" in job


def _queued(job: Job) -> dict[str, str]:
    array = (_at(job, name) for name in ("array_job_id", "array_task_id", "array_task_string"))
    parts = (_at(job, name) for name in ("het_job_id", "het_job_offset"))
    per_cpu, per_node = _at(job, "memory_per_cpu"), _at(job, "memory_per_node")
    minutes = _at(job, "time_limit")
    return {
        "JOBID": _id(_at(job, "job_id"), *array, *parts),
        "NAME": _at(job, "name"),
        "STATE": _at(job, "job_state"),
        "TIME_LIMIT": minutes and f"{minutes}m",
        "PRIORITY": _at(job, "priority"),
        "CPUS": _at(job, "cpus"),
        "NODES": _at(job, "node_count"),
        "TRES_ALLOC": _at(job, "tres_alloc_str") or _at(job, "tres_req_str"),
        "TRES_PER_NODE": _at(job, "tres_per_node"),
        "TRES_PER_JOB": _at(job, "tres_per_job"),
        "ReqMem": f"{per_cpu}Mc" if per_cpu.strip("0") else per_node and f"{per_node}Mn",
        "SUBMIT_TIME": _at(job, "submit_time"),
        "ELIGIBLE_TIME": _at(job, "eligible_time").lstrip("0"),
        "DEPENDENCY": _at(job, "dependency"),
        "COMMAND": _at(job, "command"),
        "PARTITION": _at(job, "partition"),
        "ACCOUNT": _at(job, "account"),
        "USER": _at(job, "user_name"),
    }


def _times_left(jobs: list[Job]) -> list[str]:
    """The document does not say when it was printed, so its latest moment stands for that."""

    def moment(job: Job, name: str) -> int:
        return int(text) if (text := _at(job, name)).isdecimal() and len(text) < 20 else 0

    running = [_at(job, "job_state") == "RUNNING" and moment(job, "end_time") > 0 for job in jobs]
    moments = [
        moment(job, name) for job in jobs for name in ("submit_time", "last_sched_evaluation")
    ]
    now = max([0, *moments, *(moment(job, "start_time") for job in compress(jobs, running))])
    return [
        f"{max(1, moment(job, 'end_time') - now)}s" if runs else _queued(job)["TIME_LIMIT"]
        for job, runs in zip(jobs, running, strict=True)
    ]


def _accounted(job: Job) -> dict[str, str]:
    array = (_at(job, "array", name) for name in ("job_id", "task_id", "task"))
    parts = (_at(job, "het", name) for name in ("job_id", "job_offset"))
    return {
        "JobID": _id(_at(job, "job_id"), *array, *parts),
        "JobName": _at(job, "name"),
        "State": _at(job, "state", "current"),
        "ElapsedRaw": _at(job, "time", "elapsed"),
        "TimelimitRaw": _at(job, "time", "limit"),
        "AllocTRES": _tres(job, "allocated"),
        "ReqTRES": _tres(job, "requested") or f"cpu={_at(job, 'required', 'CPUs') or 0}",
        "Submit": _at(job, "time", "submission"),
        "Eligible": _at(job, "time", "eligible").lstrip("0"),
        "SubmitLine": _at(job, "submit_line"),
        "Partition": _at(job, "partition"),
        "Account": _at(job, "account"),
        "User": _at(job, "user"),
    }


def _at(value: object, *path: str) -> str:
    """Since Slurm 23.02, a number comes in an object and a state in a list."""
    for name in path:
        value = value.get(name) if isinstance(value, dict) else None
    if isinstance(value, dict):
        value = (
            value.get("number") if value.get("set", True) and not value.get("infinite") else None
        )
    elif isinstance(value, list):
        value = value[0] if value else None
    if isinstance(value, Literal):
        value = value.removesuffix(".0")
    return "" if value in (_NO_VALUE, _NO_VALUE + 1) else cell_text(value)


def _id(job: str, array: str, task: str, tasks: str, whole: str, part: str) -> str:
    if re.fullmatch("0x[0-9a-fA-F]+", tasks):  # A bit for each task.
        bits = reversed(f"{int(tasks, 16):b}")
        tasks = ",".join(str(index) for index, bit in enumerate(bits) if bit == "1")
    if array.strip("0") and (task or tasks):
        return f"{array}_[{tasks}]" if tasks else f"{array}_{task}"
    return f"{whole}+{part or 0}" if whole.strip("0") else job


def _tres(job: Job, kind: str) -> str:
    entries = lists.get(kind) if isinstance(lists := job.get("tres"), dict) else None
    return ",".join(
        "/".join(filter(None, (_at(entry, "type"), _at(entry, "name")))) + f"={count}"
        for entry in (entries if isinstance(entries, list) else ())
        if (count := _at(entry, "count")).isdecimal()
    )
