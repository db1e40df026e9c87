"""One check for each rule. Each may take for granted that the items are apart."""

from collections.abc import Callable

import numpy as np

from mcsopt.checks.capacity import check_apart, check_loads
from mcsopt.checks.naming import along, names
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import (
    AFTER,
    ALLOWED,
    DEADLINE,
    FIXED,
    GUILLOTINE,
    MARGIN,
    RELEASES,
    RESOURCES,
    ROTATE,
    SHEET_HEIGHT,
    SPACING,
    Rule,
)
from mcsopt.problem.units import exact_decimal, grid_text
from mcsopt.support.arrays import first_true
from mcsopt.support.errors import VerificationError


def _check_guillotine(plan: Plan) -> None:
    from mcsopt.checks.guillotine import check_separable

    check_separable(plan)


def _check_turns(plan: Plan) -> None:
    turnable = plan.instance.rules.turnable
    assert turnable is not None and plan.rotated is not None
    if (item := first_true(np.logical_and(plan.rotated, ~turnable))) is not None:
        raise VerificationError(f"item {names(plan, [item])} is turned, but may not rotate")


def _check_bottom_margin(plan: Plan) -> None:
    """The side margins are part of `check_inside_strips`, and the top one of the height."""
    margin = plan.instance.rules.margin
    if (item := first_true(plan.bottom < margin)) is not None:
        raise VerificationError(
            f"item {names(plan, [item])} starts at y = {along(plan, plan.bottom[item])}, "
            f"inside the margin of {along(plan, margin)}"
        )


def _check_releases(plan: Plan) -> None:
    releases = plan.instance.rules.releases
    assert releases is not None
    if (job := first_true(plan.bottom < releases)) is not None:
        raise VerificationError(
            f"job {names(plan, [job])} starts at {along(plan, plan.bottom[job])}, "
            f"before its release at {along(plan, releases[job])}"
        )


def _check_dependencies(plan: Plan) -> None:
    after = plan.instance.rules.after
    assert after is not None
    ends = plan.top[after.earlier]
    if (entry := first_true(plan.bottom[after.later] < ends)) is not None:
        job, earlier = after.later[entry], after.earlier[entry]
        raise VerificationError(
            f"job {names(plan, [job])} starts at {along(plan, plan.bottom[job])}, but waits "
            f"for job {names(plan, [earlier])}, which ends at {along(plan, ends[entry])}"
        )


def _check_fixed_starts(plan: Plan) -> None:
    fixed = plan.instance.rules.fixed
    if fixed is not None and (job := first_true((fixed >= 0) & (plan.bottom != fixed))) is not None:
        raise VerificationError(
            f"job {names(plan, [job])} starts at {along(plan, plan.bottom[job])}, "
            f"but is fixed at {along(plan, fixed[job])}"
        )


def _check_allowed_clusters(plan: Plan) -> None:
    if (allowed := plan.instance.rules.allowed) is None:
        return
    if (job := first_true(~allowed.sets[allowed.of_job, plan.cluster])) is not None:
        raise VerificationError(
            f"job {names(plan, [job])} runs on cluster {plan.cluster[job]}, which it may not use"
        )


def _check_limit(plan: Plan) -> None:
    instance, margin = plan.instance, plan.instance.rules.margin
    assert instance.limit is not None and instance.rules.limit is not None
    if (item := first_true(plan.top + margin > instance.limit)) is not None:
        limit = grid_text(*exact_decimal(instance.rules.limit))
        fault = f"ends at {along(plan, plan.top[item])}, after the deadline of {limit}"
        if instance.contiguous:
            fault = f"reaches y = {along(plan, plan.top[item])}, on a sheet of height {limit}"
        less = f" less its margin of {along(plan, margin)}" if margin else ""
        raise VerificationError(f"{instance.words.item} {names(plan, [item])} {fault}{less}")


CHECKS: dict[Rule, Callable[[Plan], None]] = {
    ROTATE: _check_turns,
    GUILLOTINE: _check_guillotine,
    SPACING: check_apart,
    MARGIN: _check_bottom_margin,
    SHEET_HEIGHT: _check_limit,
    RESOURCES: check_loads,
    RELEASES: _check_releases,
    AFTER: _check_dependencies,
    FIXED: _check_fixed_starts,
    ALLOWED: _check_allowed_clusters,
    DEADLINE: _check_limit,
}
