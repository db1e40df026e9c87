"""What every plan that ends by a horizon must obey. docs/bounds.md gives the rules."""

from typing import NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import kernel


class Forced(NamedTuple):
    """Job j starts after job i ends if `awaits[j, i]`, and leaves its head and its tail free."""

    awaits: BoolArray
    heads: IntArray
    tails: IntArray


def forced_by(
    horizon: int, rounds: int, instance: Instance, needs: IntArray, supply: IntArray
) -> Forced | None:
    """None if no plan ends by the horizon. Jobs that run together need at most the `supply`."""
    rules, count, durations = instance.rules, len(instance), instance.heights.copy()
    awaits, (heads, tails) = np.zeros((count, count), bool), np.zeros((2, count), np.int64)
    if rules.after is not None:
        awaits[rules.after.later, rules.after.earlier] = True
    for times in rules.releases, rules.fixed:
        if times is not None:
            np.maximum(heads, times, out=heads)
    apart = ~np.eye(count, dtype=bool) & (needs[:, None] > supply - needs).any(2)
    for done in range(rounds):
        if done:
            latest_ends = horizon - tails
            # Job j cannot end before job i has to start, or cannot start before job i has ended.
            awaits |= apart & ((heads + durations)[:, None] > latest_ends - durations)
            awaits |= heads[:, None] >= latest_ends
        for job in range(count):
            awaits[awaits[:, job]] |= awaits[job]
        if awaits.diagonal().any():
            return None
        _await_the_energy(heads, awaits, durations, needs, supply.clip(1))
        _await_the_energy(tails, awaits.T.copy(), durations, needs, supply.clip(1))
        if (heads + durations + tails > horizon).any():
            return None
    return Forced(awaits, heads, tails)


@kernel
def _await_the_energy(
    starts: IntArray, awaits: BoolArray, durations: IntArray, needs: IntArray, supply: IntArray
) -> None:
    """Delay each job until the supply can have served all the jobs that it awaits.

    These are served in the order of their starts, at full rate. For each job and resource, that
    takes until `clocks`, with the energy in `rests` left for the next unit of time.
    """
    clocks, rests = np.zeros_like(needs), np.zeros_like(needs)
    awaited = np.zeros_like(starts)
    for job in range(len(starts)):
        for other in range(len(starts)):
            awaited[job] += awaits[job, other]
    for _ in range(len(starts)):
        first = -1
        for job in range(len(starts)):
            if awaited[job] == 0 and (first < 0 or starts[job] < starts[first]):
                first = job
        awaited[first] = -1
        for job in range(len(starts)):
            if awaits[job, first]:
                awaited[job] -= 1
                starts[job] = max(starts[job], starts[first] + durations[first])
                for each in range(len(supply)):
                    if clocks[job, each] < starts[first]:
                        clocks[job, each], rests[job, each] = starts[first], 0
                    energy = rests[job, each] + needs[first, each] * durations[first]
                    clocks[job, each] += energy // supply[each]
                    rests[job, each] = energy % supply[each]
                    starts[job] = max(starts[job], clocks[job, each] + (rests[job, each] > 0))
