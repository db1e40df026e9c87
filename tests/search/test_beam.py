from itertools import islice

import numpy as np
import pytest
from truth import cut_up, finished, make
from truth_rules import ruled_instance

import mcsopt
from mcsopt.greedy.orders import best_greedy_plan, greedy_plan
from mcsopt.search.beam import attempt
from mcsopt.search.beam.attempt import Attempts
from mcsopt.search.beam.prices import PriceModel
from mcsopt.search.beam.search import beam_search
from mcsopt.search.beam.shortlist import Shortlist, clear, offer, trim
from mcsopt.search.worker import Worker

both_problems = pytest.mark.parametrize("contiguous", [False, True])


def one_pass(instance, target, width, seed=0):
    rng = np.random.default_rng(seed)
    pricing = PriceModel(instance, rng)
    run = Attempts(instance, pricing.kinds, rng).run(pricing.quote(target), target, width)
    return finished(run)


def lowest_within(start, bound, reports):
    search = beam_search(start, Worker(np.random.default_rng(0), start, bound))
    best = start
    for _, plan in islice(search, reports):
        best = plan or best
        if best.height <= bound:
            break
    mcsopt.verify(best)
    return best.height


@pytest.mark.parametrize("width", [1, 7, 50])
def test_the_shortlist_keeps_the_best_offer_of_the_best_keys(width):
    rng, plain = np.random.default_rng(width), Shortlist.of_width(width)
    shortlist = plain._replace(
        head=plain.head.view(np.recarray), offers=plain.offers.view(np.recarray)
    )
    scores, keys = rng.permutation(600).astype(float), rng.integers(0, 200, 600) << 3
    clear(shortlist)
    for parent, (score, key) in enumerate(zip(scores, keys, strict=True)):
        if score > shortlist.head[0]["bar"]:
            offer(shortlist, score, key, parent, 0, 0)
    trim(shortlist)
    best_of_keys = sorted(scores[keys == key].max() for key in set(keys))
    kept = shortlist.offers[: shortlist.head[0]["count"]]
    assert sorted(kept["score"]) == best_of_keys[-width:]
    assert (scores[kept["parent"]] == kept["score"]).all()


@both_problems
def test_a_pass_meets_its_target_or_names_what_it_left_out(contiguous):
    rng, outcomes = np.random.default_rng(1), []
    for trial in range(150):
        count, scale = int(rng.choice([1, 2, 9, 70, 140])), 10 ** (9 * (trial % 3 == 0))
        widths, heights = rng.integers(1, rng.choice([4, 31]), (2, count))
        capacities = rng.permutation([30, *rng.integers(1, 31, trial % 5)])
        instance = make(widths * scale, heights * scale, capacities * scale, contiguous)
        target = max(
            instance.longest, int(best_greedy_plan(instance).height * rng.uniform(0.8, 1.2))
        )
        plan, unplaced, left_out = one_pass(instance, target, int(rng.choice([1, 3, 40])), trial)
        outcomes.append(plan is None)
        if plan is None:
            areas = instance.widths[left_out] * instance.heights[left_out].astype(float)
            assert unplaced == pytest.approx(areas.sum())
        else:
            mcsopt.verify(plan)
            assert plan.height <= target
    assert 30 < sum(outcomes) < 120


def test_items_that_may_turn_are_placed_once():
    rng, turned = np.random.default_rng(2), 0
    for trial in range(40):
        sizes = {"items": [5, 40, 90][trial % 3], "capacity": 9, "tallest": 12}
        instance = ruled_instance(rng, ["rotate"], clusters=1 + trial % 4, equal=False, **sizes)
        plan = one_pass(instance, 2 * best_greedy_plan(instance).height, 8).plan
        mcsopt.verify(plan)
        turned += plan.rotated.sum()
    assert turned


@both_problems
def test_outlines_that_outgrow_their_rows_stay_valid(contiguous, monkeypatch):
    monkeypatch.setattr(attempt, "SETTINGS", attempt.SETTINGS._replace(most_segments=3))
    instance = make(*np.random.default_rng(3).integers(1, 9, (2, 120)), [100], contiguous)
    mcsopt.verify(one_pass(instance, 1000, 20).plan)


@both_problems
def test_clusters_that_take_nothing_are_passed_over(contiguous):
    instance = make([8, 8, 8, 3], [5, 5, 5, 5], [8, 2, 8, 1, 3, 8], contiguous)
    assert sorted(one_pass(instance, 5, 2).plan.cluster) == [0, 2, 4, 5]
    instance = make([8, 8, 8], [5, 5, 5], [2, 8, 1], contiguous)
    assert one_pass(instance, 15, 2).plan.cluster.tolist() == [1, 1, 1]


@both_problems
@pytest.mark.parametrize("seed", range(3))
def test_it_puts_a_cut_up_rectangle_together_again(contiguous, seed):
    instance = cut_up(np.random.default_rng(seed), contiguous, items=60, capacity=40, height=60)
    start = greedy_plan(instance, np.argsort(instance.heights))
    assert start.height > 60
    assert lowest_within(start, 60, 3000) == 60


def test_the_width_stops_at_the_limit_of_memory(monkeypatch):
    monkeypatch.setattr(attempt, "SETTINGS", attempt.SETTINGS._replace(most_words=5_000))
    widths, run = [], Attempts.run
    monkeypatch.setattr(Attempts, "run", lambda *given: widths.append(given[-1]) or run(*given))
    start = greedy_plan(make(*np.random.default_rng(4).integers(20, 70, (2, 30)), [100], True))
    lowest_within(start, 0, 100)
    assert widths[0] < widths[-1] == widths[-20] < 5_000 / 30
