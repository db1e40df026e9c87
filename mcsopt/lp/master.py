"""A program in floating point, as a backend sees it."""

import math
from collections.abc import Sequence

import numpy as np

from mcsopt.lp.backends.protocol import Answer, Backend, FloatArray, Matrix
from mcsopt.lp.numbers import Exact
from mcsopt.lp.program import Bin, Column, Kind, LinearProgram
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import BackendError, InputError

# Solvers' tolerances are absolute, and suit values from 1 to about a million.
_LARGEST_SUITED = 2**20
# A late call still gets time for a small LP. GLPK counts a limit's milliseconds in 32 bits.
_SHORTEST_SECONDS, _LONGEST_SECONDS = 0.01, 2e6


class Master:
    """Scales a program by powers of two, which is exact, and solves it again as it grows."""

    def __init__(self, program: LinearProgram, backend: Backend, deadline: Deadline) -> None:
        self.program, self._backend, self._deadline = program, backend, deadline
        self.row_scale = row_scales(program)
        limits = as_floats([row.limit for row in program.rows]) * self.row_scale
        self.point_scale = 1.0 if program.is_mip else _suiting_scale(limits)
        self._cost_scale = _suiting_scale(as_floats([column.cost for column in program.columns]))
        limits /= self.point_scale
        senses = np.array([row.sense for row in program.rows], str)
        self._lower = np.where(senses == "<=", -np.inf, limits)
        self._upper = np.where(senses == ">=", np.inf, limits)
        self._starts, self._rows = np.zeros(1, np.int32), np.zeros(0, np.int32)
        self._values, self._cost, self._integer = np.zeros(0), np.zeros(0), np.zeros(0, bool)
        self._warm: object = None

    def objective(self, point: FloatArray) -> float:
        return float(self._cost[: len(point)] @ point) * self._cost_scale + self.program.offset

    def solve(self) -> Answer:
        matrix = self._matrix()
        if len(matrix.cost) == 0:
            fits = (self._lower <= 0).all() and (self._upper >= 0).all()
            zeros = np.zeros(len(self._lower))
            return Answer("optimal", np.zeros(0), zeros) if fits else Answer("infeasible")
        seconds = self._deadline.remaining()
        limit = None if seconds > _LONGEST_SECONDS else max(_SHORTEST_SECONDS, seconds)
        answer = self._backend.solve(matrix, limit, self._warm)
        if not isinstance(answer, Answer):
            raise BackendError("a backend's solve must return an mcsopt.lp.Answer")
        self._warm = answer.warm
        return Answer(
            answer.status,
            _unscaled(answer.point, np.full(len(matrix.cost), self.point_scale), "point"),
            _unscaled(answer.duals, self.row_scale * self._cost_scale, "duals"),
            _unscaled(answer.ray, self.row_scale, "ray"),
        )

    def _matrix(self) -> Matrix:
        new = self.program.columns[len(self._cost) :]
        ends = np.cumsum([len(column.entries) for column in new], dtype=np.int32)
        rows = np.array([row for column in new for row in column.entries], np.int32)
        values = as_floats([value for column in new for value in column.entries.values()])
        costs = as_floats([column.cost for column in new])
        self._starts = np.append(self._starts, self._starts[-1] + ends)
        self._rows = np.append(self._rows, rows)
        self._values = np.append(self._values, values * self.row_scale[rows])
        self._cost = np.append(self._cost, costs / self._cost_scale)
        self._integer = np.append(self._integer, np.array([column.integer for column in new], bool))
        return Matrix(
            self._cost,
            self._starts,
            self._rows,
            self._values,
            self._lower,
            self._upper,
            self._integer,
        )


def row_scales(program: LinearProgram) -> FloatArray:
    """For each row, a power of two that brings its largest coefficient near 1."""
    largest: list[Exact] = [0] * len(program.rows)
    family = program.patterns
    parts: list[Kind | Bin | Column] = [*family.kinds, *family.bins] if family else []
    listed = [column for column in program.columns if not family or column.family != family.name]
    parts += listed
    for part in parts:
        for row, value in part.entries.items():
            largest[row] = max(largest[row], value, -value)
    return np.array([1 / _power_of_two(value) for value in as_floats(largest).tolist()])


def as_floats(numbers: Sequence[Exact]) -> FloatArray:
    try:
        return np.array(numbers, float)
    except OverflowError:
        raise InputError("a number above 1e308 is beyond the range of a solver") from None


def _suiting_scale(values: FloatArray) -> float:
    largest = np.abs(values).max(initial=0.0)
    return _power_of_two(largest if largest < 1 else max(1.0, largest / _LARGEST_SUITED))


def _power_of_two(value: float) -> float:
    return 2.0 ** math.floor(math.log2(value)) if value > 0 else 1.0


def _unscaled(values: FloatArray | None, scale: FloatArray, name: str) -> FloatArray | None:
    if values is None:
        return None
    if np.shape(values) != scale.shape or not np.isfinite(values).all():
        raise BackendError(f"the backend's {name} must be {len(scale)} finite numbers")
    return np.asarray(values) * scale
