"""All the sheets of a cut list in one picture, or the share used of each if they are many."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mcsopt.drawing.axes import FIGURE_WIDTH, IDLE, IN_USE, printable
from mcsopt.drawing.boxes import (
    FONT_SIZES,
    MAX_LABELLED,
    Box,
    fills_of,
    label,
    paint,
    rectangles_of,
    text_length,
    wordings_of,
)
from mcsopt.drawing.measures import bar_thickness, layout_shares, shares_used, size_ranks, stock_top
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result
from mcsopt.support.arrays import FloatArray, ceil_div

_GAP_INCHES = 0.12
_TITLE_INCHES = 0.26
_THINNEST_INCHES = 0.3


def draw_sheets(figure: Figure, result: Result) -> None:
    instance = result.instance
    heights = np.full(instance.clusters, stock_top(result) / 10**instance.height_decimals)
    titles = [
        [f"sheet {sheet}: {share:.0%} used", f"{sheet}: {share:.0%}", str(sheet)]
        for sheet, share in enumerate(shares_used(result))
    ]
    _draw_grid(figure, result.plan, heights, titles)


def draw_layouts(figure: Figure, plan: CutPlan, count: int, first: int = 1) -> None:
    """The first so many, each once. `first` is the number of the first sheet."""
    order, sheets = plan.order, plan.distinct_sheets[:count]
    strips, heights = plan.on_strips(sheets), plan.sheet_boxes(sheets)[1]
    if thickness := bar_thickness(order):
        heights = 0 * heights + thickness
        thick = strips.instance.derived(heights=np.full(len(strips), thickness))
        strips = replace(strips, instance=thick)
    titles = []
    for layout, share in zip(plan.layouts[:count], layout_shares(plan), strict=False):
        name = f"{plan.sheets_text(layout, first)} × {layout.repeats:,}"
        stock = f" of {printable(order.stock[layout.stock].id)}" if len(order.stock) > 1 else ""
        titles.append([f"{name}{stock}: {share:.0%} used", name, f"× {layout.repeats:,}"])
    _draw_grid(figure, strips, heights / 10**order.decimals, titles)


def _draw_grid(figure: Figure, plan: Plan, heights: FloatArray, titles: list[list[str]]) -> None:
    """The axes count in inches. A sheet gets the first title that fits, and a size one colour."""
    instance, height = plan.instance, heights.max()
    count, widths = instance.clusters, instance.capacities / 10**instance.width_decimals
    page = FIGURE_WIDTH * np.clip((count / 16) ** 0.3, 1, 2)

    def scale_with(columns: int) -> float:
        across = (page / columns - _GAP_INCHES) / widths.max()
        return min(across, (0.7 * page / ceil_div(count, columns) - _TITLE_INCHES) / height)

    columns = max(range(1, min(count, int(page * 2)) + 1), key=scale_with)
    per_x, per_y = (
        max(scale_with(columns), _THINNEST_INCHES / side) for side in (widths.max(), height)
    )
    cell = (widths.max() * per_x + _GAP_INCHES, height * per_y + _TITLE_INCHES)
    size = (columns * cell[0], ceil_div(count, columns) * cell[1])
    figure.set_size_inches(max(size[0], 8) + 0.2, size[1] + 0.7)
    axes = figure.subplots()
    axes.set(xlim=(-_GAP_INCHES / 2, size[0]), ylim=(-size[1] - 0.02, 0), aspect="equal")
    axes.set_axis_off()

    sheets, parts = [], []
    for sheet, own in enumerate(rectangles_of(plan)):
        left, floor = sheet % columns * cell[0], -(sheet // columns + 1) * cell[1]
        sheets.append(Box(sheet, left, floor, widths[sheet] * per_x, heights[sheet] * per_y))
        parts += [
            Box(item, left + x * per_x, floor + y * per_y, width * per_x, tall * per_y)
            for item, x, y, width, tall in own
        ]
        room = 72 * cell[0] - 4
        fitting = (text for text in titles[sheet] if text_length(text, FONT_SIZES[1]) < room)
        title, top = next(fitting, titles[sheet][-1]), floor + heights[sheet] * per_y
        axes.text(left, top + 0.04, title, size=FONT_SIZES[1], in_layout=False)
    paint(axes, sheets, IDLE, 0.8)
    paint(axes, parts, fills_of(parts, size_ranks(plan)), 0.5 if len(parts) < 1000 else 0.25)
    if len(parts) <= MAX_LABELLED:
        figure.draw_without_rendering()
        for part in parts:
            label(axes, part, wordings_of(plan, part.item))


def draw_sheet_shares(figure: Figure, result: Result) -> None:
    axes, shares = figure.subplots(), shares_used(result)
    # More steps than the picture has pixels would only be slow.
    firsts = np.unique(np.linspace(0, len(shares), 2_000).astype(int))
    means = np.add.reduceat(shares, firsts[:-1]) / np.diff(firsts)
    axes.stairs(means, firsts - 0.5, fill=True, color=IN_USE)
    axes.set(xlabel="sheet", ylabel="material used", facecolor=IDLE)
    axes.set(xlim=(-0.5, len(shares) - 0.5), ylim=(0, 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
