"""The pieces of waste that are worth keeping."""

from typing import NamedTuple

import numpy as np

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.saw import FAR, NEAR, layout_steps
from mcsopt.problem.cutting.stages import NEVER
from mcsopt.problem.cutting.stock import StockEntry, in_unit, sizes_of, stock_list
from mcsopt.problem.groups import Groups
from mcsopt.problem.units import to_grid
from mcsopt.support.arrays import BoolArray, IntArray, ceil_div
from mcsopt.support.errors import InputError


class Offcut(NamedTuple):
    """On the grid. It lies inside the margins, and a kerf away from every part."""

    layout: int
    x: int
    y: int
    width: int
    height: int


def offcuts_of(plan: CutPlan, least: StockEntry | None = None) -> list[Offcut]:
    """Those that hold the `least` size either way round; by default, the order's smallest part."""
    if not len(plan):
        return []
    steps, order = layout_steps(plan), plan.order
    near, far = steps.sides(order.parts.rules.spacing)
    is_near, is_far = steps.waste == NEAR, steps.waste == FAR
    beyond = _beyond_the_parts(plan)
    layouts = np.concatenate([steps.sheet[is_near], steps.sheet[is_far], beyond[0]])
    x0, y0, x1, y1 = np.hstack([near[:, is_near], far[:, is_far], beyond[1:]])
    widths, heights, margins = plan.sheet_boxes(plan.distinct_sheets[layouts])
    x0, x1 = np.maximum(x0, margins), np.minimum(x1, widths - margins)
    if not order.bars:
        y0, y1 = np.maximum(y0, margins), np.minimum(y1, heights - margins)
    table = np.stack([layouts, x0, y0, x1 - x0, y1 - y0], axis=1)
    kept = table[_holds(table[:, 3], table[:, 4], _least_size(order, least))]
    return sorted(Offcut(*row) for row in kept.tolist())


def check_least_size(orders: Order | Groups[Order], least: StockEntry | None) -> None:
    for order in orders.values() if isinstance(orders, Groups) else [orders]:
        if least is not None:
            _least_size(order, least)


def _least_size(order: Order, least: StockEntry | None) -> tuple[int, int]:
    """On the grid. One length alone is that of both sides of a sheet."""
    if least is None:
        parts = order.parts
        smallest = int(np.argmin(parts.widths * parts.heights.astype(float)))
        return int(parts.widths[smallest]), int(parts.heights[smallest])
    try:
        [row] = in_unit(stock_list(least, order.bars), 0, order.parts.unit)
        values, decimals = to_grid(sizes_of([row]), "size")
    except (InputError, ValueError) as error:
        cause = str(error).removeprefix("stock").lstrip(": ")
        raise InputError(f"min_offcut: {cause}") from None
    if order.bars and len(values) > 1:
        raise InputError("min_offcut: the parts are cut from bars, so give one length")
    sizes = [max(1, ceil_div(size * 10**order.decimals, 10**decimals)) for size in values.tolist()]
    return sizes[0], 1 if order.bars else sizes[-1]


def _holds(widths: IntArray, heights: IntArray, size: tuple[int, int]) -> BoolArray:
    return (np.maximum(widths, heights) >= max(size)) & (np.minimum(widths, heights) >= min(size))


def _beyond_the_parts(plan: CutPlan) -> IntArray:
    """For layouts without guillotine cuts: rows of the layout, and of the box of each offcut."""
    layouts = np.flatnonzero(plan.stages[0] == NEVER)
    sheets, kerf = plan.distinct_sheets[layouts], plan.order.parts.rules.spacing
    ends = np.zeros((2, plan.sheets), np.int64)
    np.maximum.at(ends[0], plan.sheet, plan.left + plan.widths)
    np.maximum.at(ends[1], plan.sheet, plan.bottom + plan.heights)
    (right, top), (widths, heights, _) = ends[:, sheets], plan.sheet_boxes(sheets)
    # The larger of the two gets the corner.
    side_first = (widths - right) * heights.astype(float) >= (heights - top) * widths.astype(float)
    zero = np.zeros_like(layouts)
    side = [layouts, right + kerf, zero, widths, np.where(side_first, heights, top)]
    above = [layouts, zero, top + kerf, np.where(side_first, right, widths), heights]
    return np.hstack([side, above])
