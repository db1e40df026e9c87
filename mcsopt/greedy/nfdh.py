"""Next fit decreasing height: shelves of the tallest items left, each on the lowest cluster."""

from fractions import Fraction

import numpy as np

from mcsopt.greedy.width_index import in_input_order
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.problem.result import Outcome, Promise
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.jit import for_size, kernel
from mcsopt.support.min_tree import build_tree, count_up_to, least_leaf, set_leaf
from mcsopt.support.sorting import stable_order


def run(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    promise = Promise(Fraction(2), instance.longest) if instance.clusters == 1 else None
    return Outcome(nfdh(instance), promise=promise)


def nfdh(instance: Instance) -> Plan:
    """On one cluster, the height is at most 2 * area / capacity + the tallest item."""
    order = stable_order(-instance.heights)
    largest_first = stable_order(-instance.capacities)
    position, bottom, left = (
        in_input_order(order, column)
        for column in for_size(_shelve, len(order))(
            instance.widths[order],
            instance.heights[order],
            -instance.capacities[largest_first],
            build_tree(np.zeros(instance.clusters, np.int64)),
        )
    )
    return plan_of(instance, largest_first[position], bottom, left)


@kernel
def _shelve(
    widths: IntArray, heights: IntArray, negated_capacities: IntArray, tops: IntArray
) -> tuple[IntArray, IntArray, IntArray]:
    count = len(widths)
    cluster_of, bottom = np.empty(count, np.int64), np.empty(count, np.int64)
    left = np.empty(count, np.int64)
    cluster, shelf, x, capacity = 0, 0, 0, 0
    for item in range(count):
        if x + widths[item] > capacity:
            cluster = least_leaf(tops, count_up_to(negated_capacities, -widths[item]))
            shelf, x, capacity = tops[len(tops) // 2 + cluster], 0, -negated_capacities[cluster]
            set_leaf(tops, cluster, shelf + heights[item])
        cluster_of[item], bottom[item], left[item] = cluster, shelf, x
        x += widths[item]
    return cluster_of, bottom, left
