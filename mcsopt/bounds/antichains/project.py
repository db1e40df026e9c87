"""A queue as dense tables, with amounts so small that no product leaves 64 bits."""

from typing import NamedTuple

import numpy as np

from mcsopt.bounds.queues.workload import releases_of, workload_of
from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import BoolArray, IntArray, exact_sum

_LARGEST_AMOUNT, _LARGEST_ENERGY = 2**24, 2**62


class Project(NamedTuple):
    """`before[i, j]` says that job j waits for job i.

    `supply` is what all the clusters have of each resource, and `largest` the most that one has.
    Neither is more than all the jobs need.
    """

    durations: IntArray
    releases: IntArray
    before: BoolArray
    needs: IntArray
    supply: IntArray
    largest: IntArray


def project_of(instance: Instance) -> Project:
    """Large amounts are rounded down to a coarser unit. What fitted together still does."""
    work, count, rules = workload_of(instance), len(instance), instance.rules
    before = np.zeros((count, count), bool)
    if rules.after is not None:
        before[rules.after.earlier, rules.after.later] = True
    releases = releases_of(instance)
    totals = zip(map(exact_sum, work.capacities.T), map(exact_sum, work.needs.T), strict=True)
    supply = np.array([min(offered, wanted) for offered, wanted in totals])
    largest = np.minimum(work.capacities.max(0), supply)
    # The energy of any jobs is at most the supply times the sum of all durations.
    unit = supply // min(_LARGEST_AMOUNT, _LARGEST_ENERGY // exact_sum(work.durations)) + 1
    return Project(
        work.durations, releases, before, work.needs // unit, supply // unit, largest // unit
    )


def clashes(needs: IntArray, capacity: IntArray) -> BoolArray:
    """The pairs of jobs that together need more than the capacity."""
    pairs = np.zeros((len(needs), len(needs)), bool)
    for column, amount in zip(needs.T, capacity, strict=True):
        pairs |= column[:, None] > amount - column
    np.fill_diagonal(pairs, False)
    return pairs
