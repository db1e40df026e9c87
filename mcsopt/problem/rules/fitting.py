"""Refuse rules that no plan could obey, and name the item at fault."""

from collections.abc import Callable

import numpy as np

from mcsopt.problem.limits import MAX_COLUMN_TOTAL, MAX_DECIMALS, MAX_RESOURCES, MAX_SIZE
from mcsopt.problem.rules import NOT_FIXED, Resource, Rules
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.problem.units import grid_text
from mcsopt.problem.words import Words
from mcsopt.support.arrays import IntArray, chunks, exact_sum, first_true
from mcsopt.support.errors import InputError, SizeError

_PLAN_COLUMNS = ("id", "duration", "machines", "cluster", "start", "end", "release")
_CYCLE_SHOWN = 20


def check_widths(
    widths: IntArray,
    heights: IntArray,
    capacities: IntArray,
    rules: Rules,
    words: Words,
    decimals: tuple[int, int],
) -> None:
    """Every item fits the largest cluster, turned if need be. `decimals` are across and along."""
    across, along = decimals
    if rules.margin and 2 * rules.margin >= capacities.min():
        raise InputError(
            f"margin: {grid_text(rules.margin, across)} at both edges leaves no room in a strip of "
            f"width {grid_text(capacities.min(), across)}; use a smaller margin"
        )
    largest = int(capacities.max())
    room = largest - 2 * rules.margin
    if widths.max(initial=0) <= room:
        return
    too_wide = widths > room
    if rules.turnable is not None:
        too_wide &= ~rules.turnable | (heights > room)
    if (index := first_true(too_wide)) is not None:
        has = grid_text(largest, across)
        if rules.margin:
            has += f", and {grid_text(room, across)} inside its margins"
        remedy = f"use a larger {words.cluster} or leave this {words.item} out"
        if words.problem == "pack" and int(heights[index]) * 10**across <= room * 10**along:
            turn = "add --rotate" if rules.turnable is None else "let it rotate"
            remedy = f"it fits when turned, so {turn}, or {remedy}"
        raise SizeError(
            words.width,
            index,
            f"{grid_text(widths[index], across)} is wider than every {words.cluster} "
            f"(the largest has {has}); {remedy}",
        )


def check_resources(
    widths: IntArray, capacities: IntArray, resources: tuple[Resource, ...]
) -> None:
    if len(resources) > MAX_RESOURCES:
        raise InputError(f"{len(resources)} resources; the limit is {MAX_RESOURCES}")
    names, needs_some = [resource.name for resource in resources], widths > 0
    for resource in resources:
        name = resource.name
        if not isinstance(name, str) or not name.strip() or names.count(name) > 1:
            raise InputError(f"each resource needs a name of its own, not {name!r}")
        if name in _PLAN_COLUMNS:
            raise InputError(f"a resource cannot be called {name!r}, which is a column of the plan")
        _check_resource(resource, len(capacities))
        needs_some |= resource.demands > 0
    if (index := first_true(~needs_some)) is not None:
        raise SizeError("machines", index, "the job needs nothing at all; leave it out")
    sizes = np.unique(np.stack([capacities, *(each.capacities for each in resources)], 1), axis=0)
    if not (sizes[-1] == sizes.max(0)).all():  # No cluster has the most of everything.
        _check_each_has_a_cluster([widths, *(each.demands for each in resources)], sizes)


def check_precedence(after: Precedence, id_of: Callable[[int], str]) -> None:
    if (entry := first_true((after.earlier < 0) | (after.earlier >= len(after)))) is not None:
        cause = f"there is no job {after.earlier[entry]}; positions are 0 to {len(after) - 1}"
        raise SizeError("after", int(after.later[entry]), cause)
    if cycle := after.cycle():
        shown = [repr(id_of(job)) for job in cycle[:_CYCLE_SHOWN]]
        if len(cycle) > _CYCLE_SHOWN:
            shown.append(f"{len(cycle) - _CYCLE_SHOWN:,} more")
        listed = " after ".join([*shown, shown[0]])
        raise SizeError("after", cycle[0], f"the dependencies form a cycle: {listed}; drop one")


