"""Proofs about a program, checked in exact arithmetic and without a solver.

A certificate is untrusted: one that is malformed, or is for another program, does not hold.
Nor does one whose generated columns could not all be priced before a deadline.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral

import numpy as np

from mcsopt.lp.knapsack import Knapsack
from mcsopt.lp.numbers import Exact, exact
from mcsopt.lp.program import Column, LinearProgram, Pattern, PatternFamily
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError

Vector = Mapping[int, Fraction]
"""The non-zero values, by column or by row."""

Generated = Mapping[int, tuple[int, Pattern]]
"""The bin and pattern of a point's generated columns, which a fresh program does not have yet."""

_Used = list[tuple[Column, Exact]]


@dataclass(frozen=True)
class FeasiblePoint:
    """The program has a solution."""

    point: Vector
    generated: Generated = field(default_factory=dict, compare=False, repr=False)

    def holds_for(self, program: LinearProgram) -> bool:
        used = _used_columns(program, self.point, self.generated)
        return used is not None and _feasible(program, used)


@dataclass(frozen=True)
class Optimum:
    """A solution, and duals which show that no column, generated or not, can do better."""

    point: Vector
    duals: Vector
    generated: Generated = field(default_factory=dict, compare=False, repr=False)

    def holds_for(self, program: LinearProgram, deadline: Deadline | None = None) -> bool:
        used = _used_columns(program, self.point, self.generated)
        duals = _checked(self.duals, len(program.rows))
        return (
            used is not None
            and duals is not None
            and sum(column.cost * value for column, value in used) == _limits_worth(program, duals)
            and _feasible(program, used)
            and _dual_feasible(
                program,
                {row: program.sign * value for row, value in duals.items()},
                [program.sign * column.cost for column in program.columns],
                deadline,
            )
            and _pricer_agrees(program, duals)
        )


@dataclass(frozen=True)
class Farkas:
    """Weights that add the rows up to: a non-positive sum is at least a positive number."""

    ray: Vector

    def holds_for(self, program: LinearProgram, deadline: Deadline | None = None) -> bool:
        ray = _checked(self.ray, len(program.rows))
        return (
            ray is not None
            and program.pricer is None  # It weighs costs, and a ray must hold without them.
            and _limits_worth(program, ray) > 0
            and _dual_feasible(program, ray, [0] * len(program.columns), deadline)
        )


Certificate = FeasiblePoint | Optimum | Farkas


def objective_of(program: LinearProgram, point: Vector) -> Fraction:
    costs = (program.columns[index].cost * value for index, value in point.items())
    return sum(costs, Fraction(program.offset))


def _checked(vector: object, length: float) -> dict[int, Exact] | None:
    """The vector in exact numbers, if it has only finite ones, at indices below `length`."""
    if not isinstance(vector, Mapping) or not all(_is_index(index, length) for index in vector):
        return None
    try:
        return {int(index): exact(value) for index, value in vector.items()}
    except InputError:
        return None


def _is_index(index: object, length: float) -> bool:
    return isinstance(index, Integral) and not isinstance(index, bool) and 0 <= int(index) < length


def _used_columns(program: LinearProgram, point: object, generated: Generated) -> _Used | None:
    values = _checked(point, math.inf)
    if values is None or not isinstance(generated, Mapping):
        return None
    used = []
    for index, value in values.items():
        if program.patterns is not None and index in generated:
            column = _pattern_column(program.patterns, generated[index])
        else:
            column = program.columns[index] if index < len(program.columns) else None
        if column is None:
            return None
        used.append((column, value))
    return used


def _pattern_column(family: PatternFamily, key: tuple[int, Pattern]) -> Column | None:
    """The family's column for a bin and a pattern, if that pattern fits that bin."""
    try:
        place, pattern = key
        copies = _checked(dict(pattern), len(family.kinds))
    except (TypeError, ValueError):
        return None
    if copies is None or not _is_index(place, len(family.bins)):
        return None
    if not all(_is_index(count, family.kinds[kind].limit + 1) for kind, count in copies.items()):
        return None
    counted = tuple((kind, int(count)) for kind, count in copies.items())
    size = sum(family.kinds[kind].size * count for kind, count in counted)
    return family.column(place, counted) if size <= family.bins[place].capacity else None


def _feasible(program: LinearProgram, used: _Used) -> bool:
    values, denominator = _over_common_denominator([value for _, value in used])
    activity: list[Exact] = [0] * len(program.rows)
    for (column, _), value in zip(used, values, strict=True):
        if (value < 0 and not column.free) or (column.integer and value % denominator):
            return False
        for row, coefficient in column.entries.items():
            activity[row] += coefficient * value
    return all(
        (row.sense == ">=" or reached <= row.limit * denominator)
        and (row.sense == "<=" or reached >= row.limit * denominator)
        for row, reached in zip(program.rows, activity, strict=True)
    )


def _limits_worth(program: LinearProgram, duals: Mapping[int, Exact]) -> Exact:
    return sum(program.rows[row].limit * value for row, value in duals.items())


def _dual_feasible(
    program: LinearProgram,
    duals: Mapping[int, Exact],
    costs: Sequence[Exact],
    deadline: Deadline | None,
) -> bool:
    numerators, denominator = _over_common_denominator(list(duals.values()))
    prices = dict(zip(duals, numerators, strict=True))

    def worth(entries: Mapping[int, Exact]) -> Exact:
        return sum(value * prices.get(row, 0) for row, value in entries.items())

    for row, price in prices.items():
        if program.rows[row].sense == ("<=" if price > 0 else ">=") and price:
            return False
    for column, cost in zip(program.columns, costs, strict=True):
        reduced_cost = cost * denominator - worth(column.entries)
        if reduced_cost < 0 or (column.free and reduced_cost):
            return False
    family = program.patterns
    if family is None or not family.bins:
        return True
    values, factor = _over_common_denominator([worth(kind.entries) for kind in family.kinds])
    capacity = max(place.capacity for place in family.bins)
    knapsack = Knapsack(family.kinds, np.array(values, object), capacity, deadline)
    return knapsack.exact and all(
        worth(place.entries) * factor + knapsack.value(place.capacity) <= 0 for place in family.bins
    )


def _pricer_agrees(program: LinearProgram, duals: Mapping[int, Exact]) -> bool:
    """Whether an exact pricer, given the exact duals, offers no column that improves."""
    if program.pricer is None or not program.pricer.exact:
        return program.pricer is None
    prices = np.array([Fraction(duals.get(row, 0)) for row in range(len(program.rows))], object)
    for column in program.pricer(prices):
        worth = sum(value * prices[row] for row, value in column.entries.items())
        if program.sign * (worth - column.cost) > 0:
            return False
    return True


def _over_common_denominator(values: Sequence[Exact]) -> tuple[list[int], int]:
    denominator = math.lcm(*(value.denominator for value in values))
    return [value.numerator * (denominator // value.denominator) for value in values], denominator
