"""The instance of `cut`: the parts, the stock, and what the saw can do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from typing import Literal, Required, TypedDict

import numpy as np

from mcsopt.problem.cutting.stock import (
    Notes,
    Size,
    Stock,
    StockLike,
    StockType,
    gridded_stock,
    in_unit,
    size_text,
    sizes_of,
    stock_list,
    with_stated_costs,
)
from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.building import spacing_of
from mcsopt.problem.inputs.keywords import Flags, KeptColumns, Labels, Numbers
from mcsopt.problem.inputs.with_units import any_fraction, bare, plan_unit, reusable
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_DECIMALS, MAX_SIZE, MAX_STAGES, MAX_STOCK_TYPES
from mcsopt.problem.rule_table import GUILLOTINE, ROTATE, SPACING
from mcsopt.problem.units import Gridded, grid_text, refine, to_grid
from mcsopt.support.atomic import PathLike
from mcsopt.support.errors import InputError

Direction = Literal["horizontal", "vertical"]
FirstCut = Literal["horizontal", "vertical", "rip", "cross"]

DIRECTIONS: dict[str, Direction] = {
    "horizontal": "horizontal",
    "vertical": "vertical",
    "rip": "horizontal",
    "cross": "vertical",
}
GROUP_COLUMN = "group"  # In a stock table, the name of the group that a row serves.
_SHEET_SIZE_NAMES = (("width", "height"), ("length", "width"), ("length", "height"))


class OrderKeywords(TypedDict, total=False):
    stock: Required[StockLike | PathLike]  # (2440, 1220), 6000, a `Stock`, a list of them, a table.
    ids: Labels | None
    rotate: bool | Flags | None  # Whether parts may turn by 90 degrees.
    spacing: Size  # The least distance between parts.
    kerf: Size | None  # Another name for it.
    margin: Size  # The least distance to every edge, for stock that states none.
    guillotine: bool  # Allow only edge-to-edge cuts.
    max_stages: int | None  # Of guillotine cuts. Trimming waste off a part is no stage.
    first_cut: FirstCut | None  # By default either, sheet by sheet.
    unit: str | None  # Of the sizes, such as "mm".
    keep_column: KeptColumns | None  # By name: further columns for the plan table.
    quantities: Numbers | None  # How many copies of each part.


@dataclass(frozen=True, eq=False, repr=False)
class Order:
    """Parts to cut from stock, all on one grid. Build one with `of_parts` or `of_instance`.

    `parts` has the rules on turning, spacing and guillotine cuts. Its strips mean nothing, and
    margins belong to the stock. A horizontal cut runs along x. `size_names` head the plan table,
    and `material` has what all parts share, such as the values of `group_by`.
    """

    parts: Instance
    stock: tuple[StockType, ...]
    cost_decimals: int = 0
    bars: bool = False
    max_stages: int | None = None
    first_cut: Direction | None = None
    size_names: tuple[str, ...] = _SHEET_SIZE_NAMES[0]
    material: Notes = ()
    spare_stock: tuple[Stock, ...] = ()  # Of other materials. It only goes on to the next table.

    @classmethod
    def of_parts(
        cls,
        widths: Numbers,
        heights: Numbers | None,
        *,
        stock: StockLike,
        ids: Labels | None = None,
        rotate: bool | Flags | None = False,
        spacing: Size = 0,
        kerf: Size | None = None,
        margin: Size = 0,
        guillotine: bool = False,
        max_stages: int | None = None,
        first_cut: FirstCut | None = None,
        unit: str | None = None,
        keep_column: KeptColumns | None = None,
        quantities: Numbers | None = None,
        group_by: Labels | None = None,
    ) -> Order | Groups[Order]:
        """From sizes in the user's units, with None for the heights of parts of bars."""
        widths, heights, bars = reusable(widths), reusable(heights), heights is None
        rows = stock_list(stock, bars)
        unit = plan_unit(unit, sizes_of(rows), widths, heights)
        along = Gridded(*to_grid(bare(widths, "width", unit), "length" if bars else "width"))
        parts = Instance.of_rectangles(
            along,
            np.ones_like(along.values) if heights is None else bare(heights, "height", unit),
            width=widest(along),
            ids=ids,
            rotate=rotate,
            spacing=spacing_of(spacing, kerf),
            guillotine=guillotine,
            unit=unit,
            keep_column=keep_column,
        )
        ordered = replace(parts, fractions=any_fraction(widths, heights)).as_ordered(
            quantities, group_by
        )
        build = partial(cls.of_instance, bars=bars, max_stages=max_stages, first_cut=first_cut)
        rows = in_unit(rows, margin, unit)
        if isinstance(ordered, Groups):
            return orders_of(ordered, rows, build)
        if any(row.group is not None for row in rows):
            raise InputError("the stock has groups, and the parts have none; give group_by")
        return build(ordered, rows)

    @classmethod
    def of_instance(
        cls,
        parts: Instance,
        stock: Sequence[Stock],
        *,
        bars: bool = False,
        max_stages: int | None = None,
        first_cut: str | None = None,
        size_names: tuple[str, ...] | None = None,
    ) -> Order:
        """From rectangles for any strips. Their margin is that of stock without one."""
        if first_cut is not None and first_cut not in DIRECTIONS:
            raise InputError(f"first_cut must be one of {', '.join(DIRECTIONS)}, not {first_cut!r}")
        margin = grid_text(parts.rules.margin, parts.width_decimals)
        decimals = max(parts.width_decimals, 0 if bars else parts.height_decimals)
        rows, decimals, cost_decimals = gridded_stock(stock, margin, decimals, bars)
        staged = max_stages is not None or first_cut is not None
        return cls(
            _on_one_grid(parts, decimals, bars, staged),
            rows,
            cost_decimals,
            bars,
            max_stages,
            None if first_cut is None else DIRECTIONS[first_cut],
            size_names or (("length",) if bars else _SHEET_SIZE_NAMES[0]),
        )

    def __post_init__(self) -> None:
        self._check_parts()
        self._check_saw()
        self._check_stock()

    def __len__(self) -> int:
        return len(self.parts)

    def __repr__(self) -> str:
        return f"<Order: {len(self):,} parts, {len(self.stock):,} kinds of {self.piece}>"

    @property
    def decimals(self) -> int:
        return self.parts.width_decimals

    @property
    def piece(self) -> str:
        return "bar" if self.bars else "sheet"

    @property
    def priced(self) -> bool:
        """False if a piece costs 1, or its area, as it does when the stock states no costs."""
        scale = 10 ** (self.decimals * (1 if self.bars else 2))
        by_area = all(
            row.cost * scale == row.width * row.height * 10**self.cost_decimals
            for row in self.stock
        )
        return not by_area and any(row.cost != 10**self.cost_decimals for row in self.stock)

    def rows(self) -> list[Stock]:
        """The stock in the user's units, as it could be given again."""

        def text(value: int) -> str:
            return grid_text(value, self.decimals)

        priced = self.priced
        return [
            Stock(
                text(row.width),
                None if self.bars else text(row.height),
                quantity=row.quantity,
                cost=grid_text(row.cost, self.cost_decimals) if priced else None,
                margin=text(row.margin),
                id=row.id,
                notes=row.notes,
            )
            for row in self.stock
        ]

    def size_text(self, width: int, height: int) -> str:
        return size_text(width, height, self.decimals, self.bars)

    def usable(self, row: StockType) -> tuple[int, int]:
        """The width and height inside the margins."""
        return row.width - 2 * row.margin, 1 if self.bars else row.height - 2 * row.margin

    def _check_parts(self) -> None:
        parts = self.parts
        if not parts.contiguous or parts.width_decimals != parts.height_decimals:
            raise InputError("the parts of an order are rectangles, with one grid for both sizes")
        parts.rules.require_within("an order", ROTATE, GUILLOTINE, SPACING)
        if self.bars and (parts.rules.turnable is not None or (parts.heights != 1).any()):
            raise InputError("a part of a bar has only a length, and does not rotate")
        if self.size_names not in ([("length",)] if self.bars else _SHEET_SIZE_NAMES):
            raise InputError(f"{' and '.join(self.size_names)} do not measure a {self.piece}")

    def _check_saw(self) -> None:
        stages = self.max_stages
        if stages is not None:
            whole = isinstance(stages, Integral) and not isinstance(stages, bool)
            if not whole or not 1 <= stages <= MAX_STAGES:
                raise InputError(
                    f"max_stages must be a whole number from 1 to {MAX_STAGES}, not {stages!r}"
                )
            object.__setattr__(self, "max_stages", int(stages))
        if self.first_cut not in (None, "horizontal", "vertical"):
            raise InputError(f"first_cut must be horizontal or vertical, not {self.first_cut!r}")
        if stages is None and self.first_cut is None:
            return
        if self.bars:
            raise InputError("stages and the first cut are for sheets; leave them out for bars")
        if not self.parts.rules.guillotine:
            raise InputError("stages and the first cut need guillotine cuts")

    def _check_stock(self) -> None:
        if not 0 < len(self.stock) <= MAX_STOCK_TYPES:
            raise InputError(f"stock: has {len(self.stock):,} rows; give 1 to {MAX_STOCK_TYPES:,}")
        if not 0 <= self.cost_decimals <= 2 * MAX_DECIMALS:
            raise InputError(f"a cost has from 0 to {2 * MAX_DECIMALS} decimal places")
        name, rows = Counter(row.id for row in self.stock).most_common(1)[0]
        if rows > 1:
            raise InputError(f"stock {name!r}: {rows} rows have this id; give each its own")
        for row in self.stock:
            if fault := self._stock_fault(row):
                raise InputError(f"stock {row.id!r}: {fault}")

    def _stock_fault(self, row: StockType) -> str | None:
        if min(row.width, row.height) <= 0 or (self.bars and row.height != 1):
            return "the size must be positive"
        if max(row.width, row.height, row.margin) > MAX_SIZE or row.cost > MAX_SIZE**2:
            return "is too large; use coarser units"
        if min(row.cost, row.margin, row.quantity or 0) < 0:
            return "the cost, margin and quantity cannot be negative"
        if row.quantity is None and min(self.usable(row)) <= 0:  # An offcut may be that small.
            margin = grid_text(row.margin, self.decimals)
            return f"a margin of {margin} at each edge leaves no room; use a smaller margin"
        return None


