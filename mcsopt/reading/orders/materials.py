"""Give each group of parts the stock of its material."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from mcsopt.problem.cutting.order import GROUP_COLUMN
from mcsopt.problem.cutting.stock import Notes, Stock
from mcsopt.reading.columns.names import THICKNESS, among, key_of
from mcsopt.reading.columns.unused import is_material, same_value
from mcsopt.reading.items.instance import Items
from mcsopt.reading.table import listed, shown
from mcsopt.support.errors import InputError

_log = logging.getLogger("mcsopt")


def materials_of(items: Items) -> dict[str, Notes]:
    """For each group, or for "" if there are none: the columns in which all its parts agree."""
    table, found = items.table, {}
    columns = [table.name_of(role) or role for role in items.hints.group_roles()]
    for number, (group, values) in enumerate(items.groups.items()):
        material = list(zip(columns, values, strict=True))
        for position, of_group in table.materials.items():
            if len(stated := of_group.get(number, ())) == 1:
                name = "thickness" if position == table.thickness else table.names[position].strip()
                material.append((name, next(iter(stated))))
        found[group] = tuple(material)
    return found


def named_as_in(stock: Sequence[Stock], material: Notes) -> Notes:
    """With the stock table's own spelling of each column."""
    spelt = {_key(name): name for row in stock for name, _ in row.notes}
    return tuple((spelt.get(_key(name), name), text) for name, text in material)


def shared_out(stock: Sequence[Stock], materials: dict[str, Notes], may_mix: bool) -> list[Stock]:
    """A row for each group that a row serves. One that serves none gets a group of its own."""
    wanted = {
        group: {GROUP_COLUMN: same_value(group)} | {_key(n): same_value(v) for n, v in material}
        for group, material in materials.items()
    }
    rows, spare = [], "spare " + max(materials, key=len, default="")
    for row in stock:
        stated = {_key(name): same_value(text) for name, text in row.notes if text}
        if row.group is not None:
            stated[GROUP_COLUMN] = same_value(str(row.group))
        groups = [
            group
            for group, values in wanted.items()
            if all(values.get(key, text) == text for key, text in stated.items())
        ]
        if len(groups) > 1 and row.quantity:
            raise InputError(
                f"stock {shown(row.id or str(row.width))} has a quantity, and could serve the "
                f"groups {listed(groups, 3)}; state its value in each column of --group-by"
            )
        rows += [replace(row, group=group) for group in groups or [spare]]
    if idle := [row.id or str(row.width) for row in rows if row.group == spare]:
        _log.info("no part is of the material of the stock %s", listed(idle, 5))
    if not may_mix:
        _refuse_mixed(rows, materials)
    return rows


def _refuse_mixed(stock: Sequence[Stock], materials: dict[str, Notes]) -> None:
    found: dict[tuple[str, str], dict[str, str]] = {}
    for row in stock:
        for name, text in row.notes if row.group in materials and row.quantity != 0 else ():
            if text and is_material(name):
                found.setdefault((row.group or "", name), {}).setdefault(same_value(text), text)
    for (group, name), texts in found.items():
        if len(texts) < 2:
            continue
        fault = f"has several values in column {shown(name)} ({listed([*texts.values()], 3)})"
        if not group:
            raise InputError(
                f"the stock {fault}, and the parts do not say which they need; add that column "
                "to the parts, or give --group-by none to cut them from any"
            )
        _log.warning("the stock for group %r %s; its parts may be cut from any", group, fault)


def _key(name: str) -> str:
    return "thickness" if among(key_of(name), THICKNESS) else key_of(name)
