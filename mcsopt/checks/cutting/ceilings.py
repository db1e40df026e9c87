"""The greatest value that a bar or a sheet can hold, in integers and within a limit on work."""

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import VerificationError
from mcsopt.support.jit import kernel

_LONGEST = 2**18
_MOST_SUMMED = 5000
_MOST_BAR_WORK = 1_500_000_000
_MOST_STAGE_WORK = 200_000_000
_MOST_CELLS = 10_000_000
_MOST_STAGES = 24
_TOO_LARGE = "the bound's tables would be too large to check"


def bar_ceilings(
    lengths: IntArray, copies: IntArray, prices: IntArray, bars: IntArray
) -> list[int]:
    """A bounded knapsack, in which the copies of a kind come in bundles of 1, 2, 4, ..."""
    longest = int(bars.max())
    usable = np.minimum(copies, longest // lengths)
    if longest > _LONGEST or longest * np.log2(2 * usable + 1).sum() > _MOST_BAR_WORK:
        raise VerificationError(_TOO_LARGE)
    best = np.zeros(longest + 1, np.int64)
    for length, left, price in zip(lengths.tolist(), usable.tolist(), prices.tolist(), strict=True):
        bundle = 1
        while bundle := min(bundle, left):
            size = bundle * length
            np.maximum(best[size:], best[:-size] + bundle * price, out=best[size:])
            left, bundle = left - bundle, 2 * bundle
    return best[bars].tolist()


def sheet_ceilings(
    sizes: IntArray, prices: IntArray, rooms: IntArray, stages: int | None, first_cut: str | None
) -> list[int]:
    """For guillotine cuts, with each size as often as it fits."""
    if not len(sizes):
        return [0] * len(rooms)
    points = [_cut_points(sizes[:, axis], rooms[:, axis]) for axis in (0, 1)]
    cells = len(points[0]) * len(points[1])
    if cells > _MOST_CELLS or cells * (len(points[0]) + len(points[1])) > 4 * _MOST_STAGE_WORK:
        raise VerificationError(_TOO_LARGE)
    # No entry exceeds the densest part's price over the whole table, so 32 bits hold them all.
    densest = (prices / sizes.prod(1, float)).max()
    if densest * points[0][-1] * points[1][-1] > 1.5 * 2**30:
        raise VerificationError("the prices are too large")
    one_part = np.zeros((len(points[0]) + 1, len(points[1]) + 1), np.int32)
    corners = tuple(points[axis].searchsorted(sizes[:, axis]) for axis in (0, 1))
    np.maximum.at(one_part, corners, prices.astype(np.int32))
    one_part = np.maximum.accumulate(np.maximum.accumulate(one_part[:-1, :-1], 0), 1)
    wanted = tuple(points[axis].searchsorted(rooms[:, axis], "right") - 1 for axis in (0, 1))
    first_axes = {"vertical": [0], "horizontal": [1], None: [0, 1]}[first_cut]
    if stages is None or stages > _MOST_STAGES:
        stages, first_axes = None, [0]
    tables = (_staged(one_part, points, stages, axis)[wanted] for axis in first_axes)
    return np.max(list(tables), 0).tolist()


def reachable(sizes: IntArray, limit: int) -> IntArray:
    """The sums of any copies of the sizes, up to the limit, in ascending order."""
    sizes = np.unique(sizes)
    if limit > _LONGEST or len(sizes) > _MOST_SUMMED:
        raise VerificationError(_TOO_LARGE)
    reached = np.zeros(limit + 1, bool)
    reached[0] = True
    for size in sizes[sizes <= limit].tolist():
        if not reached[size]:
            for shift in (size << power for power in range((limit // size).bit_length())):
                reached[shift:] |= reached[:-shift].copy()
    return np.flatnonzero(reached)


def _cut_points(sizes: IntArray, rooms: IntArray) -> IntArray:
    """Some best layout has all its cuts at these (Scheithauer and Terno's reduced raster)."""
    sums, rooms = reachable(sizes, int(rooms.max())), np.unique(rooms)
    if len(sums) * len(rooms) > 5 * _MOST_CELLS:
        raise VerificationError(_TOO_LARGE)
    is_point = np.zeros(len(sums), bool)
    for room in rooms:
        is_point[sums.searchsorted(room - sums[sums <= room], "right") - 1] = True
    return sums[is_point]


def _staged(
    table: NDArray[np.int32], points: list[IntArray], stages: int | None, first_axis: int
) -> NDArray[np.int32]:
    """Undo the stages, from the last to the first. Without a limit, go on until none gains."""
    for stage in range(stages or 2 * _MOST_STAGES, 0, -1):
        if (first_axis + stage) % 2:
            joined = _joined(table.copy(), points[0])
        else:
            joined = _joined(table.T.copy(), points[1]).T
        if stage < (stages or 2 * _MOST_STAGES) and np.array_equal(joined, table):
            return table
        table = joined
    if stages is None:
        raise VerificationError(_TOO_LARGE)
    return table


@kernel
def _joined(table: NDArray[np.int32], points: IntArray) -> NDArray[np.int32]:
    """Let each row also be two rows side by side: the smaller at a point, and the rest."""
    for whole in range(1, len(points)):
        best, rest = table[whole], whole
        for smaller in range(whole):
            if 2 * points[smaller] > points[whole]:
                break
            while rest == whole or points[rest] + points[smaller] > points[whole]:
                rest -= 1
            one, other = table[smaller], table[rest]
            for column in range(len(best)):
                best[column] = max(best[column], np.int32(one[column] + other[column]))
    return table
