"""A result file as the input of `cut`. A flag overrides only what it names."""

from dataclasses import fields, replace

from mcsopt.problem.cutting.order import Order, widest
from mcsopt.problem.cutting.stock import Stock, in_unit, sizes_of
from mcsopt.problem.inputs.with_units import plan_unit
from mcsopt.problem.instance import Instance
from mcsopt.problem.units import Gridded, exact_decimal, grid_text
from mcsopt.reading.hints import Hints
from mcsopt.reading.saved.as_input import saved_input
from mcsopt.reading.source import Source
from mcsopt.support.errors import InputError

_OVERRIDING = ("rotate", "guillotine", "spacing", "kerf", "margin", "encoding", "decimal")


def saved_order(
    source: Source, hints: Hints, stock: list[Stock], max_stages: int | None, first_cut: str | None
) -> Order | None:
    """From a result of `cut`, `pack` or `size`. None for any other file."""
    if (found := saved_input(source, hints)) is None:
        return None
    saved = found[0]
    parts = saved.parts if isinstance(saved, Order) else saved
    if not parts.contiguous:
        raise InputError(f"{source.name}: is a result of `mcsopt schedule`; use that command")
    for field in fields(hints):
        if getattr(hints, field.name) and field.name not in _OVERRIDING:
            raise InputError(
                f"{source.name}: --{field.name.replace('_', '-')} is for a table, and this is a "
                "saved instance with its rules; drop the flag, or plan from the table"
            )
    own = saved.rows() if isinstance(saved, Order) else _sheets_of(saved)
    if not stock and not own:
        raise InputError(f"{source.name}: has strips and no sheets; give --stock")
    if hints.margin is not None:
        own = [replace(row, margin=hints.margin) for row in own]
    unit = parts.unit or plan_unit(None, sizes_of(stock), [], [])
    margins = {row.margin for row in own} or {hints.margin or _margin_of(parts)}
    if len(margins) > 1 and any(row.margin is None for row in stock):
        raise InputError(f"{source.name}: its stock has several margins; give --margin")
    rows = in_unit(stock or own, margins.pop() or 0, unit)
    parts = _overridden(parts, hints, unit)
    if not isinstance(saved, Order):
        return Order.of_instance(parts, rows, max_stages=max_stages, first_cut=first_cut)
    order = Order.of_instance(
        parts,
        rows,
        bars=saved.bars,
        max_stages=saved.max_stages if max_stages is None else max_stages,
        first_cut=first_cut or saved.first_cut,
        size_names=saved.size_names,
    )
    return replace(order, material=saved.material)


def _margin_of(instance: Instance) -> str:
    return grid_text(instance.rules.margin, instance.width_decimals)


def _sheets_of(instance: Instance) -> list[Stock]:
    if instance.rules.sheet_height is None:
        return []
    height, widths = grid_text(*exact_decimal(instance.rules.sheet_height)), instance.capacities
    return [
        Stock(grid_text(width, instance.width_decimals), height, margin=_margin_of(instance))
        for width in dict.fromkeys(widths.tolist())
    ]


def _overridden(parts: Instance, hints: Hints, unit: str | None) -> Instance:
    rules, widths = parts.rules, Gridded(parts.widths, parts.width_decimals)
    spacing = grid_text(rules.spacing, parts.width_decimals)
    instance = Instance.of_rectangles(
        widths,
        Gridded(parts.heights, parts.height_decimals),
        width=widest(widths),
        rotate=hints.rotate if rules.turnable is None else rules.turnable,  # Locked parts stay so.
        spacing=spacing if hints.spacing is None else hints.spacing,
        guillotine=rules.guillotine or hints.guillotine,
        unit=unit,
    )
    carried = {name: getattr(parts, name) for name in ("ids", "skipped", "kept", "fractions")}
    return replace(instance, **carried)
