"""Durations and releases, in one unit: seconds, if any cell or the user names a unit."""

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
_VAGUE = "time zeit temps tiempo tempo tijd czas tid время"
_UNIX_TIME = 10**9  # Since 2001. No job waits that long.
_RISING_BY_CHANCE = 5  # More rows than this are seldom in order by chance.


class Times(NamedTuple):
    durations: Exact
    releases: Exact | None
    moments: BoolArray | None  # The rows whose releases count from the earliest of them.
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
    releases, moments, release_unit = None, None, unit
    if "release" in table.columns:
        releases, moments, release_unit = _releases(reader, bare_unit, unit)
    if unit and release_unit and (chosen or release_unit != unit):
        durations, releases = durations.times(unit), releases and releases.times(release_unit)
        timed, unit = timed or (unit, release_unit) != (1, 1), 1
    if timed:
        table.notes.append("times are in seconds")
    return Times(durations, releases, moments, unit)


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


def _releases(
    reader: Reader, bare_unit: Unit, duration_unit: Unit
) -> tuple[Exact, BoolArray | None, Unit]:
    table, cells = reader.table, reader.cells
    unit = seconds_of(table.name_of("release")) or bare_unit
    stated = cells.kept & ~np.isin(cells.columns["release"], (*_NOT_YET, *table.unknown))
    if dated := _holds_dates(reader, "release"):
        (releases,), timed = _dates(reader, "release"), True
    else:
        releases, timed = _read(reader, "release", unit, _clock_unit(reader, unit), _NOT_YET)
    if timed and duration_unit is None:
        raise InputError(
            f"{table.place}: the releases are dates or times, but the durations have no unit; "
            "name it with --duration-unit"
        )
    if not timed and duration_unit and unit is None and not releases.is_zero().all():
        raise _no_unit(reader, "release", int(releases.is_zero().argmin()), "the durations have")
    are_moments = dated or table.is_log or (releases.whole[stated] >= _UNIX_TIME).all()
    return releases, stated if are_moments else None, 1 if timed else unit or duration_unit


def _holds_dates(reader: Reader, role: str) -> bool:
    column = reader.cells.columns[role]
    filled = column[reader.cells.kept & ~np.isin(column, _NOT_YET)]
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
