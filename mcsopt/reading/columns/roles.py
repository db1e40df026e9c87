"""Find the column that plays each role."""

import re
from collections.abc import Sequence

from mcsopt.reading.columns.names import (
    FAMILIES,
    GRAIN,
    JOBS,
    RECTANGLES,
    ROTATE,
    SPAN,
    UNIT_NAMES,
    Layout,
    among,
    cutting_rank,
    key_of,
    tiers,
    yes_or_no,
)
from mcsopt.reading.hints import GROUP, KEPT, Hints, flag_of
from mcsopt.reading.table import Table, begins_with_number, listed, shown
from mcsopt.support.errors import InputError

_NUMBER_OF = re.compile(r"^(numberof|num|noof|nb|nombrede|anzahl|n)(?!ode)|count$")


def assign_roles(table: Table, layout: Layout, hints: Hints) -> None:
    """Fill in `table.columns`: first what the user names, then by the usual names.

    A role that the table's dialect gave a column keeps it. Raises where two columns could be meant,
    and notes every choice made.
    """
    roles = layout.required | layout.optional | ({"rotate": ROTATE} if hints.rotate else {})
    for role in [*roles, *(SPAN if layout is JOBS else ()), *hints.rule_roles()]:
        if role not in table.columns and hints.column(role) and not hints.ignores(role):
            if not (found := named(table.names, hints.column(role) or "")):
                raise _missing(table, role, layout, hints)
            table.columns[role] = _choose(table, found, role, "")
    if "rotate" in table.columns and among(key_of(table.name_of("rotate")), GRAIN):
        table.columns["grain"] = table.columns.pop("rotate")
        table.notes.append(f"an item with {shown(table.name_of('grain'))} set does not turn")
    spanned = layout is JOBS and bool(SPAN.keys() & table.columns.keys())
    for role, names in roles.items():
        if role not in layout.required or not (table.known or (role == "duration" and spanned)):
            _guess(table, role, names, hints)
    if layout is JOBS and "duration" not in table.columns:
        for role, names in SPAN.items():
            _guess(table, role, names, hints)
    _check_complete(table, layout, hints)
    renamed = [
        f"{role} from {shown(table.name_of(role))}"
        for role in table.guessed
        if role not in ("id", "kind") and key_of(table.name_of(role)) != role
    ]
    if renamed:
        table.notes.append("reading " + ", ".join(renamed))


def candidates(names: list[str], role: str, usual: str, hints: Hints) -> list[int]:
    """The columns that could play a role, to judge by their names."""
    if choice := hints.column(role):
        return named(names, choice)
    return next(filter(None, _by_tier(names, role, usual)), [])


def named(names: list[str], choice: str) -> list[int]:
    """The columns that the user may mean by a name or a number."""
    for same in (str.strip, _ranked_key, key_of):
        if found := [i for i, name in enumerate(names) if same(name) == same(choice) != ""]:
            return found
    if number := number_of(choice):
        filled = number <= len(names) and (names[number - 1].strip() or not any(names))
        return [number - 1] if filled else []
    family = next((family for family in FAMILIES if among(key_of(choice), family)), "")
    return [position for position, name in enumerate(names) if among(key_of(name), family)]


def number_of(choice: str | None) -> int | None:
    return int(choice) if choice and re.fullmatch(r"[1-9][0-9]{0,4}", choice) else None


def _ranked_key(name: str) -> str:
    return key_of(name) and f"{key_of(name)} {cutting_rank(name)}"


def _by_tier(names: list[str], role: str, usual: str) -> list[list[int]]:
    keys = [{key_of(name)} for name in names]
    if role == "machines":
        keys = [{key, _NUMBER_OF.sub("", key)} for (key,) in keys]
    return [[i for i, key in enumerate(keys) if not key.isdisjoint(tier)] for tier in tiers(usual)]


def _guess(table: Table, role: str, usual: str, hints: Hints) -> None:
    if role in table.columns or hints.column(role):
        return
    # One column may be the id, and also the command, a group or kept.
    shared = ("command", "merge", GROUP, KEPT)
    taken = {at for other, at in table.columns.items() if not other.startswith(shared)}
    taken |= {table.thickness} if table.thickness is not None else set()
    tiered = _by_tier(table.names, role, usual)
    # "Width" and "Panel width (raw)" are one size, though their names differ.
    for_saw = [at for found in tiered[:2] for at in found if cutting_rank(table.names[at]) > 0]
    for tier, found in enumerate([sorted({*tiered[0], *for_saw}), *tiered[1:]]):
        found = [at for at in found if at not in taken and (not tier or _suits(table, at, role))]
        if found:
            table.columns[role] = _choose(table, found, role, usual)
            table.guessed.append(role)
            return


