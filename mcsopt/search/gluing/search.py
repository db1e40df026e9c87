"""When the bound leaves no waste: glue items into waste-free pieces, and then search those.

Whole rows and columns of a cluster come together this way, and those are easy to place.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.greedy.places import Places
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.problem.rule_table import ROTATE
from mcsopt.search.gluing.bundles import exact_bundles
from mcsopt.search.gluing.forest import (
    ACROSS,
    ALONG,
    NONE,
    Forest,
    anneal,
    glue_in_line,
    list_items,
)
from mcsopt.search.nested import Part
from mcsopt.search.random_state import new_state
from mcsopt.search.worker import STEPS_PER_CALL, Entry, Report, Worker
from mcsopt.support.arrays import IntArray

_STEPS_PER_NODE = 30


class Settings(NamedTuple):
    most_items: int = 1_000
    most_items_per_cluster: int = 15
    most_cells: int = 10_000_000
    # Temperatures count whole sides of a cluster.
    hot: float = 0.4
    cold: float = 0.1
    moves_per_item: int = 6_000


SETTINGS = Settings()


def can_glue(instance: Instance, height: int) -> bool:
    return (
        instance.rules.within(ROTATE)
        and instance.equal_clusters
        and instance.clusters > 1
        and len(instance) <= SETTINGS.most_items_per_cluster * instance.clusters
        and len(instance) <= SETTINGS.most_items
        and len(instance) * max(instance.capacity, height) <= SETTINGS.most_cells
        and instance.area == height * instance.capacity * instance.clusters
        and int(instance.widths.max()) <= instance.capacity
        and int(instance.heights.max()) <= height
    )


def glue_and_search(
    instance: Instance, height: int, searches: Callable[[Plan], list[Entry]], worker: Worker
) -> Iterator[Report]:
    """Glue anew again and again, each time twice as long, and search the pieces as long."""
    rng = new_state(worker.rng)
    calls = 1 + SETTINGS.moves_per_item * len(instance) // STEPS_PER_CALL
    while True:
        forest = _forest(instance, height)
        for temperature in np.geomspace(SETTINGS.hot, SETTINGS.cold, calls):
            anneal(forest, rng, temperature, STEPS_PER_CALL)
            yield STEPS_PER_CALL, "busy"
        _fill_clusters(forest, worker.rng)
        part = _pieces(instance, forest)
        yield _STEPS_PER_NODE * len(instance), part.expand(part.start, worker)  # type: ignore[misc]
        entries = searches(part.start)
        for entry in entries:
            own, steps = replace(worker, progress=0.0), 0
            for more, plan in part.entry(entry).search(own):
                yield more, plan
                if own.progress == 1 and plan != "busy":
                    break
                steps += more
                own.progress = min(1.0, steps * len(entries) / (calls * STEPS_PER_CALL))
        calls *= 2


def _forest(instance: Instance, height: int) -> Forest:
    count, longest = len(instance), max(instance.capacity, height)
    sides = np.zeros((2 * count, 2), np.int64)
    sides[:count, ACROSS], sides[:count, ALONG] = instance.widths, instance.heights
    forest = Forest(
        box=np.array([instance.capacity, height]),
        sides=sides,
        parent=np.full(2 * count, NONE),
        parts=np.zeros((2 * count, 2), np.int64),
        axis=np.zeros(2 * count, np.int64),
        listed=np.zeros((2, longest + 1, count), np.int16),
        counts=np.zeros((2, longest + 1), np.int64),
        slot=np.zeros((2 * count, 2), np.int64),
        spare=np.append(count, np.arange(count, 2 * count)),
    )
    list_items(forest, count)
    return forest


def _loose(forest: Forest) -> IntArray:
    return np.flatnonzero((forest.parent == NONE) & (forest.sides[:, ACROSS] > 0))


def _fill_clusters(forest: Forest, rng: np.random.Generator) -> None:
    """Glue columns side by side, and rows one above the other, into whole clusters."""
    for axis in ACROSS, ALONG:
        pieces = _loose(forest)
        pieces = pieces[forest.sides[pieces, 1 - axis] == forest.box[1 - axis]]
        for bundle in exact_bundles(
            forest.sides[pieces, axis].tolist(), int(forest.box[axis]), rng
        ):
            glue_in_line(forest, pieces[bundle], axis)


def _pieces(instance: Instance, forest: Forest) -> Part:
    count = len(instance)
    pieces = _loose(forest)
    piece_of, corner = np.zeros(2 * count, np.int64), np.zeros((2 * count, 2), np.int64)
    piece_of[pieces], joints = np.arange(len(pieces)), pieces[pieces >= count]
    while len(joints):
        first, second = forest.parts[joints].T
        piece_of[first] = piece_of[second] = piece_of[joints]
        corner[first] = corner[second] = corner[joints]
        corner[second, forest.axis[joints]] += forest.sides[first, forest.axis[joints]]
        joints = forest.parts[joints][forest.parts[joints] >= count]
    widths, heights = forest.sides[pieces].T
    glued = Instance(widths, heights, instance.capacities, instance.contiguous)
    expand = partial(_unglued, instance, piece_of[:count], corner[:count])
    return Part("", best_greedy_plan(glued), expand, count)


def _unglued(
    instance: Instance, piece_of: IntArray, corner: IntArray, plan: Plan, worker: Worker
) -> Plan:
    pieces = Places.of(plan)
    bottom = pieces.bottom[piece_of] + corner[:, ALONG]
    left = pieces.left[piece_of] + corner[:, ACROSS]
    return plan_of(instance, pieces.cluster[piece_of], bottom, left)
