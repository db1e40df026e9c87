"""Follow a price-list certificate. docs/bounds.md gives the arguments."""

from collections.abc import Callable

import numpy as np

from mcsopt.checks.certificates.argument import Argument, Certificate, whole_number, whole_numbers
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_COLUMN_TOTAL
from mcsopt.problem.rule_table import RESTRICTIONS, ROTATE
from mcsopt.support.arrays import IntArray, ceil_div, exact_dot, exact_sum
from mcsopt.support.errors import VerificationError

_MAX_CELLS, _MAX_CELL_STEPS = 2**16, 2**29
# Without a table of cells, the knapsack lists the widths of rows. These keep that quick.
_MAX_ROWS, _MAX_ROW_STEPS = 2**18, 2**24
_MAX_PRICE = 2**40
_MAX_PROBES = 64


def configuration_bound(instance: Instance, certificate: Certificate) -> int:
    """The items' total price over the most that the clusters can hold at one moment."""
    return _needed(instance, lambda heights: heights, MAX_COLUMN_TOTAL, certificate)


def time_axis_bound(instance: Instance, certificate: Certificate) -> int:
    """One more than a height at which the reweighted items do not fit."""
    height = whole_number(certificate, "refutes", 1, MAX_COLUMN_TOTAL)
    by_probes = "probes" in certificate
    if by_probes and "threshold" in certificate:
        raise VerificationError("the certificate has both probes and a threshold")
    room = whole_number(certificate, "probes", 1, _MAX_PROBES) if by_probes else height
    short = 0 if by_probes else whole_number(certificate, "threshold", 1, (height + 1) // 2)

    def weigh(heights: IntArray) -> IntArray:
        if by_probes:
            return heights * (room + 1) // (height + 1)
        return np.where(heights > height - short, height, heights * (heights >= short))

    if _needed(instance, weigh, height, certificate) <= room:
        raise VerificationError("the lower bound's certificate does not refute its height")
    return height + 1


def _needed(
    instance: Instance,
    weigh: Callable[[IntArray], IntArray],
    highest: int,
    certificate: Certificate,
) -> int:
    """For plans no higher than `highest`, which rules out an orientation that is."""
    unit = whole_number(certificate, "unit", 1, MAX_COLUMN_TOTAL)
    listed = whole_numbers(certificate, "widths", unit, instance.capacity)
    prices = whole_numbers(certificate, "prices", 0, _MAX_PRICE)
    if len(listed) != len(prices) or (np.diff(listed) <= 0).any():
        raise VerificationError("the certificate needs ascending widths, with a price for each")
    # An item takes the price of the last listed width that it reaches, or none.
    widths, heights, price_of = instance.widths, instance.heights, np.append(0, prices)
    group = listed.searchsorted(widths, "right")
    price, weight = price_of[group], weigh(heights)
    if (turnable := instance.rules.turnable) is not None:
        turned_group = listed.searchsorted(heights, "right")
        may_turn = turnable & (heights <= instance.capacity) & (widths <= highest)
        may_stay = ~may_turn | ((widths <= instance.capacity) & (heights <= highest))
        turned_price, turned_weight = price_of[turned_group], weigh(widths)
        cheaper = _product(turned_price, turned_weight) < _product(price, weight)
        turns = may_turn & (cheaper | ~may_stay)
        price, weight = np.where(turns, turned_price, price), np.where(turns, turned_weight, weight)
        elsewhere = may_turn & ((turned_group != group) | ~may_stay)
        group = np.append(group[may_stay], turned_group[elsewhere])
    counts = np.bincount(group, minlength=len(listed) + 1)[1:]
    held = _most_held(listed // unit, prices, counts, instance.capacities // unit)
    return ceil_div(exact_dot(price, weight), held) if held else 0


def _product(first: IntArray, second: IntArray) -> IntArray:
    fits = int(first.max(initial=0)) * int(second.max(initial=0)) < 2**63
    return first * second if fits else first.astype(object) * second


def _most_held(sizes: IntArray, prices: IntArray, counts: IntArray, capacities: IntArray) -> int:
    """Over all clusters, the highest total price that fits side by side in each."""
    room, bundles = int(capacities.max()), []
    for size, price, count in zip(sizes.tolist(), prices.tolist(), counts.tolist(), strict=True):
        left, copies = min(count, room // size), 1
        while left > 0 and price > 0:
            bundles.append((min(left, copies) * size, min(left, copies) * price))
            left, copies = left - copies, 2 * copies
    if room < _MAX_CELLS:
        if len(bundles) * room > _MAX_CELL_STEPS:
            raise VerificationError("the certificate lists too many widths to check")
        best = np.zeros(room + 1, np.int64)
        for span, worth in bundles:
            best[span:] = np.maximum(best[span:], best[:-span] + worth)
        return exact_sum(best[capacities])
    used, best, steps = np.zeros(1, np.int64), np.zeros(1, np.int64), 0
    for span, worth in bundles:
        if (steps := steps + len(used)) > _MAX_ROW_STEPS or len(used) > _MAX_ROWS:
            raise VerificationError("the certificate's unit is too fine to check")
        if int(best[-1]) + worth >= 2**63:
            raise VerificationError("the certificate's prices are too high to check")
        fits = used <= room - span
        used, best = np.append(used, used[fits] + span), np.append(best, best[fits] + worth)
        order = used.argsort(kind="stable")  # Two sorted runs, which merge in linear time.
        used, best = used[order], np.maximum.accumulate(best[order])
        last = np.diff(used, append=room + 1) > 0
        used, best = used[last], best[last]
        gains = np.diff(best, prepend=-1) > 0
        used, best = used[gains], best[gains]
    return exact_sum(best[used.searchsorted(capacities, "right") - 1])


_PRICE_LIST = ("unit", "widths", "prices")
CONFIGURATION = Argument(configuration_bound, (*RESTRICTIONS, ROTATE), _PRICE_LIST)
TIME_AXIS = Argument(
    time_axis_bound, (*RESTRICTIONS, ROTATE), (*_PRICE_LIST, "refutes", "probes", "threshold")
)
