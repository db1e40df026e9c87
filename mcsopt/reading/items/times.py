"""A job's times, in one unit: seconds, if any cell or the user names a unit."""

from copy import copy
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from string import ascii_letters
from typing import NamedTuple

import numpy as np

from mcsopt.problem.words import TIME_UNITS
from mcsopt.reading.columns.names import among, key_of, seconds_of
from mcsopt.reading.columns.unused import unused
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.numbers import Exact, parse_column
from mcsopt.reading.table import TextArray, begins_with_number, shown
from mcsopt.reading.units.dates import day_comes_first, is_date, parse_date
from mcsopt.reading.units.durations import parse_duration
from mcsopt.support.arrays import BoolArray
from mcsopt.support.errors import InputError, SizeError

Unit = int | Fraction | None  # In seconds.

_NOT_YET = ("", "-", "Unknown", "None", "N/A", "NA", "NaT", "NaN", "nan", "null", "NULL", "(null)")
_INSTANTS = {"release": "releases", "fixed": "fixed starts"}
_VAGUE = "time zeit temps tiempo tempo tijd czas tid время"
_UNIX_TIME = 10**9  # Since 2001. No job waits that long.
_RISING_BY_CHANCE = 5  # More rows than this are seldom in order by chance.


class Instants(NamedTuple):
    """A column of releases or of fixed starts, with 0 in the rows that have none."""

    times: Exact
    stated: BoolArray
    clock: str | None  # What they were read off, unless they count from the start of the plan.
    seconds_per_unit: Unit

    @property
    def moments(self) -> BoolArray:
        """The rows on the clock. Among dates or Unix times, 0 is the start of the plan."""
        later = ~self.times.is_zero()
        return self.stated | later if self.clock == "log" else later


class Times(NamedTuple):
    durations: Exact
    instants: dict[str, Instants]  # By role.
    seconds_per_unit: Unit


def read_times(reader: Reader) -> Times:
    table, chosen = reader.table, TIME_UNITS.get(reader.hints.duration_unit or "")
    role = "duration" if "duration" in table.columns else "start"
    bare_unit = chosen or table.seconds_per_unit or seconds_of(table.name_of(role))
    if role == "duration":
        durations, timed = _read(reader, role, bare_unit, _clock_unit(reader, bare_unit))
        _check_not_arrivals(reader, durations)
    else:
        durations, timed = _spans(reader, bare_unit)
    unit: Unit = 1 if timed else bare_unit
    readers = {"release": _with_awaited_rows(reader), "fixed": reader}
    stated = {role: _stated(readers[role], role) for role in _INSTANTS if role in table.columns}
    instants = {
        role: _instants(readers[role], role, stated[role], bare_unit, unit) for role in stated
    }
    _check_one_clock(reader, instants)
    units = {unit, *(each.seconds_per_unit for each in instants.values())}
    if unit and (chosen or len(units) > 1):
        durations = durations.times(unit)
        for role, each in instants.items():
            in_seconds = each.times.times(each.seconds_per_unit or unit)
            instants[role] = each._replace(times=in_seconds, seconds_per_unit=1)
        timed, unit = timed or units != {1}, 1
    if timed:
        table.notes.append("times are in seconds")
    return Times(durations, instants, unit)


def _clock_unit(reader: Reader, unit: Unit) -> int | None:
    if unit in (60, 3600):
        return int(unit or 0)
    return reader.table.clock_unit or (60 if unit == 1 else None)


