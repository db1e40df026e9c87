"""What the CP-SAT models share: starts, the choice of a cluster and orientation, the makespan."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order


class Option(NamedTuple):
    """An item in one orientation on one cluster, if `chosen`."""

    item: int
    width: int
    height: int
    chosen: cp_model.IntVar


class ClusterModel(ABC):
    """Minimise the latest end, which lies from `lower` to `upper`, both on the grid.

    The instance has no spacing or margin: `mcsopt.problem.spacing.Frame` takes those out.
    """

    def __init__(self, instance: Instance, lower: int, upper: int) -> None:
        if instance.rules.spaced:
            raise ValueError("take spacing and margin out first: use Frame(instance).inner")
        self.instance, self.upper, self.model = instance, upper, cp_model.CpModel()
        self.widths: list[int] = instance.widths.tolist()
        self.heights: list[int] = instance.heights.tolist()
        self.capacities: list[int] = instance.capacities.tolist()
        self.kinds = instance.kinds
        # Big items first: they are the ones that symmetry breaking pins down.
        self.order: list[int] = self._big_first().tolist()
        self.makespan = self.model.new_int_var(lower, upper, "makespan")
        self.starts = [
            self.model.new_int_var(0, upper - height, f"start_{item}")
            for item, height in enumerate(instance.least_heights.tolist())
        ]
        self.lefts: list[cp_model.IntVar] = []
        self.turned = self._turn_variables()
        self.twins = self._equal_clusters()
        self.assigned = self._assignment_variables()
        self.options = self._options()
        self._one_cluster_each()
        self._ends_by_makespan()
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

    def _equal_clusters(self) -> dict[object, list[int]]:
        """By capacity, or with further resources by a tuple of capacities."""
        further = [resource.capacities.tolist() for resource in self.instance.rules.resources]
        twins: dict[object, list[int]] = {}
        sizes = zip(self.capacities, *further, strict=True) if further else self.capacities
        for cluster, size in enumerate(sizes):
            twins.setdefault(size, []).append(cluster)
        return twins

    def _assignment_variables(self) -> dict[tuple[int, int], cp_model.IntVar]:
        """Equal clusters are interchangeable, so the k-th item uses one of the first k."""
        return {
            (item, cluster): self.model.new_bool_var(f"assigned_{item}_{cluster}")
            for rank, item in enumerate(self.order)
            for clusters in self.twins.values()
            if self._fits(item, clusters[0])
            for cluster in clusters[: rank + 1]
        }

    def _fits(self, item: int, cluster: int) -> bool:
        width = (
            min(self.widths[item], self.heights[item]) if item in self.turned else self.widths[item]
        )
        resources = self.instance.rules.resources
        return width <= self.capacities[cluster] and all(
            each.demands[item] <= each.capacities[cluster] for each in resources
        )

    def _options(self) -> dict[int, list[Option]]:
        """By cluster. An item that may turn has one option for each orientation that fits."""
        options: dict[int, list[Option]] = {}
        for (item, cluster), assigned in self.assigned.items():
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
        """Start from a plan, relabelled so that it obeys the symmetry breaking."""
        unused = {clusters[0]: iter(clusters) for clusters in self.twins.values()}
        first_twin = {each: clusters[0] for clusters in self.twins.values() for each in clusters}
        label: dict[int, int] = {}
        cluster_of: dict[int, int] = {}
        for item, donor in zip(self.order, self._big_first(plan.bottom).tolist(), strict=True):
            cluster = int(plan.cluster[donor])
            if cluster not in label:
                label[cluster] = next(unused[first_twin[cluster]])
            cluster_of[item] = label[cluster]
            self.model.add_hint(self.starts[item], int(plan.bottom[donor]))
            if plan.left is not None and self.lefts:
                self.model.add_hint(self.lefts[item], int(plan.left[donor]))
            if plan.rotated is not None and item in self.turned:
                self.model.add_hint(self.turned[item], bool(plan.rotated[donor]))
        for (item, cluster), chosen in self.assigned.items():
            self.model.add_hint(chosen, cluster_of[item] == cluster)
        self.model.add_hint(self.makespan, plan.height)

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
