"""Insert jobs one by one into the holes of a schedule: the first cluster that meets a target."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.search.worker import STEPS_PER_CALL, Report
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline, tight_kernel
from mcsopt.support.sorting import stable_order

_NEVER = 2**62
_ROW = record_type([("time", "i8"), ("idle", "i8"), ("next", "i8")])
# Looking at this many holes takes about as long as one step of the other searches.
_HOLES_PER_STEP = 10


class _Timeline(NamedTuple):
    """Per cluster, a linked list of (time, idle machines from then on). Row c is its head.

    The last row ends every list, and `used[0]` counts the rows in use.
    """

    rows: NDArray[np.void]
    used: IntArray


def insert_jobs(
    instance: Instance, order: IntArray, target: int, fixed: tuple[IntArray, Plan] | None = None
) -> Generator[Report, None, Plan]:
    """Place the jobs of `order` around the `fixed` ones: their numbers, and a plan for them.

    A job that cannot end by `target` goes where it ends first.
    """
    count, clusters = len(instance), instance.clusters
    rows = np.zeros(clusters + 2 * count + 1, _ROW)
    rows["idle"][:clusters], rows["next"][:clusters] = instance.capacities, len(rows) - 1
    rows["time"][-1] = _NEVER
    timeline = _Timeline(rows, np.array([clusters]))
    cluster_of, start = np.full(count, -1), np.zeros(count, np.int64)
    if fixed is not None:
        jobs, plan = fixed
        cluster_of[jobs], start[jobs] = plan.cluster, plan.bottom
        order = np.append(jobs, order)
    smallest_first = stable_order(instance.capacities)
    columns = instance.widths, instance.heights, cluster_of, start
    done = 0
    while done < count:
        holes = STEPS_PER_CALL * _HOLES_PER_STEP
        placed, holes = _insert(timeline, smallest_first, order[done:], *columns, target, holes)
        done += placed
        yield placed + holes // _HOLES_PER_STEP, "busy"
    return Plan(instance, cluster_of, start)


@tight_kernel
def _insert(
    timeline: _Timeline,
    clusters: IntArray,
    order: IntArray,
    widths: IntArray,
    heights: IntArray,
    cluster_of: IntArray,
    start: IntArray,
    target: int,
    most_holes: int,
) -> tuple[int, int]:
    """Returns the number of jobs placed, and of holes looked at."""
    rows, holes, placed = timeline.rows, 0, 0
    while placed < len(order) and holes < most_holes:
        job = order[placed]
        placed += 1
        width, height, before = widths[job], heights[job], cluster_of[job]
        if before < 0:
            start[job] = _NEVER
            for cluster in clusters:
                row = blocked = cluster
                begin = 0
                while begin < start[job]:
                    following = rows[row].next
                    holes += 1
                    if rows[row].idle < width:
                        begin, blocked = rows[following].time, row
                    elif rows[following].time - begin >= height:
                        start[job], cluster_of[job], before = begin, cluster, blocked
                    row = following
                if start[job] + height <= target:
                    break
        _occupy(timeline, before, start[job], start[job] + height, width)
    return placed, holes


@inline
def _occupy(timeline: _Timeline, row: int, begin: int, end: int, width: int) -> None:
    """Take machines from `begin` to `end`. `row` is no later than `begin`."""
    rows = timeline.rows
    while rows[row].time < end:
        following, inside = rows[row].next, rows[row].time >= begin
        cut = end if inside else begin
        if cut < rows[following].time:
            new = timeline.used[0]
            timeline.used[0] += 1
            rows[new].time, rows[new].idle, rows[new].next = cut, rows[row].idle, following
            rows[row].next = following = new
        if inside:
            rows[row].idle -= width
        elif (
            rows[following].time == begin
            and rows[following].idle - width == rows[row].idle
            and rows[rows[following].next].time <= end
        ):
            # The next row would repeat this one, and merging keeps the lists short.
            rows[row].next = following = rows[following].next
        row = following
