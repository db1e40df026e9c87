"""One-pass plans under the rules for jobs."""

from collections.abc import Iterator

from mcsopt.greedy.queues.fixed import pins_in, place_fixed_jobs
from mcsopt.greedy.queues.passes import Pass, kinds_for, usual_weights
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.support.clock import Deadline

# Each pass takes a microsecond or two a job, so a very long queue gets only the first.
_MOST_JOBS_FOR_OTHERS = 300_000


def queue_plans(
    instance: Instance, deadline: Deadline | None = None, known: Plan | None = None
) -> Iterator[tuple[str, Plan]]:
    """A few named plans, each built when it is asked for. Fixed jobs lie as in a `known` plan."""
    if len(instance) == 0:
        yield "best fit", Plan(instance, instance.widths, instance.heights)
        return
    pins = place_fixed_jobs(instance, deadline or Deadline()) if known is None else pins_in(known)
    kinds = kinds_for(instance)
    usual = usual_weights(kinds)
    weightings = {"best fit": usual}
    if len(instance) <= _MOST_JOBS_FOR_OTHERS:
        if instance.rules.allowed is not None:
            weightings["busiest clusters first"] = usual._replace(pressure=100.0)
        elif instance.rules.after is not None and instance.rules.fixed is None:
            weightings["best fit with reservations"] = usual._replace(patience=instance.longest)
        weightings["best fit on all resources"] = usual._replace(urgency=1.0, focus=4)
        weightings["longest chain first"] = usual._replace(urgency=100.0)
    for name, weights in weightings.items():
        yield name, Pass(instance, kinds, pins=pins).finish(weights)
