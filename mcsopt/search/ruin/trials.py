"""Trial schedules of a few clusters: take jobs out, gather the slack there, and put jobs back.

A trial runs backwards in time from the target. A schedule is as valid one way as the other, and
each accepted trial so turns its cluster round, which lets both ends improve.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.ruin.board import Board, add_running, settle
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline

# The machines that are idle from a time on.
IDLE_FROM = record_type([("time", "i8"), ("idle", "i8")])


class Trials(NamedTuple):
    """Per trial: its jobs with their starts, in order, and its outline of idle machines."""

    cluster: IntArray
    placed: NDArray[np.void]
    placed_count: IntArray
    outline: NDArray[np.void]
    outline_count: IntArray
    removed: NDArray[np.bool_]


@inline
def open_trial(board: Board, trials: Trials, trial: int, cut: int, target: int) -> None:
    """Copy a cluster. Jobs that end after `cut` slide away towards the target.

    Removed jobs slide too, and only then leave their holes, so they could all return.
    """
    cluster, running, outline = trials.cluster[trial], board.running, trials.outline[trial]
    idle = free = board.capacities[cluster]
    now = count = placed = last = 0
    outline[0].time, outline[0].idle = 0, idle
    for position in range(board.counts[cluster] - 1, -2, -1):
        job, width, earliest = 0, 0, target  # A last round lets all jobs end.
        if position >= 0:
            job = board.by_end[cluster, position]
            width, end = board.widths[job], board.start[job] + board.heights[job]
            earliest = target - end if end <= cut else 0
        while count > 0 and (idle < width or running[count - 1].time <= earliest):
            count -= 1
            ended, now = running[count].job, running[count].time
            idle += board.widths[ended]
            free += 0 if trials.removed[ended] else board.widths[ended]
            last = _extend(outline, last, now, free)
        now = max(now, earliest)
        if position >= 0:
            add_running(running, count, job, now + board.heights[job])
            count, idle = count + 1, idle - width
            if not trials.removed[job]:
                free -= width
                last = _extend(outline, last, now, free)
                trials.placed[trial, placed].job, trials.placed[trial, placed].time = job, now
                placed += 1
    trials.outline_count[trial] = _extend(outline, last, target, 0) + 1
    trials.placed_count[trial] = placed


@inline
def _extend(outline: NDArray[np.void], last: int, time: int, idle: int) -> int:
    """Set the idle machines from `time` on, over a last row that says nothing. Returns the row."""
    repeats = last > 0 and outline[last].idle == outline[last - 1].idle
    last += outline[last].time < time and not repeats
    outline[last].time, outline[last].idle = time, idle
    return last


@inline
def place_in_tightest_hole(board: Board, trials: Trials, opened: int, job: int) -> bool:
    """False if no hole of the first `opened` trials takes the job."""
    width, height = board.widths[job], board.heights[job]
    least_area, best_trial, best_first, best_end = np.inf, -1, 0, 0
    for trial in range(opened):
        outline, row = trials.outline[trial], 0
        while row < trials.outline_count[trial]:
            first, area = row, 0.0
            while outline[row].idle >= width:
                area += float(outline[row].idle) * (outline[row + 1].time - outline[row].time)
                row += 1
            if outline[row].time - outline[first].time >= height and area < least_area:
                least_area, best_trial, best_first, best_end = area, trial, first, row
            row += 1
    if best_trial >= 0:
        row = _row_to_start(trials, best_trial, best_first, best_end, height)
        _occupy(trials, best_trial, row, job, width, height)
    return best_trial >= 0


@inline
def _row_to_start(trials: Trials, trial: int, first: int, end: int, height: int) -> int:
    """A job leans on the busier end of its hole, so that what is left joins other idle time."""
    outline, row = trials.outline[trial], first
    if first == 0 or outline[first - 1].idle <= outline[end].idle:
        return first
    start = outline[end].time - height
    while outline[row].time < start:
        row += 1
    if outline[row].time > start:
        _split(trials, trial, row, start, outline[row - 1].idle)
    return row


@inline
def _split(trials: Trials, trial: int, row: int, time: int, idle: int) -> None:
    outline = trials.outline[trial]
    for later in range(trials.outline_count[trial], row, -1):
        outline[later] = outline[later - 1]
    outline[row].time, outline[row].idle = time, idle
    trials.outline_count[trial] += 1


@inline
def _occupy(trials: Trials, trial: int, row: int, job: int, width: int, height: int) -> None:
    outline, placed = trials.outline[trial], trials.placed[trial]
    start = outline[row].time
    while outline[row].time < start + height:
        outline[row].idle -= width
        row += 1
    if outline[row].time > start + height:
        _split(trials, trial, row, start + height, outline[row - 1].idle + width)
    position = trials.placed_count[trial]
    while position > 0 and placed[position - 1].time > start:
        placed[position] = placed[position - 1]
        position -= 1
    placed[position].job, placed[position].time = job, start
    trials.placed_count[trial] += 1


@inline
def accept(board: Board, trials: Trials, trial: int) -> None:
    """Only the order of the jobs is kept. Their starts follow from `settle`."""
    cluster = trials.cluster[trial]
    board.counts[cluster] = trials.placed_count[trial]
    for position in range(trials.placed_count[trial]):
        job = trials.placed[trial, position].job
        board.jobs[cluster, position], board.cluster_of[job] = job, cluster
    settle(board, cluster)
