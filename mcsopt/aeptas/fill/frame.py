"""Turn a layout into a plan: the part of the greedy fill that jobs and rectangles share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcsopt.aeptas.fill.holes import tuck
from mcsopt.aeptas.fill.horizontal import Bands
from mcsopt.aeptas.fill.small import shelve
from mcsopt.aeptas.fill.vertical import Slot, pour
from mcsopt.aeptas.profiles import load_steps
from mcsopt.aeptas.stages import AccountedPlacement, Placement, Rounded, Search
from mcsopt.greedy.free_space import Box, free_boxes
from mcsopt.greedy.orders import best_greedy_plan, greedy_plan
from mcsopt.models.lp_small import SmallLayout
from mcsopt.problem.plan import MAX_COORDINATE, plan_of
from mcsopt.support.arrays import IntArray, exact_dot
from mcsopt.support.sorting import stable_order

# Up to this many items on top try several greedy orders, the small ones among them.
_FEW_ON_TOP = 5_000
# Cutting the free space into boxes is quadratic in the number of those that are taken.
_MOST_TAKEN = 5_000


class Frame(NamedTuple):
    """Where the tall items go, in layers, and the boxes that they leave, on the grid."""

    large_bottom: IntArray
    large_left: IntArray
    slots: Sequence[Slot]
    boxes: Sequence[Box]
    small: SmallLayout | None
    search: Search


def fill_frame(rounded: Rounded, frame: Frame, overflow_limit: int) -> Placement:
    filling, classes = _Filling(rounded), rounded.classes
    cut = filling.place_tall(frame)
    unstacked = filling.stack_horizontal(frame)
    if rounded.precision.kept_width:  # The others would take the machines that were kept for these.
        cut = filling.tuck(cut)
    loose = filling.tuck(np.concatenate([cut, unstacked, classes.medium]))
    homeless = filling.shelve_in_holes(classes.small)
    row, rest = _overflow_row(rounded, loose, overflow_limit)
    filling.put_on_top(rest, homeless)
    return filling.with_overflow(row)


class _Filling:
    """The coordinates so far, the room that they take, and the area that each step placed."""

    def __init__(self, rounded: Rounded) -> None:
        self._rounded, self._instance = rounded, rounded.instance
        self._left, self._bottom = np.zeros((2, len(rounded.instance)), np.int64)
        self._height = 0
        self._taken: list[Box] = []
        self._vertical_lp = "lp_vertical" if rounded.instance.contiguous else "lp_large"
        steps = ("guess", self._vertical_lp, "lp_small", "nfdh", "greedy", "overflow")
        self._areas = dict.fromkeys(steps, 0)

    def place_tall(self, frame: Frame) -> IntArray:
        """Returns the vertical items that the ends of the slots would cut."""
        rounded, large = self._rounded, self._rounded.classes.large
        self._left[large] = frame.large_left
        self._bottom[large] = frame.large_bottom * rounded.precision.layer_height
        self._count("guess", large)
        if len(large) == len(self._instance):
            return large[:0]
        cut, poured = pour(rounded, frame.slots, self._left, self._bottom)
        self._count(self._vertical_lp, np.setdiff1d(rounded.classes.vertical, cut, True))
        self._taken = self._boxes_of(large) + poured
        if not self._instance.contiguous:
            self._taken = _pushed_left(self._taken)
        return cut

    def stack_horizontal(self, frame: Frame) -> IntArray:
        """Returns the horizontal items that no band holds."""
        horizontal = self._rounded.classes.horizontal
        if frame.small is None:
            return horizontal
        bands = Bands(self._rounded, self._left, self._bottom)
        bands.fill(frame.boxes, self._height, frame.small, frame.search)
        self._taken += bands.built
        self._height = max([self._height, *(band.top for band in bands.built)])
        waiting = bands.waiting()
        self._areas["lp_small"] = self._area(horizontal) - self._area(waiting)
        return waiting

    def tuck(self, items: IntArray) -> IntArray:
        placed, rest = tuck(
            self._instance, items, self._taken, self._height, self._left, self._bottom
        )
        self._count("greedy", placed)
        self._taken += self._boxes_of(placed)
        return rest

    def shelve_in_holes(self, items: IntArray) -> IntArray:
        if len(items) == 0 or len(self._taken) > _MOST_TAKEN:
            return items
        return self._shelve(items, free_boxes(self._taken, self._instance.capacity, self._height))

    def put_on_top(self, items: IntArray, small: IntArray) -> None:
        few = len(items) + len(small) <= _FEW_ON_TOP
        if few and len(items):
            items, small = np.append(items, small), small[:0]
        if len(items):
            part = self._instance.subset(items, [self._instance.capacity])
            plan = best_greedy_plan(part) if few else greedy_plan(part)
            self._bottom[items] = plan.bottom + self._height
            self._left[items] = 0 if plan.left is None else plan.left
            self._count("greedy", items)
        self._shelve(small, [Box(0, self._height, self._instance.capacity, MAX_COORDINATE)])

    def with_overflow(self, row: IntArray) -> Placement:
        widths, main_height = self._instance.widths[row], self._height
        self._left[row], self._bottom[row] = widths.cumsum() - widths, main_height
        self._count("overflow", row)
        overflow = np.zeros(len(self._instance), bool)
        overflow[row] = True
        plan = plan_of(self._instance, np.zeros_like(self._bottom), self._bottom, self._left)
        placement = AccountedPlacement(plan, overflow, main_height, int(widths.sum()))
        placement.areas = self._areas
        return placement

    def _shelve(self, items: IntArray, boxes: Sequence[Box]) -> IntArray:
        placed, rest = shelve(self._instance, items, boxes, self._left, self._bottom)
        self._count("nfdh", placed)
        return rest

    def _count(self, step: str, items: IntArray) -> None:
        if len(items):
            self._areas[step] += self._area(items)
            tops = self._bottom[items] + self._instance.heights[items]
            self._height = max(self._height, int(tops.max()))

    def _area(self, items: IntArray) -> int:
        return exact_dot(self._instance.widths[items], self._instance.heights[items])

    def _boxes_of(self, items: IntArray) -> list[Box]:
        columns = self._left, self._bottom, self._instance.widths, self._instance.heights
        return list(map(Box, *(column[items].tolist() for column in columns)))


def _pushed_left(jobs: Sequence[Box]) -> list[Box]:
    """Jobs have no x, so they count as packed to the left at every moment."""
    _, starts, widths, lengths = np.array(jobs, np.int64).reshape(-1, 4).T
    moments, loads = load_steps(starts, widths, lengths)
    steps = zip(moments.tolist(), loads.tolist(), np.diff(moments).tolist(), strict=False)
    return [Box(0, moment, load, length) for moment, load, length in steps if load]


def _overflow_row(rounded: Rounded, loose: IntArray, limit: int) -> tuple[IntArray, IntArray]:
    """The tall items that make up C2, and the rest, which go on top of C1."""
    instance = rounded.instance
    tall = instance.heights[loose] >= rounded.precision.tall_height
    candidates = loose[tall][stable_order(-instance.heights[loose[tall]])]
    fits = instance.widths[candidates].cumsum() <= limit
    return candidates[fits], np.append(candidates[~fits], loose[~tall])
