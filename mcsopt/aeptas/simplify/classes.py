"""The parameters of one run of the scheme, and the five classes that they define."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError

_JOB_NAMES = ("large_wide", "large_narrow", "small_wide", "small_narrow", "medium")
_POSITIVE = ("layer_height", "bits", "groups", "rounds")
_OPTIONAL = ("effort", "guessed_height")


@dataclass(frozen=True, kw_only=True)
class Precision:
    """Sizes are on the instance's grid. The paper's symbols are in brackets."""

    tall_height: int
    """Items at least this tall are large or vertical (δT)."""
    short_height: int
    """Items at most this tall are horizontal or small (μT)."""
    guessed_width: int
    """Tall items at least this wide are large: their place is guessed (αm)."""
    wide_width: int
    """Short items at least this wide are horizontal (εm, δW)."""
    narrow_width: int
    """Only rectangles at most this wide are vertical or small (μW). Jobs need no such gap."""
    layer_height: int
    """Tall items start and end at multiples of this (εδT)."""
    bits: int = 8
    """Tall items keep this many leading binary digits of their number of layers."""
    groups: int = 32
    """The number of widths that horizontal items are rounded to (1/ε²)."""
    extra_height: int = 0
    """The height of the extra box that makes up for that rounding (εT)."""
    effort: int | None = 600
    """Steps of guessing for each number of layers. None is no limit of its own."""
    rounds: int = 1
    """How often LP_small is solved: once, and then again for the items that no band holds."""
    band_loss: int = 25
    """A band in the extra box is built if its stacks leave at most this percentage empty."""
    guessed_height: int | None = None
    """Tall items at least this tall are large however narrow, since it is dear to cut them."""
    kept_width: int = 0
    """LP_large leaves this many machines free, if it can, for the jobs that its solution cuts."""

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value, least = getattr(self, name), int(name in _POSITIVE)
            if value is None and name in _OPTIONAL:
                continue
            if type(value) is not int or value < least:
                raise InputError(f"precision: {name} must be a whole number, at least {least}")
        if self.short_height >= self.tall_height:
            raise InputError("precision: short_height must be below tall_height")


class Classes(NamedTuple):
    """Item numbers. For jobs: large wide, large narrow, small wide, small narrow, medium."""

    large: IntArray
    vertical: IntArray
    horizontal: IntArray
    small: IntArray
    medium: IntArray

    def counts(self, instance: Instance) -> dict[str, int]:
        names = self._fields if instance.contiguous else _JOB_NAMES
        return {name: len(items) for name, items in zip(names, self, strict=True)}


def classify(instance: Instance, precision: Precision) -> Classes:
    widths = instance.widths
    tall = instance.heights >= precision.tall_height
    short = instance.heights <= precision.short_height
    large = tall & (widths >= precision.guessed_width)
    if precision.guessed_height is not None:
        large |= tall & (instance.heights >= precision.guessed_height)
    horizontal = short & (widths >= precision.wide_width)
    vertical, small = tall & ~large, short & ~horizontal
    if instance.contiguous:
        narrow = widths <= precision.narrow_width
        vertical, small = vertical & narrow, small & narrow
    medium = ~(large | vertical | horizontal | small)
    return Classes(*map(np.flatnonzero, (large, vertical, horizontal, small, medium)))
