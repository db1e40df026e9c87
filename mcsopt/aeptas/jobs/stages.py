"""The stages for jobs: classify, guess, LP_large, LP_small, fill."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from mcsopt.aeptas.fill.frame import Frame, fill_frame
from mcsopt.aeptas.fill.vertical import Slot
from mcsopt.aeptas.jobs.check import JobLayout, check_starts
from mcsopt.aeptas.jobs.guess import guess_by_enumeration
from mcsopt.aeptas.jobs.guess_mip import guess_by_mip
from mcsopt.aeptas.simplify.classes import classify
from mcsopt.aeptas.simplify.grouping import group_linearly
from mcsopt.aeptas.simplify.rounding import round_to_layers
from mcsopt.aeptas.stages import Placement, Rounded, Stages
from mcsopt.greedy.free_space import Box


def fill_schedule(rounded: Rounded, layout: JobLayout, overflow_limit: int) -> Placement:
    """Jobs have no x, so the free machines of every layer count as a box at the right."""
    capacity, layer = rounded.instance.capacity, rounded.precision.layer_height
    boxes, level = [], 0
    for free, layers in [] if layout.small is None else layout.profile:
        boxes.append(Box(capacity - free, level, free, layers * layer))
        level += layers * layer
    slots = [
        Slot(length, start, Fraction(), machines)
        for (start, length), machines in layout.narrow.items()
    ]
    lefts = np.zeros_like(layout.starts)
    frame = Frame(layout.starts, lefts, slots, boxes, layout.small, layout.search)
    return fill_frame(rounded, frame, overflow_limit)


JOB_STAGES = Stages(
    classify, round_to_layers, group_linearly, guess_by_enumeration, check_starts, fill_schedule
)
JOB_STAGES_WITH_MIP = replace(JOB_STAGES, guess=guess_by_mip)
