"""RESULT.json: the summary, the instance, the plan and the proof, exact and in the user's units.

New keys may be added to a format; a change of meaning needs a new number. A result with rules has
format 2, so that a release without them refuses it and does not check the wrong problem.
"""

import json
from collections.abc import Callable
from typing import IO, Any, NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import placement_columns
from mcsopt.problem.result import Result
from mcsopt.problem.rule_table import (
    AFTER,
    ALLOWED,
    FIXED,
    GUILLOTINE,
    MARGIN,
    RELEASES,
    RESOURCES,
    ROTATE,
    SPACING,
    Rule,
)
from mcsopt.problem.rules import NOT_FIXED, Resource
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.problem.units import Gridded, grid_text
from mcsopt.support.arrays import IntArray, chunks
from mcsopt.support.texts import to_json
from mcsopt.writing.digits import decimal_rows


class _Verbatim(NamedTuple):
    text: str


def write_result(result: Result, stream: IO[bytes]) -> None:
    instance, columns = result.instance, result.plan.grid_columns()
    document = {
        "format": max((rule.format for rule in instance.rules.in_force), default=1),
        **{name: _Verbatim(to_json(value)) for name, value in result.summary().items()},
        "certificate": _certificate(result),
        "instance": _instance(instance),
        "plan": {name: Gridded(*columns[name]) for name in placement_columns(instance)},
    }
    _write(document, stream, "\n")
    stream.write(b"\n")


def _certificate(result: Result) -> dict[str, object]:
    along, bound, promise = result.instance.height_decimals, result.bound, result.promise
    return {
        "bound": {
            "value": _number(bound.value, along),
            "source": bound.source,
            "data": _Verbatim(to_json(bound.certificate)),
        },
        "promise": promise
        and {"ratio": str(promise.ratio), "additive": _number(promise.additive, along)},
    }


def _instance(instance: Instance) -> dict[str, object]:
    words, along, across = instance.words, instance.height_decimals, instance.width_decimals
    # Only a cutter and a batch system need the unit.
    needs_unit = instance.contiguous or instance.rules or instance.commands is not None
    return _stated(
        {
            "decimals": _Verbatim(to_json({words.height: along, words.width: across})),
            "unit": instance.unit if needs_unit else None,
            "capacities": Gridded(instance.capacities, across),
            "id": instance.ids,
            words.height: Gridded(instance.heights, along),
            words.width: Gridded(instance.widths, across),
            "commands": instance.commands,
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
    RESOURCES: _resources,
    RELEASES: Gridded,
    AFTER: _dependencies,
    FIXED: _fixed_starts,
    ALLOWED: _allowed_clusters,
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
