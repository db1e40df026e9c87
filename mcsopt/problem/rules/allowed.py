"""The clusters that each job may use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from mcsopt.problem.limits import MAX_ALLOWED_CELLS
from mcsopt.problem.units import frozen_column, is_missing
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import InputError, SizeError


@dataclass(frozen=True, eq=False)
class AllowedClusters:
    """Job j may use cluster c if `sets[of_job[j], c]`. Many jobs share each set."""

    sets: BoolArray
    of_job: IntArray

    def __post_init__(self) -> None:
        sets = np.ascontiguousarray(self.sets, bool).view()
        sets.flags.writeable = False
        object.__setattr__(self, "sets", sets)
        object.__setattr__(self, "of_job", frozen_column(self.of_job, "allowed"))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.sets, self.of_job)

    def __len__(self) -> int:
        return len(self.of_job)

    @classmethod
    def anywhere(cls, jobs: int, clusters: int) -> AllowedClusters:
        return cls(np.ones((1, clusters), bool), np.zeros(jobs, np.int64))

    @classmethod
    def of_lists(cls, lists: Iterable[object], clusters: int) -> AllowedClusters:
        """From a cluster's number, or a list of them, for each job. None or [] allows all."""
        if isinstance(lists, str | Mapping) or not isinstance(lists, Iterable):
            raise InputError("allowed: expected clusters for each job, as in [[0], None, [0, 1]]")
        number_of: dict[frozenset[int], int] = {}
        seen: dict[int, int] = {}  # Many jobs may share one list, which is then read only once.
        given = list(lists)
        for job, listed in enumerate(given):
            if id(listed) not in seen:
                numbers = _numbers(listed, job, clusters)
                seen[id(listed)] = number_of.setdefault(numbers, len(number_of))
        of_job = [seen[id(listed)] for listed in given]
        return cls(_table(list(number_of), clusters), np.array(of_job, np.int64))

    def of(self, job: int) -> IntArray:
        return np.flatnonzero(self.sets[self.of_job[job]])

    def confined_to(self, clusters: BoolArray) -> BoolArray:
        """Whether each job may use no other clusters than these."""
        return np.all(self.sets <= clusters, axis=1).take(self.of_job)

    def subset(self, items: IntArray | BoolArray) -> AllowedClusters:
        used, of_job = np.unique(self.of_job[items], return_inverse=True)
        return AllowedClusters(self.sets[used], of_job)


def _table(sets: list[frozenset[int]], clusters: int) -> BoolArray:
    """A row for each set. The empty one stands for all clusters."""
    if len(sets) * clusters > MAX_ALLOWED_CELLS:
        raise InputError(
            f"allowed: {len(sets):,} different sets of {clusters:,} clusters; the limit is "
            f"{MAX_ALLOWED_CELLS:,} for the two multiplied"
        )
    table = np.zeros((len(sets), clusters), bool)
    for row, members in zip(table, sets, strict=True):
        row[list(members) or slice(None)] = True
    return table


def _numbers(listed: object, job: int, clusters: int) -> frozenset[int]:
    if isinstance(listed, str) or not isinstance(listed, Iterable):
        listed = [] if is_missing(listed) else [listed]
    numbers = {_number(given, job, clusters) for given in listed}
    return frozenset(numbers if len(numbers) < clusters else ())


def _number(given: object, job: int, clusters: int) -> int:
    value = given.item() if isinstance(given, np.generic) else given
    if isinstance(value, float) and value.is_integer():  # A data frame's column with gaps.
        value = int(value)
    if type(value) is int and 0 <= value < clusters:
        return value
    cause = f"there is no cluster {value!r}; they are numbered 0 to {clusters - 1}"
    raise SizeError("allowed", job, cause)
