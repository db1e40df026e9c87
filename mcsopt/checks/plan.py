"""Check a plan, and name the items and the moment of its first fault."""

from mcsopt.checks.capacity import check_apart, check_inside_strips, check_loads
from mcsopt.checks.naming import along, names
from mcsopt.checks.rules import CHECKS
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import first_true
from mcsopt.support.errors import VerificationError


def check_plan(plan: Plan) -> None:
    """Raise VerificationError unless every item has a place of its own, and every rule holds."""
    if len(plan) == 0:
        return
    _check_each_alone(plan)
    always = [check_loads] if plan.left is None else [check_inside_strips, check_apart]
    for check in always:
        check(plan)
    for rule in plan.instance.rules.in_force:
        if CHECKS[rule] not in always:
            CHECKS[rule](plan)


def _check_each_alone(plan: Plan) -> None:
    instance, words = plan.instance, plan.instance.words
    if (item := first_true((plan.cluster < 0) | (plan.cluster >= instance.clusters))) is not None:
        raise VerificationError(
            f"{words.item} {names(plan, [item])} is on {words.cluster} {plan.cluster[item]}, "
            f"but they are numbered 0 to {instance.clusters - 1}"
        )
    if (item := first_true(plan.bottom < 0)) is not None:
        raise VerificationError(
            f"{words.item} {names(plan, [item])} starts at {along(plan, plan.bottom[item])}, "
            "before 0"
        )
