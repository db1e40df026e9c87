"""The default method."""

from fractions import Fraction

from mcsopt.clock import Deadline
from mcsopt.greedy.orders import best_greedy_plan
from mcsopt.instance import Instance
from mcsopt.options import Options
from mcsopt.result import Outcome, Promise


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    promise = Promise(Fraction(2)) if instance.equal_clusters else None
    return Outcome(best_greedy_plan(instance), promise=promise)
