"""The configuration bound: price lists from the duals of the configuration LP.

Any price list proves a bound, so grouping, scaling, rounding and stopping early cost only strength.
"""

from typing import NamedTuple

import numpy as np

from mcsopt.bounds.loads import Loads, Orientations, TurningLoads, orientations_of
from mcsopt.bounds.simple import on_height_grid
from mcsopt.bounds.widths import Effort, capacity_classes, scales
from mcsopt.lp import Backend, LinearProgram, Runner
from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.generation.family import family_generation
from mcsopt.lp.knapsack import Knapsack
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import IntArray, ceil_div, exact_dot
from mcsopt.support.clock import Deadline

_TOP_PRICE = 2**30
# Without a plan's height to stop at: Steinberg's algorithm ends within about twice the bound.
_OPEN_RANGE = 3

_QUICK = Effort(groups=128, rounds=60)
_THOROUGH = Effort(groups=512, rounds=80, true_widths=128, steps=2_000_000)


class _Offer(NamedTuple):
    """Whole prices, and the most that all clusters hold of them at one moment."""

    value: int
    prices: IntArray
    held: int


def highest_useful(bound: Bound, achieved: int | None) -> int:
    return achieved or _OPEN_RANGE * bound.value


def configuration_bound(
    instance: Instance,
    useful: range,
    options: Options,
    deadline: Deadline,
    thorough: bool,
    suffix: str = "",
) -> Bound | None:
    """None if it is below `useful`. The LP is exported under its name and the `suffix`."""
    effort, folder = _THOROUGH if thorough else _QUICK, options.export_models
    bound, program = best_prices(
        instance,
        orientations_of(instance),
        useful,
        effort,
        options.backend,
        deadline,
        folder is not None,
    )
    if program is not None and (bound is not None or not thorough):
        Runner(options.backend, folder).export(program, program.name + suffix)
    return bound and on_height_grid(instance, bound)


def best_prices(
    instance: Instance,
    shapes: Orientations,
    useful: range,
    effort: Effort,
    backend: str | Backend,
    deadline: Deadline,
    always_solve: bool = False,
) -> tuple[Bound | None, LinearProgram | None]:
    """The best price list for items of these shapes, and the last LP that was solved.

    Values below `useful` give None, and the search stops at the end of `useful`.
    """
    kind = Loads if len(shapes.widths) == 1 else TurningLoads
    best, program = None, None
    for scale in scales(shapes.widths.ravel(), instance.capacity, effort):
        clusters = np.unique(instance.capacities // scale.unit, return_counts=True)
        loads = kind(shapes, scale, capacity_classes(*clusters), effort.groups)
        if len(loads.sizes) == 0 or (not always_solve and loads.surely_fit(useful.start - 1)):
            continue
        offer, program = _best_offer(loads, *clusters, useful, effort, backend, deadline)
        if offer and (value := ceil_div(loads.total(offer.prices), offer.held)) >= useful.start:
            widths, prices = (loads.sizes * scale.unit).tolist(), offer.prices.tolist()
            certificate = {"unit": scale.unit, "widths": widths, "prices": prices}
            best = Bound(value, "configuration", certificate)
            useful = range(value + 1, useful.stop)
        if best and not useful:
            break
    return best, program


def _best_offer(
    loads: Loads,
    capacities: IntArray,
    copies: IntArray,
    useful: range,
    effort: Effort,
    backend: str | Backend,
    deadline: Deadline,
) -> tuple[_Offer | None, LinearProgram]:
    model, best, to_beat = loads.model(), None, useful.start - 1
    family = model.program.patterns
    assert family is not None

    def consider(duals: FloatArray) -> None:
        nonlocal best, to_beat
        duals = np.maximum(duals, 0)
        prices = np.rint(duals * (_TOP_PRICE / (duals.max() or 1))).astype(np.int64)
        knapsack = Knapsack(family.kinds, prices.astype(float), int(capacities[-1]))
        held = max(1, exact_dot(knapsack.value(capacities).astype(np.int64), copies))
        if knapsack.exact and (value := ceil_div(loads.estimate(prices), held)) > to_beat:
            best, to_beat = _Offer(value, prices, held), value

    for smaller in list(loads.classes)[:-1]:  # What only larger clusters take, by width or alike.
        beyond = (loads.sizes > smaller).astype(float)
        consider(beyond * loads.sizes)
        consider(beyond)
    answers = family_generation(model.program, backend, deadline)
    for _, answer in zip(range(effort.rounds), answers, strict=False):
        if answer.duals is None:
            break
        # The restricted LP is never below the full one, so no later round can beat this.
        ceiling = answer.objective * (1 - 1e-12)
        if ceiling > to_beat:
            consider(answer.duals[model.cover_rows])
        if to_beat >= min(ceiling, useful.stop - 1):
            break
    return best, model.program
