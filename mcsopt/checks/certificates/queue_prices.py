"""Follow a price list over all resources together. docs/bounds.md gives the argument."""

import numpy as np

from mcsopt.checks.certificates.argument import Certificate
from mcsopt.problem.limits import MAX_COLUMN_TOTAL
from mcsopt.support.arrays import IntArray, ceil_div, exact_dot
from mcsopt.support.errors import VerificationError
from mcsopt.support.jit import kernel

KEYS = ("least", "most", "prices", "capacities", "clusters", "worths")
_MAX_KINDS, _MAX_PLACES = 256, 16
# With these, no product leaves 64 bits.
_MAX_AMOUNT, _MAX_WORTH = 2**26, 2**31 - 1
_MAX_PARTIAL_CONFIGURATIONS = 2**23
_TOO_MANY, _WORTH_MORE = -1, -2


def time_needed(
    needs: list[IntArray], durations: IntArray, sizes: list[IntArray], certificate: Certificate
) -> int:
    """The jobs' total price over the most that the clusters hold at one moment.

    `needs` and `sizes` have a column for each resource.
    """
    prices = _table(certificate, "prices", _MAX_KINDS, None, _MAX_WORTH)
    worths = _table(certificate, "worths", _MAX_PLACES, None, _MAX_WORTH)
    least, most, capacities = (
        _table(certificate, key, rows, len(needs), MAX_COLUMN_TOTAL)
        for key, rows in (
            ("least", len(prices)),
            ("most", len(prices)),
            ("capacities", len(worths)),
        )
    )
    clusters = _table(certificate, "clusters", len(worths), None, len(sizes[0]))
    if not len(least) == len(most) == len(prices) or not len(capacities) == len(clusters) == len(
        worths
    ):
        raise VerificationError("the certificate's lists differ in length")
    _check_places(sizes, capacities, clusters)
    kind = _kind_of_each(needs, least, most)
    counts = np.bincount(kind[durations > 0], minlength=len(prices) + 1)
    # Jobs that fit together still do when every amount is rounded down to a coarser unit.
    unit, allowance = capacities.max(0) // _MAX_AMOUNT + 1, _MAX_PARTIAL_CONFIGURATIONS
    for capacity, worth in zip(capacities // unit, worths.tolist(), strict=True):
        allowance = _refute_more(least // unit, counts, prices, capacity, worth, allowance)
    total, held = exact_dot(np.append(prices, 0)[kind], durations), exact_dot(worths, clusters)
    if total == 0 or held == 0:
        raise VerificationError("the certificate puts a price on no work")
    return ceil_div(total, held)


def _check_places(sizes: list[IntArray], capacities: IntArray, clusters: IntArray) -> None:
    """In ascending order, the clusters take the places in turn, and none exceeds its place."""
    ascending = np.stack(sizes, 1)[np.lexsort(sizes[::-1])]
    if clusters.sum() != len(ascending) or (ascending > capacities.repeat(clusters, 0)).any():
        raise VerificationError("the certificate's capacities do not cover the clusters")


def _kind_of_each(needs: list[IntArray], least: IntArray, most: IntArray) -> IntArray:
    """The last kind whose ranges hold a job's needs, or else one past the kinds."""
    kinds = np.full(len(needs[0]), len(least))
    order = np.argsort(needs[0], kind="stable")
    ascending = [column[order] for column in needs]
    for kind, (lows, highs) in enumerate(zip(least, most, strict=True)):
        span = slice(*ascending[0].searchsorted([lows[0], highs[0] + 1]))
        inside = np.ones(len(order[span]), bool)
        for column, low, high in zip(ascending, lows, highs, strict=True):
            inside &= (low <= column[span]) & (column[span] <= high)
        kinds[order[span][inside]] = kind
    return kinds


def _refute_more(
    needs: IntArray,
    counts: IntArray,
    prices: IntArray,
    capacity: IntArray,
    worth: int,
    allowance: int,
) -> int:
    """Extend, kind by kind, every configuration that could still come to more than `worth`.

    Returns what is left of the allowance.
    """
    kinds = np.flatnonzero((needs <= capacity).all(1) & (prices > 0))
    # What fits each resource also fits any weighted sum of them.
    pooling = np.column_stack(
        [np.eye(len(capacity), dtype=np.int64), _MAX_AMOUNT // capacity.clip(1)]
    )
    needs, counts, prices = needs[kinds] @ pooling, counts[kinds], prices[kinds]
    if exact_dot(counts, prices) <= worth:
        return allowance
    rates = _best_rates(needs, prices)
    allowance = _walk(needs, counts, prices, rates, capacity @ pooling, worth, allowance)
    if allowance == _WORTH_MORE:
        raise VerificationError("a configuration is worth more than the certificate says")
    if allowance == _TOO_MANY:
        raise VerificationError("the certificate allows too many configurations to check")
    return allowance


@kernel
def _walk(
    needs: IntArray,
    counts: IntArray,
    prices: IntArray,
    rates: IntArray,
    room: IntArray,
    worth: int,
    allowance: int,
) -> int:
    """Depth first, so that it needs no memory. `copies` are those taken of the kinds so far."""
    copies, kind, value = np.zeros(len(prices), np.int64), 0, 0
    while True:
        hopeful = kind < len(prices)
        for each in range(len(room) if hopeful else 0):
            need, price = rates[kind, each, 0], rates[kind, each, 1]
            if room[each] * price < (worth + 1 - value) * need:
                hopeful = False
                break
        if hopeful:  # Take as many as fit, and give them back one by one.
            most = counts[kind]
            for each in range(len(room)):
                if room[each] < most * needs[kind, each]:
                    most = room[each] // needs[kind, each]
            allowance -= most + 1
            if allowance < 0:
                return _TOO_MANY
            change = most
        else:
            kind -= 1
            while kind >= 0 and copies[kind] == 0:
                kind -= 1
            if kind < 0:
                return allowance
            change = -1
        copies[kind] += change
        value += change * prices[kind]
        if value > worth:
            return _WORTH_MORE
        for each in range(len(room)):
            room[each] -= change * needs[kind, each]
        kind += 1


def _best_rates(needs: IntArray, prices: IntArray) -> IntArray:
    """For each kind and resource, the least need per price of that kind and all later ones.

    Each is a pair of a need and its price.
    """
    rates = np.stack(np.broadcast_arrays(needs, prices[:, None]), axis=2)
    for own, later in zip(rates[-2::-1], rates[::-1], strict=False):
        lower = later[:, 0] * own[:, 1] < own[:, 0] * later[:, 1]
        own[lower] = later[lower]
    return rates


def _table(
    certificate: Certificate, key: str, rows: int, columns: int | None, high: int
) -> IntArray:
    """A list of whole numbers, or with `columns`, of lists of so many."""

    def is_row(row: object) -> bool:
        cells = [row] if columns is None else row
        if not isinstance(cells, list) or len(cells) != (columns or 1):
            return False
        return all(type(cell) is int and 0 <= cell <= high for cell in cells)

    table = certificate.get(key)
    if not isinstance(table, list) or not 0 < len(table) <= rows or not all(map(is_row, table)):
        entries = "whole numbers" if columns is None else f"lists of {columns} whole numbers"
        raise VerificationError(
            f"the certificate's {key} must be 1 to {rows} {entries}, 0 to {high}"
        )
    return np.array(table, np.int64)
