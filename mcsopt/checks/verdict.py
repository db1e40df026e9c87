"""Check a plan or a result, and say what that proves."""

from typing import NamedTuple

from mcsopt.checks.bound import certified_bound
from mcsopt.checks.count import check_too_few
from mcsopt.checks.cutting.bound import check_cost_bound
from mcsopt.checks.cutting.plan import check_cut_plan
from mcsopt.checks.plan import check_plan
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result, relative_gap
from mcsopt.problem.units import exact_decimal, from_grid, grid_text
from mcsopt.support.errors import InputError, VerificationError


class Verdict(NamedTuple):
    """What passed. `certified` is false for a bound that rests on a solver's word, or none."""

    certified: bool
    message: str


def verify(subject: Result | Plan | CutResult | CutPlan, *, strict: bool = False) -> Verdict:
    """Check a plan, or a result with its bound. Raises VerificationError at the first fault.

    With `strict`, a bound that rests on a solver's word is a fault too.
    """
    if isinstance(subject, CutResult | CutPlan):
        return _verify_cut(subject)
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
    if proved.value <= 0 < len(instance):
        raise VerificationError(f"a lower bound of 0 or less ({proved.source}) proves no gap")
    if subject.too_few:
        check_too_few(instance, subject.too_few)
    certified = proved.value == subject.bound.value
    message = (
        f"the plan is valid, with {instance.words.objective} {subject.objective}; the lower bound "
        f"{from_grid(proved.value, instance.height_decimals)} ({proved.source}) is certified"
    )
    if instance.limit is not None:
        message = _claim_of_count(subject) + ("" if certified else f". On as many, {message}")
    if certified:
        return Verdict(True, message)
    message += (
        f", which proves a gap of {relative_gap(subject.plan.height, proved.value):.2%}; the "
        f"claimed gap of {subject.gap:.2%}, to {subject.lower_bound} ({subject.bound_source}), "
        "rests on the solver's word and is not certified"
    )
    if strict:
        raise VerificationError(message)
    return Verdict(False, message)


def _claim_of_count(result: Result) -> str:
    instance, least = result.instance, result.fewest_possible
    assert instance.rules.limit is not None
    limit = grid_text(*exact_decimal(instance.rules.limit))
    used = f"{instance.clusters:,} {instance.cluster_name}{'s' if instance.clusters > 1 else ''}"
    within = f"of height {limit}" if instance.contiguous else f"by the deadline of {limit}"
    claim = f"the plan is valid, on {used} {within}"
    if least == instance.clusters:
        claim += ", the fewest possible"
    if result.too_few:
        claim += f"; that {least:,} or more are needed ({result.too_few.bound.source}) is certified"
    return claim


def _verify_cut(subject: CutResult | CutPlan) -> Verdict:
    if isinstance(subject, CutPlan):
        check_cut_plan(subject)
        return Verdict(False, "the plan is valid")
    check_cut_plan(subject.plan)
    if subject.bound.value > subject.plan.cost:
        raise VerificationError(
            f"the lower bound {subject.lower_bound} exceeds the plan's {subject.objective}"
        )
    check_cost_bound(subject.order, subject.bound)
    return Verdict(
        True,
        f"the plan is valid, with cost {subject.objective}; the lower bound "
        f"{subject.lower_bound} ({subject.bound_source}) is certified",
    )
