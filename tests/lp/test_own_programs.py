"""Programs as a researcher writes them, on every backend that is installed."""

import math
import re
import shutil
import subprocess
from fractions import Fraction
from itertools import combinations, product

import highspy
import numpy as np
import pytest
from commands import run

import mcsopt
from mcsopt.lp import (
    Answer,
    Column,
    LinearProgram,
    check_backend,
    get_backend,
    list_backends,
    save_solved,
    solve_program,
    total,
    verify_models,
)

BACKENDS = [each.name for each in list_backends() if each.available]
DEMANDS = {45: 97, 36: 610, 31: 395, 14: 211}


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_listed_backend_conforms(backend):
    assert {case: fault for case, fault in check_backend(backend).items() if fault} == {}


def test_the_suite_finds_a_backend_without_integers():
    class Linear:
        def solve(self, matrix, time_limit, warm):
            if matrix.integer.any():
                return Answer("infeasible")
            return get_backend("highs").solve(matrix, time_limit, warm)

    faults = check_backend(Linear())
    assert faults["a MIP that runs out of time"] and not faults["column generation"]


def random_program(rng):
    """Three bounded variables in any order, and its optimum over all vertices, in fractions."""
    program, sign = LinearProgram("random"), int(rng.choice([-1, 1]))
    whole, rows, variables = rng.random(3) < 0.3, [], []

    def decimals(count):
        return [Fraction(int(n), 100) for n in rng.integers(-400, 400, count)]

    for index, unit in enumerate(np.eye(3, dtype=int).tolist()):
        lower, upper = int(rng.integers(-3, 2)), Fraction(int(rng.integers(20, 45)), 10)
        as_rows = rng.random() < 0.3
        bounds = {"lower": None} if as_rows else {"lower": lower, "upper": float(upper)}
        variables.append(x := program.variable("x", index, bool(whole[index]), **bounds))
        if as_rows:
            program.constrain("least", index, x >= lower)
            program.constrain("most", index, x <= upper)
        rows += [([-n for n in unit], -lower), (unit, upper)]
    for row in range(3):
        *weights, limit = decimals(4)
        rows.append((weights, limit))
        program.constrain(
            "row", row, total(map(lambda w, x: float(w) * x, weights, variables)) <= limit
        )
    *costs, constant = decimals(4)
    objective = total(map(lambda cost, x: cost * x, costs, variables)) + constant
    (program.minimise if sign > 0 else program.maximise)(objective)
    values = [sign * np.dot(costs, point) for point in vertices(rows, np.flatnonzero(whole))]
    return program, sign * min(values) + constant if values else None


def vertices(rows, whole):
    def determinant(a, b, c):
        return sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))

    for values in product(range(-3, 5), repeat=len(whole)):
        fixed = [
            (rows[2 * index + 1][0], value) for index, value in zip(whole, values, strict=True)
        ]
        for tight in combinations(rows, 3 - len(whole)):
            matrix, limits = zip(*fixed, *tight, strict=True)
            if volume := determinant(*matrix):
                columns = list(zip(*matrix, strict=True))
                swapped = ([*columns[:at], limits, *columns[at + 1 :]] for at in range(3))
                point = [Fraction(determinant(*each)) / volume for each in swapped]
                if all(np.dot(weights, point) <= limit for weights, limit in rows):
                    yield point


@pytest.mark.parametrize("seed", range(30))
def test_random_programs_agree_with_their_vertices(seed):
    program, best = random_program(np.random.default_rng(seed))
    for backend in BACKENDS:
        solution = solve_program(program, backend)
        assert solution.objective == best, backend
        expected = "infeasible" if best is None else "feasible" if program.is_mip else "optimal"
        assert solution.status in (expected, "optimal" if best is not None else expected)


