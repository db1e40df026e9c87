"""Gilmore and Gomory's covering LP over whole bars and sheets: its bound, and a dive for a plan."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from mcsopt.cutting.bounds.purchase import fractional_cost, least_cost
from mcsopt.cutting.first_plan import first_plan
from mcsopt.cutting.kinds import UNLIMITED, Kinds, Saw
from mcsopt.cutting.layouts import TOKEN, Layouts
from mcsopt.cutting.pricing.bars import bar_pricers
from mcsopt.cutting.pricing.offer import Ceilings, Pricer
from mcsopt.cutting.pricing.sheets import sheet_pricers
from mcsopt.cutting.search.cut_tree import GONE, prune
from mcsopt.lp import Backend, Cover, CoveringLP, Dive, DiveSettings, Priced, Prices, Supply
from mcsopt.lp.generation.covering import CoverPricer
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import FloatArray, IntArray, exact_dot
from mcsopt.support.clock import Deadline
from mcsopt.support.jit import for_size

Tree = list[int]

_SMOOTHING = 0.6
_ROUNDS_PER_DIVE_STEP = 6
_COLUMNS_PER_KIND = 6
# The LP counts as solved once its bound is within this share of a bin.
_CLOSE_ENOUGH = 0.01


class StockLP(Dive[Tree]):
    """The LP for some of the parts, on the stock that is on hand. Its kinds count afresh from 0.

    Each step is a generator, which yields now and then so that the caller can look at the clock.
    """

    def __init__(
        self,
        kinds: Kinds,
        saw: Saw,
        demands: IntArray,
        on_hand: IntArray,
        backend: str | Backend,
        deadline: Deadline,
    ) -> None:
        self._kinds, self._saw, self._backend, self._deadline = kinds, saw, backend, deadline
        self._present = np.flatnonzero(demands)
        self._all_demands, self._on_hand = demands[self._present], on_hand
        self._sizes = kinds.sizes.reshape(-1, 4)[self._present].reshape(-1, 2)
        self._costs = kinds.bins.costs / max(kinds.bins.costs[: kinds.bins.real].max(), 1)
        settings = DiveSettings(
            first_rounds=3 * _ROUNDS_PER_DIVE_STEP,
            later_rounds=_ROUNDS_PER_DIVE_STEP,
            time_shares=(1, 1),
            least_gain=0.003,
            smoothing=0.3,
            round_up_from=0.8,
            kept_per_kind=_COLUMNS_PER_KIND,
            surplus=True,
        )
        super().__init__(self._all_demands, self._supplies(), settings)
        self._quick = self._make_pricers(proving=False)
        self._seeds = self._covers_of(first_plan(kinds, saw, demands, on_hand))
        self._root: list[Cover[Tree]] = []
        self._ceilings: Ceilings | None = None
        self._estimate = 0.0
        self.work, self.solved = 0.0, False
        self.prices: FloatArray | None = None
        """Of the whole LP, once it has been solved."""

    def solve_whole(self, work: float) -> Iterator[Bound | None]:
        """Generate columns until the LP is solved, and yield its bounds. Only for a whole order."""
        covers = [*self._seeds, *self._root]
        model = CoveringLP(self._all_demands.tolist(), self._supplies(), covers)
        pricers = self._make_pricers(proving=True)
        asked = [partial(self._price, each, self._all_demands, False) for each in pricers]
        generation = model.generation(asked, self._backend, self._deadline, smoothing=_SMOOTHING)
        reported, last, self.solved, until = None, None, True, self.work + work
        for number, last in enumerate(generation):
            if last.objective - generation.bound < _CLOSE_ENOUGH:
                break
            if self.work > until:
                self.solved = False
                break
            if number % 40 == 39 and last.duals is not None and generation.centre is not None:
                asked[-1](model.prices(generation.centre))  # A bound, should the time run out.
            yield None if self._ceilings is reported else self._bound()
            reported = self._ceilings
        if last is None or last.duals is None:
            return
        prices = model.prices(last.duals)
        self.prices, self.kept = prices.kinds, list(model.uses(last.point))
        self.demands = self._all_demands.copy()
        self._keep_best(prices, 2 * _COLUMNS_PER_KIND)
        self._root = self.kept
        if not self.solved:
            asked[-1](prices)
        yield self._bound()
        bins = self._kinds.bins
        if bins.real < len(bins.costs):  # A proof that the stock is short leaves these kinds out.
            unlimited = bins.sizes[: bins.real][bins.quantities[: bins.real] == UNLIMITED]
            scarce = prices.kinds * ~self._kinds.kinds_within(unlimited)
            self._ceilings = pricers[-1](scarce, self._all_demands, self._costs).ceilings
            yield self._bound()

    def dive(self, rng: np.random.Generator | None, most: float) -> Iterator[Layouts | None]:
        """Fix layouts until the LP's cost passes `most`; the last yield has them and the rest.

        With `rng`, a layout to round up is drawn by lot.
        """
        self.demands, self.supplies = self._all_demands.copy(), self._supplies()
        self.fixed, self.kept = [], [*self._seeds, *self._root]
        most /= max(self._kinds.bins.costs[: self._kinds.bins.real].max(), 1)
        while self.demands.any() and (uses := self.solve(self._backend, self._deadline)):
            spent = sum(self._costs[cover.place] * times for cover, times in self.fixed)
            if self.fixed and spent + self.objective > most:
                break
            before = len(self.fixed)
            if rng is None:
                self.round_off(uses)
            else:
                self._round_by_lot(uses, rng)
            if len(self.fixed) == before:
                break
            yield None
        yield self._completed()

    def first_columns(self) -> Iterable[Cover[Tree]]:
        """Each kind alone, on the cheapest unlimited bin that it fits."""
        bins = self._kinds.bins
        unlimited = np.flatnonzero(bins.quantities == UNLIMITED)
        unlimited = unlimited[np.argsort(bins.costs[unlimited], kind="stable")]
        fits = (self._sizes[:, None] <= bins.sizes[unlimited]).all(2)
        choice = (
            fits.reshape(-1, 2, len(unlimited)).transpose(0, 2, 1).reshape(-1, 2 * len(unlimited))
        )
        for kind in np.flatnonzero(self.demands).tolist():
            place, turned = divmod(int(choice[kind].argmax()), 2)
            yield self._cover(int(unlimited[place]), [2 * kind + turned])

    def pricers(self) -> Sequence[CoverPricer[Tree]]:
        return [partial(self._price, pricer, self.demands, True) for pricer in self._quick]

    def _supplies(self) -> list[Supply]:
        limited = (self._kinds.bins.quantities < UNLIMITED).tolist()
        pairs = zip(self._on_hand.tolist(), limited, strict=True)
        return [Supply(amount if is_limited else None) for amount, is_limited in pairs]

    def _make_pricers(self, proving: bool) -> list[Pricer]:
        if self._kinds.order.bars:
            return bar_pricers(self._sizes, self._kinds.bins.sizes, proving)
        return sheet_pricers(self._sizes, self._kinds.bins.sizes, self._saw, proving)

    def _price(
        self, pricer: Pricer, demands: IntArray, in_dive: bool, prices: Prices
    ) -> Priced[Cover[Tree]]:
        trees, ceilings = pricer(prices.kinds, demands, self._costs + prices.places)
        self.work += pricer.work + 4e5 + 60 * np.count_nonzero(demands) ** 2
        covers = [self._cover(*tree, demands if in_dive else None) for tree in trees]
        if ceilings is None or in_dive:
            return Priced(covers)
        offers = zip(ceilings.values, self._costs.tolist(), self._on_hand.tolist(), strict=True)
        estimate = fractional_cost(float(ceilings.prices @ demands), list(offers))
        if estimate > self._estimate:
            self._ceilings, self._estimate = ceilings, estimate
        return Priced(covers, estimate)

    def _cover(self, place: int, tree: Tree, wanted: IntArray | None = None) -> Cover[Tree]:
        counts = sorted(Counter(token >> 1 for token in tree if token >= 0).items())
        if wanted is not None:
            counts = [(kind, min(copies, int(wanted[kind]))) for kind, copies in counts]
        return Cover(place, 1, tuple(counts), self._costs[place], tree)

    def _covers_of(self, layouts: Layouts) -> list[Cover[Tree]]:
        tokens = layouts.nodes[:, TOKEN]
        local = 2 * self._present.searchsorted(tokens >> 1) + (tokens & 1)
        trees = np.split(np.where(tokens < 0, tokens, local), layouts.firsts[1:-1])
        return list(map(self._cover, layouts.bins.tolist(), map(np.ndarray.tolist, trees)))

    def _bound(self) -> Bound | None:
        if self._ceilings is None:
            return None
        kinds, (prices, values, units) = self._kinds, self._ceilings
        rows = np.column_stack([kinds.sizes[::2], kinds.turnable, prices])[prices > 0]
        cost = least_cost(kinds, exact_dot(prices, kinds.demands), values)
        return Bound(cost, "covering", {"units": units, "prices": rows.tolist()})

    def _round_by_lot(self, uses: dict[Cover[Tree], float], rng: np.random.Generator) -> None:
        before = len(self.fixed)
        for cover, times in uses.items():
            self.fix(cover, int(times + 1e-6))
        covers, fractions = list(uses), (np.array(list(uses.values())) + 1e-6) % 1
        if len(self.fixed) == before:
            self.fix(covers[np.argmax(fractions * (1 + rng.random(len(covers))))], 1)

    def _completed(self) -> Layouts:
        """The fixed layouts without their surplus parts, and a first plan for what is left."""
        kinds, left, trees = self._kinds, self._all_demands.copy(), []
        for cover, times in self.fixed:
            tree = np.array(cover.layout)
            while times and len(tree := _without_surplus(tree, left)):
                copies = np.bincount(tree[tree >= 0] >> 1, minlength=len(left))
                repeats = min(times, int((left[copies > 0] // copies[copies > 0]).min()))
                left, times = left - repeats * copies, times - repeats
                shapes = 2 * self._present[tree.clip(0) >> 1] + (tree & 1)
                trees.append((cover.place, repeats, np.where(tree < 0, tree, shapes).tolist()))
        fixed = Layouts.of_trees(kinds, trees)
        if not left.any():
            return fixed
        demands = np.zeros(len(kinds), np.int64)
        demands[self._present] = left
        on_hand = self._on_hand - fixed.pieces(kinds)
        return fixed.joined(first_plan(kinds, self._saw, demands, on_hand))


def _without_surplus(tree: IntArray, wanted: IntArray) -> IntArray:
    nodes, left = np.zeros((len(tree), 3), np.int64), wanted.tolist()
    for node, token in enumerate(tree.tolist()):
        if token >= 0:
            left[token >> 1] -= 1
        nodes[node, TOKEN] = GONE if token >= 0 and left[token >> 1] < 0 else token
    return nodes[
        : for_size(prune, len(tree) // 20)(nodes, len(tree), np.empty(len(tree), np.int64)), TOKEN
    ]
