"""Lengths as workshops write them: 500 mm, 1.2m, 12 1/2", 1-1/4, 3 ½, 5' 3"."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from mcsopt.problem.words import LENGTH_UNITS

UNIT_NAMES = {
    name: unit
    for unit, names in {
        "mm": "mm millimeter millimeters millimetre millimetres мм",
        "cm": "cm centimeter centimeters centimetre centimetres см",
        "m": "m meter meters metre metres м",
        "in": 'in inch inches zoll "',
        "ft": "ft foot feet '",
    }.items()
    for name in names.split()
}

ROUGHLY = "~≈"  # SketchUp puts this before a size that it shows rounded.

_MILLIMETRES = {unit: Fraction(str(size)) for unit, size in LENGTH_UNITS.items()}
_MARKS = str.maketrans({"″": '"', "”": '"', "“": '"', "′": "'", "\u2019": "'", "\u2044": "/"})
_SINGLE_FRACTION = re.compile("[¼-¾⅐-⅞]")
_FRACTION = re.compile(r"(?:(\d+)(?: +| *- *))?(\d+) ?/ ?(\d+)")
_WITH_UNIT = re.compile(r"""(.*\d\.?) *([^\W\d]+|["'])\.?""")
_FEET_AND_INCHES = re.compile(
    r"""(\d+) *(?:'|ft\.?|feet|foot)[ -]*(\d.*?) *(?:"|in\.?|inch|inches)"""
)


class Length(NamedTuple):
    amount: Fraction
    unit: str | None

    def to(self, unit: str | None) -> Fraction:
        """The amount in another unit. A bare number is in every unit."""
        if self.unit is None or unit is None:
            return self.amount
        return self.amount * _MILLIMETRES[self.unit] / _MILLIMETRES[unit]


def parse_length(text: str, number: Callable[[str], Fraction]) -> Length:
    """Raises ValueError, as `number` does for the digits."""
    if len(text) > 80:
        raise ValueError("is not a number")
    text = _SINGLE_FRACTION.sub(r" \g<0>", text.translate(_MARKS))
    text = unicodedata.normalize("NFKC", text).translate(_MARKS).replace("''", '"').lower().strip()
    text = text.lstrip(ROUGHLY + " ")
    if both := _FEET_AND_INCHES.fullmatch(text):
        return Length(12 * int(both[1]) + _amount(both[2], number), "in")
    if (stated := _WITH_UNIT.fullmatch(text)) and stated[2] in UNIT_NAMES:
        return Length(_amount(stated[1], number), UNIT_NAMES[stated[2]])
    return Length(_amount(text, number), None)


def unit_at_end(text: str) -> str:
    """The unit in which a length ends, as it is written, or "" for a bare one."""
    stated = _WITH_UNIT.fullmatch(
        unicodedata.normalize("NFKC", text.translate(_MARKS))[:80].strip()
    )
    return stated[2] if stated and stated[2].lower() in UNIT_NAMES else ""


def has_fraction(text: str) -> bool:
    return "/" in unicodedata.normalize("NFKC", text).translate(_MARKS)


def typed_length(text: str) -> Length:
    """A length in a flag or a keyword, where the decimal mark is a point."""
    try:
        return parse_length(text, _typed_number)
    except ValueError:
        raise ValueError(f"{text!r} is not a length like 1200, 1.2m, 48in or 1/8") from None


def typed_sizes(text: str) -> list[str]:
    """The one or two lengths in 6000 or 96x48in, each with its unit."""
    sizes = [size.strip() for size in re.split("[xX×*]", text)]
    if len(sizes) > 2 or any(typed_length(size).amount <= 0 for size in sizes):
        raise ValueError(f"{text!r} is not a size like 2440x1220, 96x48in or 6000")
    return with_shared_unit(sizes)


def with_shared_unit(sizes: list[str]) -> list[str]:
    """A unit after the last size holds for those without one."""
    shared = unit_at_end(sizes[-1])
    return [size if unit_at_end(size) or not size else size + shared for size in sizes]


def _typed_number(text: str) -> Fraction:
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", text):
        raise ValueError
    return Fraction(text)


def _amount(text: str, number: Callable[[str], Fraction]) -> Fraction:
    if not (fraction := _FRACTION.fullmatch(text)):
        return number(text)
    whole, above, below = (int(part or 0) for part in fraction.groups())
    # 121/2 has lost its space, and 600/400 is two sizes.
    if not above < below:
        raise ValueError("is not a number")
    return whole + Fraction(above, below)
