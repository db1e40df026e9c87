"""A bound for any cuts, from a dual feasible function on each axis (Fekete and Schepers).

Such a function keeps sizes that fit side by side fitting, so the area bound holds for the
changed sizes too. Each bin first shrinks to the longest sum of sizes that it can hold.
"""

from typing import NamedTuple

import numpy as np

from mcsopt.cutting.bounds.purchase import IMPOSSIBLE, fractional_cost, least_cost
from mcsopt.cutting.kinds import UNLIMITED, Kinds
from mcsopt.cutting.pricing.raster import sums_up_to
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import BoolArray, IntArray, exact_dot

_MOST_SIZES_SUMMED = 200
_LONGEST_SUMMED = 2**18
# The functions on each axis are limited so that trying all pairs stays within this work.
_WORK = 3_000_000
_MOST_FUNCTIONS = 48


class Function(NamedTuple):
    """`threshold` drops the sizes below `step` and fills those near `capacity`; `steps` counts
    whole steps (Carlier, Clautiaux and Moukrim). A threshold of 0 changes nothing."""

    name: str
    capacity: int
    step: int

    def __call__(self, sizes: IntArray) -> IntArray:
        capacity, step = self.capacity, self.step
        if self.name == "threshold":
            return np.where(sizes > capacity - step, capacity, np.where(sizes < step, 0, sizes))
        large = 2 * (capacity // step - (capacity - sizes) // step)
        small = np.where(2 * sizes == capacity, capacity // step, 2 * (sizes // step))
        return np.where(2 * sizes > capacity, large, small)


def dual_feasible_bound(kinds: Kinds) -> Bound:
    bins = kinds.bins
    bound = _best_bound(kinds, np.ones(len(kinds), bool), scarce=False)
    if bins.real < len(bins.costs) and bound.value != IMPOSSIBLE:
        unlimited = bins.sizes[: bins.real][bins.quantities[: bins.real] == UNLIMITED]
        scarce = _best_bound(kinds, ~kinds.kinds_within(unlimited), scarce=True)
        return max(bound, scarce, key=lambda each: each.value)
    return bound


def _best_bound(kinds: Kinds, counted: BoolArray, scarce: bool) -> Bound:
    """With `scarce`, only the parts that fit no unlimited stock count."""
    bins, demands = kinds.bins, kinds.demands[counted]
    rooms, quantities = bins.sizes[: bins.real], bins.quantities[: bins.real]
    fits = kinds.shapes_within(rooms).reshape(-1, 2)[counted]
    both = kinds.sizes.reshape(-1, 2, 2)[counted]
    ways = [np.where(fits[:, way, None], both[:, way], both[:, 1 - way]) for way in (0, 1)]
    ways = ways if fits.all(1).any() else ways[:1]
    sizes = np.concatenate(ways)
    summed = rooms.max() <= _LONGEST_SUMMED and len(demands) <= _MOST_SIZES_SUMMED
    if summed:
        rooms = np.stack([_longest_sums(sizes[:, axis], rooms[:, axis]) for axis in (0, 1)], 1)
    if scarce:
        rooms = rooms * (quantities < UNLIMITED)[:, None]
    count = min(_MOST_FUNCTIONS, int((_WORK / (len(sizes) + 50 * len(rooms))) ** 0.5))
    across, up = (
        functions_for(sizes[:, axis], int(rooms[:, axis].max()), count) for axis in (0, 1)
    )
    first, second = _best_pair(across, up, ways, demands, rooms, kinds)

    exact = np.int64 if first.capacity * second.capacity < 2**60 else object
    values = np.min([first(way[:, 0]).astype(exact) * second(way[:, 1]) for way in ways], 0)
    needed = exact_dot(values, demands) if exact is np.int64 else int(values @ demands)
    ceilings = first(rooms[:, 0]).astype(object) * second(rooms[:, 1]).astype(object)
    return Bound(
        least_cost(kinds, needed, ceilings.tolist()),
        "dual-feasible" if first.step or second.step else "area",
        {"x": list(first), "y": list(second), "summed": bool(summed), "scarce": scarce},
    )


def _longest_sums(sizes: IntArray, rooms: IntArray) -> IntArray:
    sums = sums_up_to(sizes, int(rooms.max()))
    return sums[sums.searchsorted(rooms, "right") - 1]


def functions_for(sizes: IntArray, capacity: int, count: int) -> list[Function]:
    functions = [Function("threshold", capacity, 0)]
    if count >= 3:
        steps = np.unique(np.where(2 * sizes > capacity, capacity - sizes + 1, sizes))
        steps = steps[(steps > 0) & (2 * steps <= capacity)]
        spread = np.linspace(0, len(steps) - 1, min(len(steps), count // 2)).round().astype(int)
        for step in steps[spread].tolist():
            functions += [Function(name, capacity, step) for name in ("threshold", "steps")]
    return functions


def _best_pair(
    across: list[Function],
    up: list[Function],
    ways: list[IntArray],
    demands: IntArray,
    rooms: IntArray,
    kinds: Kinds,
) -> tuple[Function, Function]:
    """In floating point, with the stock that is not there at its penalty."""
    if len(across) == len(up) == 1:
        return across[0], up[0]
    bins = kinds.bins
    rooms = np.concatenate([rooms, rooms.max(0, keepdims=True)])
    costs = [*bins.costs[: bins.real].tolist(), 2 * bins.costs.max() + 1]
    quantities = [*bins.quantities[: bins.real].tolist(), UNLIMITED]
    heights = [np.array([second(way[:, 1]) for second in up], float) for way in [*ways, rooms]]
    best, most = (across[0], up[0]), 0.0
    for first in across:
        *areas, ceilings = (
            first(way[:, 0]) * tall for way, tall in zip([*ways, rooms], heights, strict=True)
        )
        needs = np.min(areas, 0) @ demands
        for second, needed, row in zip(up, needs.tolist(), ceilings.tolist(), strict=True):
            cost = fractional_cost(needed, list(zip(row, costs, quantities, strict=True)))
            if cost > most * (1 + 1e-12):
                best, most = (first, second), cost
    return best
