"""WfCommons workflows, in WfFormat. Since its version 1.5, the graph and the run stand apart."""

from mcsopt.reading.dialects.json_tables import Columns, Record, cell_text, table_of_columns
from mcsopt.reading.table import Request, Table
from mcsopt.support.errors import InputError


def matches(document: object) -> bool:
    if not isinstance(document, dict):
        return False
    return "schemaVersion" in document and isinstance(document.get("workflow"), dict)


def read(document: Record, request: Request) -> Table:
    place, workflow = request.place, document["workflow"]
    if "specification" in workflow:
        key, run = "id", workflow.get("execution")
        measured = {cell_text(task.get("id")): task for task in _records(run, "tasks")}
        tasks = _records(workflow["specification"], "tasks")
        tasks = [measured.get(cell_text(task.get("id")), {}) | task for task in tasks]
    else:
        key, run = "name", workflow
        tasks = _records(workflow, "tasks") or _records(workflow, "jobs")
    if not tasks:
        raise InputError(f"{place}: is a WfCommons workflow without tasks")
    ids = [cell_text(task.get(key)) for task in tasks]
    runtimes = [task.get("runtimeInSeconds", task.get("runtime")) for task in tasks]
    if None in runtimes:
        raise InputError(f"{place}: task {ids[runtimes.index(None)]!r} has no runtimeInSeconds")
    columns: Columns = {
        "id": ids,
        "runtime": runtimes,
        "cores": [task.get("coreCount", task.get("cores", 1)) for task in tasks],
        "parents": [task.get("parents") for task in tasks],
        "name": [task.get("name") for task in tasks],
    }
    if any("memoryInBytes" in task for task in tasks):
        columns["memory"] = [f"{task.get('memoryInBytes', 0)}B" for task in tasks]
    table = table_of_columns(columns, place)
    table.known, table.row_word, table.seconds_per_unit = True, "task", 1
    table.columns = {"duration": 1} | ({} if request.hints.machines_column else {"machines": 2})
    cpus = [machine.get("cpu") for machine in _records(run, "machines")]
    cores = [cpu.get("coreCount", cpu.get("count")) if isinstance(cpu, dict) else 0 for cpu in cpus]
    if cores and all(cores):
        table.capacity = list(map(cell_text, cores))
    table.implies(request.hints, "parents", {})
    return table


def _records(part: object, name: str) -> list[Record]:
    listed = part.get(name) if isinstance(part, dict) else None
    return [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
