"""A formula in conjunctive normal form, numbered as in DIMACS, with a limit on its size."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import VerificationError

# Variable 1 stands for the constants, and never reaches a clause.
TRUE, FALSE = 1, -1
MOST_LITERALS = 5_000_000

Literals = IntArray | int
Int32Array = NDArray[np.int32]


class ProofTooLarge(VerificationError):
    pass


class Formula:
    def __init__(self, most_literals: int = MOST_LITERALS) -> None:
        self.variables, self.size, self._most_literals = TRUE, 0, most_literals
        self._blocks: list[IntArray] = []
        self._singles: list[int] = []

    def spend(self, literals: int) -> None:
        """Count work against the limit, before it is done."""
        self.size += literals
        if self.size > self._most_literals:
            raise ProofTooLarge("the proof's formula is too large to check")

    def new(self, *shape: int) -> IntArray:
        count = math.prod(shape)
        self.spend(count)
        self.variables += count
        return np.arange(self.variables - count + 1, self.variables + 1).reshape(shape)

    def new_where(self, needed: BoolArray, otherwise: Literals) -> IntArray:
        literals = np.empty(needed.shape, np.int64)
        literals[...] = otherwise
        literals[needed] = self.new(int(needed.sum()))
        return literals

    def add(self, *columns: Literals) -> None:
        """A clause for each position of the columns, which broadcast."""
        shape = np.broadcast(0, *columns).shape
        self.spend(math.prod(shape) * len(columns))
        rows = np.zeros((*shape, len(columns) + 1), np.int64)
        for position, column in enumerate(columns):
            rows[..., position] = column
        rows = rows.reshape(-1, len(columns) + 1)
        rows = rows[(rows != TRUE).all(1)]
        self._blocks.append(rows[rows != FALSE])

    def add_one(self, clause: Sequence[int]) -> None:
        self.spend(len(clause))
        if TRUE not in clause:
            self._singles += [literal for literal in clause if literal != FALSE]
            self._singles.append(0)

    def add_order(self, firsts: IntArray, seconds: IntArray) -> None:
        """The first literals, read as a binary number, are at least the second ones."""
        equal = TRUE
        for first, second in zip(firsts.tolist(), seconds.tolist(), strict=True):
            if first != second:
                so_far, equal = equal, int(self.new())
                self.add_one([-so_far, first, -second])
                self.add_one([-so_far, first, equal])
                self.add_one([-so_far, -second, equal])

    def take_clauses(self) -> Int32Array:
        """Those added since the last call, one after another, each ended by 0."""
        blocks = [*self._blocks, np.array(self._singles, np.int64)]
        self._blocks, self._singles = [], []
        return np.concatenate(blocks).astype(np.int32)
