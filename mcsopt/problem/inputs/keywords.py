"""The types of what describes an instance. Numbers are in the user's units."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Required, SupportsFloat, SupportsIndex, TypedDict

Amount = SupportsFloat | str  # An int, float, Decimal, Fraction or NumPy number, or its text.
Numbers = Iterable[Amount]  # One for each item: a list, an array, a pandas column.
Amounts = Amount | Numbers  # One for all clusters, or one for each.
Labels = Iterable[object]  # One for each item, kept as text.
KeptColumns = Mapping[str, Labels]
Flags = Iterable[SupportsFloat]  # True or False for each item.
Resources = Mapping[str, tuple[Numbers, Amounts]]
Predecessors = Iterable[Iterable[SupportsIndex]] | Iterable[Hashable]
Starts = Iterable[Amount | None]
ClusterLists = Iterable[Iterable[SupportsIndex] | SupportsIndex | None]


class JobKeywords(TypedDict, total=False):
    machines: Required[Amounts]  # The size of a cluster. A list gives unequal clusters.
    clusters: int | None  # 1, unless a list of sizes says otherwise.
    ids: Labels | None
    resources: Resources | None  # By name: each job's demand, and what a cluster has.
    releases: Numbers | None  # No job starts before its time.
    after: Predecessors | None  # Those that must end first: positions, or by id a graph or mapping.
    fixed: Starts | None  # A job with a time here starts exactly then. None leaves it free.
    allowed: ClusterLists | None  # For each job, the clusters that it may use. None allows all.
    commands: Labels | None  # What a Slurm script runs for each job.
    unit: str | None  # Of the durations, such as "minutes".
    keep_column: KeptColumns | None  # By name: further columns for the plan table.
    quantities: Numbers | None  # How many copies of each.


class RectangleKeywords(TypedDict, total=False):
    width: Required[Amounts]  # Of a strip. A list gives unequal strips.
    strips: int | None  # 1, unless a list of widths says otherwise.
    ids: Labels | None
    rotate: bool | Flags | None  # Whether items may turn by 90 degrees.
    spacing: Amount  # The least distance between items.
    kerf: Amount | None  # Another name for `spacing`.
    margin: Amount  # The least distance to every edge.
    guillotine: bool  # Allow only edge-to-edge cuts.
    unit: str | None  # Of the plan and of bare sizes, such as "mm". Text may have its own.
    keep_column: KeptColumns | None  # By name: further columns for the plan table.
    quantities: Numbers | None  # How many copies of each.
