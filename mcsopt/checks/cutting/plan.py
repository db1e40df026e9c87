"""Check a plan of `cut`: the stock on hand, the edges, the kerf, the cuts and their stages."""

import numpy as np

from mcsopt.checks.plan import check_plan
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.stages import NEVER, stages_needed
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import grid_text
from mcsopt.support.errors import VerificationError


def check_cut_plan(plan: CutPlan) -> None:
    """Raise VerificationError at the first fault. Sheets that are cut alike are checked once."""
    if not len(plan):
        return
    _check_stock(plan)
    _check_turns(plan)
    _check_edges(plan)
    strips = plan.on_strips(plan.distinct_sheets)
    try:
        check_plan(strips)
    except VerificationError as error:
        raise VerificationError(_by_sheet(plan, str(error))) from None
    _check_stages(plan, strips)


def _check_stock(plan: CutPlan) -> None:
    for row, used in zip(plan.order.stock, plan.pieces_used, strict=True):
        if row.quantity is not None and used > row.quantity:
            raise VerificationError(
                f"the plan cuts {used:,} of stock {row.id!r}, and there are {row.quantity:,}"
            )


def _check_turns(plan: CutPlan) -> None:
    parts = plan.order.parts
    if plan.rotated is None or parts.rules.turnable is None:
        return
    if (locked := plan.rotated & ~parts.rules.turnable).any():
        name = parts.id_of(int(locked.argmax()))
        raise VerificationError(f"part {name!r} is turned, but may not rotate")


def _check_edges(plan: CutPlan) -> None:
    order, rows = plan.order, plan.stock_used[plan.sheet]
    widths, heights, margins = np.array([(s.width, s.height, s.margin) for s in order.stock]).T
    for name, begins, sizes, extents, edges in (
        ("x", plan.left, plan.widths, widths, margins),
        ("y", plan.bottom, plan.heights, heights, 0 * margins if order.bars else margins),
    ):
        outside = (begins < edges[rows]) | (begins + sizes > (extents - edges)[rows])
        if outside.any():
            part = int(outside.argmax())
            row = order.stock[rows[part]]
            begin, end, margin = (
                grid_text(value, order.decimals)
                for value in (begins[part], begins[part] + sizes[part], row.margin)
            )
            raise VerificationError(
                f"part {order.parts.id_of(part)!r} spans {name} = {begin} to {end}, outside "
                f"{order.piece} {plan.sheet[part] + 1} of {order.size_text(row.width, row.height)}"
                + (f" less its margin of {margin}" if row.margin else "")
            )


def _check_stages(plan: CutPlan, strips: Plan) -> None:
    most, first_cut = plan.order.max_stages, plan.order.first_cut
    if most is None:
        return
    directions = [first_cut] if first_cut else ["horizontal", "vertical"]
    too_many = np.all([stages_needed(strips, first, most) == NEVER for first in directions], 0)
    if too_many.any():
        sheet = plan.distinct_sheets[too_many.argmax()] + 1
        raise VerificationError(
            f"sheet {sheet} cannot be cut in {most} stage{'s' if most > 1 else ''}"
            + (f" that begin with {first_cut} cuts" if first_cut else "")
        )


def _by_sheet(plan: CutPlan, fault: str) -> str:
    """The same fault, with the sheet's number for that of the strip that stood for it."""
    before, found, after = fault.rpartition(" in strip ")
    if not found:
        return fault
    rest = after.lstrip("0123456789")
    sheet = plan.distinct_sheets[int(after.removesuffix(rest))] + 1
    return f"{before} on {plan.order.piece} {sheet}{rest}"
