"""Linear programs as data: integer coefficients, named families, and no solver.

Every program minimises, and every variable is non-negative.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

Sense = Literal["<=", ">=", "="]
Pattern = tuple[tuple[int, int], ...]
"""A multiset of item kinds, as sorted (kind, copies) pairs. The paper's configuration."""

_Key = TypeVar("_Key", bound=Hashable)


class Relation(NamedTuple):
    terms: Mapping[int, int]
    sense: Sense
    limit: int


@dataclass(frozen=True)
class Sum:
    """A linear expression: a coefficient per column."""

    terms: Mapping[int, int] = field(default_factory=dict)

    def __add__(self, other: Sum) -> Sum:
        return total([self, other])

    def __sub__(self, other: Sum) -> Sum:
        return self + -1 * other

    def __rmul__(self, factor: int) -> Sum:
        return Sum({column: int(factor) * value for column, value in self.terms.items()})

    def __le__(self, limit: int) -> Relation:
        return Relation(self.terms, "<=", int(limit))

    def __ge__(self, limit: int) -> Relation:
        return Relation(self.terms, ">=", int(limit))

    def equals(self, limit: int) -> Relation:
        return Relation(self.terms, "=", int(limit))


def total(parts: Iterable[Sum]) -> Sum:
    terms: dict[int, int] = {}
    for part in parts:
        for column, value in part.terms.items():
            terms[column] = terms.get(column, 0) + value
    return Sum(terms)


class Row(NamedTuple):
    family: str
    key: Hashable
    sense: Sense
    limit: int


@dataclass
class Column:
    family: str
    key: Hashable
    entries: dict[int, int] = field(default_factory=dict)
    cost: int = 0
    integer: bool = False


class Kind(NamedTuple):
    """What a pattern may hold: up to `limit` copies, each adding `entries` to the column."""

    size: int
    limit: int
    entries: Mapping[int, int]


class Bin(NamedTuple):
    """Where a pattern may go. Each of its columns starts from `entries`."""

    capacity: int
    entries: Mapping[int, int]


@dataclass
class PatternFamily:
    """One variable per bin and pattern that fits it: too many to list, so they are generated."""

    name: str
    kinds: Sequence[Kind]
    bins: Sequence[Bin]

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


class LinearProgram:
    """Rows and columns, and at most one family of columns that is generated on demand."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[Row] = []
        self.columns: list[Column] = []
        self.patterns: PatternFamily | None = None
        self._generated: set[tuple[int, Pattern]] = set()

    def variables(
        self, family: str, keys: Iterable[_Key], integer: bool = False
    ) -> dict[_Key, Sum]:
        """Add a variable for each key."""
        return {key: self.variable(family, key, integer) for key in keys}

    def variable(self, family: str, key: Hashable = (), integer: bool = False) -> Sum:
        self.columns.append(Column(family, key, integer=integer))
        return Sum({len(self.columns) - 1: 1})

    def constrain(self, family: str, key: Hashable, relation: Relation) -> int:
        """Add a row and return its number."""
        row = len(self.rows)
        self.rows.append(Row(family, key, relation.sense, relation.limit))
        for column, value in relation.terms.items():
            if value:
                self.columns[column].entries[row] = value
        return row

    def minimise(self, objective: Sum) -> None:
        for column, value in objective.terms.items():
            self.columns[column].cost = value

    def add_pattern(self, place: int, pattern: Pattern) -> bool:
        """Generate one column of the pattern family. False if it is there already."""
        assert self.patterns is not None
        if (place, pattern) in self._generated:
            return False
        self._generated.add((place, pattern))
        self.columns.append(self.patterns.column(place, pattern))
        return True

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
