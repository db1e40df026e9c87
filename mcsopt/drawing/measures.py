"""What every kind of picture measures in a plan: loads, material, lanes and kinds of parts."""

import heapq

import numpy as np
from numpy.typing import NDArray

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result
from mcsopt.problem.rules import Resource
from mcsopt.reading.columns.names import MEMORY, among, key_of, unit_of
from mcsopt.support.arrays import IntArray, exact_sum
from mcsopt.support.sorting import stable_order


def resources_of(plan: Plan) -> list[Resource]:
    """The machines or the width, and then each further resource."""
    instance = plan.instance
    first = Resource(
        instance.words.width, plan.widths, instance.capacities, instance.width_decimals
    )
    return [first, *instance.rules.resources]


def in_mebibytes(resource: Resource) -> bool:
    """Whether this is memory as the readers count it. A small amount is in the user's own unit."""
    is_memory = among(key_of(resource.name), MEMORY) and not unit_of(resource.name)
    return is_memory and resource.decimals == 0 and int(resource.capacities.max()) >= 1024


def groups_of(clusters: int, groups: int) -> IntArray:
    """For each cluster, its number among that many groups of adjacent clusters."""
    return np.arange(clusters) * groups // clusters


def mean_load(
    plan: Plan, groups: int, steps: int, resource: Resource | None = None
) -> NDArray[np.float64]:
    """The share of capacity in use, for each group of adjacent clusters and each step of time."""
    _, demands, capacities, _ = resource or resources_of(plan)[0]
    group_of = groups_of(plan.instance.clusters, groups)
    cell = group_of[plan.cluster] * (steps + 2)
    changes = np.zeros(groups * (steps + 2))
    for moments, sign in ((plan.bottom, 1), (plan.top, -1)):
        # A change within a step counts there for the rest of the step, and in full from the next.
        step, part = np.divmod(moments / max(plan.height, 1) * steps, 1)
        for shift, share in ((0, 1 - part), (1, part)):
            weights = sign * share * demands
            changes += np.bincount(cell + step.astype(np.int64) + shift, weights, len(changes))
    load = changes.reshape(groups, -1).cumsum(axis=1)[:, :steps]
    return load / np.bincount(group_of, capacities).clip(1)[:, None]


def stock_top(result: Result) -> float:
    """Where the material or the time ends, in units of the grid. Never 0."""
    height = result.instance.rules.sheet_height
    return float(
        height * 10**result.instance.height_decimals if height else result.plan.height or 1
    )


def share_used(result: Result) -> float:
    return result.instance.area / (exact_sum(result.instance.capacities) * stock_top(result))


def shares_used(result: Result) -> NDArray[np.float64]:
    """For each sheet or strip, the share of its material that the items cover."""
    instance = result.instance
    areas = instance.widths.astype(float) * instance.heights
    covered = np.bincount(result.plan.cluster, areas, instance.clusters)
    return covered / instance.capacities / stock_top(result)


def layout_shares(plan: CutPlan) -> NDArray[np.float64]:
    """The same for each layout of `cut`."""
    covered = np.bincount(plan.sheet, plan.widths.astype(float) * plan.heights, plan.sheets)
    widths, heights, _ = plan.sheet_boxes(plan.distinct_sheets)
    return covered[plan.distinct_sheets] / widths / heights


def bar_thickness(order: Order) -> int:
    """On the grid, for drawing. 0 for sheets."""
    return max(row.width for row in order.stock) // 24 + 1 if order.bars else 0


def size_ranks(plan: Plan) -> IntArray:
    """A number for each item, which it shares with the items of its size, however they lie."""
    instance = plan.instance
    order = stable_order(instance.widths, instance.heights)
    differs = [
        np.diff(sizes[order], prepend=0) != 0 for sizes in (instance.widths, instance.heights)
    ]
    ranks = np.empty(len(plan), np.int64)
    ranks[order] = np.logical_or(*differs).cumsum() - 1
    return ranks


def lanes_of(plan: Plan, jobs: IntArray) -> IntArray:
    """For each of these jobs, the lowest lane of its cluster that is free while it runs."""
    order = stable_order(plan.cluster[jobs], plan.bottom[jobs])
    columns = (column[jobs[order]].tolist() for column in (plan.cluster, plan.bottom, plan.top))
    lanes, current = np.empty(len(jobs), np.int64), -1
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for position, cluster, start, end in zip(order.tolist(), *columns, strict=True):
        if cluster != current:
            current, busy, free = cluster, [], []
        while busy and busy[0][0] <= start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes[position] = lane = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (end, lane))
    return lanes
