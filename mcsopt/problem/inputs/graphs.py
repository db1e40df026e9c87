"""Dependencies by id: a NetworkX DiGraph, its edges, or a mapping to each job's predecessors."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mcsopt.problem.rules.precedence import Precedence
from mcsopt.support.errors import InputError

_TWICE = -1


def names_ids(after: object) -> bool:
    return isinstance(after, Mapping) or _is_graph(after) or _is_edges(after)


def precedence_by_id(after: object, ids: Sequence[str] | None, count: int) -> Precedence:
    """Jobs without ids go by their positions."""
    position_of: dict[str, int] = {}
    for position, name in enumerate(map(str, range(count)) if ids is None else ids):
        position_of[name] = _TWICE if name in position_of else position

    def position_for(node: Hashable) -> int:
        position = position_of.get(str(node))
        if position is None:
            remedy = "; name the jobs with ids=" if ids is None else ""
            raise InputError(f"after: no job has the id {str(node)!r}{remedy}")
        if position == _TWICE:
            raise InputError(f"after: several jobs have the id {str(node)!r}; make ids unique")
        return position

    pairs = dict.fromkeys((position_for(u), position_for(v)) for u, v, *_ in _edges(after))
    earlier, later = np.array(list(pairs), np.int64).reshape(-1, 2).T
    return Precedence.of_pairs(earlier, later, count)


def _edges(after: Any) -> Iterable[tuple[Hashable, ...]]:
    """Each from the earlier job to the later one."""
    after = after.edges if _is_graph(after) else after
    if _is_edges(after):
        if not type(after).__name__.startswith(("Out", "In")):
            raise InputError("after: the graph has no directions; give a DiGraph")
        return list(after)
    for job, earlier in after.items():
        if isinstance(earlier, str | bytes) or not isinstance(earlier, Iterable):
            raise InputError(f"after: expected a list of ids for {job!r}, not {earlier!r}")
    return [(other, job) for job, earlier in after.items() for other in earlier]


def _is_graph(after: object) -> bool:
    return hasattr(after, "is_directed") and hasattr(after, "edges")


def _is_edges(after: object) -> bool:
    return type(after).__module__.startswith("networkx.") and "Edge" in type(after).__name__
