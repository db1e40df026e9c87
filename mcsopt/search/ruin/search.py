"""Ruin and recreate a schedule under a target. Strongest where job sizes differ widely."""

from collections.abc import Iterator

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.search.random_state import new_state
from mcsopt.search.ruin.anneal import SETTINGS, Queue, anneal
from mcsopt.search.ruin.board import TIMED_JOB, WAITING, Board, settle_all
from mcsopt.search.ruin.trials import IDLE_FROM, Trials
from mcsopt.search.sizes.similar import similar_items, typical_area
from mcsopt.search.worker import (
    LEAST_STEPS_PER_PASS,
    STEPS_PER_CALL,
    Report,
    Worker,
    next_target,
    useful_clusters,
)
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order

_TRIALS = 2


def suits_ruin(instance: Instance) -> bool:
    plain_jobs = not instance.contiguous and instance.rules.within()
    return plain_jobs and len(instance) <= SETTINGS.most_jobs


def ruin_and_recreate(start: Plan, worker: Worker) -> Iterator[Report]:
    """Jobs that end after the target wait. When all have found a place, lower the target."""
    instance, clusters, best = start.instance, useful_clusters(start), start
    board, trials, queue = _board(start, clusters), _trials(len(start)), _queue(instance)
    rng, target, taken = new_state(worker.rng), start.height, 0
    stride, stalled, patience = SETTINGS.stride, 0, SETTINGS.patience * len(start)
    yield LEAST_STEPS_PER_PASS, start
    while True:
        best = min(best, worker.best, key=lambda plan: plan.height)
        if stalled > patience:  # The target was too bold, or the big jobs lie badly. Go back.
            clusters = useful_clusters(best)
            board, target = _board(best, clusters), best.height
            stride = SETTINGS.stride * worker.rng.random() ** 2
            stalled, patience = 0, patience + patience // 5
        # A long greedy schedule wastes little. One bold leap keeps that; timid ones do not.
        progress = min(worker.progress, taken / (SETTINGS.least_cooling * len(start)))
        lowered = next_target(best, worker, stride * (1 - progress))
        if lowered < target:
            _evict(board, lowered)
        target = lowered
        temperature = SETTINGS.hot * (SETTINGS.cold / SETTINGS.hot) ** progress
        steps = anneal(board, trials, queue, rng, target, temperature, STEPS_PER_CALL)
        queue.weights[:] += SETTINGS.forgetting * (queue.areas - queue.weights)
        taken, stalled = taken + steps, stalled + steps if board.counts[WAITING] else 0
        if board.counts[WAITING]:
            yield steps, None
        else:
            best = Plan(instance, clusters[board.cluster_of], board.start.copy())
            yield steps + LEAST_STEPS_PER_PASS, best


def _evict(board: Board, target: int) -> None:
    board.cluster_of[board.start + board.heights > target] = WAITING
    _list_jobs(board)


def _list_jobs(board: Board) -> None:
    rows = board.cluster_of % len(board.jobs)
    order = stable_order(rows, board.start)
    board.counts[:] = np.bincount(rows, minlength=len(board.jobs))
    firsts = board.counts.cumsum() - board.counts
    board.jobs[rows[order], np.arange(len(order)) - firsts[rows[order]]] = order
    settle_all(board)


def _board(plan: Plan, clusters: IntArray) -> Board:
    instance, count = plan.instance, len(plan)
    board = Board(
        instance.widths,
        instance.heights,
        instance.capacities[clusters],
        np.zeros((len(clusters) + 1, count), np.int64),
        np.zeros(len(clusters) + 1, np.int64),
        clusters.searchsorted(plan.cluster),
        plan.bottom.copy(),
        np.zeros(count, TIMED_JOB),
        np.zeros((len(clusters), count), np.int64),
    )
    _list_jobs(board)
    return board


def _trials(count: int) -> Trials:
    return Trials(
        np.zeros(_TRIALS, np.int64),
        np.zeros((_TRIALS, count), TIMED_JOB),
        np.zeros(_TRIALS, np.int64),
        np.zeros((_TRIALS, 2 * count + 3), IDLE_FROM),
        np.zeros(_TRIALS, np.int64),
        np.zeros(count, bool),
    )


def _queue(instance: Instance) -> Queue:
    count = len(instance)
    areas = instance.widths * (instance.heights / typical_area(instance))
    log_sizes = np.log([instance.widths, instance.heights])
    jobs, keys = np.zeros(count, np.int64), np.zeros(count)
    impatience = SETTINGS.impatience / np.clip(count, *SETTINGS.impatience_jobs)
    return Queue(jobs, keys, log_sizes, areas, impatience, areas.copy(), similar_items(instance))
