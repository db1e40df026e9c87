"""One-pass plans under further resources, release times and dependencies."""

from collections.abc import Iterator

from mcsopt.bounds.queues.kinds import kinds_of
from mcsopt.bounds.queues.workload import workload_of
from mcsopt.greedy.queues.passes import KINDS, Pass, usual_weights
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan

# Each pass takes a microsecond or two a job, so a very long queue gets only the first.
_MOST_JOBS_FOR_OTHERS = 300_000


def queue_plans(instance: Instance) -> Iterator[tuple[str, Plan]]:
    """A few named plans, each built when it is asked for."""
    if len(instance) == 0:
        yield "best fit", Plan(instance, instance.widths, instance.heights)
        return
    kinds = kinds_of(workload_of(instance), KINDS)
    usual = usual_weights(kinds)
    weightings = {"best fit": usual}
    if len(instance) <= _MOST_JOBS_FOR_OTHERS:
        if instance.rules.after is not None:
            weightings["best fit with reservations"] = usual._replace(patience=instance.longest)
        weightings["best fit on all resources"] = usual._replace(urgency=1.0, focus=4)
        weightings["longest chain first"] = usual._replace(urgency=100.0)
    for name, weights in weightings.items():
        yield name, Pass(instance, kinds).finish(weights)
