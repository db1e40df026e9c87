"""Say which columns play no role, and which of those look as if they should.

Such a doubt stops `cut`, since a wrong guess ruins material. The other commands warn.
"""

import re
import unicodedata

import numpy as np

from mcsopt.reading.columns.names import HEIGHT, LENGTH, ROTATE, THICKNESS, WIDTH, among, key_of
from mcsopt.reading.hints import KEPT, Hints
from mcsopt.reading.table import Cells, Table, begins_with_number, counts_up, listed, shown
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError

_MATERIALS = f"""material materials materialname materialtype colour color decor species grade
    gauge profile section diameter partition queue werkstoff materialtyp farbe dekor profil matériau
    matière nomdumatériau nomdelamatière couleur materiale materiaal materiał материал
    {THICKNESS}"""
_DEMAND = re.compile(r"cpu|gpu|(?<!s)cores?|nodes|procs|processors|threads|workers|ranks|tasks")
_NO_COUNT = re.compile(
    r"time|hour|sec|percent|util|load|usage|mem|type|model|name|list|prio|price|cost|weight|depth"
    r"|year|date|seed|status|code|index|user|submit|release|arrival|after|edge|(id|nr|pos)$"
    r"|area|profit|length|width|height|angle|^n[or]$|^(part|item|order|line)(no|number)?$"
)
_COUNT = re.compile(r"qty|quant|pieces|pcs|copies|anzahl|menge|stuck|cantidad|aantal")
_SWITCH = re.compile(r"includ|exclud|enabl|disabl|^skip|^ignor|^omit|^active$")
_ORIENTATION = re.compile(r"grain|maserung|rotat|orient|^turn|canturn|flip")
_ALLOWANCE = re.compile(r"oversize|overcut|allowance|zugabe|aufmass|surcote|^kerf$")
_LARGEST_COUNT = 10_000


def unused(table: Table) -> list[int]:
    """The columns that have no role, but a name or a value."""
    used = set(table.columns.values())
    return [
        position
        for position, name in enumerate(table.names)
        if position not in used and (name.strip() or any(table.sample(position)))
    ]


def is_material(name: str) -> bool:
    return among(key_of(name), _MATERIALS)


def watch_materials(table: Table) -> None:
    """Have the values of a material or the like gathered while the rows go by."""
    carried = ("kind", KEPT)
    used = {at for role, at in table.columns.items() if not role.startswith(carried)}
    is_bar = "length" in table.columns and not table.columns.keys() & {"width", "height"}
    for position, name in enumerate(table.names):
        is_profile = is_bar and among(key_of(name), f"{WIDTH} {HEIGHT}")
        if position not in used and (
            is_material(name) or is_profile or position == table.thickness
        ):
            table.watched[position] = dict.fromkeys(("", *table.unknown), 0)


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


