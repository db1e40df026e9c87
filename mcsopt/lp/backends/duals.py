"""Duals for a backend that gives none: they are the solution of the dual LP."""

import numpy as np

from mcsopt.lp.backends.protocol import FloatArray, Matrix

# Generous, since some solvers print few digits.
_TIGHT = 1e-3


class DualLP:
    """It has a row for each column of `primal`, and a column for each tight side of a row.

    The other sides have no dual at an optimal point, and a loose one would spoil the scale.
    """

    def __init__(self, primal: Matrix, point: FloatArray) -> None:
        columns = np.arange(len(primal.cost), dtype=np.int32).repeat(np.diff(primal.starts))
        terms = primal.values * point[columns]
        sums, sizes = (
            np.bincount(primal.rows, each, len(primal.lower)) for each in (terms, abs(terms))
        )
        floors, ceilings = (
            np.flatnonzero(abs(side - sums) <= _TIGHT * (1 + sizes))
            for side in (primal.lower, primal.upper)
        )
        self._rows, self._count = np.append(floors, ceilings), len(primal.lower)
        self._signs = np.repeat([1.0, -1.0], [len(floors), len(ceilings)])
        by_row = np.argsort(primal.rows, kind="stable")
        firsts = primal.rows[by_row].searchsorted(np.arange(self._count + 1))
        picked = np.concatenate(
            [by_row[:0], *(by_row[firsts[r] : firsts[r + 1]] for r in self._rows)]
        )
        lengths = np.diff(firsts)[self._rows]
        self.matrix = Matrix(
            cost=np.append(-primal.lower[floors], primal.upper[ceilings]),
            starts=np.append(0, lengths.cumsum()).astype(np.int32),
            rows=columns[picked],
            values=primal.values[picked] * self._signs.repeat(lengths),
            lower=np.full(len(primal.cost), -np.inf),
            upper=primal.cost,
            integer=np.zeros(len(self._rows), bool),
        )

    def duals(self, point: FloatArray) -> FloatArray:
        return np.bincount(self._rows, self._signs * point, self._count).astype(float)
