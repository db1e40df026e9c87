from itertools import islice

import numpy as np
import pytest
from truth import cut_up, finished, make, random_instance
from truth_rules import ruled_instance

import mcsopt
from mcsopt import Plan
from mcsopt.greedy.orders import best_greedy_plan, greedy_plan
from mcsopt.search.core.insertion import insert_jobs
from mcsopt.search.entries import entries
from mcsopt.search.ruin.search import ruin_and_recreate
from mcsopt.search.worker import Worker


def plans_of(search, reports):
    return [plan for _, plan in islice(search, reports) if isinstance(plan, Plan)]


def mixed_sizes(rng, contiguous, clusters, equal, scale=1):
    count = int(rng.choice([3, 20, 90, 320]))
    widths, heights = (np.ceil(60 * rng.random((2, count)) ** rng.choice([1, 5]))).astype(int)
    capacities = [60] + [60 if equal else int(rng.integers(1, 61)) for _ in range(clusters - 1)]
    return make(widths * scale, heights * scale, rng.permutation(capacities) * scale, contiguous)


@pytest.mark.parametrize("contiguous", [False, True])
def test_every_search_hands_in_valid_plans_and_improves_some(contiguous):
    rng, improved = np.random.default_rng(0), set()
    for trial in range(60):
        instance = mixed_sizes(
            rng, contiguous, 1 + trial % 5, trial % 2, 10 ** (9 * (trial % 3 == 0))
        )
        start = greedy_plan(instance, rng.permutation(len(instance)))
        for entry in entries(start, instance.longest):
            worker = Worker(rng, start, instance.longest, progress=1.0)
            for plan in plans_of(entry.search(worker), 6):
                mcsopt.verify(plan)
                assert plan.instance is instance
                if plan.height < start.height:
                    improved.add((entry.family, "biggest" in entry.name))
    families = ["beam", "priority"] + ["ruin"] * (not contiguous)
    on_all_or_biggest = {(family, core) for family in families for core in (False, True)}
    assert improved == on_all_or_biggest | {("passes", False)}


def ruined_to(start, height):
    search = ruin_and_recreate(start, Worker(np.random.default_rng(5), start, height, progress=0.5))
    plans = (plan for _, plan in islice(search, 2000) if plan and plan.height <= height)
    return next(plans)


@pytest.mark.parametrize("seed", range(4))
def test_ruin_puts_a_cut_up_schedule_together_again(seed):
    rng = np.random.default_rng(seed)
    jobs = cut_up(rng, False, items=14, capacity=40, height=60)
    start = greedy_plan(jobs, np.argsort(jobs.heights))
    assert start.height > 60
    mcsopt.verify(ruined_to(start, 60))


def test_ruin_moves_jobs_to_empty_clusters_that_take_them():
    jobs = make([8, 8, 3, 3], [5, 5, 5, 5], [8, 3, 8, 2, 3], False)
    start = Plan(jobs, np.zeros(4, np.int64), np.arange(4) * 5)
    assert sorted(ruined_to(start, 5).cluster) == [0, 1, 2, 4]


@pytest.mark.parametrize("count", [150, 2000])
def test_ruin_keeps_its_worker_on_the_big_jobs_of_a_log(count):
    rng = np.random.default_rng(count)
    is_long = rng.random(count) < 0.4
    durations = np.where(is_long, rng.integers(5000, 20_000, count), rng.integers(1, 100, count))
    jobs = make(2 ** rng.integers(0, 7, count), durations, [64] * (2 + count // 200), False)
    start, bound = best_greedy_plan(jobs), -(-jobs.area // (64 * jobs.clusters))
    (ruin,) = [entry for entry in entries(start, bound) if entry.family == "ruin"]
    assert ruin.favoured
    best = min(plans_of(ruin.search(Worker(rng, start, bound, 0.5)), 300), key=lambda p: p.height)
    mcsopt.verify(best)
    assert best.height - bound < (start.height - bound) * 0.7


def test_insertion_starts_each_job_in_the_earliest_hole():
    rng = np.random.default_rng(3)
    for _ in range(40):
        jobs = random_instance(rng, False, items=25, capacity=9)
        plan, idle = finished(insert_jobs(jobs, np.arange(25), 0)), np.full(200, 9)
        for job, (width, height) in enumerate(zip(jobs.widths, jobs.heights, strict=True)):
            earliest = next(t for t in range(200) if idle[t : t + height].min() >= width)
            assert plan.bottom[job] == earliest
            idle[earliest : earliest + height] -= width


@pytest.mark.parametrize("contiguous", [False, True])
def test_small_items_fill_the_holes_between_big_ones(contiguous):
    big = cut_up(np.random.default_rng(4), contiguous, items=14, capacity=200, height=200)
    keep = np.argsort(-big.widths * big.heights)[:10]
    dust = 200 * 200 - int(big.widths[keep] @ big.heights[keep])
    instance = make(
        [*big.widths[keep], *[1] * dust], [*big.heights[keep], *[1] * dust], [200], contiguous
    )
    assert dust > 1000
    assert mcsopt.solve(instance).objective == 200


def test_the_searches_turn_items_where_they_may():
    rng, turned = np.random.default_rng(6), set()
    for trial in range(12):
        items = [20, 320][trial % 2]
        instance = ruled_instance(
            rng,
            ["rotate"],
            items=items,
            capacity=50,
            tallest=70,
            clusters=1 + trial % 3,
            equal=False,
        )
        start = best_greedy_plan(instance)
        bound = max(instance.longest, instance.area // sum(instance.capacities))
        for entry in entries(start, bound):
            for plan in plans_of(entry.search(Worker(rng, start, bound, progress=1.0)), 12):
                mcsopt.verify(plan)
                if plan.height < start.height and (plan.rotated != start.rotated).any():
                    turned.add(entry.name)
    assert turned >= {"beam", "priority"}
