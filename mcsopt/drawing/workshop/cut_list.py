"""A layout's cuts as the saw's operator reads them: the piece, the fence, and what comes free."""

from collections.abc import Mapping

from mcsopt.drawing.cut_wording import piece_text
from mcsopt.drawing.wording import length_text
from mcsopt.drawing.workshop.texts import TextTable
from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.saw import TRIM, Steps

_HEADER = ("cut", "stage", "", "piece on the saw", "fence", "frees")

Corners = tuple[int, ...]  # x0, y0, x1 and y1.


def cut_table(order: Order, steps: Steps, names: Mapping[Corners, str]) -> TextTable:
    """`names` are those of the parts and offcuts. The fence is set to the piece that comes off."""
    kerf, lines = order.parts.rules.spacing, []
    sides = zip(*(map(tuple, side.T.tolist()) for side in steps.sides(kerf)), strict=True)
    for number, (stage, vertical, fence, width, height, both) in enumerate(
        zip(
            steps.stage.tolist(),
            steps.vertical.tolist(),
            steps.fence.tolist(),
            (steps.x1 - steps.x0).tolist(),
            (steps.y1 - steps.y0).tolist(),
            sides,
            strict=True,
        ),
        1,
    ):
        setting = length_text(order.parts, fence if fence > 0 else fence + kerf)
        lines.append(
            (
                str(number),
                "trim" if stage == TRIM else str(stage),
                "cross" if vertical else "rip",
                piece_text(order, width, height),
                setting if fence > 0 else f"shave {setting}",
                ", ".join(names[side] for side in both if side in names),
            )
        )
    return TextTable(lines, ">><>><", _HEADER)
