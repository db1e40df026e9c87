"""LP_small: configurations of short wide items, in a schedule's layers or a strip's boxes."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from mcsopt.lp import Model, Solution, exact
from mcsopt.lp.program import Bin, Kind, Sum
from mcsopt.models.configurations import (
    Configuration,
    declare_configurations,
    read_configurations,
    whole,
)
from mcsopt.support.errors import InputError


class SmallLayout(NamedTuple):
    """A configuration's `place` is an index into the boxes; one past them is the extra box."""

    configurations: list[Configuration]
    extra_height: Fraction


class PricedLayout(SmallLayout):
    """A layout with the groups' non-zero duals, if it is certified optimal."""

    prices: Mapping[int, Fraction]


class LPSmall(Model[SmallLayout]):
    """Place items that may be sliced crosswise, with the lowest extra box on top.

    `groups` and `boxes` are (width, total height) pairs. The extra box is `capacity` wide and at
    most `extra_limit` high. `narrow_area` must stay free beside the configurations. `counts`
    says how many items each group has, where that limits a configuration.
    """

    def __init__(
        self,
        groups: Sequence[tuple[int, int]],
        boxes: Sequence[tuple[int, int]],
        capacity: int,
        *,
        narrow_area: int = 0,
        extra_limit: int | None = None,
        counts: Sequence[int] | None = None,
    ) -> None:
        super().__init__("lp_small")
        self.groups, self.boxes = groups, boxes
        self.extra_height = self.program.variable("extra_height")
        height_rows = self._respect_heights(extra_limit)
        cover_rows = self._cover_groups()
        area_row = self._leave_narrow_area(narrow_area)
        self.program.minimise(self.extra_height)
        widths = [exact(width, "a group's width") for width, _ in groups]
        if min(widths, default=1) <= 0:
            raise InputError("a group's width must be above 0")
        places = [
            *(exact(width, "a box's width") for width, _ in boxes),
            exact(capacity, "capacity"),
        ]
        widest = max(places)
        limits = counts if counts is not None else [widest // width for width in widths]
        # The family brings sizes that are fractions to whole numbers.
        kinds = [
            Kind(width, whole(limit, "a count"), {row: 1, area_row: -width})  # type: ignore[arg-type]
            for width, limit, row in zip(widths, limits, cover_rows, strict=True)
        ]
        bins = [
            Bin(width, {row: 1, area_row: width})  # type: ignore[arg-type]
            for width, row in zip(places, height_rows, strict=True)
        ]
        declare_configurations(self.program, kinds, bins, [height for _, height in groups])

    def _respect_heights(self, extra_limit: int | None) -> list[int]:
        """The configurations in a box are together no taller than the box."""
        rows = [
            self.program.constrain("height", box, Sum() <= height)
            for box, (_, height) in enumerate(self.boxes)
        ]
        rows.append(self.program.constrain("height", "extra", -1 * self.extra_height <= 0))
        if extra_limit is not None:
            self.program.constrain("extra_limit", (), self.extra_height <= extra_limit)
        return rows

    def _cover_groups(self) -> list[int]:
        """All boxes together, the extra one included, hold the whole height of each group."""
        return [
            self.program.constrain("cover", group, Sum() >= height)
            for group, (_, height) in enumerate(self.groups)
        ]

    def _leave_narrow_area(self, narrow_area: int) -> int:
        """The space beside the configurations is enough for the narrow items' area."""
        return self.program.constrain("narrow_area", (), Sum() >= narrow_area)

    def read(self, solution: Solution) -> SmallLayout:
        extra_height = solution.values("extra_height").get((), Fraction())
        layout = PricedLayout(read_configurations(solution), extra_height)
        layout.prices = solution.duals("cover")
        return layout
