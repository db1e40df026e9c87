"""Which instances CP-SAT can take."""

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, GUILLOTINE, RELEASES, RESOURCES, ROTATE
from mcsopt.support.arrays import common_divisor

# Items times clusters. Beyond this, building the model takes seconds and solving it never ends.
MAX_ASSIGNMENTS = 50_000
_COARSE_CELLS = 5_000
HONOURS = (ROTATE, GUILLOTINE, RESOURCES, RELEASES, AFTER)


def within_reach(plan: Plan) -> bool:
    instance = plan.instance
    return instance.rules.within(*HONOURS) and len(plan) * instance.clusters <= MAX_ASSIGNMENTS


def is_fine(instance: Instance, height: int) -> bool:
    """Whether there are so many positions that CP-SAT's intervals could crawl through them."""
    across = instance.capacity // common_divisor(instance.widths) if instance.contiguous else 0
    return max(height // instance.height_step, across) > _COARSE_CELLS
