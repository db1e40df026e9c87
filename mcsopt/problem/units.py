"""Exact conversion between users' decimal numbers and the integer grid used inside."""

import logging
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcsopt.problem.inputs.keywords import (
    Flags,
    Numbers,
)
from mcsopt.problem.limits import MAX_COLUMN_TOTAL, MAX_DECIMALS, MAX_ITEMS, MAX_SIZE
from mcsopt.support.arrays import BoolArray, IntArray, NumberArray, first_true
from mcsopt.support.errors import InputError, SizeError

Number = int | float

_log = logging.getLogger("mcsopt")


class Gridded(NamedTuple):
    """A column that is on a grid already: its numbers are `values / 10**decimals`."""

    values: IntArray
    decimals: int


def frozen_column(values: ArrayLike, name: str) -> IntArray:
    """A read-only, contiguous int64 view. Kernels are then compiled for one type only."""
    array = np.asarray(values)
    if array.ndim != 1 or (len(array) and array.dtype.kind not in "iu"):
        raise InputError(f"{name}: expected a flat column of integers")
    column = np.ascontiguousarray(array, np.int64).view()
    column.flags.writeable = False
    return column


def frozen_flags(values: ArrayLike | Flags, name: str) -> BoolArray:
    """A read-only column of yes and no, from booleans or from 0 and 1."""
    array = np.asarray(values)
    if array.dtype != bool or array.ndim != 1:
        whole = frozen_column(array, name)
        if (index := first_true((whole < 0) | (whole > 1))) is not None:
            raise SizeError(name, index, f"{whole[index]} is neither yes (1) nor no (0)")
    column = np.ascontiguousarray(array, bool).view()
    column.flags.writeable = False
    return column


def to_grid(values: Numbers, column: str, largest: int = MAX_SIZE) -> tuple[IntArray, int]:
    """Return integers and a number of decimals with `values == integers / 10**decimals`.

    A float counts as the short decimal that it stands for: 0.1 + 0.2 is 0.3. One that stands
    for none, such as a measured time, is rounded to the nearest.
    """
    array = _as_column(values, column)
    if array.dtype.kind in "iu":
        _check_range(array, column, 0, largest)
        return array.astype(np.int64), 0
    if array.dtype.kind == "f":
        return _floats_to_grid(array, column, largest)
    exact = [_as_fraction(value, column, index) for index, value in enumerate(array)]
    decimals = max((_decimals_of(value) for value in exact), default=0)
    scaled = np.array([int(value * 10**decimals) for value in exact], dtype=object)
    _check_range(scaled, column, decimals, largest)
    return scaled.astype(np.int64), decimals


