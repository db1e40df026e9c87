"""RESULT.json: the summary, the instance, the plan and the proof, exact and in the user's units.

A result has the first format that holds all of it, so that an earlier release refuses what it
would check as another problem, and opens the rest.
"""

import json
from collections.abc import Callable
from typing import IO, Any, NamedTuple

import numpy as np

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.cutting.stock import Notes, StockType
from mcsopt.problem.inputs.slurm_jobs import SlurmJobs
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import placement_columns
from mcsopt.problem.result import Bound, Result
from mcsopt.problem.rule_table import (
    AFTER,
    ALLOWED,
    DEADLINE,
    FIXED,
    GUILLOTINE,
    MARGIN,
    RELEASES,
    RESOURCES,
    ROTATE,
    SHEET_HEIGHT,
    SPACING,
    Rule,
)
from mcsopt.problem.rules import NOT_FIXED, Resource
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.problem.units import Gridded, exact_decimal, grid_text
from mcsopt.support.arrays import IntArray, chunks
from mcsopt.support.texts import to_json
from mcsopt.writing.digits import decimal_rows

# What a release without format 3 knows: the keys of an instance, and the arguments for a bound.
_EARLY_KEYS = (
    *("decimals", "unit", "capacities", "id", "duration", "machines", "width", "height"),
    *("commands", "rules", "skipped"),
    "fractions",  # It only says how to print sizes, so such a release may ignore it.
)
_EARLY_SOURCES = (
    *("area", "longest", "wide", "configuration", "time-axis", "chain", "resource"),
    *("all-resources", "cp-sat", "mip", "enumeration"),
)


class _Verbatim(NamedTuple):
    text: str


def write_result(result: Result | CutResult, stream: IO[bytes]) -> None:
    version, parts = (3, _of_cut(result)) if isinstance(result, CutResult) else _of_result(result)
    summary = {name: _Verbatim(to_json(value)) for name, value in result.summary().items()}
    _write({"format": version, **summary, **parts}, stream, "\n")
    stream.write(b"\n")


def _of_result(result: Result) -> tuple[int, dict[str, object]]:
    instance, columns = result.instance, result.plan.grid_columns()
    saved = _instance(instance)
    plan = {name: Gridded(*columns[name]) for name in placement_columns(instance)}
    parts = {"certificate": _certificate(result), "instance": saved, "plan": plan}
    return _format(result, saved), dict(parts)


def _of_cut(result: CutResult) -> dict[str, object]:
    order, columns = result.order, result.plan.grid_columns()
    sizes = {name: Gridded(*columns.pop(name)) for name in order.size_names}
    saved = _instance(order.parts)
    instance = {
        "decimals": _Verbatim(to_json({"size": order.decimals, "cost": order.cost_decimals})),
        "sizes": list(sizes),
        **sizes,
        **{key: saved.get(key) for key in ("unit", "id", "kept", "fractions", "rules", "skipped")},
        "stock": [_stock(order, row) for row in order.stock],
        "max_stages": order.max_stages,
        "first_cut": order.first_cut,
        "material": _notes(order.material),
    }
    columns["stock"] = result.plan.stock_used, 0
    return {
        "certificate": {"bound": _bound(result.bound, order.cost_decimals)},
        "instance": _stated(instance),
        "plan": {name: Gridded(*column) for name, column in columns.items()},
    }


def _stock(order: Order, row: StockType) -> dict[str, object]:
    cells = {
        "id": row.id,
        "x": _number(row.width, order.decimals),
        "y": None if order.bars else _number(row.height, order.decimals),
        "cost": _number(row.cost, order.cost_decimals),
        "margin": _number(row.margin, order.decimals),
        "notes": _notes(row.notes),
    }
    return _stated(dict(cells)) | {"quantity": row.quantity}


def _notes(notes: Notes) -> object:
    return [{"name": name, "value": text} for name, text in notes] or None


def _format(result: Result, saved: dict[str, object]) -> int:
    instance, bound = result.instance, result.bound
    certified = bound.certificate.get("certified", {}).get("source", bound.source)
    new_keys = saved.keys() - _EARLY_KEYS
    if instance.commands is None or not (instance.slurm and instance.slurm.changes_the_script):
        new_keys -= {"slurm"}  # An earlier release passes over it, and its script does no harm.
    if {bound.source, certified} - set(_EARLY_SOURCES) or new_keys:
        return 3
    return max((rule.format for rule in instance.rules.in_force), default=1)


def _bound(bound: Bound, decimals: int) -> dict[str, object]:
    value, data = _number(bound.value, decimals), _Verbatim(to_json(bound.certificate))
    return {"value": value, "source": bound.source, "data": data}


def _slurm(instance: Instance) -> dict[str, object] | None:
    """Jobs that look queued say so if they are not, since earlier releases said neither."""
    slurm = instance.slurm or (SlurmJobs() if instance.looks_queued else None)
    return {"origin": slurm.origin, **slurm.columns} if slurm else None


