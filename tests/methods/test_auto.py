import os
import signal
import threading

import numpy as np
import pytest
from truth import cp_sat_optimum, cut_up, make, random_instance

import mcsopt
from mcsopt import Plan
from mcsopt.methods.table import methods_for
from mcsopt.search import portfolio


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    monkeypatch.setattr(portfolio, "SETTINGS", portfolio.Settings(steps_without_limit=4_000_000))


def hard(contiguous, clusters=3):
    return random_instance(
        np.random.default_rng(1),
        contiguous,
        items=90,
        capacity=1000,
        tallest=1000,
        clusters=clusters,
    )


@pytest.mark.parametrize("contiguous", [False, True])
def test_small_instances_are_solved_and_proved(contiguous):
    rng = np.random.default_rng(0)
    for trial in range(60):
        instance = random_instance(
            rng,
            contiguous,
            items=4 + trial % 4,
            capacity=10,
            tallest=9,
            clusters=1 + trial % 3,
            equal=trial % 2,
        )
        result = mcsopt.solve(instance)
        assert result.objective == result.lower_bound == cp_sat_optimum(instance)
        assert result.guarantee == ((2, 0, True) if instance.equal_clusters else None)


@pytest.mark.parametrize("contiguous", [False, True])
@pytest.mark.parametrize("clusters", [1, 2])
def test_finds_the_optimum_of_cut_up_rectangles(contiguous, clusters):
    rng = np.random.default_rng(clusters)
    for _ in range(5):
        instance = cut_up(rng, contiguous, items=22, capacity=20, height=20, clusters=clusters)
        assert mcsopt.solve(instance).objective == 20


@pytest.mark.parametrize("contiguous", [False, True])
def test_without_a_limit_the_plan_depends_on_the_seed_alone(contiguous):
    plans = [
        mcsopt.solve(hard(contiguous), seed=seed, threads=threads).plan
        for seed, threads in ((1, 1), (1, 3), (2, 1))
    ]
    first, again, other = ((plan.cluster.tolist(), plan.bottom.tolist()) for plan in plans)
    assert first == again != other


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_search_beats_the_first_plan_on_unequal_clusters(threads):
    instance = hard(True).with_capacities([1000, 700, 400])
    quick = mcsopt.solve(instance, time_limit=0)
    result = mcsopt.solve(instance, time_limit=60, gap=quick.gap * 0.9, threads=threads)
    assert result.gap <= 0.9 * quick.gap


def test_the_callback_sees_each_improvement_and_can_stop_the_search():
    seen = []
    result = mcsopt.solve(hard(False), callback=seen.append)
    assert seen[-1][1:4] == (result.objective, result.lower_bound, result.gap)
    assert [step.gap for step in seen] == sorted({step.gap for step in seen}, reverse=True)
    assert mcsopt.solve(hard(False), callback=lambda step: True).objective == seen[0].objective


def test_ctrl_c_returns_the_best_plan_so_far():
    seen = []

    def interrupt_once_searching(progress):
        seen.append(progress)
        if progress.gap < 0.04 and not timer.ident:
            timer.start()

    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    result = mcsopt.solve(hard(False), time_limit=120, callback=interrupt_once_searching)
    assert result.trace["interrupted"] and result.objective <= seen[-1].objective


def test_a_starting_plan_is_never_lost():
    good = mcsopt.solve(hard(True))
    resumed = mcsopt.solve(hard(True), start=good, time_limit=0)
    assert (resumed.objective, resumed.trace["winner"]) == (good.objective, "start")


def test_a_wrong_starting_plan_is_refused():
    jobs = make([2, 2], [1, 1], [2], False)
    with pytest.raises(mcsopt.InputError, match="not valid: cluster 0 is overloaded"):
        mcsopt.solve(jobs, start=Plan.of_jobs(jobs, [0, 0]))
    with pytest.raises(mcsopt.InputError, match="for other jobs"):
        mcsopt.solve(hard(False), start=Plan.of_jobs(jobs, [0, 1]))
    with pytest.raises(mcsopt.InputError, match="uses no starting plan"):
        mcsopt.solve(jobs, method="list", start=Plan.of_jobs(jobs, [0, 1]))


@pytest.mark.parametrize("contiguous", [False, True])
def test_polish_improves_any_method_and_keeps_its_promise(contiguous):
    instance = hard(contiguous)
    for method in set(methods_for(instance)) - {"auto", "exact"}:
        plain, polished = (mcsopt.solve(instance, method=method, polish=on) for on in (False, True))
        assert polished.objective < plain.objective == polished.trace["polish"]["first_objective"]
        assert (polished.method, polished.promise) == (method, plain.promise)


def test_a_plan_not_provably_within_twice_the_optimum_goes_to_two_approx():
    jobs = make([1] * 6, [5] * 6, [3, 3], False)
    in_a_row = Plan.of_jobs(jobs, range(0, 30, 5))
    result = mcsopt.solve(jobs, start=in_a_row, callback=lambda progress: True)
    assert (result.trace["winner"], result.guarantee.proven) == ("two-approx", True)


@pytest.mark.parametrize("contiguous", [False, True])
def test_a_longer_run_begins_with_the_shorter_one(contiguous, monkeypatch):
    monkeypatch.setattr(portfolio, "SETTINGS", portfolio.Settings(opening_seconds=600))

    def plans_within(limit):
        seen = []

        def watch(progress):
            seen.append(progress.plan.bottom.tolist())
            return len(seen) == 6

        mcsopt.solve(hard(contiguous), time_limit=limit, threads=2, callback=watch)
        return seen

    shorter, longer = plans_within(0.4), plans_within(300)
    assert len(longer) == 6 and shorter[:-1] == longer[: len(shorter) - 1]


def test_fine_widths_end_optimal():
    result = mcsopt.schedule([1] * 120, [2501, 2502] * 60, machines=10_000)
    assert (result.objective, result.status, result.bound_source) == (
        40,
        "optimal",
        "configuration",
    )


def test_no_time_limit_gives_a_worse_plan_than_0():
    threads, memory = np.repeat(
        [[1, 1, 2, 2], [1000, 2000, 1000, 2000]], [7680, 7680, 3840, 3840], 1
    )
    jobs = mcsopt.Instance.of_jobs(
        [40] * len(threads), threads, machines=[64] * 5, resources={"memory": (memory, 100_000)}
    )
    at_once = mcsopt.solve(jobs, time_limit=0)
    assert at_once.objective < at_once.trace["first_objective"]
    assert mcsopt.solve(jobs, time_limit=1e-6).objective == at_once.objective
