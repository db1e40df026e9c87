"""Linear expressions and the relations between them, written with Python's operators."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple, NoReturn

from mcsopt.lp.numbers import Exact, Number, exact
from mcsopt.support.errors import InputError

Sense = Literal["<=", ">=", "="]


class ExpressionError(InputError, TypeError):
    """An operation that has no meaning in a linear program."""


class Relation(NamedTuple):
    """A constraint, before it is added to a program."""

    terms: Mapping[int, Exact]
    sense: Sense
    limit: Exact
    program: object = None

    def __bool__(self) -> NoReturn:
        raise ExpressionError(
            "a constraint is neither true nor false: pass it to constrain, "
            "and write a chained comparison such as 0 <= x <= 5 as two constraints"
        )


class Sum:
    """A linear expression: a coefficient for each column of `program`, and a constant."""

    __slots__ = ("constant", "program", "terms")
    __array_ufunc__ = None  # A NumPy number on the left then leaves the operation to us.
    __hash__ = object.__hash__

    def __init__(
        self, terms: Mapping[int, Exact] | None = None, constant: Exact = 0, program: object = None
    ) -> None:
        self.terms, self.constant, self.program = terms or {}, constant, program

    def __add__(self, other: Sum | Number) -> Sum:
        return total([self, other])

    __radd__ = __add__

    def __sub__(self, other: Sum | Number) -> Sum:
        return total([self, -as_sum(other)])

    def __rsub__(self, other: Sum | Number) -> Sum:
        return total([-self, other])

    def __neg__(self) -> Sum:
        return self * -1

    def __pos__(self) -> Sum:
        return self

    def __mul__(self, other: Sum | Number) -> Sum:
        if isinstance(other, Sum):
            if self.terms and other.terms:
                raise ExpressionError("a product of two variables is not linear")
            return other * self.constant if other.terms else self * other.constant
        factor = exact(other, "a coefficient")
        terms = {column: factor * value for column, value in self.terms.items()}
        return Sum(terms, factor * self.constant, self.program)

    __rmul__ = __mul__

    def __truediv__(self, other: Sum | Number) -> Sum:
        divisor = as_sum(other, "a divisor")
        if divisor.terms:
            raise ExpressionError("a division by a variable is not linear")
        if not divisor.constant:
            raise InputError("an expression is divided by zero")
        return self * (1 / Fraction(divisor.constant))

    def __rtruediv__(self, other: Sum | Number) -> Sum:
        return as_sum(other) / self

    def __le__(self, other: Sum | Number) -> Relation:
        return self._relation("<=", other)

    def __ge__(self, other: Sum | Number) -> Relation:
        return self._relation(">=", other)

    def __eq__(self, other: object) -> Relation:  # type: ignore[override]
        return self._relation("=", other)

    def equals(self, limit: Sum | Number) -> Relation:
        return self._relation("=", limit)

    def _relation(self, sense: Sense, other: object) -> Relation:
        if isinstance(other, Sum):
            return (self - other)._relation(sense, 0)
        return Relation(self.terms, sense, exact(other, "a limit") - self.constant, self.program)

    def _strict(self, other: object) -> NoReturn:
        raise ExpressionError("a linear program has no <, > or !=; use <=, >= or ==")

    def _not_linear(self, *others: object) -> NoReturn:
        raise ExpressionError("abs, **, // and % of a variable are not linear")

    __lt__ = __gt__ = __ne__ = _strict
    __abs__ = __pow__ = __rpow__ = __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _not_linear

    def __repr__(self) -> str:
        return f"Sum({dict(self.terms)}, {self.constant!r})"


def as_sum(value: object, name: str = "a constant") -> Sum:
    return value if isinstance(value, Sum) else Sum(None, exact(value, name))


def total(parts: Iterable[Sum | Number]) -> Sum:
    """The sum of expressions and numbers. It takes linear time, where `sum` takes quadratic."""
    terms: dict[int, Exact] = {}
    constant: Exact = 0
    program = None
    for part in map(as_sum, parts):
        if part.program is not program and part.program is not None:
            if program is not None:
                raise ExpressionError("an expression mixes the variables of two programs")
            program = part.program
        constant += part.constant
        if not terms:
            terms.update(part.terms)
            continue
        for column, value in part.terms.items():
            terms[column] = terms.get(column, 0) + value
    return Sum(terms, constant, program)
