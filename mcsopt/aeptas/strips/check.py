"""Check a guess: the longest path, LP_small for the boxes, then the vertical LP."""

from collections.abc import Sequence
from typing import NamedTuple

from mcsopt.aeptas.small_model import small_model
from mcsopt.aeptas.stages import Rounded, Search
from mcsopt.aeptas.strips.order import StripGuess, leftmost_positions
from mcsopt.models.lp_small import SmallLayout
from mcsopt.models.lp_vertical import Block, LPVertical, VerticalLayout


class StripLayout(NamedTuple):
    layers: int
    blocks: Sequence[Block]
    lefts: Sequence[int]
    vertical: VerticalLayout | None
    small: SmallLayout | None


def check_order(
    rounded: Rounded, guess: StripGuess, layers: int, search: Search
) -> StripLayout | None:
    """The layout for a guess, or None unless both LPs have a certified solution."""
    width = rounded.instance.capacity
    if rounded.only_large:
        layers = max((block.bottom + block.height for block in guess.blocks), default=1)
    lefts = leftmost_positions(guess, width)
    if lefts is None:
        search.counts["rejected_by_longest_path"] += 1
        return None
    small = vertical = None
    if rounded.groups.widths:
        boxes = [(box.width, box.height) for box in guess.blocks[len(rounded.classes.large) :]]
        small = fill_boxes(rounded, boxes, layers, search)
        if small is None:
            search.counts["rejected_by_lp_small"] += 1
            return None
    if rounded.vertical_demand:
        model = LPVertical(guess.blocks, guess.order, rounded.vertical_demand, width, layers)
        vertical = search.solve(model).value
        if vertical is None:
            search.counts["rejected_by_lp_vertical"] += 1
            return None
        lefts = [int(left) for left in vertical.lefts]
    return StripLayout(layers, guess.blocks, lefts, vertical, small)


def fill_boxes(
    rounded: Rounded, boxes: Sequence[tuple[int, int]], layers: int, search: Search
) -> SmallLayout | None:
    """LP_small for (width, layers) boxes. All the orders of one set of boxes share the answer."""
    key = (sorted(boxes), layers)
    if search.memo.get("boxes") != key:
        free_cells = rounded.instance.capacity * layers - rounded.tall_cells
        free_cells -= sum(width * height for width, height in boxes)
        narrow_area = max(0, rounded.small_area - free_cells * rounded.precision.layer_height)
        search.memo["small"] = search.solve(small_model(rounded, boxes, narrow_area)).value
        search.memo["boxes"] = key
    return search.memo["small"]
