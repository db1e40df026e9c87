import os
import signal
import threading

import numpy as np
import pytest
from truth import brute_force_optimum, cut_up, make, random_instance, solved
from truth_rules import CUTTING, QUEUES, optimum, ruled_instance

import mcsopt
from mcsopt import Instance, Plan
from mcsopt.exact.cp_sat import CpSatProver
from mcsopt.exact.enumeration.search import enumerate_schedules
from mcsopt.greedy.orders import greedy_plan
from mcsopt.methods import methods_for
from mcsopt.models.cp_sat import PackingModel, PairModel, ScheduleModel
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline

ALL_RULES = [(), *CUTTING, *QUEUES]
SPACED = [
    (*rules, *more)
    for rules in [(), *CUTTING]
    for more in [["spacing"], ["margin"], ["spacing", "margin"]]
]


def knowing_nothing(instance):
    """A plan far above any optimum and no bound, so that the part under test does all the work."""
    plan = mcsopt.solve(instance, time_limit=0).plan
    raised = Plan(
        instance, plan.cluster, plan.bottom + 3 * instance.height_step, plan.left, plan.rotated
    )
    return Incumbent(raised, "test", Bound(1, "none", {}), Options(), Deadline())


def small(rng, rules, trial, largest=7, items=5):
    shape = {
        "capacity": largest,
        "tallest": largest,
        "clusters": 1 + trial % 4 % 3,
        "equal": trial % 3,
    }
    if rules:
        return ruled_instance(rng, rules, items=items, **shape)
    return random_instance(rng, trial % 2, items=items, **shape)


@pytest.mark.parametrize("rules", ALL_RULES, ids="+".join)
def test_cp_sat_agrees_with_brute_force(rules):
    rng = np.random.default_rng(3)
    for trial in range(20 if rules else 60):
        fine = trial % 5 == 1 and (rules in CUTTING or (not rules and trial % 2))
        best = knowing_nothing(small(rng, rules, trial, 10**12 if fine else 7))
        with CpSatProver(best, 0, 1, Deadline()) as prover:
            prover.wait()
        mcsopt.verify(best.plan)
        assert best.plan.height == best.bound.value == optimum(best.plan.instance)


@pytest.mark.parametrize("rules", [(), ("rotate",), *QUEUES], ids="+".join)
def test_enumeration_agrees_with_brute_force(rules):
    rng = np.random.default_rng(4)
    for trial in range(30 if rules else 60):
        instance = small(rng, rules, trial, [3, 8, 10**12][trial // 4 % 3], 5 + (trial % 10 == 0))
        best = knowing_nothing(instance)
        assert enumerate_schedules(best, 10**9, Deadline())
        mcsopt.verify(best.plan)
        # So few rectangles lose nothing by being in one piece.
        assert best.bound.value == optimum(instance)
        assert instance.contiguous or best.plan.height == best.bound.value


def test_enumeration_agrees_with_cp_sat_on_more_jobs():
    rng = np.random.default_rng(5)
    for trial in range(24):
        rules = [(), *QUEUES][trial % 8]
        best = knowing_nothing(small(rng, rules, 2 * trial, 6, 9))
        assert enumerate_schedules(best, 10**9, Deadline())
        assert best.bound.value == solved(ScheduleModel, best.plan.instance).height


@pytest.mark.parametrize("rules", [*ALL_RULES, *SPACED], ids="+".join)
def test_a_handful_is_solved_at_any_magnitude(rules):
    rng = np.random.default_rng(6)
    for trial in range(6):
        instance = small(rng, rules, trial, 10 ** (1 + trial * 11 // 5))
        best = optimum(instance)
        for method in {"auto", "exact", "patterns"}.intersection(methods_for(instance)):
            result = mcsopt.solve(instance, method=method)
            assert result.lower_bound <= best <= result.objective
            assert result.status == "optimal" or method == "patterns"


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_four_long_jobs(method):
    jobs = [911_003, 950_021, 770_047, 280_009], [5, 5, 4, 11]
    result = mcsopt.schedule(*jobs, machines=12, method=method)
    assert (result.objective, result.status) == (911_003 + 770_047 + 280_009, "optimal")


def test_contiguity_and_guillotine_cuts_can_cost_height():
    sizes = [3, 2, 2, 1, 1, 1, 1, 3], [1, 1, 1, 2, 2, 3, 3, 1]
    for contiguous in (False, True):
        instance = make(*sizes, [5], contiguous)
        assert mcsopt.solve(instance, method="exact").objective == brute_force_optimum(instance)
    pinwheel = [3, 3, 2, 2, 1], [2, 2, 3, 3, 1]
    for guillotine in (False, True):
        result = mcsopt.pack(*pinwheel, width=5, guillotine=guillotine, method="exact")
        assert (result.objective, result.status) == (5 + guillotine, "optimal")


@pytest.mark.parametrize("kind", [PackingModel, PairModel])
def test_a_hint_obeys_the_symmetry_breaking(kind):
    from ortools.sat.python import cp_model

    instance = ruled_instance(
        np.random.default_rng(7), ["rotate"], items=12, capacity=3, tallest=3, clusters=3
    )
    plan, solver = mcsopt.solve(instance, time_limit=0).plan, cp_model.CpSolver()
    model = kind(instance, 0, plan.height, break_symmetry=True)
    model.hint(plan)
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model.model) == cp_model.OPTIMAL


@pytest.mark.parametrize("shape", ["area", "domains"])
def test_numbers_too_large_for_cp_sat_lose_no_plan(shape):
    rng = np.random.default_rng(8)
    instance = Instance.of_rectangles(*rng.integers(10**14, 10**15, (2, 100)), width=10**15)
    if shape == "domains":
        instance = Instance.of_jobs(rng.integers(10**11, 10**12, 7000), [1] * 7000, machines=2)
    best = Incumbent(greedy_plan(instance), "greedy", Bound(1, "none", {}), Options(), Deadline())
    with CpSatProver(best, 0, 1, Deadline(10)) as prover:
        prover.wait()
    assert "too large" in prover.findings.status
    assert mcsopt.solve(instance, method="exact", time_limit=0.1).objective <= best.plan.height


@pytest.mark.parametrize("threads", [1, 2])
def test_out_of_time_returns_a_feasible_plan(threads):
    instance = cut_up(np.random.default_rng(0), True, items=150, capacity=500, height=500)
    result = mcsopt.solve(instance, method="exact", time_limit=1.4, threads=threads)
    assert (result.status, result.lower_bound, result.guarantee.proven) == ("feasible", 500, False)
    assert result.objective < result.trace["greedy_height"]


def test_ctrl_c_stops_cp_sat():
    instance = random_instance(np.random.default_rng(0), True, items=60, capacity=999, tallest=999)
    best = Incumbent(greedy_plan(instance), "greedy", Bound(1, "none", {}), Options(), Deadline())
    with pytest.raises(KeyboardInterrupt), CpSatProver(best, 0, 1, Deadline()) as prover:
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        prover.wait()
    mcsopt.verify(best.plan)


def test_a_hopeless_size_is_refused_rather_than_run_forever():
    instance = random_instance(
        np.random.default_rng(0), True, items=20_000, capacity=999, tallest=999, clusters=9
    )
    with pytest.raises(mcsopt.InputError, match="too large for method exact"):
        mcsopt.solve(instance, method="exact")
