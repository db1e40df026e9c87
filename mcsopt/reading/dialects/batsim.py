"""The simulator Batsim: its workloads, and its output as Evalys reads it."""

from fractions import Fraction

from mcsopt.reading.columns.derived import keys_of, prefer
from mcsopt.reading.dialects.json_tables import Record, cell_text, table_of_columns
from mcsopt.reading.hints import Hints
from mcsopt.reading.numbers import decimal_text, parse_number
from mcsopt.reading.table import Request, Table
from mcsopt.support.errors import InputError

_DEMANDS = ("requestednumberofprocessors", "requestednumberofresources")
_UNKNOWN = ("", "-1", "-1.0", "-1.000000")
_DEEPEST_PROFILE = 50


def is_output(table: Table) -> bool:
    keys = keys_of(table)
    return "executiontime" in keys and any(key in keys for key in _DEMANDS)


def read_output(table: Table, request: Request) -> Table:
    return _with_conventions(table, request.hints, "jobid", "executiontime", *_DEMANDS)


def is_workload(document: object) -> bool:
    fields = _lowered(document)
    jobs = fields.get("jobs")
    if not isinstance(jobs, list) or not all(isinstance(job, dict) for job in jobs):
        return False
    return "nb_res" in fields or any("res" in _lowered(job) for job in jobs[:1])


def read_workload(document: Record, request: Request) -> Table:
    """A job takes as long as its profile's delays, up to its walltime."""
    document = _lowered(document)
    jobs, profiles = list(map(_lowered, document["jobs"])), _Profiles(document.get("profiles"))
    durations, estimated = [], 0
    for number, job in enumerate(jobs, 1):
        try:
            delay = profiles.seconds(cell_text(job.get("profile")))
            limit = parse_number(cell_text(job.get("walltime")) or "-1")
        except ValueError as error:
            cause = f"its walltime or a value in its profile {error}"
            raise InputError(f"{request.place}, record {number}: {cause}") from None
        known = [time for time in (delay, limit if limit > 0 else None) if time is not None]
        durations.append(decimal_text(min(known)) if known else "")
        estimated += delay is None and limit > 0
    fields = ("id", "res", "subtime", "walltime", "profile")
    names = dict.fromkeys([*fields, *(jobs[0] if jobs else ())])
    columns = {name: [job.get(name) for job in jobs] for name in names} | {"duration": durations}
    table = table_of_columns(columns, request.place)
    table.capacity = cell_text(document.get("nb_res")) or None
    if estimated:
        table.notes.append(f"{estimated:,} jobs have no fixed delay, so their walltime counts")
    return _with_conventions(table, request.hints, "id", "duration", "res")


def _with_conventions(table: Table, hints: Hints, name: str, time: str, *demands: str) -> Table:
    prefer(table, hints, "id", name)
    prefer(table, hints, "duration", time)
    prefer(table, hints, "machines", *demands)
    table.known, table.seconds_per_unit, table.is_log, table.unknown = True, 1, True, _UNKNOWN
    if not hints.release_column:
        table.notes.append("submit times are ignored; --release-column submit uses them")
    return table


def _lowered(value: object) -> Record:
    return {name.lower(): part for name, part in value.items()} if isinstance(value, dict) else {}


class _Profiles:
    def __init__(self, profiles: object) -> None:
        self._profiles = profiles if isinstance(profiles, dict) else {}
        self._seconds: dict[str, Fraction | None] = {}

    def seconds(self, name: str, depth: int = 0) -> Fraction | None:
        """None if the time depends on the simulated platform."""
        if depth > _DEEPEST_PROFILE:
            raise ValueError("is nested too deeply, or in a cycle")
        if name not in self._seconds:
            self._seconds[name] = self._computed(_lowered(self._profiles.get(name)), depth)
        return self._seconds[name]

    def _computed(self, profile: Record, depth: int) -> Fraction | None:
        if "delay" in profile:
            return parse_number(cell_text(profile["delay"]))
        if not isinstance(sequence := profile.get("seq"), list):
            return None
        parts = [self.seconds(cell_text(part), depth + 1) for part in sequence]
        repeats = parse_number(cell_text(profile.get("repeat", profile.get("nb", 1))))
        total = None if None in parts else repeats * sum(filter(None, parts))
        if total and abs(total) > 10**18:
            raise ValueError("is too large")
        return total
