"""Check a guess: LP_large for the large narrow jobs, then LP_small for the small wide ones."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

import numpy as np

from mcsopt.aeptas.profiles import load_steps
from mcsopt.aeptas.small_model import small_model
from mcsopt.aeptas.stages import Rounded, Search
from mcsopt.lp import Solution
from mcsopt.models import LPLarge
from mcsopt.models.lp_large import Starts
from mcsopt.models.lp_small import SmallLayout
from mcsopt.support.arrays import IntArray, ceil_div
from mcsopt.support.errors import InputError

Profile = Sequence[tuple[int, int]]
"""(free machines, layers) from the bottom up, with equal neighbours merged."""

# LP_large starts jobs in this many evenly spaced layers, and wherever the guess starts one.
_EVEN_STARTS = 32


class JobLayout(NamedTuple):
    layers: int
    starts: IntArray
    narrow: Starts
    profile: Profile
    small: SmallLayout | None
    search: Search


def check_starts(
    rounded: Rounded, starts: IntArray, layers: int, search: Search
) -> JobLayout | None:
    """The layout for a guess, or None unless it is valid and both LPs have a certified solution."""
    starts = _start_layers(starts, len(rounded.classes.large))
    if (starts < 0).any() or (starts > layers - rounded.large_layers).any():
        search.counts["rejected_by_layers"] += 1
        return None
    if rounded.only_large:
        layers = int((starts + rounded.large_layers).max(initial=1))
    profile = _profile(rounded, starts, rounded.large_widths, rounded.large_layers, layers)
    if any(free < 0 for free, _ in profile):
        search.counts["rejected_by_capacity"] += 1
        return None
    narrow: Starts | None = {}
    if rounded.vertical_demand:
        narrow, profile = _start_narrow(rounded, profile, search)
    if narrow is None:
        search.counts["rejected_by_lp_large"] += 1
        return None
    small = None
    if rounded.groups.widths:
        small = search.solve(small_model(rounded, profile, rounded.small_area)).value
        if small is None:
            search.counts["rejected_by_lp_small"] += 1
            return None
    return JobLayout(layers, starts, narrow, profile, small, search)


def refuted(
    rounded: Rounded,
    starts: IntArray,
    widths: IntArray,
    lengths: IntArray,
    layers: int,
    search: Search,
) -> bool:
    """Whether an LP is certified infeasible beside some of the jobs, and so beside all."""
    profile = _profile(rounded, starts, widths, lengths, layers)
    solutions: list[Solution] = []
    if rounded.vertical_demand:
        solutions.append(search.solve(_large_model(rounded, profile, search)))
    if rounded.groups.widths:
        solutions.append(search.solve(small_model(rounded, profile, rounded.small_area)))
    return any(found.status == "infeasible" and found.certified for found in solutions)


def _start_layers(guess: object, jobs: int) -> IntArray:
    refusal = InputError(f"a guess must give a whole start layer for each of {jobs} large jobs")
    try:
        starts = np.asarray(guess)
    except ValueError:
        raise refusal from None
    if starts.shape != (jobs,) or (jobs and starts.dtype.kind not in "iu"):
        raise refusal
    return starts.astype(np.int64, copy=False)


def _profile(
    rounded: Rounded, starts: IntArray, widths: IntArray, lengths: IntArray, layers: int
) -> Profile:
    moments, loads = load_steps(starts, widths, lengths)
    free, spans = rounded.instance.capacity - loads, np.diff(moments, append=layers)
    return list(zip(free[spans > 0].tolist(), spans[spans > 0].tolist(), strict=True))


def _start_narrow(
    rounded: Rounded, profile: Profile, search: Search
) -> tuple[Starts | None, Profile]:
    """LP_large's solution and the machines that it leaves, less those kept for the cut jobs."""
    for kept in sorted({rounded.precision.kept_width, 0}, reverse=True):
        fewer = [(max(0, free - kept), layers) for free, layers in profile]
        model = _large_model(rounded, fewer, search)
        if (narrow := search.solve(model).value) is not None:
            return narrow, _less_narrow(model, narrow)
    return None, profile


def _large_model(rounded: Rounded, profile: Profile, search: Search) -> LPLarge:
    levels = [0, *accumulate(layers for _, layers in profile)]
    layers = levels[-1]
    moments = {*levels, *range(0, layers, ceil_div(layers, _EVEN_STARTS))}
    if greedy := search.memo.get("greedy"):
        moments.update(greedy[0].bottom[greedy[0].bottom < layers].tolist())
    borders = sorted(moments)
    steps = np.searchsorted(levels, borders[:-1], "right") - 1
    return LPLarge([profile[step][0] for step in steps], rounded.vertical_demand, borders)


def _less_narrow(model: LPLarge, narrow: Starts) -> Profile:
    free = dict(zip(model.borders, model.free, strict=False))
    change = dict.fromkeys(model.borders, Fraction())
    for (start, length), machines in narrow.items():
        change[start] += machines
        change[start + length] = change.get(start + length, Fraction()) - machines
    steps, used, available = [], Fraction(), 0
    for moment, later in pairwise(sorted(change)):
        used, available = used + change[moment], free.get(moment, available)
        # Whole jobs use whole machines, so a fraction of one stays free.
        steps.append((math.ceil(available - used), later - moment))
    runs = groupby(steps, key=lambda step: step[0])
    return [(width, sum(layers for _, layers in run)) for width, run in runs]
