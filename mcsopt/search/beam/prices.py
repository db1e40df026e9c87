"""What placing an item early is worth, learnt from the passes so far.

Tall and wide items are hard to place late. How much so depends on the instance, so the weights
follow the passes that did best, and an item that was left out gets dearer for a while.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.problem.instance import Instance
from mcsopt.search.beam.settings import SETTINGS, Weights
from mcsopt.search.sizes.similar import comparable_sizes, turnable_items
from mcsopt.support.arrays import IntArray


class Quote(NamedTuple):
    """A price for each item, and a toll for each layer. Both are areas."""

    prices: NDArray[np.float64]
    tolls: NDArray[np.float64]
    logarithms: NDArray[np.float64]
    """Of the weights that it was made from."""


class PriceModel:
    """`kinds` numbers the items, alike for those that can stand in for each other."""

    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        described = np.vstack([comparable_sizes(instance), turnable_items(instance)])
        (widths, heights, _), kinds = np.unique(described, return_inverse=True, axis=1)
        self.kinds: IntArray = kinds.ravel()
        self._rng, self._areas = rng, widths * heights.astype(float)
        self._unit = float(self._areas[self.kinds].mean())
        self._heights, self._widths = heights.astype(float), widths / instance.capacity
        self._tallness = heights / heights[self.kinds].mean()
        self._bulk = np.sqrt(self._areas * self._unit)
        self._centre, self._unrest = np.log(SETTINGS.weights), 1.0
        self._premiums = np.zeros(len(widths))

    def quote(self, target: int) -> Quote:
        logarithms = self._rng.normal(self._centre, self._unrest * np.array(SETTINGS.deviations))
        weights, count = Weights(*np.exp(logarithms)), len(self.kinds)
        shares = weights.wide * self._widths**weights.wide_power
        shares += weights.towering * self._heights / target
        bulky = self._rng.normal(weights.bulky + self._premiums, SETTINGS.noise)
        prices = shares * self._areas + bulky * self._bulk
        prices += weights.tall * self._unit * self._tallness**weights.tall_power
        # Near the end, there is little left that a ragged outline could spoil.
        tolls = weights.toll * self._unit * (1 - np.arange(count) / count) ** weights.toll_power
        return Quote(prices[self.kinds], tolls, logarithms)

    def note_left_out(self, items: IntArray) -> None:
        self._premiums *= 1 - SETTINGS.forgetting
        self._premiums[self.kinds[items]] += SETTINGS.premium

    def follow(self, quotes: list[Quote]) -> None:
        """Move towards these, and vary less."""
        aim = np.mean([quote.logarithms for quote in quotes], 0)
        self._centre += SETTINGS.learning_rate * (aim - self._centre)
        self._unrest = max(SETTINGS.least_deviation, self._unrest * SETTINGS.settling)
