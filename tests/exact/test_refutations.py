import math
import os
import threading
from dataclasses import replace

import numpy as np
import pytest
from commands import run
from pysat.formula import CNF
from pysat.solvers import Solver
from truth import random_instance
from truth_rules import BUSY, CUTTING, QUEUES, busy_instance, optimum, ruled_instance

import mcsopt
from mcsopt import VerificationError
from mcsopt.bounds import lower_bound
from mcsopt.checks.bound import check_bound
from mcsopt.checks.proofs import replay
from mcsopt.checks.proofs.certificate import Refutation
from mcsopt.checks.proofs.formula import MOST_LITERALS
from mcsopt.checks.proofs.replay import Proof
from mcsopt.exact.sat.refuter import Refuter
from mcsopt.exact.sat.solver import LoggingSolver
from mcsopt.problem.options import Options
from mcsopt.problem.spacing import Frame
from mcsopt.support.clock import Deadline

TRIALS = int(os.environ.get("MCSOPT_TRIALS", 400))
MIXES = ["jobs", "rectangles", *CUTTING, ("rotate", "spacing", "margin"), *QUEUES, *BUSY]


def instance_under(rng, rules):
    shape = {"items": int(rng.integers(2, 6)), "clusters": int(rng.integers(1, 4))}
    shape |= {"equal": rng.random() < 0.6, "capacity": int(rng.integers(3, 9))}
    if isinstance(rules, str):
        return random_instance(rng, rules == "rectangles", **shape)
    return (busy_instance if rules in BUSY else ruled_instance)(rng, rules, **shape)


def refuted_bound(instance, encoding, wanted):
    """The bound that one encoding proves on its way to the wanted one, with the plans it found."""
    refuter, plans = Refuter(instance, encoding, wanted - 1, MOST_LITERALS), []
    while refuter.has_work(0, wanted):
        plans.append(refuter.advance(0, wanted, Deadline()))
    *_, bound = refuter.replay() if refuter.bound else [None]
    refuter.close()
    return bound, list(filter(None, plans))


@pytest.mark.parametrize("rules", MIXES, ids=str)
def test_no_bound_is_false_and_every_optimum_is_certified(rules):
    rng, done = np.random.default_rng(MIXES.index(rules)), 0
    while done < TRIALS // len(MIXES):
        try:
            instance = Frame(instance_under(rng, rules)).inner
        except mcsopt.InputError:  # Fixed jobs that clash.
            continue
        if (best := optimum(instance)) == math.inf:
            continue
        done += 1
        by_lps = lower_bound(instance, Options(), Deadline())
        assert by_lps.value <= best and check_bound(instance, by_lps)
        for encoding in ("pairs", "grid"):
            bound, plans = refuted_bound(instance, encoding, best + int(rng.integers(1, 4)))
            assert all(mcsopt.verify(plan) for plan in plans)
            if bound is not None:
                assert bound.value <= best and check_bound(instance, bound)
            if not (instance.rules.guillotine and encoding == "grid"):
                assert bound.value == best == plans[-1].height


def long_jobs(*durations):
    return mcsopt.Instance.of_jobs(durations, [5, 5, 4, 11, 3, 7, 6], machines=12)


@pytest.fixture(scope="module")
def proved():
    jobs = long_jobs(911_003, 950_021, 770_047, 280_009, 640_013, 530_011, 330_017)
    result = mcsopt.solve(jobs, method="exact")
    assert (result.status, result.bound_source) == ("optimal", "refutation")
    return result


def with_proof(result, change):
    refutation = Refutation.read(result.instance, result.bound.certificate)
    edited = refutation._replace(proof=Proof(*change(*refutation.proof)))
    return replace(result, bound=result.bound._replace(certificate=edited.certificate()))


def test_a_proof_is_saved_and_replayed_in_a_new_process(proved, tmp_path):
    mcsopt.save(proved, tmp_path / "result.json")
    assert "(refutation) is certified" in run("verify", "--strict", tmp_path / "result.json").out


