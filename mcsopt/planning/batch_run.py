"""One run of a batch, as a worker does it: from a file's bytes to rows of the table."""

from typing import Any, NamedTuple

from mcsopt.api import solve
from mcsopt.planning.report import Row, failure, figures_of
from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.keywords import (
    Amount,
)
from mcsopt.problem.instance import Instance
from mcsopt.problem.units import grid_text
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS
from mcsopt.reading.files import read_items
from mcsopt.reading.hints import Hints
from mcsopt.reading.source import Source
from mcsopt.support.kernels.first_run import full_strength

_PROBLEMS = {words.problem: words for words in (JOB_WORDS, RECTANGLE_WORDS)}


class Run(NamedTuple):
    file: str
    problem: str | None
    sizes: list[Amount] | None
    clusters: int | None
    method: str
    key: str


def solve_run(source: Source, run: Run, hints: Hints, options: dict[str, Any]) -> list[Row] | None:
    """The row of one run, or one for each of its groups, or None if Ctrl-C cut it short."""
    try:
        items = read_items(source, _PROBLEMS.get(run.problem or ""), hints)
        read = items.on(run.sizes, run.clusters)
    except Exception as error:
        return [row_of(run, None, failure(run.method, error))]
    labelled: list[tuple[Row, Instance]] = (
        [({"group": value or None}, instance) for value, instance in read.items()]
        if isinstance(read, Groups)
        else [({}, read)]
    )
    rows = []
    for label, instance in labelled:
        try:
            with full_strength():
                result = solve(instance, **options)
        except Exception as error:
            rows.append(row_of(run, instance, label | failure(run.method, error)))
            continue
        if result.trace.get("interrupted"):
            return None
        rows.append(row_of(run, instance, label | figures_of(result)))
    return rows


def row_of(run: Run, instance: Instance | None, figures: Row) -> Row:
    row = figures | {"file": run.file, "key": run.key}
    if instance is None:
        return row | {"problem": run.problem, "size": size_text(run.sizes), "count": run.clusters}
    capacities = instance.capacities[: 1 if instance.equal_clusters else None]
    return row | {
        "problem": instance.words.problem,
        "size": size_text([grid_text(size, instance.width_decimals) for size in capacities]),
        "count": instance.clusters,
        "items": len(instance),
        "skipped": len(instance.skipped),
    }


def size_text(sizes: list[Amount] | None) -> str | None:
    return None if sizes is None else "+".join(map(str, sizes))
