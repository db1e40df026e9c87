"""Choose the paper, and place one sheet or strip on it. Lengths on a page are in points."""

import math
from typing import NamedTuple

from mcsopt.drawing.boxes import FONT_SIZES, Box, rotation_to_fit
from mcsopt.drawing.workshop.parts_list import PartsList

BORDER = 32
CALLOUT_PITCH = 10

A4 = (595.28, 841.89)
_PAPERS = ("A4", "A3", "A2", "A1", "A0")
_HEADER, _ABOVE_LIST, _CALLOUT_ROOM = 46, 16, 32
_LIST_SHARE = 0.45
_THINNEST_DRAWING = 120
_THINNEST_COLUMN = 80
_GAIN_WORTH_FOLDING = 1.4
_CALLOUTS_EASY_TO_FOLLOW = 16


class Column(NamedTuple):
    """A stretch of the material from the height `start`, with the parts that begin in it.

    `overlap` is what can be seen there of the parts of other columns.
    """

    start: float
    stock: Box
    parts: list[Box]
    overlap: list[Box]

    @property
    def callout_slots(self) -> int:
        return int(self.stock.height / CALLOUT_PITCH)


class Page(NamedTuple):
    paper: str
    width: float
    height: float
    columns: list[Column]
    list_area: Box
    scale: float
    stretched: bool
    callouts: int
    complete: bool


def smallest_page(stock: Box, parts: list[Box], listed: PartsList, folds: bool = True) -> Page:
    """A4, or the next larger paper on which every part is easy to identify."""
    for step, paper in enumerate(_PAPERS):
        short, long = (side * 2 ** (step / 2) for side in A4)
        both = (
            _page(paper, *size, stock, parts, listed, folds)
            for size in ((long, short), (short, long))
        )
        page = max(both, key=lambda page: (page.complete, page.scale))
        if page.complete and page.callouts <= _CALLOUTS_EASY_TO_FOLLOW:
            break
    return page


def _page(
    paper: str,
    width: float,
    height: float,
    stock: Box,
    parts: list[Box],
    listed: PartsList,
    folds: bool,
) -> Page:
    room_x, top = width - 2 * BORDER, height - BORDER - _HEADER
    whole_list = listed.height_within(room_x)
    list_height = min(whole_list, _LIST_SHARE * height)
    room_y = top - BORDER - _ABOVE_LIST - list_height

    scale, pitch, length = _folding(stock, parts, room_x, room_y, folds)
    count = math.ceil(stock.height / pitch)
    per_x = max(scale, min(_THINNEST_DRAWING, room_x / count - _CALLOUT_ROOM) / stock.width / count)
    per_y = max(scale, _THINNEST_DRAWING / length)
    floor = top - length * per_y

    def column(index: int) -> Column:
        left, start = BORDER + index * (stock.width * per_x + _CALLOUT_ROOM), index * pitch

        def placed(box: Box) -> Box:
            low, high = max(box.y - start, 0), min(box.y + box.height - start, length)
            x, y = left + box.x * per_x, floor + low * per_y
            return Box(box.item, x, y, box.width * per_x, (high - low) * per_y)

        own = [placed(part) for part in parts if min(part.y // pitch, count - 1) == index]
        seen = [part for part in parts if start - part.height < part.y < start + length]
        items = {part.item for part in own}
        return Column(start, placed(stock), own, [placed(p) for p in seen if p.item not in items])

    columns = [column(index) for index in range(count)]
    callouts = [sum(not _holds_key(part, listed) for part in each.parts) for each in columns]
    complete = (
        list_height == whole_list
        and listed.fits_across(room_x)
        and all(
            needed <= each.callout_slots for needed, each in zip(callouts, columns, strict=True)
        )
    )
    list_area = Box(stock.item, BORDER, floor - _ABOVE_LIST - list_height, room_x, list_height)
    return Page(
        paper, width, height, columns, list_area, scale, per_x != per_y, sum(callouts), complete
    )


def _folding(
    stock: Box, parts: list[Box], width: float, height: float, folds: bool
) -> tuple[float, float, float]:
    """A long strip is drawn in columns: the scale, the distance of their starts, and their length.

    A column goes on past the start of the next, so that its last parts are whole.
    """
    tallest = max((part.height for part in parts), default=0)

    def folded(count: int) -> tuple[float, float, float]:
        digit = 10 ** math.floor(math.log10(stock.height / count) - 1)
        pitch = math.ceil(stock.height / count / digit) * digit if count > 1 else stock.height
        length = min(pitch + tallest, stock.height)
        return min((width / count - _CALLOUT_ROOM) / stock.width, height / length), pitch, length

    best = max(map(folded, range(1, int(width / _THINNEST_COLUMN) + 1)))
    return best if folds and best[0] > _GAIN_WORTH_FOLDING * folded(1)[0] else folded(1)


def _holds_key(part: Box, listed: PartsList) -> bool:
    key = listed.key_of(part.item), FONT_SIZES[-1]
    return rotation_to_fit(key, part.width, part.height) is not None
