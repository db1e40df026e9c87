"""Sweep through time, and steer list scheduling by trying out many weights for each stretch.

Strongest on many jobs that run side by side.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from mcsopt.greedy.queues.dispatch import Weights
from mcsopt.greedy.queues.fixed import pins_in
from mcsopt.greedy.queues.passes import Pass, kinds_for, usual_weights
from mcsopt.problem.plan import Plan
from mcsopt.search.worker import Report, Worker
from mcsopt.support.arrays import ceil_div

_STRETCHES, _LOOKAHEAD = 24, 3
# A sweep tries more weights than the one before, up to a number or to so many jobs in all.
_MOST_TRIES, _MOST_JOBS_TRIED = 64, 150_000
_RESUMED_SHARE = 0.7
# The ranges of the random bonuses' spread, and of the factors on the usual urgency and focus.
_NOISES, _URGENCY_FACTORS, _FOCUS_FACTORS = (0.04, 0.3), (0.3, 2.0), (0.1, 2.0)
_PRESSURE_FACTORS, _EVENNESSES = (0.3, 10.0), (2.0, 30.0)
# So many sweeps let kinds reserve clusters, after waiting for so many longest jobs.
_RESERVING_SHARE, _PATIENCES = 0.5, (0.3, 4.0)
# The time left is a norm of this order, so that a resource counts before it is the scarcest.
_NORM = 128
_STEPS_PER_JOB, _STEPS_PER_TRY = 12, 1_000


class _Route(NamedTuple):
    """The weights for each stretch, and the plan that they give."""

    weightings: list[Weights]
    plan: Plan


def steer_passes(worker: Worker) -> Iterator[Report]:
    """Each sweep starts afresh, or follows the best route so far for some way."""
    instance, rng, tries = worker.best.instance, worker.rng, 1
    kinds = kinds_for(instance)
    origin, usual = Pass(instance, kinds, pins=pins_in(worker.best)), usual_weights(kinds)
    stretch = ceil_div(worker.best.height, _STRETCHES)
    best: _Route | None = None
    while True:
        base = usual._replace(
            urgency=usual.urgency * _between(rng, _URGENCY_FACTORS),
            focus=round(usual.focus * _between(rng, _FOCUS_FACTORS)),
        )
        if instance.rules.resources:
            base = base._replace(evenness=_between(rng, _EVENNESSES))
        if instance.rules.after is not None and rng.random() < _RESERVING_SHARE:
            base = base._replace(patience=int(instance.longest * _between(rng, _PATIENCES)))
        if instance.rules.allowed is not None:
            base = base._replace(pressure=usual.pressure * _between(rng, _PRESSURE_FACTORS))
        resumed = rng.random() < _RESUMED_SHARE
        followed = best.weightings[: rng.integers(_STRETCHES)] if best and resumed else []
        route = yield from _sweep(origin.copy(), followed, base, stretch, tries, worker)
        if best is None or route.plan.height <= best.plan.height:
            best = route
        yield 0, route.plan
        tries = max(1, min(2 * tries, _MOST_TRIES, _MOST_JOBS_TRIED // len(instance)))


def _sweep(
    under_way: Pass,
    followed: list[Weights],
    base: Weights,
    stretch: int,
    tries: int,
    worker: Worker,
) -> Generator[Report, None, _Route]:
    weightings: list[Weights] = []
    instance, noise, best = worker.best.instance, _between(worker.rng, _NOISES), None
    steps = _STEPS_PER_TRY + instance.clusters + _STEPS_PER_JOB * len(instance) // _STRETCHES
    for done in range(_STRETCHES):
        chosen, least = followed[done] if done < len(followed) else base, np.inf
        for _ in range(tries if done >= len(followed) and tries > 1 else 0):
            bonuses = worker.rng.normal(0, noise * worker.rng.random(), len(base.bonuses))
            weights, trial = base._replace(bonuses=bonuses.astype(np.float32)), under_way.copy()
            if done + _LOOKAHEAD + 1 < _STRETCHES:
                outlook = _outlook(trial, weights, (done + _LOOKAHEAD) * stretch)
            else:
                plan = trial.finish(weights)
                outlook = plan.height
                if best is None or plan.height < best.plan.height:
                    best = _Route(weightings + [weights] * (_STRETCHES - done), plan)
            if outlook < least:
                chosen, least = weights, outlook
            yield _LOOKAHEAD * steps, None
        weightings.append(chosen)
        under_way.advance(chosen, (done + 1) * stretch)
        yield steps, "busy"
    return best or _Route(weightings, under_way.finish(weightings[-1]))


def _outlook(trial: Pass, weights: Weights, until: int) -> float:
    trial.advance(weights, until)
    left = trial.time_left(until).clip(1e-9)
    return float(left.max() * ((left / left.max()) ** _NORM).sum() ** (1 / _NORM))


def _between(rng: np.random.Generator, ends: tuple[float, float]) -> float:
    return float(np.exp(rng.uniform(*np.log(ends))))
