"""The configuration bound: price lists from the duals of the configuration LP.

Any price list proves a bound, so grouping, scaling, rounding and stopping early cost only strength.
"""

from typing import Any, NamedTuple

import numpy as np

from mcsopt.bounds.loads import Loads, Shapes, TurningLoads
from mcsopt.bounds.widths import Effort, Scale, capacity_classes, scales
from mcsopt.lp import Backend, LinearProgram
from mcsopt.lp.backends.protocol import FloatArray
from mcsopt.lp.generation.family import family_generation
from mcsopt.lp.knapsack import Knapsack
from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import IntArray, ceil_div, exact_dot
from mcsopt.support.clock import Deadline

_TOP_PRICE = 2**30

QUICK = Effort(groups=128, rounds=60)
THOROUGH = Effort(groups=512, rounds=80, true_widths=128, steps=2_000_000)


class PriceList(NamedTuple):
    """Proves that the clusters need at least `value` each to hold the items' weights."""

    value: int
    certificate: dict[str, Any]


class _Offer(NamedTuple):
    """Whole prices, and the most that all clusters hold of them at one moment."""

    value: int
    prices: IntArray
    held: int


def best_prices(
    instance: Instance,
    weights: IntArray | Shapes,
    useful: range,
    effort: Effort,
    backend: str | Backend,
    deadline: Deadline,
    always_solve: bool = False,
) -> tuple[PriceList | None, LinearProgram | None]:
    """The best price list for items that are `weights` high, and the last LP that was solved.

    Values below `useful` give None, and the search stops at the end of `useful`.
    """
    shapes = (
        weights if isinstance(weights, Shapes) else Shapes(instance.widths[None], weights[None])
    )
    kind = Loads if len(shapes.widths) == 1 else TurningLoads
    best, program = None, None
    for scale in scales(shapes.widths.ravel(), instance.capacity, effort):
        clusters = np.unique(instance.capacities // scale.unit, return_counts=True)
        loads = kind(shapes, scale, capacity_classes(*clusters), effort.groups)
        if len(loads.sizes) == 0 or (not always_solve and loads.surely_fit(useful.start - 1)):
            continue
        offer, program = _best_offer(loads, *clusters, useful, effort, backend, deadline)
        if offer and (value := ceil_div(loads.total(offer.prices), offer.held)) >= useful.start:
            best = PriceList(value, _certificate(loads.sizes, offer.prices, scale))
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


def _certificate(sizes: IntArray, prices: IntArray, scale: Scale) -> dict[str, Any]:
    return {"unit": scale.unit, "widths": (sizes * scale.unit).tolist(), "prices": prices.tolist()}
