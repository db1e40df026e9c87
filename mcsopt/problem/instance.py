"""The problem: jobs or rectangles, and the clusters or strips that take them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.building import (
    check_cluster_count,
    copies_of,
    job_fields,
    kept_columns,
    rectangle_fields,
    spacing_of,
    text_column,
)
from mcsopt.problem.inputs.keywords import (
    Amount,
    Amounts,
    ClusterLists,
    Flags,
    JobKeywords,
    KeptColumns,
    Labels,
    Numbers,
    Predecessors,
    RectangleKeywords,
    Resources,
    Starts,
)
from mcsopt.problem.inputs.slurm_jobs import SlurmJobs, may_be_queued
from mcsopt.problem.inputs.with_units import any_fraction, bare, plan_unit, reusable
from mcsopt.problem.limits import MAX_COLUMN_TOTAL, MAX_DECIMALS, MAX_GROUPS, MAX_ITEMS, MAX_SIZE
from mcsopt.problem.rule_table import (
    AFTER,
    ALLOWED,
    FIXED,
    GUILLOTINE,
    LIMITS,
    MARGIN,
    RELEASES,
    RESOURCES,
    ROTATE,
    SHEET_HEIGHT,
    SPACING,
    rules_for,
)
from mcsopt.problem.rules import NO_RULES, Rules, fitting
from mcsopt.problem.units import frozen_column, places_that_fit
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS, Words
from mcsopt.support.arrays import (
    BoolArray,
    IntArray,
    TextArray,
    common_divisor,
    exact_dot,
    first_true,
)
from mcsopt.support.errors import InputError, SizeError
from mcsopt.support.sorting import stable_order

# The rules that `height_step` and `kinds` allow for. Under any other, they claim nothing.
_OF_QUEUES = (RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)
_STEP_HONOURS = (ROTATE, GUILLOTINE, SPACING, MARGIN, *_OF_QUEUES, *LIMITS)
_KINDS_HONOUR = (ROTATE, GUILLOTINE, SPACING, MARGIN, *_OF_QUEUES, *LIMITS)


class Skipped(NamedTuple):
    """A row of the input file that is not part of the problem."""

    row: int
    id: str
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Integer columns for both problems: a job is `width` machines for a time of `height`.

    Build one with `of_jobs` or `of_rectangles`, which take users' units. The columns here are
    on the grid: a user's height is `heights / 10**height_decimals`, and likewise for widths
    and capacities. `unit` names the unit of the heights, such as "mm" or "seconds", if known.
    `kept` has named columns of text for the plan table, and `fractions` says that sizes were
    typed like 11 13/32.
    """

    widths: IntArray
    heights: IntArray
    capacities: IntArray
    contiguous: bool
    width_decimals: int = 0
    height_decimals: int = 0
    ids: TextArray | None = None
    skipped: tuple[Skipped, ...] = ()
    rules: Rules = NO_RULES
    commands: TextArray | None = None
    unit: str | None = None
    kept: tuple[tuple[str, TextArray], ...] = ()
    fractions: bool = False
    slurm: SlurmJobs | None = None

    @overload
    @classmethod
    def of_jobs(
        cls,
        durations: Numbers,
        demands: Numbers,
        *,
        group_by: None = None,
        **keywords: Unpack[JobKeywords],
    ) -> Instance: ...
    @overload
    @classmethod
    def of_jobs(
        cls,
        durations: Numbers,
        demands: Numbers,
        *,
        group_by: Labels,
        **keywords: Unpack[JobKeywords],
    ) -> Groups[Instance]: ...
    @classmethod
    def of_jobs(
        cls,
        durations: Numbers,
        demands: Numbers,
        *,
        machines: Amounts,
        clusters: int | None = None,
        ids: Labels | None = None,
        resources: Resources | None = None,
        releases: Numbers | None = None,
        after: Predecessors | None = None,
        fixed: Starts | None = None,
        allowed: ClusterLists | None = None,
        commands: Labels | None = None,
        unit: str | None = None,
        keep_column: KeptColumns | None = None,
        quantities: Numbers | None = None,
        group_by: Labels | None = None,
    ) -> Instance | Groups[Instance]:
        """Jobs on `clusters` clusters of `machines` machines, or on a list of cluster sizes.

        `JobKeywords` explains the keywords. `group_by` gives an instance for each of its values.
        """
        names = text_column(ids, "ids")
        instance = cls(
            **job_fields(
                durations,
                demands,
                machines,
                clusters,
                resources,
                releases,
                after,
                fixed,
                allowed,
                names,
            ),
            ids=names,
            commands=text_column(commands, "commands"),
            unit=unit,
            kept=kept_columns(keep_column),
        )
        return instance.as_ordered(quantities, group_by)

    @overload
    @classmethod
    def of_rectangles(
        cls,
        widths: Numbers,
        heights: Numbers,
        *,
        group_by: None = None,
        **keywords: Unpack[RectangleKeywords],
    ) -> Instance: ...
    @overload
    @classmethod
    def of_rectangles(
        cls,
        widths: Numbers,
        heights: Numbers,
        *,
        group_by: Labels,
        **keywords: Unpack[RectangleKeywords],
    ) -> Groups[Instance]: ...
    @classmethod
    def of_rectangles(
        cls,
        widths: Numbers,
        heights: Numbers,
        *,
        width: Amounts,
        strips: int | None = None,
        ids: Labels | None = None,
        rotate: bool | Flags | None = False,
        spacing: Amount = 0,
        kerf: Amount | None = None,
        margin: Amount = 0,
        guillotine: bool = False,
        unit: str | None = None,
        keep_column: KeptColumns | None = None,
        quantities: Numbers | None = None,
        group_by: Labels | None = None,
    ) -> Instance | Groups[Instance]:
        """Rectangles for `strips` strips of the given width, or for a list of strip widths.

        `RectangleKeywords` explains the keywords. `group_by` gives an instance for each value.
        """
        widths, heights, width = reusable(widths), reusable(heights), reusable(width)
        spacing, unit = spacing_of(spacing, kerf), plan_unit(unit, width, widths, heights)
        instance = cls(
            **rectangle_fields(
                bare(widths, "width", unit),
                bare(heights, "height", unit),
                bare(width, "width", unit),
                strips,
                rotate,
                bare(spacing, "spacing", unit),
                bare(margin, "margin", unit),
                guillotine,
            ),
            fractions=any_fraction(widths, heights),
            ids=text_column(ids, "ids"),
            unit=unit,
            kept=kept_columns(keep_column),
        )
        return instance.as_ordered(quantities, group_by)

    def __post_init__(self) -> None:
        for name in ("widths", "heights", "capacities"):
            object.__setattr__(self, name, frozen_column(getattr(self, name), name))
        self._check_shape()
        self._check_sizes()
        self._check_rules()

    def __reduce__(self) -> tuple[object, ...]:
        # Rebuild on unpickling, so that the columns are read-only in every process.
        return type(self), tuple(getattr(self, name) for name in self.__dataclass_fields__)

    def __len__(self) -> int:
        return len(self.widths)

    def __repr__(self) -> str:
        words = self.words
        return f"<Instance: {len(self):,} {words.item}s, {self.clusters:,} {words.cluster}s>"

    @property
    def words(self) -> Words:
        return RECTANGLE_WORDS if self.contiguous else JOB_WORDS

    @property
    def cluster_name(self) -> str:
        return "sheet" if SHEET_HEIGHT in self.rules else self.words.cluster

    @property
    def limit(self) -> int | None:
        """The sheets' height or the deadline, rounded down to the grid, which loses no plan."""
        limit = self.rules.limit
        return None if limit is None else math.floor(limit * 10**self.height_decimals)

    @property
    def clusters(self) -> int:
        """The number of clusters or strips, N."""
        return len(self.capacities)

    @cached_property
    def capacity(self) -> int:
        """The size of the largest cluster or strip, m or W."""
        return int(self.capacities.max())

    @cached_property
    def equal_clusters(self) -> bool:
        columns = [self.capacities, *(resource.capacities for resource in self.rules.resources)]
        return all(column.min() == column.max() for column in columns)

    @cached_property
    def least_heights(self) -> IntArray:
        """Each item's height when it lies as flat as the rules and the widest strip allow."""
        if self.rules.turnable is None:
            return self.heights
        room = self.capacity - 2 * self.rules.margin
        flatter = self.rules.turnable & (self.widths < self.heights) & (self.heights <= room)
        return np.where(flatter | (self.widths > room), self.widths, self.heights)

    @cached_property
    def longest(self) -> int:
        """The longest duration or tallest height that cannot be avoided, p_max or h_max."""
        return int(self.least_heights.max(initial=0))

    @cached_property
    def height_step(self) -> int:
        """The greatest common divisor of all that can add up to an item's top."""
        if not self.rules.within(*_STEP_HONOURS):
            return 1
        rules, step = self.rules, common_divisor(self.heights)
        if step > 1 and rules.turnable is not None:
            step = common_divisor(np.append(step, self.widths[rules.turnable]))
        if step > 1 and rules.releases is not None:
            step = common_divisor(np.append(step, rules.releases))
        if step > 1 and rules.fixed is not None:
            step = common_divisor(np.append(step, rules.fixed[rules.fixed > 0]))
        return math.gcd(step, rules.spacing, rules.margin)

    @cached_property
    def area(self) -> int:
        """The total work or area. It can exceed int64."""
        return exact_dot(self.widths, self.heights)

    @cached_property
    def kinds(self) -> IntArray:
        """A number for each item, the same for two that could trade places in any plan."""
        rules = self.rules
        if not rules.within(*_KINDS_HONOUR):
            return np.arange(len(self))
        columns: list[IntArray | BoolArray] = [
            self.widths,
            self.heights,
            *(resource.demands for resource in rules.resources),
        ]
        sets = None if rules.allowed is None else rules.allowed.of_job
        ruled = rules.turnable, rules.releases, rules.fixed, sets
        columns += [column for column in ruled if column is not None]
        if rules.after is not None:
            tied = np.isin(np.arange(len(self)), [rules.after.earlier, rules.after.later])
            columns.append(np.cumsum(tied) * tied)
        order = stable_order(*(column.astype(np.int64) for column in columns))
        differs = np.logical_or.reduce(
            [column[order[1:]] != column[order[:-1]] for column in columns]
        )
        kinds = np.zeros(len(self), np.int64)
        kinds[order[1:]] = differs.cumsum()
        return kinds

    @property
    def looks_queued(self) -> bool:
        """Whether jobs of unknown origin could be a listing of Slurm's queue."""
        if self.ids is None or self.commands is None or self.unit != "seconds":
            return False
        return may_be_queued(self.ids.tolist(), self.commands.tolist(), self.heights)

    def id_of(self, item: int) -> str:
        return str(item if self.ids is None else self.ids[item])

    def kept_beside(self, names: Iterable[str]) -> dict[str, TextArray]:
        """The kept columns. One whose name the plan table has already begins with "input_"."""
        taken, columns = {name.casefold() for name in names}, {}
        for name, column in self.kept:
            while name.casefold() in taken:
                name = f"input_{name}"
            taken.add(name.casefold())
            columns[name] = column
        return columns

    def with_limit(self, limit: Fraction | None) -> Instance:
        """The same items with this deadline, or on sheets of this height, in the user's units."""
        if limit is not None and limit > 0:  # Rounded down to what a file can state exactly.
            limit = min(limit, Fraction(MAX_COLUMN_TOTAL, 10**self.height_decimals))
            places = places_that_fit(float(limit), float(limit), MAX_COLUMN_TOTAL)
            scale = 10 ** max(places, self.height_decimals)
            limit = Fraction(max(math.floor(limit * scale), 1), scale)
        if limit == self.rules.limit:
            return self
        if self.contiguous:
            return self.derived(rules=replace(self.rules, sheet_height=limit))
        return self.derived(rules=replace(self.rules, deadline=limit))

    def with_capacities(self, capacities: ArrayLike) -> Instance:
        """The same items for other clusters, given on the grid."""
        rules = self.rules.on_clusters(np.size(capacities))
        return replace(self, capacities=np.asarray(capacities), rules=rules)

    def subset(self, items: IntArray | BoolArray, capacities: ArrayLike) -> Instance:
        """Some of the items (indices or a mask), without ids, for clusters given on the grid."""
        return replace(
            self,
            widths=self.widths[items],
            heights=self.heights[items],
            capacities=np.asarray(capacities),
            ids=None,
            skipped=(),
            rules=self.rules.subset(items).on_clusters(np.size(capacities)),
            commands=None,
            kept=(),
            slurm=None,
        )

    def derived(self, **changes: object) -> Instance:
        """Like `dataclasses.replace`, for a method's own use: the limits on input do not apply."""
        instance = object.__new__(Instance)
        for name in self.__dataclass_fields__:
            value = changes.get(name, getattr(self, name))
            if name in ("widths", "heights", "capacities"):
                value = frozen_column(np.asarray(value), name)
            object.__setattr__(instance, name, value)
        return instance

    def as_ordered(
        self, quantities: Numbers | None, group_by: Labels | None
    ) -> Instance | Groups[Instance]:
        """With each item as often as its quantity says, and in groups. Either may be None."""
        if quantities is None:
            return self if group_by is None else self.grouped(group_by)
        if self.rules.after is not None:
            raise InputError("after names single jobs; list each copy, and leave out quantities")
        items = copies_of(quantities, len(self))
        instance = replace(self._chosen(items), ids=None if self.ids is None else self.ids[items])
        if (labels := text_column(group_by, "group_by")) is None:
            return instance
        if len(labels) != len(self):
            raise InputError(f"group_by: expected one value for each {self.words.item}")
        return instance.grouped(labels[items])

    def grouped(self, values: Labels) -> Groups[Instance]:
        """An instance for each distinct value. Items keep their ids, or get their positions."""
        labels = text_column(values, "group_by")
        if labels is None or len(labels) != len(self):
            raise InputError(f"group_by: expected one value for each {self.words.item}")
        number_of: dict[str, int] = {}
        group = np.array([number_of.setdefault(v, len(number_of)) for v in labels.tolist()], int)
        if len(number_of) > MAX_GROUPS:
            raise InputError(f"group_by: {len(number_of):,} values; the limit is {MAX_GROUPS:,}")
        after = self.rules.after
        if after and (entry := first_true(group[after.earlier] != group[after.later])) is not None:
            cause = f"job {self.id_of(after.earlier[entry])!r} is in another group"
            raise SizeError("after", int(after.later[entry]), cause + "; plan them together")
        ids = np.arange(len(self)).astype(labels.dtype) if self.ids is None else self.ids
        members = np.split(stable_order(group), np.bincount(group).cumsum()[:-1])
        groups: Groups[Instance] = Groups()
        for value, number in number_of.items():
            items = members[number]
            groups[value] = replace(
                self._chosen(items),
                ids=ids[items],
                skipped=() if number else self.skipped,  # Each row is counted once.
            )
        return groups

    def _chosen(self, items: IntArray) -> Instance:
        """Some of the items, with their commands and kept columns."""
        return self.subset(items, self.capacities).derived(
            commands=None if self.commands is None else self.commands[items],
            kept=tuple((name, column[items]) for name, column in self.kept),
            slurm=self.slurm and self.slurm.subset(items),
        )

    def _check_shape(self) -> None:
        words, rules = self.words, self.rules
        columns = [
            (words.height, self.heights),
            (words.width, self.widths),
            ("id", self.ids),
            ("commands", self.commands),
            *self.kept,
            *(self.slurm.columns.items() if self.slurm else ()),
            *(
                (rule.column or rule.keyword, getattr(rules, rule.field))
                for rule in rules.in_force
                if rule.per_item
            ),
            *((resource.name, resource.demands) for resource in rules.resources),
        ]
        lengths = [(name, len(column)) for name, column in columns if column is not None]
        if any(count != len(self) for _, count in lengths):
            found = ", ".join(f"{name} has {count:,}" for name, count in lengths)
            raise InputError(f"the columns differ in length: {found}")
        if len(self) > MAX_ITEMS:
            raise InputError(f"{len(self):,} {words.item}s; the limit is {MAX_ITEMS:,}")
        check_cluster_count(self.clusters, words)
        for decimals in (self.width_decimals, self.height_decimals):
            if not isinstance(decimals, int) or not 0 <= decimals <= MAX_DECIMALS:
                raise InputError(f"decimal places must be from 0 to {MAX_DECIMALS}")
        if self.unit is not None and self.unit not in words.units:
            raise InputError(f"unit must be one of {', '.join(words.units)}, not {self.unit!r}")

    def _check_sizes(self) -> None:
        words = self.words
        least = 0 if self.rules.resources else 1  # A job may need only other resources.
        if self.capacities.min() < least or not 0 < self.capacity <= MAX_COLUMN_TOTAL:
            raise InputError(f"{words.width}: every {words.cluster} needs a positive size")
        for name, column, low in (
            (words.height, self.heights, 1),
            (words.width, self.widths, least),
        ):
            if column.min(initial=1) < low:
                cause = f"the size must be positive; leave this {words.item} out"
                raise SizeError(name, int(np.argmax(column < low)), cause)
            fitting.check_amounts(column, name)

    def _check_rules(self) -> None:
        rules, decimals = self.rules, (self.width_decimals, self.height_decimals)
        if not rules.within(*rules_for(self.words.problem)):
            raise InputError(f"these rules are not for {self.words.item}s")
        if (rules.spaced or rules.turnable is not None) and decimals[0] != decimals[1]:
            raise InputError("rotation, spacing and margin need one grid for widths and heights")
        for name, amount in (("spacing", rules.spacing), ("margin", rules.margin)):
            if not 0 <= amount <= min(MAX_SIZE, MAX_COLUMN_TOTAL // max(1, len(self))):
                raise InputError(f"{name}: is {'negative' if amount < 0 else 'too large'}")
        if self.with_limit(rules.limit) is not self:
            raise InputError("the sheet's height or the deadline is too large or too fine")
        fitting.check_widths(
            self.widths, self.heights, self.capacities, rules, self.words, decimals
        )
        if rules.resources:
            fitting.check_resources(self.widths, self.capacities, rules.resources)
        if rules.releases is not None:
            fitting.check_times(rules.releases, "release")
        if rules.after is not None:
            fitting.check_precedence(rules.after, self.id_of)
        if rules.fixed is not None:
            fitting.check_fixed(rules.fixed, rules.releases, self.height_decimals)
        if rules.allowed is not None:
            fitting.check_allowed(rules.allowed, self.widths, self.capacities, rules.resources)
