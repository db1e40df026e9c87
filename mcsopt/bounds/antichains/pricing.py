"""Price the sets of jobs, and turn prices whose dearest set is known into a certificate."""

from typing import NamedTuple

import numpy as np

from mcsopt.bounds.antichains.knapsack import NO_SEED, Knapsack, dearest_set, sets_around, stack_for
from mcsopt.bounds.antichains.relaxation import CLOSING, OPENING, Relaxation
from mcsopt.lp import Cover, Prices
from mcsopt.lp.generation.covering import CoverPricer
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import IntArray, ceil_div

# Prices are whole numbers, of which so many pay for one unit of time.
_RENT = 2**26
# With the rent, this keeps every product within 64 bits.
_SURROGATE_CAPACITY = 2**35
_SURROGATE_ROUNDS = 10
# The search around a job may look so many times at every other.
_LOOKS = 100
# The check takes at most twice the steps of the search that found the prices, and allows 2**28.
_PROOF_STEPS = 2**26
# A worth that is a little too high is much easier to prove.
_ALLOWANCES = 0.0, 0.003, 0.015


class _PriceList(NamedTuple):
    """`jobs` are those with a price, in the knapsack's order. `total` is the price of all rows.

    `bonuses[side][level]` is what a set of that level earns by filling marks.
    """

    prices: IntArray
    total: int
    weights: IntArray
    knapsack: Knapsack
    jobs: IntArray
    bonuses: list[IntArray]


