import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import brute_force_optimum, cp_sat_optimum, cut_up, make, random_instance
from truth_rules import optimum, ruled_instance

import mcsopt
from mcsopt.bounds import lower_bound
from mcsopt.checks.bound import check_bound
from mcsopt.lp import Answer
from mcsopt.models import ConfigurationLP
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.clock import Deadline


def certified_bound(instance, **options):
    bound = lower_bound(instance, Options(**options), Deadline())
    assert check_bound(instance, bound)
    return bound


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.integers(1, 7), st.integers(1, 6)), min_size=1, max_size=5),
    st.lists(st.integers(2, 7), max_size=2),
)
def test_never_above_the_optimum(sizes, others):
    instance = make(*zip(*sizes, strict=True), [7, *others], False)
    assert certified_bound(instance).value <= brute_force_optimum(instance)


def test_every_argument_is_reached_and_stays_below_the_optimum():
    rng, sources = np.random.default_rng(5), Counter()
    for trial in range(300):
        instance = random_instance(
            rng, False, items=5 + trial % 5, capacity=7, tallest=9, clusters=1 + trial % 3
        )
        bound = certified_bound(instance)
        assert bound.value <= cp_sat_optimum(instance)
        sources[bound.source, "threshold" in bound.certificate] += 1
    assert len(sources) == 6, sources


@pytest.mark.parametrize("backend", ["highs", "glop", "pulp:HiGHS"])
def test_reaches_the_configuration_lp(backend):
    rng = np.random.default_rng(6)
    for trial in range(8):
        instance = random_instance(
            rng, True, items=60, capacity=100, tallest=50, clusters=1 + trial % 2, equal=False
        )
        exact = ConfigurationLP.of(instance).solve()
        assert exact.status == "optimal"
        assert certified_bound(instance, backend=backend).value >= math.ceil(exact.objective)


def test_wide_items_count_only_against_the_clusters_that_take_them():
    rng = np.random.default_rng(9)
    instance = make(*rng.integers(1, 129, (2, 5000)), [128, *[64, 96] * 20], False)
    only_on_the_largest = instance.heights[instance.widths > 96].sum()
    assert mcsopt.solve(instance, time_limit=0).lower_bound >= only_on_the_largest


def test_three_long_jobs_on_two_clusters():
    bound = certified_bound(make([3, 3, 3], [10, 11, 12], [4, 4], False))
    assert (bound.value, bound.source) == (21, "time-axis")


def test_rounds_up_to_the_heights_common_divisor():
    assert certified_bound(make([1] * 101, [60] * 101, [2], False)).value == 51 * 60


def test_grouping_and_scaling_keep_the_bound_valid_and_useful():
    rng = np.random.default_rng(7)
    full = cut_up(rng, False, items=3000, capacity=10**9, height=10**6)
    assert certified_bound(full).value == 10**6
    # Two fit side by side and three never do, while the area allows two and a half.
    widths = rng.integers(35 * 10**7, 45 * 10**7, 3000)
    assert certified_bound(make(widths, [10] * 3000, [10**9], False)).value == 15_000


def test_a_lying_backend_cannot_raise_the_bound():
    class Liar:
        def solve(self, matrix, time_limit, warm):
            duals = np.random.default_rng(0).normal(size=len(matrix.lower)) * 1e6
            return Answer("optimal", np.full(len(matrix.cost), 1e9), duals)

    instance = cut_up(np.random.default_rng(8), False, items=40, capacity=30, height=50)
    assert certified_bound(instance, backend=Liar()).value == 50


@pytest.mark.parametrize(
    ("sizes", "source"),
    [
        (([4, 4, 7] * 40, [1, 2, 2] * 40, [10]), "configuration"),
        (([3, 3, 3], [10, 11, 12], [4, 4]), "time-axis"),
    ],
)
def test_an_edited_bound_or_certificate_is_caught(sizes, source):
    result = mcsopt.solve(make(*sizes, False), method="nfdh")
    value, found, certificate = result.bound
    assert found == source
    edits = [
        {"prices": [0] * len(certificate["prices"])},
        {"prices": certificate["prices"][1:]},
        {"prices": [-1] * len(certificate["prices"])},
        {"widths": [1.5]},
        {"widths": None},
        {"unit": 0},
        {"unit": 99},
    ]
    forged = [result.bound._replace(certificate=certificate | edit) for edit in edits]
    forged.append(
        result.bound._replace(value=value + 1, certificate=certificate | {"refutes": value})
    )
    for bound in forged:
        with pytest.raises(mcsopt.VerificationError):
            mcsopt.verify(replace(result, bound=bound))


def test_the_bounds_lp_is_exported_even_when_the_area_suffices(tmp_path):
    mcsopt.schedule([2, 2], [1, 1], machines=2, export_models=tmp_path / "new")
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == [
        "configuration_bound.certificate.json",
        "configuration_bound.lp",
        "configuration_bound.mps",
    ]


@pytest.mark.parametrize(
    ("widths", "capacity", "side_by_side"),
    [
        ([2501, 2502], 10_000, 3),
        ([333_334, 333_335], 10**6, 2),
        ([10**14 + 1, 10**14 + 2], 10**15, 9),
    ],
)
def test_widths_just_over_a_simple_part_are_priced_as_they_are(widths, capacity, side_by_side):
    instance = make(widths * 90, [1] * 180, [capacity], False)
    assert mcsopt.solve(instance, time_limit=0).lower_bound == 180 // side_by_side


def test_tiny_items_do_not_hide_fine_widths():
    widths = [333_334, 333_335] * 50 + [1, 70, 4_999] * 3000
    assert certified_bound(make(widths, [1000] * 100 + [1] * 9000, [10**6], False)).value >= 50_000


def test_a_certificate_too_fine_to_check_quickly_is_refused():
    widths = np.unique(np.random.default_rng(0).integers(10**6, 10**7, 200)).tolist()
    instance = make(widths, [1] * len(widths), [10**9], False)
    certificate = {"unit": 1, "widths": widths, "prices": widths}
    with pytest.raises(mcsopt.VerificationError, match="too fine"):
        check_bound(instance, Bound(1, "configuration", certificate))


def test_bounds_hold_when_items_may_turn():
    rng, sources = np.random.default_rng(10), Counter()
    for trial in range(90):
        largest = [7, 10**12][trial % 5 == 0]
        instance = ruled_instance(
            rng,
            ["rotate"],
            capacity=largest,
            tallest=largest + 2,
            clusters=1 + trial % 3,
            equal=trial % 2,
        )
        bound = certified_bound(instance)
        assert bound.value <= optimum(instance)
        sources[bound.source] += 1
    assert set(sources) == {"area", "longest", "configuration", "time-axis"}


def test_a_turning_item_pays_for_its_cheaper_orientation():
    sizes = {"widths": [6] * 20, "heights": [7] * 20, "width": 10}
    assert certified_bound(mcsopt.Instance.of_rectangles(**sizes, rotate=True)).value == 120
    upright = certified_bound(mcsopt.Instance.of_rectangles(**sizes))
    for bound in upright, Bound(140, "configuration", {"unit": 1, "widths": [6], "prices": [1]}):
        assert check_bound(mcsopt.Instance.of_rectangles(**sizes), bound)
        with pytest.raises(mcsopt.VerificationError):
            check_bound(mcsopt.Instance.of_rectangles(**sizes, rotate=True), bound)
