"""Rectangular regions: the free space between things, and LP_small over a set of boxes."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcsopt.aeptas.stages import Rounded
from mcsopt.models import LPSmall


class Box(NamedTuple):
    left: int
    bottom: int
    width: int
    height: int

    @property
    def top(self) -> int:
        return self.bottom + self.height


def free_boxes(taken: Sequence[Box], width: int, height: int) -> list[Box]:
    """Cut the space that disjoint boxes leave in width x height into boxes, each as wide as it can be."""
    lefts, bottoms, widths, heights = np.array(sorted(taken), np.int64).reshape(-1, 4).T
    rights, tops = lefts + widths, bottoms + heights
    levels = np.unique(np.concatenate([[0], bottoms, tops]))
    found: list[Box] = []
    began: dict[tuple[int, int], int] = {}
    for level in [*levels[levels < height].tolist(), height]:
        gaps = []
        if level < height:
            crossing = (bottoms <= level) & (level < tops)
            starts, ends = np.append(0, rights[crossing]), np.append(lefts[crossing], width)
            gaps = list(
                zip(starts[starts < ends].tolist(), ends[starts < ends].tolist(), strict=True)
            )
        going_on = {gap: began.pop(gap, level) for gap in gaps}
        found += [Box(left, y, right - left, level - y) for (left, right), y in began.items()]
        began = going_on
    return found


def small_model(rounded: Rounded, boxes: Sequence[tuple[int, int]], narrow_area: int) -> LPSmall:
    """LP_small for (width, layers) boxes. Boxes of one width count as one."""
    pooled: Counter[int] = Counter()
    for width, layers in boxes:
        pooled[width] += layers * rounded.precision.layer_height
    groups = rounded.groups
    return LPSmall(
        list(zip(groups.widths, groups.heights, strict=True)),
        sorted(pooled.items()),
        rounded.instance.capacity,
        narrow_area=narrow_area,
        extra_limit=rounded.precision.extra_height,
        counts=groups.sizes,
    )
