"""A user's pricer, whose columns are checked and made exact on their way into a program."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from mcsopt.lp.parts import Column
from mcsopt.support.errors import InputError

Duals = NDArray[Any]
"""One for each row: floats, or Fractions in an object array."""

PricingFunction = Callable[[Duals], Iterable[Column] | Column | None]


class UserPricer:
    def __init__(self, price: PricingFunction, exact: bool) -> None:
        if not callable(price):
            raise InputError("a pricer must be a function that takes the duals")
        self._price, self.exact = price, exact
        self._offered: dict[tuple[str, Hashable], Column] = {}

    def __call__(self, duals: Duals) -> list[Column]:
        found = self._price(duals.copy())
        if found is None:
            return []
        offered = found if isinstance(found, Iterable) else [found]
        return [self._checked(column, len(duals)) for column in offered]

    def _checked(self, offered: object, rows: int) -> Column:
        if not isinstance(offered, Column):
            raise InputError(f"a pricer must yield mcsopt.lp.Column, not {type(offered).__name__}")
        name = f"the pricer's column {offered.family} {offered.key!r}"
        if offered.free:
            raise InputError(f"{name} is free; offer it and its negative as two columns")
        offered.check(rows)
        column = replace(offered, entries=dict(offered.entries))  # Its dict may be reused.
        try:
            first = self._offered.setdefault((column.family, column.key), column)
        except TypeError:
            raise InputError(f"{name} needs a hashable key, such as a tuple") from None
        if first != column:
            raise InputError(f"{name} differs from an earlier one with that key")
        return column
