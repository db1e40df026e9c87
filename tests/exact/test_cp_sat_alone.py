"""The CP-SAT models with a user's own constraints, and the method that runs them alone."""

import os
import signal
import threading

import numpy as np
import pytest
from ortools.sat.python import cp_model
from truth import random_instance
from truth_rules import CUTTING, QUEUES, optimum, ruled_instance

import mcsopt
from mcsopt import InputError, Instance
from mcsopt.models.cp_sat import PackingModel, ScheduleModel


def test_a_constraint_may_tell_equal_jobs_apart():
    model = ScheduleModel(Instance.of_jobs([3, 3], [2, 2], machines=2))
    model.model.add(model.starts[1] == 0)
    result = mcsopt.solve_model(model)
    assert (result.plan.start.tolist(), result.status) == ([3, 0], "optimal")


def test_a_constraint_may_name_any_job_and_cluster():
    model = ScheduleModel(Instance.of_jobs([3, 3], [2, 2], machines=[2, 2, 1]))
    for job in 0, 1:
        model.model.add(model.assigned[job, 1] == 1)
    result = mcsopt.solve_model(model)
    assert result.plan.cluster.tolist() == [1, 1]
    # CP-SAT's 6 holds only under the constraint, so it is no bound for the instance.
    assert (result.objective, result.lower_bound) == (6, 3)
    assert result.trace["solver_status"] == "optimal" and mcsopt.verify(result).certified
    model = ScheduleModel(model.instance)
    model.model.add(model.assigned[0, 2] == 1)
    with pytest.raises(InputError, match="has no solution"):
        mcsopt.solve_model(model)


def test_an_upper_bound_below_an_item_is_infeasible():
    model = ScheduleModel(Instance.of_jobs([5], [1], machines=1), upper=4)
    assert cp_model.CpSolver().solve(model.model) == cp_model.INFEASIBLE


def test_a_model_refuses_what_it_would_ignore():
    jobs = Instance.of_jobs([1], [1], machines=1, releases=[2])
    with pytest.raises(InputError, match="PackingModel does not take release times"):
        PackingModel(jobs)
    with pytest.raises(InputError, match="rectangles a PackingModel"):
        mcsopt.solve_model(ScheduleModel(Instance.of_rectangles([1], [1], width=1)))


@pytest.mark.parametrize(
    "rules", [*CUTTING, QUEUES[-1], ("rotate", "spacing", "margin")], ids="+".join
)
def test_the_method_agrees_with_brute_force(rules):
    rng = np.random.default_rng(0)
    for trial in range(8):
        size = 10**9 if trial == 0 and rules != QUEUES[-1] else 7
        shape = {"capacity": size, "tallest": size, "clusters": 1 + trial % 2, "equal": trial % 3}
        instance = ruled_instance(rng, rules, **shape)
        result = mcsopt.solve(instance, method="cp-sat")
        assert result.plan.height == result.bound.value == optimum(instance)
        assert result.trace == {"winner": "cp-sat", "solver_status": "optimal"}


def test_the_method_parts_a_pinwheel():
    result = mcsopt.pack(
        [3, 3, 2, 2, 1], [2, 2, 3, 3, 1], width=5, guillotine=True, method="cp-sat"
    )
    assert (result.objective, result.status, result.bound_source) == (6, "optimal", "cp-sat")


def test_the_method_says_when_the_plan_is_not_cp_sats(caplog):
    result = mcsopt.schedule([3, 2, 2], [2, 2, 1], machines=3, method="cp-sat", time_limit=0)
    assert result.trace == {"winner": "widest first", "solver_status": "unknown"}
    assert "CP-SAT found no plan" in caplog.text


def test_ctrl_c_stops_the_method():
    instance = random_instance(np.random.default_rng(0), True, items=60, capacity=999, tallest=999)
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    assert mcsopt.solve(instance, method="cp-sat").trace["interrupted"]
