"""Simulated annealing on the weight of the waiting jobs, until all end by the target."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.random_state import below, fraction, tolerance
from mcsopt.search.ruin.board import WAITING, Board
from mcsopt.search.ruin.trials import Trials, accept, open_trial, place_in_tightest_hole
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline, tight_kernel

_ROWS_PER_STEP = 25


class Settings(NamedTuple):
    most_jobs: int = 500
    # Temperatures count mean job areas.
    hot: float = 0.03
    cold: float = 0.004
    # The steps per job without a plan, before it goes back to the best with another stride.
    patience: int = 12_000
    # The steps per job that its first cooling lasts at least.
    least_cooling: int = 8_000
    most_removed: int = 50
    # How often a move starts at a job like one that waits, and takes in a second cluster.
    similar_site: float = 0.6
    second_site: float = 0.5
    # The target lies at most this share of the gap below the best plan.
    stride: float = 0.9
    # A waiting job's weight grows by this share of its area in as many moves as there are jobs,
    # counted within these limits. A share of that fades with each call.
    impatience: float = 0.3
    impatience_jobs: tuple[int, int] = (100, 600)
    forgetting: float = 0.05
    # Jobs return in the order of width * duration ** exponent, each scaled by up to e ** noise.
    exponents: tuple[float, float] = (1.0, 2.2)
    noise: float = 1.0


SETTINGS = Settings()


class Queue(NamedTuple):
    """`jobs` are those that a move tries to place, in the order of `keys`."""

    jobs: IntArray
    keys: NDArray[np.float64]
    log_sizes: NDArray[np.float64]
    areas: NDArray[np.float64]
    impatience: float
    weights: NDArray[np.float64]
    """The cost of leaving a job out. It grows while the job waits, so that hard ones get in."""
    similar: IntArray


@tight_kernel
def anneal(
    board: Board,
    trials: Trials,
    queue: Queue,
    rng: IntArray,
    target: int,
    temperature: float,
    most_steps: int,
) -> int:
    """Stop once no job is waiting. Returns the steps taken."""
    steps = 0
    while board.counts[WAITING] > 0 and steps < most_steps:
        queued, allowed = board.counts[WAITING], tolerance(rng, temperature)
        for position in range(queued):
            job = queue.jobs[position] = board.jobs[WAITING, position]
            queue.weights[job] += queue.impatience * queue.areas[job]
            allowed += queue.weights[job]
        model, opened, rows = queue.jobs[below(rng, queued)], 0, 0
        for _ in range(1 + (fraction(rng) < SETTINGS.second_site)):
            cluster, model = _choose_site(board, queue, rng, model)
            if opened == 0 or trials.cluster[0] != cluster:
                trials.cluster[opened] = cluster
                queued = _ruin(board, trials, opened, queue, queued, rng, model, target)
                steps, rows = steps + board.counts[cluster], rows + trials.outline_count[opened]
                opened += 1
        _shuffle_big_first(queue, queued, rng)
        steps += queued * (1 + rows // _ROWS_PER_STEP)
        _recreate(board, trials, opened, queue, queued, allowed)
    return steps


@inline
def _choose_site(board: Board, queue: Queue, rng: IntArray, model: int) -> tuple[int, int]:
    """A cluster and one of its jobs: a job like `model`, or any. An empty cluster has none."""
    job = queue.similar[model, below(rng, queue.similar.shape[1])]
    if fraction(rng) < SETTINGS.similar_site and board.cluster_of[job] != WAITING:
        return board.cluster_of[job], job
    cluster = below(rng, len(board.capacities))
    count = board.counts[cluster]
    return cluster, board.jobs[cluster, below(rng, count)] if count else model


@inline
def _ruin(
    board: Board,
    trials: Trials,
    trial: int,
    queue: Queue,
    queued: int,
    rng: IntArray,
    centre: int,
    target: int,
) -> int:
    """Queue `centre` and a sample of the jobs beside or near it. Returns the queue's length."""
    cluster, first = trials.cluster[trial], queued
    begin, end = board.start[centre], board.start[centre] + board.heights[centre]
    if board.cluster_of[centre] == cluster:
        queue.jobs[first], seen, room = centre, 0, below(rng, SETTINGS.most_removed)
        reach = int((end - begin) * (2 * fraction(rng) - 1)) * below(rng, 2)
        for position in range(board.counts[cluster]):
            job = board.jobs[cluster, position]
            if board.start[job] > end + max(0, reach):
                break
            if board.start[job] + board.heights[job] >= begin + min(0, reach) and job != centre:
                slot = seen if seen < room else below(rng, seen + 1)
                if slot < room:
                    queue.jobs[first + 1 + slot] = job
                seen += 1
        queued += 1 + min(seen, room)
    for position in range(first, queued):
        trials.removed[queue.jobs[position]] = True
    open_trial(board, trials, trial, begin if below(rng, 2) else end, target)
    for position in range(first, queued):
        trials.removed[queue.jobs[position]] = False
    return queued


@inline
def _shuffle_big_first(queue: Queue, queued: int, rng: IntArray) -> None:
    low, high = SETTINGS.exponents
    exponent = low + (high - low) * fraction(rng)
    noise = SETTINGS.noise * fraction(rng)
    for position in range(queued):
        job, slot = queue.jobs[position], position
        key = queue.log_sizes[0, job] + exponent * queue.log_sizes[1, job] + noise * fraction(rng)
        while slot > 0 and queue.keys[slot - 1] < key:
            queue.keys[slot], queue.jobs[slot] = queue.keys[slot - 1], queue.jobs[slot - 1]
            slot -= 1
        queue.keys[slot], queue.jobs[slot] = key, job


@inline
def _recreate(
    board: Board, trials: Trials, opened: int, queue: Queue, queued: int, allowed: float
) -> None:
    """Place the queue, and keep the trials unless more weight than `allowed` is left out."""
    left_out = 0
    for position in range(queued):
        job = queue.jobs[position]
        if not place_in_tightest_hole(board, trials, opened, job):
            queue.jobs[left_out] = job
            left_out, allowed = left_out + 1, allowed - queue.weights[job]
            if allowed < 0:
                return
    for trial in range(opened):
        accept(board, trials, trial)
    board.counts[WAITING] = left_out
    for position in range(left_out):
        job = board.jobs[WAITING, position] = queue.jobs[position]
        board.cluster_of[job] = WAITING