def refine(
    values: IntArray, decimals: int, finer: int, column: str, largest: int = MAX_SIZE
) -> IntArray:
    """Move a column from a grid with `decimals` places to one with `finer` places."""
    factor = 10 ** (finer - decimals)
    if (index := first_true(values > largest // factor)) is not None:
        raise _too_large(column, index, grid_text(values[index], decimals), finer, largest)
    return values * factor


def places_that_fit(largest: float, total: float, limit: int = MAX_SIZE) -> int:
    """The most decimal places that keep a column within the limits."""
    room = min(limit / max(largest, 1), MAX_COLUMN_TOTAL / max(total, 1))
    return next((places for places in range(MAX_DECIMALS, 0, -1) if 10**places <= room), 0)


def is_missing(value: object) -> bool:
    """Whether it is None, an empty text, or a NaN of NumPy or pandas."""
    return value is None or str(value).strip().lower() in ("", "nan", "<na>")


def from_grid(value: int, decimals: int) -> Number:
    return int(value) / 10**decimals if decimals else int(value)


def column_from_grid(values: IntArray, decimals: int) -> NumberArray:
    return values / 10**decimals if decimals else values


def grid_text(value: int | np.integer, decimals: int) -> str:
    """The exact decimal text of a grid value, without trailing zeros."""
    whole, part = divmod(abs(int(value)), 10**decimals)
    sign = "-" if value < 0 else ""
    return f"{sign}{whole}.{part:0{decimals}d}".rstrip("0") if part else f"{sign}{whole}"


def exact_decimal(value: Fraction) -> tuple[int, int]:
    """A decimal number as a value on the coarsest grid that holds it, and that grid's places."""
    decimals = _decimals_of(value)
    return int(value * 10**decimals), decimals


def _as_column(values: Numbers, column: str) -> NDArray[Any]:
    if isinstance(values, np.ndarray) and np.ma.is_masked(values):
        raise SizeError(column, int(np.argmax(np.ma.getmaskarray(values))), "the value is missing")
    if isinstance(values, Iterable) and not hasattr(values, "__getitem__"):
        values = list(values)
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):
        array = None
    if array is None or array.ndim != 1:
        raise InputError(f"{column}: expected a flat list or array of numbers")
    if array.dtype.kind in "mM":
        raise InputError(f"{column}: holds dates or time spans; convert them to seconds")
    if len(array) > MAX_ITEMS:
        raise InputError(f"{column}: {len(array):,} values; the limit is {MAX_ITEMS:,}")
    return array


def _check_range(scaled: IntArray, column: str, decimals: int, largest: int) -> None:
    if (index := first_true((scaled < 0) | (scaled > largest))) is not None:
        text = grid_text(scaled[index], decimals)
        if scaled[index] < 0:
            raise SizeError(column, index, f"{text} is negative")
        raise _too_large(column, index, text, decimals, largest)


def _too_large(column: str, index: int, text: str, decimals: int, largest: int) -> SizeError:
    limit = f"{largest // 10**decimals:,}"
    if decimals:
        limit += f" when sizes have {decimals} decimal places"
    return SizeError(column, index, f"{text} is too large: the limit is {limit}; use coarser units")


def _floats_to_grid(array: NDArray[np.float64], column: str, largest: int) -> tuple[IntArray, int]:
    if array.dtype.itemsize < 8:
        array = array.astype(str)  # The shortest text, not the float32's binary expansion.
    array = array.astype(np.float64)
    if (index := first_true(~(array >= 0) | (array > largest))) is not None:
        value = array[index]
        if np.isnan(value):
            raise SizeError(column, index, "the value is missing (NaN)")
        if value < 0:
            raise SizeError(column, index, f"{value:g} is negative")
        raise _too_large(column, index, f"{value:g}", 0, largest)
    noise = np.minimum(2 * np.spacing(array), 0.4 * 10.0**-MAX_DECIMALS)
    for decimals in range(MAX_DECIMALS + 1):
        scaled = np.rint(array * 10**decimals)
        inexact = np.abs(scaled / 10**decimals - array) > noise
        if not inexact.any():
            too_large = np.flatnonzero(scaled > largest)
            if not len(too_large):
                return scaled.astype(np.int64), decimals
            if float(f"{(value := array[too_large[0]]):.14g}") == value:  # Typed, so meant exactly.
                raise _too_large(column, int(too_large[0]), str(value), decimals, largest)
            break
    decimals = places_that_fit(array.max(), array.sum() + len(array), largest)
    _log.info("%s: rounded to %d decimal places", column, decimals)
    return np.rint(array * 10**decimals).astype(np.int64), decimals


def _as_fraction(value: object, column: str, index: int) -> Fraction:
    if is_missing(value):
        raise SizeError(column, index, "the value is missing")
    if isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        exact = Fraction(value if isinstance(value, Fraction) else int(value))
    else:
        try:
            number = Decimal(f"{value:.15g}" if isinstance(value, float) else str(value))
        except InvalidOperation:
            raise SizeError(column, index, f"{str(value)!r} is not a number") from None
        # Checked before expanding, since 1e999999999 is short to write and slow to expand.
        if not number.is_finite() or (number and abs(number.adjusted()) > 30):
            raise SizeError(column, index, f"{value} is out of range")
        exact = Fraction(number) if number else Fraction(0)
    if 10**MAX_DECIMALS % exact.denominator and isinstance(value, float):
        return round(exact, MAX_DECIMALS)
    if 10**MAX_DECIMALS % exact.denominator:
        raise SizeError(
            column, index, f"{value} has more than {MAX_DECIMALS} decimal places; round it"
        )
    return exact


def _decimals_of(value: Fraction) -> int:
    return next(d for d in range(MAX_DECIMALS + 1) if 10**d % value.denominator == 0)
