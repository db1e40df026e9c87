from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from truth import cp_sat_optimum, cut_up, make, random_instance

import mcsopt
from mcsopt.aeptas import Precision
from mcsopt.aeptas.jobs import JOB_STAGES
from mcsopt.lp import Answer

WIDTH, HEIGHT = 2048, 32_768


def five_classes(seed, contiguous):
    """Regions of a full strip, each sliced into items of one class. The optimum is HEIGHT."""
    rng, sizes = np.random.default_rng(seed), []

    def parts(length, low, high):
        found = []
        while length > 0:
            found.append(min(length, int(rng.integers(low, high + 1))))
            length -= found[-1]
        return found

    first = int(rng.integers(500, 900))
    sizes += [(first, 16_384), (1536 - first, 16_384)]
    sizes += [(width, 16_384) for width in parts(256, 2, 9)]
    sizes += [(width, 8192) for _ in range(2) for width in parts(256, 2, 9)]
    sizes += [(width, 1024) for width in parts(WIDTH, 100, 240)]
    for height in parts(12_288, 30, 120):
        cut = 50 * int(rng.integers(12, 28))
        sizes += [(cut, height), (WIDTH - cut, height)]
    sizes += [(w, h) for h in parts(3072, 30, 120) for w in parts(WIDTH, 8, 30)]
    return make(*rng.permutation(sizes).T, [WIDTH], contiguous)


@pytest.mark.parametrize("contiguous", [False, True])
@pytest.mark.parametrize(("seed", "backend"), [(0, "highs"), (2, "glop"), (3, "pulp:HiGHS")])
def test_all_five_classes_are_placed_through_certified_lps(contiguous, seed, backend):
    result = mcsopt.solve(five_classes(seed, contiguous), method="aeptas", backend=backend)
    trace = result.trace
    assert len(trace["classes"]) == 5 and min(trace["classes"].values()) > 0
    solved = {lp["model"] for lp in trace["lps"] if lp["status"] == "optimal" and lp["certified"]}
    assert solved == {"lp_small", "lp_vertical" if contiguous else "lp_large"}
    assert trace["main_height"] <= 1.25 * HEIGHT and trace["overflow_width"] <= WIDTH
    assert (result.lower_bound, result.guarantee.proven) == (HEIGHT, True)


def test_the_solution_of_lp_large_places_the_narrow_jobs():
    seen = {}

    def fill(rounded, layout, limit):
        seen[0] = rounded, layout, JOB_STAGES.fill(rounded, layout._replace(small=None), limit)
        return JOB_STAGES.fill(rounded, layout, limit)

    mcsopt.solve(five_classes(0, False), method="aeptas", stages=replace(JOB_STAGES, fill=fill))
    rounded, layout, placement = seen[0]
    narrow, machines = rounded.classes.vertical, Counter()
    for job, length in zip(narrow, rounded.vertical_layers, strict=True):
        if not placement.overflow[job]:
            start = Fraction(int(placement.plan.bottom[job]), rounded.precision.layer_height)
            machines[start, length] += rounded.instance.widths[job]
    assert machines and all(used <= layout.narrow[slot] for slot, used in machines.items())
    assert placement.overflow[narrow].sum() <= len(layout.narrow)


def adversarial(rng, contiguous, clusters):
    """Widths at the edges of a half and a third, and heights at the edges of the longest."""
    count = int(rng.integers(1, 9))
    widths = rng.choice([1, 3, 4, 5, 6, 7, 8, 12], count)
    return make(widths, rng.choice([1, 2, 9, 10, 11, 19, 20], count), [12] * clusters, contiguous)


PAPER_RUNS = [
    {"method": "aeptas"},
    {"method": "aeptas", "epsilon": 0.05},
    {"method": "two-approx"},
    {"method": "two-approx", "shortcut": False},
]


