"""The `patterns` method: the lowest of the plans that the LP builds in the time given."""

from mcsopt.bounds import quick_bound, thorough_bound
from mcsopt.patterns.builders import builder_for
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Outcome, relative_gap
from mcsopt.support.clock import Deadline


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    builder = builder_for(instance)
    assert builder is not None
    plans = builder.plans(instance, options, deadline)
    best, trace = next(plans), {"plans": 1}
    bound = quick_bound(instance, options, best.height)
    try:
        bound = thorough_bound(instance, bound, options, deadline.share(0.2), best.height)
        while relative_gap(best.height, bound.value) > options.gap and not deadline.expired():
            if (plan := next(plans, None)) is None:
                break
            best = plan if plan.height < best.height else best
            trace["plans"] += 1
    except KeyboardInterrupt:
        trace["interrupted"] = True
    return Outcome(best, bound, trace=trace)
