"""Few kinds: a dive on the covering LP, whose columns are bands of whole stacks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcsopt.lp import Cover, Dive, DiveSettings, Prices, Supply
from mcsopt.lp.generation.covering import CoverPricer
from mcsopt.patterns.bands.kinds import Kinds
from mcsopt.patterns.bands.layout import PartialLayout
from mcsopt.patterns.bands.pricing import Band, BandPricer
from mcsopt.support.arrays import ceil_div

Pile = Sequence[Band]
"""Bands, one above another."""

# The least and the most that the tallest band may have, in typical item heights.
_LEAST_TALLNESS, _MOST_TALLNESS = 4, 150
_LEAST_HEIGHTS_TRIED = 20
# The LP counts heights in at least this part of the longest item, which keeps it well scaled.
_HEIGHT_STEPS = 2**16
_LEAST_MERIT = 1 + 1e-6


class Effort(NamedTuple):
    """`tallness` scales the tallest band. A round tries so many heights for each kind."""

    settings: DiveSettings
    tallness: float
    heights_per_kind: float


class BandDive(Dive[Pile]):
    """Lays the bands that it fixes in `layout`."""

    def __init__(
        self, layout: PartialLayout, kinds: Kinds, effort: Effort, rng: np.random.Generator
    ) -> None:
        supplies = [Supply(0, count) for count in layout.classes.values()]
        super().__init__(
            np.diff(kinds.firsts), supplies, replace(effort.settings, tail=layout.tail)
        )
        self._layout, self._kinds, self._effort, self._rng = layout, kinds, effort, rng
        self._pricer = BandPricer(kinds.shapes, self.demands, list(layout.classes))
        self._unit = ceil_div(layout.instance.longest, _HEIGHT_STEPS)
        self._width = float(sum(size * count for size, count in layout.classes.items()))

    def first_columns(self) -> Iterable[Cover[Pile]]:
        tallest = self._tallest_band()
        yield from (self._cover([band]) for band in self._pricer.plain_bands(tallest))
        yield from self._price(Prices(self._pricer.areas, np.zeros(len(self.supplies))))

    def pricers(self) -> Sequence[CoverPricer[Pile]]:
        return [self._price]

    def accept(self, cover: Cover[Pile], times: int) -> int:
        layout, (items, firsts, shapes) = self._layout, self._kinds
        clusters, bottoms = layout.reserve(
            cover.place, self._height(cover.layout), times, self._ceiling()
        )
        wanted, ends = dict(cover.holds), firsts[:-1] + self.demands
        for band in cover.layout:
            left = 0
            for shape, stacks in band.stacks:
                kind, width, height = (int(column[shape]) for column in shapes)
                copies = min(wanted[kind], stacks * (band.height // height))
                wanted[kind] -= copies
                ends[kind] -= copies * len(clusters)
                laid = items[ends[kind] :][: copies * len(clusters)].reshape(len(clusters), copies)
                stack, layer = np.divmod(np.arange(copies), band.height // height)
                layout.places.cluster[laid] = clusters[:, None]
                layout.places.bottom[laid] = bottoms[:, None] + layer * height
                layout.places.left[laid] = left + stack * width
                layout.places.rotated[laid] = layout.instance.widths[laid] != width
                layout.loose[laid] = False
                left += stacks * width
            bottoms = bottoms + band.height
        return len(clusters)

    def _price(self, prices: Prices) -> Iterator[Cover[Pile]]:
        """Bands of random heights, each under its own blend of the prices."""
        rng, shapes = self._rng, self._kinds.shapes
        count = _LEAST_HEIGHTS_TRIED
        count += int(self._effort.heights_per_kind * np.count_nonzero(self.demands))
        steps = shapes.height[rng.choice(np.flatnonzero(self.demands[shapes.kind]), count)]
        stacked = 1 + rng.random(count) ** 0.5 * (self._tallest_band() // steps)
        heights = steps * stacked.astype(np.int64)
        places = rng.integers(0, len(self.supplies), count)
        blends = self._pricer.steadied(prices.kinds, rng.random((count, 1)) ** 1.5)
        costs = _LEAST_MERIT * prices.places[places] / self._unit
        bands = self._pricer.best_bands(places, heights, blends, prices.kinds, costs)
        return (self._cover([band]) for band in bands)

    def _cover(self, pile: Pile) -> Cover[Pile]:
        holds = pile[0].holds
        if len(pile) > 1:
            holds = tuple(sorted(sum((Counter(dict(b.holds)) for b in pile), Counter()).items()))
        return Cover(pile[0].place, ceil_div(self._height(pile), self._unit), holds, 0, pile)

    def _height(self, pile: Pile) -> int:
        return pile[0].height

    def _ceiling(self) -> int:
        return self._layout.ceiling(self.objective * self._unit)

    def _tallest_band(self) -> int:
        """Taller bands waste less, but the LP can use them less often, so rounding costs more."""
        shapes, clusters = self._kinds.shapes, self._layout.instance.clusters
        areas = self._pricer.areas * self.demands
        typical = float(np.average(shapes.height, weights=areas[shapes.kind]))
        height_left = float(areas.sum()) / self._width
        wanted = self._effort.tallness * height_left * clusters / int(np.count_nonzero(areas))
        wanted = min(max(wanted, _LEAST_TALLNESS * typical), _MOST_TALLNESS * typical)
        if clusters > 1:
            wanted = min(wanted, height_left / 2)
        return max(int(wanted), int(shapes.height[areas[shapes.kind] > 0].max()))
