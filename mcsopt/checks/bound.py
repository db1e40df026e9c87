"""Recompute a lower bound from its certificate, in exact arithmetic and without a solver."""

from dataclasses import replace

import numpy as np

from mcsopt.checks.certificates.argument import Argument, Certificate, only_keys
from mcsopt.checks.certificates.prices import CONFIGURATION, TIME_AXIS
from mcsopt.checks.certificates.stock import STOCK
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Bound
from mcsopt.problem.rule_table import RESTRICTIONS, ROTATE
from mcsopt.problem.rules import Rules
from mcsopt.problem.units import grid_text
from mcsopt.support.arrays import ceil_div, exact_sum
from mcsopt.support.errors import VerificationError

# Searches that exhausted the cases, and left nothing short to check.
SOLVERS_WORD = ("cp-sat", "mip", "enumeration")


def check_bound(instance: Instance, bound: Bound) -> bool:
    """Raise unless the certificate proves the bound. False if it rests on a solver's word."""
    return certified_bound(instance, bound).value == bound.value


def certified_bound(instance: Instance, bound: Bound) -> Bound:
    """The bound, or the weaker one that a solver's word must carry along, once it is re-proved."""
    if bound.source in SOLVERS_WORD:
        bound = _certified_part(bound)
    instance = instance.with_limit(None)  # A bound speaks of plans of any height.
    rules, lift = instance.rules, 0
    if rules.spaced and len(instance):
        # Certificates speak of items grown by the spacing, in strips without margins.
        lift = 2 * rules.margin - rules.spacing
        instance = replace(
            instance,
            widths=instance.widths + rules.spacing,
            heights=instance.heights + rules.spacing,
            capacities=instance.capacities - lift,
            rules=replace(rules, spacing=0, margin=0),
        )
    arguments = _arguments_under(instance.rules, bound.source)
    if bound.source not in arguments:
        raise VerificationError(f"the lower bound has an unknown source, {bound.source[:60]!r}")
    only_keys(bound.certificate, arguments[bound.source].keys)
    # Some optimal plan starts every item at a sum of heights, so OPT is a multiple of their gcd.
    step = instance.height_step
    proved = (
        ceil_div(arguments[bound.source].proves(instance, bound.certificate), step) * step + lift
    )
    if bound.value != proved:
        claimed, proved_text = (
            grid_text(value, instance.height_decimals) for value in (bound.value, proved)
        )
        raise VerificationError(
            f"the lower bound is given as {claimed}, but its certificate ({bound.source}) "
            f"proves {proved_text}"
        )
    return bound


def _arguments_under(rules: Rules, wanted: str) -> dict[str, Argument]:
    known = _ARGUMENTS
    if wanted == "refutation":  # It loads a kernel.
        from mcsopt.checks.proofs.certificate import REFUTATION

        known = known | {wanted: REFUTATION}
    if rules.queued:  # These load a kernel.
        from mcsopt.checks.certificates.queue_bounds import QUEUE_ARGUMENTS

        known = known | QUEUE_ARGUMENTS
    return {source: each for source, each in known.items() if rules.within(*each.rules)}


def _certified_part(bound: Bound) -> Bound:
    """The weaker bound with a certificate that a solver's word carries along."""
    only_keys(bound.certificate, ["certified"])
    match bound.certificate.get("certified"):
        case {
            "value": value,
            "source": str(source),
            "certificate": dict(certificate),
            **others,
        } if type(value) is int and value <= bound.value and source not in SOLVERS_WORD:
            only_keys(others, ())
            return Bound(value, source, certificate)
    raise VerificationError("the certified part of the lower bound is missing, damaged or too high")


def _area(instance: Instance, certificate: Certificate) -> int:
    return ceil_div(instance.area, exact_sum(instance.capacities))


def _longest(instance: Instance, certificate: Certificate) -> int:
    return instance.longest


def _wide(instance: Instance, certificate: Certificate) -> int:
    """Items wider than half of the largest cluster run one at a time on the clusters they fit."""
    wide = np.flatnonzero(instance.widths > instance.capacity // 2)
    if len(wide) == 0:
        return 0
    hosts = int((instance.capacities >= instance.widths[wide].min()).sum())
    return ceil_div(exact_sum(instance.heights[wide]), hosts)


_ARGUMENTS = {
    "area": Argument(_area, (*RESTRICTIONS, ROTATE)),
    "longest": Argument(_longest, (*RESTRICTIONS, ROTATE)),
    "wide": Argument(_wide, RESTRICTIONS),
    "configuration": CONFIGURATION,
    "time-axis": TIME_AXIS,
    "stock": STOCK,
}