def _suits(table: Table, position: int, role: str) -> bool:
    """Whether the first cells bear out a less certain name: "nombre" is a count, or a name."""
    cells = [cell for cell in table.sample(position) if cell]
    if role == "enabled":
        return all(yes_or_no(cell) is not None for cell in cells)
    if role == "unit":
        return bool(cells) and all(cell.lower() in UNIT_NAMES for cell in cells)
    if role in ("quantity", "machines"):
        return any(map(begins_with_number, cells)) or (role == "machines" and not cells)
    return True


def _choose(table: Table, found: list[int], role: str, usual: str) -> int:
    names = table.names
    rank = max(cutting_rank(names[at]) for at in found)
    if passed := [names[at] for at in found if cutting_rank(names[at]) < rank]:
        found = [at for at in found if cutting_rank(names[at]) == rank]
        table.notes.append(
            f"{role} is read from {shown(names[found[0]])}, not the finished {listed(passed)}; "
            f"{flag_of(role)} changes that"
        )
    if len(found) == 1 or role == "kind":
        return found[0]
    keys = [key_of(names[position]) for position in found]
    order: Sequence[str] = (
        [key for tier in tiers(usual) for key in tier] if role == "id" else [role]
    )
    best = next((key for key in order if key in keys), "")
    if role == "id":
        return found[keys.index(best) if best else 0]
    if keys.count(best) != 1:
        choices = " or ".join(f"{shown(names[at])} (column {at + 1})" for at in found[:12])
        raise InputError(f"{table.place}: {role} could be {choices}; choose with {flag_of(role)}")
    chosen = found[keys.index(best)]
    others = listed([names[other] for other in found if other != chosen])
    table.notes.append(
        f"{role} is read from {shown(names[chosen])}, not {others}; {flag_of(role)} changes that"
    )
    return chosen


def _check_complete(table: Table, layout: Layout, hints: Hints) -> None:
    columns, needed = table.columns, list(layout.required)
    if layout is JOBS:
        spanned = SPAN.keys() <= columns.keys() or hints.start_column or hints.end_column
        needed = list(SPAN) if spanned and "duration" not in columns else ["duration"]
        # A job needs one machine by default, but a cut list's Length is no duration.
        if "machines" in columns or (_fits(table, RECTANGLES) and "duration" in table.guessed):
            needed.append("machines")
    for role in needed:
        if role not in columns:
            raise _missing(table, role, layout, hints)
    if len({columns[role] for role in needed}) < len(needed) and not table.known:
        flags = " and ".join(map(flag_of, needed))
        raise InputError(f"{table.place}: one column would serve twice; give {flags}")


def _fits(table: Table, layout: Layout) -> bool:
    found = [candidates(table.names, *role, Hints()) for role in layout.required.items()]
    return all(found) and len(set().union(*found)) > 1


def _missing(table: Table, role: str, layout: Layout, hints: Hints) -> InputError:
    place, names = table.place, listed([name for name in table.names if name.strip()])
    if choice := hints.column(role):
        remedy = f"; {table.remedy}" if table.remedy else ""
        return InputError(
            f"{place}: no column {choice!r} for {flag_of(role)} among {names}{remedy}"
        )
    other, command = (RECTANGLES, "pack") if layout is JOBS else (JOBS, "schedule")
    if all(re.match(r"\s*(\d|$)", name) for name in table.names):
        flags = " ".join(f"--{r}-column {n}" for n, r in enumerate(layout.required, 1))
        remedy = f"add the header {','.join(layout.required)}, or give numbers, as in {flags}"
    elif "quantity" not in layout.optional:
        remedy = "give a plan that mcsopt wrote for the same problem"
    elif _fits(table, other):
        remedy = f"this is a table for `mcsopt {command}`, unless {flag_of(role)} names one"
    else:
        remedy = table.remedy or f"name it with {flag_of(role)}"
    return InputError(f"{place}: no column for {role} among {names}; {remedy}")
