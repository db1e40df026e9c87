"""The numbers of a program are exact: an int where they are whole, and else a Fraction."""

from decimal import Decimal
from fractions import Fraction
from numbers import Rational

import numpy as np

from mcsopt.support.errors import InputError

Exact = int | Fraction
Number = Exact | float | Decimal | np.integer | np.floating

# Beyond any float. A Decimal such as 1e999999999 would take minutes to write out.
_LARGEST_EXPONENT = 400


def exact(value: object, name: str = "a number") -> Exact:
    """Any real number, exactly. A float stands for the short decimal that it prints as.

    NaN, infinity and whatever is no number are an InputError that starts with `name`.
    """
    if type(value) is int:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.bool_):
        return int(value)
    if isinstance(value, Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, float | np.floating | Decimal):
        number = _of_decimal(Decimal(str(value)), name)
    else:
        raise InputError(f"{name} must be a number, not {type(value).__name__}")
    return number.numerator if number.denominator == 1 else number


def _of_decimal(value: Decimal, name: str) -> Fraction:
    if not value.is_finite():
        what = "NaN" if value.is_nan() else "-infinity" if value < 0 else "infinity"
        raise InputError(f"{name} is {what}; it must be a finite number")
    if value and abs(value.adjusted()) > _LARGEST_EXPONENT:
        raise InputError(f"{name} is {value:.3e}, which is beyond the range of a solver")
    return Fraction(value)
