"""Set ANTICHAIN_CASES for a longer run against brute force."""

import os
from itertools import combinations

import numpy as np
import pytest
from truth_rules import QUEUES, optimum, ruled_instance

import mcsopt
from mcsopt import Instance, VerificationError
from mcsopt.bounds import quick_bound
from mcsopt.bounds.antichains import antichain_bound
from mcsopt.bounds.antichains.knapsack import NO_SEED, Knapsack, dearest_set, stack_for
from mcsopt.checks.bound import check_bound
from mcsopt.checks.certificates import antichains as check
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.clock import Deadline

CASES = int(os.environ.get("ANTICHAIN_CASES", "8"))
WAITING = [rules for rules in QUEUES if rules != ("resources",)]

# Only the dependency keeps the first two apart, and the third fits beside neither.
THREE = Instance.of_jobs([5, 5, 5], [2, 1, 3], machines=3, after=[[], [0], []])


def found(instance, highest, known=None):
    known = known or Bound(instance.longest, "longest", {})
    return antichain_bound(instance, known, highest, Options(), Deadline())


def proved(instance, certificate):
    """The check's value, or 0 if it refuses."""
    try:
        value = check.antichain_bound(instance, certificate)
    except VerificationError:
        return 0
    return -(-value // instance.height_step) * instance.height_step


def drawn(rng, rules, case):
    capacity, tallest = [(8, 6), (4, 3), (20, 1000), (10**15, 4 * 10**14)][case % 4]
    clusters = [1, 1, 2, 1, 1, 2, 3][case % 7]
    return ruled_instance(
        rng,
        rules,
        items=rng.integers(4, 7 if clusters == 1 else 6),
        capacity=capacity,
        tallest=tallest,
        clusters=clusters,
        equal=case % 3 > 0,
    )


def edits(rng, certificate):
    """Each changes one value, or one entry of a list, to a near one."""
    for key, value in certificate.items():
        for factor, shift in (1, 1), (1, -1), (0.8, 0), (1.3, 0):
            if isinstance(value, bool):
                yield certificate | {key: not value}
            elif isinstance(value, int):
                yield certificate | {key: int(value * factor) + shift}
            elif value:
                entries, at = list(value), rng.integers(len(value))
                entries[at] = int(entries[at] * factor) + shift
                yield certificate | {key: entries}


@pytest.mark.parametrize("rules", WAITING, ids="+".join)
def test_no_certificate_proves_more_than_the_optimum(rules):
    rng, met, last = np.random.default_rng(WAITING.index(rules)), 0, {}
    for case in range(CASES):
        instance = drawn(rng, rules, case)
        least = optimum(instance)
        bound = found(instance, [least + 1, 2 * least][case % 2])
        assert bound.value <= least
        met += bound.value >= 0.999 * least
        assert proved(instance, last) <= least
        if bound.source == "antichains":
            last = bound.certificate
            assert proved(instance, last) == bound.value
            if case < 100:
                assert all(proved(instance, edited) <= least for edited in edits(rng, last))
    assert met >= 0.5 * CASES


def project(seed, jobs, clusters=1):
    """Three scarce resources, and about one dependency a job."""
    rng = np.random.default_rng(seed)
    durations, widths, *demands = rng.integers(1, 11, (4, jobs))
    return Instance.of_jobs(
        durations,
        widths,
        machines=13,
        clusters=clusters,
        resources={"a": (demands[0], 13), "b": (demands[1], 13)},
        releases=rng.integers(0, jobs, jobs) * (rng.random(jobs) < 0.2),
        after=[np.flatnonzero(rng.random(job) < 2 / jobs) for job in range(jobs)],
    )


@pytest.mark.parametrize("clusters", [1, 2])
def test_it_beats_the_other_bounds_on_a_project(clusters):
    instance = project(0, 40, clusters)
    known = quick_bound(instance, Options())
    bound = found(instance, 2 * known.value, known)
    assert bound.value > 1.05 * known.value
    assert check_bound(instance, bound)


def test_a_saved_result_is_proved_again(tmp_path):
    mcsopt.save(mcsopt.solve(THREE, method="list"), tmp_path / "result.json")
    verdict = mcsopt.verify(mcsopt.load(tmp_path / "result.json"), strict=True)
    assert "15 (antichains) is certified" in verdict.message


def test_a_certificate_proves_nothing_without_its_dependency():
    bound = found(THREE, 30)
    assert bound.value == 15
    unordered = Instance.of_jobs([5, 5, 5], [2, 1, 3], machines=3, releases=[0, 0, 1])
    with pytest.raises(VerificationError):
        check_bound(unordered, bound)


# The jobs cost 1 a unit of time, and no two run together.
PRICED = {"horizon": 99, "rounds": 1, "pooled": True, "worth": 1, "weights": [1], "prices": [1] * 3}
PRICED |= {"openings": [], "opening_prices": [], "closings": [], "closing_prices": []}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"prices": [1, 2, 1]}, "is worth more"),
        ({"prices": [1, 1]}, "must have 3 entries"),
        ({"openings": [4], "opening_prices": [1]}, "is worth more"),
        ({"closings": [4], "closing_prices": [1]}, "is worth more"),
        ({"openings": [20], "opening_prices": [0]}, "overlap"),
        ({"openings": [1] * 65, "opening_prices": [0] * 65}, "more than 64"),
        ({"weights": [2**36]}, "too large"),
        ({"rounds": 17}, "rounds must be"),
        ({"pooled": 1}, "not refuted by its windows"),
    ],
)
def test_a_damaged_price_list_is_refused(change, words):
    assert check_bound(THREE, Bound(15, "antichains", PRICED))
    with pytest.raises(VerificationError, match=words):
        check_bound(THREE, Bound(15, "antichains", PRICED | change))


