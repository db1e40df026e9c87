"""Follow a price list for the sets of jobs that can run at one moment. See docs/bounds.md."""

from fractions import Fraction

import numpy as np

from mcsopt.checks.certificates.argument import Argument, Certificate, whole_number, whole_numbers
from mcsopt.checks.certificates.windows import forced_by
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_COLUMN_TOTAL
from mcsopt.problem.rule_table import RESTRICTIONS
from mcsopt.support.arrays import BoolArray, IntArray, ceil_div, exact_dot, exact_sum
from mcsopt.support.errors import VerificationError
from mcsopt.support.jit import kernel

_MAX_JOBS, _MAX_MARKS, _MAX_ROUNDS, _MAX_PAIRS_IN_ALL_ROUNDS = 1024, 64, 16, 2**22
_MAX_STEPS, _MAX_WORTH = 2**28, 2**40
# With these, no product leaves 64 bits.
_MAX_AMOUNT, _MAX_PRICE, _MAX_WEIGHED, _MAX_ENERGY = 2**24, 2**26, 2**36, 2**62


def antichain_bound(instance: Instance, certificate: Certificate) -> int:
    """Suppose that a plan ends by the horizon. Either the windows or the prices then refute it."""
    if not 0 < len(instance) <= _MAX_JOBS:
        raise VerificationError(f"the certificate can speak of 1 to {_MAX_JOBS} jobs")
    horizon = whole_number(certificate, "horizon", 0, 2 * MAX_COLUMN_TOTAL)
    most_rounds = min(_MAX_ROUNDS, _MAX_PAIRS_IN_ALL_ROUNDS // len(instance) ** 2)
    rounds = whole_number(certificate, "rounds", 1, most_rounds)
    needs, supply, largest = _amounts(instance)
    if (forced := forced_by(horizon, rounds, instance, needs, supply)) is None:
        return horizon + 1
    if type(pooled := certificate.get("pooled")) is not bool:
        raise VerificationError("the certificate's horizon is not refuted by its windows alone")
    capacity, clusters = (supply, 1) if pooled else (largest, instance.clusters)
    worth = whole_number(certificate, "worth", 1, _MAX_WORTH)
    prices = _listed(certificate, "prices", len(instance), _MAX_PRICE)
    weights = _listed(certificate, "weights", len(capacity), _MAX_WEIGHED)
    if exact_dot(weights, capacity) > _MAX_WEIGHED:
        raise VerificationError("the certificate's weights are too large")
    total, longest_marks = exact_dot(prices, instance.heights), 0
    limits = [(prices > 0, worth)]
    for side, times in ("opening", forced.heads), ("closing", forced.tails):
        marks = whole_numbers(certificate, f"{side}s", 1, horizon)
        rents = _listed(certificate, f"{side}_prices", len(marks), _MAX_PRICE)
        if len(marks) > _MAX_MARKS:
            raise VerificationError(f"the certificate has more than {_MAX_MARKS} {side}s")
        total += clusters * exact_dot(marks, rents)
        longest_marks += int(marks.max(initial=0))
        # Within a mark only some jobs can run, and every longer mark is paid for too.
        for mark in marks:
            limits.append(((prices > 0) & (times < mark), worth - int(rents[marks >= mark].sum())))
    _check_limits(limits, ~(forced.awaits | forced.awaits.T), needs, capacity, weights, prices)
    value = min(horizon + 1, ceil_div(total, clusters * worth))
    if longest_marks >= value:
        raise VerificationError("the certificate's openings and closings overlap")
    return value


_OF_WINDOWS = ("horizon", "rounds")
_OF_MARKS = ("openings", "opening_prices", "closings", "closing_prices")
ANTICHAINS = Argument(
    antichain_bound,
    RESTRICTIONS,
    (*_OF_WINDOWS, "pooled", "worth", "prices", "weights", *_OF_MARKS),
)


def _amounts(instance: Instance) -> tuple[IntArray, IntArray, IntArray]:
    """The jobs' needs, and the most that is in use on all the clusters, and on one.

    Jobs that fit together still do when every amount is rounded down to a coarser unit.
    """
    resources = [(each.demands, each.capacities) for each in instance.rules.resources]
    most = min(_MAX_AMOUNT, _MAX_ENERGY // exact_sum(instance.heights))
    needs, supply, largest = [], [], []
    for demands, sizes in [(instance.widths, instance.capacities), *resources]:
        usable = min(exact_sum(demands), exact_sum(sizes))
        unit = usable // most + 1
        needs.append(demands // unit)
        supply.append(usable // unit)
        largest.append(min(usable, int(sizes.max())) // unit)
    return np.stack(needs, 1), np.array(supply), np.array(largest)


def _listed(certificate: Certificate, key: str, length: int, high: int) -> IntArray:
    values = whole_numbers(certificate, key, 0, high)
    if len(values) != length:
        raise VerificationError(f"the certificate's {key} must have {length} entries")
    return values


def _check_limits(
    limits: list[tuple[BoolArray, int]],
    unordered: BoolArray,
    needs: IntArray,
    capacity: IntArray,
    weights: IntArray,
    prices: IntArray,
) -> None:
    """Each limit has some jobs, of which no set that can run together may be worth more."""
    # What fits each resource also fits any weighted sum of them.
    needs, room = np.c_[needs @ weights, needs], np.append(capacity @ weights, capacity)
    rates = {job: Fraction(int(needs[job, 0]), int(prices[job])) for job in prices.nonzero()[0]}
    order, steps = np.array(sorted(rates, key=rates.__getitem__), np.int64), _MAX_STEPS
    for jobs, limit in limits:
        steps = _search(order[jobs[order]], unordered, needs, room, prices, limit, steps)
        if steps == _EXCEEDED:
            raise VerificationError("a set of jobs is worth more than the certificate says")
        if steps == _TOO_MANY:
            raise VerificationError("the certificate allows too many sets of jobs to check")


_EXCEEDED, _TOO_MANY = -1, -2


@kernel
def _search(
    jobs: IntArray,
    unordered: BoolArray,
    needs: IntArray,
    capacity: IntArray,
    prices: IntArray,
    limit: int,
    steps: int,
) -> int:
    """Visit every set that could still come to more than the limit. Returns the steps left.

    The jobs come by falling price for their first need. A set of d jobs may go on with any of
    `lists[d, begins[d] : ends[d]]`, and the last one that it went on with stands before these.
    """
    lists = np.empty((len(jobs) + 1, len(jobs)), np.int64)
    begins, ends = np.zeros(len(jobs) + 1, np.int64), np.zeros(len(jobs) + 1, np.int64)
    for at, job in enumerate(jobs):
        lists[0, at] = job
    ends[0], size, worth, room = len(jobs), 0, 0, capacity.copy()
    while worth <= limit:
        # No choice beats filling the first room in this order, with a part of the last job.
        hope, left = worth, room[0]
        for at in range(begins[size], ends[size]):
            job, steps = lists[size, at], steps - 1
            if needs[job, 0] > left:
                hope += left * prices[job] // needs[job, 0]
                break
            hope, left = hope + prices[job], left - needs[job, 0]
        if steps < 0:
            return _TOO_MANY
        if hope <= limit and size == 0:
            return steps
        if hope <= limit:
            size -= 1
            job, sign = lists[size, begins[size] - 1], -1
        else:
            job, sign = lists[size, begins[size]], 1
        worth += sign * prices[job]
        for each in range(len(room)):
            room[each] -= sign * needs[job, each]
        if sign > 0:
            begins[size] += 1
            size += 1
            begins[size] = ends[size] = 0
            for at in range(begins[size - 1], ends[size - 1]):
                other, steps = lists[size - 1, at], steps - len(room)
                fits = unordered[job, other]
                for each in range(len(room)):
                    fits &= needs[other, each] <= room[each]
                lists[size, ends[size]] = other
                ends[size] += fits
    return _EXCEEDED
