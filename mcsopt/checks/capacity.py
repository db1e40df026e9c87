"""Check in O(n log n) that no cluster is overloaded, and that no rectangles collide."""

import numpy as np

from mcsopt.checks.naming import across, along, names
from mcsopt.problem.plan import Plan
from mcsopt.problem.rules import Resource
from mcsopt.problem.units import grid_text
from mcsopt.support.arrays import IntArray, first_true
from mcsopt.support.errors import VerificationError
from mcsopt.support.sorting import stable_order

# Up to here, comparing all pairs is quicker than loading the compiled sweep.
_ALL_PAIRS_UP_TO = 300


def check_inside_strips(plan: Plan) -> None:
    left = _left(plan)
    capacities = plan.instance.capacities
    margin = plan.instance.rules.margin
    right = left + plan.widths
    outside = (left < margin) | (right > (capacities - margin)[plan.cluster])
    if (item := first_true(outside)) is not None:
        strip = plan.cluster[item]
        less = f" less its margin of {across(plan, margin)}" if margin else ""
        raise VerificationError(
            f"item {names(plan, [item])} spans x = {across(plan, left[item])} to "
            f"{across(plan, right[item])}, outside strip {strip} of width "
            f"{across(plan, capacities[strip])}{less}"
        )


def _events(plan: Plan, top: IntArray) -> IntArray:
    """Ends (0 to n-1) and starts (n to 2n-1), by cluster, then time, ends first."""
    return stable_order(np.tile(plan.cluster, 2), np.concatenate([top, plan.bottom]))


def check_loads(plan: Plan) -> None:
    """Machines and further resources, in one order of events."""
    instance, events = plan.instance, _events(plan, plan.top)
    machines = Resource("machines", instance.widths, instance.capacities, instance.width_decimals)
    for resource in (machines, *instance.rules.resources):
        _check_load(plan, events, resource)


def _check_load(plan: Plan, events: IntArray, resource: Resource) -> None:
    name, demands, capacities, decimals = resource
    load = np.concatenate([-demands, demands])[events]
    load.cumsum(out=load)
    limit = np.repeat(capacities, 2 * np.bincount(plan.cluster, None, len(capacities)))
    if (position := first_true(load > limit)) is not None:
        job = events[position] - len(plan)
        cluster, moment = plan.cluster[job], plan.bottom[job]
        running = (plan.cluster == cluster) & (plan.bottom <= moment) & (moment < plan.top)
        jobs = np.flatnonzero(running & (demands > 0))
        latest_first = jobs[np.argsort(-plan.bottom[jobs], kind="stable")]
        raise VerificationError(
            f"cluster {cluster} is overloaded at time {along(plan, moment)}: jobs "
            f"{names(plan, latest_first.tolist())} need "
            f"{grid_text(demands[jobs].sum(), decimals)} of its "
            f"{grid_text(capacities[cluster], decimals)} {name}"
        )


def check_apart(plan: Plan) -> None:
    """Each item claims the spacing above it and to its right as well."""
    left = _left(plan)
    spacing, right, top = plan.instance.rules.spacing, left + plan.widths, plan.top
    right += spacing
    top += spacing
    if len(plan) <= _ALL_PAIRS_UP_TO:
        reaches = (left[:, None] < right) & (plan.bottom[:, None] < top)
        overlaps = reaches & reaches.T & (plan.cluster[:, None] == plan.cluster)
        pairs = np.argwhere(np.triu(overlaps, 1))
        first, second = pairs[0] if len(pairs) else (-1, -1)
    else:
        from mcsopt.checks.sweep import first_overlap

        first, second = first_overlap(_events(plan, top), left, right)
    if first >= 0:
        fault = f"are closer than the spacing of {across(plan, spacing)}" if spacing else "overlap"
        raise VerificationError(
            f"items {names(plan, [first])} and {names(plan, [second])} {fault} in strip "
            f"{plan.cluster[first]} at x = {across(plan, max(left[first], left[second]))}, "
            f"y = {along(plan, max(plan.bottom[first], plan.bottom[second]))}"
        )


def _left(plan: Plan) -> IntArray:
    assert plan.left is not None
    return plan.left
