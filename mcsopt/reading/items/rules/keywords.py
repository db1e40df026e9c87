"""From the columns of the rules to the keywords of an instance."""

from typing import Any

import numpy as np

from mcsopt.problem.rules import NOT_FIXED
from mcsopt.problem.units import Gridded
from mcsopt.reading.hints import RESOURCE
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.items.rules.allowed import read_allowed
from mcsopt.reading.items.rules.dependencies import read_dependencies
from mcsopt.reading.items.rules.resources import Resources
from mcsopt.reading.items.slurm_jobs import running_jobs
from mcsopt.reading.items.times import Instants, Times
from mcsopt.support.arrays import IntArray

Keywords = dict[str, Any]  # Of the constructors of Instance.


def rule_keywords(
    reader: Reader, copies: IntArray, origins: IntArray, times: Times | None, resources: Resources
) -> Keywords:
    """`copies` has the number of items of each row, and `origins` the row of each item."""
    columns = reader.cells.columns
    keywords: Keywords = {}
    if "command" in columns:
        keywords["commands"] = columns["command"][origins]
    if resources:
        keywords["resources"] = {
            name: (reader.gridded(RESOURCE + name, demands, origins), amounts)
            for name, (demands, amounts) in resources.items()
        }
    if "after" in columns:
        releases = times.instants.get("release") if times else None
        keywords["after"] = read_dependencies(reader, copies, releases.times if releases else None)
    if times:
        keywords |= _time_keywords(reader, times.instants, origins)
    if (running := running_jobs(reader)[origins]).any():
        starts, decimals = keywords.get("fixed", (NOT_FIXED, 0))
        keywords["fixed"] = Gridded(np.where(running, 0, starts), decimals)
    if "allowed" in columns:
        keywords["allowed"] = read_allowed(reader, origins)
    return keywords


def _time_keywords(reader: Reader, instants: dict[str, Instants], origins: IntArray) -> Keywords:
    """Releases and fixed starts that were read off a clock count from the earliest of them all."""
    kept, keywords = reader.cells.kept, {}
    times = {role: each.times for role, each in instants.items()}
    moments = {role: each.moments & kept for role, each in instants.items() if each.clock}
    if any(rows.any() for rows in moments.values()):
        reader.table.notes.append("releases count from the earliest")
        origin = min(times[role].least(rows) for role, rows in moments.items() if rows.any())
        times |= {role: times[role].since(origin, rows) for role, rows in moments.items()}
    if "release" in times:
        keywords["releases"] = reader.gridded("release", times["release"], origins)
    if "fixed" in times:
        starts, decimals = reader.gridded("fixed", times["fixed"], origins)
        is_fixed = instants["fixed"].stated[origins]
        keywords["fixed"] = Gridded(np.where(is_fixed, starts, NOT_FIXED), decimals)
    return keywords
