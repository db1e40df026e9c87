"""Anneal the priorities of a best-fit fill. Strongest where many items fit side by side."""

from collections.abc import Iterator

import numpy as np

from mcsopt.greedy.places import Places
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import ROTATE
from mcsopt.search.priority.anneal import SETTINGS, anneal
from mcsopt.search.priority.fill import Workspace
from mcsopt.search.random_state import new_state
from mcsopt.search.sizes.shapes import build_axis, shapes_of
from mcsopt.search.sizes.similar import ordinary_items, typical_area
from mcsopt.search.worker import STEPS_PER_CALL, Report, Worker, filling_order, next_target
from mcsopt.support.arrays import IntArray

_UNKNOWN = 1e300


def suits_priorities(instance: Instance) -> bool:
    return instance.rules.within(ROTATE) and len(instance) <= SETTINGS.most_items


def anneal_priorities(start: Plan, worker: Worker) -> Iterator[Report]:
    """Swap two items' ranks to leave less area unplaced. When none is left, lower the target."""
    instance, best, width = start.instance, start, sum(start.instance.capacities.tolist())
    run, size = _Run(instance, worker.rng), max(100, len(start))
    stalled, patience, restarts = 0, SETTINGS.patience * size, 0
    yield 0, start
    while True:
        target = next_target(best, worker)
        tight = target * width == instance.area
        found = run.advance(target, tight)
        yield STEPS_PER_CALL, found
        best, stalled = found or best, 0 if found else stalled + STEPS_PER_CALL
        if tight:  # Only chance helps now, so try many short and unlike runs.
            streak = restarts & -restarts or 4
            patience = streak * SETTINGS.tight_patience * size * size
        if stalled > patience:  # The big items settle early, and may have settled badly.
            run = _Run(instance, worker.rng, target if tight else None)
            stalled, patience, restarts = 0, patience + patience // 5, restarts + 1


class _Run:
    """One run from fresh ranks. Under a tight target, it is cooler, and may fill sideways."""

    def __init__(
        self, instance: Instance, rng: np.random.Generator, tight: int | None = None
    ) -> None:
        self._instance = self._filled = instance
        self._temperature = SETTINGS.temperature * typical_area(instance)
        if tight is not None:
            self._temperature *= rng.uniform(0.2, 0.8)
            if instance.contiguous and instance.clusters == 1 and rng.random() < 0.5:
                sides = {"widths": instance.heights, "heights": instance.widths}
                self._filled = instance.derived(capacities=np.array([tight]), **sides)
        self._clusters = filling_order(self._filled)
        self._workspace, self._rng = _workspace(self._filled, self._clusters, rng), new_state(rng)
        self._unplaced = _UNKNOWN

    def advance(self, target: int, tight: bool) -> Plan | None:
        instance, count = self._instance, len(self._instance)
        workspace = self._workspace._replace(tight=tight)
        sideways = self._filled is not instance
        ceiling = instance.capacity if sideways else target
        spare = float(ceiling * sum(workspace.capacities.tolist()) - instance.area)
        swaps = max(1, STEPS_PER_CALL // (count + count * len(workspace.order) // 400))
        self._unplaced = anneal(
            workspace, self._rng, ceiling, spare, self._unplaced, self._temperature, swaps
        )
        if self._unplaced:
            return None
        self._unplaced, places = _UNKNOWN, workspace.places
        if sideways:
            places = places._replace(bottom=places.left, left=places.bottom)
        return places.plan(instance, self._clusters)


def _workspace(instance: Instance, clusters: IntArray, rng: np.random.Generator) -> Workspace:
    shapes, count, blend = shapes_of(instance), len(instance), rng.uniform(0.4, 0.9)
    widths, heights = shapes.widths, shapes.heights
    tallest = heights[ordinary_items(instance)[shapes.item]].max()
    size = (1 - blend) * widths / widths.max() + blend * heights / tallest
    order = np.argsort(-size, kind="stable")
    across, along = build_axis(widths, order), build_axis(heights, order)
    return Workspace(
        instance.contiguous,
        False,
        shapes,
        instance.capacities[clusters],
        across,
        along,
        order,
        np.argsort(order),
        across.up_to[-1].copy(),
        Places.nowhere(count),
        *np.zeros((2, count + 4), np.int64),
    )
