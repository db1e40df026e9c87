"""Limits, Ctrl-C and forks. The hard program takes hours, so a solve that ends was stopped."""

import _thread
import subprocess
import sys
import tempfile
import threading

import numpy as np
import pytest

from mcsopt.lp import (
    Answer,
    LinearProgram,
    Model,
    Runner,
    get_backend,
    list_backends,
    solve_program,
    total,
)
from mcsopt.lp.backends.watch import watched
from mcsopt.lp.solving import solver
from mcsopt.models import LPLarge, LPSmall
from mcsopt.support.clock import Deadline

AVAILABLE = [backend.name for backend in list_backends() if backend.available]
STOPPABLE = ["highs", "glop", "pulp:HiGHS"]
GLPK = pytest.param(
    "pulp:GLPK_CMD", marks=pytest.mark.skipif("pulp:GLPK_CMD" not in AVAILABLE, reason="no glpsol")
)


class MarketSplit(Model):
    def __init__(self):
        super().__init__("market_split")
        taken = list(self.program.variables("taken", range(60), integer=True).values())
        for index, variable in enumerate(taken):
            self.program.constrain("once", index, variable <= 1)
        for index, weights in enumerate(np.random.default_rng(0).integers(0, 100, (7, 60))):
            self.program.constrain("half", index, total(weights * taken) == weights.sum() // 2)

    def read(self, solution):
        return solution.values("taken")


@pytest.mark.parametrize("backend", [*STOPPABLE, GLPK])
def test_a_runners_deadline_stops_a_mip(backend):
    found = Runner(backend, deadline=Deadline(0.1)).solve(MarketSplit(), time_limit=3600)
    assert (found.status, found.value) == ("unknown", None)


@pytest.mark.parametrize("backend", [GLPK])
def test_a_solver_that_works_on_files_leaves_none(backend, tmp_path, monkeypatch):
    monkeypatch.setenv("TMP", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    program = LinearProgram("tiny")
    amount = program.variables("amount", [0])[0]
    program.constrain("need", 0, amount >= 3)
    program.minimise(amount)
    assert solve_program(program, backend).objective == 3
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("backend", STOPPABLE)
def test_ctrl_c_stops_a_mip_and_its_solver(backend, monkeypatch):
    ended = threading.Event()

    def interrupted(solve, stop, time_limit):
        def running():
            threading.Timer(0.2, _thread.interrupt_main).start()
            try:
                return solve()
            finally:
                ended.set()

        return watched(running, stop, time_limit)

    monkeypatch.setattr(f"{type(get_backend(backend)).__module__}.watched", interrupted)
    with pytest.raises(KeyboardInterrupt):
        MarketSplit().solve(backend)
    assert ended.wait(60)


def test_a_solver_that_ignores_its_limit_is_left_behind():
    release = threading.Event()
    assert watched(release.wait, lambda: None, 0).status == "unknown"
    assert watched(lambda: Answer("optimal"), lambda: None, None).status == "optimal"
    release.set()


@pytest.mark.parametrize("backend", [*STOPPABLE, GLPK])
@pytest.mark.parametrize("seconds", [30.5, 1e6, 1e20, float("inf")])
def test_any_time_limit_suits_any_backend(backend, seconds):
    found = LPLarge([3, 5, 2], {2: 5}).solve(backend, time_limit=seconds)
    assert found.value == {(0, 2): 3, (1, 2): 2}


def test_column_generation_that_is_cut_short_keeps_its_last_point():
    class OneRound:
        def solve(self, matrix, time_limit, warm):
            return Answer("unknown") if warm else get_backend("highs").solve(matrix, None, None)

    def model():
        return LPSmall([(7, 9), (5, 11), (4, 13), (3, 17)], [(9, 2)], 17)

    found = model().solve(OneRound())
    assert (found.status, found.certified) == ("feasible", True)
    assert found.objective > model().solve().objective


def test_missing_columns_are_not_mistaken_for_infeasibility():
    class WithoutDuals:
        def solve(self, matrix, time_limit, warm):
            answer = get_backend("highs").solve(matrix, None, None)
            return Answer(answer.status, answer.point)

    def model():
        return LPSmall([(4, 2)], [(5, 2)], 8, extra_limit=0)

    class OnlyRefuses:
        def solve(self, matrix, time_limit, warm):
            return Answer("infeasible")

    assert model().solve().status == model().solve(WithoutDuals()).status == "optimal"
    assert model().solve(OnlyRefuses()).status == "unknown"


def test_pricing_in_a_proof_stops_at_the_deadline():
    found = LPSmall([(7, 9), (5, 11)], [], 17).solve()
    assert found.certificate.holds_for(found.program, Deadline(60))
    assert not found.certificate.holds_for(found.program, Deadline(0))


def test_a_proof_that_runs_out_of_time_claims_nothing(monkeypatch):
    class Untimed:
        def solve(self, matrix, time_limit, warm):
            return get_backend("highs").solve(matrix, None, warm)

    monkeypatch.setattr(solver, "_PROOF_SECONDS", 0)
    program = LinearProgram("floor")
    program.constrain("floor", (), program.variable("x") >= 1)
    assert solve_program(program, Untimed()).status == "optimal"
    assert solve_program(program, Untimed(), 0).status == "unknown"


BESIDE_THE_USERS_CALLS = """
import multiprocessing
import highspy
from mcsopt.lp import LinearProgram, solve_program

def ours(backend):
    program = LinearProgram("coins")
    coins = program.variables("coin", [31, 47, 59, 83, 97], integer=True)
    program.constrain("amount", (), sum(value * n for value, n in coins.items()) == 1000)
    program.minimise(sum(coins.values()))
    assert solve_program(program, backend).objective == 12

def users(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addVar(1, 2)
    assert highs.run() == highspy.HighsStatus.kOk

backends = ["highs", "pulp:HiGHS"]
for threads in (1, 4):
    highspy.Highs.resetGlobalScheduler(True)
    for _ in range(2):
        list(map(ours, backends))
        users(threads)
with multiprocessing.get_context("fork").Pool(1) as pool:
    pool.map_async(ours, backends).get(60)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_highs_works_before_and_after_the_users_own_calls_and_in_a_fork():
    subprocess.run([sys.executable, "-c", BESIDE_THE_USERS_CALLS], check=True, timeout=120)
