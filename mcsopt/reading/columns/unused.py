"""Say which columns play no role, and which of those look as if they should."""

import re

from mcsopt.reading.columns.names import LENGTH, ROTATE, among, key_of
from mcsopt.reading.hints import Hints
from mcsopt.reading.table import Table, begins_with_number, counts_up, listed, shown
from mcsopt.support.errors import InputError

_GROUPS = """material materials materialname materialtype thickness thick colour color decor species
    grade gauge partition queue werkstoff dicke stärke staerke farbe dekor matériau matière
    épaisseur couleur espesor grosor materiale spessore espessura materiaal dikte materiał grubość
    tjocklek tykkelse материал толщина"""
_DEMAND = re.compile(r"cpu|gpu|(?<!s)cores?|nodes|procs|processors|threads|workers|ranks|tasks")
_NO_COUNT = re.compile(
    r"time|hour|sec|percent|util|load|usage|mem|type|model|name|list|prio|price|cost|weight|depth"
    r"|year|date|seed|status|code|index|user|submit|release|arrival|after|edge|(id|nr|pos)$"
)
_COUNT = re.compile(r"qty|quant|pieces|pcs|copies|anzahl|menge|stuck|cantidad|aantal")
_LARGEST_COUNT = 10_000


def unused(table: Table) -> list[int]:
    """The columns that have no role, but a name or a value."""
    used = set(table.columns.values())
    return [
        position
        for position, name in enumerate(table.names)
        if position not in used and (name.strip() or any(table.sample(position)))
    ]


def watch_groups(table: Table, hints: Hints) -> None:
    """Have the values of a material or the like gathered while the rows go by."""
    if not hints.group_by:
        positions = [at for at, name in enumerate(table.names) if among(key_of(name), _GROUPS)]
        table.watched = {position: set() for position in positions}


def check_no_demand(table: Table) -> None:
    """Before each job gets one machine: no unused column may look like their number."""
    for position in unused(table):
        key = key_of(name := table.names[position])
        numbers = any(map(begins_with_number, table.sample(position)))
        if numbers and _DEMAND.search(key) and not _NO_COUNT.search(key):
            raise InputError(
                f"{table.place}: no column for machines, unless {shown(name)} is; name it with "
                "--machines-column, or give --machines-column none for one machine each"
            )


def report_unused(table: Table, hints: Hints) -> None:
    for position, values in table.watched.items():
        if len(values) > 1 and position not in table.columns.values():
            name = shown(table.names[position].strip())
            table.warnings.append(
                f"column {name} has several values ({listed(sorted(values), 3)}), which share one "
                f"plan; --group-by {name} makes a plan for each"
            )
    if table.known or not (positions := unused(table)):
        return
    labels = {at: table.names[at].strip() or str(at + 1) for at in positions}
    table.notes.append(f"unused columns: {listed(list(labels.values()))}")
    for position, label in labels.items():
        key, name = key_of(label), shown(label)
        if "width" in table.columns and among(key, ROTATE):
            if not hints.rotate:
                table.notes.append(f"column {name} counts only with --rotate")
        elif "height" in table.columns and among(key, LENGTH) and not hints.height_column:
            table.warnings.append(
                f"column {name} is unused; if {shown(table.name_of('height'))} is the thickness, "
                f"give --height-column {name}"
            )
        elif hints.rotate and re.search("grain|maserung|rotat", key):
            table.warnings.append(
                f"column {name} does not keep items from turning; a column rotate with no does"
            )
        elif _could_be_quantity(table, position, hints):
            table.warnings.append(
                f"column {name} looks like a quantity, but each row counts once; "
                f"--quantity-column {name} uses it"
            )


def _could_be_quantity(table: Table, position: int, hints: Hints) -> bool:
    key = key_of(table.names[position])
    if "quantity" in table.columns or hints.quantity_column:
        return False
    if _COUNT.search(key):
        return True
    if among(key, _GROUPS) or _NO_COUNT.search(key) or _DEMAND.search(key):
        return False
    cells = [cell for cell in table.sample(position) if cell]
    whole = all(re.fullmatch(r"(0|[1-9][0-9]{0,4})([.,]0+)?", cell) for cell in cells)
    largest = max((int(re.split("[.,]", cell)[0]) for cell in cells if whole), default=0)
    return 1 < largest <= _LARGEST_COUNT and not counts_up(cells)
