"""What the items ask of the configuration LP: upright only, or each in its cheaper orientation."""

from typing import NamedTuple

import numpy as np

from mcsopt.bounds.widths import Scale, group_sizes
from mcsopt.models import ConfigurationLP
from mcsopt.models.configuration_bound import Choice
from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import IntArray, exact_dot

_MOST_CHOICES = 600
_GROUPS_FOR_MANY_CHOICES = 26


class Orientations(NamedTuple):
    """A row for each orientation. Under rotation, an item that has only one has it twice."""

    widths: IntArray
    heights: IntArray


def orientations_of(instance: Instance, highest: int | None = None) -> Orientations:
    """The orientations that fit the widest strip, and the height `highest` if it is given."""
    widths, heights, turnable = instance.widths, instance.heights, instance.rules.turnable
    if turnable is None:
        return Orientations(widths[None], heights[None])
    highest = highest or np.iinfo(np.int64).max
    may_turn = turnable & (heights <= instance.capacity) & (widths <= highest)
    must_turn = may_turn & ((widths > instance.capacity) | (heights > highest))
    turned = np.stack([must_turn, may_turn])
    return Orientations(np.where(turned, heights, widths), np.where(turned, widths, heights))


class Loads:
    """Items of one orientation each, as a total weight for each group of widths."""

    def __init__(
        self, shapes: Orientations, scale: Scale, classes: dict[int, int], most: int
    ) -> None:
        sizes, weights = scale.sizes(shapes.widths).ravel(), shapes.heights.ravel()
        self.classes = classes
        self.sizes, self.loads, self.counts = group_sizes(sizes, weights, list(classes), most)

    def groups(self) -> list[tuple[int, int, int]]:
        return list(
            zip(self.sizes.tolist(), self.loads.tolist(), self.counts.tolist(), strict=True)
        )

    def model(self) -> ConfigurationLP:
        return ConfigurationLP(self.groups(), self.classes)

    def estimate(self, prices: IntArray) -> int:
        """Quick, and at least about `total`."""
        return exact_dot(prices, self.loads)

    def total(self, prices: IntArray) -> int:
        """The exact sum of price times weight over the items."""
        return self.estimate(prices)

    def surely_fit(self, height: int) -> bool:
        """Whether slices, widest first, show without an LP that no price list exceeds `height`."""
        capacity, count = max(self.classes.items())
        left = {size: [float(load), most] for size, load, most in reversed(self.groups())}
        spare = height * count * (1 + 1e-12)
        while left and spare >= 0:
            room, side_by_side = capacity, {}
            for size, (_, most) in left.items():
                if size <= room:
                    side_by_side[size] = min(most, room // size)
                    room -= size * int(side_by_side[size])
            extent, spent = min((left[size][0] / n, size) for size, n in side_by_side.items())
            for size, copies in side_by_side.items():
                left[size][0] -= extent * copies
            spare -= extent
            del left[spent]
        return spare >= 0


class TurningLoads(Loads):
    """Items that may turn. Those whose two widths fall into the same two groups are one choice."""

    def __init__(
        self, shapes: Orientations, scale: Scale, classes: dict[int, int], most: int
    ) -> None:
        self._weights = shapes.heights
        for groups in (most, min(most, _GROUPS_FOR_MANY_CHOICES)):
            super().__init__(shapes, scale, classes, groups)
            self._group = _reached(self.sizes, scale.sizes(shapes.widths))
            self._collect_choices()
            if len(self._pairs[0]) <= _MOST_CHOICES:
                break
        twice = self._group[0][self._group[0] == self._group[1]]
        self.counts = self.counts - np.bincount(twice, minlength=len(self.sizes) + 1)[1:]

    def _collect_choices(self) -> None:
        """Group 0 and weight 0 cost nothing, and so does an item that can choose them."""
        span, weights = len(self.sizes) + 1, self._weights
        costly = (self._group > 0).all(0) & (weights > 0).all(0)
        key = (self._group[0] * span + self._group[1]) * costly
        sums = np.array([np.bincount(key, row, span * span) for row in weights])
        keys = np.flatnonzero(sums[0, 1:]) + 1
        self._pairs, self._sums = np.stack(np.divmod(keys, span)) - 1, sums[:, keys]

    def model(self) -> ConfigurationLP:
        choices = [
            Choice((first, int(upright)), (second, int(turned)))
            for first, second, upright, turned in zip(
                *self._pairs.tolist(), *self._sums.tolist(), strict=True
            )
        ]
        groups = [(size, 0, count) for size, _, count in self.groups()]
        return ConfigurationLP(groups, self.classes, choices)

    def estimate(self, prices: IntArray) -> int:
        return int((prices[self._pairs] * self._sums).min(0).sum())

    def total(self, prices: IntArray) -> int:
        price, weights = np.append(0, prices)[self._group], self._weights
        exact = np.int64 if int(price.max()) * int(weights.max()) < 2**63 else object
        turned = price[1].astype(exact) * weights[1] < price[0].astype(exact) * weights[0]
        return exact_dot(price[0, ~turned], weights[0, ~turned]) + exact_dot(
            price[1, turned], weights[1, turned]
        )

    def surely_fit(self, height: int) -> bool:
        return len(self._pairs[0]) == 0


def _reached(ascending: IntArray, sizes: IntArray) -> IntArray:
    """How many of `ascending` each size reaches. For many sizes, a table is quicker."""
    if (largest := int(sizes.max())) < sizes.size:
        return ascending.searchsorted(np.arange(largest + 1), "right")[sizes]
    return ascending.searchsorted(sizes, "right")
