"""Which instances CP-SAT can take."""

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, ALLOWED, FIXED, GUILLOTINE, RELEASES, RESOURCES, ROTATE
from mcsopt.support.arrays import common_divisor

# Items times clusters. Beyond this, building the model takes seconds and solving it never ends.
MAX_ASSIGNMENTS = 50_000
_COARSE_CELLS = 5_000
_PAIR_MODEL_MOST_ITEMS = 40
EXACT_IN_A_FLOAT = 2**52
# Intervals multiply widths by heights in int64.
_MOST_AREA = 2**52
HONOURS = (ROTATE, GUILLOTINE, RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)


def within_reach(plan: Plan) -> bool:
    instance = plan.instance
    return instance.rules.within(*HONOURS) and len(plan) * instance.clusters <= MAX_ASSIGNMENTS


def is_fine(instance: Instance, height: int) -> bool:
    """Whether there are so many positions that CP-SAT's intervals could crawl through them."""
    across = instance.capacity // common_divisor(instance.widths) if instance.contiguous else 0
    return max(height // instance.height_step, across) > _COARSE_CELLS


def suits_pairs(instance: Instance, height: int) -> bool:
    """Whether `PairModel` is the better one."""
    few = len(instance) <= _PAIR_MODEL_MOST_ITEMS
    return instance.contiguous and few and is_fine(instance, height)


def overflows_intervals(instance: Instance, height: int) -> bool:
    sizes = [instance.capacity, *(int(each.capacities.max()) for each in instance.rules.resources)]
    return max(sizes) * height > _MOST_AREA
