"""The layout as DXF, for a cutter or a CAD program."""

import io
import logging
import re
from typing import IO

import numpy as np
from ezdxf import colors, units, zoom
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result

_log = logging.getLogger("mcsopt")
_UNITS = {"mm": units.MM, "cm": units.CM, "m": units.M, "in": units.IN, "ft": units.FT}
_LAYERS = {"PARTS": colors.WHITE, "LABELS": colors.BLUE, "STOCK": colors.GRAY}
_STRIPS_APART = 0.1  # Of the widest strip.
_TALLEST_LABEL = 0.025  # Likewise.
_LONGEST_LABEL = 250
# What a CAD program would read as a line break, a symbol, a field or a character's number.
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]")
_PERCENT_CODE = re.compile(r"%[%<]")
_CHARACTER_CODE = re.compile(r"\\(?=[UuMm]\+)")

_Box = tuple[float, float, float, float]


def write_dxf(result: Result | CutResult, stream: IO[bytes]) -> None:
    instance = result.order.parts if isinstance(result, CutResult) else result.instance
    if instance.unit is None:
        example = "--stock 96x48in" if isinstance(result, CutResult) else "--width 48in"
        _log.warning("the DXF takes the sizes as millimetres; give a unit, as in %s", example)
    document = new("R2010", units=_UNITS[instance.unit or "mm"])
    for name, colour in _LAYERS.items():
        document.layers.add(name, color=colour)
    if isinstance(result, CutResult):
        _draw_layouts(document.modelspace(), result.plan)
    else:
        _draw_strips(document.modelspace(), result.plan)
    text = io.TextIOWrapper(stream, document.output_encoding, "replace", newline="")
    try:
        document.write(text)
    finally:
        text.detach()


def _draw_layouts(space: Modelspace, plan: CutPlan) -> None:
    """Each layout once, under a caption with its repeats: sheets in a row, and bars in a column."""
    order, scale = plan.order, 10.0**plan.order.decimals
    widest = max(row.width for row in order.stock) / scale
    tallest, x, y = _TALLEST_LABEL * widest, 0.0, 0.0
    for layout in plan.layouts:
        row = order.stock[layout.stock]
        width, height = row.width / scale, 2 * tallest if order.bars else row.height / scale
        _outline(space, (x, y, x + width, y + height), "STOCK")
        caption = f"{plan.sheets_text(layout)}, × {layout.repeats}: {row.id}"
        above = x, y + height, x + width, y + height + 2 * tallest
        _label(space, above, caption, tallest)
        for copies in layout.parts.T:
            part = copies[0]
            left, bottom = x + plan.left[part] / scale, y + plan.bottom[part] / scale
            top = bottom + (height if order.bars else plan.heights[part] / scale)
            box = left, bottom, left + plan.widths[part] / scale, top
            _outline(space, box, "PARTS")
            _label(space, box, plan.ids_text(copies), tallest)
        x, y = (x, y - 3 * height) if order.bars else (x + width + _STRIPS_APART * widest, y)
    if len(plan):
        zoom.extents(space)


def _draw_strips(space: Modelspace, plan: Plan) -> None:
    """The strips that hold parts stand side by side, from left to right."""
    instance = plan.instance
    assert plan.left is not None
    across, along = 10.0**instance.width_decimals, 10.0**instance.height_decimals
    used, position = np.unique(plan.cluster, return_inverse=True)
    widths = instance.capacities[used].astype(float)
    length = float(instance.rules.sheet_height or plan.height / along)
    pitches = widths + np.ceil(_STRIPS_APART * instance.capacity)
    origins = pitches.cumsum() - pitches
    for origin, width in zip(origins.tolist(), widths.tolist(), strict=True):
        _outline(space, (origin / across, 0, (origin + width) / across, length), "STOCK")
    left = origins[position] + plan.left
    corners = left / across, plan.bottom / along, (left + plan.widths) / across, plan.top / along
    for item, box in enumerate(np.stack(corners, axis=1).tolist()):
        _outline(space, box, "PARTS")
        _label(space, box, instance.id_of(item), _TALLEST_LABEL * instance.capacity / across)
    if len(plan):
        zoom.window(space, (0, 0), (pitches.sum() / across, length))


def _outline(space: Modelspace, box: _Box, layer: str) -> None:
    x0, y0, x1, y1 = box
    corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    space.add_lwpolyline(corners, "xy", close=True, dxfattribs={"layer": layer})


def _label(space: Modelspace, box: _Box, name: str, tallest: float) -> None:
    """Along the part's longer side, and small enough to stay inside it."""
    x0, y0, x1, y1 = box
    name = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
    shorter, longer = sorted([x1 - x0, y1 - y0])
    label = space.add_text(
        _as_text(name),
        height=min(tallest, shorter / 2, longer / (len(name) + 1)),
        rotation=90 if y1 - y0 > x1 - x0 else 0,
        dxfattribs={"layer": "LABELS"},
    )
    label.set_placement(((x0 + x1) / 2, (y0 + y1) / 2), align=TextEntityAlignment.MIDDLE_CENTER)


def _as_text(name: str) -> str:
    """With DXF's escapes, so that a CAD program shows the characters themselves."""
    name = _CONTROL.sub(" ", name).replace("^", "^ ")
    if _PERCENT_CODE.search(name):
        name = name.replace("%", "%%%")
    return _CHARACTER_CODE.sub(r"\\U+005C", name)
