"""Turn a solver's floating-point vertex into the exact one that it stands for.

The non-zero values and the tight constraints are read off the floats; the linear system that
they form is then solved in fractions. The result is only a candidate for the exact check.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.certificates import Vector
from mcsopt.lp.numbers import Exact
from mcsopt.lp.program import LinearProgram
from mcsopt.support.clock import Deadline

Equation = tuple[Mapping[int, Exact], Exact]

# The share of the largest value that counts as 0, and the error up to which a row is tight.
_TOLERANCES = ((1e-12, 1e-9), (1e-10, 1e-7), (1e-16, 1e-13), (0.0, 1e-6))
# A repair may move a value by this share of the largest. More is another answer, not rounding.
_LARGEST_MOVE = 1e-5


def exact_points(program: LinearProgram, point: FloatArray, deadline: Deadline) -> Iterator[Vector]:
    """Candidates for the exact point, the likeliest first."""
    rows: list[dict[int, Exact]] = [{} for _ in program.rows]
    for index in np.flatnonzero(point).tolist():
        for row, value in program.columns[index].entries.items():
            rows[row][index] = value
    equations = [(terms, row.limit) for terms, row in zip(rows, program.rows, strict=True)]
    return _candidates(equations, point, np.abs(point), deadline)


def exact_duals(
    program: LinearProgram,
    duals: FloatArray,
    row_scale: FloatArray,
    with_costs: bool,
    deadline: Deadline,
) -> Iterator[Vector]:
    """Candidates for the exact duals or, without costs, for the exact Farkas vector."""
    equations = [(column.entries, column.cost * with_costs) for column in program.columns]
    return _candidates(equations, duals, np.abs(duals) / row_scale, deadline)


def _candidates(
    equations: Sequence[Equation], floats: FloatArray, magnitudes: FloatArray, deadline: Deadline
) -> Iterator[Vector]:
    values, largest = floats.tolist(), magnitudes.max(initial=0.0)
    seen = []
    for noise, tolerance in _TOLERANCES:
        support = set(np.flatnonzero(magnitudes > noise * largest).tolist())
        tight = []
        for terms, limit in equations:
            kept = {index: value for index, value in terms.items() if index in support and value}
            products = [value * values[index] for index, value in kept.items()]
            error = abs(sum(products) - limit) / (sum(map(abs, products)) or 1.0)
            if kept and error <= tolerance:
                tight.append((error > 1e-13, len(kept), kept, limit))
        tight.sort(key=lambda entry: entry[:2])
        guesses = {index: values[index] for index in support}
        exact = _solve([entry[2:] for entry in tight], guesses, deadline)
        if exact is None:
            return
        if exact not in seen and all(
            abs(float(exact[index]) / values[index] - 1) * magnitudes[index]
            <= _LARGEST_MOVE * largest
            for index in support
        ):
            seen.append(exact)
            yield {index: value for index, value in exact.items() if value}


def _solve(
    equations: Sequence[Equation], guesses: Mapping[int, float], deadline: Deadline
) -> dict[int, Fraction] | None:
    """Gauss-Jordan on sparse rows. Dependent rows are skipped; free values keep their guess."""
    constant = -1
    solved: dict[int, dict[int, Fraction]] = {}
    users: dict[int, set[int]] = {index: set() for index in [constant, *guesses]}
    for terms, limit in equations:
        if len(solved) == len(guesses):
            break
        row = {constant: Fraction(-limit)}
        for index, value in terms.items():
            if deadline.expired():
                return None
            _add(row, solved.get(index, {index: Fraction(1)}), Fraction(value))
        unknowns = [index for index in row if index != constant]
        if not unknowns:
            continue
        pivot = min(unknowns, key=lambda index: len(users[index]))
        factor = -1 / row.pop(pivot)
        solved[pivot] = {index: value * factor for index, value in row.items()}
        changed = [user for user in users[pivot] if pivot in solved[user]]
        for user in changed:
            if deadline.expired():
                return None
            _add(solved[user], solved[pivot], solved[user].pop(pivot))
        for index in row:
            users[index].update(changed, [pivot])
    exact = {index: _short(guess) for index, guess in guesses.items() if index not in solved}
    for pivot, row in solved.items():
        known = (value * (1 if index == constant else exact[index]) for index, value in row.items())
        exact[pivot] = sum(known, Fraction())
    return exact


def _add(target: dict[int, Fraction], source: Mapping[int, Fraction], factor: Fraction) -> None:
    for index, value in source.items():
        target[index] = target.get(index, 0) + factor * value
        if not target[index]:
            del target[index]


def _short(value: float) -> Fraction:
    simple = Fraction(value).limit_denominator(10**6)
    return simple if abs(simple - value) <= 1e-9 * abs(value) else Fraction(value)
