"""A program in floating point, as a backend sees it."""

import logging
import math
from collections.abc import Sequence
from typing import get_args

import numpy as np

from mcsopt.lp.backends.duals import DualLP
from mcsopt.lp.backends.protocol import Answer, Backend, FloatArray, Matrix, Status
from mcsopt.lp.numbers import Exact
from mcsopt.lp.program import Bin, Column, Kind, LinearProgram
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import BackendError, InputError

# Solvers' tolerances are absolute, and suit values from 1 to about a million.
_LARGEST_SUITED = 2**20
# Fine scaling lets a coefficient or a cost grow to this, where solvers still take it.
_LARGEST_TAKEN = 2**40
# Solvers take 1e20 for no limit, so a greater limit is shown to them as this.
LARGEST_LIMIT = 1e18
# A late call still gets time for a small LP. GLPK counts a limit's milliseconds in 32 bits.
_SHORTEST_SECONDS, _LONGEST_SECONDS = 0.01, 2e6

_log = logging.getLogger("mcsopt.lp")


class Master:
    """Scales a program by powers of two, which is exact, and solves it again as it grows.

    The largest numbers set the scale. With `fine` the smallest do, so that they do not vanish in
    the solver's tolerances beside a big M or a loose limit. `relaxed` drops integrality.
    """

    def __init__(
        self,
        program: LinearProgram,
        backend: Backend,
        deadline: Deadline,
        *,
        fine: bool = False,
        relaxed: bool = False,
    ) -> None:
        self.program, self._backend, self._deadline = program, backend, deadline
        self._is_mip = not relaxed and program.is_mip
        self._row_scale = row_scales(program, fine)
        limits = as_floats([row.limit for row in program.rows]) * self._row_scale
        costs = as_floats([column.cost for column in program.columns])
        self._point_scale = 1.0 if self._is_mip else _scale(limits, fine, math.inf)
        self._cost_scale = program.sign * _scale(costs, fine, _LARGEST_TAKEN)
        limits = (limits / self._point_scale).clip(-LARGEST_LIMIT, LARGEST_LIMIT)
        senses = np.array([row.sense for row in program.rows], str)
        self._lower = np.where(senses == "<=", -np.inf, limits)
        self._upper = np.where(senses == ">=", np.inf, limits)
        self._starts, self._rows = np.zeros(1, np.int32), np.zeros(0, np.int32)
        self._values, self._costs, self._integer = np.zeros(0), np.zeros(0), np.zeros(0, bool)
        # The program's column behind each of the matrix. A free one is there again, negated.
        self._owners, self._signs = np.zeros(0, np.int64), np.zeros(0)
        self._warm: object = None
        self.timed_out = False
        """Whether the last call may have ended at its time limit."""

    def objective(self, point: FloatArray) -> float:
        return float(self._costs[: len(point)] @ point) + self.program.offset

    def solve(self) -> Answer:
        """An answer in the program's terms. It has a point just if it is optimal or feasible."""
        matrix = self._matrix()
        answer = self._ask(matrix, self._warm)
        self._warm = answer.warm
        if answer.point is None:
            ray = _checked(answer.ray, len(matrix.lower), "ray")
            return Answer(answer.status, ray=None if ray is None else ray * self._row_scale)
        duals = None if self._is_mip else _checked(answer.duals, len(matrix.lower), "duals")
        if duals is None and answer.status == "optimal" and not self._is_mip:
            dual = DualLP(matrix, answer.point)
            solved = self._ask(dual.matrix, None)
            duals = None if solved.point is None else dual.duals(solved.point)
        point = np.bincount(self._owners, self._signs * answer.point, len(self._costs)).astype(
            float
        )
        if duals is not None:
            duals = duals * self._row_scale * self._cost_scale
        return Answer(answer.status, point * self._point_scale, duals)

    def _ask(self, matrix: Matrix, warm: object) -> Answer:
        if len(matrix.cost) == 0:
            fits = (matrix.lower <= 0).all() and (matrix.upper >= 0).all()
            zeros = np.zeros(len(matrix.lower))
            return Answer("optimal", np.zeros(0), zeros) if fits else Answer("infeasible")
        seconds = self._deadline.remaining()
        limit = None if seconds > _LONGEST_SECONDS else max(_SHORTEST_SECONDS, seconds)
        answer = self._backend.solve(matrix, limit, warm)
        # Some solvers round their limit down.
        self.timed_out = limit is not None and self._deadline.remaining() <= limit / 2
        if not isinstance(answer, Answer) or answer.status not in get_args(Status):
            statuses = ", ".join(get_args(Status))
            raise BackendError(f"a backend's solve must return an mcsopt.lp.Answer of {statuses}")
        if answer.status not in ("optimal", "feasible"):
            return Answer(answer.status, ray=answer.ray, warm=answer.warm)
        point = _checked(answer.point, len(matrix.cost), "point")
        status = "unknown" if point is None else answer.status
        return Answer(status, point, answer.duals, warm=answer.warm)

    def _matrix(self) -> Matrix:
        known = len(self._costs)
        new = self.program.columns[known:]
        self._costs = np.append(self._costs, as_floats([column.cost for column in new]))
        owners = np.arange(len(new)).repeat([1 + column.free for column in new])
        signs = np.where(np.diff(owners, prepend=-1) == 0, -1.0, 1.0)
        new = [new[owner] for owner in owners.tolist()]
        lengths = np.array([len(column.entries) for column in new], np.int32)
        rows = np.array([row for column in new for row in column.entries], np.int32)
        values = as_floats([value for column in new for value in column.entries.values()])
        integer = np.array([self._is_mip and column.integer for column in new], bool)
        self._starts = np.append(self._starts, self._starts[-1] + lengths.cumsum(dtype=np.int32))
        self._rows = np.append(self._rows, rows)
        self._values = np.append(
            self._values, values * signs.repeat(lengths) * self._row_scale[rows]
        )
        self._integer = np.append(self._integer, integer)
        self._owners = np.append(self._owners, known + owners)
        self._signs = np.append(self._signs, signs)
        return Matrix(
            self._costs[self._owners] * self._signs / self._cost_scale,
            self._starts,
            self._rows,
            self._values,
            self._lower,
            self._upper,
            self._integer,
            (np.flatnonzero(self._integer & (self._signs < 0)) - 1).tolist(),
        )


