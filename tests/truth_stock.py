"""Random orders, and their least cost by brute force. For up to about six parts."""

import math
from functools import cache
from itertools import product

from truth_rules import free_heights, subsets

from mcsopt import Order, Stock

SAWS = [
    {},
    {"guillotine": True},
    {"max_stages": 1},
    {"max_stages": 2},
    {"max_stages": 2, "first_cut": "rip"},
    {"max_stages": 3, "first_cut": "vertical"},
    "bars",
]


def random_order(rng, saw, parts=5):
    """Mixed and limited stock, which may run out. Some parts come twice."""
    bars = saw == "bars"
    widths, heights = rng.integers(1, 7, (2, parts))[:, rng.integers(0, parts, parts)]
    stock = [
        Stock(
            int(rng.integers(5, 13)),
            None if bars else int(rng.integers(5, 11)),
            quantity=None if rng.random() < 0.5 else int(rng.integers(0, 3)),
            cost=int(rng.integers(1, 9)),
            margin=int(rng.random() < 0.2),
        )
        for _ in range(rng.integers(1, 4))
    ]
    rules = (
        {} if bars else saw | {"rotate": rng.random(parts) < 0.7 if rng.random() < 0.5 else None}
    )
    kerf = int(rng.random() < 0.4)
    return Order.of_parts(widths, None if bars else heights, stock=stock, kerf=kerf, **rules)


def least_cost(order):
    """On the grid of the costs. It is infinite if there is no plan."""
    parts, kerf = order.parts, order.parts.rules.spacing
    turnable, shapes = parts.rules.turnable, []
    for part, size in enumerate(zip(parts.widths.tolist(), parts.heights.tolist(), strict=True)):
        width, height = (side + kerf for side in size)
        turns = turnable is not None and turnable[part]
        shapes.append({(width, height), (height, width)} if turns else {(width, height)})
    lowest = free_heights(shapes)

    @cache
    def boxes(items, stages, vertical):
        if len(items) == 1 or stages == 0:
            return shapes[min(items)] if len(items) == 1 else set()
        found = set(boxes(items, stages - 1, not vertical))
        for some in subsets(items)[1:-1]:
            pairs = product(boxes(some, stages, vertical), boxes(items - some, stages, vertical))
            found |= {
                (w + v, max(h, g)) if vertical else (max(w, v), h + g) for (w, h), (v, g) in pairs
            }
        return found

    @cache
    def fits(items, row):
        width, height = (side + kerf for side in order.usable(row))
        if not parts.rules.guillotine and not order.bars:
            return lowest(items, width) <= height
        stages = 1 if order.bars else order.max_stages or len(items) + 1
        firsts = {"vertical": [True], "horizontal": [False], None: [False, True]}[order.first_cut]
        found = set().union(*(boxes(items, stages, first) for first in firsts))
        return any(w <= width and h <= height for w, h in found)

    @cache
    def cheapest(items, left):
        costs = [
            row.cost + cheapest(items - some, (*left[:at], left[at] - 1, *left[at + 1 :]))
            for some in subsets(items)
            if items and min(items) in some
            for at, row in enumerate(order.stock)
            if left[at] and fits(some, row)
        ]
        return min(costs, default=math.inf) if items else 0

    on_hand = tuple(len(parts) if row.quantity is None else row.quantity for row in order.stock)
    return cheapest(frozenset(range(len(parts))), on_hand)
