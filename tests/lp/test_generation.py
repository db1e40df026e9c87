"""The loop, the covering LP and the dive, against LPs that list every column."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

from mcsopt.lp import Cover, CoveringLP, Dive, DiveSettings, Priced, Supply
from mcsopt.support.clock import Deadline

SIZES, DEMANDS = (45, 36, 31, 14), (97, 610, 395, 211)
BARS = ((100, 10), (70, 6))


def every_cover(demands=DEMANDS):
    for place, (length, cost) in enumerate(BARS):
        for copies in product(*(range(length // size + 1) for size in SIZES)):
            if 0 < np.dot(copies, SIZES) <= length and all(np.less_equal(copies, demands)):
                holds = tuple((kind, n) for kind, n in enumerate(copies) if n)
                yield Cover(place, 1, holds, cost, copies)


def best_cover(prices, demands=DEMANDS):
    def gain(cover):
        return prices.worth(cover.holds) - cover.cost - prices.places[cover.place]

    return [max(every_cover(demands), key=gain)]


@pytest.mark.parametrize("smoothing", [0, 0.7])
@pytest.mark.parametrize("short_bars", [None, 40])
def test_generation_reaches_the_optimum_over_all_columns(smoothing, short_bars):
    supplies = [Supply(), Supply(short_bars)]
    model = CoveringLP(DEMANDS, supplies, shortage_cost=1000)
    generation = model.generation([lambda prices: [], best_cover], smoothing=smoothing)
    *_, last = generation
    listed = CoveringLP(DEMANDS, supplies, every_cover())
    assert generation.converged
    assert last.objective == pytest.approx(float(listed.solve().objective))
    assert len(model.uses(last.point)) < len(listed.program.columns) / 2


def test_the_best_bound_is_kept_with_its_duals():
    def farley(prices):
        most = max(prices.worth(cover.holds) / cover.cost for cover in every_cover())
        return Priced(best_cover(prices), prices.kinds @ DEMANDS / most)

    model = CoveringLP(DEMANDS, [Supply(), Supply()], shortage_cost=1000)
    generation = model.generation([farley], smoothing=0.5)
    *_, last = generation
    assert generation.bound == pytest.approx(last.objective)
    assert farley(model.prices(generation.centre)).bound == generation.bound


class Bars(Dive):
    def first_columns(self):
        return []

    def pricers(self):
        limits = DEMANDS if self.settings.surplus else self.demands
        return [lambda prices: best_cover(prices, limits)]


@pytest.mark.parametrize("surplus", [False, True])
def test_a_dive_meets_the_demands_from_the_stock_on_hand(surplus):
    supplies = [Supply(), Supply(40)]
    dive = Bars(DEMANDS, supplies, DiveSettings(shortage_cost=1000, surplus=surplus))
    cut = dive.run("highs", Deadline())
    made, bars = sum(times * np.array(cover.layout) for cover, times in dive.fixed), Counter()
    for cover, times in cut.items():
        bars[cover.place] += times
    assert (made >= DEMANDS).all() if surplus else (made == DEMANDS).all()
    assert bars[1] <= 40
    bound = CoveringLP(DEMANDS, supplies, every_cover()).solve().objective
    assert bound <= 10 * bars[0] + 6 * bars[1] <= bound + 20
