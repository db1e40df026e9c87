"""The `aeptas` method: the scheme on one cluster, cut into N parts (Theorems 3 to 5)."""

from dataclasses import replace
from fractions import Fraction

from mcsopt.aeptas.finish import cut_cheaply, dropped
from mcsopt.aeptas.scheme import Scheme, with_bound
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound, Outcome, Promise
from mcsopt.problem.units import from_grid
from mcsopt.support.clock import Deadline


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    def from_bound(bound: Bound, deadline: Deadline) -> Outcome:
        scheme = Scheme(
            instance, bound, epsilon, Fraction(1), options, deadline, keep_machines=True
        )
        cut = scheme.run(lambda found: cut_cheaply(found, instance.clusters), promise)
        if options.stages or options.precision:  # Whoever sets these wants to see what they make.
            return cut
        before = {"height_before_drop": from_grid(cut.plan.height, instance.height_decimals)}
        return replace(cut, plan=dropped(cut.plan, scheme.placement), trace=before | cut.trace)

    epsilon = options.exact_epsilon
    promise = Promise(1 + epsilon, instance.longest)
    return with_bound(instance, options, deadline, from_bound)
