"""Short strips: a dive whose columns are piles of bands that each take a whole sheet."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mcsopt.lp import Cover, DiveSettings, Prices
from mcsopt.lp.generation.covering import CoverPricer
from mcsopt.lp.knapsack import Knapsack
from mcsopt.lp.program import Kind
from mcsopt.patterns.bands.diving import BandDive, Effort, Pile
from mcsopt.patterns.bands.kinds import Kinds
from mcsopt.patterns.bands.layout import PartialLayout
from mcsopt.patterns.bands.pricing import Band

_HEIGHTS_PER_ROUND, _PILES_PER_ROUND, _BANDS_REMEMBERED = 40, 12, 100
# Pricing ends when a few rounds have saved less than this part of one sheet.
_STALLED_SHEETS, _TRIES = 0.03, 4


class SheetDive(BandDive):
    """One pile of bands, at most `height` high, on each strip."""

    def __init__(
        self, layout: PartialLayout, kinds: Kinds, height: int, rng: np.random.Generator
    ) -> None:
        least_gain = _STALLED_SHEETS / layout.instance.clusters
        settings = DiveSettings(most_steps=20, later_rounds=80, least_gain=least_gain)
        super().__init__(layout, kinds, Effort(settings, 0, 0), rng)
        self._sheet = self._unit = height
        self._remembered: list[list[Band]] = [[] for _ in self.supplies]

    def first_columns(self) -> Iterable[Cover[Pile]]:
        return (self._cover([band]) for band in self._pricer.plain_bands(self._sheet))

    def pricers(self) -> Sequence[CoverPricer[Pile]]:
        return [self._price] * _TRIES  # It draws its heights and prices at random.

    def _price(self, prices: Prices) -> Iterator[Cover[Pile]]:
        rng, shapes, count = self._rng, self._kinds.shapes, _HEIGHTS_PER_ROUND
        worth = self._pricer.steadied(prices.kinds, rng.random() ** 2)
        left = self.demands[shapes.kind]
        leaders = rng.choice(np.flatnonzero((left > 0) & (shapes.height <= self._sheet)), count)
        # Short stacks and tall ones alike.
        most = np.minimum(self._sheet // shapes.height[leaders], left[leaders])
        stacked = np.minimum(most, ((most + 1) ** rng.random(count)).astype(np.int64))
        heights = np.append(self._sheet, (stacked * shapes.height[leaders])[1:])
        blends = worth * rng.uniform(0.9, 1.1, (count, len(worth)))
        for place, known in enumerate(self._remembered):
            places = np.full(count, place)
            known += self._pricer.best_bands(places, heights, blends, worth, np.zeros(count))
            yield from map(self._cover, self._piles(known, prices._replace(kinds=worth)))

    def _piles(self, bands: list[Band], prices: Prices) -> Iterator[Pile]:
        """A second knapsack, up the sheet. Only the densest of the `bands` are kept for it."""
        demands = self.demands.tolist()
        worth = {band: prices.worth(band.holds) for band in bands if _repeats(band, demands)}
        best_of_height = {band.height: band for band in sorted(worth, key=worth.__getitem__)}
        bands[:] = sorted(best_of_height.values(), key=lambda band: -worth[band] / band.height)
        del bands[_BANDS_REMEMBERED:]
        kinds = [Kind(band.height, _repeats(band, demands), {}) for band in bands]
        knapsack = Knapsack(kinds, np.array([worth[band] for band in bands], float), self._sheet)
        firsts = sorted(bands, key=lambda b: worth[b] + knapsack.value(self._sheet - b.height))
        for first in firsts[-_PILES_PER_ROUND:]:
            chosen = [
                (bands[at], most) for at, most in knapsack.pattern(self._sheet - first.height)
            ]
            pile, left, room = list[Band](), demands.copy(), self._sheet
            # Bands may share a kind, so some do not fit the demands, and others take their room.
            for band, most in [(first, 1), *chosen, *((band, room) for band in bands)]:
                if band.height <= room and (repeats := _repeats(band, left)):
                    repeats = min(repeats, most, room // band.height)
                    for kind, copies in band.holds:
                        left[kind] -= repeats * copies
                    pile += [band] * repeats
                    room -= repeats * band.height
            yield sorted(pile, key=lambda band: -band.height)

    def _height(self, pile: Pile) -> int:
        return self._sheet

    def _ceiling(self) -> int:
        return self._sheet


def _repeats(band: Band, demands: list[int]) -> int:
    """How often the band can be cut before a kind runs out."""
    return min(demands[kind] // copies for kind, copies in band.holds)