class Pricing:
    """`bound` is the highest that is proved so far, on a grid of `step`."""

    def __init__(self, relaxation: Relaxation, bound: Bound, step: int) -> None:
        self._relaxation, self.bound, self._step = relaxation, bound, step
        count, resources = relaxation.needs.shape
        self._stack, self._rng = stack_for(count, resources + 1), np.random.default_rng(0)
        self._allowances = list(_ALLOWANCES)

    @property
    def pricers(self) -> list[CoverPricer[None]]:
        return [self._around, self._exact]

    @property
    def exhausted(self) -> bool:
        """Whether the sets have turned out too many to search."""
        return not self._allowances

    def _around(self, prices: Prices) -> list[Cover[None]]:
        """A short search around each job. Prices that look good to it are put to the proof."""
        listed, relaxation = self._price_list(prices), self._relaxation
        floors = _RENT - np.stack(list(map(np.take, listed.bonuses, relaxation.levels)))
        late = relaxation.windows.tails < relaxation.windows.heads
        sides = np.where(floors[OPENING] == floors[CLOSING], late, floors.argmin(0))
        seeds, steps = self._rng.permutation(listed.jobs), _LOOKS * listed.knapsack.needs.size
        sets = sets_around(listed.knapsack, self._stack, listed.jobs, seeds, floors, sides, steps)
        seeds = np.flatnonzero(sets.any(1))
        sets, sides = sets[seeds], sides[seeds]
        floor = floors[sides, seeds]
        gain = int((sets @ listed.knapsack.prices - floor).max(initial=0))
        # Jobs without a price cost a set nothing, and spare many rounds.
        extras = floors[sides] <= floor[:, None]
        sets = relaxation.filled(sets, extras, self._rng.permutation(len(late)))
        covers = relaxation.covers(sets, sides)
        if covers and self._proved_by(listed, _RENT + gain) > self.bound.value:
            covers += self._prove(listed, _RENT + gain)
        return covers

    def _exact(self, prices: Prices) -> list[Cover[None]]:
        return self._prove(self._price_list(prices), _RENT)

    def _prove(self, listed: _PriceList, hoped: int) -> list[Cover[None]]:
        """Search for the dearest sets, and raise the bound by them. None is known above `hoped`."""
        covers: list[Cover[None]] = []
        clusters = self._relaxation.clusters
        while self._allowances:
            worth = int(hoped * (1 + self._allowances[0]))
            if (value := self._proved_by(listed, worth)) > self.bound.value:
                # The highest worth that proves as much.
                worth = (listed.total - 1) // (clusters * (value - self._step))
            if (found := self._dearest(listed, worth, covers)) is not None:
                if (value := self._proved_by(listed, found)) > self.bound.value:
                    self.bound = Bound(value, "antichains", self._certificate(listed, found))
                break
            self._allowances.pop(0)
        return covers

    def _dearest(self, listed: _PriceList, worth: int, covers: list[Cover[None]]) -> int | None:
        """A worth that no set exceeds, or None if the steps run out. Adds to `covers`."""
        relaxation, steps = self._relaxation, _PROOF_STEPS
        for side, bonuses in enumerate(listed.bonuses):
            earned = bonuses[relaxation.levels[side, listed.jobs]]
            # The sets that earn no bonus are the same on both sides.
            for bonus in np.unique(bonuses[bonuses > 0] if side else bonuses)[::-1].tolist():
                best, jobs = np.zeros(len(relaxation.needs), bool), listed.jobs[earned >= bonus]
                worth = max(worth, bonus)
                found, steps = dearest_set(
                    listed.knapsack, self._stack, jobs, NO_SEED, worth - bonus, steps, best
                )
                if found + bonus > worth:
                    worth = found + bonus
                    covers += relaxation.covers(best[None], np.array([side]))
        return worth if steps >= 0 else None

    def _proved_by(self, listed: _PriceList, worth: int) -> int:
        value = ceil_div(listed.total, worth * self._relaxation.clusters)
        return ceil_div(min(value, self._relaxation.windows.horizon + 1), self._step) * self._step

    def _price_list(self, duals: Prices) -> _PriceList:
        relaxation = self._relaxation
        prices = (duals.kinds.clip(0, 1) * _RENT).astype(np.int64)
        needs, capacity = relaxation.needs, relaxation.capacity
        of_jobs = prices[: len(needs)]
        weights = _surrogate_weights(needs, capacity, of_jobs)
        sizes = needs @ weights
        knapsack = Knapsack(
            np.column_stack([needs, sizes]),
            np.append(capacity, capacity @ weights),
            relaxation.compatible,
            of_jobs,
        )
        jobs = np.flatnonzero(of_jobs)
        # No two rates differ by less than 2**-52, so this order is exact.
        rates = [(size << 52) // price for size, price in np.c_[sizes, of_jobs][jobs].tolist()]
        jobs = jobs[sorted(range(len(jobs)), key=rates.__getitem__)]
        bonuses = [np.append(prices[rows][::-1].cumsum()[::-1], 0) for rows in relaxation.rows]
        total = sum(map(int.__mul__, prices.tolist(), relaxation.demands))
        return _PriceList(prices, total, weights, knapsack, jobs, bonuses)

    def _certificate(self, listed: _PriceList, worth: int) -> dict[str, object]:
        relaxation = self._relaxation
        certificate: dict[str, object] = {
            "horizon": relaxation.windows.horizon,
            "rounds": relaxation.windows.rounds,
            "pooled": relaxation.clusters == 1,
            "worth": worth,
            "weights": listed.weights.tolist(),
            "prices": listed.knapsack.prices.tolist(),
        }
        for side, name in (OPENING, "opening"), (CLOSING, "closing"):
            prices = listed.prices[relaxation.rows[side]]
            certificate[f"{name}s"] = relaxation.marks[side][prices > 0].tolist()
            certificate[f"{name}_prices"] = prices[prices > 0].tolist()
        return certificate


def _surrogate_weights(needs: IntArray, capacity: IntArray, prices: IntArray) -> IntArray:
    """Weights for the resources that make Dantzig's bound low: the overused ones gain in turn."""
    shares, weights = needs / capacity.clip(1), np.full(len(capacity), 1 / len(capacity))
    best, lowest = weights, np.inf
    for done in range(_SURROGATE_ROUNDS):
        sizes = shares @ weights + 1e-12
        order = np.argsort(-prices / sizes, kind="stable")
        taken = ((1 - sizes[order].cumsum()) / sizes[order] + 1).clip(0, 1)
        if (ceiling := taken @ prices[order]) < lowest:
            best, lowest = weights, ceiling
        weights = weights * np.exp((taken @ shares[order] - 1).clip(-1, 1) * 2 / (1 + done))
        weights /= weights.sum()
    return (best * _SURROGATE_CAPACITY / capacity.clip(1)).astype(np.int64)
