"""Widths and heights with units, which wait for the strip's width to say the plan's unit."""

import logging
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcsopt.problem.inputs.lengths import (
    ROUGHLY,
    UNIT_NAMES,
    Length,
    has_fraction,
    parse_length,
    typed_length,
)
from mcsopt.problem.inputs.with_units import rounded_down
from mcsopt.problem.limits import MAX_DECIMALS, MAX_SIZE
from mcsopt.problem.units import Gridded, places_that_fit
from mcsopt.reading.columns.names import unit_of
from mcsopt.reading.hints import Amount, Amounts
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.numbers import Exact
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import InputError, SizeError

_log = logging.getLogger("mcsopt")
_ONE = 10**MAX_DECIMALS


class Written(NamedTuple):
    """How a column states its unit. A cell with a unit of its own was read in millimetres."""

    in_header: str | None
    in_cells: frozenset[str]
    has_unit: BoolArray | None
    bare_fractions: bool
    fractions: bool

    def of_rows(self, rows: IntArray) -> "Written":
        return self if self.has_unit is None else self._replace(has_unit=self.has_unit[rows])


def read_lengths(reader: Reader, role: str, blank: tuple[str, ...] = ()) -> tuple[Exact, Written]:
    units: dict[str, str] = {}
    fractions = set()

    def parse(text: str) -> Fraction:
        length = parse_length(text, reader.number)
        if text[0] in ROUGHLY:
            reader.table.notes.append(f"a size behind {text[0]} is taken as it stands")
        if length.unit:
            units[text] = length.unit
        elif has_fraction(text):
            fractions.add(text)
        elif _ONE % length.amount.denominator:  # A length that a program has converted.
            reader.rounded.add(role)
        return _floored(length.to("mm"))

    in_header = UNIT_NAMES.get(unit_of(reader.table.name_of(role)).rstrip("."))
    if "unit" in reader.cells.columns and not in_header:
        in_header = _spread_units(reader, role)
    exact, has_unit = reader.numbers(role, parse, blank), None
    if units:
        has_unit = np.array([text in units for text in reader.cells.columns[role].tolist()])
    in_cells = frozenset(units.values())
    any_fraction = bool(fractions) or any(map(has_fraction, units))
    return exact, Written(in_header, in_cells, has_unit, bool(fractions), any_fraction)


def _spread_units(reader: Reader, role: str) -> str | None:
    """The unit that a column of units states for all rows. Else each bare size gets its row's."""
    units, sizes = reader.cells.columns["unit"], reader.cells.columns[role]
    stated = {UNIT_NAMES.get(unit.lower()) for unit in set(units[reader.cells.kept].tolist())}
    if len(stated) == 1 and None not in stated:
        return stated.pop()
    bare = np.array([size[-1:].isdigit() for size in sizes.tolist()], bool)
    sizes[bare] = np.strings.add(sizes[bare], units[bare])
    return None


def plan_unit(
    width: Amounts, written: list[Written], mixes_axes: bool, place: str, flag: str = "--width"
) -> str | None:
    """The unit of the strip's width, or else the one that the file states."""
    widths = width if isinstance(width, list | tuple) else [width]
    typed = [_typed(size, "width").unit for size in widths if isinstance(size, str)]
    if unit := next(filter(None, typed), None):
        return unit
    in_cells = {unit for column in written for unit in column.in_cells}
    stated = in_cells | {column.in_header for column in written if column.in_header}
    if len(stated) > 1 and (in_cells or mixes_axes):
        raise InputError(
            f"{place}: has lengths in {' and '.join(sorted(stated))}; "
            f"give {flag} with its unit, as in 1200mm"
        )
    if in_cells:
        _log.info("%s: %s has no unit, so it is in %s, like the cells", place, flag, *stated)
    # With two units in the header alone, each axis stays in its own.
    return stated.pop() if len(stated) == 1 else None


def in_unit(
    role: str, sizes: Gridded, written: dict[str, Written], unit: str | None, place: str
) -> Gridded:
    if unit is None:
        return sizes
    has_unit = written[role].has_unit
    has_unit = np.zeros(len(sizes.values), bool) if has_unit is None else has_unit
    bare_unit = _bare_unit(role, written, unit)
    if bare_unit is None and not has_unit.all():
        cause = f"has no unit, and may not be in {unit}; write one in the cell or the header"
        raise SizeError(role, int(has_unit.argmin()), cause)
    if not has_unit.any() and bare_unit == unit:
        return sizes
    to_plan = [Length(Fraction(1), each).to(unit) for each in (bare_unit or unit, "mm")]
    # Sizes are at most 10**15, so the flag fits beside them.
    distinct, inverse = np.unique(sizes.values * 2 + has_unit, return_inverse=True)
    exact = [code // 2 * to_plan[code % 2] / 10**sizes.decimals for code in distinct.tolist()]
    largest = float(max(exact, default=0)) + 1
    most = places_that_fit(largest, largest * len(inverse))
    step = math.lcm(*{value.denominator for value in exact})
    decimals = next((places for places in range(most) if 10**places % step == 0), most)
    if 10**decimals % step:  # Down, so that parts which fit exactly still do.
        _log.info("%s: rounded each %s down to %d decimal places of %s", place, role, most, unit)
    values = [min(int(value * 10**decimals), MAX_SIZE + 1) for value in exact]
    return Gridded(np.array(values, np.int64)[inverse], decimals)


def widths_in_unit(width: Amounts, unit: str | None) -> Amounts:
    if isinstance(width, list | tuple):
        return [typed_in_unit(each, "width", unit) for each in width]
    return typed_in_unit(width, "width", unit) if isinstance(width, str) else width


def typed_in_unit(value: Amount, name: str, unit: str | None, flag: str = "--width") -> Amount:
    """A flag's or keyword's length as a bare number. Only text can have a unit."""
    if not isinstance(value, str):
        return value
    return rounded_down(exact_in_unit(_typed(value, name), name, unit, flag))


def exact_in_unit(length: Length, name: str, unit: str | None, flag: str = "--width") -> Fraction:
    if length.unit and not unit:
        raise InputError(f"--{name} is in {length.unit}, but {flag} has no unit; give it one")
    return length.to(unit)


def _bare_unit(role: str, written: dict[str, Written], unit: str) -> str | None:
    """The unit of a column's bare numbers, or None if it could be another."""
    own, columns = written[role], written.values()
    if in_header := own.in_header or next(filter(None, (c.in_header for c in columns)), None):
        return in_header
    others = {each for column in columns for each in column.in_cells}
    others |= {"in" for column in columns if column.bare_fractions}
    return unit if others <= {unit} else None


def _typed(text: str, name: str) -> Length:
    try:
        return typed_length(text)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def _floored(value: Fraction) -> Fraction:
    return Fraction(int(value * _ONE), _ONE)
