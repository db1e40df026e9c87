"""The order and the plan in a result file of `cut`."""

from dataclasses import replace
from fractions import Fraction
from typing import cast

import numpy as np

from mcsopt.problem import limits
from mcsopt.problem.cutting.order import Direction, Order
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.stock import Notes, StockType
from mcsopt.problem.instance import Instance
from mcsopt.problem.rule_table import GUILLOTINE, ROTATE, SPACING
from mcsopt.reading.saved.fields import NUMBER, Fields, Malformed
from mcsopt.reading.saved.instance import kept_of, rules_of, skipped_of
from mcsopt.support.errors import InputError


def order_of(part: Fields) -> Order:
    places = part.part("decimals")
    decimals = places.decimal_places("size")
    cost_decimals = places.whole("cost", 0, 2 * limits.MAX_DECIMALS)
    names = tuple(part.listed("sizes", str))
    if len(names) not in (1, 2) or len(set(names)) < len(names):
        raise Malformed("'sizes' must name one size of a part, or two")
    bars, widths = len(names) == 1, part.column(names[0], decimals)
    rules = rules_of(part.part("rules"), decimals) if "rules" in part else Instance.rules
    rules.require_within("an order", ROTATE, GUILLOTINE, SPACING)
    parts = Instance(
        widths,
        np.ones_like(widths) if bars else part.column(names[1], decimals),
        widths.max(initial=1, keepdims=True),
        True,
        decimals,
        decimals,
        part.texts("id"),
        skipped_of(part),
        rules,
        unit=part.text("unit") if "unit" in part else None,
        kept=kept_of(part),
        fractions="fractions" in part and part.take("fractions", bool),
    )
    order = Order(
        parts,
        tuple(_stock(row, decimals, cost_decimals, bars) for row in part.parts("stock")),
        cost_decimals,
        bars,
        part.whole("max_stages", 1, limits.MAX_STAGES) if "max_stages" in part else None,
        cast(Direction, part.text("first_cut")) if "first_cut" in part else None,
        names,
    )
    return replace(order, material=_notes(part, "material"))


def cut_plan_of(part: Fields, order: Order) -> CutPlan:
    """Sheets count from 1 in the file, and name their stock by its row, from 0."""
    left = part.column("x", order.decimals)
    return CutPlan(
        order,
        part.column("stock", 0),
        part.column(order.piece, 0) - 1,
        left,
        np.zeros_like(left) if order.bars else part.column("y", order.decimals),
        None if order.parts.rules.turnable is None else part.column("rotated", 0),
    )


def cost_of(part: Fields, key: str, decimals: int) -> int:
    """Costs may be areas, so they are not held to 64 bits."""
    text = str(part.take(key, *NUMBER))
    whole, _, places = text.partition(".")
    try:
        if len(text) > 80 or not (whole + places).isdigit():
            raise ValueError("is no amount")
        cost = int(whole + places) * Fraction(10) ** (decimals - len(places))
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    if cost % 1:
        raise InputError(f"{key}: has more than the stated {decimals} decimal places")
    return int(cost)


def _stock(row: Fields, decimals: int, cost_decimals: int, bars: bool) -> StockType:
    limited = row.take("quantity") is not None
    return StockType(
        row.text("id"),
        row.number("x", decimals),
        1 if bars else row.number("y", decimals),
        row.whole("quantity", 0, limits.MAX_COLUMN_TOTAL) if limited else None,
        cost_of(row, "cost", cost_decimals),
        row.number("margin", decimals),
        _notes(row, "notes"),
    )


def _notes(part: Fields, key: str) -> Notes:
    notes = part.parts(key) if key in part else []
    return tuple((note.text("name"), note.text("value")) for note in notes)