@pytest.mark.parametrize("backend", BACKENDS)
def test_an_integer_that_is_declared_first(backend):
    program = LinearProgram("first")
    n, x = program.variable("n", integer=True), program.variable("x")
    program.constrain("most", (), 2 * n <= 3)
    program.constrain("least", (), n + 7.654321 * x >= 2)
    program.minimise(x)
    assert solve_program(program, backend).objective == 1 / Fraction("7.654321")


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("seed", range(8))
def test_glpsol_and_highs_read_an_export(seed, suffix, tmp_path):
    if not shutil.which("glpsol"):
        pytest.skip("needs glpsol; install the package glpk-utils")
    program, best = random_program(np.random.default_rng(seed))
    program.export(path := tmp_path / f"model{suffix}")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    flag = "--lp" if suffix == ".lp" else "--freemps"
    subprocess.check_output(["glpsol", flag, path, "-o", tmp_path / "report"])
    report = (tmp_path / "report").read_text()
    assert bool(re.search(r"Status: +(INTEGER )?OPTIMAL", report)) == (best is not None)
    if best is not None:
        expected = best * (program.sign if suffix == ".mps" else 1)  # MPS has no maximum.
        for value in highs.getObjectiveValue(), float(re.search(r"= (\S+) \(M", report)[1]):
            assert math.isclose(value, expected, rel_tol=1e-6, abs_tol=1e-6)


def cutting_stock(most_kinds, exact=True):
    program = LinearProgram("rolls")
    rows = [program.constrain("cover", size, total([]) >= need) for size, need in DEMANDS.items()]
    counts = product(*(range(100 // size + 1) for size in DEMANDS))
    fitting = [
        c for c in counts if np.dot(c, [*DEMANDS]) <= 100 and np.count_nonzero(c) <= most_kinds
    ]

    def pricer(duals):
        best = max(fitting, key=lambda pattern: np.dot(duals, pattern))
        yield Column("pattern", best, dict(zip(rows, best, strict=True)), cost=1)

    program.generate(pricer, exact=exact)
    return program


@pytest.mark.parametrize("backend", BACKENDS)
def test_an_exact_pricer_certifies_the_optimum(backend, tmp_path):
    solution = solve_program(cutting_stock(4), backend)
    assert (solution.status, solution.objective) == ("optimal", Fraction(1809, 4))
    assert solution.certified and solution.rests_on_pricer
    save_solved(solution, tmp_path, "rolls")
    assert verify_models(tmp_path)["rolls"].objective == solution.objective
    assert "rests on your pricer" in run("verify", tmp_path).out
    one_kind = sum(Fraction(need, 100 // size) for size, need in DEMANDS.items())
    assert solve_program(cutting_stock(1), backend).objective == one_kind


def test_a_heuristic_pricer_proves_only_a_point():
    solution = solve_program(cutting_stock(4, exact=False))
    assert (solution.status, solution.rests_on_pricer) == ("feasible", False)


def test_a_bare_truth_value_is_refused_where_columns_can_enter():
    before, after = LinearProgram("before"), cutting_stock(4)
    row = before.constrain("cover", 0, sum([]) >= 97)
    for attempt in (
        lambda: before.generate(lambda duals: None),
        lambda: before.add_column(Column("pattern", 0, {row: 1}, 1)),
        lambda: after.constrain("cover", 0, sum([]) >= 97),
    ):
        with pytest.raises(mcsopt.InputError, match="bare True or False"):
            attempt()


ORDER = {"widths": [290, 215, 655], "heights": [730, 410, 610], "quantities": [300] * 3}


def test_a_backend_without_duals_reaches_the_same_bound():
    class NoDuals:
        def solve(self, matrix, time_limit, warm):
            answer = get_backend("highs").solve(matrix, time_limit, None)
            return Answer(answer.status, answer.point)

    results = [
        mcsopt.pack(**ORDER, width=1500, time_limit=0, backend=b) for b in ("highs", NoDuals())
    ]
    assert results[0].bound_source == "configuration"
    assert results[0].lower_bound == results[1].lower_bound and results[1].gap < 0.01


def test_a_failing_backend_and_ignored_stages_are_reported(caplog):
    class Failing:
        def solve(self, matrix, time_limit, warm):
            return Answer("unknown")

    mcsopt.pack(**ORDER, width=1500, time_limit=0, backend=Failing())
    assert "backend" in caplog.text
    from mcsopt.aeptas.strips import STRIP_STAGES

    mcsopt.pack(**ORDER, width=1500, method="nfdh", stages=STRIP_STAGES)
    assert "stages" in caplog.text


def test_the_last_master_of_a_dive_is_exported(tmp_path):
    mcsopt.pack(**ORDER, width=1500, method="patterns", export_models=tmp_path)
    assert any("patterns" in name for name in verify_models(tmp_path, strict=True))