def _certificate(result: Result) -> dict[str, object]:
    along, promise, too_few = result.instance.height_decimals, result.promise, result.too_few
    count = too_few and {"count": too_few.clusters, "bound": _bound(too_few.bound, along)}
    return {
        "bound": _bound(result.bound, along),
        **_stated({"too_few": count}),
        "promise": promise
        and {"ratio": str(promise.ratio), "additive": _number(promise.additive, along)},
    }


def _instance(instance: Instance) -> dict[str, object]:
    words, along, across = instance.words, instance.height_decimals, instance.width_decimals
    return _stated(
        {
            "decimals": _Verbatim(to_json({words.height: along, words.width: across})),
            "unit": instance.unit,
            "capacities": Gridded(instance.capacities, across),
            "id": instance.ids,
            words.height: Gridded(instance.heights, along),
            words.width: Gridded(instance.widths, across),
            "commands": instance.commands,
            "slurm": _slurm(instance),
            "kept": [{"name": name, "values": column} for name, column in instance.kept] or None,
            "fractions": instance.fractions or None,
            "rules": _rules(instance) or None,
            "skipped": _Verbatim(to_json([row._asdict() for row in instance.skipped])),
        }
    )


def _rules(instance: Instance) -> dict[str, object]:
    rules = instance.rules
    # Format 2 states spacing and margin together.
    stated = (*rules.in_force, SPACING, MARGIN) if rules.spaced else rules.in_force
    return {
        rule.saved_key: write(getattr(rules, rule.field), instance.height_decimals)
        for rule, write in RULE_WRITERS.items()
        if rule in stated
    }


def _resources(resources: tuple[Resource, ...], along: int) -> object:
    return [
        {
            "name": name,
            "decimals": decimals,
            "capacities": Gridded(capacities, decimals),
            "demands": Gridded(demands, decimals),
        }
        for name, demands, capacities, decimals in resources
    ]


def _dependencies(after: Precedence, along: int) -> object:
    return {"counts": Gridded(np.diff(after.firsts), 0), "jobs": Gridded(after.earlier, 0)}


def _fixed_starts(fixed: IntArray, along: int) -> object:
    is_fixed = fixed != NOT_FIXED
    flags = Gridded(is_fixed.astype(np.int64), 0)
    return {"is_fixed": flags, "starts": Gridded(fixed[is_fixed], along)}


def _allowed_clusters(allowed: AllowedClusters, along: int) -> object:
    return {
        "clusters": allowed.sets.shape[1],
        "sets": [Gridded(np.flatnonzero(row), 0) for row in allowed.sets],
        "of_job": Gridded(allowed.of_job, 0),
    }


def _stated(fields: dict[str, object]) -> dict[str, object]:
    return {name: value for name, value in fields.items() if value is not None}


def _number(value: int, decimals: int) -> _Verbatim:
    return _Verbatim(grid_text(value, decimals))


# Each takes the rule's value, and the decimal places of heights.
RULE_WRITERS: dict[Rule, Callable[[Any, int], object]] = {
    ROTATE: lambda turnable, along: Gridded(turnable.astype(np.int64), 0),
    GUILLOTINE: lambda guillotine, along: True,
    SPACING: _number,
    MARGIN: _number,
    SHEET_HEIGHT: lambda height, along: _number(*exact_decimal(height)),
    RESOURCES: _resources,
    RELEASES: Gridded,
    AFTER: _dependencies,
    FIXED: _fixed_starts,
    ALLOWED: _allowed_clusters,
    DEADLINE: lambda deadline, along: _number(*exact_decimal(deadline)),
}


def _write(value: object, stream: IO[bytes], line: str) -> None:
    """JSON with a line for each field. `line` begins a line at the value's own depth."""
    if isinstance(value, Gridded | np.ndarray):
        _write_column(value, stream)
    elif isinstance(value, dict):
        for position, (name, part) in enumerate(value.items()):
            stream.write(f'{"," if position else "{"}{line} "{name}": '.encode())
            _write(part, stream, line + " ")
        stream.write(f"{line}}}".encode())
    elif isinstance(value, list):
        for position, part in enumerate(value):
            stream.write(b", " if position else b"[")
            _write(part, stream, line)
        stream.write(b"]")
    else:
        stream.write((value.text if isinstance(value, _Verbatim) else to_json(value)).encode())


def _write_column(column: Gridded | np.ndarray, stream: IO[bytes]) -> None:
    """Numbers or texts, a chunk at a time."""
    stream.write(b"[")
    for rows in chunks(len(column.values if isinstance(column, Gridded) else column)):
        if isinstance(column, Gridded):
            text = decimal_rows([(column.values[rows], column.decimals)], ",", ",")[:-1]
        else:
            listed = json.dumps(column[rows].tolist(), ensure_ascii=False, separators=(",", ":"))
            text = listed[1:-1].encode()
        stream.write(b"," + text if rows.start else text)
    stream.write(b"]")
