"""Linear programs as data: exact coefficients, named families, and no solver.

Every program minimises, and every variable is non-negative.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar, cast

import numpy as np

from mcsopt.lp.expression import ExpressionError, Relation, Sense, Sum, as_sum, total
from mcsopt.lp.numbers import Exact, Number, exact
from mcsopt.support.errors import InputError

__all__ = ["Bin", "Column", "Kind", "LinearProgram", "PatternFamily", "Row", "Sum", "total"]

Pattern = tuple[tuple[int, int], ...]
"""A multiset of item kinds, as sorted (kind, copies) pairs. The paper's configuration."""

_Key = TypeVar("_Key", bound=Hashable)
# Pricing adds two sizes in 64 bits.
_LARGEST_CAPACITY = 2**62 - 1


class Row(NamedTuple):
    family: str
    key: Hashable
    sense: Sense
    limit: Exact


@dataclass
class Column:
    family: str
    key: Hashable
    entries: dict[int, Exact] = field(default_factory=dict)
    cost: Exact = 0
    integer: bool = False


class Kind(NamedTuple):
    """What a pattern may hold: up to `limit` copies, each adding `entries` to the column."""

    size: int
    limit: int
    entries: Mapping[int, Exact]


class Bin(NamedTuple):
    """Where a pattern may go. Each of its columns starts from `entries`."""

    capacity: int
    entries: Mapping[int, Exact]


@dataclass
class PatternFamily:
    """One variable per bin and pattern that fits it: too many to list, so they are generated.

    Sizes and capacities that are not whole are all multiplied by one factor, which changes no
    pattern.
    """

    name: str
    kinds: Sequence[Kind]
    bins: Sequence[Bin]

    def __post_init__(self) -> None:
        sizes = [exact(kind.size, "the size of a kind") for kind in self.kinds]
        limits = [exact(kind.limit, "the limit of a kind") for kind in self.kinds]
        capacities = [exact(place.capacity, "the capacity of a bin") for place in self.bins]
        if min(sizes, default=1) <= 0 or min(limits + capacities, default=0) < 0:
            raise InputError(f"{self.name}: sizes must be above 0, limits and capacities 0 or more")
        factor = math.lcm(*(size.denominator for size in sizes))
        if max(capacities, default=0) * factor > _LARGEST_CAPACITY:
            raise InputError(
                f"{self.name}: a capacity is over 2**62 times the sizes' unit; round the sizes"
            )
        self.kinds = [
            Kind(int(size * factor), int(limit), _exact_entries(kind.entries))
            for kind, size, limit in zip(self.kinds, sizes, limits, strict=True)
        ]
        self.bins = [
            Bin(int(capacity * factor), _exact_entries(place.entries))
            for place, capacity in zip(self.bins, capacities, strict=True)
        ]

    def column(self, place: int, pattern: Pattern) -> Column:
        entries = dict(self.bins[place].entries)
        for kind, copies in pattern:
            for row, value in self.kinds[kind].entries.items():
                entries[row] = entries.get(row, 0) + copies * value
        return Column(self.name, (place, pattern), entries)

    def all_patterns(self, room: int, first: int = 0) -> Iterator[Pattern]:
        yield ()
        for kind in range(first, len(self.kinds)):
            size, limit, _ = self.kinds[kind]
            for copies in range(1, min(limit, room // size) + 1):
                for rest in self.all_patterns(room - copies * size, kind + 1):
                    yield ((kind, copies), *rest)


def _exact_entries(entries: Mapping[int, Number]) -> dict[int, Exact]:
    return {row: exact(value, "a coefficient") for row, value in entries.items()}


class LinearProgram:
    """Rows and columns, and at most one family of columns that is generated on demand."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[Row] = []
        self.columns: list[Column] = []
        self.offset: Exact = 0
        self.patterns: PatternFamily | None = None
        self._generated: set[tuple[str, Hashable]] = set()

    def variables(
        self, family: str, keys: Iterable[_Key], integer: bool = False
    ) -> dict[_Key, Sum]:
        """Add a variable for each key."""
        return {key: self.variable(family, key, integer) for key in keys}

    def variable(self, family: str, key: Hashable = (), integer: bool = False) -> Sum:
        self.columns.append(Column(family, key, integer=integer))
        return Sum({len(self.columns) - 1: 1}, 0, self)

    def constrain(self, family: str, key: Hashable, relation: Relation | bool) -> int:
        """Add a row and return its number. A sum over no variables compares to True or False."""
        if isinstance(relation, bool | np.bool_):
            relation = Sum() >= int(not relation)
        if not isinstance(relation, Relation):
            raise ExpressionError(f"constraint {family}: expected a relation such as x <= 5")
        terms = self._own_terms(relation, f"constraint {family}")
        row = len(self.rows)
        self.rows.append(Row(family, key, relation.sense, exact(relation.limit, "a limit")))
        for column, value in terms.items():
            self.columns[column].entries[row] = value
        return row

    def minimise(self, objective: Sum | Number) -> None:
        """Set the objective, an expression or a number, in place of any earlier one."""
        objective = as_sum(objective, "the objective")
        costs = self._own_terms(objective, "the objective")
        for index, column in enumerate(self.columns):
            column.cost = costs.get(index, 0)
        self.offset = exact(objective.constant, "a constant")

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
        self._generated.add((column.family, column.key))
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

    def __repr__(self) -> str:
        return f"<LinearProgram {self.name}: {len(self.rows)} rows, {len(self.columns)} columns>"