def test_a_price_list_proves_nothing_beyond_its_horizon():
    instance = Instance.of_jobs([5, 6, 5], [2, 1, 3], machines=3, after=[[], [0], []])
    assert proved(instance, PRICED) == 16
    assert proved(instance, PRICED | {"horizon": 12}) == 13


def test_the_time_before_and_after_a_job_counts():
    instance = Instance.of_jobs([4, 1, 4], [1, 1, 1], machines=1, after=[[], [0], [1]])
    marks = {"openings": [4], "opening_prices": [1], "closings": [4], "closing_prices": [1]}
    assert proved(instance, PRICED | marks | {"prices": [0, 1, 0]}) == optimum(instance) == 9


def test_the_check_gives_up_on_too_many_sets(monkeypatch):
    monkeypatch.setattr(check, "_MAX_STEPS", 10_000)
    instance = Instance.of_jobs([1] * 60, [2] * 60, machines=41, releases=[0] * 59 + [1])
    with pytest.raises(VerificationError, match="too many sets"):
        check.antichain_bound(instance, PRICED | {"prices": [2] * 60, "worth": 40})


def test_the_knapsack_finds_the_dearest_set():
    rng, capacity, count = np.random.default_rng(3), np.array([19, 17, 36]), 8
    for _ in range(30):
        needs, prices = rng.integers(1, 9, (count, 2)), rng.integers(1, 20, count)
        needs, apart = np.c_[needs, needs.sum(1)], rng.random((count, count)) < 0.15
        knapsack = Knapsack(needs, capacity, ~(apart | apart.T), prices)
        worths = [
            prices[list(jobs)].sum()
            for size in range(1, count + 1)
            for jobs in combinations(range(count), size)
            if (needs[list(jobs)].sum(0) <= capacity).all()
            and all(knapsack.compatible[pair] for pair in combinations(jobs, 2))
        ]
        order, best = np.argsort(needs[:, -1] / prices), np.zeros(count, bool)
        worth, _ = dearest_set(knapsack, stack_for(count, 3), order, NO_SEED, 0, 10**6, best)
        assert worth == prices[best].sum() == max(worths)