def widest(widths: Gridded) -> Gridded:
    """A strip that every part fits, for the `Instance` of an order."""
    return Gridded(widths.values.max(initial=1, keepdims=True), widths.decimals)


def orders_of(
    groups: Groups[Instance],
    stock: Sequence[Stock],
    build: Callable[[Instance, Sequence[Stock]], Order],
) -> Groups[Order]:
    """An order for each group, with the stock of that group and the stock that has no group."""
    by_group: dict[str | None, list[Stock]] = {}
    for row in with_stated_costs(stock):
        by_group.setdefault(None if row.group is None else str(row.group), []).append(row)
    shared = by_group.get(None, [])
    if len(groups) > 1 and any(row.quantity is not None for row in shared):
        raise InputError("stock with a quantity cannot serve several groups; give it its group")
    orders: Groups[Order] = Groups()
    for value, parts in groups.items():
        if not (rows := by_group.get(value, []) + shared):
            raise InputError(f"group {value!r} has no stock; add a row for it to the stock")
        try:
            orders[value] = replace(build(parts, rows), material=((GROUP_COLUMN, value),))
        except InputError as error:
            raise InputError(f"group {value!r}: {error}") from None
    others = (rows for value, rows in by_group.items() if value is not None and value not in orders)
    orders.spare_stock = tuple(row for rows in others for row in rows)
    return orders


def _on_one_grid(parts: Instance, decimals: int, bars: bool, staged: bool) -> Instance:
    rules = parts.rules
    widths = refine(parts.widths, parts.width_decimals, decimals, "width")
    if bars:
        heights = np.ones_like(widths)
    else:
        heights = refine(parts.heights, parts.height_decimals, decimals, "height")
    return replace(
        parts,
        widths=widths,
        heights=heights,
        capacities=widths.max(initial=1, keepdims=True),
        width_decimals=decimals,
        height_decimals=decimals,
        rules=replace(
            rules,
            turnable=None if bars else rules.turnable,
            guillotine=not bars and (rules.guillotine or staged),
            spacing=rules.spacing * 10 ** (decimals - parts.width_decimals),
            margin=0,
        ),
    )
