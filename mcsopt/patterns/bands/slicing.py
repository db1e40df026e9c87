"""Many kinds: group the widths, and give each configuration a band as high as its value."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from mcsopt.bounds.widths import Effort, group_sizes, scales
from mcsopt.greedy.orders import greedy_plans
from mcsopt.lp import Runner, get_backend
from mcsopt.lp.generation.family import family_generation
from mcsopt.lp.program import Pattern
from mcsopt.models import ConfigurationLP
from mcsopt.patterns.bands.layout import PartialLayout
from mcsopt.patterns.bands.stacks import Waiting, fill_column, waiting_items
from mcsopt.support.arrays import IntArray

_PASSES, _ROUNDS = 4, 30
_ROWS_TRIED, _ROWS_KEPT, _LONGEST_ROW = 60, 6, 8
_LEAST_ITEMS_PER_GROUP = 30
# In mean item heights: what a band holds back, so that its last stacks still have a choice, and
# the least that is worth a band.
_HELD_BACK, _LOWEST_BAND = 2.0, 2.0


def lay_slices(layout: PartialLayout, groups: int, runner: Runner) -> None:
    """Each pass solves the configuration LP for the items that are still loose."""
    widths, heights = layout.instance.widths, layout.instance.heights
    if layout.instance.rules.turnable is not None:  # Items lie as a greedy pass finds them handy.
        _, plan = next(greedy_plans(layout.instance))
        widths, heights, layout.places.rotated[:] = plan.widths, plan.heights, plan.rotated
    for number in range(1, _PASSES + 1):
        items = np.flatnonzero(layout.loose)
        if len(items) <= layout.tail or runner.deadline.expired():
            return
        most = max(2, min(groups, len(items) // _LEAST_ITEMS_PER_GROUP))
        _Pass(layout, items, widths[items], heights[items], most).run(
            runner, f"patterns_slices_{groups}_{number}"
        )


class _Pass:
    """A group's columns are as wide as its widest item."""

    def __init__(
        self, layout: PartialLayout, items: IntArray, widths: IntArray, heights: IntArray, most: int
    ) -> None:
        self._layout, self._typical = layout, float(heights.mean())
        capacity = layout.instance.capacity
        unit = scales(widths, capacity, Effort(most, _ROUNDS))[0].unit
        sizes = np.minimum(-(-widths // unit), capacity // unit)
        rooms = [size // unit for size in layout.classes]
        firsts, loads, counts = group_sizes(sizes, heights, rooms, most)
        group = firsts.searchsorted(sizes, "right") - 1
        self._widths = np.zeros(len(firsts), np.int64)
        np.maximum.at(self._widths, group, widths)
        self._waiting: Waiting = waiting_items(items, group, heights)
        # Rows are named by capacity, so two classes of the same cells count as the narrower.
        self._places: dict[int, int] = {}
        for place, room in enumerate(rooms):
            self._places.setdefault(room, place)
        self._places[rooms[-1]] = len(rooms) - 1
        copies = list(layout.classes.values())
        rounded = np.minimum(-(-self._widths // unit), rooms[-1])
        self._model = ConfigurationLP(
            list(zip(rounded.tolist(), loads.tolist(), counts.tolist(), strict=True)),
            {room: copies[place] for room, place in self._places.items()},
        )
        for pattern in _tight_patterns(rounded, counts, rooms[-1]):
            self._model.program.add_pattern(len(self._places) - 1, pattern)

    def run(self, runner: Runner, stem: str) -> None:
        program, places = self._model.program, list(self._places.values())
        answers = islice(
            family_generation(program, get_backend(runner.backend), runner.deadline), _ROUNDS
        )
        points = [answer.point for answer in answers]
        if not points:
            return
        height, *extents = points[-1].tolist()
        ceiling = self._layout.ceiling(height + self._layout.mean_level())
        for column in np.argsort(extents, kind="stable")[::-1].tolist():
            place, pattern = program.columns[1 + column].key  # type: ignore[misc]
            if pattern and extents[column] > 0:
                self._lay(places[place], pattern, extents[column], ceiling)
        runner.export(program, stem)

    def _lay(self, place: int, pattern: Pattern, extent: float, ceiling: int) -> None:
        layout, left_to_lay = self._layout, int(extent - _HELD_BACK * self._typical)
        while (
            height := min(left_to_lay, ceiling - layout.lowest_level(place))
        ) >= _LOWEST_BAND * self._typical:
            site, left = layout.reserve(place, height, left_to_lay // height, ceiling), 0
            for group, copies in pattern:
                for _ in range(copies):
                    fill_column(
                        self._waiting, group, left, height, site, layout.places, layout.loose
                    )
                    left += self._widths[group]
            left_to_lay -= height * len(site.clusters)


def _tight_patterns(sizes: IntArray, limits: IntArray, capacity: int) -> Iterator[Pattern]:
    """Random rows around each group, the fullest of them. Pricing alone finds these only slowly."""
    rng, rows = np.random.default_rng(0), [np.arange(len(sizes)).repeat(_ROWS_TRIED)]
    room = capacity - sizes[rows[0]]
    for _ in range(_LONGEST_ROW):
        fitting = sizes.searchsorted(room, "right")
        any_one = (rng.random(len(room)) * sizes.searchsorted(room - sizes[0], "right")).astype(int)
        closes = (room < 2 * sizes[0]) | ((room <= sizes[-1]) & (rng.random(len(room)) < 0.5))
        rows.append(np.where(closes, fitting - 1, any_one))
        room -= sizes[rows[-1]] * (fitting > 0)
    fullest = room.reshape(len(sizes), -1).argsort(1, kind="stable")[:, :_ROWS_KEPT]
    fullest += _ROWS_TRIED * np.arange(len(sizes))[:, None]
    for row in np.transpose(rows)[fullest.ravel()].tolist():
        copies = Counter(group for group in row if group >= 0)
        yield tuple(sorted((group, min(n, int(limits[group]))) for group, n in copies.items()))
