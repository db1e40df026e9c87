from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from truth import brute_force_optimum, cut_up, is_valid, make, random_instance

import mcsopt
from mcsopt.classic.fast import three_halves
from mcsopt.methods import fast
from mcsopt.problem.options import Options
from mcsopt.support.clock import Deadline


def run(instance):
    outcome = fast.run(instance, Options(), Deadline())
    mcsopt.verify(outcome.plan)
    return outcome


def near_the_class_borders(rng, count, clusters=1):
    widths = rng.choice([1, 7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 24], count)
    return make(widths, rng.choice([1, 2, 3, 9, 10, 20], count), [24] * clusters, False)


def large_jobs_bound(instance):
    """A bound from the jobs over a third wide: those that pair with no middle job run alone."""
    widths, durations, machines = instance.widths, instance.heights, instance.capacity
    large, wide = 3 * widths > machines, 2 * widths > machines
    bound = durations[wide].sum()
    for least in widths[large & ~wide]:
        alone = widths > machines - least
        shared = (widths >= least) & ~alone
        bound = max(bound, durations[alone].sum() + durations[shared].sum() / 2)
    return bound


def test_the_last_start_is_within_the_bounds_of_the_proof():
    rng = np.random.default_rng(0)
    cases = Counter()
    for trial in range(2000):
        instance = near_the_class_borders(rng, 1 + trial % 14)
        plan, case = three_halves(instance)
        mcsopt.verify(plan)
        assert plan.bottom.max() <= 1.5 * max(large_jobs_bound(instance), instance.area / 24)
        cases[case] += 1
    assert cases.keys() == {"paired", "stacked", "postponed"}


def test_a_job_that_overhangs_is_postponed():
    # The optimum is 34. In the plain stack, the last job would start at 53.
    instance = make([20, 13, 11, 10, 9], [13, 10, 10, 20, 1], [24], False)
    assert is_valid(mcsopt.Plan.of_jobs(instance, [0, 13, 23, 13, 33]))
    plan, case = three_halves(instance)
    assert (case, plan.bottom.tolist()) == ("postponed", [0, 13, 23, 34, 33])


def test_narrow_jobs_do_not_wait_for_a_long_job_that_runs_alone():
    # The optimum is 30. Starting the narrow jobs at 30 would start the last one at 49.
    plan, case = three_halves(make([7, 7] + [1] * 383, [30, 1] + [1] * 383, [20], False))
    assert (case, plan.bottom[2:].min(), plan.bottom.max()) == ("paired", 1, 30)


def test_jobs_of_exactly_a_third_are_narrow():
    plan, _ = three_halves(make([4] * 6, [5] * 6, [12], False))
    assert plan.height == 10


@pytest.mark.parametrize("clusters", range(1, 12))
def test_the_promise_holds_against_known_optima(clusters):
    rng = np.random.default_rng(clusters)
    for trial in range(120):
        height = int(rng.integers(3, 30))
        items = clusters + trial % (5 * clusters)
        outcome = run(
            cut_up(rng, False, items=items, capacity=12, height=height, clusters=clusters)
        )
        assert outcome.promise.kept(outcome.plan.height, height)
    for trial in range(40):
        small = random_instance(rng, False, items=trial % 6, tallest=4, clusters=clusters)
        outcome = run(small)
        assert outcome.promise.kept(outcome.plan.height, brute_force_optimum(small))


@pytest.mark.parametrize("clusters", range(2, 12))
def test_the_promise_holds_when_the_stack_is_at_its_worst(clusters):
    for length in range(1, 12):
        # The optimum runs 13 beside 11, so the stack is almost 3/2 of it.
        widths = np.repeat([20, 13, 11], [length + 1, length, length]).tolist() * clusters
        outcome = run(make(widths, [1] * len(widths), [24] * clusters, False))
        assert outcome.trace["main_height"] == clusters * (3 * length + 1) - 1
        assert outcome.promise.kept(outcome.plan.height, 2 * length + 1)


@pytest.mark.parametrize(
    ("clusters", "ratio", "case"),
    [(2, "5/2", "3i+2"), (3, "9/4", "3i"), (4, "7/3", "3i+1"), (11, "37/16", "3i+2")],
)
def test_the_ratio_follows_the_number_of_clusters(clusters, ratio, case):
    instance = near_the_class_borders(np.random.default_rng(1), 300, clusters)
    result = mcsopt.solve(instance, method="fast")
    assert (result.promise, result.trace["partition"]) == ((Fraction(ratio), 0), case)
    assert result.guarantee.proven


def test_one_cluster_reports_in_the_users_units():
    result = mcsopt.schedule([1.5, 2.5], [3, 3], machines=4, method="fast")
    assert result.guarantee == (1.5, 2.5, True)
    assert (result.objective, result.trace["last_start"]) == (4, 2.5)


def test_the_largest_sizes_and_cluster_counts():
    rng = np.random.default_rng(2)
    widths, durations = rng.integers(1, 10**15, (2, 90))
    for clusters in (1, 5, 999_998, 999_999, 1_000_000):
        instance = mcsopt.Instance.of_jobs(durations, widths, machines=10**15, clusters=clusters)
        outcome = run(instance)
        bound = max(instance.longest, Fraction(large_jobs_bound(instance)) / clusters)
        assert outcome.promise.kept(outcome.plan.height, bound)
