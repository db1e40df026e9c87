"""Rule out positions that some optimal plan does without."""

import numpy as np
from ortools.sat.python import cp_model

from mcsopt.exact.reduction import LONGEST_SUM, MOST_SUMMED, subset_sums
from mcsopt.models.cp_sat import ClusterModel
from mcsopt.problem.rule_table import AFTER, ALLOWED, GUILLOTINE, RESOURCES, ROTATE

# Under these rules, a plan stays valid when it is mirrored or a full row is moved to the bottom.
_MIRRORING_HONOURS = (ROTATE, GUILLOTINE, RESOURCES, ALLOWED)
# Under these, each item can be pushed down and to the left until it rests on another or the edge.
_PUSHING_HONOURS = (ROTATE, GUILLOTINE, RESOURCES, AFTER, ALLOWED)


def narrow(model: ClusterModel) -> None:
    """A plan can be mirrored, and then pushed down and to the left, so all three hold at once."""
    instance = model.instance
    if len(instance) > MOST_SUMMED:
        return
    if instance.rules.within(*_MIRRORING_HONOURS) and not _fix_full_rows(model):
        _keep_largest_in_a_corner(model)
    if instance.rules.within(*_PUSHING_HONOURS):
        _start_at_sums(model, model.starts, model.heights, model.widths, model.upper)
        _start_at_sums(model, model.lefts, model.widths, model.heights, instance.capacity)


def _fix_full_rows(model: ClusterModel) -> bool:
    """On one cluster, items that nothing fits beside go to the bottom. False if there is none."""
    instance, level = model.instance, 0
    if instance.clusters == 1 and instance.rules.within(ROTATE, GUILLOTINE):
        for item in model.order:
            if model.widths[item] == instance.capacity and item not in model.turned:
                model.model.add(model.starts[item] == level)
                level += model.heights[item]
    return level > 0


def _keep_largest_in_a_corner(model: ClusterModel) -> None:
    """The largest item without an equal has its centre in the lower left quarter."""
    instance = model.instance
    single = np.bincount(model.kinds)[model.kinds] == 1
    areas = instance.widths * instance.heights.astype(float)
    if single.any():
        item = int(np.argmax(np.where(single, areas, -1)))
        model.model.add(2 * model.starts[item] + model.height_of(item) <= model.makespan)
        if model.lefts:
            model.model.add(2 * model.lefts[item] + model.width_of(item) <= instance.capacity)


def _start_at_sums(
    model: ClusterModel,
    origins: list[cp_model.IntVar],
    sides: list[int],
    turned: list[int],
    end: int,
) -> None:
    """Each item rests on others, or on the edge."""
    if end > LONGEST_SUM:
        return
    choices = [
        [side, turned[item]] if item in model.turned else [side] for item, side in enumerate(sides)
    ]
    for item, origin in enumerate(origins):
        sums = subset_sums(choices[:item] + choices[item + 1 :], end)
        allowed = [position for position, bit in enumerate(reversed(f"{sums:b}")) if bit == "1"]
        model.model.add_linear_expression_in_domain(origin, cp_model.Domain.from_values(allowed))
