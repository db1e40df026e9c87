"""A starting plan, from a result file or a plan table."""

import numpy as np

from mcsopt.checks import verify
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import MAX_COORDINATE, Plan, placement_columns, plan_for
from mcsopt.reading.columns import Layout
from mcsopt.reading.dialects.json_tables import is_json
from mcsopt.reading.files import read_table
from mcsopt.reading.hints import Hints
from mcsopt.reading.numbers import parse_column, parse_number
from mcsopt.reading.saved.result import fetch_result, load_verified
from mcsopt.reading.source import Readable, Source, decode
from mcsopt.reading.table import collect
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError, SizeError, VerificationError
from mcsopt.support.texts import defused


def read_start(file: Readable | Source, instance: Instance) -> Plan:
    """A valid plan for this instance from a result file or a plan table."""
    source = fetch_result(file)
    try:
        if source.data.startswith(b"PK") or not is_json(decode(source)):
            plan = _read_table(source, instance)
        else:
            plan = _read_result(source, instance)
        verify(plan)
    except VerificationError as error:
        cause = str(error).removeprefix(f"{source.name}: ")
        raise InputError(f"{source.name}: cannot start from this plan: {cause}") from None
    return plan


def _read_result(source: Source, instance: Instance) -> Plan:
    saved = load_verified(source)[0].plan
    if not isinstance(saved, Plan):
        raise InputError(f"{source.name}: is a result of `mcsopt cut`, which has no strips")
    try:
        return plan_for(instance, saved)
    except SizeError as error:
        raise VerificationError(str(error)) from None
    except InputError:
        raise InputError(
            f"{source.name}: plans other {instance.words.item}s; give a result for the same input"
        ) from None


def _read_table(source: Source, instance: Instance) -> Plan:
    """A plan table for this instance, in the order of its items. The plan is not yet checked."""
    words, grids = instance.words, placement_columns(instance)
    table = read_table(source, Layout({name: name for name in grids}, {"id": "id"}), Hints())
    cells = collect(table)
    if len(cells.rows) != len(instance):
        raise InputError(
            f"{table.place}: has {len(cells.rows):,} rows for {len(instance):,} {words.item}s; "
            "give a plan of the same input"
        )
    order = np.arange(len(instance))
    if "id" in cells.columns:
        order = _match_ids(cells.columns["id"].tolist(), instance, table.place)
    columns = []
    for name, decimals in grids.items():
        try:
            exact = parse_column(cells.columns[name], name, parse_number)
            # Sizes are on the grid, so rounding every coordinate down keeps a valid plan valid.
            columns.append(exact.on_grid(decimals, name, MAX_COORDINATE)[order])
        except SizeError as error:
            raise table.fault(cells.rows[error.index], name, error.cause) from None
    try:
        return Plan(instance, *columns)
    except SizeError as error:
        raise table.fault(cells.rows[order[error.index]], error.column, error.cause) from None


def _match_ids(found: list[str], instance: Instance, place: str) -> IntArray:
    """For each item, its row in a table that may have been sorted since it was written."""
    rows: dict[str, list[int]] = {}
    for row in reversed(range(len(found))):
        rows.setdefault(defused(found[row]), []).append(row)
    order = []
    for name in map(instance.id_of, range(len(instance))):
        if not (candidates := rows.get(defused(name.strip()))):
            raise InputError(f"{place}: has no row for id {name!r}; give a plan of the same input")
        order.append(candidates.pop())
    return np.array(order, np.int64)
