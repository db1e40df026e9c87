"""Linear programs as data: exact coefficients, named families, and no solver."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, cast

import numpy as np

from mcsopt.lp.export import as_lp, as_mps
from mcsopt.lp.expression import ExpressionError, Relation, Sum, as_sum, total
from mcsopt.lp.generation.user_pricer import PricingFunction, UserPricer
from mcsopt.lp.numbers import Exact, Number, exact
from mcsopt.lp.parts import Bin, Column, Kind, Pattern, PatternFamily, Row
from mcsopt.support.atomic import PathLike, replacing
from mcsopt.support.errors import InputError

__all__ = [
    "Bin",
    "Column",
    "Kind",
    "LinearProgram",
    "Pattern",
    "PatternFamily",
    "Row",
    "Sum",
    "total",
]

_Key = TypeVar("_Key", bound=Hashable)
_WRITERS = {".lp": as_lp, ".mps": as_mps}


class LinearProgram:
    """Rows and columns. More columns may come from a pattern family, or from a user's pricer."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[Row] = []
        self.columns: list[Column] = []
        self.offset: Exact = 0
        self.sign = 1
        """-1 if the objective is maximised. The objective times `sign` is always minimised."""
        self.pricer: UserPricer | None = None
        self._patterns: PatternFamily | None = None
        self._generated: dict[tuple[str, Hashable], int] = {}
        self._truth_rows: set[int] = set()

    def variables(
        self,
        family: str,
        keys: Iterable[_Key],
        integer: bool = False,
        *,
        lower: Number | None = 0,
        upper: Number | None = None,
    ) -> dict[_Key, Sum]:
        """Add a variable for each key."""
        return {key: self.variable(family, key, integer, lower=lower, upper=upper) for key in keys}

    def variable(
        self,
        family: str,
        key: Hashable = (),
        integer: bool = False,
        *,
        lower: Number | None = 0,
        upper: Number | None = None,
    ) -> Sum:
        """None is no bound. A bound becomes a row of the family `FAMILY.lower` or `.upper`."""
        least = _bound(lower, -math.inf, f"the lower bound of {family}")
        most = _bound(upper, math.inf, f"the upper bound of {family}")
        self.columns.append(Column(family, key, integer=integer, free=least is None or least < 0))
        variable = Sum({len(self.columns) - 1: 1}, 0, self)
        if least:
            self.constrain(f"{family}.lower", key, variable >= least)
        if most is not None:
            self.constrain(f"{family}.upper", key, variable <= most)
        return variable

    def constrain(self, family: str, key: Hashable, relation: Relation | bool) -> int:
        """Add a row and return its number.

        A `sum` of no variables compares to True or False, which makes a row that no column may
        enter later.
        """
        row = len(self.rows)
        if isinstance(relation, bool | np.bool_):
            if self.pricer is not None:
                raise _bare_truth(family, key)
            self._truth_rows.add(row)
            relation = Sum() >= int(not relation)
        if not isinstance(relation, Relation):
            raise ExpressionError(f"constraint {family}: expected a relation such as x <= 5")
        terms = self._own_terms(relation, f"constraint {family}")
        self.rows.append(Row(family, key, relation.sense, exact(relation.limit, "a limit")))
        for column, value in terms.items():
            self.columns[column].entries[row] = value
        return row

    def minimise(self, objective: Sum | Number) -> None:
        """Set the objective, an expression or a number, in place of any earlier one.

        Generated columns keep their own costs.
        """
        self._set_objective(objective, 1)

    def maximise(self, objective: Sum | Number) -> None:
        """The same, for the greatest value. Costs, duals and the objective keep their signs."""
        self._set_objective(objective, -1)

    def generate(self, pricer: PricingFunction, *, exact: bool = False) -> None:
        """Let `pricer` bring more columns. It takes a dual for each row, and yields `Column`s.

        `exact` is your word that it offers an improving column whenever one exists. To prove an
        optimum, it is then asked once more, with the exact duals in an array of Fractions.
        """
        self._refuse_truth_rows(self._truth_rows)
        self.pricer = UserPricer(pricer, exact)

    @property
    def patterns(self) -> PatternFamily | None:
        return self._patterns

    @patterns.setter
    def patterns(self, family: PatternFamily | None) -> None:
        self._refuse_truth_rows(family.rows() if family else ())
        self._patterns = family

    @property
    def generates(self) -> bool:
        """Whether the program has more columns than those that are listed."""
        return self.patterns is not None or self.pricer is not None

    def export(self, path: PathLike) -> None:
        """Write a .lp or .mps file, with the columns that have been generated so far."""
        write = _WRITERS.get(Path(path).suffix.lower())
        if write is None:
            raise InputError(f"{path}: a model is exported as .lp or .mps")
        self.check()
        with replacing(path) as file:
            file.write(write(self).encode())

    def check(self) -> None:
        """Make the numbers of columns that were added by hand exact, and refuse unusable ones."""
        for column in self.columns:
            column.check(len(self.rows))
            self._refuse_truth_rows(column.entries)
        self._refuse_truth_rows(self.patterns.rows() if self.patterns else ())

    def listed(self) -> "LinearProgram":
        """A copy with the columns that are listed now, which generates no more."""
        copy = LinearProgram(self.name)
        copy.rows, copy.offset, copy.sign = list(self.rows), self.offset, self.sign
        copy.columns = [replace(column, entries=dict(column.entries)) for column in self.columns]
        return copy

    def _set_objective(self, objective: Sum | Number, sign: int) -> None:
        objective = as_sum(objective, "the objective")
        costs = self._own_terms(objective, "the objective")
        generated = set(self._generated.values())
        for index, column in enumerate(self.columns):
            if index in costs or index not in generated:
                column.cost = costs.get(index, 0)
        self.offset, self.sign = exact(objective.constant, "a constant"), sign

    def _refuse_truth_rows(self, rows: Iterable[int]) -> None:
        if self._truth_rows and (entered := self._truth_rows.intersection(rows)):
            family, key, _, _ = self.rows[min(entered)]
            raise _bare_truth(family, key)

    def _own_terms(self, linear: Relation | Sum, place: str) -> dict[int, Exact]:
        if linear.program not in (None, self):
            raise ExpressionError(f"{place} has variables of another program than {self.name}")
        return {
            column: value if type(value) is int else exact(value, "a coefficient")
            for column, value in linear.terms.items()
            if value
        }

    def add_column(self, column: Column) -> bool:
        """Add a generated column. False if there is one of that family and key already."""
        if (column.family, column.key) in self._generated:
            return False
        self._refuse_truth_rows(column.entries)
        self._generated[column.family, column.key] = len(self.columns)
        self.columns.append(column)
        return True

    def add_pattern(self, place: int, pattern: Pattern) -> bool:
        """Generate one column of the pattern family. False if it is there already."""
        assert self.patterns is not None
        return self.add_column(self.patterns.column(place, pattern))

    def patterns_of(self, indices: Iterable[int]) -> dict[int, tuple[int, Pattern]]:
        """The bin and pattern of each of these columns that was generated."""
        name = self.patterns and self.patterns.name
        columns = ((index, self.columns[index]) for index in indices)
        return {
            index: cast(tuple[int, Pattern], column.key)
            for index, column in columns
            if column.family == name and (name, column.key) in self._generated
        }

    def add_all_patterns(self) -> None:
        """List every pattern, for programs small enough to be written out whole."""
        if self.patterns is not None:
            for place, (capacity, _) in enumerate(self.patterns.bins):
                for pattern in self.patterns.all_patterns(capacity):
                    self.add_pattern(place, pattern)

    @property
    def is_mip(self) -> bool:
        return any(column.integer for column in self.columns)

    def __str__(self) -> str:
        self.check()
        return as_lp(self)

    def __repr__(self) -> str:
        return f"<LinearProgram {self.name}: {len(self.rows)} rows, {len(self.columns)} columns>"


def _bound(value: Number | None, unlimited: float, name: str) -> Exact | None:
    return None if value is None or value == unlimited else exact(value, name)


def _bare_truth(family: str, key: Hashable) -> ExpressionError:
    name = family if key == () else f"{family} {key}"
    return ExpressionError(
        f"constraint {name} is a bare True or False, so it has no limit for generated columns; "
        "use mcsopt.lp.total in place of sum, as in total([]) >= 97"
    )
