"""One-pass plans under the rules for jobs."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from mcsopt.bounds.queues.kinds import Kinds
from mcsopt.bounds.queues.workload import workload_of
from mcsopt.greedy.queues.calendar import Pins
from mcsopt.greedy.queues.dispatch import Weights
from mcsopt.greedy.queues.fixed import pins_in, place_fixed_jobs
from mcsopt.greedy.queues.passes import KINDS, Pass, kinds_for, usual_weights
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.support.clock import Deadline

# Each pass takes a microsecond or two a job, so a very long queue gets only the first.
_MOST_JOBS_FOR_OTHERS = 300_000
# Of jobs times kinds times resources. A pass of so many takes about half a second.
_MOST_KINDS, _MOST_COMPARISONS, _SECONDS_FOR_MANY_KINDS = 8192, 2_700_000_000, 1.0


def queue_plans(
    instance: Instance, deadline: Deadline | None = None, known: Plan | None = None
) -> Iterator[tuple[str, Plan]]:
    """A few named plans, each built when it is asked for. Fixed jobs lie as in a `known` plan."""
    if len(instance) == 0:
        yield "best fit", Plan(instance, instance.widths, instance.heights)
        return
    deadline = deadline or Deadline()
    pins = place_fixed_jobs(instance, deadline) if known is None else pins_in(known)
    kinds = kinds_for(instance)
    most_passes = None if len(instance) <= _MOST_JOBS_FOR_OTHERS else 1
    for name, weights in islice(_weightings(instance, usual_weights(kinds)), most_passes):
        yield name, Pass(instance, kinds, pins=pins).finish(weights)
    yield from _among_many_kinds(instance, kinds, pins, deadline)


def _weightings(instance: Instance, usual: Weights) -> Iterator[tuple[str, Weights]]:
    """The one that is usually best comes first."""
    rules = instance.rules
    if rules.resources:
        yield "even fit", usual._replace(urgency=6.0, focus=4, evenness=25.0)
    yield "best fit", usual
    if rules.allowed is not None:
        yield "busiest clusters first", usual._replace(pressure=100.0)
    elif rules.after is not None and rules.fixed is None:
        yield "best fit with reservations", usual._replace(patience=instance.longest)
    yield "best fit on all resources", usual._replace(urgency=1.0, focus=4)
    yield "longest chain first", usual._replace(urgency=100.0)


def _among_many_kinds(
    instance: Instance, few: Kinds, pins: Pins, deadline: Deadline
) -> Iterator[tuple[str, Plan]]:
    """Where needs differ in many resources, a few kinds seldom hold the job that fits a gap."""
    resources = 1 + len(instance.rules.resources)
    most = min(_MOST_KINDS, _MOST_COMPARISONS // (len(instance) * resources))
    if resources == 1 or min(most, len(instance)) < 4 * KINDS or (few.least == few.most).all():
        return
    if deadline.remaining() < _SECONDS_FOR_MANY_KINDS:
        return
    kinds = kinds_for(instance, most)
    if len(kinds.jobs) <= len(few.jobs):
        return
    # Large jobs go first, while there are still small ones to go beside them.
    sizes = (kinds.mean / np.maximum(workload_of(instance).capacities.max(0), 1)).sum(1)
    usual, bonuses = usual_weights(kinds), sizes.astype(np.float32)
    weightings = {
        "evenest fit": usual._replace(bonuses=16 * bonuses, urgency=30.0, focus=4, evenness=45.0),
        "largest fit": usual._replace(bonuses=8 * bonuses, urgency=10.0, focus=16, evenness=15.0),
    }
    for name, weights in weightings.items():
        if deadline.remaining() > _SECONDS_FOR_MANY_KINDS:
            yield name, Pass(instance, kinds, pins=pins).finish(weights)
