"""What holds in every plan that ends by a horizon: an order among the jobs, and their windows."""

from typing import NamedTuple

import numpy as np

from mcsopt.bounds.antichains.project import Project, clashes
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.jit import kernel, tight_kernel

# A round takes time in proportion to the pairs of jobs. The check has the same limits.
_MOST_ROUNDS, _MOST_PAIRS_IN_ALL_ROUNDS = 16, 2**22


class Windows(NamedTuple):
    """`before[i, j]` says that job i ends before job j starts, directly or through others.

    A job starts no earlier than its head, and ends at least its tail before the plan does. All
    this follows from the horizon in so many `rounds`. If it is `refuted`, no plan ends by then.
    """

    horizon: int
    rounds: int
    refuted: bool
    before: BoolArray
    heads: IntArray
    tails: IntArray


def tight_windows(project: Project, horizon: int, deadline: Deadline) -> Windows:
    """Take turns: the order lifts the heads and tails, and these order further pairs."""
    durations, before = project.durations, project.before.copy()
    exclusive = clashes(project.needs, project.supply)
    heads, tails = project.releases, np.zeros_like(durations)
    most_rounds, rounds = min(_MOST_ROUNDS, _MOST_PAIRS_IN_ALL_ROUNDS // before.size), 0
    while True:
        rounds += 1
        _close(before)
        if before.diagonal().any():
            return Windows(horizon, rounds, True, before, heads, tails)
        order = np.argsort(before.sum(0), kind="stable")
        heads = _lifted(project, heads, before.T.copy(), order)
        tails = _lifted(project, tails, before, order[::-1].copy())
        refuted = bool((heads + durations + tails).max() > horizon)
        cannot_follow = (durations + tails)[:, None] + (heads + durations) > horizon
        ordered = before | (exclusive & cannot_follow) | (tails[:, None] + heads >= horizon)
        if refuted or rounds >= most_rounds or deadline.expired() or (ordered == before).all():
            return Windows(horizon, rounds, refuted, before, heads, tails)
        before = ordered


@tight_kernel
def _close(before: BoolArray) -> None:
    """Add the pairs that follow from others, by Warshall's algorithm."""
    for middle in range(len(before)):
        for first in range(len(before)):
            if before[first, middle] and first != middle:
                earlier, later = before[first], before[middle]
                for last in range(len(before)):
                    earlier[last] |= later[last]


@kernel
def _lifted(project: Project, least: IntArray, awaits: BoolArray, order: IntArray) -> IntArray:
    """A job waits for the energy of all its predecessors that start at some time or later."""
    starts, latest_first = least.copy(), np.zeros(len(order), np.int64)
    for done, job in enumerate(order):
        energy = np.zeros(len(project.supply), np.int64)
        for other in latest_first[:done]:
            if awaits[job, other]:
                busy = duration = project.durations[other]
                for each, supply in enumerate(project.supply):
                    energy[each] += project.needs[other, each] * duration
                    if energy[each] > 0:
                        busy = max(busy, (energy[each] + supply - 1) // supply)
                starts[job] = max(starts[job], starts[other] + busy)
        place = done
        while place > 0 and starts[latest_first[place - 1]] < starts[job]:
            latest_first[place] = latest_first[place - 1]
            place -= 1
        latest_first[place] = job
    return starts
