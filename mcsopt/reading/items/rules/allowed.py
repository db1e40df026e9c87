"""From a column of cluster numbers or partition names to the clusters that each job may use."""

import re
from collections import defaultdict

from mcsopt.problem.limits import MAX_CLUSTERS
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.table import listed, shown
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import SizeError

_ANY = {"", "-", "*", "any", "all", "(null)", "null", "none", "n/a", "na", "nan"}
# A data frame writes 1 as 1.0 in a column with gaps.
_NUMBERS = re.compile(r"([0-9]{1,9})(?:\.0|-([0-9]{1,9}))?")

Clusters = list[int] | None  # None allows all.


def read_allowed(reader: Reader, origins: IntArray) -> list[Clusters]:
    """A list for each item. Items whose cells are the same share one."""
    names = reader.hints.partition_names
    named: dict[str, list[int]] = defaultdict(list)
    for cluster, name in enumerate(names):
        named[name].append(cluster)
    meanings: dict[str, Clusters] = {names[0]: None} if len(names) == 1 else dict(named)
    cells = reader.cells.columns["allowed"][origins].tolist()
    of_cell: dict[str, Clusters] = {}
    for cell in dict.fromkeys(cells):
        try:
            of_cell[cell] = _clusters(cell, meanings)
        except ValueError as error:
            raise SizeError("allowed", int(origins[cells.index(cell)]), str(error)) from None
    return [of_cell[cell] for cell in cells]


def _clusters(cell: str, meanings: dict[str, Clusters]) -> Clusters:
    """A name may itself hold spaces, so the longest match comes first."""
    found: list[Clusters] = []
    for part in [cell] if cell in meanings else re.split(r"[,;|]", cell):
        name = part if part in meanings else part.strip(" []'\"")
        found += [
            _meaning(word, meanings) for word in ([name] if name in meanings else name.split())
        ]
    if not found or None in found:
        return None
    return [cluster for clusters in found for cluster in clusters or ()]


def _meaning(word: str, meanings: dict[str, Clusters]) -> Clusters:
    if word in meanings:
        return meanings[word]
    if word.lower() in _ANY:
        return None
    if numbers := _NUMBERS.fullmatch(word):
        first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        if not first <= last < MAX_CLUSTERS:
            raise ValueError(f"{shown(word)} is no cluster, and no range of them like 0-3")
        return list(range(first, last + 1))
    if meanings:
        raise ValueError(f"{shown(word)} is not among the partitions, {listed(list(meanings))}")
    raise ValueError(f"{shown(word)} is no cluster's number; name the clusters with --partition")
