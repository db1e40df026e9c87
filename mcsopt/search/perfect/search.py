"""When the bound leaves no waste, look only for plans without any. That prunes very hard."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from mcsopt.greedy.places import Places
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import ROTATE
from mcsopt.search.perfect.descent import Descent, descend, open_descent
from mcsopt.search.perfect.pieces import Pieces
from mcsopt.search.sizes.similar import turnable_items
from mcsopt.search.worker import Entry, Report, Worker
from mcsopt.support.arrays import IntArray

_NODES_PER_CALL = 2_000


class Settings(NamedTuple):
    most_items: int = 128
    favoured_items: int = 36
    longest_side: int = 2048
    # Pieces are tried by the logarithm of their area, plus noise of this deviation.
    noise: float = 0.5


SETTINGS = Settings()


def perfect_entries(instance: Instance, height: int) -> list[Entry]:
    if not (
        instance.rules.within(ROTATE)
        and len(instance) <= SETTINGS.most_items
        and max(instance.capacity, height) <= SETTINGS.longest_side
        and instance.area == height * sum(instance.capacities.tolist())
    ):
        return []
    favoured = len(instance) <= SETTINGS.favoured_items
    return [Entry("perfect", "perfect", partial(tile, instance, height), favoured)]


def tile(instance: Instance, height: int, worker: Worker) -> Iterator[Report]:
    """Depth first, with restarts. It ends when it has found a tiling, or has seen all there are."""
    turned = instance.least_heights != instance.heights
    sides = np.stack([instance.widths, instance.heights])
    rows = np.vstack([np.where(turned, sides[::-1], sides), turnable_items(instance)])
    kinds, kind_of, copies = np.unique(rows, axis=1, return_inverse=True, return_counts=True)
    for attempt in count(1):
        sideways = instance.clusters == 1 and worker.rng.random() < 0.5
        widths, heights = kinds[1::-1] if sideways else kinds[:2]
        spans, ceiling = (
            ([height], instance.capacity) if sideways else (instance.capacities, height)
        )
        appeal = np.log(widths * heights) + worker.rng.normal(0, SETTINGS.noise, len(copies))
        pieces = Pieces(
            widths.copy(), heights.copy(), kinds[2] > 0, copies.copy(), np.argsort(-appeal)
        )
        descent = open_descent(pieces, np.asarray(spans), ceiling)
        for _ in range(attempt & -attempt):
            nodes = descend(pieces, descent, _NODES_PER_CALL)
            if descent.depth[0] == len(instance):
                yield nodes, _plan(instance, descent, kind_of, sideways)
            if not 0 <= descent.depth[0] < len(instance):
                return
            yield nodes * (2 + len(copies) // 4), None


def _plan(instance: Instance, descent: Descent, kind_of: IntArray, sideways: bool) -> Plan:
    by_kind = descent.frames[np.argsort(descent.frames["kind"][:-1], kind="stable")]
    laid = by_kind[np.argsort(np.argsort(kind_of, kind="stable"))]
    x, y = (laid["y"], laid["x"]) if sideways else (laid["x"], laid["y"])
    width = laid["height" if sideways else "width"]
    edges = np.append(0, (instance.capacities + 1).cumsum())
    cluster = edges.searchsorted(x, "right") - 1
    return Places(cluster, y, x - edges[cluster], width != instance.widths).plan(instance)
