"""Which pieces of stock are cut, and where each part lies on them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.stages import stages_needed
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import column_from_grid, frozen_column, grid_text
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import InputError, SizeError
from mcsopt.support.sorting import stable_order
from mcsopt.support.texts import abridged

_MOST_LISTED = 4
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Layout(NamedTuple):
    """Sheets of one stock that are cut alike. `parts` has a row for each, place by place."""

    stock: int
    sheets: IntArray
    parts: IntArray

    @property
    def repeats(self) -> int:
        return len(self.sheets)


@dataclass(frozen=True, eq=False, repr=False)
class CutPlan:
    """`stock_used` has the row of stock of each sheet or bar; the other columns are by part.

    Sheets count from 0 here. `left` and `bottom` are on the grid, and `x` and `y` in the user's
    units. Building a plan does not check it; `mcsopt.verify` does.
    """

    order: Order
    stock_used: IntArray
    sheet: IntArray
    left: IntArray
    bottom: IntArray
    rotated: BoolArray | IntArray | None = None

    def __post_init__(self) -> None:
        placed = Plan(self.order.parts, self.sheet, self.bottom, self.left, self.rotated)
        columns = {
            "stock_used": frozen_column(self.stock_used, "stock"),
            "sheet": placed.cluster,
            "left": placed.left,
            "bottom": placed.bottom,
            "rotated": placed.rotated,
        }
        for name, column in columns.items():
            object.__setattr__(self, name, column)
        for name, column, count in (
            ("stock", self.stock_used, len(self.order.stock)),
            (self.order.piece, self.sheet, self.sheets),
        ):
            if (outside := (column < 0) | (column >= count)).any():
                raise SizeError(name, int(outside.argmax()), f"is not one of the {count:,} listed")
        if not (loads := np.diff(self._firsts)).all():
            raise InputError(f"{self.order.piece} {loads.argmin() + 1} has no part on it")

    def __len__(self) -> int:
        return len(self.sheet)

    def __repr__(self) -> str:
        order = self.order
        cost = grid_text(self.cost, order.cost_decimals)
        return f"<CutPlan: {len(self):,} parts on {self.sheets:,} {order.piece}s, cost {cost}>"

    @property
    def sheets(self) -> int:
        return len(self.stock_used)

    @cached_property
    def widths(self) -> IntArray:
        """Along x, as each part lies."""
        return self._as_placed(self.order.parts.widths, self.order.parts.heights)

    @cached_property
    def heights(self) -> IntArray:
        return self._as_placed(self.order.parts.heights, self.order.parts.widths)

    @property
    def x(self) -> NDArray[np.number]:
        return column_from_grid(self.left, self.order.decimals)

    @property
    def y(self) -> NDArray[np.number]:
        return column_from_grid(self.bottom, self.order.decimals)

    @cached_property
    def pieces_used(self) -> list[int]:
        """For each row of the stock."""
        return np.bincount(self.stock_used, minlength=len(self.order.stock)).tolist()

    @cached_property
    def cost(self) -> int:
        """On the grid of the costs."""
        return sum(row.cost * n for row, n in zip(self.order.stock, self.pieces_used, strict=True))

    @property
    def material_used(self) -> float:
        """The parts' share of the stock that is cut, from 0 to 1."""
        return self.order.parts.area / (self.stock_area or 1)

    @property
    def stock_area(self) -> int:
        used = zip(self.order.stock, self.pieces_used, strict=True)
        return sum(row.width * row.height * pieces for row, pieces in used)

    @cached_property
    def first_alike(self) -> IntArray:
        """For each sheet, the first one that is cut in the same way."""
        if not len(self):
            return self.stock_used
        firsts, sheets = self._firsts, np.arange(self.sheets)
        columns = [
            column[self._by_sheet] for column in (self.left, self.bottom, self.widths, self.heights)
        ]
        loads = np.diff(firsts)
        columns.append(np.repeat(self.stock_used, loads))
        digest = np.zeros(len(self), np.uint64)
        for column in columns:
            digest = (digest + column.view(np.uint64) + np.uint64(1)) * _MIX
            digest ^= digest >> np.uint64(29)
        sums = np.add.reduceat(digest, firsts[:-1])
        _, first, group = np.unique(sums, return_index=True, return_inverse=True)
        # The digest only proposes a twin. Every place is then compared.
        twin = np.where(loads[first[group]] == loads, first[group], sheets)
        same_place = np.arange(len(self)) + np.repeat(firsts[twin] - firsts[:-1], loads)
        differs = np.logical_or.reduce([column != column[same_place] for column in columns])
        return np.where(np.logical_or.reduceat(differs, firsts[:-1]), sheets, twin)

    @cached_property
    def distinct_sheets(self) -> IntArray:
        """The first sheet of each layout."""
        return np.flatnonzero(self.first_alike == np.arange(self.sheets))

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        by_layout, firsts = stable_order(self.first_alike), self._firsts
        breaks = np.flatnonzero(np.diff(self.first_alike[by_layout])) + 1
        layouts = []
        for sheets in np.split(by_layout, breaks) if len(self) else ():
            places = np.arange(firsts[sheets[0] + 1] - firsts[sheets[0]])
            parts = self._by_sheet[firsts[sheets, None] + places]
            layouts.append(Layout(int(self.stock_used[sheets[0]]), sheets, parts))
        return tuple(layouts)

    @cached_property
    def stages(self) -> tuple[IntArray, BoolArray]:
        """For each layout: the fewest stages, or NEVER, and whether the first cuts are vertical."""
        strips, first_cut = self.on_strips(self.distinct_sheets), self.order.first_cut
        horizontal, vertical = (stages_needed(strips, way) for way in ("horizontal", "vertical"))
        is_vertical = vertical < horizontal
        if first_cut or self.order.bars:
            is_vertical[:] = first_cut != "horizontal"
        return np.where(is_vertical, vertical, horizontal), is_vertical

    def on_strips(self, sheets: IntArray) -> Plan:
        """These sheets, in ascending order, as a packing with a strip for each and no margin."""
        number = np.full(self.sheets, -1)
        number[sheets] = np.arange(len(sheets))
        strip, parts = number[self.sheet], self.order.parts
        items = np.flatnonzero(strip >= 0)
        instance = parts.derived(
            widths=parts.widths[items],
            heights=parts.heights[items],
            capacities=self.sheet_boxes(sheets)[0],
            ids=items if parts.ids is None else parts.ids[items],
            rules=parts.rules.subset(items),
        )
        rotated = None if self.rotated is None else self.rotated[items]
        return Plan(instance, strip[items], self.bottom[items], self.left[items], rotated)

    def grid_columns(self) -> dict[str, tuple[IntArray, int]]:
        """The plan table after its id column: name -> (grid values, decimal places).

        Sheets count from 1 here, and `stock` is the row of the stock.
        """
        order, places = self.order, self.order.decimals
        sizes = zip(order.size_names, (order.parts.widths, order.parts.heights), strict=False)
        columns = {name: (values, places) for name, values in sizes}
        columns[order.piece] = self.sheet + 1, 0
        columns["stock"] = self.stock_used[self.sheet], 0
        columns["x"] = self.left, places
        if not order.bars:
            columns["y"] = self.bottom, places
        if self.rotated is not None:
            columns["rotated"] = self.rotated.astype(np.int64), 0
        return columns

    def sheets_text(self, layout: Layout, first: int = 1) -> str:
        """Such as "sheet 3" or "bars 1-40", where the first sheet has this number."""
        numbers = layout.sheets + first
        runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:_MOST_LISTED] + 1)
        texts = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
        listed = ", ".join(texts[:_MOST_LISTED]) + (", …" if len(runs) > _MOST_LISTED else "")
        return f"{self.order.piece}{'s' if layout.repeats > 1 else ''} {listed}"

    def ids_text(self, parts: IntArray, most: int = _MOST_LISTED) -> str:
        """The ids of the parts that have one place on the repeats of a layout."""
        ids = self.order.parts.ids
        return abridged(map(str, parts.tolist()) if ids is None else ids[parts].tolist(), most)

    def sheet_boxes(self, sheets: IntArray) -> IntArray:
        """Rows of the width, the height and the margin of these sheets."""
        sizes = np.array([(row.width, row.height, row.margin) for row in self.order.stock])
        return sizes[self.stock_used[sheets]].T

    def _as_placed(self, upright: IntArray, turned: IntArray) -> IntArray:
        return upright if self.rotated is None else np.where(self.rotated, turned, upright)

    @cached_property
    def _by_sheet(self) -> IntArray:
        return stable_order(self.sheet, self.bottom, self.left)

    @cached_property
    def _firsts(self) -> IntArray:
        """Where each sheet's parts begin in `_by_sheet`."""
        return np.append(0, np.bincount(self.sheet, minlength=self.sheets).cumsum())
