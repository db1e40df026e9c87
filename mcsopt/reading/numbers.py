"""Text to exact numbers: plain cells a column at a time, the others one by one."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from string import digits as ascii_digits
from typing import NamedTuple

import numpy as np

from mcsopt.problem.limits import MAX_DECIMALS
from mcsopt.problem.units import grid_text
from mcsopt.reading.table import TEXT, TextArray, shown
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import SizeError

_ONE = 10**MAX_DECIMALS
_LARGEST = 9 * 10**18
_LONGEST_TEXT = 80
_LONGEST_PLAIN = 18  # So many digits always fit in int64.
_FLOAT_DIGITS = 15
_POWERS = 10 ** np.arange(MAX_DECIMALS + 1)

_PLAIN = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' _\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


class Exact(NamedTuple):
    """A column of numbers, each `whole + nanos / 10**9` with nanos of the same sign."""

    whole: IntArray
    nanos: IntArray

    def is_zero(self) -> BoolArray:
        return (self.whole | self.nanos) == 0

    def of_rows(self, rows: IntArray | BoolArray | slice) -> "Exact":
        return Exact(self.whole[rows], self.nanos[rows])

    def approximate_sum(self) -> float:
        return float(self.whole.sum(dtype=float) + self.nanos.sum(dtype=float) / _ONE)

    def minus(self, other: "Exact") -> "Exact":
        """A negative difference shows in `whole`, but is of no further use."""
        borrow, nanos = np.divmod(self.nanos - other.nanos, _ONE)
        return Exact(self.whole - other.whole + borrow, nanos)

    def least(self, rows: BoolArray) -> tuple[int, int]:
        """The `whole` and `nanos` of the least of these rows."""
        whole = int(self.whole[rows].min())
        return whole, int(self.nanos[rows & (self.whole == whole)].min())

    def since(self, origin: tuple[int, int], rows: BoolArray) -> "Exact":
        """These rows less the origin, and 0 in the others."""
        return Exact(*(part * rows for part in self.minus(Exact(*np.array(origin)[:, None]))))

    def times(self, factor: int | Fraction) -> "Exact":
        """Rounded down to 9 places, and capped where it is far beyond every limit."""
        if factor == 1:
            return self
        above, below = factor.as_integer_ratio()
        nanos = (self.whole.astype(object) * _ONE + self.nanos) * above // below
        whole = np.minimum(nanos // _ONE, _LARGEST)
        return Exact(whole.astype(np.int64), (nanos % _ONE).astype(np.int64))

    def rounded(self, decimals: int) -> "Exact":
        step = 10 ** (MAX_DECIMALS - decimals)
        carry, nanos = np.divmod((self.nanos + step // 2) // step * step, _ONE)
        return Exact(self.whole + carry, nanos)

    def decimals(self) -> int:
        step = int(np.gcd.reduce(self.nanos, initial=_ONE)) if self.nanos.any() else _ONE
        return next(d for d in range(MAX_DECIMALS + 1) if step % 10 ** (MAX_DECIMALS - d) == 0)

    def on_grid(self, decimals: int, column: str, largest: int) -> IntArray:
        """The numbers in units of 10**-decimals, which must not be coarser than their own."""
        limit = largest // 10**decimals
        near_limit = max(self.whole.max(initial=0), -self.whole.min(initial=0)) >= limit
        if near_limit and (too_large := np.abs(self.whole) + (self.nanos != 0) > limit).any():
            places = f" when sizes have {decimals} decimal places" if decimals else ""
            cause = f"the value is too large: the limit is {limit:,}{places}; use coarser units"
            raise SizeError(column, int(too_large.argmax()), cause)
        if not decimals and not self.nanos.any():
            return self.whole
        return self.whole * 10**decimals + self.nanos // 10 ** (MAX_DECIMALS - decimals)


def parse_number(text: str, mark: str | None = ".") -> Fraction:
    """The exact value of a cell. `mark` is the decimal mark, which only 1.234 and 1,234 need."""
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    sign = -1 if text.startswith("-") else 1
    digits = text[1:] if text.startswith(("+", "-")) else text
    if len(digits) > _LONGEST_TEXT:
        raise ValueError("is not a number")
    if unclear := _TWO_READINGS.fullmatch(digits):
        if mark is None:
            raise ValueError(
                f"could be {digits.replace(',', '.')} or {digits.replace(unclear[1], '')}; "
                "name the decimal mark with --decimal point or --decimal comma"
            )
        if mark != unclear[1]:
            digits = digits.replace(unclear[1], "")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    plain = _PLAIN.fullmatch(digits)
    if not plain:
        raise ValueError("is not a number")
    if plain[2] and abs(int(plain[2][1:])) > 99:
        raise ValueError("is out of range")
    number = Decimal(digits.replace(",", "."))
    if _ONE % Fraction(number).denominator:
        # A printed float: 0.30000000000000004 is 0.3.
        number = Decimal(f"{number:.{_FLOAT_DIGITS}g}")
    return sign * Fraction(number)


def decimal_text(value: Fraction | int) -> str:
    """A computed number as a cell."""
    return grid_text(round(value * _ONE), MAX_DECIMALS)


def decimal_mark(cells: Iterable[str], point_by_default: bool) -> str | None:
    """The decimal mark that the unambiguous cells agree on, if they do."""
    marks, unclear_commas = set(), False
    for cell in cells:
        for digits in re.findall(r"\d*[.,][\d.,]*\d", cell[:_LONGEST_TEXT]):
            if _TWO_READINGS.fullmatch(digits):
                unclear_commas |= "," in digits
                continue
            last = "." if digits.rfind(".") > digits.rfind(",") else ","
            marks.add(last if digits.count(last) == 1 else ".,".replace(last, ""))
    if not marks and point_by_default and not unclear_commas:
        return "."
    return marks.pop() if len(marks) == 1 else None


def parse_column(
    cells: TextArray, column: str, parse: Callable[[str], Fraction], mark: str | None = "."
) -> Exact:
    """Exact numbers. `parse` gets each distinct other cell, and may raise ValueError."""
    plain, exact = _parse_plain(cells, mark)
    return _parse_others(cells, np.flatnonzero(~plain), column, parse, exact)


def parse_rounding(
    cells: TextArray, column: str, parse: Callable[[str], Fraction], mark: str | None
) -> tuple[Exact, bool]:
    """As `parse_column`, but to the nearest of 9 places, and whether that changed a number."""
    plain, exact = _parse_plain(cells, mark)
    long = np.flatnonzero(~plain)
    long = long[np.strings.find(cells[long], mark or ".") >= 0]
    whole, _, part = np.strings.partition(cells[long], np.array(mark or ".", TEXT))
    bare = (np.strings.str_len(part) > MAX_DECIMALS) & (np.strings.str_len(whole) <= _FLOAT_DIGITS)
    bare &= np.strings.strip(np.strings.add(whole, part), ascii_digits) == ""
    long, whole, part = long[bare], whole[bare], part[bare]
    ten_places = part.astype(f"S{MAX_DECIMALS + 1}").astype(np.int64)
    carry, exact.nanos[long] = np.divmod((ten_places + 5) // 10, _ONE)
    exact.whole[long], plain[long] = np.strings.add("0", whole).astype(np.int64) + carry, True
    changed = bool((np.strings.str_len(np.strings.rstrip(part, "0")) > MAX_DECIMALS).any())

    def nearest(text: str) -> Fraction:
        nonlocal changed
        if _ONE % (value := parse(text)).denominator == 0:
            return value
        changed = True
        return round(value, MAX_DECIMALS)

    exact = _parse_others(cells, np.flatnonzero(~plain), column, nearest, exact)
    return exact, changed


def _parse_others(
    cells: TextArray, others: IntArray, column: str, parse: Callable[[str], Fraction], exact: Exact
) -> Exact:
    texts = cells[others].tolist()
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    code_of_cell = np.fromiter(map(codes.__getitem__, texts), np.int64, len(texts))
    values = []
    for text in codes:
        try:
            values.append(_split(parse(text)))
        except ValueError as error:
            cause = f"{shown(text)} {error}" if text else "the value is missing; fill it in"
            raise SizeError(column, int(others[texts.index(text)]), cause) from None
    if texts:
        exact.whole[others], exact.nanos[others] = np.array(values)[code_of_cell].T
    return exact


def _parse_plain(cells: TextArray, mark: str | None) -> tuple[np.ndarray, Exact]:
    """Which cells are bare digits, with or without the decimal mark, and their values."""
    length = np.strings.str_len(cells)
    longest = min(int(length.max(initial=1)), _LONGEST_PLAIN) or 1
    try:
        letters = cells.astype(f"S{longest}").view(np.uint8).reshape(-1, longest)
    except UnicodeEncodeError:
        ascii_only = [cell.encode("ascii", "replace") for cell in cells.tolist()]
        letters = np.array(ascii_only, f"S{longest}").view(np.uint8).reshape(-1, longest)
    values = np.zeros(len(cells), np.int64)
    digits, marks, places = np.zeros((3, len(cells)), np.uint8)
    for letter in np.ascontiguousarray(letters.T):
        digit = letter - np.uint8(ord("0"))
        is_digit = digit < 10
        values *= is_digit * np.uint8(9) + np.uint8(1)
        values += digit * is_digit
        digits += is_digit
        places += marks * is_digit
        marks += letter == ord(mark or "\xff")
    plain = (digits + marks == length) & (digits > 0) & (marks <= 1) & (places <= MAX_DECIMALS)
    places[~plain] = 0
    if not places.any():
        return plain, Exact(values, np.zeros_like(values))
    whole, part = np.divmod(values, _POWERS[places])
    return plain, Exact(whole, part * _POWERS[MAX_DECIMALS - places])


def _split(value: Fraction) -> tuple[int, int]:
    if _ONE % value.denominator:
        raise ValueError(f"has more than {MAX_DECIMALS} decimal places; round it")
    whole, nanos = divmod(abs(value.numerator) * (_ONE // value.denominator), _ONE)
    if whole > _LARGEST:
        raise ValueError("is too large; use coarser units")
    return (-whole, -nanos) if value.numerator < 0 else (whole, nanos)
