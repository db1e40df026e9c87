"""The stages for rectangles: classify, guess, LP_small, the vertical LP, fill."""

from collections.abc import Iterator

import numpy as np

from mcsopt.aeptas.fill.frame import Frame, fill_frame
from mcsopt.aeptas.fill.vertical import Slot
from mcsopt.aeptas.simplify.classes import classify
from mcsopt.aeptas.simplify.grouping import group_geometrically
from mcsopt.aeptas.simplify.rounding import round_to_layers
from mcsopt.aeptas.stages import Placement, Rounded, Stages
from mcsopt.aeptas.strips.check import StripLayout, check_order
from mcsopt.aeptas.strips.guess import guess_blocks
from mcsopt.greedy.free_space import Box
from mcsopt.models.lp_vertical import VerticalLayout


def fill_strip(rounded: Rounded, layout: StripLayout, overflow_limit: int) -> Placement:
    layer, large = rounded.precision.layer_height, len(rounded.classes.large)
    boxes = [
        Box(left, block.bottom * layer, block.width, block.height * layer)
        for left, block in zip(layout.lefts[large:], layout.blocks[large:], strict=True)
    ]
    frame = Frame(
        np.array([block.bottom for block in layout.blocks[:large]], np.int64),
        np.array(layout.lefts[:large], np.int64),
        list(_slots(layout.vertical)) if layout.vertical else [],
        boxes,
        layout.small,
        layout.search,
    )
    return fill_frame(rounded, frame, overflow_limit)


def _slots(layout: VerticalLayout) -> Iterator[Slot]:
    """Stand each region's configurations side by side, each a stack of slots."""
    lefts = [layout.borders[region.first_border] for region in layout.regions]
    for place, pattern, width in layout.configurations:
        bottom = layout.regions[place].bottom
        for kind, copies in reversed(pattern):
            for _ in range(copies):
                yield Slot(layout.heights[kind], bottom, lefts[place], width)
                bottom += layout.heights[kind]
        lefts[place] += width


STRIP_STAGES = Stages(
    classify, round_to_layers, group_geometrically, guess_blocks, check_order, fill_strip
)
