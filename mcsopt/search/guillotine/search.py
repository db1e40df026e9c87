"""Ruin and recreate on the tree of guillotine cuts, under a target height."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import GUILLOTINE, ROTATE
from mcsopt.search.guillotine.anneal import ITEM, MOST_LOOSE, Workspace, anneal
from mcsopt.search.guillotine.gaps import VISIT
from mcsopt.search.guillotine.plans import plan_from, tree_of
from mcsopt.search.guillotine.tree import Tree
from mcsopt.search.random_state import new_state
from mcsopt.search.sizes.similar import typical_area
from mcsopt.search.worker import (
    LEAST_STEPS_PER_PASS,
    STEPS_PER_CALL,
    Entry,
    Report,
    Worker,
    next_target,
    useful_clusters,
)
from mcsopt.support.arrays import IntArray

_MOST_ITEMS = 30_000
# The temperatures at which a round begins and ends, in mean item areas.
_SCHEDULES = {"hot": (0.15, 0.02), "cool": (0.04, 0.005)}
# The target lies at most this share of the gap below the best plan.
_STRIDE = 0.03
# Building a tree or a plan is done by the interpreter.
_STEPS_PER_CONVERTED_ITEM = 40


def guillotine_entries(start: Plan) -> list[Entry]:
    rules = start.instance.rules
    if not (rules.guillotine and rules.within(ROTATE, GUILLOTINE) and len(start) <= _MOST_ITEMS):
        return []
    return [
        Entry(f"{name} cut tree", name, partial(recut, *temperatures))
        for name, temperatures in _SCHEDULES.items()
    ]


def recut(hot: float, cold: float, worker: Worker) -> Iterator[Report]:
    """Items that would pass the target wait. When all have found a place, lower the target."""
    best, instance = worker.best, worker.best.instance
    conversion = LEAST_STEPS_PER_PASS + _STEPS_PER_CONVERTED_ITEM * len(best)
    strips, tree, workspace = _set_up(best, worker.rng)
    yield conversion, best
    progress = 0.0
    while True:
        new_round = worker.progress < progress
        if new_round and worker.best.height < best.height:
            best = worker.best
            strips, tree, workspace = _set_up(best, worker.rng)
        progress = worker.progress
        temperature = hot * (cold / hot) ** progress
        target = next_target(best, worker, _STRIDE * (1 - worker.progress))
        steps = anneal(tree, workspace, target, temperature, STEPS_PER_CALL)
        if workspace.waiting[0]:
            yield steps, None
        else:
            best = plan_from(tree, instance, strips)
            yield steps + conversion, best


def _set_up(plan: Plan, rng: np.random.Generator) -> tuple[IntArray, Tree, Workspace]:
    instance, strips = plan.instance, useful_clusters(plan)
    tree = tree_of(plan, strips)
    workspace = Workspace(
        _items(instance),
        typical_area(instance),
        np.zeros(len(plan) + 1, np.int64),
        np.zeros(MOST_LOOSE, np.int64),
        np.zeros(len(tree.nodes), VISIT),
        new_state(rng),
    )
    return strips, tree, workspace


def _items(instance: Instance) -> np.ndarray:
    widths, heights, turnable = instance.widths, instance.heights, instance.rules.turnable
    items = np.zeros(len(instance) + 1, ITEM)
    items["width"][1:], items["height"][1:] = widths, heights
    items["area"][1:] = widths * heights.astype(float)
    items["poses"][1:] = 1 if turnable is None else 1 + (turnable & (widths != heights))
    return items
