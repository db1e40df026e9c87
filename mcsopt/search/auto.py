"""The default method."""

from fractions import Fraction

from mcsopt.clock import Deadline
from mcsopt.instance import Instance
from mcsopt.options import Options
from mcsopt.result import Outcome, Promise
from mcsopt.search.construct import first_plan


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    promise = Promise(Fraction(2)) if instance.equal_clusters else None
    return Outcome(first_plan(instance), promise=promise)
