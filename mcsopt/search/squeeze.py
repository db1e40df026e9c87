"""Bisect for the lowest target under which one best-fit pass places every item.

This suits large instances with only a few items one above the other.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.search.core.holes import best_fit
from mcsopt.search.worker import LEAST_STEPS_PER_PASS, Report, Worker, filling_order

_STEPS_PER_ITEM, _SEGMENTS_PER_STEP = 8, 60


class Settings(NamedTuple):
    least_items: int = 300
    most_items_high: int = 300
    most_steps: int = 4_000_000


SETTINGS = Settings()


def suits_squeeze(start: Plan) -> bool:
    instance = start.instance
    return (
        instance.rules.within()
        and len(instance) >= SETTINGS.least_items
        and start.height <= SETTINGS.most_items_high * float(instance.heights.mean())
        and _pass_steps(instance) <= SETTINGS.most_steps
    )


def _pass_steps(instance: Instance) -> int:
    """A pass looks at each segment of its skyline once for each item."""
    segments = min(len(instance), int(instance.capacity / instance.widths.mean()))
    return len(instance) * (_STEPS_PER_ITEM + segments // _SEGMENTS_PER_STEP)


def squeeze(instance: Instance, worker: Worker) -> Iterator[Report]:
    clusters = filling_order(instance)
    origin, steps = np.zeros_like(clusters), LEAST_STEPS_PER_PASS + _pass_steps(instance)
    low, high = worker.bound, worker.best.height
    for attempt in count(1):
        # A pass can succeed below a target at which it failed, so go on trying at random.
        target = (
            (low + high) // 2 if low < high else int(worker.rng.integers(worker.bound, high + 1))
        )
        holes = np.stack(
            [clusters, origin, origin, instance.capacities[clusters], origin + target], 1
        )
        cluster, bottom, left = best_fit(instance.widths, instance.heights, holes)
        if (cluster < 0).any():
            low = max(low, target + 1)
            yield steps, "busy" if attempt == 1 else None
        else:
            plan = plan_of(instance, cluster, bottom, left)
            high = plan.height
            yield steps, plan
