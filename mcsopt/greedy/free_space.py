"""The free space between rectangles, and the straight cuts that can run through it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Box(NamedTuple):
    left: int
    bottom: int
    width: int
    height: int

    @property
    def top(self) -> int:
        return self.bottom + self.height


def free_boxes(taken: Sequence[Box], width: int, height: int) -> list[Box]:
    """Cut what disjoint boxes leave of width x height into boxes, each as wide as can be."""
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


def cut_along(items: list[int], origins: list[int], sizes: list[int]) -> list[list[int]]:
    """The groups that remain when every cut across one axis is made that touches no item."""
    groups: list[list[int]] = []
    reach = 0
    for item in sorted(items, key=origins.__getitem__):
        if origins[item] >= reach:
            groups.append([])
        groups[-1].append(item)
        reach = max(reach, origins[item] + sizes[item])
    return groups
