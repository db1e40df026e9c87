"""One check for each rule. Each may take for granted that the items are apart."""

from collections.abc import Callable

import numpy as np

from mcsopt.checks.capacity import check_apart, check_loads
from mcsopt.checks.naming import along, names
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import (
    AFTER,
    GUILLOTINE,
    MARGIN,
    RELEASES,
    RESOURCES,
    ROTATE,
    SPACING,
    Rule,
)
from mcsopt.support.errors import VerificationError


def _check_guillotine(plan: Plan) -> None:
    from mcsopt.checks.guillotine import check_separable

    check_separable(plan)


def _check_turns(plan: Plan) -> None:
    turnable = plan.instance.rules.turnable
    if turnable is not None and plan.rotated is not None:
        for item in np.flatnonzero(plan.rotated & ~turnable)[:1]:
            raise VerificationError(f"item {names(plan, [item])} is turned, but may not rotate")


def _check_bottom_margin(plan: Plan) -> None:
    """The side margins are part of `check_inside_strips`, and the top one of the height."""
    margin = plan.instance.rules.margin
    for item in np.flatnonzero(plan.bottom < margin)[:1]:
        raise VerificationError(
            f"item {names(plan, [item])} starts at y = {along(plan, plan.bottom[item])}, "
            f"inside the margin of {along(plan, margin)}"
        )


def _check_releases(plan: Plan) -> None:
    if (releases := plan.instance.rules.releases) is not None:
        for job in np.flatnonzero(plan.bottom < releases)[:1]:
            raise VerificationError(
                f"job {names(plan, [job])} starts at {along(plan, plan.bottom[job])}, "
                f"before its release at {along(plan, releases[job])}"
            )


def _check_dependencies(plan: Plan) -> None:
    if (after := plan.instance.rules.after) is not None:
        ends = plan.top[after.earlier]
        for entry in np.flatnonzero(plan.bottom[after.later] < ends)[:1]:
            job, earlier = after.later[entry], after.earlier[entry]
            raise VerificationError(
                f"job {names(plan, [job])} starts at {along(plan, plan.bottom[job])}, but waits "
                f"for job {names(plan, [earlier])}, which ends at {along(plan, ends[entry])}"
            )


CHECKS: dict[Rule, Callable[[Plan], None]] = {
    ROTATE: _check_turns,
    GUILLOTINE: _check_guillotine,
    SPACING: check_apart,
    MARGIN: _check_bottom_margin,
    RESOURCES: check_loads,
    RELEASES: _check_releases,
    AFTER: _check_dependencies,
}
