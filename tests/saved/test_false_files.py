"""Edits that the check must refuse, each by its cause."""

import gzip
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from commands import run
from hypothesis import given
from hypothesis import strategies as st

import mcsopt
from mcsopt import Instance, VerificationError
from mcsopt.checks.certificates import queue_prices
from mcsopt.problem import limits
from mcsopt.problem.result import Bound

RELEASED_SHEETS = Path(__file__).parent.parent / "writing/saved/format_2_sheets.json"


def document_of(result, tmp_path):
    mcsopt.save(result, tmp_path / "result.json")
    return json.loads((tmp_path / "result.json").read_text())


def refusal(document, edits, status):
    for path, value in edits.items():
        *parents, key = path.split(".")
        part = document
        for parent in parents:
            part = part[parent]
        part[key] = value
    return run("verify", "-", stdin=json.dumps(document).encode()).refusal(status)


def sheets():
    return mcsopt.size(Instance.of_rectangles([6] * 3, [6] * 3, width=10), height=10.5).result


@pytest.mark.parametrize(
    ("edits", "status", "message"),
    [
        ({"instance.rules.sheet_height": 5.5, "trace": {}}, 1, "y = 6, on a sheet of height 5.5"),
        ({"instance.rules.sheet_height": 100, "trace": {}}, 1, "which is within the limit"),
        ({"trace.sheet_height": 11}, 1, "different heights"),
        ({"certificate.too_few.bound.value": 13}, 1, "2 sheets are too few is not proved"),
        ({"certificate.too_few.count": 3}, 1, "does not go with a plan on 3"),
        ({"certificate.too_few.count": True}, 2, "'certificate.too_few.count' holds the wrong"),
        ({"format": 2}, 2, "need format 3"),
        ({"plan.rotated": [1, 1, 1]}, 2, "in 'plan' that this release does not know, 'rotated'"),
        ({"plan.end": [1, 1, 1]}, 2, "does not know, 'end'"),
        ({"instance.spacing": 3}, 2, "in 'instance' that this release does not know, 'spacing'"),
        ({"spacing": 3}, 2, "does not know, 'spacing'"),
        ({"certificate.bound.data.unit": 1}, 1, "does not read, 'unit'"),
        ({"guarantee": {"proven": True}}, 1, "guarantee is given as"),
        ({"seconds": -1}, 2, "'seconds'"),
        ({"method": "\ud800"}, 2, "'method' is not Unicode"),
        ({"trace.deep": json.loads("[" * 40 + "]" * 40)}, 2, "deeper than 32 levels"),
    ],
)
def test_a_false_statement_is_named(edits, status, message, tmp_path):
    assert message in refusal(document_of(sheets(), tmp_path), edits, status)


@pytest.mark.parametrize(
    ("edits", "status", "message"),
    [
        ({"trace.sheet_height": 5}, 1, "on a sheet of height 5"),
        ({"trace.sheet_height": 100}, 1, "within the limit"),
        ({"trace.sheet_height": "10"}, 2, "'trace.sheet_height' holds the wrong"),
        ({"trace.fewer_sheets.value": 101}, 1, "is not proved"),
        ({"trace.fewer_sheets.count": True}, 2, "holds the wrong"),
    ],
)
def test_the_claims_in_a_released_trace_are_checked(edits, status, message):
    assert message in refusal(json.loads(RELEASED_SHEETS.read_text()), edits, status)


def test_a_key_may_not_stand_twice(tmp_path):
    text = json.dumps(document_of(sheets(), tmp_path)).replace('"gap"', '"gap": 9, "gap"')
    assert "gives the key 'gap' twice" in run("verify", "-", stdin=text.encode()).refusal()


def test_a_missed_deadline_is_named(tmp_path):
    jobs = mcsopt.size(Instance.of_jobs([4, 4], [1, 1], machines=1), deadline=5).result
    message = refusal(document_of(jobs, tmp_path), {"instance.rules.deadline": 3.5}, 1)
    assert "job '0' ends at 4, after the deadline of 3.5" in message


def test_counts_of_dependencies_that_overflow_are_refused(tmp_path):
    jobs = mcsopt.schedule([1] * 6, [1] * 6, machines=6, after=[[]] * 5 + [[0]])
    counts = [4 * 10**18] * 4 + [2**64 - 16 * 10**18 + 1, 0]
    edits = {"instance.rules.after.counts": counts}
    assert "the counts do not match" in refusal(document_of(jobs, tmp_path), edits, 1)


@pytest.mark.parametrize("nested", [False, True])
def test_a_bound_of_0_proves_no_gap(nested):
    plan = mcsopt.Plan.of_jobs(Instance.of_jobs([1], [1], machines=1), [999])
    bound = Bound(0, "configuration", {"unit": 1, "widths": [], "prices": []})
    assert mcsopt.Result(plan, bound, "by hand").gap == float("inf")
    bound = Bound(1000, "cp-sat", {"certified": bound._asdict()}) if nested else bound
    with pytest.raises(VerificationError, match="proves no gap"):
        mcsopt.verify(mcsopt.Result(plan, bound, "by hand"))


def test_an_archive_may_not_swell_without_limit(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    text = json.dumps(document_of(sheets(), tmp_path))
    assert run("verify", "-", stdin=gzip.compress(text.encode())).status == 0
    swollen = gzip.compress(text.encode() + b" " * 10**6)
    assert "more than the limit" in run("verify", "-", stdin=swollen).refusal()


def joint_certificate(needs, prices, capacity, worth):
    lists = {"least": needs, "most": needs, "prices": prices}
    return lists | {"capacities": [capacity], "clusters": [1], "worths": [worth]}


def time_needed(needs, capacity, certificate):
    columns, sizes = list(np.transpose(needs)), list(np.array(capacity)[:, None])
    return queue_prices.time_needed(columns, np.ones(len(needs), np.int64), sizes, certificate)


@given(st.lists(st.tuples(*[st.integers(0, 6)] * 2, st.integers(1, 9)), min_size=1, max_size=8))
def test_the_dearest_configuration_is_found_exactly(jobs):
    price_of = {(first, second): price for first, second, price in jobs}
    needs = np.array([job[:2] for job in jobs])
    chosen = (np.arange(2 ** len(jobs))[:, None] >> np.arange(len(jobs))) & 1
    prices = np.array([price_of[job[:2]] for job in jobs])
    dearest = int((chosen @ prices)[(chosen @ needs <= [9, 7]).all(1)].max())
    kinds = [list(kind) for kind in price_of], list(price_of.values()), [9, 7]
    needed = time_needed(needs, [9, 7], joint_certificate(*kinds, dearest))
    assert needed == -(-Fraction(int(prices.sum()), dearest) // 1)
    with pytest.raises(VerificationError, match="worth more than"):
        time_needed(needs, [9, 7], joint_certificate(*kinds, dearest - 1))


def test_a_certificate_with_too_many_configurations_is_refused():
    needs = [[size, 1, 1000 - size] for size in range(1, 61)]
    certificate = joint_certificate(needs, [1] * 60, [10**6, 31, 29_999], 31)
    assert time_needed(needs, [10**6, 31, 29_999], certificate) == 2
    needs = [[size, size % 2, 1 - size % 2] for size in range(1, 61)]
    certificate = joint_certificate(needs, [1] * 60, [10**6, 20, 10], 30)
    with pytest.raises(VerificationError, match="too many configurations"):
        time_needed(needs, [10**6, 20, 10], certificate)
