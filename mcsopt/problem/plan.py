"""Where and when each job or rectangle goes."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mcsopt.problem.inputs.keywords import (
    Flags,
    Numbers,
)
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_COLUMN_TOTAL
from mcsopt.problem.rule_table import RESOURCES
from mcsopt.problem.units import (
    column_from_grid,
    frozen_column,
    frozen_flags,
    grid_text,
    refine,
    to_grid,
)
from mcsopt.support.arrays import BoolArray, IntArray, NumberArray, first_true
from mcsopt.support.errors import InputError, SizeError

_log = logging.getLogger("mcsopt")

MAX_COORDINATE = 40 * MAX_COLUMN_TOTAL


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Columns in input order. Building a plan does not check it; `mcsopt.verify` does.

    `bottom`, `left`, `top` and `height` are on the instance's integer grid. `start`, `end`,
    `x` and `y` are in the user's units. `left` is None for jobs, and `rotated` unless items may
    turn. `widths` and `heights` are what each item covers, as it lies.
    """

    instance: Instance
    cluster: IntArray
    bottom: IntArray
    left: IntArray | None = None
    rotated: BoolArray | IntArray | None = None

    @classmethod
    def of_jobs(
        cls, instance: Instance, start: Numbers, *, cluster: ArrayLike | None = None
    ) -> Plan:
        """A schedule from start times in the user's units; on cluster 0 unless told."""
        bottom = _on_grid(start, "start", instance.height_decimals)
        return cls(
            instance, np.zeros_like(bottom) if cluster is None else np.asarray(cluster), bottom
        )

    @classmethod
    def of_rectangles(
        cls,
        instance: Instance,
        x: Numbers,
        y: Numbers,
        *,
        strip: ArrayLike | None = None,
        rotated: Flags | None = None,
    ) -> Plan:
        """A packing from lower left corners in the user's units; in strip 0 unless told."""
        bottom = _on_grid(y, "y", instance.height_decimals)
        left = _on_grid(x, "x", instance.width_decimals)
        cluster = np.zeros_like(bottom) if strip is None else np.asarray(strip)
        return cls(
            instance, cluster, bottom, left, None if rotated is None else np.asarray(rotated)
        )

    def __post_init__(self) -> None:
        if self.instance.contiguous != (self.left is not None):
            raise InputError("a packing needs an x for each item, and a schedule has none")
        for name in ("cluster", "bottom") if self.left is None else ("cluster", "bottom", "left"):
            column = frozen_column(getattr(self, name), name)
            if len(column) != len(self.instance):
                raise InputError(
                    f"the plan has {len(column):,} rows for {len(self.instance):,} "
                    f"{self.instance.words.item}s"
                )
            if column.max(initial=0) > MAX_COORDINATE:
                raise SizeError(name, int(column.argmax()), f"{column.max()} is too large")
            object.__setattr__(self, name, column)
        if self.rotated is not None or self.instance.rules.turnable is not None:
            object.__setattr__(self, "rotated", self._rotated_column())

    def _rotated_column(self) -> BoolArray | None:
        given = np.zeros(len(self), bool) if self.rotated is None else self.rotated
        rotated = frozen_flags(given, "rotated")
        if len(rotated) != len(self):
            raise InputError(f"rotated: has {len(rotated):,} rows for {len(self):,} items")
        if self.instance.rules.turnable is not None:
            return rotated
        if (item := first_true(rotated)) is not None:
            raise SizeError("rotated", item, "the item is turned; allow that with --rotate")
        return None

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.instance, self.cluster, self.bottom, self.left, self.rotated)

    def __len__(self) -> int:
        return len(self.bottom)

    def __repr__(self) -> str:
        words = self.instance.words
        height = grid_text(self.height, self.instance.height_decimals)
        return f"<Plan: {len(self):,} {words.item}s, {words.objective} {height}>"

    @cached_property
    def widths(self) -> IntArray:
        return self._as_placed(self.instance.widths, self.instance.heights)

    @cached_property
    def heights(self) -> IntArray:
        return self._as_placed(self.instance.heights, self.instance.widths)

    def _as_placed(self, upright: IntArray, turned: IntArray) -> IntArray:
        if self.rotated is None:
            return upright
        return frozen_column(np.where(self.rotated, turned, upright), "size")

    @property
    def top(self) -> IntArray:
        return self.bottom + self.heights

    @cached_property
    def height(self) -> int:
        """The makespan or packing height, on the grid. It includes the margin."""
        return int(self.top.max()) + self.instance.rules.margin if len(self) else 0

    @property
    def start(self) -> NumberArray:
        return column_from_grid(self.bottom, self.instance.height_decimals)

    @property
    def end(self) -> NumberArray:
        return column_from_grid(self.top, self.instance.height_decimals)

    @property
    def strip(self) -> IntArray:
        return self.cluster

    @property
    def x(self) -> NumberArray | None:
        if self.left is None:
            return None
        return column_from_grid(self.left, self.instance.width_decimals)

    @property
    def y(self) -> NumberArray:
        return self.start

    def grid_columns(self) -> dict[str, tuple[IntArray, int]]:
        """The plan table after its id column: name -> (grid values, decimal places)."""
        instance = self.instance
        across, along = instance.width_decimals, instance.height_decimals
        if self.left is None:
            rules = instance.rules
            return {
                "duration": (instance.heights, along),
                "machines": (instance.widths, across),
                "cluster": (self.cluster, 0),
                "start": (self.bottom, along),
                "end": (self.top, along),
                **{each.name: (each.demands, each.decimals) for each in rules.resources},
                **({} if rules.releases is None else {"release": (rules.releases, along)}),
            }
        return {
            "width": (instance.widths, across),
            "height": (instance.heights, along),
            "strip": (self.cluster, 0),
            "x": (self.left, across),
            "y": (self.bottom, along),
            **({} if self.rotated is None else {"rotated": (self.rotated.astype(np.int64), 0)}),
        }


