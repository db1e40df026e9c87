"""A PDF with a page for each sheet or strip: the drawing, and below it the list of its parts."""

from typing import IO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages

from mcsopt.drawing.axes import number
from mcsopt.drawing.boxes import FONT_SIZES, Box, Wording, label, paint, rectangles_of
from mcsopt.drawing.measures import shares_used, stock_top
from mcsopt.drawing.wording import (
    TURNED,
    rules_in_force,
    stock_name,
    stock_text,
    with_unit,
)
from mcsopt.drawing.workshop.layout import BORDER, CALLOUT_PITCH, Column, Page, smallest_page
from mcsopt.drawing.workshop.parts_list import PartsList
from mcsopt.drawing.workshop.texts import blank_page
from mcsopt.problem.result import Result
from mcsopt.support.arrays import BoolArray, IntArray

MAX_PAGES = 500
MAX_PARTS = 5_000

_SMALL_TYPE = 7
WASTE_FILL = "#dddddd"


def write_pages(result: Result, stream: IO[bytes], metadata: dict[str, None]) -> None:
    instance, shares = result.instance, shares_used(result)
    height = stock_top(result) / 10**instance.height_decimals
    with PdfPages(stream, metadata=metadata) as pages:
        for sheet, parts in enumerate(rectangles_of(result.plan)):
            width = int(instance.capacities[sheet]) / 10**instance.width_decimals
            listed = PartsList(instance, np.array([[part.item] for part in parts]))
            page = smallest_page(Box(sheet, 0, 0, width, height), parts, listed)
            figure, axes = blank_page(page.width, page.height)
            for column in page.columns:
                draw_parts(axes, column, listed, result.plan.rotated)
                if len(page.columns) > 1:
                    _mark_fold(axes, column)
            _write_header(axes, result, page, sheet, shares[sheet])
            listed.write(axes, page.list_area)
            pages.savefig(figure)


def _mark_fold(axes: Axes, column: Column) -> None:
    paint(axes, column.overlap, "white", 0.3).set_hatch("////")
    x, y = column.stock.x, column.stock.y - 2
    axes.text(x, y, f"y = {number(column.start)}", size=_SMALL_TYPE, va="top")


def draw_parts(
    axes: Axes, column: Column, listed: PartsList, rotated: BoolArray | IntArray | None
) -> None:
    stock = column.stock
    paint(axes, [stock], WASTE_FILL, 1)
    paint(axes, column.parts, "white", 0.7)

    def wordings(item: int) -> list[Wording]:
        (name, size, _), key = listed.kinds[item], listed.key_of(item)
        size += f" {TURNED}" if rotated is not None and rotated[item] else ""
        names = [f"{key}: {name}", key] if name else [key]
        texts = [f"{title}{between}{size}" for title in names for between in ("\n", ", ")]
        return [(text, font) for text in (*texts, key) for font in FONT_SIZES]

    earlier_texts = len(axes.texts)
    unnamed = [part for part in column.parts if not label(axes, part, wordings(part.item))]
    if unnamed:
        for text in axes.texts[earlier_texts:]:  # The lines pass behind the labels.
            text.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0})
        _call_out(axes, stock, unnamed[: column.callout_slots], listed)


def _call_out(axes: Axes, stock: Box, parts: list[Box], listed: PartsList) -> None:
    """A part that cannot hold its key has it beside the sheet, at the end of a line."""
    parts = sorted(parts, key=lambda part: (part.y + part.height / 2, -part.x))
    middles = np.array([part.y + part.height / 2 for part in parts])
    steps = CALLOUT_PITCH * np.arange(len(parts))
    # As near to its part as the keys below allow, and with room for those above.
    highest = stock.y + stock.height - steps.max(initial=0)
    places = np.minimum(np.maximum.accumulate(middles - steps), highest) + steps
    edge = stock.x + stock.width + 10
    for part, middle, place in zip(parts, middles, places, strict=True):
        line = [part.x + part.width / 2, edge], [middle, place]
        axes.plot(*line, "o:", color="#004488", linewidth=0.5, markersize=1, markevery=[0])
        axes.text(edge + 2, place, listed.key_of(part.item), size=_SMALL_TYPE, va="center")


def _write_header(axes: Axes, result: Result, page: Page, sheet: int, share: float) -> None:
    instance, top = result.instance, page.height - BORDER
    size = stock_text(result, instance.capacities[sheet])
    title = f"{stock_name(result).capitalize()} {sheet}: {with_unit(size, instance)}"
    remarks = {
        "grey is waste": True,
        "a hatched part is drawn whole in another column": len(page.columns) > 1,
        "not to scale": page.stretched,
        "not every part can be named here; see the plan table": not page.complete,
    }
    notes = [f"{share:.1%} used", *rules_in_force(instance)]
    notes += [remark for remark, applies in remarks.items() if applies]
    axes.text(BORDER, top - 12, title, size=14, weight="bold")
    place = f"{page.paper}, page {sheet + 1} of {instance.clusters}"
    axes.text(page.width - BORDER, top - 12, place, ha="right")
    axes.text(BORDER, top - 20, "; ".join(notes), size=8, va="top", wrap=True)