def _read(
    reader: Reader, role: str, unit: Unit, clock_unit: int | None, blank: tuple[str, ...] = ()
) -> tuple[Exact, bool]:
    """The column, and whether a cell had a unit. Then all are in seconds."""
    timed = set()

    def parse(text: str) -> Fraction:
        seconds = parse_duration(text[:80], reader.number, clock_unit)
        if seconds is not None and len(text) <= 80:
            timed.add(text)
            return seconds
        try:
            return reader.number(text)
        except ValueError as error:
            raise ValueError(str(error).replace("a number", "a duration")) from None

    exact, cells = reader.numbers(role, parse, blank), reader.cells.columns[role]
    if not timed:
        return exact, False
    # Every cell was readable, and one with a unit has a colon or ends in a letter.
    bare = np.strings.find(cells, ":") < 0
    bare[bare] = np.strings.rstrip(cells[bare], ascii_letters) == cells[bare]
    bare &= ~exact.is_zero()
    if bare.any():
        if unit is None:
            raise _no_unit(reader, role, int(bare.argmax()), f"{shown(min(timed))} has")
        exact.whole[bare], exact.nanos[bare] = exact.of_rows(bare).times(unit)
    return exact, True


def _no_unit(reader: Reader, role: str, index: int, others: str) -> SizeError:
    cell = shown(reader.cells.columns[role][index])
    remedy = "give the unit of bare numbers with --duration-unit"
    return SizeError(role, index, f"{cell} has no unit, but {others}; {remedy}")


def _spans(reader: Reader, unit: Unit) -> tuple[Exact, bool]:
    cells = reader.cells
    for role in ("start", "end"):
        cells.skip(np.isin(cells.columns[role], (*_NOT_YET, *reader.table.unknown)), f"no {role}")
    if _holds_dates(reader, "start") or _holds_dates(reader, "end"):
        (start, end), timed = _dates(reader, "start", "end"), True
    else:
        start, timed = _read(reader, "start", unit, 3600)
        end, end_timed = _read(reader, "end", unit, 3600)
        role, bare = ("end", end) if timed else ("start", start)
        if timed != end_timed and not bare.is_zero().all():
            raise SizeError(role, int(bare.is_zero().argmin()), "write both times alike")
        timed |= end_timed
    spans = end.minus(start)
    if (backwards := spans.whole < 0).any():
        cause = "the job ends before it starts; correct it, or add dates"
        raise SizeError("end", int(backwards.argmax()), cause)
    return spans, timed


def _stated(reader: Reader, role: str) -> BoolArray:
    """The rows that have a time. Reading a column writes 0 into the others, so this comes first."""
    blank = np.isin(reader.cells.columns[role], (*_NOT_YET, *reader.table.unknown))
    return reader.cells.kept & ~blank


def _instants(
    reader: Reader, role: str, stated: BoolArray, bare_unit: Unit, duration_unit: Unit
) -> Instants:
    table, cells = reader.table, reader.cells
    unit = seconds_of(table.name_of(role)) or bare_unit
    if dated := _holds_dates(reader, role):
        # Read together, two columns agree on the time zone and on whether the day comes first.
        roles = [each for each in _INSTANTS if each in cells.columns and _holds_dates(reader, each)]
        times, timed = _dates(reader, *roles)[roles.index(role)], True
    else:
        times, timed = _read(reader, role, unit, _clock_unit(reader, unit), _NOT_YET)
    later = times.whole[stated & ~times.is_zero()]
    in_unix_time = len(later) > 0 and bool((later >= _UNIX_TIME).all())
    if table.origin and in_unix_time and not timed:  # As with SLURM_TIME_FORMAT=%s.
        unit = 1
    if timed and duration_unit is None:
        raise InputError(
            f"{table.place}: the {_INSTANTS[role]} are dates or times, but the durations have no "
            "unit; name it with --duration-unit"
        )
    if not timed and duration_unit and unit is None and not times.is_zero().all():
        raise _no_unit(reader, role, int(times.is_zero().argmin()), "the durations have")
    clock = "dates" if dated else "Unix time" if in_unix_time else None
    if clock is None and table.is_log and role == "release":
        clock = "log"
    return Instants(times, stated, clock, 1 if timed else unit or duration_unit)


def _check_one_clock(reader: Reader, instants: dict[str, Instants]) -> None:
    """The first fixed start need not be the start of the plan, so only releases can give that."""
    fixed, releases = instants.get("fixed"), instants.get("release")
    if fixed and fixed.clock and not (releases and releases.clock == fixed.clock):
        raise InputError(
            f"{reader.table.place}: the fixed starts are clock times, but nothing says when the "
            "plan begins; write them like 0 or 1.5h, or give releases alike with --release-column"
        )


