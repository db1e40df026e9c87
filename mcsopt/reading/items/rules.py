"""From the columns of the rules to the keywords of an instance."""

from typing import Any

from mcsopt.reading.hints import RESOURCE
from mcsopt.reading.items.dependencies import read_dependencies
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.items.resources import Resources
from mcsopt.reading.items.times import Times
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
    if times and times.releases:
        releases = times.releases
        if times.moments is not None and (moments := times.moments & reader.cells.kept).any():
            reader.table.notes.append("releases count from the earliest")
            releases = releases.from_earliest(moments)
        keywords["releases"] = reader.gridded("release", releases, origins)
    if "after" in columns:
        keywords["after"] = read_dependencies(reader, copies)
    return keywords
