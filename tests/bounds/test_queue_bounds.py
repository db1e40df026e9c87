import json
from itertools import product

import numpy as np
import pytest
from truth_rules import QUEUES, optimum, ruled_instance

import mcsopt
from mcsopt import Instance, VerificationError
from mcsopt.bounds import lower_bound
from mcsopt.bounds.queues.kinds import kinds_of
from mcsopt.bounds.queues.workload import workload_of
from mcsopt.checks.bound import check_bound
from mcsopt.models.resources.pricing import PricingProblem, dearest_configuration, search_order
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.clock import Deadline

# Each pair clashes on a resource of its own, so no single resource keeps all three apart.
TRIANGLE = Instance.of_jobs(
    [5, 5, 5], [2, 2, 0], machines=3, resources={"a": ([2, 0, 2], 3), "b": ([0, 2, 2], 3)}
)
FAN = Instance.of_jobs(
    [7, 2, 2, 3, 5], [1, 2, 2, 2, 1], machines=2, after=[[], [0], [0], [0], [1, 2, 3]]
)


def bound_of(instance):
    bound = lower_bound(instance, Options(), Deadline())
    assert check_bound(instance, Bound(*json.loads(json.dumps(bound))))
    return bound


@pytest.mark.parametrize("rules", QUEUES, ids="+".join)
def test_no_bound_exceeds_the_optimum(rules):
    rng, met = np.random.default_rng(2), 0
    for case in range(16):
        capacity, tallest = (10**15, 4 * 10**14) if case % 4 == 3 else (8, 6)
        instance = ruled_instance(
            rng, rules, capacity=capacity, tallest=tallest, clusters=1 + case % 3 // 2, equal=False
        )
        value, least = bound_of(instance).value, optimum(instance)
        assert value <= least
        met += value == least
    assert met >= 8


@pytest.mark.parametrize(
    ("instance", "value", "source", "details"),
    [
        (
            Instance.of_jobs([2, 3], [1, 1], machines=9, releases=[4, 0], after=[[], [0]]),
            9,
            "chain",
            {},
        ),
        (
            Instance.of_jobs([1, 3, 4], [2, 2, 2], machines=2, releases=[0, 9, 9]),
            16,
            "resource",
            {"head": 9},
        ),
        (FAN, 19, "resource", {"head": 7, "tail": 5}),
        (
            Instance.of_jobs([3, 4, 6], [0, 0, 1], machines=9, resources={"gpus": ([5, 5, 4], 8)}),
            13,
            "resource",
            {"resource": "gpus", "argument": "configuration"},
        ),
        (TRIANGLE, 15, "all-resources", {}),
    ],
)
def test_each_argument_reaches_an_optimum(instance, value, source, details):
    bound = bound_of(instance)
    assert (bound.value, bound.source) == (value, source)
    assert details.items() <= bound.certificate.items()


@pytest.mark.parametrize("instance", [FAN, TRIANGLE])
def test_a_damaged_certificate_never_proves_too_much(instance):
    bound = bound_of(instance)
    junk = [None, -1, 0, 1, 10**30, 1.5, True, "x", [], [0], [1], [[1]], [[9, 9, 9]], [10**9], {}]
    for key, value in product([*bound.certificate, "head", "tail"], junk):
        for claimed in (bound.value + 1, bound.value + 5, 2 * bound.value):
            with pytest.raises(VerificationError):
                check_bound(
                    instance, Bound(claimed, bound.source, bound.certificate | {key: value})
                )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"worths": [1]}, "is worth more"),
        ({"capacities": [[3, 3, 2]]}, "do not cover"),
        ({"clusters": [0]}, "do not cover"),
    ],
)
def test_a_price_list_may_not_understate_the_clusters(change, words):
    bound = bound_of(TRIANGLE)
    with pytest.raises(VerificationError, match=words):
        check_bound(TRIANGLE, bound._replace(certificate=bound.certificate | change))


def test_a_window_without_work_proves_nothing():
    certificate = {"resource": "machines", "argument": "area", "head": 99}
    with pytest.raises(VerificationError, match="no work"):
        check_bound(FAN, Bound(99, "resource", certificate))


def test_a_saved_result_is_proved_again(tmp_path):
    mcsopt.save(mcsopt.solve(TRIANGLE, method="list"), tmp_path / "result.json")
    assert (
        "15 (all-resources) is certified"
        in mcsopt.verify(mcsopt.load(tmp_path / "result.json")).message
    )


def test_the_knapsack_finds_the_dearest_configuration():
    rng, capacity = np.random.default_rng(3), np.array([9, 7, 8])
    for _ in range(40):
        problem = PricingProblem(
            rng.integers(0, 9, (5, 3)), rng.integers(1, 4, 5), rng.integers(0, 20, 5)
        )
        every = np.array([*product(*(range(limit + 1) for limit in problem.limits))])
        fitting = every[(every @ problem.needs <= capacity).all(1)]
        found = dearest_configuration(problem, search_order(problem, capacity), capacity, 10**6)
        assert found.complete and found.copies.tolist() in fitting.tolist()
        assert found.copies @ problem.prices == (fitting @ problem.prices).max()


def test_kinds_are_exact_if_there_are_enough():
    work = workload_of(ruled_instance(np.random.default_rng(4), ["resources"], items=500))
    exact, blurred = kinds_of(work, 128), kinds_of(work, 10)
    assert (exact.least[exact.of_job] == work.needs).all()
    assert len(blurred.jobs) == 10
    assert (blurred.least[blurred.of_job] <= work.needs).all()
    assert (blurred.most[blurred.of_job] >= work.needs).all()
