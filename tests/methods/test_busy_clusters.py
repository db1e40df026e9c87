"""Fixed starts and allowed clusters, mixed with the older rules, against brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from truth_rules import BUSY, busy_instance, optimum

import mcsopt
from mcsopt import InputError, Instance, Plan, VerificationError
from mcsopt.exact.cp_sat import CpSatProver
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.search.entries import entries
from mcsopt.search.incumbent import Incumbent
from mcsopt.search.worker import Worker
from mcsopt.support.clock import Deadline

each_mix = pytest.mark.parametrize("rules", BUSY, ids="+".join)


@each_mix
def test_plans_and_bounds_agree_with_brute_force(rules):
    rng, solved = np.random.default_rng(1), 0
    for trial in range(24):
        shape = {"clusters": 1 + trial % 3, "equal": trial % 2, "capacity": 4, "tallest": 3}
        instance = busy_instance(rng, rules, scale=[1, 1, 1, 6][trial % 4], **shape)
        best = optimum(instance)
        if best == math.inf:
            for method in "list", "auto", "exact", "cp-sat":
                with pytest.raises(InputError, match=r"jobs clash at|but waits for job"):
                    mcsopt.solve(instance, method=method)
            continue
        solved += 1
        listed = mcsopt.solve(instance, method="list")
        assert listed.lower_bound <= best <= listed.objective
        for method in "auto", "exact", "cp-sat":
            result = mcsopt.solve(instance, method=method)
            assert result.objective == result.lower_bound == best
        # The enumeration has proved these, so the reductions around CP-SAT get a run of their own.
        incumbent = Incumbent(listed.plan, "list", Bound(1, "none", {}), Options(), Deadline())
        with CpSatProver(incumbent, 0, 1, Deadline()) as prover:
            prover.wait()
        mcsopt.verify(incumbent.plan)
        assert incumbent.plan.height == incumbent.bound.value == best
    assert solved >= 6


def busy_day(rng, count):
    """Running jobs, a service window on each cluster, and jobs that wait for each other."""
    free, clusters = [None] * count, [[0], [1], [2]]
    after = [[job - 9] if job > 9 and rng.random() < 0.2 else [] for job in range(count)]
    return Instance.of_jobs(
        [*rng.integers(1, 60, count), 50, 70, 30, 20, 20, 20, 15],
        [*rng.integers(1, 9, count), 5, 9, 3, 16, 16, 12, 6],
        machines=[16, 16, 12],
        fixed=[*free, 0, 0, 0, 100, 130, 100, 200],
        allowed=[
            *([[0], [1, 2], None][kind] for kind in rng.integers(3, size=count)),
            *clusters * 2,
            None,
        ],
        after=[*after, *[[]] * 6, [0, 1]],
    )


def test_both_searches_keep_the_rules_and_improve_the_plan():
    rng = np.random.default_rng(2)
    start = mcsopt.solve(busy_day(rng, 220), method="list").plan
    found = entries(start, 0)
    assert [entry.name for entry in found] == ["activity lists", "sweeps"]
    for entry in found:
        for report, (_, plan) in enumerate(entry.search(Worker(rng, start, 0))):
            assert report < 2000
            if isinstance(plan, Plan):
                mcsopt.verify(plan)
                if plan.height < start.height:
                    break


def test_one_pass_fills_busy_clusters_well():
    result = mcsopt.solve(busy_day(np.random.default_rng(3), 5000), method="list")
    assert result.gap < 0.02


def test_the_bound_finds_crowded_clusters_that_no_job_lists():
    allowed = [[0, 1], [1, 2]] * 30 + [[3, 4], None]
    result = mcsopt.schedule([5] * 62, [1] * 62, machines=[1] * 5, allowed=allowed)
    assert (result.objective, result.lower_bound) == (100, 100)
    assert result.bound.certificate["clusters"] == [0, 1, 2]
    for clusters in [0, 1, 2, 3], [0, 1], [], [7], [True], "0":
        forged = result.bound._replace(
            certificate=result.bound.certificate | {"clusters": clusters}
        )
        with pytest.raises(VerificationError):
            mcsopt.verify(replace(result, bound=forged))


def test_fixed_jobs_get_clusters_that_one_pass_would_not_find():
    result = mcsopt.schedule([9] * 6, [5, 4, 3, 3, 3, 2], machines=[10, 10], fixed=[0] * 6)
    assert result.objective == 9


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            {"fixed": [0, 20, 4], "allowed": [1, 1, 1]},
            "at 4: there is no room for 'a', 'c' on cluster 1",
        ),
        ({"fixed": [0, 1, 2]}, "at 2: there is no room for 'a', 'b', 'c' on their clusters"),
        (
            {"fixed": [None, 4, None], "after": [[], [0], []]},
            "'b' is fixed at 4, but waits for job 'a'",
        ),
        ({"fixed": [3, None, None], "releases": [4, 0, 0]}, "before the release at 4"),
        ({"fixed": [-1, None, None]}, "negative"),
        ({"fixed": [None]}, "differ in length"),
        ({"fixed": 3}, "a time or None for each job"),
        ({"allowed": [[2], [], []]}, "no cluster 2; they are numbered 0 to 1"),
        ({"allowed": ["gpu", [], []]}, "no cluster 'gpu'"),
        ({"allowed": [[], [], [0]], "resources": {"gpus": ([0, 0, 1], [0, 1])}}, "fits none"),
    ],
)
def test_what_cannot_be_planned_is_named(rules, message):
    with pytest.raises(InputError, match=message):
        mcsopt.schedule([5] * 3, [3] * 3, machines=[4, 4], ids=list("abc"), **rules)


def test_size_adds_clusters_until_the_fixed_jobs_fit():
    jobs = Instance.of_jobs([2, 2, 2, 9], [3, 3, 3, 1], machines=4, fixed=[1, 1, 1.5, None])
    assert mcsopt.size(jobs, deadline=100).clusters == 3
    with pytest.raises(InputError, match="size does not take allowed clusters"):
        mcsopt.size(Instance.of_jobs([1], [1], machines=[1, 1], allowed=[0]), deadline=5)
