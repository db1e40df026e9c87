"""Climb the ladder of precisions until C1 is provably short enough."""

import math
from collections.abc import Callable
from dataclasses import asdict, replace
from fractions import Fraction

from mcsopt.aeptas.greedy_guess import greedy_layers
from mcsopt.aeptas.ladder import EXACT, Rung, keeping_machines, ladder
from mcsopt.aeptas.layers import fewest_layers
from mcsopt.aeptas.simplify.classes import Precision
from mcsopt.aeptas.stages import AccountedPlacement, Layout, Placement, Rounded, Search, Stages
from mcsopt.bounds import lower_bound, on_solvers_word, simple_bound
from mcsopt.greedy.orders import greedy_plan
from mcsopt.lp import Runner
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Bound, Outcome, Promise
from mcsopt.problem.units import from_grid
from mcsopt.support.arrays import ceil_div
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError

_LPS_IN_TRACE = 1000
# A run without a time limit still ends: after so many steps of its last rung, or at the latest
# after so many seconds.
_PATIENCE_STEPS, _PATIENCE_SECONDS = 250_000, 60
_BOUND_SHARE = 0.25
# For so few items a greedy plan costs less than the LPs of the bound that it can spare.
_FEW_ITEMS = 1000


def with_bound(
    instance: Instance,
    options: Options,
    deadline: Deadline,
    method: Callable[[Bound, Deadline], Outcome],
) -> Outcome:
    """Find a lower bound and run `method` from it. Ctrl-C in the bound leaves it no time."""
    try:
        achieved = greedy_plan(instance).height if len(instance) <= _FEW_ITEMS else None
        bound = lower_bound(instance, options, deadline.share(_BOUND_SHARE), achieved)
    except KeyboardInterrupt:
        outcome = method(simple_bound(instance), Deadline(0))
        return replace(outcome, trace=outcome.trace | {"interrupted": True})
    return method(bound, deadline)


