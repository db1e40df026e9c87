"""The rules of one instance, with their values. All amounts are on the grid."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcsopt.problem.rule_table import FRAMED, GUILLOTINE, ROTATE, RULES, Rule
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.problem.units import frozen_column, frozen_flags
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import InputError

NOT_FIXED = -1  # In `Rules.fixed`, for a job that is free to start at any time.


class Resource(NamedTuple):
    """Something besides machines: a demand for each job, and a capacity for each cluster."""

    name: str
    demands: IntArray
    capacities: IntArray
    decimals: int = 0


@dataclass(frozen=True, eq=False)
class Rules:
    """A field for each rule of `rule_table`. A rule is in force unless it has its default."""

    turnable: BoolArray | None = None
    guillotine: bool = False
    spacing: int = 0
    margin: int = 0
    resources: tuple[Resource, ...] = ()
    releases: IntArray | None = None
    after: Precedence | None = None
    fixed: IntArray | None = None
    allowed: AllowedClusters | None = None
    # These two are in the user's units, since they need not lie on the grid.
    sheet_height: Fraction | None = None
    deadline: Fraction | None = None

    def __post_init__(self) -> None:
        resources = tuple(
            Resource(name, frozen_column(demands, name), frozen_column(sizes, name), decimals)
            for name, demands, sizes, decimals in self.resources
        )
        object.__setattr__(self, "resources", resources)
        if self.sheet_height == 0 or self.deadline == 0 or (self.limit or 0) < 0:
            raise InputError("a sheet's height or a deadline must be a positive number")
        if self.turnable is not None:
            object.__setattr__(self, "turnable", frozen_flags(self.turnable, "rotate"))
        if self.releases is not None:
            object.__setattr__(self, "releases", frozen_column(self.releases, "release"))
        if self.fixed is not None:
            object.__setattr__(self, "fixed", frozen_column(self.fixed, "fixed"))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def __bool__(self) -> bool:
        return bool(self.in_force)

    def __contains__(self, rule: Rule) -> bool:
        return rule in self.in_force

    @cached_property
    def in_force(self) -> tuple[Rule, ...]:
        """In the order of the table."""
        return tuple(rule for rule in RULES if self._holds(rule))

    def _holds(self, rule: Rule) -> bool:
        value = getattr(self, rule.field)
        return value is not None if rule.per_item else bool(value)

    def within(self, *honoured: Rule) -> bool:
        """Whether no other rule is in force. Each engine and reduction asks this with its own."""
        return all(rule in honoured for rule in self.in_force)

    def require_within(self, engine: str, *honoured: Rule) -> None:
        for rule in self.in_force:
            if rule not in honoured:
                raise InputError(f"{engine} does not take {rule.words}")

    def without(self, *dropped: Rule) -> Rules:
        return replace(self, **{rule.field: getattr(NO_RULES, rule.field) for rule in dropped})

    @cached_property
    def names(self) -> frozenset[str]:
        """The rules in force that a method must know of, by their keywords."""
        return frozenset(rule.keyword for rule in self.in_force if rule not in FRAMED)

    @property
    def cutting(self) -> bool:
        return ROTATE in self or GUILLOTINE in self

    @property
    def queued(self) -> bool:
        return any(rule.problem == "schedule" and rule not in FRAMED for rule in self.in_force)

    @property
    def limit(self) -> Fraction | None:
        return self.sheet_height or self.deadline

    @property
    def spaced(self) -> bool:
        return bool(self.spacing or self.margin)

    def on_clusters(self, count: int) -> Rules:
        """For another number of clusters, each with the most of every resource."""
        if all(len(resource.capacities) == count for resource in self.resources):
            return self
        resources = tuple(
            resource._replace(capacities=np.full(count, resource.capacities.max()))
            for resource in self.resources
        )
        return replace(self, resources=resources)

    def subset(self, items: IntArray | BoolArray) -> Rules:
        """For some of the items (indices or a mask). Dependencies on the others are dropped."""
        if not self:
            return self
        changes = {}
        for rule in self.in_force:
            if rule.per_item:
                value = getattr(self, rule.field)
                is_array = isinstance(value, np.ndarray)
                changes[rule.field] = value[items] if is_array else value.subset(items)
        resources = tuple(each._replace(demands=each.demands[items]) for each in self.resources)
        return replace(self, resources=resources, **changes)


NO_RULES = Rules()
