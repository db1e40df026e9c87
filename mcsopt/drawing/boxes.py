"""Every item as a box: a Gantt chart for each cluster, or the strips side by side."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.typing import ColorType

from mcsopt.drawing.axes import axis_name, panels, printable
from mcsopt.drawing.measures import lanes_of
from mcsopt.drawing.wording import TURNED
from mcsopt.problem.machine_numbers import machine_runs
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result
from mcsopt.problem.rules import NOT_FIXED
from mcsopt.support.arrays import IntArray

MAX_LABELLED = 400
FONT_SIZES = (9, 7.5, 6)
FIXED_FILL, FIXED_LINES, FIXED_HATCH = "#d3d8e1", "#8d96a5", "///"

_SHORTEST_CUT_LABEL = 5
_MARGIN_POINTS = 3
# Light fills, so that black labels read well on all of them, and no grey, which means idle.
_FILLS = [colormaps["Set3"](index) for index in (0, 2, 3, 4, 5, 6, 7, 9, 10, 11)]

Wording = tuple[str, float]  # A text, and a font size to try it in.


class Box(NamedTuple):
    item: int
    x: float
    y: float
    width: float
    height: float


def draw_gantt(figure: Figure, result: Result) -> None:
    """Time runs to the right. A job on machines that are not adjacent has several boxes."""
    plan, scale = result.plan, 10**result.instance.width_decimals
    grid = panels(figure, result, upright=False, inches=3.6 if plan.instance.clusters == 1 else 1.6)
    boxes: list[list[Box]] = [[] for _ in grid]
    starts, ends = plan.start, plan.end
    for job, edges in enumerate(machine_runs(plan)):
        for low, high in zip(edges[::2], edges[1::2], strict=True):
            box = Box(job, starts[job], low / scale, ends[job] - starts[job], (high - low) / scale)
            boxes[plan.cluster[job]].append(box)
    for cluster in np.unique(plan.cluster[plan.widths == 0]):
        boxes[cluster] += _lanes_below(grid[cluster], plan, cluster)
    if not plan.instance.rules.resources:
        figure.supylabel("machines", fontsize=9)
    _fill(figure, grid, boxes, result)
    if (fixed := plan.instance.rules.fixed) is not None:
        for axes, own in zip(grid, boxes, strict=True):
            hatched = [box for box in own if fixed[box.item] != NOT_FIXED]
            paint(axes, hatched, FIXED_FILL, 0.6).set(edgecolor=FIXED_LINES, hatch=FIXED_HATCH)


def draw_strips(figure: Figure, result: Result) -> None:
    """Shapes are true to scale, unless that would make a strip a sliver."""
    instance = result.instance
    true_inches = 6.2 * instance.capacity / 10**instance.width_decimals / (result.objective or 1)
    grid = panels(figure, result, upright=True, inches=float(np.clip(true_inches, 1.2, 9)))
    grid[0].set_ylabel(axis_name(result))
    _fill(figure, grid, rectangles_of(result.plan), result)


def rectangles_of(plan: Plan) -> list[list[Box]]:
    """For each strip or sheet, its items as they lie, in the user's units."""
    widths = plan.widths / 10**plan.instance.width_decimals
    boxes: list[list[Box]] = [[] for _ in range(plan.instance.clusters)]
    assert plan.x is not None
    for item, box in enumerate(zip(plan.x, plan.y, widths, plan.end - plan.y, strict=True)):
        boxes[plan.strip[item]].append(Box(item, *box))
    return boxes


def paint(
    axes: Axes, boxes: Sequence[Box], fills: ColorType | list[ColorType], outline: float
) -> PolyCollection:
    corners = [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for _, x, y, w, h in boxes]
    shapes = PolyCollection(corners, facecolors=fills, edgecolors="#444444", linewidths=outline)
    axes.add_collection(shapes, autolim=False)
    return shapes


