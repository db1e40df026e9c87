"""The default method, and `polish`: construct, bound, improve, and stop when they meet."""

from dataclasses import replace
from fractions import Fraction

from mcsopt.bounds import simple_bound
from mcsopt.greedy.orders import greedy_plans
from mcsopt.methods.improve import improve
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Outcome, Promise
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline

_TWICE_OPTIMAL = Promise(Fraction(2))


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    start = options.start if isinstance(options.start, Plan) else None
    greedy = greedy_plans(instance, deadline, start)
    name, plan = next(greedy) if start is None else ("start", start)
    best = Incumbent(plan, name, simple_bound(instance), options, deadline)
    trace = improve(best, greedy, options, deadline)
    if not instance.equal_clusters or instance.rules:
        return Outcome(best.plan, best.bound, None, trace)
    if not _TWICE_OPTIMAL.kept(best.plan.height, best.bound.value) and "interrupted" not in trace:
        from mcsopt.aeptas.two_approx import two_approximation

        # The promise outranks the time limit.
        safe = two_approximation(
            instance, best.bound, replace(options, guess="enumerate"), Deadline()
        )
        best.offer(safe.plan, "two-approx")
        best.raise_bound(safe.bound or best.bound)
        trace |= {"winner": best.found_by, "two_approx": safe.trace}
    return Outcome(best.plan, best.bound, _TWICE_OPTIMAL, trace)


def polish(outcome: Outcome, options: Options, deadline: Deadline) -> Outcome:
    """Improve another method's plan. It never gets worse, so the method's promise stands."""
    instance = outcome.plan.instance
    best = Incumbent(
        outcome.plan, options.method, outcome.bound or simple_bound(instance), options, deadline
    )
    if isinstance(options.start, Plan):
        best.offer(options.start, "start")
    found = improve(best, greedy_plans(instance, deadline, outcome.plan), options, deadline)
    interrupted = {"interrupted": True} if found.pop("interrupted", False) else {}
    return Outcome(
        best.plan, best.bound, outcome.promise, {**outcome.trace, "polish": found, **interrupted}
    )
