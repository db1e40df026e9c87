import math
import os
import signal
import threading
from dataclasses import replace

import numpy as np
import pytest
from truth import cut_up
from truth_stock import SAWS, least_cost, random_order

import mcsopt
from mcsopt import CutPlan, InputError, Order, Stock, VerificationError

TRIALS = int(os.environ.get("MCSOPT_TRIALS", 140))


@pytest.mark.parametrize("saw", SAWS, ids=str)
def test_plans_and_bounds_against_brute_force(saw):
    rng, missed = np.random.default_rng(SAWS.index(saw)), 0
    for _ in range(trials := TRIALS // len(SAWS)):
        order = random_order(rng, saw)
        least = least_cost(order)
        try:
            result = mcsopt.solve(order, time_limit=0.05, threads=1)
        except InputError as error:
            proved = "impossible" in str(error) or "no plan is possible" in str(error)
            assert least == math.inf or not proved, error
            missed += least < math.inf
        else:
            assert result.bound.value <= least <= result.plan.cost
            missed += least < result.plan.cost
    assert missed <= trials // 10


def test_equal_parts_and_long_orders_of_bars_are_optimal_with_cut_and_size():
    flyers = mcsopt.cut([220], [150], quantities=[6400], stock=(650, 445), rotate=True)
    assert (flyers.sheets, flyers.layouts, flyers.status) == (800, 1, "optimal")
    lengths, copies = [45, 36, 31, 14], [97, 610, 395, 211]  # The LP needs 452.25.
    bars = mcsopt.cut(lengths, None, quantities=copies, stock=100)
    assert (bars.objective, bars.lower_bound, bars.bound_source) == (453, 453, "covering")
    parts = mcsopt.Instance.of_rectangles([1] * 4, lengths, width=1, quantities=copies)
    sized = mcsopt.size(parts, height=100)
    assert (sized.strips, sized.impossible_below, sized.proof.source) == (453, 453, "stock")
    assert "453 or more are needed" in mcsopt.verify(sized.result, strict=True).message


def test_the_bound_knows_the_stages():
    """Four such parts make a pinwheel around a hole, which no saw cuts."""
    given = {"quantities": [40], "stock": (5, 5), "rotate": True}
    free, sawn = mcsopt.cut([3], [2], **given), mcsopt.cut([3], [2], guillotine=True, **given)
    assert (free.objective, free.lower_bound) == (10, 10)
    assert (sawn.objective, sawn.lower_bound) == (14, 14)


def test_more_freedom_and_more_time_never_cost_more():
    sizes = np.random.default_rng(1).integers(15, 70, (2, 40))
    saws = [{"max_stages": 2}, {"max_stages": 3}, {"guillotine": True}, {}]
    for limit in (0, None):
        costs = [
            mcsopt.cut(*sizes, stock=(120, 100), time_limit=limit, **saw).objective for saw in saws
        ]
        assert costs == sorted(costs, reverse=True)
    assert costs[-1] <= mcsopt.cut(*sizes, stock=(120, 100), time_limit=0).objective


def test_without_a_limit_the_threads_do_not_matter():
    sizes = np.random.default_rng(2).integers(15, 70, (2, 30))
    plans = [mcsopt.cut(*sizes, stock=(120, 100), guillotine=True, threads=n).plan for n in (1, 2)]
    assert all(
        (getattr(plans[0], name) == getattr(plans[1], name)).all() for name in ("x", "sheet")
    )


def test_offcuts_are_free_and_prices_decide():
    stock = [Stock(10, 10, cost=9), Stock(20, 10, cost=15), Stock(10, 10, quantity=1, id="rest")]
    result = mcsopt.cut([10], [10], quantities=[4], stock=stock)
    assert (result.objective, result.plan.pieces_used) == (24, [1, 1, 1])
    assert mcsopt.cut([5], [5], stock=[(10, 10), (6, 6)]).objective == 36


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"stock": Stock(10, 10, quantity=1)}, "impossible.*1 more of '10x10'"),
        ({"stock": (7, 20)}, r"part '0', of 8x6, fits no sheet.*add --rotate"),
        ({"stock": 100}, "the parts are cut from sheets"),
        ({"stock": (10, 10), "max_stages": 0}, "max_stages must be"),
        ({"stock": (10, 10), "method": "exact"}, "cut has no option 'method'"),
        ({"stock": [Stock(9, 9, cost=1), Stock(10, 10)]}, "neither a cost nor a quantity"),
        ({"stock": Stock(10, 10, group="oak"), "group_by": ["oak", "ash"]}, "'ash' has no stock"),
    ],
)
def test_what_is_short_or_wrong_is_named(given, words):
    with pytest.raises(InputError, match=words):
        mcsopt.cut([8, 8], [6, 6], **given)


