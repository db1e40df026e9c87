"""Items that go one at a time are bin packing: look for the lowest height that the bars hold."""

from dataclasses import replace

from mcsopt.problem.cutting.strips import is_one_abreast, plan_of_order
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_SIZE
from mcsopt.problem.options import Options
from mcsopt.problem.rule_table import GUILLOTINE
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline

# The provers settle fewer items sooner, and with more on each cluster, greedy passes do.
_LEAST_ITEMS, _MOST_ITEMS_PER_CLUSTER = 13, 25
_MOST_HEIGHTS = 24
# Of the time that is left: for one height, and for one that would settle the run.
_SHARE, _SHARE_OF_LAST = 0.3, 0.9


def suits_bars(instance: Instance) -> bool:
    count = len(instance)
    plain = instance.rules.within(GUILLOTINE) and instance.equal_clusters
    sized = _LEAST_ITEMS <= count <= _MOST_ITEMS_PER_CLUSTER * instance.clusters
    return plain and sized and is_one_abreast(instance)


def pack_as_bars(best: Incumbent, options: Options, deadline: Deadline) -> None:
    """Try the bound first, and then halve the heights that are neither refuted nor given up."""
    from mcsopt.cutting.strips import fill_below

    instance = best.plan.instance
    step, given_up = instance.height_step, 0
    height = best.goal or best.bound.value
    options = replace(options, goal=instance.clusters, gap=0.0)
    for _ in range(_MOST_HEIGHTS if best.plan.height <= MAX_SIZE else 0):
        is_last = best.goal is not None or best.plan.height - best.bound.value <= step
        found = fill_below(
            instance, height, options, deadline.share(_SHARE_OF_LAST if is_last else _SHARE)
        )
        if found.plan.sheets <= instance.clusters:
            best.offer(plan_of_order(instance, found.plan), "bars")
        elif found.needed > instance.clusters:
            best.raise_bound(found.proof)
        elif is_last:
            return
        else:
            given_up = height
        if found.interrupted:
            raise KeyboardInterrupt
        if best.settled or deadline.expired():
            return
        lowest = max(best.bound.value, given_up + step)
        if lowest >= best.plan.height:
            if deadline.unlimited:
                return
            lowest, given_up = best.plan.height - step, 0
        height = lowest + (best.plan.height - step - lowest) // (3 * step) * step
