"""The places along an axis at which a sheet need ever be cut."""

from typing import NamedTuple

import numpy as np

from mcsopt.support.arrays import IntArray, ceil_div, common_divisor

_LONGEST_AXIS = 2**18


class Raster(NamedTuple):
    """Sizes and rooms in `units`, and the points for each axis."""

    sizes: IntArray
    rooms: IntArray
    units: list[int]
    points: list[IntArray]

    @property
    def work(self) -> int:
        """The additions of a stage in each direction, at worst."""
        across, up = map(len, self.points)
        return across * up * (across + up) // 4


def exact_raster(sizes: IntArray, rooms: IntArray) -> Raster | None:
    """None if the sizes are too fine."""
    units = [common_divisor(sizes[:, axis]) for axis in (0, 1)]
    if (rooms.max(0) // units).max() > _LONGEST_AXIS:
        return None
    return _raster(sizes // units, rooms // units, units)


def relaxed_raster(sizes: IntArray, rooms: IntArray, most_work: int) -> Raster:
    """With sizes rounded down, so that every layout still fits, and some that do not."""
    cells = 4096
    while True:
        units = [max(1, ceil_div(int(rooms.max()), cells))] * 2
        raster = _raster(sizes // units, rooms // units, units)
        if raster.work <= most_work:
            return raster
        cells = cells * 7 // 8


def thinned_raster(sizes: IntArray, rooms: IntArray, most_points: int) -> Raster:
    """With fewer points, so that some layouts are missed, and all that are found fit."""
    raster = exact_raster(sizes, rooms) or Raster(sizes, rooms, [1, 1], [])
    points = []
    for axis in (0, 1):
        own, ends = np.unique(raster.sizes[:, axis]), np.unique(raster.rooms[:, axis])
        every = raster.points[axis] if raster.points else np.linspace(0, ends[-1], most_points)
        if len(every) > most_points or not raster.points:
            spread = every[:: ceil_div(len(every), most_points)].astype(np.int64)
            rests = (ends[-3:, None] - own).ravel()
            every = np.concatenate([spread, own, ends, rests[rests > 0]])
        points.append(np.unique(every))
    return raster._replace(points=points)


def _raster(sizes: IntArray, rooms: IntArray, units: list[int]) -> Raster:
    points = [_reduced_points(sizes[:, axis], rooms[:, axis]) for axis in (0, 1)]
    return Raster(sizes, rooms, units, points)


def _reduced_points(sizes: IntArray, rooms: IntArray) -> IntArray:
    """Scheithauer and Terno's: the longest sum of sizes that fits beside each other sum."""
    sums = sums_up_to(sizes, int(rooms.max()))
    beside = [room - sums[sums <= room] for room in np.unique(rooms)]
    return np.unique(sums[sums.searchsorted(np.concatenate(beside), "right") - 1])


def sums_up_to(sizes: IntArray, limit: int) -> IntArray:
    """Every sum of sizes, each as often as one likes, in ascending order."""
    bits, mask = 1, (2 << limit) - 1
    for size in np.unique(sizes[sizes > 0]).tolist():
        while size <= limit:
            bits, size = (bits | bits << size) & mask, 2 * size
    packed = np.frombuffer(bits.to_bytes(limit // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))
