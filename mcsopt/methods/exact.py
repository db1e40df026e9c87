"""The `exact` method: all that `auto` does, with the proof carried to its end."""

from fractions import Fraction

from mcsopt.bounds import simple_bound
from mcsopt.exact.reach import MAX_ASSIGNMENTS, within_reach
from mcsopt.greedy.orders import greedy_plans
from mcsopt.methods.improve import improve
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Outcome, Promise
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    greedy = greedy_plans(instance, deadline)
    name, first = next(greedy)
    best = Incumbent(first, name, simple_bound(instance), options, deadline)
    trace = {"greedy_height": first.height, "solver_status": "not run"}
    trace |= improve(best, greedy, options, deadline, insist=True)
    if not best.settled and not within_reach(first):
        trace["solver_status"] = "not run: too large"
        if deadline.unlimited and "interrupted" not in trace:
            raise InputError(
                f"this instance is too large for method exact (at most {MAX_ASSIGNMENTS:,} "
                f"{instance.words.item}s x {instance.words.cluster}s); use method auto"
            )
    elif trace["solver_status"] == "feasible" and best.gap == 0:
        trace["solver_status"] = "optimal"
    return Outcome(best.plan, best.bound, Promise(Fraction(1)), trace)
