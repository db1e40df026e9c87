"""An order as the algorithms see it: kinds of part, and bins, with no kerf and no margins.

Every part grows by the kerf, and a bin is a piece of stock without its margins, plus one kerf.
A *shape* is a kind as it lies: 2 * kind, plus 1 if it is turned.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcsopt.problem.cutting.order import Order
from mcsopt.support.arrays import BoolArray, FloatArray, IntArray
from mcsopt.support.errors import InputError

# The two joins of a cut tree. A vertical cut parts what lies BESIDE each other.
BESIDE, ABOVE = -1, -2
EITHER = -3
ANY_STAGES = 1000
FREE = ANY_STAGES + 1
UNLIMITED = 2**61
_FIRST_JOINS = {None: EITHER, "vertical": BESIDE, "horizontal": ABOVE}
_SHORTAGE_PENALTY = 1000


class Saw(NamedTuple):
    """The most stages, ANY_STAGES, or FREE for no guillotine; and the join of the first stage."""

    stages: int
    first: int


class Bins(NamedTuple):
    """`costs` count in steps of cost. `rows` are those of the order's stock.

    Bins from `real` on are stock that is not there, at a penalty. With them there is always a
    plan, and one that uses them shows what is short.
    """

    sizes: IntArray
    costs: FloatArray
    quantities: IntArray
    rows: IntArray
    real: int


class Kinds:
    """`sizes` has a row for each shape. One that is not allowed has a size that fits nowhere."""

    def __init__(self, order: Order) -> None:
        parts = order.parts
        self.order, self.of_part = order, parts.kinds
        self.demands: IntArray = np.bincount(self.of_part)
        self.example = np.empty(len(self.demands), np.int64)
        self.example[self.of_part[::-1]] = np.arange(len(parts))[::-1]
        self.kerf = np.array([parts.rules.spacing, 0 if order.bars else parts.rules.spacing])
        upright = np.stack([parts.widths[self.example], parts.heights[self.example]], 1) + self.kerf
        self.turnable = np.zeros(len(self), bool)
        if parts.rules.turnable is not None:
            self.turnable = parts.rules.turnable[self.example] & (upright[:, 0] != upright[:, 1])
        turned = np.where(self.turnable[:, None], upright[:, ::-1], UNLIMITED)
        self.sizes: IntArray = np.stack([upright, turned], 1).reshape(-1, 2)
        self.areas: FloatArray = upright[:, 0] * upright[:, 1].astype(float)
        self.cost_step = math.gcd(*(row.cost for row in order.stock)) or 1
        self.bins = self._bins()

    def __len__(self) -> int:
        return len(self.demands)

    @cached_property
    def saw(self) -> Saw:
        order = self.order
        if order.bars:
            return Saw(1, BESIDE)
        if order.max_stages is not None:
            return Saw(order.max_stages, _FIRST_JOINS[order.first_cut])
        if order.parts.rules.guillotine:
            return Saw(ANY_STAGES, EITHER)
        in_a_row = (2 * self.sizes.min(0) > self.bins.sizes.max(0)).any()
        return Saw(ANY_STAGES if in_a_row else FREE, EITHER)

    def shapes_within(self, rooms: IntArray) -> BoolArray:
        """For each shape, whether it fits one of these sizes."""
        rooms = rooms[np.argsort(rooms[:, 0])]
        tallest_from = np.append(np.maximum.accumulate(rooms[::-1, 1])[::-1], -1)
        return self.sizes[:, 1] <= tallest_from[rooms[:, 0].searchsorted(self.sizes[:, 0])]

    def kinds_within(self, rooms: IntArray) -> BoolArray:
        fits = self.shapes_within(rooms)
        return fits[::2] | fits[1::2]

    def _bins(self) -> Bins:
        stock = self.order.stock
        sizes = np.array([self.order.usable(row) for row in stock]).clip(0) + self.kerf
        costs = np.array([row.cost // self.cost_step for row in stock], float)
        quantities = np.array(
            [UNLIMITED if row.quantity is None else min(row.quantity, UNLIMITED) for row in stock]
        )
        rows = np.flatnonzero((quantities > 0) & (sizes > self.kerf).all(1))
        if not (fits := self.kinds_within(sizes[rows])).all():
            raise InputError(self._misfit(int(self.example[~fits].min()), rows, sizes[rows]))
        missing = rows[:0]
        if not self.kinds_within(sizes[quantities == UNLIMITED]).all():
            missing = rows[_undominated(sizes[rows])]
        areas = sizes[missing].prod(1, float)
        penalties = np.ceil(
            _SHORTAGE_PENALTY * max(costs.max(), 1) * areas / areas.min(initial=1e99)
        )
        every = np.append(rows, missing)
        return Bins(
            sizes[every],
            np.append(costs[rows], penalties),
            np.append(quantities[rows], np.full(len(missing), UNLIMITED)),
            every,
            len(rows),
        )

    def _misfit(self, part: int, rows: IntArray, rooms: IntArray) -> str:
        order, parts = self.order, self.order.parts
        if not len(rows):
            return f"no plan is possible: the stock has no usable {order.piece} on hand; add some"
        size = np.array([parts.widths[part], parts.heights[part]])
        largest = order.stock[rows[rooms.prod(1, float).argmax()]]
        inside = " inside its margins" if largest.margin else ""
        remedy = "add larger stock, or leave this part out"
        if not order.bars and (size[::-1] + self.kerf <= rooms).all(1).any():
            turn = "add --rotate" if parts.rules.turnable is None else "let it rotate"
            remedy = f"it fits when turned, so {turn}, or {remedy}"
        return (
            f"no plan is possible: part {parts.id_of(part)!r}, of {order.size_text(*size)}, fits "
            f"no {order.piece} on hand (the largest, {largest.id!r}, has "
            f"{order.size_text(*order.usable(largest))}{inside}); {remedy}"
        )


def _undominated(sizes: IntArray) -> IntArray:
    """The sizes that no other one contains, one of each."""
    widest_first = np.lexsort((-sizes[:, 1], -sizes[:, 0]))
    tallest = np.maximum.accumulate(sizes[widest_first, 1])
    return widest_first[np.diff(tallest, prepend=0) > 0]
