"""A schedule in which some jobs are still waiting, and the moves that slide its jobs in time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline, tight_kernel

WAITING = -1
# A job with its start or its end.
TIMED_JOB = record_type([("job", "i8"), ("time", "i8")])


class Board(NamedTuple):
    """Row c of `jobs` lists cluster c by start. The last row, `WAITING`, lists the others."""

    widths: IntArray
    heights: IntArray
    capacities: IntArray
    jobs: IntArray
    counts: IntArray
    cluster_of: IntArray
    start: IntArray
    running: NDArray[np.void]
    """Scratch space for jobs with their ends, latest first."""
    by_end: IntArray
    """Row c lists cluster c by end."""


@inline
def add_running(running: NDArray[np.void], count: int, job: int, end: int) -> None:
    while count > 0 and running[count - 1].time < end:
        running[count] = running[count - 1]
        count -= 1
    running[count].job, running[count].time = job, end


@inline
def settle(board: Board, cluster: int) -> None:
    """Start the jobs as early as their order allows, and list them in `by_end`."""
    running, by_end, idle = board.running, board.by_end[cluster], board.capacities[cluster]
    now = count = ended = 0
    for position in range(board.counts[cluster]):
        job = board.jobs[cluster, position]
        while idle < board.widths[job]:
            count -= 1
            now, idle = running[count].time, idle + board.widths[running[count].job]
            by_end[ended] = running[count].job
            ended += 1
        board.start[job] = now
        add_running(running, count, job, now + board.heights[job])
        count, idle = count + 1, idle - board.widths[job]
    for rest in range(count):
        by_end[ended + rest] = running[count - 1 - rest].job


@tight_kernel
def settle_all(board: Board) -> None:
    for cluster in range(len(board.capacities)):
        settle(board, cluster)
