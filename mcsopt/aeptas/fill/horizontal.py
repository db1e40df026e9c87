"""Stack the horizontal items into the configurations of LP_small, one band for each."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mcsopt.aeptas.fill.stacks import Supply, best_height, build_band
from mcsopt.aeptas.simplify.rounding import counting_order, tallest_first
from mcsopt.aeptas.small_model import priced_quickly
from mcsopt.aeptas.stages import Rounded, Search
from mcsopt.greedy.free_space import Box
from mcsopt.models.configurations import Configuration
from mcsopt.models.lp_small import LPSmall, PricedLayout, SmallLayout
from mcsopt.problem.plan import MAX_COORDINATE
from mcsopt.support.arrays import IntArray

# Room beside the tall items is there anyway, so a band in it may lose this much.
_MOST_LOST_IN_A_BOX = 0.4
# A group that the LP gets for nothing is still worth a little, by its width.
_WORTH_OF_WIDTH = 0.01


class Bands:
    """Writes the coordinates of the items that it stacks. `built` are the bands so far."""

    def __init__(self, rounded: Rounded, left: IntArray, bottom: IntArray) -> None:
        groups, items = rounded.groups, rounded.classes.horizontal
        order = tallest_first(rounded.instance.heights[items])
        order = order[counting_order(groups.member[order])]
        heights = rounded.instance.heights[items[order]]
        back = np.cumsum(groups.sizes, dtype=np.int64)
        self._rounded = rounded
        self._supply = Supply(
            items=items[order],
            heights=heights,
            below=np.append(0, heights.cumsum()),
            group_at=groups.member[order].astype(np.int16),
            front=back - np.array(groups.sizes, np.int64),
            back=back,
            widths=np.array(groups.widths, np.int64),
            worth=np.zeros(len(back)),
            left=left,
            bottom=bottom,
        )
        self.built: list[Box] = []

    def waiting(self) -> IntArray:
        supply = self._supply
        spans = zip(supply.front, supply.back, strict=True)
        return np.concatenate([supply.items[:0], *(supply.items[a:b] for a, b in spans)])

    def fill(self, boxes: Sequence[Box], floor: int, layout: SmallLayout, search: Search) -> None:
        """Fill the boxes, then the extra one above them and `floor`, in rounds."""
        groups = np.arange(len(self._supply.widths))
        self._price(groups, layout)
        extra = self._fill_boxes(boxes, groups, layout)
        floor = max([floor, *(band.top for band in self.built)])
        for rounds_left in reversed(range(self._rounded.precision.rounds)):
            floor = self._fill_extra(extra, groups, floor, last=rounds_left == 0)
            groups = np.flatnonzero(self._supply.front < self._supply.back)
            if rounds_left == 0 or len(groups) == 0 or search.deadline.expired():
                return
            again = search.solve(self._model_of(groups)).value
            if again is None:
                return
            self._price(groups, again)
            extra = again.configurations

    def _price(self, groups: IntArray, layout: SmallLayout) -> None:
        supply = self._supply
        supply.worth[:] = _WORTH_OF_WIDTH * supply.widths / self._rounded.instance.capacity
        for kind, price in layout.prices.items() if isinstance(layout, PricedLayout) else ():
            supply.worth[groups[kind]] += float(price)

    def _fill_boxes(
        self, boxes: Sequence[Box], groups: IntArray, layout: SmallLayout
    ) -> list[Configuration]:
        """Deal each width's configurations over its boxes. Returns those of the extra box."""
        rooms = defaultdict(list)
        for box in sorted(boxes, key=lambda box: -box.height):
            rooms[box.width].append(box)
        pools = [rooms[width] for width in sorted(rooms)]
        extra = []
        for configuration in _longest_first(layout.configurations):
            if configuration.place == len(pools):
                extra.append(configuration)
                continue
            columns, extent = _columns(configuration, groups), float(configuration.extent)
            pool = pools[configuration.place]
            for index, room in enumerate(pool):
                if extent > 0 and room.height > 0:
                    used = self._band(columns, extent, room, _MOST_LOST_IN_A_BOX)
                    pool[index] = Box(room.left, room.bottom + used, room.width, room.height - used)
                    extent -= used
        return extra

    def _fill_extra(
        self, configurations: Sequence[Configuration], groups: IntArray, floor: int, last: bool
    ) -> int:
        """Unless this is the `last` round, the shorter half waits for the next LP to adapt it."""
        most_lost = self._rounded.precision.band_loss / 100
        capacity, budget = self._rounded.instance.capacity, len(configurations) / 2
        for configuration in _longest_first(configurations):
            room, extent = Box(0, floor, capacity, MAX_COORDINATE), float(configuration.extent)
            used = self._band(_columns(configuration, groups), extent, room, most_lost)
            floor, budget = floor + used, budget - (used > 0)
            if budget <= 0 and not last:
                break
        return floor

    def _band(self, columns: IntArray, extent: float, room: Box, most_lost: float) -> int:
        limit, lost = best_height(self._supply, columns, extent, room.height)
        if lost > most_lost or limit == 0:
            return 0
        width, height = build_band(self._supply, columns, limit, room.left, room.bottom)
        self.built.append(Box(room.left, room.bottom, width, height))
        return height

    def _model_of(self, groups: IntArray) -> LPSmall:
        supply = self._supply
        front, back = supply.front[groups], supply.back[groups]
        heights = supply.below[back] - supply.below[front]
        columns = supply.widths[groups].tolist(), heights.tolist(), (back - front).tolist()
        return priced_quickly(list(zip(*columns, strict=True)), [], self._rounded.instance.capacity)


def _longest_first(configurations: Sequence[Configuration]) -> list[Configuration]:
    """They come while the tall items are still there to fill them."""
    used = [configuration for configuration in configurations if configuration.pattern]
    return sorted(used, key=lambda configuration: -float(configuration.extent))


def _columns(configuration: Configuration, groups: IntArray) -> IntArray:
    """The group of each column, widest first."""
    kinds, copies = zip(*reversed(configuration.pattern), strict=True)
    return np.repeat(groups[list(kinds)], copies)