def check_times(times: IntArray, name: str) -> None:
    if (job := first_true((times < 0) | (times > MAX_SIZE))) is not None:
        raise SizeError(name, job, "the time is negative or too large")


def check_fixed(fixed: IntArray, releases: IntArray | None, decimals: int) -> None:
    is_fixed = fixed != NOT_FIXED
    check_times(fixed * is_fixed, "fixed")
    if releases is not None and (job := first_true(is_fixed & (fixed < releases))) is not None:
        start, release = grid_text(fixed[job], decimals), grid_text(releases[job], decimals)
        raise SizeError("fixed", job, f"the start at {start} is before the release at {release}")


def check_allowed(
    allowed: AllowedClusters,
    widths: IntArray,
    capacities: IntArray,
    resources: tuple[Resource, ...],
) -> None:
    """Every job fits one of its clusters."""
    sets, of_job = allowed.sets, allowed.of_job
    if sets.shape[1:] != capacities.shape:
        raise InputError("allowed clusters cannot be combined with another number of clusters")
    if (job := first_true((of_job < 0) | (of_job >= len(sets)))) is not None:
        raise SizeError("allowed", job, f"there is no set of clusters number {of_job[job]}")
    columns = [capacities, *(each.capacities for each in resources)]
    sizes, size_of = np.unique(np.stack(columns, 1), axis=0, return_inverse=True)
    needs = np.stack([widths, *(each.demands for each in resources)], 1)
    homeless = np.arange(len(widths))
    for number in reversed(range(len(sizes))):
        offered = sets[:, size_of.ravel() == number].any(1).take(of_job[homeless])
        homeless = homeless[~(offered & (needs[homeless] <= sizes[number]).all(1))]
        if len(homeless) == 0:
            return
    cause = "the job fits none of the clusters that it may use; allow a larger one"
    raise SizeError("allowed", int(homeless[0]), cause)


def check_amounts(values: IntArray, name: str) -> None:
    if (index := first_true(values < 0)) is not None:
        raise SizeError(name, index, "the value is negative")
    if exact_sum(values) > MAX_COLUMN_TOTAL:
        raise InputError(
            f"{name}: the column adds up to more than {MAX_COLUMN_TOTAL:.0e} units of "
            "its last decimal place; use coarser units"
        )


def _check_resource(resource: Resource, clusters: int) -> None:
    name, demands, capacities, decimals = resource
    if not isinstance(decimals, int) or not 0 <= decimals <= MAX_DECIMALS:
        raise InputError(f"{name}: decimal places must be from 0 to {MAX_DECIMALS}")
    if len(capacities) != clusters:
        raise InputError(
            f"{name}: {len(capacities):,} amounts are listed for {clusters:,} clusters; "
            "give one for all, or one for each"
        )
    if capacities.min() < 0 or capacities.max() > MAX_COLUMN_TOTAL:
        raise InputError(f"{name}: a cluster's amount must be from 0 to {MAX_COLUMN_TOTAL:.0e}")
    check_amounts(demands, name)
    if (index := first_true(demands > capacities.max())) is not None:
        raise SizeError(
            name,
            index,
            f"{grid_text(demands[index], decimals)} is more than every cluster has (the most is "
            f"{grid_text(capacities.max(), decimals)}); use a larger cluster or leave this job out",
        )


def _check_each_has_a_cluster(demands: list[IntArray], sizes: IntArray) -> None:
    for part in chunks(len(demands[0])):
        homeless = np.arange(part.start, part.stop)
        needs = np.stack([column[part] for column in demands], 1)
        for size in sizes[::-1]:
            outside = (needs > size).any(1)
            homeless, needs = homeless[outside], needs[outside]
            if len(homeless) == 0:
                break
        else:
            cause = "no one cluster has enough of all that this job needs; leave it out"
            raise SizeError("machines", int(homeless[0]), cause)
