"""PSPLIB's .sm and Patterson's .rcp. The first resource is the machines, and the others R2, ..."""

import tempfile
from pathlib import Path

from mcsopt.reading.dialects.json_tables import Columns, table_of_columns
from mcsopt.reading.table import Request, Table
from mcsopt.reading.text.lines import HEAD_CHARACTERS
from mcsopt.support.errors import InputError


def is_psplib(text: str) -> bool:
    return text.lstrip().startswith("***") and "PRECEDENCE RELATIONS" in text[:HEAD_CHARACTERS]


def is_patterson(_: str) -> bool:
    """Its bare numbers could be anything, so only the suffix tells."""
    return False


def read_psplib(text: str, request: Request) -> Table:
    return _read(text, request, "psplib")


def read_patterson(text: str, request: Request) -> Table:
    return _read(text, request, "patterson")


def _read(text: str, request: Request, kind: str) -> Table:
    import psplib

    place = request.place
    with tempfile.TemporaryDirectory() as folder:  # The package reads only from paths.
        path = Path(folder, "project")
        path.write_text(text, "ascii", errors="replace")
        try:
            project = psplib.parse(path, kind)
        except (ValueError, IndexError, StopIteration) as error:
            cause = str(error) or "it ends too early"
            raise InputError(f"{place}: is not in the format {kind}: {cause}") from None
    jobs = project.activities
    if any(len(job.modes) != 1 for job in jobs) or not all(r.renewable for r in project.resources):
        raise InputError(
            f"{place}: has several modes or non-renewable resources, which no plan has"
        )
    earlier: list[list[int]] = [[] for _ in jobs]
    for number, job in enumerate(jobs, 1):
        for successor in job.successors:
            if not 0 <= successor < len(jobs):
                raise InputError(f"{place}: job {number} has an unknown successor, {successor + 1}")
            earlier[successor].append(number)
    modes = [job.modes[0] for job in jobs]
    capacities = {f"R{at}": each.capacity for at, each in enumerate(project.resources, 1)}
    demands: Columns = {
        name: [mode.demands[at] for mode in modes] for at, name in enumerate(capacities)
    }
    if not capacities or any(mode.duration and not any(mode.demands) for mode in modes):
        # A job that needs nothing would be skipped, and its duration lost from the chain.
        capacities["slots"], demands["slots"] = max(1, len(jobs)), [1] * len(jobs)
    ids, durations = list(range(1, len(jobs) + 1)), [mode.duration for mode in modes]
    table = table_of_columns({"id": ids, "duration": durations, "after": earlier} | demands, place)
    machines = next(iter(capacities))
    table.known, table.row_word, table.capacity = True, "job", str(capacities.pop(machines))
    table.columns = {"id": 0, "duration": 1, "machines": 3}
    table.implies(request.hints, "after", capacities)
    return table
