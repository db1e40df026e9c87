"""Lower bounds that take one pass over the items."""

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Bound
from mcsopt.problem.rule_table import RESTRICTIONS, ROTATE
from mcsopt.support.arrays import ceil_div, exact_sum

# Every bound here knows of turning. One that ignores a rule which only forbids plans stays true.
HONOURS = (*RESTRICTIONS, ROTATE)


def simple_bound(instance: Instance) -> Bound:
    """The best of: total area, the longest item, and the items too wide to share a cluster."""
    instance.rules.require_within("the lower bound", *HONOURS)
    wide = 2 * instance.widths > instance.capacity
    narrowest_wide = instance.widths[wide].min(initial=instance.capacity)
    hosts = int(np.count_nonzero(instance.capacities >= narrowest_wide))
    candidates = [
        Bound(ceil_div(instance.area, exact_sum(instance.capacities)), "area", {}),
        Bound(instance.longest, "longest", {}),
        Bound(ceil_div(int(instance.heights[wide].sum()), hosts), "wide", {}),
    ]
    if instance.rules.turnable is not None:
        candidates.pop()
    return on_height_grid(instance, max(candidates, key=lambda bound: bound.value))


def on_height_grid(instance: Instance, bound: Bound) -> Bound:
    """Round a bound up to a multiple of the heights' common divisor, as the optimum is one."""
    step = instance.height_step
    return bound._replace(value=ceil_div(bound.value, step) * step)
