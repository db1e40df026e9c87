"""From the covering LP to whole numbers: fix the surest columns, and solve for what remains."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from mcsopt.lp.backends import Backend
from mcsopt.lp.generation.covering import Cover, CoveringLP, CoverPricer, Layout, Prices, Supply
from mcsopt.lp.model import Runner
from mcsopt.lp.numbers import Exact
from mcsopt.support.arrays import IntArray, ceil_div
from mcsopt.support.clock import Deadline

_NOISE = 1e-6
_STALLED_ROUNDS = 4


@dataclass(frozen=True)
class DiveSettings:
    most_steps: int = 10**9
    first_rounds: int = 80
    """Rounds of pricing for the first LP, which decides most of the plan."""
    later_rounds: int = 20
    time_shares: tuple[float, float] = (0.6, 0.3)
    """Of the time left, for the first LP and for each later one."""
    least_share: float = 0.0
    least_gain: float = 0.0
    """Pricing ends once four rounds gain less than that share of the objective, or than this."""
    smoothing: float = 0.0
    round_up_from: float = 0.6
    stride: float = 0.0
    """Smaller fractions are rounded up too, until a step has fixed this share of the copies."""
    tail: int = 0
    """So many copies are left for the caller to place."""
    kept_per_kind: int | None = None
    """The columns that go on to the next LP, the best first. None for all."""
    surplus: bool = False
    """Whether a column may be used if it holds more than is wanted. The caller drops the rest."""
    shortage_cost: Exact | None = None


class Dive(ABC, Generic[Layout]):
    """A problem subclasses it with its columns. `demands` and `supplies` are what is left."""

    def __init__(
        self, demands: IntArray, supplies: Sequence[Supply], settings: DiveSettings
    ) -> None:
        self.demands: IntArray = np.array(demands, np.int64)
        self.supplies, self.settings = list(supplies), settings
        self.fixed: list[tuple[Cover[Layout], int]] = []
        """The columns that were fixed, in order, and how often."""
        self.kept: list[Cover[Layout]] = []
        """Columns for the next LP. A caller may seed them."""
        self.model: CoveringLP[Layout] | None = None
        self.objective = 0.0
        """The last LP, and its value."""

    @abstractmethod
    def first_columns(self) -> Iterable[Cover[Layout]]:
        """Called at each step: enough columns for the LP to have a solution."""

    @abstractmethod
    def pricers(self) -> Sequence[CoverPricer[Layout]]:
        """Called at each step, after `first_columns`."""

    def accept(self, cover: Cover[Layout], times: int) -> int:
        """How many of the uses that are about to be fixed the problem has room for."""
        return times

    def run(self, backend: str | Backend, deadline: Deadline) -> Counter[Cover[Layout]]:
        """Dive until only the tail is left, or nothing can be fixed, or the time is up."""
        for _ in range(self.settings.most_steps):
            if self.demands.sum() <= self.settings.tail or deadline.expired():
                break
            if not self.round_off(self.solve(backend, deadline)):
                break
        counts = Counter[Cover[Layout]]()
        for cover, times in self.fixed:
            counts[cover] += times
        return counts

    def solve(self, backend: str | Backend, deadline: Deadline) -> dict[Cover[Layout], float]:
        """How often the LP for what is left uses each column. Floating point will do."""
        settings, later = self.settings, bool(self.fixed)
        covers = [*self.first_columns(), *self._still_usable()]
        self.model = model = CoveringLP(
            self.demands.tolist(), self.supplies, covers, shortage_cost=settings.shortage_cost
        )
        limit = deadline.share(settings.time_shares[later])
        rounds = settings.later_rounds if later else settings.first_rounds
        objectives, last = [], None
        for last in model.generation(self.pricers(), backend, limit, smoothing=settings.smoothing):
            objectives.append(last.objective)
            if len(objectives) > rounds or self._stalled(objectives):
                break
        if last is None:
            return {}
        self.objective, self.kept = last.objective, list(model.uses(last.point))
        if settings.kept_per_kind is not None and last.duals is not None:
            self._keep_best(model.prices(last.duals), settings.kept_per_kind)
        return model.uses(last.point, _NOISE)

    def round_off(self, uses: dict[Cover[Layout], float]) -> bool:
        """Fix the whole uses, and round the largest fractions up. False if nothing was fixed."""
        before = self.demands.sum()
        for cover in sorted(uses, key=uses.__getitem__, reverse=True):
            self.fix(cover, int(uses[cover] + _NOISE))
        fractions = {cover: (times + _NOISE) % 1 for cover, times in uses.items()}
        for cover in sorted(fractions, key=fractions.__getitem__, reverse=True):
            far_enough = self.demands.sum() < before * (1 - self.settings.stride)
            if far_enough and fractions[cover] < self.settings.round_up_from:
                break
            self.fix(cover, 1)
        return bool(self.demands.sum() < before)

    def fix(self, cover: Cover[Layout], times: int) -> None:
        """Use a column up to so many times, as far as the demands and the supply allow."""
        if times <= 0 or not cover.holds:
            return
        kinds, copies = np.transpose(cover.holds)
        left, (amount, clusters) = self.demands[kinds], self.supplies[cover.place]
        wanted = (-(-left // copies)).max() if self.settings.surplus else (left // copies).min()
        times = min(times, int(wanted))
        if self.settings.tail:
            above_tail = int(self.demands.sum()) - self.settings.tail
            times = min(times, ceil_div(above_tail, int(copies.sum())))
        if amount is not None and not clusters:
            times = min(times, amount // cover.takes)
        if times > 0 and (times := self.accept(cover, times)):
            self.demands[kinds] = np.maximum(left - times * copies, 0)
            self.fixed.append((cover, times))
            if amount is not None:
                self.supplies[cover.place] = Supply(amount - times * cover.takes, clusters)

    def export(self, runner: Runner, stem: str) -> None:
        """Write the last LP, with the columns that it had and its certificate."""
        if self.model is not None:
            runner.export(self.model.program, stem)

    def _still_usable(self) -> Iterable[Cover[Layout]]:
        left = self.demands.tolist()
        for cover in self.kept:
            if all(copies <= left[kind] for kind, copies in cover.holds):
                yield cover
            elif self.settings.surplus:
                holds = tuple((kind, min(n, left[kind])) for kind, n in cover.holds if left[kind])
                yield replace(cover, holds=holds)

    def _stalled(self, objectives: list[float]) -> bool:
        least = max(self.settings.least_gain, self.settings.least_share * objectives[-1])
        recent = objectives[-1 - _STALLED_ROUNDS :]
        return least > 0 and len(recent) > _STALLED_ROUNDS and recent[0] - recent[-1] < least

    def _keep_best(self, prices: Prices, per_kind: int) -> None:
        def loss(cover: Cover[Layout]) -> float:
            net = prices.worth(cover.holds) - cover.cost
            return float(prices.places[cover.place] - net / cover.takes)

        self.kept = sorted(self.kept, key=loss)[: per_kind * np.count_nonzero(self.demands)]