def fills_of(boxes: Sequence[Box], ranks: IntArray | dict[int, int]) -> list[ColorType]:
    return [_FILLS[ranks[box.item] % len(_FILLS)] for box in boxes]


def wordings_of(plan: Plan, item: int) -> list[Wording]:
    """The id in smaller and smaller type, and then cut short."""
    name = printable(plan.instance.id_of(item))
    mark = f" {TURNED}" if plan.rotated is not None and plan.rotated[item] else ""
    cuts = range(len(name) - 1, _SHORTEST_CUT_LABEL - 1, -2)
    whole = [(text, size) for text in (name + mark, name) for size in FONT_SIZES]
    return [*whole, *((name[:cut] + "…", FONT_SIZES[-1]) for cut in cuts)] if name.strip() else []


def label(axes: Axes, box: Box, wordings: Iterable[Wording]) -> bool:
    """Write the first wording that fits into the box, turned if need be. False if none does."""
    corners = axes.transData.transform([(box.x, box.y), (box.x + box.width, box.y + box.height)])
    width, height = (corners[1] - corners[0]) * 72 / axes.figure.dpi
    for text, size in wordings:
        if (rotation := rotation_to_fit((text, size), width, height)) is not None:
            x, y = box.x + box.width / 2, box.y + box.height / 2
            drawn = axes.text(x, y, text, size=size, rotation=rotation, ha="center", va="center")
            drawn.set_in_layout(False)
            return True
    return False


def rotation_to_fit(wording: Wording, width: float, height: float) -> int | None:
    """The degrees at which the text fits into that many points, if it does."""
    (text, size), across, up = wording, width - _MARGIN_POINTS, height - _MARGIN_POINTS
    depth = size - 1 + 1.3 * size * text.count("\n")
    if depth > min(across, up):  # Measuring the text is slow.
        return None
    length = max(text_length(line, size) for line in text.split("\n"))
    return 0 if length <= across else 90 if length <= up else None


def text_length(text: str, size: float) -> float:
    """In points."""
    return size * _length_in_ems(text)


@lru_cache(maxsize=16_384)
def _length_in_ems(text: str) -> float:
    font = FontProperties(size=1)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


def _lanes_below(axes: Axes, plan: Plan, cluster: int) -> list[Box]:
    """Jobs that need no machines lie in lanes below the cluster's."""
    jobs = np.flatnonzero((plan.widths == 0) & (plan.cluster == cluster))
    lanes, top = lanes_of(plan, jobs), axes.get_ylim()[1]
    count = lanes.max() + 1
    height = top * min(1 / 7, 0.6 / count)
    floor = -height * (count + 0.3)
    axes.axhspan(floor, 0, color="white", zorder=0)
    axes.axhline(0, color="#999999", linewidth=0.8)
    axes.set_ylim(floor, top)
    axes.text(1.008, floor / 2, "no machines", transform=axes.get_yaxis_transform(), va="center")
    starts, ends = plan.start[jobs], plan.end[jobs]
    return [
        Box(job, start, floor + height * (count - 1 - lane), end - start, height)
        for job, start, end, lane in zip(jobs.tolist(), starts, ends, lanes, strict=True)
    ]


def _fill(figure: Figure, grid: list[Axes], boxes: list[list[Box]], result: Result) -> None:
    labelled = len(result.instance) <= MAX_LABELLED
    for axes, own in zip(grid, boxes, strict=True):
        # Colours go by position, so that neighbours rarely share one.
        by_position = dict.fromkeys(box.item for box in sorted(own, key=lambda box: box[1:3]))
        ranks = {item: rank for rank, item in enumerate(by_position)}
        paint(axes, own, fills_of(own, ranks), 0.6 if labelled else 0.15)
    if labelled:
        figure.draw_without_rendering()  # Only now do the panels have their final size.
        for axes, own in zip(grid, boxes, strict=True):
            for box in own:
                label(axes, box, wordings_of(result.plan, box.item))
