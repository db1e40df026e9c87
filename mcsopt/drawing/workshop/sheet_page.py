"""The page of one layout: the sheet with its cuts and offcuts, its parts, and the list of cuts."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mcsopt.drawing.boxes import FONT_SIZES, Box, label, paint, text_length
from mcsopt.drawing.cut_wording import piece_text, saw_rules, stock_title
from mcsopt.drawing.workshop.cut_list import Corners, cut_table
from mcsopt.drawing.workshop.layout import BORDER, Page, smallest_page
from mcsopt.drawing.workshop.pages import draw_parts
from mcsopt.drawing.workshop.parts_list import PartsList
from mcsopt.drawing.workshop.texts import Phrase, Phrases, blank_page, wrapped
from mcsopt.problem.cutting.offcuts import Offcut
from mcsopt.problem.cutting.plan import CutPlan, Layout
from mcsopt.problem.cutting.saw import NEAR, NO_WASTE, Steps

OFFCUT_FILL = "#e3f1dc"

_CUT_COLOUR, _CUT_TYPE = "#0b57b0", 6
_NOTES_TYPE = 7.5


def sheet_page(
    plan: CutPlan, layout: Layout, steps: Steps, offcuts: Sequence[Offcut], title: str
) -> Figure:
    order, row = plan.order, plan.order.stock[layout.stock]
    listed = PartsList(order.parts, layout.parts.T)
    columns = plan.left, plan.bottom, plan.widths, plan.heights
    parts = [Box(part, *(int(column[part]) for column in columns)) for part in listed.kinds]
    if len(steps.at):
        names = {_corners(part): listed.key_of(part.item) for part in parts}
        names |= _offcut_names(plan, steps, offcuts)
        listed.tables.append(cut_table(order, steps, names))
    page = smallest_page(Box(0, 0, 0, row.width, row.height), parts, listed, folds=False)
    figure, axes = blank_page(page.width, page.height)
    [column] = page.columns
    draw_parts(axes, column, listed, plan.rotated)

    def on_page(x: float, y: float) -> tuple[float, float]:
        left, bottom, width, height = column.stock[1:]
        return left + x * width / row.width, bottom + y * height / row.height

    _draw_offcuts(axes, plan, offcuts, on_page)
    _draw_cuts(axes, steps, on_page)
    _write_header(axes, plan, layout, page, title, has_cuts=len(steps.at) > 0 or len(parts) == 1)
    listed.write(axes, page.list_area)
    return figure


def _corners(box: Box | Offcut) -> Corners:
    return tuple(map(int, (box.x, box.y, box.x + box.width, box.y + box.height)))


def _offcut_names(plan: CutPlan, steps: Steps, offcuts: Sequence[Offcut]) -> dict[Corners, str]:
    """An offcut is the piece of waste that holds it, less the sheet's margin."""
    names = {}
    near, far = steps.sides(plan.order.parts.rules.spacing)
    waste = np.where(steps.waste == NEAR, near, far)[:, steps.waste != NO_WASTE]
    for offcut in offcuts:
        corners = np.array(_corners(offcut))[:, None]
        holds = (waste[:2] <= corners[:2]).all(0) & (waste[2:] >= corners[2:]).all(0)
        names[tuple(waste[:, holds.argmax()].tolist())] = "offcut"
    return names


def _draw_offcuts(
    axes: Axes,
    plan: CutPlan,
    offcuts: Sequence[Offcut],
    on_page: Callable[[float, float], tuple[float, float]],
) -> None:
    for offcut in offcuts:
        x0, y0, x1, y1 = _corners(offcut)
        (left, bottom), (right, top) = on_page(x0, y0), on_page(x1, y1)
        box = Box(0, left, bottom, right - left, top - bottom)
        paint(axes, [box], OFFCUT_FILL, 0.3)
        size = piece_text(plan.order, offcut.width, offcut.height)
        texts = f"offcut\n{size}", f"offcut {size}", size
        label(axes, box, [(text, font) for text in texts for font in FONT_SIZES])


def _draw_cuts(
    axes: Axes, steps: Steps, on_page: Callable[[float, float], tuple[float, float]]
) -> None:
    """A cut's number stands at its start, on the side of the fence."""
    lines = [(on_page(x0, y0), on_page(x1, y1)) for x0, y0, x1, y1 in steps.lines().T.tolist()]
    axes.add_collection(LineCollection(lines, colors=_CUT_COLOUR, linewidths=0.5), autolim=False)
    numbers = []
    for number, (((x, y), _), vertical) in enumerate(zip(lines, steps.vertical, strict=True), 1):
        at = (x - 1 - text_length(str(number), _CUT_TYPE), y + 2) if vertical else (x + 2, y - 6)
        numbers.append(Phrase(*at, str(number), _CUT_TYPE, _CUT_COLOUR))
    axes.add_artist(Phrases(numbers))


def _write_header(
    axes: Axes, plan: CutPlan, layout: Layout, page: Page, title: str, has_cuts: bool
) -> None:
    order, top, parts = plan.order, page.height - BORDER, layout.parts[0]
    row, turnable = order.stock[layout.stock], order.parts.rules.turnable
    share = plan.widths[parts] @ plan.heights[parts].astype(float) / (row.width * row.height)
    remarks = {
        "grey is waste": True,
        "the parts do not come apart by edge-to-edge cuts; --guillotine gives such a plan": (
            not has_cuts
        ),
        "not to scale": page.stretched,
        "not all can be listed here; see the plan table and --cuts": not page.complete,
    }
    notes = [f"{share:.1%} used", *saw_rules(order)]
    notes += [remark for remark, applies in remarks.items() if applies]
    lines = wrapped(notes, "; ", page.width - 2 * BORDER, _NOTES_TYPE)[:2]
    stock = f"Stock: {stock_title(order, layout.stock)}"
    if turnable is None or not turnable[parts].all():
        stock += "      grain ⟷"
    phrases = [Phrase(BORDER, top - 6, title, 13, bold=True), Phrase(BORDER, top - 20, stock, 10)]
    phrases += [
        Phrase(BORDER, top - 31 - 9 * at, text, _NOTES_TYPE) for at, text in enumerate(lines)
    ]
    axes.add_artist(Phrases(phrases))
