"""The best way to cut a bar is a bounded knapsack."""

from collections import Counter

import numpy as np

from mcsopt.cutting.kinds import BESIDE
from mcsopt.cutting.pricing.offer import EXTRA_LAYOUTS, Ceilings, Offer, Pricer
from mcsopt.lp.knapsack import TABLE_CAPACITY, Knapsack
from mcsopt.lp.program import Kind, Pattern
from mcsopt.support.arrays import FloatArray, IntArray, ceil_div, common_divisor

# The check has a table with a cell for each unit of length.
_MOST_UNITS = 2**17
# Long bars are first priced in so many units, with the parts rounded up.
_QUICK_UNITS = 2**12


def bar_pricers(sizes: IntArray, rooms: IntArray, proving: bool) -> list[Pricer]:
    lengths, bars = sizes[::2, 0], rooms[:, 0]
    unit = common_divisor(lengths)
    pricers: list[Pricer] = []
    if bars.max() // unit > TABLE_CAPACITY:
        coarse = ceil_div(int(bars.max()), _QUICK_UNITS)
        pricers.append(_BarPricer(-(-lengths // coarse), bars // coarse, None, cuts=True))
    if bars.max() // unit <= _MOST_UNITS:
        return [*pricers, _BarPricer(lengths // unit, bars // unit, unit, cuts=True)]
    unit = ceil_div(int(bars.max()), _MOST_UNITS)
    pricers.append(_BarPricer(lengths, bars, None, cuts=True))
    if proving:
        pricers.append(_BarPricer(lengths // unit, bars // unit, unit, cuts=False))
    return pricers


class _BarPricer:
    """With a `unit` it proves ceilings, and if the lengths were not rounded it `cuts`."""

    def __init__(self, lengths: IntArray, bars: IntArray, unit: int | None, cuts: bool) -> None:
        self._lengths, self._bars, self._unit, self._cuts = lengths, bars, unit, cuts
        self.work = len(lengths) * min(int(bars.max()), _MOST_UNITS) / 2

    def __call__(self, prices: FloatArray, demands: IntArray, costs: FloatArray) -> Offer:
        lengths, bars = self._lengths.clip(1), self._bars
        prices = np.where((self._lengths > 0) & (demands > 0), prices, 0)
        scale = 2**30 / max((prices / lengths).max() * bars.max(), 1e-30)
        whole = np.floor(prices * scale)
        kinds = [Kind(*pair, {}) for pair in zip(lengths.tolist(), demands.tolist(), strict=True)]
        knapsack = Knapsack(kinds, whole, int(bars.max()))
        values = knapsack.value(bars)
        ceilings = None
        if self._unit is not None and knapsack.exact:
            ceilings = Ceilings(whole.astype(np.int64), list(map(int, values)), [self._unit, 1])
        if not self._cuts:
            return Offer([], ceilings)
        gains = values - costs * scale
        best_first = [bar for bar in np.argsort(-gains)[:EXTRA_LAYOUTS].tolist() if gains[bar] > 0]
        patterns = [(bar, knapsack.pattern(bars[bar])) for bar in best_first]
        for bar in best_first[:1]:
            rest = bars[bar] - lengths
            around = np.where((rest >= 0) & (whole > 0), whole + knapsack.value(rest.clip(0)), 0)
            for kind in np.argsort(-around)[: 2 * EXTRA_LAYOUTS].tolist():
                if around[kind] > costs[bar] * scale:
                    counts = Counter(dict(knapsack.pattern(rest[kind])))
                    counts[kind] = min(counts[kind] + 1, demands[kind])
                    patterns.append((bar, tuple(counts.items())))
        return Offer([(bar, _tree(pattern)) for bar, pattern in patterns if pattern], ceilings)


def _tree(pattern: Pattern) -> list[int]:
    """The longest part comes first."""
    shapes = [2 * kind for kind, copies in sorted(pattern, reverse=True) for _ in range(copies)]
    return [BESIDE] * (len(shapes) - 1) + shapes
