"""The rows and columns of a program, and the family of columns that a knapsack generates."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcsopt.lp.expression import Sense
from mcsopt.lp.numbers import Exact, Number, exact
from mcsopt.support.errors import InputError

Pattern = tuple[tuple[int, int], ...]
"""A multiset of item kinds, as sorted (kind, copies) pairs. The paper's configuration."""

# Pricing adds two sizes in 64 bits.
_LARGEST_CAPACITY = 2**62 - 1


class Row(NamedTuple):
    family: str
    key: Hashable
    sense: Sense
    limit: Exact


@dataclass
class Column:
    """A variable: its coefficient in each row, by number. Unless it is `free`, it is 0 or more."""

    family: str
    key: Hashable
    entries: dict[int, Exact] = field(default_factory=dict)
    cost: Exact = 0
    integer: bool = False
    free: bool = False

    def check(self, rows: int) -> None:
        """Make its numbers exact, and refuse a row that a program of so many rows lacks."""
        if not isinstance(self.entries, dict):
            raise InputError(f"{self._name} needs its entries as a dict from row to coefficient")
        for row in self.entries:
            if not isinstance(row, int | np.integer) or not 0 <= row < rows:
                raise InputError(f"{self._name} is in row {row!r}; use the numbers from constrain")
        if not {type(self.cost), *map(type, self.entries.values())} <= {int, Fraction}:
            name = f"a number of {self._name}"
            self.cost = exact(self.cost, name)
            self.entries = {row: exact(value, name) for row, value in self.entries.items()}

    @property
    def _name(self) -> str:
        return f"column {self.family} {self.key!r}"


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

    def rows(self) -> Iterator[int]:
        """The rows that its columns may enter."""
        for kind in self.kinds:
            yield from kind.entries
        for place in self.bins:
            yield from place.entries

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
