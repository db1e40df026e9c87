"""A file's items, and the instance that they make on given clusters or strips."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.merging import regrouped
from mcsopt.problem.inputs.slurm_jobs import UNKNOWN, SlurmJobs
from mcsopt.problem.instance import Instance, Skipped
from mcsopt.problem.units import Gridded
from mcsopt.problem.words import JOB_WORDS, TIME_UNITS, Words
from mcsopt.reading.columns.names import LENGTH, among, key_of
from mcsopt.reading.current_ids import read_current_ids
from mcsopt.reading.hints import RESOURCE, Amounts, Hints, as_list
from mcsopt.reading.items.lengths import Written, in_unit, plan_unit, typed_in_unit, widths_in_unit
from mcsopt.reading.items.rules.keywords import Keywords
from mcsopt.reading.table import Table, shown
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError, SizeError

_log = logging.getLogger("mcsopt")


@dataclass(frozen=True)
class Items:
    """A file's jobs or rectangles on the grid, with the row that each came from."""

    table: Table
    words: Words
    hints: Hints
    rows: IntArray
    sizes: dict[str, Gridded]
    written: dict[str, Written]
    keywords: Keywords  # The ids and the rules.
    grain: IntArray | None  # A `parts.Grain` for each item, if any has one.
    groups: dict[str, tuple[str, ...]]  # For a group's name, its value in each column.
    skipped: tuple[Skipped, ...]
    seconds_per_unit: int | Fraction | None
    slurm: SlurmJobs | None = None

    @property
    def place(self) -> str:
        return self.table.place

    def on(
        self, sizes: Amounts | None = None, count: int | None = None
    ) -> Instance | Groups[Instance]:
        """The instance for these clusters or strips, or for those that the file states.

        With the hint `group_by`, it is Groups of instances.
        """
        words, table = self.words, self.table
        if (
            count is None
            and table.count is not None
            and (sizes is None or np.size(np.asarray(sizes)) == 1)
        ):
            count = table.count
        if sizes is None:
            sizes = self._stated_sizes(count)
        build = self._jobs if words is JOB_WORDS else self._rectangles
        return self.built(lambda keywords: build(sizes, count, keywords))

    def built(self, build: Callable[[Keywords], Instance]) -> Instance | Groups[Instance]:
        """The instance that `build` makes from the keywords, with any fault traced to its row."""
        table, keywords = self.table, dict(self.keywords)
        groups = keywords.pop("group_by", None)
        try:
            instance = build(keywords)
            fractions = any(column.fractions for column in self.written.values())
            if self.skipped or fractions:
                instance = replace(instance, skipped=self.skipped, fractions=fractions)
            if self.slurm or (not any(table.names) and instance.looks_queued):
                instance = replace(instance, slurm=self.slurm or SlurmJobs(UNKNOWN))
            return regrouped(instance, groups, self.hints.merge_by is not None, self._current_ids)
        except SizeError as error:
            is_resource = error.column in keywords.get("resources", ())
            role = RESOURCE + error.column if is_resource else error.column
            raise table.fault(self.rows[error.index], role, error.cause) from None
        except InputError as error:
            if "the column adds up" in str(error):
                raise InputError(f"{table.place}, column {error}") from None
            raise

    @cached_property
    def _current_ids(self) -> list[str] | None:
        given = self.hints.current_ids
        return None if given is None else read_current_ids(given)

    def warn_of_axes(self, wide_sheets: bool | None = None) -> None:
        """Joiners mean a length to lie along the sheet. None stands for strips of any height."""
        name, turns = self.table.name_of("height"), self.keywords.get("rotate", False)
        at_risk = (
            self.grain is not None if wide_sheets is None else wide_sheets and not np.all(turns)
        )
        if at_risk and among(key_of(name), LENGTH) and not self.hints.height_column:
            _log.warning(
                "%s: %s is laid across --width, perhaps across the grain; `mcsopt cut` lays it "
                "along a sheet's first size, as --width-column %s --height-column %s does here",
                self.table.place,
                shown(name),
                shown(name),
                shown(self.table.name_of("width")),
            )

    def _jobs(self, machines: Amounts, count: int | None, keywords: Keywords) -> Instance:
        units = (name for name, seconds in TIME_UNITS.items() if seconds == self.seconds_per_unit)
        if (named := len(self.hints.partition_names)) > 1:
            listed = len(as_list(machines))
            if (stated := count or (listed if listed > 1 else named)) != named:
                raise InputError(f"--partition lists {named:,} names for {stated:,} clusters")
            count = named
        return Instance.of_jobs(
            self.sizes["duration"],
            self.sizes["machines"],
            machines=machines,
            clusters=count,
            unit=next(units, None),
            **keywords,
        )

    def _rectangles(self, width: Amounts, count: int | None, keywords: Keywords) -> Instance:
        hints, place = self.hints, self.table.place
        mixes_axes = bool(hints.rotate or hints.spacing or hints.margin)
        unit = plan_unit(width, list(self.written.values()), mixes_axes, place)
        return Instance.of_rectangles(
            *(in_unit(*column, self.written, unit, place) for column in self.sizes.items()),
            width=widths_in_unit(width, unit),
            strips=count,
            spacing=typed_in_unit(hints.spacing or 0, "spacing", unit),
            margin=typed_in_unit(hints.margin or 0, "margin", unit),
            guillotine=hints.guillotine,
            unit=unit,
            **keywords,
        )

    def _stated_sizes(self, count: int | None) -> Amounts:
        words, table = self.words, self.table
        if table.capacity is None:
            raise InputError(
                f"{table.place}: does not state the size of a {words.cluster}; give --{words.width}"
            )
        try:
            if words is JOB_WORDS:
                Instance.of_jobs([], [], machines=table.capacity, clusters=count)
            else:
                width = widths_in_unit(table.capacity, "mm")
                Instance.of_rectangles([], [], width=width, strips=count)
        except InputError as error:
            raise InputError(f"{table.place}: {error}; give --{words.width}") from None
        if not table.partitions or count not in (None, len(table.partitions)):
            return table.capacity
        demands, decimals = self.sizes["machines"]
        if demands.max(initial=0) > max(table.partitions) * 10**decimals:
            _log.info(
                "%s: a job is larger than each partition, so they are one cluster", table.place
            )
            return table.capacity
        _log.info("%s: each partition is a cluster; --machines changes that", table.place)
        return table.partitions
