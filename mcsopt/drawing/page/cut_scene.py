"""A result of `cut` as the page's scripts know it: a panel for each layout."""

import numpy as np

from mcsopt.drawing.cut_wording import stock_title
from mcsopt.drawing.measures import bar_thickness, layout_shares
from mcsopt.drawing.page.columns import Json, packed
from mcsopt.drawing.page.panels import packing_chart
from mcsopt.drawing.page.scene import MAX_CLUSTERS_DRAWN, MAX_ITEMS_DRAWN
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.cutting.saw import layout_steps

_MOST_IDS_OF_A_PLACE = 50


def cut_scene_of(result: CutResult) -> Json:
    plan, order = result.plan, result.order
    places = np.cumsum([layout.parts.shape[1] for layout in plan.layouts])
    count = min(int(places.searchsorted(MAX_ITEMS_DRAWN, "right")), MAX_CLUSTERS_DRAWN)
    layouts, decimals = plan.layouts[:count], order.decimals
    strips, thickness = plan.on_strips(plan.distinct_sheets[:count]), bar_thickness(order)
    sizes = [(order.stock[each.stock].width, order.stock[each.stock].height) for each in layouts]
    panels: list[Json] = [
        {
            "name": f"{plan.sheets_text(layout)} × {layout.repeats:,}",
            "short": str(layout.sheets[0] + 1),
            "sheets": plan.sheets_text(layout).partition(" ")[2],
            "stock": stock_title(order, layout.stock),
            "note": f"{order.stock[layout.stock].id}, {share:.0%} used",
            "size": width / 10**decimals,
            "length": (thickness or height) / 10**decimals,
        }
        for layout, (width, height), share in zip(layouts, sizes, layout_shares(plan), strict=False)
    ]
    names = {int(copies[0]): copies for layout in layouts for copies in layout.parts.T}
    ids = [plan.ids_text(names[part], _MOST_IDS_OF_A_PLACE) for part in sorted(names)]
    heights = np.full(len(ids), thickness) if thickness else strips.heights
    scene: Json = {
        "words": {"item": "part", "cluster": order.piece, "across": "width", "end": "cost"},
        "unit": order.parts.unit,
        "length": max((thickness or height for _, height in sizes), default=1) / 10**decimals,
        "marks": None,
        "upright": True,
        "bars": order.bars,
        "ids": ids,
        "start": packed(strips.bottom, decimals),
        "extent": packed(heights, decimals),
        "cluster": packed(strips.cluster),
        "rotated": None if strips.rotated is None else packed(strips.rotated.astype(int)),
        "cuts": _cuts(plan, count, thickness),
    }
    if count < result.layouts:
        scene["notice"] = f"Only the first {count:,} layouts are drawn; see the plan table."
    return scene | packing_chart(strips, panels or [{"name": "", "size": 1, "note": ""}])


def _cuts(plan: CutPlan, count: int, thickness: int) -> Json:
    steps, decimals = layout_steps(plan), plan.order.decimals
    steps = steps.of(steps.sheet < count)
    lines = steps.lines()
    if thickness:
        lines[3] = thickness
    columns = dict(zip(("x0", "y0", "x1", "y1", "fence"), (*lines, steps.fence), strict=True))
    lengths = {name: packed(column, decimals) for name, column in columns.items()}
    return {"strip": packed(steps.sheet), "step": packed(steps.numbers), **lengths}
