"""The dearest set of jobs that can run together: a knapsack with several rows and conflicts."""

from typing import NamedTuple

import numpy as np

from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.jit import inline, kernel, tight_kernel

NO_SEED = -1


class Knapsack(NamedTuple):
    """The last column of `needs` and `capacity` is the surrogate: a weighted sum of the others."""

    needs: IntArray
    capacity: IntArray
    compatible: BoolArray
    prices: IntArray


class Stack(NamedTuple):
    """For each depth of the search: the jobs that can still join, and the state of the set."""

    candidates: IntArray
    counts: IntArray
    tried: IntArray
    rooms: IntArray
    worths: IntArray


def stack_for(jobs: int, columns: int) -> Stack:
    counts, tried, worths = np.zeros((3, jobs + 1), np.int64)
    candidates, rooms = (np.empty((jobs + 1, width), np.int64) for width in (jobs, columns))
    return Stack(candidates, counts, tried, rooms, worths)


@tight_kernel
def dearest_set(
    knapsack: Knapsack,
    stack: Stack,
    jobs: IntArray,
    seed: int,
    floor: int,
    steps: int,
    best: BoolArray,
) -> tuple[int, int]:
    """Mark in `best` the dearest set of `jobs` that holds the seed, if its worth is above `floor`.

    The jobs come by falling price for their surrogate need. Returns the higher of that worth and
    the floor, and the steps that are left, which are below 0 if the search was cut short.
    """
    lists, counts, tried = stack.candidates, stack.counts, stack.tried
    seeded = int(seed != NO_SEED)
    lists[0, 0], counts[0], tried[0], stack.worths[0] = seed, seeded, 0, 0
    for job in jobs:
        if job != seed:
            lists[0, counts[0]] = job
            counts[0] += 1
    for each in range(len(knapsack.capacity)):
        stack.rooms[0, each] = knapsack.capacity[each]
    depth = 0
    while steps >= 0:
        if tried[depth] < counts[depth] and _ceiling(knapsack, stack, depth) > floor:
            steps -= (counts[depth] - tried[depth]) * len(knapsack.capacity)
            _descend(knapsack, stack, depth)
            depth += 1
        else:
            depth -= 1
        if depth < seeded:
            break
        if stack.worths[depth] > floor:
            floor = stack.worths[depth]
            best[:] = False
            for level in range(depth):
                best[lists[level, tried[level] - 1]] = True
    return floor, steps


@inline
def _ceiling(knapsack: Knapsack, stack: Stack, depth: int) -> int:
    """Dantzig's bound: the untried candidates fill the surrogate room, the last one in part."""
    worth, room = stack.worths[depth], stack.rooms[depth, -1]
    for at in range(stack.tried[depth], stack.counts[depth]):
        job = stack.candidates[depth, at]
        need = knapsack.needs[job, -1]
        if need > room:
            return int(worth + room * knapsack.prices[job] // need)
        worth, room = worth + knapsack.prices[job], room - need
    return int(worth)


@inline
def _descend(knapsack: Knapsack, stack: Stack, depth: int) -> None:
    """Take the next candidate, and keep the later ones that can join it."""
    needs, rooms, lists, kept = knapsack.needs, stack.rooms, stack.candidates, 0
    job = lists[depth, stack.tried[depth]]
    stack.tried[depth] += 1
    stack.worths[depth + 1] = stack.worths[depth] + knapsack.prices[job]
    for each in range(needs.shape[1]):
        rooms[depth + 1, each] = rooms[depth, each] - needs[job, each]
    for at in range(stack.tried[depth], stack.counts[depth]):
        other = lists[depth, at]
        joins = knapsack.compatible[job, other]
        for each in range(needs.shape[1] - 1):
            joins &= needs[other, each] <= rooms[depth + 1, each]
        lists[depth + 1, kept] = other
        kept += joins
    stack.counts[depth + 1], stack.tried[depth + 1] = kept, 0


@kernel
def sets_around(
    knapsack: Knapsack,
    stack: Stack,
    jobs: IntArray,
    seeds: IntArray,
    floors: IntArray,
    sides: IntArray,
    steps: int,
) -> BoolArray:
    """A row for each job: a set around it that is worth more than its floor, or no job at all.

    `floors` has a row for each side, and a seed is joined only by jobs whose floor on its side is
    no higher. A job in one set seeds no other, so that few sets hold many different jobs.
    """
    count = len(knapsack.prices)
    sets, held = np.zeros((count, count), np.bool_), np.zeros(count, np.bool_)
    for seed in seeds:
        if not held[seed]:
            floor = floors[sides[seed]]
            others = jobs[floor[jobs] <= floor[seed]]
            dearest_set(knapsack, stack, others, seed, floor[seed], steps, sets[seed])
            held |= sets[seed]
    return sets


@kernel
def fill_up(
    needs: IntArray,
    capacity: IntArray,
    compatible: BoolArray,
    sets: BoolArray,
    extras: BoolArray,
    order: IntArray,
) -> BoolArray:
    """For each row, take every job of `sets` and then of `extras` that can still join."""
    filled = np.zeros_like(sets)
    for row in range(len(sets)):
        room, welcome = capacity.copy(), np.ones(len(needs), np.bool_)
        for turn in range(2 * len(order)):
            job = order[(turn + row) % len(order)]
            joins = welcome[job] and (sets[row, job] if turn < len(order) else extras[row, job])
            for each in range(len(room) * joins):
                joins &= needs[job, each] <= room[each]
            if joins:
                filled[row, job], welcome[job] = True, False
                room -= needs[job]
                welcome &= compatible[job]
    return filled
