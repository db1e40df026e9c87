"""What each cluster has free, in a tree that finds one with room for a job.

A row holds the most that any cluster below it has free of each resource, and then the same for
the idle clusters alone. Row 1 is the root, and the second half of the rows are the clusters.
"""

import numpy as np

from mcsopt.bounds.queues.workload import Workload
from mcsopt.greedy.queues.calendar import Calendar, may_start
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline

NOWHERE = -1
# The most of each resource may lie on different clusters, so a full search could visit them all.
_PATIENCE = 64


def idle_clusters(capacities: IntArray) -> IntArray:
    count, resources = capacities.shape
    leaves = 1 << (count - 1).bit_length()
    tree = np.full((2 * leaves, 2 * resources), -1)
    tree[leaves : leaves + count] = np.tile(capacities, 2)
    while leaves > 1:
        level = tree[leaves : 2 * leaves]
        leaves //= 2
        tree[leaves : 2 * leaves] = np.maximum(level[::2], level[1::2])
    return tree


@inline
def publish(tree: IntArray, cluster: int, free: IntArray, idle: bool) -> None:
    node, resources = len(tree) // 2 + cluster, len(free)
    for each in range(resources):
        tree[node, each] = free[each]
        tree[node, resources + each] = free[each] if idle else -1
    changed = True
    while changed and node > 1:
        changed = False
        for column in range(2 * resources):
            most = max(tree[node, column], tree[node ^ 1, column])
            changed |= most != tree[node >> 1, column]
            tree[node >> 1, column] = most
        node >>= 1


@inline
def cluster_with_room(
    tree: IntArray, work: Workload, calendar: Calendar, job: int, now: int
) -> int:
    """The first that takes the job. A long search may pass over busy clusters, but no idle one."""
    node, visited, leaves, needs = 1, 0, len(tree) // 2, work.needs[job]
    while node > 0:
        only_idle = visited > _PATIENCE and not calendar.in_force
        offset, fits = len(needs) if only_idle else 0, True
        for each in range(len(needs)):
            fits &= needs[each] <= tree[node, offset + each]
        visited += 1
        if fits and node >= leaves:
            fits = may_start(calendar, work, job, node - leaves, now)
            if fits:
                return node - leaves
        if fits:
            node *= 2
        else:
            while node & 1:
                node >>= 1
            node += node > 0
    return NOWHERE
