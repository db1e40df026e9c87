"""Simulated annealing on the area that the ranks leave unplaced."""

from typing import NamedTuple

import numpy as np

from mcsopt.search.priority.fill import Workspace, fill_cluster, fill_strip
from mcsopt.search.priority.ranks import swap_ranks
from mcsopt.search.random_state import below, tolerance
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline, tight_kernel
from mcsopt.support.kernels.bits import trailing_zeros


class Settings(NamedTuple):
    most_items: int = 4096
    # In mean item areas.
    temperature: float = 0.15
    # The steps per item without progress, before it starts again from other ranks.
    patience: int = 60_000
    # The same per pair of items, under a target that leaves no waste.
    tight_patience: int = 12
    # So many swaps are between items whose ranks are so near.
    nearby_percent: int = 60
    nearby_ranks: int = 20


SETTINGS = Settings()


@tight_kernel
def anneal(
    workspace: Workspace,
    rng: IntArray,
    target: int,
    spare: float,
    unplaced: float,
    temperature: float,
    swaps: int,
) -> float:
    """Return the area that the current ranks leave unplaced, at once if it is 0."""
    count = len(workspace.order)
    for _ in range(swaps):
        rank, other = below(rng, count), below(rng, count)
        if below(rng, 100) < SETTINGS.nearby_percent:
            other = min(count - 1, rank + 1 + below(rng, SETTINGS.nearby_ranks))
        tolerated = unplaced + tolerance(rng, temperature)
        _swap(workspace, rank, other)
        left = _unplaced_area(workspace, target, spare + tolerated)
        if left > tolerated:
            _swap(workspace, rank, other)
        elif left == 0:
            return 0.0
        else:
            unplaced = left
    return unplaced


@inline
def _swap(workspace: Workspace, rank: int, other: int) -> None:
    item, other_item = workspace.order[rank], workspace.order[other]
    swap_ranks(workspace.across, item, other_item, rank, other)
    swap_ranks(workspace.along, item, other_item, rank, other)
    workspace.order[rank], workspace.order[other] = other_item, item
    workspace.rank_of[other_item], workspace.rank_of[item] = rank, other


@inline
def _unplaced_area(workspace: Workspace, target: int, allowed: float) -> float:
    """Infinite if more than `allowed` stays empty."""
    for word in range(len(workspace.waiting)):
        workspace.waiting[word] = workspace.across.up_to[-1, word]
    for cluster in range(len(workspace.capacities)):
        if workspace.contiguous:
            allowed -= fill_strip(workspace, cluster, target, allowed)
        else:
            allowed -= fill_cluster(workspace, cluster, target, allowed)
        if allowed < 0:
            return np.inf
    area = 0.0
    for word in range(len(workspace.waiting)):
        ranks = workspace.waiting[word]
        while ranks:
            area += workspace.shapes.areas[workspace.order[64 * word + trailing_zeros(ranks)]]
            ranks &= ranks - 1
    return area
