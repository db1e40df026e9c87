"""Raise the bound horizon by horizon: the lower one is, the tighter its windows and its LP."""

from itertools import islice

import numpy as np

from mcsopt.bounds.antichains.pricing import Pricing
from mcsopt.bounds.antichains.project import project_of
from mcsopt.bounds.antichains.relaxation import Relaxation
from mcsopt.bounds.antichains.windows import Windows, tight_windows
from mcsopt.bounds.simple import on_height_grid
from mcsopt.lp import Runner
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.problem.rule_table import AFTER, FIXED, RELEASES, RESTRICTIONS
from mcsopt.support.arrays import BoolArray
from mcsopt.support.clock import Deadline

# Up to so many jobs the LP always runs. More get it only with a second for so many pairs of them.
_FEW_JOBS, _MOST_JOBS, _PAIRS_PER_SECOND = 400, 1024, 100_000
_MOST_HORIZONS, _MOST_ROUNDS = 10, 150
_SMOOTHING = 0.6
# The LP's objective may be too high by this share.
_NOISE = 1e-7


def antichains_suit(instance: Instance, deadline: Deadline) -> bool:
    """Whether the jobs wait for something, and are few enough for the time."""
    rules, count = instance.rules, len(instance)
    in_time = not deadline.unlimited and count**2 <= _PAIRS_PER_SECOND * deadline.remaining()
    affordable = count <= _FEW_JOBS or (count <= _MOST_JOBS and in_time)
    waiting = AFTER in rules or RELEASES in rules or FIXED in rules
    return waiting and rules.within(*RESTRICTIONS) and affordable


def antichain_bound(
    instance: Instance, known: Bound, highest: int, options: Options, deadline: Deadline
) -> Bound:
    """`known`, or a higher bound. There is no use in one above `highest`."""
    refuter, step = _Refuter(instance, known, options, deadline), instance.height_step
    horizon = hopeful = (highest - 1) // step * step
    for done in range(_MOST_HORIZONS):
        if refuter.bound.value > hopeful or deadline.expired():
            break
        refuter.refute(horizon)
        lowest = refuter.bound.value
        if lowest <= horizon:
            hopeful = horizon - step
        # Most often the lowest horizon stands too, which spares the search between the two.
        horizon = lowest + (hopeful - lowest) // (3 * step) * step if done else lowest
    return refuter.bound


class _Refuter:
    """The sets that served one horizon's LP start the next."""

    def __init__(
        self, instance: Instance, known: Bound, options: Options, deadline: Deadline
    ) -> None:
        self.bound, self._options, self._deadline = known, options, deadline
        self._instance, self._project = instance, project_of(instance)
        # Pooled into one, the clusters show the chains. Apart, they show what does not fit.
        self._sets: dict[int, BoolArray] = dict.fromkeys(
            [1, instance.clusters], np.eye(len(instance), dtype=bool)
        )

    def refute(self, horizon: int) -> None:
        """Prove as much as the windows of this horizon allow."""
        windows = tight_windows(self._project, horizon, self._deadline)
        if windows.refuted:
            certificate = {"horizon": horizon, "rounds": windows.rounds}
            refutation = Bound(horizon + 1, "antichains", certificate)
            self.bound = on_height_grid(self._instance, refutation)
        for turn, clusters in enumerate(waiting := list(self._sets)):
            if self.bound.value <= horizon and not self._deadline.expired():
                self._solve(windows, clusters, self._deadline.share(1 / (len(waiting) - turn)))

    def _solve(self, windows: Windows, clusters: int, deadline: Deadline) -> None:
        options, known = self._options, self.bound
        relaxation = Relaxation(self._project, windows, clusters, known.value)
        model = relaxation.model(self._sets[clusters])
        pricing = Pricing(relaxation, known, self._instance.height_step)
        generation = model.generation(
            pricing.pricers,
            options.backend,
            deadline,
            smoothing=_SMOOTHING,
            centre=relaxation.area_prices(),
        )
        for last in islice(generation, _MOST_ROUNDS):
            # Further columns can only lower the LP.
            reached = last.objective * (1 - _NOISE) <= clusters * pricing.bound.value
            if reached or pricing.bound.value > windows.horizon or pricing.exhausted:
                break
        self.bound = pricing.bound
        if pricing.exhausted:
            del self._sets[clusters]
        elif generation.answer.point is not None:
            used = model.uses(generation.answer.point, 0)
            self._sets[clusters] = relaxation.sets_of(list(used))
        if self.bound is not known:
            runner = Runner(options.backend, options.export_models, deadline=self._deadline)
            runner.export(model.program, model.program.name)