def test_a_proof_that_is_cut_short_or_edited_is_refused(proved):
    def first_half(lemmas, lifetimes):
        count = len(lifetimes) // 2
        return lemmas[: np.flatnonzero(lemmas == 0)[count - 1] + 1], lifetimes[:count]

    for change, words in (
        (first_half, "ends before"),
        (lambda lemmas, lifetimes: (-lemmas, lifetimes), "does not follow"),
        (lambda lemmas, lifetimes: (np.zeros(1, np.int32), lifetimes[:1]), "does not follow"),
        (
            lambda lemmas, lifetimes: (lemmas * 10**4, lifetimes),
            "a variable that its formula lacks",
        ),
        (lambda lemmas, lifetimes: (lemmas, lifetimes[1:]), "do not match"),
    ):
        with pytest.raises(VerificationError, match=words):
            mcsopt.verify(with_proof(proved, change))


def test_a_proof_is_refused_for_another_instance_or_height(proved):
    easier = long_jobs(*proved.instance.heights[:-1].tolist(), 130_017)
    with pytest.raises(VerificationError, match="another instance"):
        check_bound(easier, proved.bound)
    # With the fingerprint forged, the replay itself must fail.
    refutation = Refutation.read(proved.instance, proved.bound.certificate)
    higher = refutation.question._replace(horizon=refutation.question.horizon + 10**6)
    forged = refutation._replace(question=higher, height=refutation.height + 1)
    bound = proved.bound._replace(value=proved.bound.value + 1, certificate=forged.certificate())
    with pytest.raises(VerificationError, match=r"does not follow|ends before"):
        check_bound(proved.instance, bound)


def test_past_the_limit_a_result_is_a_solvers_word(monkeypatch):
    monkeypatch.setattr(replay, "MOST_STEPS", 1)
    result = mcsopt.solve(long_jobs(9110, 9500, 7703, 2807, 6401, 5303, 3301), method="exact")
    assert result.status == "optimal" and not mcsopt.verify(result).certified
    assert "too long to check" in result.trace["not_certified"]


def test_the_export_is_dimacs_and_drup(proved, tmp_path):
    mcsopt.save(proved, tmp_path / "result.json")
    files = ("-o", tmp_path / "claim.cnf", "-o", tmp_path / "claim.drat")
    assert run("export", tmp_path / "result.json", *files).status == 0
    with Solver("minisat22", CNF(from_file=str(tmp_path / "claim.cnf")).clauses) as solver:
        lines = (tmp_path / "claim.drat").read_text().splitlines()
        assert lines[-1] == "0"
        for line in lines[:-1]:
            if not line.startswith("d"):
                lemma = [int(word) for word in line.split()[:-1]]
                assert not solver.solve([-literal for literal in lemma])
                solver.add_clause(lemma)
        assert not solver.solve()
    mcsopt.save(mcsopt.schedule([1], [1], machines=1), tmp_path / "result.json")
    assert "no refutation" in run("export", tmp_path / "result.json", *files).refusal()


def test_a_project_is_certified_beside_the_search():
    rng = np.random.default_rng(5)
    durations, machines, memory = rng.integers(1, 11, (3, 28))
    after = [np.flatnonzero(rng.random(job) < 0.1) for job in range(28)]
    rules = {
        "resources": {"memory": (memory, 17)},
        "after": after,
        "releases": rng.integers(0, 9, 28),
    }
    for threads in (1, 2):
        result = mcsopt.schedule(
            durations, machines, machines=18, time_limit=120, threads=threads, **rules
        )
        assert result.status == "optimal" and mcsopt.verify(result, strict=True)


def test_one_thread_with_a_long_limit_proves_a_pinwheel_at_once():
    sizes = np.array([[3, 3, 2, 2, 1], [2, 2, 3, 3, 1]]) * 100_003
    given = {"guillotine": True, "method": "exact", "threads": 1, "time_limit": 3600}
    result = mcsopt.pack(*sizes, width=5 * 100_003, **given)
    assert result.objective == 6 * 100_003 and mcsopt.verify(result, strict=True)


def test_a_solver_that_overlooks_its_budget_is_left_behind(monkeypatch):
    solver, release = LoggingSolver(), threading.Event()
    monkeypatch.setattr("pysat.solvers.Solver.solve_limited", lambda *_, **__: release.wait())
    try:
        with pytest.raises(TimeoutError):
            solver.solve_briefly(2, Deadline(0.01))
        solver.close()
    finally:
        release.set()
