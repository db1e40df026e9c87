"""Rectangles in N strips: with intervals, or with a choice of side for every pair."""

from collections.abc import Sequence
from itertools import combinations

from ortools.sat.python import cp_model

from mcsopt.models.cp_sat.clusters import ClusterModel
from mcsopt.problem.rule_table import GUILLOTINE, ROTATE


class _StripModel(ClusterModel):
    """Guillotine cuts need a constraint for every set of items, so `separate` adds them singly."""

    honours = (ROTATE, GUILLOTINE)

    def _add_lefts(self) -> None:
        """An item ends left of its strip's right edge."""
        widest = self.instance.capacity
        for item, (width, height) in enumerate(zip(self.widths, self.heights, strict=True)):
            narrowest = min(width, height) if item in self.turned else width
            self.lefts.append(self.model.new_int_var(0, widest - narrowest, f"x_{item}"))
        for strip, options in self.options.items():
            for item, width, _, chosen in options:
                if self.capacities[strip] < widest or item in self.turned:
                    inside = self.lefts[item] + width <= self.capacities[strip]
                    self.model.add(inside).only_enforce_if(chosen)

    def _share_a_strip(self, items: Sequence[int]) -> cp_model.IntVar:
        """A literal that holds if they do."""
        together = self.model.new_bool_var("")
        for strip in self.options:
            if all((item, strip) in self.assigned for item in items):
                self.model.add_bool_or([together, *(~self.assigned[item, strip] for item in items)])
        return together

    def separate(self, items: Sequence[int]) -> None:
        """If these items share a strip, one straight cut runs between them and through none."""
        model, together = self.model, self._share_a_strip(items)
        upright, beyond = model.new_bool_var(""), [model.new_bool_var("") for _ in items]
        cut = model.new_int_var(0, max(self.upper, self.instance.capacity), "")
        model.add_bool_or(beyond)
        model.add_bool_or([~side for side in beyond])
        axes = (upright, self.lefts, self.width_of), (~upright, self.starts, self.height_of)
        for direction, origins, size_of in axes:
            for item, side in zip(items, beyond, strict=True):
                model.add(origins[item] >= cut).only_enforce_if(together, direction, side)
                before = origins[item] + size_of(item) <= cut
                model.add(before).only_enforce_if(together, direction, ~side)


class PackingModel(_StripModel):
    """No overlap in each strip, with a cumulative along each axis as redundant cuts."""

    def _add_placement(self) -> None:
        self._add_lefts()
        for strip, options in self.options.items():
            across = self._intervals(options, along=False)
            self.model.add_no_overlap_2d(across, self._limit_load(strip))
            self.model.add_cumulative(across, [each.height for each in options], self.makespan)


class PairModel(_StripModel):
    """For a few items of large sizes, where intervals would step through the numbers one by one."""

    def _add_placement(self) -> None:
        self._add_lefts()
        for pair in combinations(range(len(self.widths)), 2):
            self._keep_apart(*pair)

    def _keep_apart(self, first: int, second: int) -> None:
        """Of two items on one strip, one lies left of the other, or below it."""
        ways = []
        for one, other in (first, second), (second, first):
            for origins, size_of in (self.lefts, self.width_of), (self.starts, self.height_of):
                ways.append(self.model.new_bool_var(""))
                self.model.add(origins[one] + size_of(one) <= origins[other]).only_enforce_if(
                    ways[-1]
                )
        self.model.add_bool_or([*ways, ~self._share_a_strip([first, second])])
