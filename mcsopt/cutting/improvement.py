"""One line of work on an order: the LP and its dives, and the search, in rounds that grow.

What it does depends on its seed, and not on the clock, so more time never gives a worse plan.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from mcsopt.cutting.bounds.per_stock import per_stock_bound, suits_per_stock
from mcsopt.cutting.covering import StockLP
from mcsopt.cutting.kinds import ANY_STAGES, FREE, Kinds, Saw
from mcsopt.cutting.layouts import Layouts, rank
from mcsopt.cutting.search.bars import save_a_bar
from mcsopt.cutting.search.window import choose_sheets, search
from mcsopt.lp import Backend
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline

Step = Layouts | Bound | None
"""A better plan, a bound under the line's own saw, or a moment to look at the clock."""

_FIRST_WORK, _GROWTH, _MOST_WORK = 8e6, 1.4, 2e8
_LP_WORK = 5e8
_WINDOWS = (12, 24, 48)
_BARS_EXCHANGED, _EXCHANGING = 200, 6
_MOST_KINDS_OF_BARS = 600
_MOST_KINDS_OF_SHEETS = 300
_MOST_PARTS_ON_A_SHEET = 50_000


class Line:
    def __init__(
        self,
        kinds: Kinds,
        saw: Saw,
        plan: Layouts,
        rng: np.random.Generator,
        backend: str | Backend,
        deadline: Deadline,
    ) -> None:
        self._kinds, self._saw, self._rng = kinds, saw, rng
        self._backend, self._deadline = backend, deadline
        self._guillotine = saw._replace(stages=min(saw.stages, ANY_STAGES))
        self._plan, self._rank = plan, rank(kinds, plan)
        self._worth = kinds.areas
        bars, largest = kinds.order.bars, kinds.bins.sizes.prod(1, float).max()
        self._has_lp = (
            len(kinds) <= (_MOST_KINDS_OF_BARS if bars else _MOST_KINDS_OF_SHEETS)
            and largest <= _MOST_PARTS_ON_A_SHEET * kinds.areas.min()
        )
        # The layouts that the pricer finds for sheets need many copies of each kind.
        self._dives = self._has_lp and (bars or plan.repeats.sum() >= len(kinds))

    def steps(self, rounds: Iterable[int], proves: bool) -> Iterator[Step]:
        """Unless it `proves`, it solves the LP only for the sake of plans."""
        kinds, lp = self._kinds, None
        if proves and (self._saw.stages == FREE or not self._dives) and suits_per_stock(kinds):
            yield per_stock_bound(kinds, self._backend, self._deadline)
        if kinds.order.bars:  # The search is much quicker than the LP, and often enough.
            yield from self._search(self._plan, _WINDOWS[-1], _FIRST_WORK)
            yield from self._exchange(_EXCHANGING * _FIRST_WORK)
        if self._dives or (self._has_lp and proves and self._saw.stages != FREE):
            lp = self._lp(kinds.demands, kinds.bins.quantities)
        for number in rounds:
            work = min(_FIRST_WORK * _GROWTH ** min(number, 99), _MOST_WORK)
            if lp and not lp.solved:
                for bound in lp.solve_whole(_LP_WORK + work if self._dives else work):
                    yield bound if self._saw.stages != FREE else None
            sheets = _WINDOWS[number % len(_WINDOWS)]
            if lp and self._dives and lp.prices is not None:
                self._worth = lp.prices
                yield from self._dive(lp, number, sheets, work)
            if kinds.order.bars:
                yield from self._exchange(_EXCHANGING * work)
                yield from self._dive_windows(work)
            yield from self._search(self._plan, sheets, work)

    def empty_last_sheet(self) -> Iterator[Step]:
        """A short search, for when the cost is settled."""
        for sheets in (4, 12):
            yield from self._search(self._plan, sheets, _FIRST_WORK)

    def _dive(self, lp: StockLP, number: int, sheets: int, work: float) -> Iterator[Step]:
        most = float(self._plan.pieces(self._kinds) @ self._kinds.bins.costs) - 0.99
        for dived in lp.dive(self._rng if number else None, most):
            yield None if dived is None else self._offer(dived)
        if dived is not None:
            yield from self._search(dived, sheets, work)

    def _dive_windows(self, work: float) -> Iterator[Step]:
        """Cut a few bars anew, by the LP for their parts alone."""
        kinds = self._kinds
        while work > 0:
            plan = self._plan
            taken = choose_sheets(
                kinds, plan, int(self._rng.integers(10, 40)), self._worth, self._rng
            )
            rest, part = plan.with_repeats(plan.repeats - taken), plan.with_repeats(taken)
            copies = part.copies(kinds)
            if not 0 < np.count_nonzero(copies) <= _MOST_KINDS_OF_BARS:
                return
            lp = self._lp(copies, kinds.bins.quantities - rest.pieces(kinds))
            for dived in lp.dive(self._rng, float(part.pieces(kinds) @ kinds.bins.costs) + 1e-6):
                yield None if dived is None else self._offer(rest.joined(dived))
            work -= lp.work + 1e6

    def _exchange(self, work: float) -> Iterator[Step]:
        while True:
            before = self._plan
            taken = choose_sheets(self._kinds, before, _BARS_EXCHANGED, self._worth, self._rng)
            for found in save_a_bar(self._kinds, before, taken, work, self._rng):
                yield None if found is None else self._offer(found)
            if self._plan is before:
                return
            work /= 2

    def _search(self, plan: Layouts, sheets: int, work: float) -> Iterator[Step]:
        kinds = self._kinds
        if not self._dives:
            sheets = max(sheets, 48)
        taken = choose_sheets(kinds, plan, sheets, self._worth, self._rng)
        for found in search(kinds, self._saw, plan, taken, work, self._rng):
            yield None if found is None else self._offer(found)

    def _lp(self, demands: IntArray, on_hand: IntArray) -> StockLP:
        saw = self._guillotine
        return StockLP(self._kinds, saw, demands, on_hand, self._backend, self._deadline)

    def _offer(self, plan: Layouts) -> Layouts | None:
        """Go on from the plan if it is no worse in cost and last sheet."""
        found = rank(self._kinds, plan)
        if found[:3] > self._rank[:3]:
            return None
        self._plan, self._rank = plan, found
        return plan
