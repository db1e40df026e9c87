"""The knapsack with several resources: good configurations quickly, and the best if it is near."""

from typing import NamedTuple

import numpy as np

from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline, tight_kernel

# Amounts up to here, and values below 2**31, keep every product within 64 bits.
LARGEST_AMOUNT = 2**26
_LARGEST_VALUE = 2**31


class PricingProblem(NamedTuple):
    """For each kind: a row of needs, the number of jobs, and a whole price."""

    needs: IntArray
    limits: IntArray
    prices: IntArray


class Dearest(NamedTuple):
    """No configuration is worth more than `copies`, if the search was `complete`."""

    copies: IntArray
    complete: bool
    nodes: int


def greedy_configurations(problem: PricingProblem, capacity: IntArray) -> IntArray:
    """A row of copies around each kind with a price."""
    seeds = np.flatnonzero(problem.prices)
    copies = np.zeros((len(seeds), len(problem.prices)), np.int64)
    _fill_greedily(problem, seeds, np.tile(capacity, (len(seeds), 1)), copies)
    return copies


def search_order(problem: PricingProblem, capacity: IntArray) -> IntArray:
    """The kinds with a price, by falling price for their share of the cluster."""
    shares = (problem.needs / np.maximum(capacity, 1)).sum(1)
    priced = np.flatnonzero(problem.prices)
    return priced[np.argsort(shares[priced] / problem.prices[priced], kind="stable")]


def dearest_configuration(
    problem: PricingProblem, order: IntArray, capacity: IntArray, most_nodes: int
) -> Dearest:
    """Branch on the copies of each kind of `order`, and bound by the best rates still to come."""
    # One more resource pools the others, since a kind may need none of any single one.
    weights = LARGEST_AMOUNT // np.maximum(capacity, 1)
    order = order[(problem.needs[order] <= capacity).all(1)]
    needs = np.column_stack([problem.needs[order], problem.needs[order] @ weights])
    ordered = PricingProblem(needs, problem.limits[order], problem.prices[order])
    leaders, (trial, best) = np.zeros_like(needs), np.zeros((2, len(order)), np.int64)
    room = np.append(capacity, capacity @ weights)
    nodes = _branch_and_bound(ordered, room, leaders, trial, best, most_nodes)
    copies = np.zeros_like(problem.limits)
    copies[order] = best
    return Dearest(copies, nodes < most_nodes, nodes)


@inline
def _fitting(problem: PricingProblem, kind: int, room: IntArray) -> int:
    copies = problem.limits[kind]
    for each in range(len(room)):
        need = problem.needs[kind, each]
        if need > room[each]:
            return 0
        if need > 0 and copies > 1:
            copies = min(copies, room[each] // need)
    return copies


@tight_kernel
def _fill_greedily(
    problem: PricingProblem, seeds: IntArray, rooms: IntArray, copies: IntArray
) -> None:
    """Keep adding the kind that pays most for its share of the room that is left."""
    for row in range(len(seeds)):
        kind, room, taken = seeds[row], rooms[row], copies[row]
        added, best_rate = min(1, _fitting(problem, kind, room)), 0.0
        while added > 0:
            taken[kind] += added
            for each in range(len(room)):
                room[each] -= added * problem.needs[kind, each]
            best_rate = 0.0
            for other in seeds:
                share, fits = 1e-30, taken[other] < problem.limits[other]
                for each in range(len(room)):
                    fits &= problem.needs[other, each] <= room[each]
                if fits:
                    for each in range(len(room)):
                        part = problem.needs[other, each] / (room[each] + 1e-9)
                        share += part * part
                    rate = float(problem.prices[other]) ** 2 / share
                    if rate > best_rate:
                        kind, best_rate = other, rate
            batch = min(1 + _fitting(problem, kind, room) // 4, problem.limits[kind] - taken[kind])
            added = batch if best_rate > 0 else 0


@tight_kernel
def _branch_and_bound(
    problem: PricingProblem,
    room: IntArray,
    leaders: IntArray,
    trial: IntArray,
    best: IntArray,
    most_nodes: int,
) -> int:
    """Returns the nodes visited. `leaders` get the kind, from each on, with the best rate."""
    needs, prices, count = problem.needs, problem.prices, len(trial)
    for kind in range(count - 1, -1, -1):
        for each in range(len(room)):
            rival = leaders[kind + 1, each] if kind + 1 < count else kind
            beaten = prices[rival] * needs[kind, each] > prices[kind] * needs[rival, each]
            leaders[kind, each] = rival if beaten else kind
    kind, value, record, nodes = 0, 0, 0, 0
    while nodes < most_nodes and value < _LARGEST_VALUE:
        nodes += 1
        promising = kind < count
        for each in range(len(room) * promising):
            leader = leaders[kind, each]
            promising &= room[each] * prices[leader] >= (record + 1 - value) * needs[leader, each]
        if promising:
            change = _fitting(problem, kind, room)
        else:
            change, kind = -1, kind - 1
            while kind >= 0 and trial[kind] == 0:
                kind -= 1
            if kind < 0:
                return nodes
        trial[kind] += change
        value += change * prices[kind]
        for each in range(len(room)):
            room[each] -= change * needs[kind, each]
        if value > record:
            record = value
            for other in range(count):
                best[other] = trial[other]
        kind += 1
    return most_nodes
