"""All that a solver must do. Nothing that it answers is trusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
Status = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]


@dataclass(frozen=True)
class Matrix:
    """Minimise cost @ x subject to lower <= A @ x <= upper and x >= 0.

    A is stored by columns: column j has `values[k]` in row `rows[k]`, for k from `starts[j]`
    to `starts[j + 1]`. A missing side of a row is infinite.

    A whole variable with no sign comes as two columns: one that is `free`, and then its negative.
    `bounds()` folds each pair into one, which branching needs to end. The optimum is the same.
    """

    cost: FloatArray
    starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: FloatArray
    lower: FloatArray
    upper: FloatArray
    integer: NDArray[np.bool_]
    free: Sequence[int] = ()

    def bounds(self) -> tuple[FloatArray, FloatArray]:
        """The least and the most of each column."""
        least, most = np.zeros(len(self.cost)), np.full(len(self.cost), np.inf)
        for column in self.free:
            least[column], most[column + 1] = -np.inf, 0
        return least, most

    def entries(self, column: int) -> list[tuple[int, float]]:
        span = slice(self.starts[column], self.starts[column + 1])
        return list(zip(self.rows[span].tolist(), self.values[span].tolist(), strict=True))


@dataclass(frozen=True)
class Answer:
    """`duals` make cost - duals @ A non-negative: at least 0 on a >= row, at most 0 on a <= row.

    `ray` is a Farkas vector with the same signs, if the solver has one. `warm` is anything the
    backend wants back on the next call, which has the same matrix with more columns.
    """

    status: Status
    point: FloatArray | None = None
    duals: FloatArray | None = None
    ray: FloatArray | None = None
    warm: Any = None


class Backend(Protocol):
    """A solver of LPs and MIPs. It should return a basic solution of an LP."""

    def solve(self, matrix: Matrix, time_limit: float | None, warm: Any) -> Answer: ...
