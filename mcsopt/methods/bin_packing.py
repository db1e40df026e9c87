"""Items that go one at a time are bin packing: look for the lowest height that the bars hold."""

from dataclasses import replace

import numpy as np

from mcsopt.problem.cutting.strips import is_one_abreast, plan_of_order
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_SIZE
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import GUILLOTINE
from mcsopt.search.incumbent import Incumbent
from mcsopt.search.worker import Worker
from mcsopt.support.clock import Deadline

# The provers settle fewer items sooner, and with more on each cluster, greedy passes do.
_LEAST_ITEMS, _MOST_ITEMS_PER_CLUSTER = 13, 25
_BALANCING_STEPS, _MOST_HEIGHTS, _MOST_UNDECIDED = 6_000_000, 24, 2
# Of the time that is left: for one height, and for the only one that is still open.
_SHARE, _SHARE_OF_LAST = 0.5, 1.0


def suits_bars(instance: Instance) -> bool:
    count = len(instance)
    plain = instance.rules.within(GUILLOTINE) and instance.equal_clusters
    sized = _LEAST_ITEMS <= count <= _MOST_ITEMS_PER_CLUSTER * instance.clusters
    return plain and sized and is_one_abreast(instance)


def pack_as_bars(best: Incumbent, options: Options, deadline: Deadline) -> None:
    """Balance the machines, ask the LP about one step less, and then bisect what is left open."""
    from mcsopt.cutting.strips import fill_below

    _balance_briefly(best, options, deadline.share(_SHARE))
    instance, undecided = best.plan.instance, 0
    step, options = instance.height_step, replace(options, goal=instance.clusters, gap=0.0)
    ceiling = best.plan.height
    height = best.goal or ceiling - step
    for _ in range(_MOST_HEIGHTS if ceiling <= MAX_SIZE else 0):
        if best.settled or deadline.expired() or height < best.bound.value:
            return
        is_last = best.goal is not None or best.plan.height - best.bound.value <= step
        share = deadline.share(_SHARE_OF_LAST if is_last else _SHARE)
        found = fill_below(instance, height, options, share)
        if found.plan.sheets <= instance.clusters:
            best.offer(plan_of_order(instance, found.plan), "bars")
        elif found.needed > instance.clusters:
            best.raise_bound(found.proof)
        else:
            ceiling, undecided = height, undecided + (_MOST_UNDECIDED if is_last else 1)
        if found.interrupted:
            raise KeyboardInterrupt
        if undecided >= _MOST_UNDECIDED:
            return
        lowest, highest = best.bound.value, min(ceiling, best.plan.height) - step
        height = lowest + (highest - lowest) // (2 * step) * step


def _balance_briefly(best: Incumbent, options: Options, deadline: Deadline) -> None:
    from mcsopt.search.balance import balance, suits_balance

    worker = Worker(
        np.random.default_rng(options.seed), best.plan, best.bound.value, goal=best.goal
    )
    left = _BALANCING_STEPS
    for steps, plan in balance(best.plan, worker) if suits_balance(best.plan) else ():
        if isinstance(plan, Plan):
            best.offer(plan, "balance")
        if (left := left - steps) <= 0 or best.settled or deadline.expired():
            return