@pytest.mark.parametrize("contiguous", [False, True])
@pytest.mark.parametrize("part", range(2))
def test_promises_hold_against_the_exact_optimum(contiguous, part):
    rng = np.random.default_rng(part)
    for trial in range(44):
        clusters = 1 + trial % 11 if trial % 3 == 0 else 1 + trial % 4
        if part:
            instance = adversarial(rng, contiguous, clusters)
        else:
            instance = random_instance(
                rng, contiguous, items=1 + trial % 8, capacity=10, tallest=12, clusters=clusters
            )
        optimum = cp_sat_optimum(instance)
        for options in PAPER_RUNS:
            result = mcsopt.solve(instance, **options)
            ratio, additive, proven = result.guarantee
            assert proven and result.lower_bound <= optimum
            assert result.objective <= ratio * optimum + additive + 1e-9


@pytest.mark.parametrize("contiguous", [False, True])
def test_promises_hold_on_cut_up_rectangles(contiguous):
    rng = np.random.default_rng(9)
    for clusters in (1, 2, 3, 4, 5, 11):
        size = int(rng.choice([60, 1000, 10**9]))
        instance = cut_up(
            rng,
            contiguous,
            items=int(rng.choice([40, 100, 400 if size <= 1000 else 60])),
            capacity=size,
            height=size,
            clusters=clusters,
        )
        for options in ({"method": "aeptas"}, *PAPER_RUNS[2:]):
            result = mcsopt.solve(instance, **options)
            assert (result.lower_bound, result.guarantee.proven) == (size, True)
            if clusters == 2 and result.method == "two-approx":
                assert result.trace["overflow_width"] <= size / 8


@pytest.mark.parametrize("contiguous", [False, True])
def test_any_fixed_precision_gives_a_valid_plan(contiguous):
    rng = np.random.default_rng(10)
    for _ in range(30):
        instance = make(rng.integers(1, 8, 60) ** 2, rng.integers(1, 8, 60) ** 2, [64], contiguous)
        tall = int(rng.integers(2, 50))
        widths = dict(
            zip(
                ("guessed_width", "wide_width", "narrow_width"),
                rng.integers(0, 40, 3).tolist(),
                strict=True,
            )
        )
        precision = Precision(
            tall_height=tall,
            short_height=int(rng.integers(tall)),
            **widths,
            layer_height=int(rng.integers(5, 30)),
            bits=int(rng.integers(1, 4)),
            groups=int(rng.integers(1, 6)),
            extra_height=int(rng.integers(30)),
            effort=50,
            rounds=int(rng.integers(1, 4)),
            band_loss=int(rng.integers(101)),
        )
        result = mcsopt.solve(instance, method="aeptas", precision=precision)
        assert sum(result.trace["classes"].values()) == 60
        assert result.trace["parameters"]["tall_height"] == tall and len(result.trace["rungs"]) == 1


def test_the_precision_is_refined_until_c1_is_short_enough():
    instance = random_instance(np.random.default_rng(0), False, items=100, capacity=40, tallest=35)
    result = mcsopt.solve(instance, method="aeptas", epsilon=0.015)
    first, *_, last = result.trace["rungs"]
    assert first["main_height"] > 1.015 * result.lower_bound >= last["main_height"]
    assert first["guessed"] < last["guessed"]


def test_out_of_time_returns_a_plan_and_claims_nothing():
    instance = make(*np.random.default_rng(0).integers(30, 50, (2, 600)), [100], True)
    result = mcsopt.solve(instance, method="aeptas", epsilon=0.001, time_limit=0)
    assert not result.guarantee.proven and len(result.trace["rungs"]) == 1


def test_a_backend_that_refuses_everything_is_never_believed():
    class Refuser:
        def solve(self, matrix, time_limit, warm):
            return Answer("infeasible")

    instance = cut_up(np.random.default_rng(1), False, items=24, capacity=30, height=30)
    result = mcsopt.solve(instance, method="aeptas", backend=Refuser())
    assert result.trace["lps"] and not any(lp["certified"] for lp in result.trace["lps"])
    assert result.lower_bound == 30


def test_each_lp_is_exported(tmp_path):
    result = mcsopt.solve(five_classes(0, False), method="aeptas", export_models=tmp_path)
    assert len(list(tmp_path.glob("0*.mps"))) == len(result.trace["lps"])
