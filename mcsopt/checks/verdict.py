"""Check a plan or a result, and say what that proves."""

from typing import NamedTuple

from mcsopt.checks.bound import certified_bound
from mcsopt.checks.plan import check_plan
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result, relative_gap
from mcsopt.problem.units import from_grid
from mcsopt.support.errors import InputError, VerificationError


class Verdict(NamedTuple):
    """What passed. `certified` is false for a bound that rests on a solver's word, or none."""

    certified: bool
    message: str


def verify(subject: Result | Plan, *, strict: bool = False) -> Verdict:
    """Check a plan, or a result with its bound. Raises VerificationError at the first fault.

    With `strict`, a bound that rests on a solver's word is a fault too.
    """
    if isinstance(subject, Plan):
        check_plan(subject)
        return Verdict(False, "the plan is valid")
    if not isinstance(subject, Result):
        raise InputError("verify takes a Result or a Plan; open a saved result with mcsopt.load")
    check_plan(subject.plan)
    if subject.bound.value > subject.plan.height:
        raise VerificationError(
            f"the lower bound {subject.lower_bound} exceeds the plan's {subject.objective}"
        )
    instance, proved = subject.instance, certified_bound(subject.instance, subject.bound)
    message = (
        f"the plan is valid, with {instance.words.objective} {subject.objective}; the lower bound "
        f"{from_grid(proved.value, instance.height_decimals)} ({proved.source}) is certified"
    )
    if proved.value == subject.bound.value:
        return Verdict(True, message)
    message += (
        f", which proves a gap of {relative_gap(subject.plan.height, proved.value):.2%}; the "
        f"claimed gap of {subject.gap:.2%}, to {subject.lower_bound} ({subject.bound_source}), "
        "rests on the solver's word and is not certified"
    )
    if strict:
        raise VerificationError(message)
    return Verdict(False, message)
