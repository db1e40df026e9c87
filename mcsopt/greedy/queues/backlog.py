"""The jobs that are ready: a heap for each kind, whose first job alone may start.

Choosing among the fronts of a fixed number of kinds takes the same time for any number of jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds.queues.kinds import Kinds
from mcsopt.bounds.queues.workload import Workload
from mcsopt.support.arrays import IntArray
from mcsopt.support.heap import pop, push
from mcsopt.support.jit import for_size, inline, tight_kernel
from mcsopt.support.sorting import stable_order

NO_KIND = -1
_UNMEETABLE = np.iinfo(np.int64).max


class Backlog(NamedTuple):
    """`front_needs` has a row for each resource, and `front_amounts` the same as floats, which are
    quicker to scan. `unseen` stacks the kinds with a new front.

    To keep the heaps small, the jobs that are ready from the outset wait in `line`, by kind and
    urgency. A kind's next one, at its `cursors`, joins the heap whenever a job leaves it.
    Jobs are `picky` if more than their needs decides where they can start.
    """

    kind_of: IntArray
    line: IntArray
    cursors: IntArray
    line_ends: IntArray
    heaps: IntArray
    begins: IntArray
    sizes: IntArray
    front_needs: IntArray
    front_amounts: NDArray[np.float32]
    front_urgencies: NDArray[np.float32]
    scores: NDArray[np.float32]
    unseen: IntArray
    unseen_count: IntArray
    is_unseen: NDArray[np.bool_]
    picky: bool


def backlog_of(work: Workload, kinds: Kinds, ready: IntArray, picky: bool) -> Backlog:
    (count, resources), kind = kinds.least.shape, kinds.of_job[ready]
    urgencies, lengths = (work.durations + work.tails)[ready], np.bincount(kind, minlength=count)
    order = stable_order(kind, -urgencies)
    backlog = Backlog(
        kinds.of_job,
        np.stack([urgencies[order], ready[order]], 1),
        lengths.cumsum() - lengths,
        lengths.cumsum(),
        np.empty((len(kinds.of_job), 2), np.int64),
        kinds.jobs.cumsum() - kinds.jobs,
        np.zeros(count, np.int64),
        np.full((resources, count), _UNMEETABLE),
        np.full((resources, count), _UNMEETABLE, np.float32),
        np.zeros(count, np.float32),
        np.zeros(count, np.float32),
        np.zeros(count, np.int64),
        np.zeros(1, np.int64),
        np.zeros(count, np.bool_),
        picky,
    )
    for_size(_call_firsts, count)(backlog, work)
    return backlog


@tight_kernel
def _call_firsts(backlog: Backlog, work: Workload) -> None:
    for kind in range(len(backlog.sizes)):
        _call_next(backlog, work, kind)


@inline
def front(backlog: Backlog, kind: int) -> int:
    return backlog.heaps[backlog.begins[kind], 1]


@inline
def add(backlog: Backlog, work: Workload, job: int) -> None:
    """A job is as urgent as the longest chain that it begins."""
    kind = backlog.kind_of[job]
    _push(backlog, kind, work.durations[job] + work.tails[job], job)
    if front(backlog, kind) == job:
        _show_front(backlog, work, kind)


@inline
def take(backlog: Backlog, work: Workload, kind: int) -> int:
    job = front(backlog, kind)
    backlog.sizes[kind] = pop(backlog.heaps[backlog.begins[kind] :], backlog.sizes[kind])
    _call_next(backlog, work, kind)
    return job


@inline
def _call_next(backlog: Backlog, work: Workload, kind: int) -> None:
    cursor = backlog.cursors[kind]
    if cursor < backlog.line_ends[kind]:
        _push(backlog, kind, backlog.line[cursor, 0], backlog.line[cursor, 1])
        backlog.cursors[kind] += 1
    if backlog.sizes[kind] > 0:
        _show_front(backlog, work, kind)
    else:
        backlog.front_needs[0, kind] = backlog.front_amounts[0, kind] = _UNMEETABLE


@inline
def _push(backlog: Backlog, kind: int, urgency: int, job: int) -> None:
    heap = backlog.heaps[backlog.begins[kind] :]
    backlog.sizes[kind] = push(heap, backlog.sizes[kind], -urgency, job)


@inline
def waiting(backlog: Backlog, kind: int) -> int:
    return backlog.sizes[kind] + backlog.line_ends[kind] - backlog.cursors[kind]


@inline
def _show_front(backlog: Backlog, work: Workload, kind: int) -> None:
    job, easier = front(backlog, kind), backlog.picky
    backlog.front_urgencies[kind] = -backlog.heaps[backlog.begins[kind], 0]
    for each in range(work.needs.shape[1]):
        need = work.needs[job, each]
        easier |= need < backlog.front_needs[each, kind]
        backlog.front_needs[each, kind] = backlog.front_amounts[each, kind] = need
    if easier and not backlog.is_unseen[kind]:  # It may fit where the last one did not.
        backlog.is_unseen[kind] = True
        backlog.unseen[backlog.unseen_count[0]] = kind
        backlog.unseen_count[0] += 1


@inline
def score_fronts(
    backlog: Backlog,
    free: IntArray,
    bonuses: NDArray[np.float32],
    per_urgency: float,
    per_amount: NDArray[np.float32],
) -> None:
    """A front that does not fit scores minus infinity, unless it misses by a rounding error.

    The loops are simple enough to vectorise.
    """
    scores, unfit, weight = backlog.scores, np.float32(-np.inf), np.float32(per_urgency)
    for kind in range(len(scores)):
        scores[kind] = bonuses[kind] + weight * backlog.front_urgencies[kind]
    for each in range(len(free)):
        room, weight = np.float32(free[each]), per_amount[each]
        amounts = backlog.front_amounts[each]
        for kind in range(len(scores)):
            score = scores[kind] + weight * amounts[kind]
            scores[kind] = score if amounts[kind] <= room else unfit


@inline
def front_fits(backlog: Backlog, kind: int, room: IntArray) -> bool:
    fits = True
    for each in range(len(room)):
        fits &= backlog.front_needs[each, kind] <= room[each]
    return fits