def report_mixed(table: Table, cells: Cells, hints: Hints, group: IntArray) -> None:
    """Name each material or thickness of which one plan has several. `group` numbers the plans."""
    for position, code_of in table.watched.items():
        codes, name = cells.watched[position], table.names[position].strip()
        stated = cells.kept & (codes > 0)
        # Of values that differ only in their spelling, such as 18 and 18.0, the first stands.
        texts: dict[str, str] = {}
        first = {code: texts.setdefault(same_value(text), text) for text, code in code_of.items()}
        plans: dict[int, dict[str, None]] = {}
        for pair in np.unique(group[stated] * len(code_of) + codes[stated]).tolist():
            plans.setdefault(pair // len(code_of), {})[first[pair % len(code_of)]] = None
        table.materials[position] = {plan: list(values) for plan, values in plans.items()}
        mixed = next((values for values in plans.values() if len(values) > 1), None)
        if mixed is None or hints.group_by == "none":
            continue
        fault = f"column {shown(name)} has several values ({listed(sorted(mixed), 3)})"
        if hints.group_by:
            table.warnings.append(f"{fault} within one group; add --group-by {shown(name)}")
        else:
            table.doubts.append(
                f"{fault}, which share one plan; --group-by {shown(name)} makes a plan for each, "
                "and --group-by none mixes them"
            )


def same_value(text: str) -> str:
    """One spelling for Birch and birch, or for 18, 18.0 and 18 mm."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")
    if number := re.fullmatch(r"(\d+)(?:[.,](\d*?)0*)?(?: ?mm)?", text):
        return f"{number[1]}.{number[2] or ''}"
    return text


def report_unused(table: Table, hints: Hints) -> None:
    if table.known or not (positions := unused(table)):
        return
    labels = {at: table.names[at].strip() or str(at + 1) for at in positions}
    if "length" in table.columns:  # `cut` matches these with the stock.
        labels = {at: label for at, label in labels.items() if at not in table.watched}
    if labels:
        table.notes.append(f"unused columns: {listed(list(labels.values()))}")
    rectangles = "width" in table.columns or "length" in table.columns
    for position, label in labels.items():
        name = shown(label)
        if position == table.thickness:
            continue
        if rectangles and among(key_of(label), ROTATE) and not hints.rotate:
            table.notes.append(f"column {name} counts only with --rotate")
        elif rectangles and (doubt := _doubt_of_part(table, position, hints)):
            table.doubts.append(f"column {name} {doubt}")
        elif _could_be_quantity(table, position, hints):
            counts = "each row counts once"
            if "quantity" in table.columns:
                counts = f"{shown(table.name_of('quantity'))} is read"
            other = shown(table.name_of("quantity")) if "quantity" in table.columns else "none"
            table.doubts.append(
                f"column {name} looks like a quantity, but {counts}; --quantity-column {name} "
                f"uses it, and --quantity-column {other} does not"
            )


def _doubt_of_part(table: Table, position: int, hints: Hints) -> str | None:
    key, name = key_of(table.names[position]), shown(table.names[position].strip())
    cells = set(table.sample(position)) - {""}
    sides = [key_of(table.name_of(side)) for side in ("length", "width", "height")]
    chosen = hints.height_column or hints.length_column
    if among(key, LENGTH) and key not in sides and "height" in table.columns and not chosen:
        thickness = shown(table.name_of("height"))
        return f"is unused; if {thickness} is the thickness, give --height-column {name}"
    if among(key, HEIGHT) and key not in sides and "length" in table.columns and not chosen:
        return (
            "is unused, and is no thickness; name two sizes with --length-column, --height-column"
        )
    if _ORIENTATION.search(key) and hints.rotate and cells:
        if "grain" not in table.columns and not (hints.grain_column or hints.rotate_column):
            return (
                f"does not keep items from turning; --grain-column {name} reads yes as fixed, "
                f"--rotate-column {name} as free, and --grain-column none ignores it"
            )
    elif _SWITCH.search(key) and cells and not ("enabled" in table.columns or hints.enabled_column):
        return f"switches no row off; --enabled-column {name} uses it, and none ignores it"
    elif _ALLOWANCE.search(key) and any(re.search("[1-9]", cell) for cell in cells):
        return f"is not added to the sizes; if it need not be, give --keep-column {name}"
    return None


def _could_be_quantity(table: Table, position: int, hints: Hints) -> bool:
    key = key_of(table.names[position])
    if hints.quantity_column:
        return False
    if "quantity" in table.columns:
        is_total = _COUNT.search(key) and re.search("total|gesamt", key)
        return bool(is_total) and table.sample(position) != table.sample(table.columns["quantity"])
    if _COUNT.search(key):
        return True
    if among(key, _MATERIALS) or _NO_COUNT.search(key) or _DEMAND.search(key):
        return False
    cells = [cell for cell in table.sample(position) if cell]
    whole = all(re.fullmatch(r"(0|[1-9][0-9]{0,4})([.,]0+)?", cell) for cell in cells)
    largest = max((int(re.split("[.,]", cell)[0]) for cell in cells if whole), default=0)
    return 1 < largest <= _LARGEST_COUNT and not counts_up(cells)
