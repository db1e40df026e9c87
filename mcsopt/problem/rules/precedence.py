"""Dependencies between jobs, as two columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from numbers import Integral

import numpy as np

from mcsopt.problem.inputs.keywords import (
    Predecessors,
)
from mcsopt.problem.limits import MAX_DEPENDENCIES
from mcsopt.problem.units import frozen_column
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import InputError, SizeError
from mcsopt.support.sorting import stable_order


@dataclass(frozen=True, eq=False)
class Precedence:
    """Job j starts only when all of `earlier[firsts[j] : firsts[j + 1]]` have ended."""

    firsts: IntArray
    earlier: IntArray

    @classmethod
    def of_pairs(cls, earlier: IntArray, later: IntArray, count: int) -> Precedence:
        firsts = np.append(0, np.bincount(later, minlength=count).cumsum())
        return cls(firsts, earlier[stable_order(later)])

    @classmethod
    def of_lists(cls, after: Predecessors) -> Precedence:
        """From a list, for each job, of the positions of the jobs that it waits for."""
        lists = []
        for job, earlier in enumerate(after if isinstance(after, Iterable) else [after]):
            listed = hasattr(earlier, "__iter__") and not isinstance(earlier, str | bytes)
            lists.append(list(earlier) if listed and isinstance(earlier, Iterable) else [])
            if not listed or not all(map(_is_position, lists[-1])):
                cause = f"expected a list of positions of jobs, such as [0, 2], not {earlier!r}"
                raise SizeError("after", job, cause)
        firsts = np.cumsum([0, *map(len, lists)])
        return cls(firsts, np.fromiter(chain.from_iterable(lists), np.int64))

    def __post_init__(self) -> None:
        for name in ("firsts", "earlier"):
            object.__setattr__(self, name, frozen_column(getattr(self, name), "after"))
        ends = self.firsts[:1].tolist(), self.firsts[-1:].tolist()
        if ends != ([0], [len(self.earlier)]) or (self.firsts[1:] < self.firsts[:-1]).any():
            raise InputError("after: the counts do not match the list of jobs")
        if len(self.earlier) > MAX_DEPENDENCIES:
            raise InputError(
                f"after: {len(self.earlier):,} dependencies; the limit is {MAX_DEPENDENCIES:,}"
            )

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.firsts, self.earlier)

    def __len__(self) -> int:
        return len(self.firsts) - 1

    def __iter__(self) -> Iterator[IntArray]:
        return map(self.of, range(len(self)))

    def of(self, job: int) -> IntArray:
        return self.earlier[self.firsts[job] : self.firsts[job + 1]]

    @cached_property
    def later(self) -> IntArray:
        """For each entry of `earlier`, the job that waits for it."""
        return np.repeat(np.arange(len(self)), np.diff(self.firsts))

    @cached_property
    def mirrored(self) -> Precedence:
        """The dependencies with time reversed, which list each job's successors."""
        return Precedence.of_pairs(self.later, self.earlier, len(self))

    @cached_property
    def order(self) -> IntArray:
        """The jobs, each behind all that it waits for. Those that a cycle holds up are missing."""
        if (self.earlier < self.later).all():
            return np.arange(len(self))
        from mcsopt.problem.rules.topological import topological_order
        from mcsopt.support.jit import for_size

        sort = for_size(topological_order, len(self) + len(self.earlier))
        return sort(np.diff(self.firsts), self.mirrored.firsts, self.mirrored.earlier)

    def cycle(self) -> list[int]:
        """Jobs of which each waits for the next, and the last for the first. Empty if none do."""
        held_up = np.ones(len(self), bool)
        held_up[self.order] = False
        if not held_up.any():
            return []
        job, step_of = int(held_up.argmax()), dict[int, int]()
        while job not in step_of:
            step_of[job] = len(step_of)
            job = int(self.of(job)[held_up[self.of(job)].argmax()])
        return list(step_of)[step_of[job] :]

    def subset(self, items: IntArray | BoolArray) -> Precedence:
        kept = np.arange(len(self))[items]
        position = np.full(len(self), -1)
        position[kept] = np.arange(len(kept))
        earlier, later = position[self.earlier], position[self.later]
        inside = (earlier >= 0) & (later >= 0)
        return Precedence.of_pairs(earlier[inside], later[inside], len(kept))


def _is_position(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) < 2**63
