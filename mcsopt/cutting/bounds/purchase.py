"""From a value for each part, and a ceiling on the value of each bin, to a bound on the cost.

Any plan buys bins whose ceilings add up to the value of all parts. The cheapest such purchase
is a lower bound, and if the stock allows none, there is no plan.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from mcsopt.cutting.kinds import Kinds
from mcsopt.support.arrays import ceil_div

# The value of a bound which proves that there is no plan.
IMPOSSIBLE = 10**60
_MOST_BINS_BRANCHED = 12
_MOST_NODES = 1000

_Offer = tuple[int, int, int]  # The ceiling, the cost in steps, and the quantity.


def least_cost(kinds: Kinds, needed: int, ceilings: Sequence[int]) -> int:
    bins, stock = kinds.bins, kinds.order.stock
    offers = [
        (ceilings[at], stock[bins.rows[at]].cost // kinds.cost_step, int(bins.quantities[at]))
        for at in range(bins.real)
        if ceilings[at] > 0
    ]
    offers.sort(key=lambda offer: Fraction(offer[1], offer[0]))
    least = _fractional(offers, needed)
    if least == IMPOSSIBLE:
        return IMPOSSIBLE
    if len(offers) <= _MOST_BINS_BRANCHED:
        least = _whole(offers, needed) or least
    return least * kinds.cost_step


def fractional_cost(needed: float, offers: Sequence[tuple[float, float, float]]) -> float:
    """A quick estimate, from the ceiling, the cost and the quantity of each bin."""
    total = 0.0
    for ceiling, cost, quantity in sorted(offers, key=lambda o: o[1] / (o[0] or math.inf)):
        if ceiling > 0 and needed > 0:
            pieces = min(quantity, needed / ceiling)
            total, needed = total + pieces * cost, needed - quantity * ceiling
    return total


def _fractional(offers: Sequence[_Offer], needed: int) -> int:
    """The cost if a piece could be bought in part, rounded up."""
    total = 0
    for ceiling, cost, quantity in offers:
        if needed <= ceiling * quantity:
            return total + ceil_div(max(needed, 0) * cost, ceiling)
        total, needed = total + quantity * cost, needed - quantity * ceiling
    return IMPOSSIBLE if needed > 0 else total


def _whole(offers: Sequence[_Offer], needed: int) -> int | None:
    """By branch and bound. None if that takes too long."""
    best, nodes = IMPOSSIBLE, 0

    def branch(level: int, needed: int, spent: int) -> None:
        nonlocal best, nodes
        ceiling, cost, quantity = offers[level]
        for pieces in range(min(quantity, ceil_div(needed, ceiling)), -1, -1):
            left, total, nodes = needed - pieces * ceiling, spent + pieces * cost, nodes + 1
            if left <= 0:
                best = min(best, total)
            elif nodes > _MOST_NODES or total + _fractional(offers[level + 1 :], left) >= best:
                return
            else:
                branch(level + 1, left, total)

    if needed > 0:
        branch(0, needed, 0)
    return best if needed > 0 and nodes <= _MOST_NODES else None
