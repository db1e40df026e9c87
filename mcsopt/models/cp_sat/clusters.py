"""What the CP-SAT models share: starts, the choice of a cluster and orientation, the makespan."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.problem.rule_table import Rule
from mcsopt.support.arrays import IntArray, exact_sum
from mcsopt.support.sorting import stable_order


class Option(NamedTuple):
    """An item in one orientation on one cluster, if `chosen`."""

    item: int
    width: int
    height: int
    chosen: cp_model.IntVar


def _horizon(instance: Instance) -> int:
    """Time for all items one after another, once the last has been released or fixed."""
    rules, heights = instance.rules, instance.heights
    if rules.turnable is not None:
        heights = np.maximum(heights, instance.widths)
    times = [int(each.max(initial=0)) for each in (rules.releases, rules.fixed) if each is not None]
    return max(times, default=0) + exact_sum(heights)


class ClusterModel(ABC):
    """Minimise the latest end, which lies from `lower` to `upper`. All numbers are on the grid.

    The instance has no spacing or margin: `mcsopt.problem.spacing.Frame` takes those out.
    `break_symmetry` is sound only if no added constraint tells like items or clusters apart.
    """

    honours: tuple[Rule, ...]

    def __init__(
        self,
        instance: Instance,
        lower: int = 0,
        upper: int | None = None,
        *,
        break_symmetry: bool = False,
    ) -> None:
        if instance.rules.spaced:
            raise ValueError("take spacing and margin out first: use Frame(instance).inner")
        instance.rules.require_within(type(self).__name__, *self.honours)
        upper = max(lower, _horizon(instance)) if upper is None else upper
        self.break_symmetry = break_symmetry
        self.instance, self.upper, self.model = instance, upper, cp_model.CpModel()
        self.widths: list[int] = instance.widths.tolist()
        self.heights: list[int] = instance.heights.tolist()
        self.capacities: list[int] = instance.capacities.tolist()
        self.kinds = instance.kinds
        # Big items first: they are the ones that symmetry breaking pins down.
        self.order: list[int] = self._big_first().tolist()
        self.makespan = self.model.new_int_var(lower, upper, "makespan")
        self.starts = [
            self.model.new_int_var(0, max(0, upper - height), f"start_{item}")
            for item, height in enumerate(instance.least_heights.tolist())
        ]
        self.lefts: list[cp_model.IntVar] = []
        self.turned = self._turn_variables()
        self.twins = self._equal_clusters()
        self.assigned = self._assignment_variables()
        self.options = self._options()
        self._one_cluster_each()
        self._ends_by_makespan()
        if break_symmetry:
            self._equal_items_in_order()
        self._add_placement()
        self.model.minimize(self.makespan)

    @abstractmethod
    def _add_placement(self) -> None:
        """Keep the items on each cluster out of each other's way."""

    def width_of(self, item: int) -> cp_model.LinearExpr | int:
        width, height = self.widths[item], self.heights[item]
        return width + (height - width) * self.turned.get(item, 0)

    def height_of(self, item: int) -> cp_model.LinearExpr | int:
        return self.widths[item] + self.heights[item] - self.width_of(item)

    def _big_first(self, *last: IntArray) -> IntArray:
        return stable_order(-self.instance.widths, -self.instance.heights, self.kinds, *last)

    def _turn_variables(self) -> dict[int, cp_model.IntVar]:
        instance, turnable = self.instance, self.instance.rules.turnable
        turning = [] if turnable is None else turnable & (instance.widths != instance.heights)
        return {
            item: self.model.new_bool_var(f"turned_{item}")
            for item in np.flatnonzero(turning).tolist()
        }

    def _equal_clusters(self) -> dict[tuple[int, ...], list[int]]:
        """The clusters that nothing tells apart, by their capacities and who may use them."""
        rules, twins = self.instance.rules, defaultdict(list)
        traits = [self.capacities, *(resource.capacities.tolist() for resource in rules.resources)]
        if rules.allowed is not None:
            traits += rules.allowed.sets.tolist()
        for cluster, trait in enumerate(zip(*traits, strict=True)):
            twins[trait].append(cluster)
        return twins

    def _assignment_variables(self) -> dict[tuple[int, int], cp_model.IntVar]:
        """To break the symmetry of equal clusters, the k-th item uses one of the first k."""
        assigned = {}
        for rank, item in enumerate(self.order):
            for clusters in self.twins.values():
                fits = self._fits(item, clusters[0])
                if self.break_symmetry:
                    clusters = clusters[: rank + 1] if fits else []
                for cluster in clusters:
                    name = f"assigned_{item}_{cluster}"
                    assigned[item, cluster] = self.model.new_bool_var(name)
                    if not fits:
                        self.model.add(assigned[item, cluster] == 0)
        return assigned

    def _fits(self, item: int, cluster: int) -> bool:
        rules, width = self.instance.rules, self.widths[item]
        if item in self.turned:
            width = min(width, self.heights[item])
        if (
            rules.allowed is not None
            and not rules.allowed.sets[rules.allowed.of_job[item], cluster]
        ):
            return False
        return width <= self.capacities[cluster] and all(
            each.demands[item] <= each.capacities[cluster] for each in rules.resources
        )

    def _options(self) -> dict[int, list[Option]]:
        """By cluster. An item that may turn has one option for each orientation that fits."""
        options: dict[int, list[Option]] = {}
        for (item, cluster), assigned in self.assigned.items():
            if not self._fits(item, cluster):
                continue
            upright = Option(item, self.widths[item], self.heights[item], assigned)
            options.setdefault(cluster, []).extend(
                self._orientations(upright, self.capacities[cluster])
                if item in self.turned
                else [upright]
            )
        return options

    def _orientations(self, upright: Option, capacity: int) -> list[Option]:
        item, width, height, assigned = upright
        found = []
        for across, along, state in (
            (width, height, ~self.turned[item]),
            (height, width, self.turned[item]),
        ):
            if across <= capacity:
                found.append(Option(item, across, along, self.model.new_bool_var("")))
                self.model.add_implication(found[-1].chosen, state)
        self.model.add(sum(option.chosen for option in found) == assigned)
        return found

    def _one_cluster_each(self) -> None:
        """Every item is on exactly one cluster."""
        choices: list[list[cp_model.IntVar]] = [[] for _ in self.widths]
        for (item, _), chosen in self.assigned.items():
            choices[item].append(chosen)
        for options in choices:
            self.model.add_exactly_one(options)

    def _ends_by_makespan(self) -> None:
        """No item ends after the makespan."""
        for item, start in enumerate(self.starts):
            self.model.add(start + self.height_of(item) <= self.makespan)

    def _equal_items_in_order(self) -> None:
        """Of two items that nothing tells apart, the first starts no later."""
        for first, second in pairwise(self.order):
            if self.kinds[first] == self.kinds[second]:
                self.model.add(self.starts[first] <= self.starts[second])

    def _intervals(
        self, options: Sequence[Option], along: bool = True
    ) -> list[cp_model.IntervalVar]:
        origins = self.starts if along else self.lefts
        return [
            self.model.new_optional_fixed_size_interval_var(
                origins[item], height if along else width, chosen, ""
            )
            for item, width, height, chosen in options
        ]

    def _limit_load(self, cluster: int) -> list[cp_model.IntervalVar]:
        """At every moment, the widths of a cluster's items add up to at most its capacity."""
        options = self.options[cluster]
        spans = self._intervals(options)
        self.model.add_cumulative(spans, [each.width for each in options], self.capacities[cluster])
        return spans

    def hint(self, plan: Plan) -> None:
        """Start the solver from a plan. It is relabelled if the model breaks symmetry."""
        plan = self._relabelled(plan) if self.break_symmetry else plan
        for item, start in enumerate(self.starts):
            self.model.add_hint(start, int(plan.bottom[item]))
            if plan.left is not None and self.lefts:
                self.model.add_hint(self.lefts[item], int(plan.left[item]))
            if plan.rotated is not None and item in self.turned:
                self.model.add_hint(self.turned[item], bool(plan.rotated[item]))
        for (item, cluster), chosen in self.assigned.items():
            self.model.add_hint(chosen, bool(plan.cluster[item] == cluster))
        self.model.add_hint(self.makespan, plan.height)

    def _relabelled(self, plan: Plan) -> Plan:
        donors = np.empty(len(plan), np.int64)
        donors[self.order] = self._big_first(plan.bottom)
        first_used = list(dict.fromkeys(plan.cluster[donors[self.order]].tolist()))
        label = np.zeros(self.instance.clusters, np.int64)
        for clusters in self.twins.values():
            used = [cluster for cluster in first_used if cluster in clusters]
            label[used] = clusters[: len(used)]
        left = None if plan.left is None else plan.left[donors]
        rotated = None if plan.rotated is None else plan.rotated[donors]
        return Plan(self.instance, label[plan.cluster[donors]], plan.bottom[donors], left, rotated)

    def plan(self, solver: cp_model.CpSolver) -> Plan:
        """The solver's solution as a plan."""
        cluster_of, rotated = np.zeros((2, len(self.instance)), np.int64)
        for (item, cluster), chosen in self.assigned.items():
            if solver.value(chosen):
                cluster_of[item] = cluster
        for item, turned in self.turned.items():
            rotated[item] = solver.value(turned)
        starts = np.array([solver.value(start) for start in self.starts], np.int64)
        lefts = np.array([solver.value(left) for left in self.lefts] or 0 * starts, np.int64)
        return plan_of(self.instance, cluster_of, starts, lefts, rotated)