class Scheme:
    """One run: all items on one cluster, aiming at C1 <= (1 + epsilon) * N * bound.

    C2 is at most `gamma` times as wide as a cluster. With `keep_machines`, LP_large leaves a few
    free for the jobs that it cuts, which the paper sends to C2.
    """

    def __init__(
        self,
        instance: Instance,
        bound: Bound,
        epsilon: Fraction,
        gamma: Fraction,
        options: Options,
        deadline: Deadline,
        *,
        keep_machines: bool = False,
    ) -> None:
        self._instance, self._bound, self._epsilon, self._gamma = instance, bound, epsilon, gamma
        self._options, self._stages = options, _stages_for(instance, options)
        self._keep_machines = keep_machines and not instance.contiguous
        most_steps = math.inf
        if deadline.unlimited:
            most_steps, deadline = _PATIENCE_STEPS, Deadline(_PATIENCE_SECONDS)
        runner = Runner(options.backend, options.export_models, deadline=deadline)
        self._search = Search(runner, deadline, most_steps=most_steps)
        self._best: tuple[Placement, Rounded, int] | None = None
        self._rungs: list[dict[str, object]] = []
        self._trace = {"epsilon": float(epsilon), "gamma": float(gamma), "rungs": self._rungs}

    def run(self, spread: Callable[[Placement], Plan], promise: Promise) -> Outcome:
        """`spread` turns C1 and C2 into a plan on N clusters, which should keep `promise`."""
        try:
            self._climb(lambda found: promise.kept(spread(found).height, self._bound.value))
        except KeyboardInterrupt:
            self._trace["interrupted"] = True
        cut_short = "interrupted" in self._trace or self._search.deadline.expired()
        if not self._short_enough() and (cut_short or not (self._best or self._options.precision)):
            self._fall_back()
        if self._best is None:
            raise InputError("no guess passes the check at this precision; leave the precision out")
        return Outcome(spread(self._best[0]), self._bound, promise, self._full_trace(*self._best))

    @property
    def placement(self) -> Placement:
        """C1 and C2 of the plan that `run` returned."""
        assert self._best is not None
        return self._best[0]

    @property
    def _target(self) -> int:
        return math.floor((1 + self._epsilon) * self._instance.clusters * self._bound.value)

    def _climb(self, keeps_promise: Callable[[Placement], bool]) -> None:
        fixed = self._options.precision
        if fixed is not None and not isinstance(fixed, Precision):
            raise InputError("precision must be an mcsopt.aeptas.Precision")
        rungs = ladder(self._instance, self._epsilon, self._gamma)
        if self._keep_machines:
            rungs = (keeping_machines(self._instance, rung, self._epsilon) for rung in rungs)
        for precision, gamma in [Rung(fixed, self._gamma)] if fixed else rungs:
            if self._search.deadline.expired():
                return
            rounded = self._stages.simplify(self._instance, precision)
            self._search.memo.clear()
            if self._best is None or precision.effort is not None:
                insist = self._best is None or self._could_gain(rounded)
                layout = fewest_layers(self._stages, rounded, self._target, self._search, insist)
                self._keep(self._stages, rounded, layout, gamma)
            elif not keeps_promise(self._best[0]):
                self._exhaust(rounded, keeps_promise)
            if self._short_enough():
                return

    def _could_gain(self, rounded: Rounded) -> bool:
        """Whether a greedy guess of every item, though above the target, is the best so far."""
        if not rounded.lossless or self._best is None:
            return False
        height = greedy_layers(rounded, self._search) * rounded.precision.layer_height
        return height < self._best[0].main_height

    def _fall_back(self) -> None:
        """Every item is medium, so the fill needs no guess and no LP."""
        stages, search = _built_in_stages(self._instance, "enumerate"), Search()
        rounded = stages.simplify(
            self._instance, replace(EXACT, tall_height=self._instance.longest + 1)
        )
        self._keep(stages, rounded, stages.lay_out(rounded, 1, search), self._gamma)

    def _exhaust(self, rounded: Rounded, keeps_promise: Callable[[Placement], bool]) -> None:
        """Bisect between the target and C1: a guess lowers C1, or having none raises the bound."""
        self._search.allow(None)
        while self._best and not self._short_enough() and not keeps_promise(self._best[0]):
            before = self._best[0].main_height
            height = (self._target + before - 1) // 2
            layers = height // rounded.precision.layer_height
            layout = self._stages.lay_out(rounded, layers, self._search)
            self._keep(self._stages, rounded, layout, self._gamma)
            if self._best[0].main_height < before:
                continue
            source = self._search.ruled_out_by
            # Stages of the caller's own may miss plans, so their failure proves nothing.
            if layout or not source or not rounded.lossless or self._options.stages:
                return
            proved = ceil_div(height + 1, self._instance.clusters)
            self._bound = on_solvers_word(self._instance, self._bound, proved, source)

    def _short_enough(self) -> bool:
        return self._best is not None and self._best[0].main_height <= self._target

    def _keep(
        self, stages: Stages, rounded: Rounded, layout: Layout | None, gamma: Fraction
    ) -> None:
        record: dict[str, object] = {"guessed": len(rounded.classes.large), "main_height": None}
        self._rungs.append(record)
        if layout is not None:
            overflow_limit = math.floor(gamma * self._instance.capacity)
            placement = stages.fill(rounded, layout, overflow_limit)
            record["main_height"] = from_grid(placement.main_height, self._instance.height_decimals)
            if self._best is None or placement.main_height < self._best[0].main_height:
                self._best = placement, rounded, layout.layers

    def _full_trace(self, placement: Placement, rounded: Rounded, layers: int) -> dict[str, object]:
        instance = self._instance
        return {
            "classes": rounded.classes.counts(instance),
            "parameters": asdict(rounded.precision),
            "layers": layers,
            "guesses": 0,
            **self._search.counts,
            "main_height": from_grid(placement.main_height, instance.height_decimals),
            "overflow_width": from_grid(placement.overflow_width, instance.width_decimals),
            "placed_by": _shares(placement),
            **self._trace,
            "lps": self._search.runner.log[-_LPS_IN_TRACE:],
        }


def _shares(placement: Placement) -> dict[str, float]:
    """The share of the area that each step placed. A fill of the caller's own is one step."""
    if not isinstance(placement, AccountedPlacement):
        return {"fill": 1.0}
    total = sum(placement.areas.values()) or 1
    return {step: area / total for step, area in placement.areas.items()}


def _stages_for(instance: Instance, options: Options) -> Stages:
    if options.stages is not None:
        if not isinstance(options.stages, Stages):
            raise InputError("stages must be an mcsopt.aeptas.Stages")
        return options.stages
    return _built_in_stages(instance, options.guess)


def _built_in_stages(instance: Instance, guess: str) -> Stages:
    if instance.contiguous:
        if guess == "mip":
            raise InputError("guess mip is for schedules only; use guess enumerate to pack")
        from mcsopt.aeptas.strips import STRIP_STAGES

        return STRIP_STAGES
    from mcsopt.aeptas.jobs import JOB_STAGES, JOB_STAGES_WITH_MIP

    return JOB_STAGES_WITH_MIP if guess == "mip" else JOB_STAGES
