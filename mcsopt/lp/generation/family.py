"""The pricer of a program's pattern family: one knapsack for all of its bins."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from mcsopt.lp.backends.protocol import Backend, FloatArray
from mcsopt.lp.generation.loop import Generation, Pricer
from mcsopt.lp.knapsack import Knapsack
from mcsopt.lp.master import as_floats
from mcsopt.lp.program import Bin, Column, Kind, LinearProgram, PatternFamily
from mcsopt.support.clock import Deadline

_PRICING_TOLERANCE = 1e-9
_EXTRA_COLUMNS_PER_ROUND = 24


class _Entries:
    """The entries of all kinds, or of all bins, as one sparse matrix."""

    def __init__(self, parts: Sequence[Kind | Bin]) -> None:
        self._count = len(parts)
        self._parts = np.array([at for at, part in enumerate(parts) for _ in part.entries], int)
        self._rows = np.array([row for part in parts for row in part.entries], int)
        self._values = as_floats([value for part in parts for value in part.entries.values()])

    def worth(self, duals: FloatArray) -> FloatArray:
        products = self._values * duals[self._rows]
        return np.bincount(self._parts, products, self._count).astype(float)


class FamilyPricer:
    def __init__(self, family: PatternFamily, sign: int, deadline: Deadline) -> None:
        self._family, self._sign, self._deadline = family, sign, deadline
        self._kinds, self._bins = _Entries(family.kinds), _Entries(family.bins)
        self._capacities = np.array([place.capacity for place in family.bins], np.int64)
        self._capacity = int(self._capacities.max(initial=0))
        usable = [kind.limit > 0 and kind.size <= self._capacity for kind in family.kinds]
        self._usable = np.flatnonzero(usable)
        self._rooms = np.array(
            [self._capacity - family.kinds[kind].size for kind in self._usable.tolist()], np.int64
        )

    def __call__(self, duals: FloatArray) -> Iterator[Column]:
        """Patterns of negative reduced cost: the best for each bin, and more for the widest."""
        if not self._family.bins:
            return
        duals = self._sign * duals
        kinds, values, bases = self._family.kinds, self._kinds.worth(duals), self._bins.worth(duals)
        knapsack = Knapsack(kinds, values, self._capacity, self._deadline)
        tolerance = _PRICING_TOLERANCE * np.abs(np.append(bases, values)).max()
        for place in np.flatnonzero(bases + knapsack.value(self._capacities) > tolerance).tolist():
            yield self._family.column(place, knapsack.pattern(self._family.bins[place].capacity))
        # One table also gives the best pattern around each kind. Adding several saves many rounds.
        widest = int(self._capacities.argmax())
        gains = bases[widest] + values[self._usable] + knapsack.value(self._rooms)
        best = np.argsort(gains, kind="stable")[::-1][:_EXTRA_COLUMNS_PER_ROUND]
        for kind in self._usable[best[gains[best] > tolerance]].tolist():
            counts = Counter(dict(knapsack.pattern(self._capacity - kinds[kind].size)))
            counts[kind] += 1
            if counts[kind] <= kinds[kind].limit:
                yield self._family.column(widest, tuple(sorted(counts.items())))


def pricers_of(program: LinearProgram, deadline: Deadline) -> list[Pricer]:
    pricers: list[Pricer] = []
    if program.patterns is not None:
        pricers.append(FamilyPricer(program.patterns, program.sign, deadline))
    if program.pricer is not None:
        pricers.append(program.pricer)
    return pricers


def family_generation(
    program: LinearProgram, backend: str | Backend, deadline: Deadline
) -> Generation:
    """The rounds of a program, with columns from its pattern family if it has one."""
    return Generation(program, pricers_of(program, deadline), backend, deadline)
