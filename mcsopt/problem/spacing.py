"""Spacing and margin as a change of coordinates.

Every item grows by the spacing, up and to the right. A strip loses its two margins and gains one
spacing, for the items along its far edge. Plans of the two instances then correspond one to one,
and their heights differ by a constant, so every method, bound and guarantee carries over.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options, Progress
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Bound, Outcome, relative_gap
from mcsopt.problem.rule_table import FRAMED
from mcsopt.problem.units import from_grid


class Frame:
    """`inner` is the instance without spacing and margin, and `lift` is what its heights lack."""

    def __init__(self, outer: Instance) -> None:
        self.outer, self._spacing, self._margin = outer, outer.rules.spacing, outer.rules.margin
        self.lift = 2 * self._margin - self._spacing if len(outer) else 0

    @cached_property
    def inner(self) -> Instance:
        outer, spacing = self.outer, self._spacing
        if not outer.rules.spaced:
            return outer
        return replace(
            outer,
            widths=outer.widths + spacing,
            heights=outer.heights + spacing,
            capacities=outer.capacities - 2 * self._margin + spacing,
            rules=outer.rules.without(*FRAMED),
        )

    def plan_in(self, plan: Plan) -> Plan:
        return self._moved(plan, self.inner, -self._margin)

    def plan_out(self, plan: Plan) -> Plan:
        return self._moved(plan, self.outer, self._margin)

    def bound_out(self, bound: Bound) -> Bound:
        """Certificates stay as they are: they speak of the inner instance."""
        certificate = dict(bound.certificate)
        if certified := certificate.get("certified"):
            certificate["certified"] = certified | {"value": certified["value"] + self.lift}
        return Bound(bound.value + self.lift, bound.source, certificate)

    def options_in(self, options: Options) -> Options:
        """`options.start` must be None, or a plan of the outer instance."""
        if self.inner is self.outer:
            return options
        changes: dict[str, Any] = {}
        if isinstance(options.start, Plan):
            changes["start"] = self.plan_in(options.start)
        if options.goal is not None:
            changes["goal"] = options.goal - self.lift
        if self.lift < 0:  # The same distance is a wider gap outside.
            changes["gap"] = options.gap * (1 + self.lift / self.inner.longest)
        if callback := options.callback:
            changes["callback"] = lambda progress: callback(self._progress_out(progress))
        return replace(options, **changes)

    def outcome_out(self, outcome: Outcome) -> Outcome:
        if self.inner is self.outer:
            return outcome
        plan, bound, promise, trace = outcome.plan, outcome.bound, outcome.promise, outcome.trace
        if promise is not None and self.lift < 0:
            more = math.ceil((1 - promise.ratio) * self.lift)
            promise = promise._replace(additive=promise.additive + more)
        if "first_objective" in trace:
            trace = trace | {"first_objective": self._number(self._out(trace["first_objective"]))}
        return Outcome(self.plan_out(plan), bound and self.bound_out(bound), promise, trace)

    def _moved(self, plan: Plan, instance: Instance, shift: int) -> Plan:
        if self.inner is self.outer or plan.left is None:
            return plan
        return replace(plan, instance=instance, bottom=plan.bottom + shift, left=plan.left + shift)

    def _progress_out(self, progress: Progress) -> Progress:
        plan, bound = self.plan_out(progress.plan), self._out(progress.lower_bound)
        figures = self._number(plan.height), self._number(bound), relative_gap(plan.height, bound)
        return Progress(progress.seconds, *figures, plan)

    def _out(self, inner_height: float) -> int:
        return round(inner_height * 10**self.outer.height_decimals) + self.lift

    def _number(self, height: int) -> float:
        return from_grid(height, self.outer.height_decimals)
