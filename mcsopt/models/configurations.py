"""What the three configuration models share: their solution's form, and their first columns."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from mcsopt.lp import LinearProgram, Solution, exact
from mcsopt.lp.program import Bin, Kind, Pattern, PatternFamily
from mcsopt.support.errors import InputError


class Configuration(NamedTuple):
    """`pattern` lists (kind, copies) that go side by side in `place`, for a given `extent`."""

    place: int
    pattern: Pattern
    extent: Fraction


def whole(value: object, name: str, least: int = 0) -> int:
    """A number of layers or of items, which has no fractions."""
    number = exact(value, name)
    if not isinstance(number, int) or number < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {value}")
    return number


def declare_configurations(
    program: LinearProgram, kinds: Sequence[Kind], bins: Sequence[Bin], demands: Sequence[int]
) -> None:
    """Add the family of configurations, with first columns that cover `demands` in the widest."""
    program.patterns = PatternFamily("configuration", kinds, bins)
    kinds, bins = program.patterns.kinds, program.patterns.bins
    if not bins:
        return
    # Of equals the last, which in LP_small is the extra box, the only one that can grow.
    widest = max(range(len(bins)), key=lambda place: (bins[place].capacity, place))
    program.add_pattern(widest, ())
    left = {
        kind: float(demands[kind])
        for kind in sorted(range(len(kinds)), key=lambda kind: -kinds[kind].size)
        if kinds[kind].size <= bins[widest].capacity and kinds[kind].limit
    }
    # Widest first, each pattern until one of its kinds runs out: usually close to the optimum.
    while left:
        room, pattern = bins[widest].capacity, {}
        for kind in left:
            if kinds[kind].size <= room:
                pattern[kind] = min(kinds[kind].limit, room // kinds[kind].size)
                room -= pattern[kind] * kinds[kind].size
        program.add_pattern(widest, tuple(sorted(pattern.items())))
        extent, spent = min((left[kind] / copies, kind) for kind, copies in pattern.items())
        for kind, copies in pattern.items():
            left[kind] -= extent * copies
        del left[spent]


def read_configurations(solution: Solution) -> list[Configuration]:
    used = solution.values("configuration")
    return [Configuration(place, pattern, extent) for (place, pattern), extent in used.items()]