def plan_of(
    instance: Instance,
    cluster: IntArray,
    bottom: IntArray,
    left: IntArray,
    rotated: BoolArray | IntArray | None = None,
) -> Plan:
    """The plan of code that serves both problems: `left` is dropped for jobs."""
    return Plan(instance, cluster, bottom, left if instance.contiguous else None, rotated)


def placement_columns(instance: Instance) -> dict[str, int]:
    """A plan's columns in the order of its fields, each with its decimal places."""
    if not instance.contiguous:
        return {"cluster": 0, "start": instance.height_decimals}
    columns = {"strip": 0, "y": instance.height_decimals, "x": instance.width_decimals}
    return columns if instance.rules.turnable is None else columns | {"rotated": 0}


def plan_for(instance: Instance, plan: Plan) -> Plan:
    """The same placements for another instance of the same items. They are not yet checked."""
    other = plan.instance
    across = instance.width_decimals - other.width_decimals
    along = instance.height_decimals - other.height_decimals
    if (
        other.contiguous != instance.contiguous
        or min(across, along) < 0
        or not np.array_equal(refine(other.widths, 0, across, "width"), instance.widths)
        or not np.array_equal(refine(other.heights, 0, along, "height"), instance.heights)
    ):
        raise InputError(f"the starting plan is for other {instance.words.item}s than these")
    bottom = refine(plan.bottom, 0, along, "y", MAX_COORDINATE)
    left = None if plan.left is None else refine(plan.left, 0, across, "x", MAX_COORDINATE)
    if lacking := _rules_lacking(instance, other):
        _log.warning("the starting plan was made with %s, which this run lacks", lacking)
    return Plan(instance, plan.cluster, bottom, left, plan.rotated)


def _rules_lacking(instance: Instance, other: Instance) -> str:
    limited = [resource.name for resource in instance.rules.resources]
    rules = other.rules.without(RESOURCES, *instance.rules.in_force).in_force
    resources = [each.name for each in other.rules.resources if each.name not in limited]
    return " and ".join([*(rule.words for rule in rules), *(f"a limit on {r}" for r in resources)])


def _on_grid(values: Numbers, column: str, decimals: int) -> IntArray:
    grid, found = to_grid(values, column, MAX_COORDINATE)
    if found > decimals:
        # Sizes are on the grid, so rounding every coordinate down keeps a valid plan valid.
        return grid // 10 ** (found - decimals)
    return refine(grid, found, decimals, column, MAX_COORDINATE)
