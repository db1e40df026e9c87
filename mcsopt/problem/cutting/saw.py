"""The edge-to-edge cuts that take a plan apart, in an order that a saw can follow.

All the parallel cuts of a piece come together. Then each new piece is finished in turn.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.stages import NEVER
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import VerificationError
from mcsopt.support.sorting import stable_order

TRIM = 0  # In place of a stage: a cut that takes waste off one part, or off a sheet's edge.
NO_WASTE, NEAR, FAR = range(3)
_TRANSPOSED = [1, 0, 3, 2]


class Steps(NamedTuple):
    """Each cut has the piece on the saw from (x0, y0) to (x1, y1), and its line `at` an x or y.

    The kerf lies beyond the line. `waste` is the side with no part: NEAR the origin, or FAR.
    """

    sheet: IntArray
    stage: IntArray
    waste: IntArray
    at: IntArray
    x0: IntArray
    y0: IntArray
    x1: IntArray
    y1: IntArray
    vertical: IntArray

    @property
    def numbers(self) -> IntArray:
        """From 1 on each sheet."""
        return np.arange(1, len(self.sheet) + 1) - self.sheet.searchsorted(self.sheet)

    @property
    def fence(self) -> IntArray:
        """From the piece's near edge to the blade. Below 0 if the blade overhangs that edge."""
        return self.at - np.where(self.vertical, self.x0, self.y0)

    def lines(self) -> IntArray:
        """Rows of x0, y0, x1 and y1."""
        along = np.stack([self.x0, self.at, self.x1, self.at])
        return np.where(self.vertical, np.stack([self.at, self.y0, self.at, self.y1]), along)

    def sides(self, kerf: int) -> tuple[IntArray, IntArray]:
        """The near and the far piece that each cut leaves, as rows of x0, y0, x1 and y1."""
        near, cuts = np.stack([self.x0, self.y0, self.x1, self.y1]), np.arange(len(self.at))
        far = near.copy()
        near[3 - self.vertical, cuts], far[1 - self.vertical, cuts] = self.at, self.at + kerf
        return near, far

    def of(self, cuts: IntArray | BoolArray | slice) -> "Steps":
        return Steps(*(column[cuts] for column in self))


def layout_steps(plan: CutPlan) -> Steps:
    """`sheet` is the number of a layout. One that such cuts cannot take apart has no steps."""
    stages, vertical = plan.stages
    layouts = np.flatnonzero(stages != NEVER)
    sheets = plan.distinct_sheets[layouts]
    widths, heights, margins = plan.sheet_boxes(sheets)
    corners = np.stack([margins, 0 * margins if plan.order.bars else margins])
    steps = saw_steps(
        plan.on_strips(sheets), np.vstack([corners, widths, heights]), vertical[layouts]
    )
    return steps._replace(sheet=layouts[steps.sheet])


def saw_steps(plan: Plan, sheets: IntArray, vertical_first: BoolArray) -> Steps:
    """`sheets` has rows of x0, y0, x1 and y1. The edges before x0 and y0 are trimmed off first."""
    assert plan.left is not None
    boxes = np.stack([plan.left, plan.bottom, plan.left + plan.widths, plan.top])
    # A sheet whose first cut is vertical is worked on transposed.
    boxes = np.where(vertical_first[plan.cluster], boxes[_TRANSPOSED], boxes)
    sheets = np.where(vertical_first, sheets[_TRANSPOSED], sheets)
    kerf, places = plan.instance.rules.spacing, np.sort(plan.cluster)
    trims = _edge_trims(sheets, places.searchsorted(np.arange(sheets.shape[1])), kerf)
    stages = _stages(boxes, plan.cluster, sheets[:, plan.cluster], kerf)
    table = np.concatenate([*trims, *stages], axis=1)
    table = table[1:, stable_order(table[0])]
    turned = vertical_first[table[0]]
    table[4:8], table[8] = np.where(turned, table[4:8][_TRANSPOSED], table[4:8]), table[8] ^ turned
    return Steps(*table)


def _edge_trims(sheets: IntArray, places: IntArray, kerf: int) -> Iterator[IntArray]:
    numbers, pieces = np.arange(len(places)), sheets * [[0], [0], [1], [1]]
    for low in (1, 0):
        line = sheets[low] - kerf
        columns = np.broadcast_arrays(places, numbers, TRIM, NEAR, line, *pieces, 1 - low)
        yield np.stack(columns)[:, sheets[low] > 0]
        pieces[low] = sheets[low]


def _stages(boxes: IntArray, sheet: IntArray, pieces: IntArray, kerf: int) -> Iterator[IntArray]:
    """Each stage's cuts: the piece's place in the depth-first order, then the columns of Steps."""
    # For each item that is not yet free: its piece, as a box and as a place in that order.
    items, place = np.arange(len(sheet)), np.sort(sheet).searchsorted(sheet)
    low, stage, idle_stages = 1, 0, 0
    while len(items):
        high, stage = low + 2, stage + 1
        ends = boxes[high, items][stable_order(place, boxes[high, items])]
        order = stable_order(place, boxes[low, items])
        items, pieces, place = items[order], pieces[:, order], place[order]
        begins, opens_piece = boxes[low, items], np.diff(place, prepend=-1) > 0
        firsts = np.flatnonzero(opens_piece | (begins >= np.roll(ends, 1) + kerf))
        sizes = np.diff(firsts, append=len(items))
        begins, ends = begins[firsts], ends[firsts + sizes - 1]
        is_first = opens_piece[firsts]
        is_last = np.roll(is_first, -1)

        # Each run of items may need a cut before it, and one after it.
        material_from = np.where(is_first, pieces[low, firsts], np.roll(ends, 1) + kerf)
        needed = np.stack([begins > material_from, ends < pieces[high, firsts]], axis=1)
        runs, is_after = np.nonzero(needed)
        owners = firsts[runs]
        on_saw = pieces[:, owners]
        on_saw[low] = np.where(is_after, begins[runs], material_from[runs])
        columns = (
            place[owners],
            sheet[items[owners]],
            np.where((is_first & is_last & (sizes == 1))[runs], TRIM, stage),
            np.where(is_after, np.where(is_last[runs], FAR, NO_WASTE), NEAR),
            np.where(is_after, ends[runs], begins[runs] - kerf),
            *on_saw,
            1 - low,
        )
        yield np.stack(np.broadcast_arrays(*columns))

        pieces[low], pieces[high] = np.repeat(begins, sizes), np.repeat(ends, sizes)
        place = np.repeat(place[firsts] + firsts - place.searchsorted(place[firsts]), sizes)
        unfinished = (pieces != boxes[:, items]).any(0)
        items, pieces, place = items[unfinished], pieces[:, unfinished], place[unfinished]
        low, idle_stages = 1 - low, 0 if len(owners) else idle_stages + 1
        if idle_stages == 2:
            raise VerificationError("edge-to-edge cuts cannot take this plan apart")
