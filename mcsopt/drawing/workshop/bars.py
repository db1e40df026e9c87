"""Bars as a compact list: for each layout a small picture, and its cuts in order."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from matplotlib.figure import Figure

from mcsopt.drawing.axes import printable
from mcsopt.drawing.boxes import Box, text_length
from mcsopt.drawing.cut_wording import saw_rules, stock_title
from mcsopt.drawing.wording import height_text, length_text
from mcsopt.drawing.workshop.flow import ROOM, Flow
from mcsopt.drawing.workshop.layout import BORDER
from mcsopt.drawing.workshop.pages import WASTE_FILL
from mcsopt.drawing.workshop.parts_list import kind_of
from mcsopt.drawing.workshop.sheet_page import OFFCUT_FILL
from mcsopt.drawing.workshop.texts import LINE, Phrase, wrapped
from mcsopt.problem.cutting.offcuts import Offcut
from mcsopt.problem.cutting.plan import CutPlan, Layout

_THICKNESS, _SMALL_TYPE = 12, 7


def bar_pages(
    plan: CutPlan, layouts: Sequence[Layout], offcuts: Sequence[Offcut], title: str
) -> Iterator[Figure]:
    flow, order = Flow(title), plan.order
    notes = ["cut from the left, with the stop at each length", *saw_rules(order)]
    flow.line("; ".join(notes), 7.5)
    of_layout = {offcut.layout: offcut for offcut in offcuts}
    for number, layout in enumerate(layouts):
        lines = wrapped(_cuts(plan, layout, of_layout.get(number)), ";  ", ROOM)
        flow.need(34 + LINE * min(len(lines), 5))
        flow.down(6)
        name = f"{plan.sheets_text(layout).capitalize()}   × {layout.repeats:,}"
        flow.line(f"{name}   from {printable(stock_title(order, layout.stock))}", bold=True)
        _draw_bar(flow, plan, layout, of_layout.get(number))
        for line in lines:
            flow.line(line)
    return flow.figures()


def _cuts(plan: CutPlan, layout: Layout, offcut: Offcut | None) -> list[str]:
    parts, margin = plan.order.parts, plan.order.stock[layout.stock].margin
    cuts = [f"trim {height_text(parts, margin)}"] if margin else []
    places = [(int(parts.widths[copies[0]]), kind_of(parts, copies)) for copies in layout.parts.T]
    for (length, kind), run in groupby(places):
        words = ", ".join(filter(None, (kind.name, *kind.kept)))
        cuts.append(f"{len(list(run))} × {height_text(parts, length)} {words}".rstrip())
    return cuts + ([f"offcut {height_text(parts, offcut.width)}"] if offcut else [])


def _draw_bar(flow: Flow, plan: CutPlan, layout: Layout, offcut: Offcut | None) -> None:
    order, y = plan.order, flow.down(_THICKNESS + 3)
    scale = ROOM / max(row.width for row in order.stock)

    def fill(begin: int, length: int, colour: str, labelled: bool = True) -> None:
        box = Box(0, BORDER + begin * scale, y, length * scale, _THICKNESS)
        flow.fill(box, colour)
        text = length_text(order.parts, length)
        if labelled and (spare := box.width - text_length(text, _SMALL_TYPE)) > 2:
            flow.write([Phrase(box.x + spare / 2, y + 3.5, text, _SMALL_TYPE)])

    fill(0, order.stock[layout.stock].width, WASTE_FILL, labelled=False)
    for part in layout.parts[0].tolist():
        fill(int(plan.left[part]), int(plan.widths[part]), "white")
    if offcut:
        fill(offcut.x, offcut.width, OFFCUT_FILL)
