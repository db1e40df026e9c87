"""Sizes given in Python as text with a unit or a fraction, such as "1.2 m" or "11 13/32"."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar, cast

import numpy as np

from mcsopt.problem.inputs.lengths import Length, has_fraction, typed_length
from mcsopt.problem.limits import MAX_DECIMALS
from mcsopt.problem.units import Gridded, grid_text
from mcsopt.problem.words import LENGTH_UNITS
from mcsopt.support.errors import InputError, SizeError

_Sizes = TypeVar("_Sizes")


def rounded_down(amount: Fraction) -> str:
    """At the last decimal place, so that parts which fit exactly still do."""
    return grid_text(int(amount * 10**MAX_DECIMALS), MAX_DECIMALS)


def lengths_in(sizes: object) -> dict[str, Length]:
    """The texts with a unit or a fraction, in one size or in a column."""
    if isinstance(sizes, Gridded) or getattr(getattr(sizes, "dtype", ""), "kind", "O") in "iuf":
        return {}
    column = sizes if _is_column(sizes) else [sizes]
    if not any(issubclass(kind, str) for kind in set(map(type, cast(Iterable[object], column)))):
        return {}
    found = {}
    for text in dict.fromkeys(s for s in cast(Iterable[object], column) if isinstance(s, str)):
        try:
            length = typed_length(text)
        except ValueError:
            continue  # `to_grid` will name its place.
        if length.unit or has_fraction(text):
            found[text] = length
    return found


def units_in(*columns: object) -> list[str]:
    lengths = (length for column in columns for length in lengths_in(column).values())
    return list(dict.fromkeys(length.unit for length in lengths if length.unit))


def any_fraction(*columns: object) -> bool:
    return any(has_fraction(text) for column in columns for text in lengths_in(column))


def plan_unit(unit: str | None, stock: object, widths: object, heights: object) -> str | None:
    """The unit that is named, else that of the strips or the stock, else that of the items."""
    if unit is not None and unit not in LENGTH_UNITS:
        raise InputError(f"unit must be one of {', '.join(LENGTH_UNITS)}, not {unit!r}")
    if unit is not None:
        return unit
    of_items = units_in(widths, heights)
    units = units_in(stock)[:1] or of_items
    if len(units) > 1:
        raise InputError(f"the sizes are in {' and '.join(units)}; give unit= for the plan")
    if set(of_items) - set(units):
        for name, column in (("width", widths), ("height", heights)):
            _require_units(column, name, units[0])
    return units[0] if units else None


def bare(sizes: _Sizes, name: str, unit: str | None) -> _Sizes:
    """The same size or column, with each such text as a plain decimal in the unit."""
    if not (lengths := lengths_in(sizes)):
        return sizes
    if unit is None and (stated := units_in(sizes)):
        raise InputError(f"{name} is in {stated[0]}, but the other sizes have no unit; give unit=")
    plain = {text: rounded_down(length.to(unit)) for text, length in lengths.items()}
    if not _is_column(sizes):
        return cast(_Sizes, plain[str(sizes)])
    column = cast(Iterable[object], sizes)
    return cast(_Sizes, [plain.get(s, s) if isinstance(s, str) else s for s in column])


def reusable(sizes: _Sizes) -> _Sizes:
    """A generator as a list."""
    is_iterator = isinstance(sizes, Iterable) and not hasattr(sizes, "__len__")
    return cast(_Sizes, list(cast(Iterable[object], sizes))) if is_iterator else sizes


def _is_column(sizes: object) -> bool:
    if isinstance(sizes, np.ndarray):
        return sizes.ndim > 0
    return isinstance(sizes, Iterable) and not isinstance(sizes, str)


def _require_units(column: object, name: str, unit: str) -> None:
    lengths = lengths_in(column)
    for index, size in enumerate(cast(Iterable[object], column) if _is_column(column) else ()):
        if not (isinstance(size, str) and size in lengths and lengths[size].unit):
            raise SizeError(name, index, f"has no unit, and may not be in {unit}; give unit=")