def report_unsolved(program: LinearProgram) -> None:
    _log.warning(
        f"the backend failed on the model {program.name}, so the result may be weaker; "
        "mcsopt backends --check tests a backend"
    )


def row_scales(program: LinearProgram, fine: bool = False) -> FloatArray:
    """For each row, a power of two that brings its largest coefficient, or its smallest, near 1."""
    family = program.patterns
    parts: list[Kind | Bin | Column] = [*family.kinds, *family.bins] if family else []
    parts += [column for column in program.columns if not family or column.family != family.name]
    rows = np.array([row for part in parts for row in part.entries], np.int64)
    sizes = np.abs(as_floats([value for part in parts for value in part.entries.values()]))
    scales = np.zeros(len(program.rows))
    np.maximum.at(scales, rows, sizes)
    if fine:
        floors = scales / _LARGEST_TAKEN
        np.minimum.at(scales, rows[sizes > 0], sizes[sizes > 0])
        scales = np.maximum(scales, floors)
    return np.array([1 / _power_of_two(value) for value in scales.tolist()])


def as_floats(numbers: Sequence[Exact]) -> FloatArray:
    try:
        return np.array(numbers, float)
    except OverflowError:
        raise InputError("a number above 1e308 is beyond the range of a solver") from None


def _scale(values: FloatArray, fine: bool, most: float) -> float:
    """What to divide the values by. A fine scale lets the largest grow to `most`."""
    sizes = np.abs(values[values != 0])
    largest = sizes.max(initial=0.0)
    if fine:
        return _power_of_two(max(sizes.min(initial=largest), largest / most))
    return _power_of_two(largest if largest < 1 else max(1.0, largest / _LARGEST_SUITED))


def _power_of_two(value: float) -> float:
    return 2.0 ** math.floor(math.log2(value)) if value > 0 else 1.0


def _checked(values: FloatArray | None, length: int, name: str) -> FloatArray | None:
    if values is None:
        return None
    if np.shape(values) != (length,) or not np.isfinite(values).all():
        raise BackendError(f"the backend's {name} must be {length} finite numbers")
    return np.asarray(values, float)