def test_the_check_knows_the_stock_the_edges_the_stages_and_the_first_cut():
    def check(left, bottom, **saw):
        order = Order.of_parts([4, 6, 6], [10, 5, 5], stock=saw.pop("stock", (10, 10)), **saw)
        return mcsopt.verify(CutPlan(order, [0], [0, 0, 0], left, bottom))

    assert check([0, 4, 4], [0, 0, 5], max_stages=2)
    for left, saw, words in (
        ([0, 4, 4], {"max_stages": 2, "first_cut": "horizontal"}, "begin with horizontal"),
        ([0, 4, 4], {"max_stages": 1}, "cannot be cut in 1 stage"),
        ([0, 4, 5], {}, "spans x = 5 to 11"),
        ([0, 4, 3], {}, "overlap"),
        ([0, 4, 4], {"stock": Stock(10, 10, quantity=0)}, "there are 0"),
        ([0, 4, 4], {"stock": Stock(11, 11, margin=0.5)}, "less its margin"),
    ):
        with pytest.raises(VerificationError, match=words):
            check(left, [0, 0, 5], **saw)


def test_a_bound_is_refused_above_its_proof_and_for_freer_cuts():
    result = mcsopt.cut([3], [2], quantities=[40], stock=(5, 5), rotate=True, guillotine=True)
    parts = result.order.parts
    free = replace(result.order, parts=replace(parts, rules=replace(parts.rules, guillotine=False)))
    with pytest.raises(VerificationError, match="hold for guillotine cuts"):
        mcsopt.verify(replace(result, plan=replace(result.plan, order=free)))
    area = mcsopt.solve(free, time_limit=0)
    with pytest.raises(VerificationError, match="does not prove"):
        mcsopt.verify(replace(result, bound=area.bound._replace(value=11)))


def test_jobs_on_single_machines_are_solved_as_bars():
    rng = np.random.default_rng(0)
    first = rng.integers(380, 491, 20)
    second = rng.integers(250, (1000 - first) // 2)
    durations = np.concatenate([first, second, 1000 - first - second])
    result = mcsopt.schedule(durations, [1] * 60, machines=1, clusters=20)
    assert (result.objective, result.status) == (1000, "optimal")
    durations = rng.integers(20, 101, 45) * 7 + rng.integers(0, 7, 45)
    result = mcsopt.schedule(durations, [3] * 45, machines=5, clusters=20)
    assert (result.status, result.bound_source) == ("optimal", "stock")
    more = replace(result.plan, instance=result.instance.with_capacities([5] * 21))
    with pytest.raises(VerificationError, match="does not prove"):
        mcsopt.verify(replace(result, plan=more))


def test_cut_up_sheets_come_together_again():
    pieces = cut_up(np.random.default_rng(0), True, items=24, capacity=40, height=30, clusters=3)
    pieces = pieces[0] if isinstance(pieces, tuple) else pieces
    assert mcsopt.cut(pieces.widths, pieces.heights, stock=(40, 30), time_limit=20).sheets == 3


def test_ctrl_c_keeps_the_plan():
    sizes = np.random.default_rng(0).integers(50, 900, (2, 2000))
    mcsopt.cut(*sizes, stock=(2440, 1220), time_limit=0.05)
    threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT)).start()
    result = mcsopt.cut(*sizes, stock=(2440, 1220), time_limit=600)
    assert result.interrupted and mcsopt.verify(result).certified


def test_the_bound_for_free_cuts_knows_which_stock_a_part_fits():
    """The small sheet is the better buy, but the large parts need a large sheet each."""
    stock = [Stock(10, 10, cost=10), Stock(5, 5, cost=1)]
    result = mcsopt.cut([7, 5, 1], [7, 4, 1], quantities=[6, 4, 1], stock=stock)
    assert (result.objective, result.lower_bound, result.bound_source) == (64, 64, "per-stock")


def test_triplets_and_long_bars_reach_their_bounds():
    rng = np.random.default_rng(0)
    first = rng.integers(380, 491, 83)
    second = rng.integers(250, (1000 - first) // 2)
    triplets = np.concatenate([first, second, 1000 - first - second])
    assert mcsopt.cut(triplets, stock=1000).sheets == 83
    lengths = rng.integers(20_000, 35_001, 200)
    assert mcsopt.cut(lengths, stock=100_000).status == "optimal"