def _with_awaited_rows(reader: Reader) -> Reader:
    """A reader that also sees the releases of skipped rows, which pass to those that wait."""
    cells = reader.cells
    if not {"after", "release"} <= cells.columns.keys() or cells.kept.all():
        return reader
    reasons = cells.reasons.copy()
    for row in np.flatnonzero(reasons).tolist():
        if cells.columns["release"][row][:1].isdecimal():
            reasons[row] = 0
    wider = copy(reader)
    wider.cells = replace(cells, reasons=reasons)
    return wider


def _holds_dates(reader: Reader, role: str) -> bool:
    column = reader.cells.columns[role]
    filled = column[reader.cells.kept & ~np.isin(column, (*_NOT_YET, "0"))]
    return any(map(is_date, filled[:100].tolist()))


def _dates(reader: Reader, *roles: str) -> list[Exact]:
    """Seconds since the year 1, and 0 in rows that have none."""
    columns = [reader.texts(role, _NOT_YET) for role in roles]
    if (quick := _plain_dates(columns)) is not None:
        return quick
    day_first = day_comes_first(cell for column in columns for cell in column.tolist())
    zoned: set[bool] = set()

    def parse(text: str) -> Fraction:
        if text == "0":
            return Fraction(0)
        date = parse_date(text[:80], day_first)
        zoned.add(date.tzinfo is not None)
        if len(zoned) > 1:
            raise ValueError("and an earlier date differ in having a time zone; write all alike")
        since = date - datetime.min.replace(tzinfo=date.tzinfo and UTC)
        return Fraction(since // timedelta(microseconds=1), 10**6)

    dates = []
    for role, column in zip(roles, columns, strict=True):
        for index in np.flatnonzero(
            (np.strings.strip(column, "0123456789.,") == "") & (column != "0")
        ):
            if not is_date(column[index]):
                raise SizeError(
                    role, int(index), f"{shown(column[index])} is no date, as others are"
                )
        dates.append(parse_column(column, role, parse))
    return dates


def _plain_dates(columns: list[TextArray]) -> list[Exact] | None:
    """The quick path for dates that all look like 2026-03-01T10:00:00."""
    dates = []
    for column in columns:
        filled = column != "0"
        cells = column[filled]
        shaped = (np.strings.str_len(cells) == 19) & (np.strings.count(cells, ":") == 2)
        if not (shaped & (np.strings.find(cells, "-") == 4)).all():
            return None
        dates.append(Exact(*np.zeros((2, len(column)), np.int64)))
        try:
            since = cells.astype("S19").astype("datetime64[s]") - np.datetime64("0001-01-01")
        except ValueError:
            return None
        dates[-1].whole[filled] = since.astype(np.int64)
    return dates


def _check_not_arrivals(reader: Reader, times: Exact) -> None:
    """In traces of GPU clusters, a column called "time" says when each job arrives."""
    table, name = reader.table, reader.table.name_of("duration")
    if "duration" not in table.guessed or not among(key_of(name), _VAGUE):
        return
    values = (times.whole + times.nanos / 1e9)[reader.cells.kept]
    if len(values) < 2 or values[0] == values[-1] or (np.diff(values) < 0).any():
        return
    other_numbers = any(any(map(begins_with_number, table.sample(at))) for at in unused(table))
    doubt = f"column {shown(name)} only rises, so it may hold arrival times"
    remedy = f"name the durations with --duration-column, even if that is {shown(name)}"
    in_order = len(values) > (2 if other_numbers else _RISING_BY_CHANCE)
    if in_order or not 0 < values[0] < _UNIX_TIME:
        raise InputError(f"{table.place}: {doubt}; {remedy}")
    if len(values) > 2:
        table.warnings.append(f"{doubt}; {remedy}")
