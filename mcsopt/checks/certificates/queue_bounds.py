"""Follow the certificates of the bounds for queues. docs/bounds.md gives the arguments."""

import numpy as np

from mcsopt.checks.certificates.antichains import ANTICHAINS
from mcsopt.checks.certificates.argument import Argument, Certificate, only_keys, whole_number
from mcsopt.checks.certificates.prices import CONFIGURATION, TIME_AXIS
from mcsopt.checks.certificates.queue_prices import KEYS, time_needed
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_COLUMN_TOTAL
from mcsopt.problem.rule_table import RESTRICTIONS
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.support.arrays import BoolArray, IntArray, ceil_div, exact_sum
from mcsopt.support.errors import VerificationError
from mcsopt.support.jit import for_size, kernel

_WINDOW = ("head", "tail")
_OF_ONE_RESOURCE = ("resource", "argument", "clusters", *_WINDOW)
_ON_ONE_RESOURCE = {
    "area": Argument(lambda plain, _: ceil_div(plain.area, exact_sum(plain.capacities)), ()),
    "configuration": CONFIGURATION,
    "time-axis": TIME_AXIS,
}


def _chain(instance: Instance, certificate: Certificate) -> int:
    """Even on boundless clusters, a job waits for its release and its predecessors."""
    return int((_earliest_starts(instance) + instance.heights).max(initial=0))


def _one_resource(instance: Instance, certificate: Certificate) -> int:
    """Without the other resources, the work inside the window is a plain instance."""
    name, argument = certificate.get("resource"), certificate.get("argument")
    resources = _resources(instance)
    if not isinstance(name, str) or name not in resources:
        raise VerificationError(f"the certificate's resource must be one of {list(resources)}")
    if not isinstance(argument, str) or argument not in _ON_ONE_RESOURCE:
        known = list(_ON_ONE_RESOURCE)
        raise VerificationError(f"the certificate's argument must be one of {known}")
    only_keys(certificate, (*_OF_ONE_RESOURCE, *_ON_ONE_RESOURCE[argument].keys))
    (demands, sizes), (outside, durations) = resources[name], _window(instance, certificate)
    busy = (demands > 0) & (durations > 0)
    if "clusters" in certificate:
        chosen, confined = _confined(instance, certificate["clusters"])
        busy, sizes = busy & confined, sizes[chosen]
    if not busy.any():
        raise VerificationError("the certificate's window holds no work")
    plain = Instance(demands[busy], durations[busy], sizes[sizes > 0], contiguous=False)
    step = plain.height_step
    return outside + step * ceil_div(_ON_ONE_RESOURCE[argument].proves(plain, certificate), step)


def _confined(instance: Instance, listed: object) -> tuple[BoolArray, BoolArray]:
    """The listed clusters, and the jobs that may use no other."""
    allowed, chosen = instance.rules.allowed, np.zeros(instance.clusters, bool)
    if allowed is None or not isinstance(listed, list):
        raise VerificationError("the certificate's clusters must be a list, under allowed clusters")
    for cluster in listed:
        chosen[whole_number({"clusters": cluster}, "clusters", 0, instance.clusters - 1)] = True
    return chosen, ~allowed.sets[:, ~chosen].any(1).take(allowed.of_job)


def _all_resources(instance: Instance, certificate: Certificate) -> int:
    needs, sizes = map(list, zip(*_resources(instance).values(), strict=True))
    outside, durations = _window(instance, certificate)
    return outside + time_needed(needs, durations.clip(0), sizes, certificate)


def _resources(instance: Instance) -> dict[str, tuple[IntArray, IntArray]]:
    further = {each.name: (each.demands, each.capacities) for each in instance.rules.resources}
    return {"machines": (instance.widths, instance.capacities), **further}


def _window(instance: Instance, certificate: Certificate) -> tuple[int, IntArray]:
    """The time outside the window, and how long each job must run inside. That may be negative."""
    head, tail = (
        whole_number(certificate, key, 0, 2 * MAX_COLUMN_TOTAL) if key in certificate else 0
        for key in _WINDOW
    )
    durations, after = instance.heights, instance.rules.after
    if head:
        durations = durations - (head - _earliest_starts(instance)).clip(0)
    if tail:
        behind = np.zeros(len(instance), np.int64)
        if after is not None:
            _delay(behind, instance.heights, after.mirrored, after.order[::-1])
        durations = durations - (tail - behind).clip(0)
    return head + tail, durations


def _earliest_starts(instance: Instance) -> IntArray:
    starts, rules = np.zeros(len(instance), np.int64), instance.rules
    if rules.releases is not None:
        starts += rules.releases
    if rules.fixed is not None:
        starts = np.maximum(starts, rules.fixed)
    if rules.after is not None:
        _delay(starts, instance.heights, rules.after, rules.after.order)
    return starts


def _delay(starts: IntArray, durations: IntArray, after: Precedence, order: IntArray) -> None:
    """Each delay is forced, so a wrong order could only weaken the bound."""
    delay = for_size(_delay_in_order, len(order) + len(after.earlier))
    delay(starts, durations, after.firsts, after.earlier, order.copy())


@kernel
def _delay_in_order(
    starts: IntArray, durations: IntArray, firsts: IntArray, earlier: IntArray, order: IntArray
) -> None:
    for job in order:
        for awaited in earlier[firsts[job] : firsts[job + 1]]:
            if starts[job] < starts[awaited] + durations[awaited]:
                starts[job] = starts[awaited] + durations[awaited]


QUEUE_ARGUMENTS = {
    "chain": Argument(_chain, RESTRICTIONS),
    "resource": Argument(_one_resource, RESTRICTIONS, (*_OF_ONE_RESOURCE, *TIME_AXIS.keys)),
    "all-resources": Argument(_all_resources, RESTRICTIONS, (*KEYS, *_WINDOW)),
    "antichains": ANTICHAINS,
}
