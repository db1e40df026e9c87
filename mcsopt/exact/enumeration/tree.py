"""Branch and bound over schedules: start one job after another, each as early as it can.

It only compares and adds sizes, so its time does not depend on their magnitude.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import BoolArray, IntArray, record_type
from mcsopt.support.jit import inline, tight_kernel

# A way to run a job. `waits_for` has a bit for each job that must end first, and `follows` one for
# an equal job that goes first. Two modes with one `likeness` are the same to all later jobs.
# It starts from its `release` to its `latest`.
_OF_MODE = "job", "duration", "release", "latest", "tail", "waits_for", "follows", "likeness"
MODE = record_type([(name, "i8") for name in _OF_MODE])
BRANCH = record_type([(name, "i8") for name in ["mode", "cluster", "start", "end"]])
SEEN = record_type([("key", "u8"), ("time", "i8")])
NEVER = 2**62


class InstanceData(NamedTuple):
    """`demands` by mode and `capacities` by cluster have a column for each resource, and so has
    `work`, the least that each job takes. `like` is the first cluster that is the same to every
    job, and `allowed` says by job and cluster where each may run.
    """

    modes: NDArray[np.void]
    demands: IntArray
    capacities: IntArray
    like: IntArray
    allowed: BoolArray
    work: NDArray[np.float64]


class Tree(NamedTuple):
    """By depth: the jobs started or left out, as bits, the branches left, and the one taken."""

    started: IntArray
    branches: NDArray[np.void]
    left: IntArray
    path: NDArray[np.void]
    best: NDArray[np.void]
    seen: NDArray[np.void]


class Cursor(NamedTuple):
    """`depth` is -1 when all has been seen. `makespan` is the best so far, after `nodes` more."""

    depth: int
    makespan: int
    nodes: int


@tight_kernel
def explore(
    data: InstanceData, tree: Tree, cursor: Cursor, bound: int, most_nodes: int, run: int
) -> Cursor:
    """Visit the cursor's node, and up to that many more. A makespan of `bound` ends the search.

    Each search on one tree has its own number, `run`, which keeps what they have seen apart.
    """
    depth, makespan, nodes = cursor.depth, cursor.makespan, 0
    while depth >= 0 and nodes < most_nodes:
        nodes, tree.left[depth] = nodes + 1, 0
        if ~tree.started[depth] == 0:
            makespan = _keep_if_better(tree, depth, makespan)
        elif makespan > bound:
            tree.left[depth] = _list_branches(data, tree, depth, makespan - 1, run)
        while depth >= 0 and (tree.left[depth] == 0 or makespan <= bound):
            depth -= 1
        if depth < 0:
            break
        tree.left[depth] -= 1
        tree.path[depth] = tree.branches[depth, tree.left[depth]]
        tree.started[depth + 1] = tree.started[depth] | 1 << data.modes[tree.path[depth].mode].job
        depth += 1
    return Cursor(depth, makespan, nodes)


@inline
def _keep_if_better(tree: Tree, depth: int, makespan: int) -> int:
    end = 0
    for step in range(depth):
        end = max(end, tree.path[step].end)
    if end < makespan:
        for step in range(depth):
            tree.best[step] = tree.path[step]
    return min(end, makespan)


@inline
def _list_branches(data: InstanceData, tree: Tree, depth: int, target: int, run: int) -> int:
    """Every next start that could end by the target, the earliest last. Returns their number."""
    branches, started, count, possible, ready = tree.branches[depth], tree.started[depth], 0, 0, 0
    first_end = NEVER
    for step in range(depth):
        if tree.path[step].end + data.modes[tree.path[step].mode].tail > target:
            return 0
    for number in range(len(data.modes)):
        mode = data.modes[number]
        if started >> mode.job & 1 or (mode.waits_for | mode.follows) & ~started:
            continue
        ready |= 1 << mode.job
        for cluster in range(len(data.capacities)):
            start = _earliest_start(data, tree, depth, number, cluster)
            if start <= mode.latest and start + mode.duration + mode.tail <= target:
                _insert(branches, count, number, cluster, start, start + mode.duration)
                count, possible = count + 1, possible | 1 << mode.job
                first_end = min(first_end, start + mode.duration)
    if possible != ready or _was_seen(data, tree, depth, branches[count - 1].start, run):
        return 0
    # A start is too late if another job could run wholly before it, or if it idles too much.
    last_start, kept = min(first_end - 1, _latest_start(data, tree, depth, target)), 0
    for branch in range(count):
        branches[kept] = branches[branch]
        kept += branches[branch].start <= last_start
    return kept


@inline
def _insert(
    branches: NDArray[np.void], slot: int, mode: int, cluster: int, start: int, end: int
) -> None:
    while slot > 0 and branches[slot - 1].start <= start:
        branches[slot] = branches[slot - 1]
        slot -= 1
    branch = branches[slot]
    branch.mode, branch.cluster, branch.start, branch.end = mode, cluster, start, end


@inline
def _earliest_start(data: InstanceData, tree: Tree, depth: int, number: int, cluster: int) -> int:
    """No job starts later than this one, so the load only falls, and one moment tells all."""
    mode, path = data.modes[number], tree.path
    start = max(mode.release, path[depth - 1].start if depth else 0)
    opens = data.like[cluster] == cluster
    for step in range(depth):
        opens |= path[step].cluster == cluster - 1  # Equal clusters are opened in order.
        if mode.waits_for >> data.modes[path[step].mode].job & 1:
            start = max(start, path[step].end)
    if not (opens and data.allowed[mode.job, cluster]):
        return NEVER
    for resource in range(data.demands.shape[1]):
        while start < NEVER:
            load, next_end = data.demands[number, resource], NEVER
            for step in range(depth):
                if path[step].cluster == cluster and path[step].end > start:
                    load += data.demands[path[step].mode, resource]
                    next_end = min(next_end, path[step].end)
            if load <= data.capacities[cluster, resource]:
                break
            start = next_end
    return start


@inline
def _latest_start(data: InstanceData, tree: Tree, depth: int, target: int) -> int:
    """After this, some resource has too little room for the work that is left. It errs late."""
    latest = float(target)
    for resource in range(data.work.shape[1]):
        waiting = size = 0.0
        for job in range(len(data.work)):
            waiting += 0.0 if tree.started[depth] >> job & 1 else data.work[job, resource]
        for cluster in range(len(data.capacities)):
            size += data.capacities[cluster, resource]
        time = float(target)
        if waiting == 0:
            continue
        for _ in range(4):  # Newton's steps down a concave curve stay above its root.
            spare, slope = size * (target - time) - waiting, size
            for step in range(depth):
                if tree.path[step].end >= time:
                    demand = data.demands[tree.path[step].mode, resource]
                    spare, slope = spare - demand * (tree.path[step].end - time), slope - demand
            spare += 1e-12 * size * target
            if spare >= 0 or slope <= 1e-3 * size:
                time = time if spare >= 0 or slope > 0 else -1.0
                break
            time += spare / slope
        latest = min(latest, time)
    return int(np.floor(latest * (1 + 1e-12)))


@inline
def _was_seen(data: InstanceData, tree: Tree, depth: int, now: int, run: int) -> bool:
    """Whether the same jobs, with the same ones still running, were met no later than now."""
    key = _mix(_mix(np.uint64(run)) + np.uint64(tree.started[depth]))
    for cluster in range(len(data.capacities)):
        running = np.uint64(data.like[cluster] + 1)
        for step in range(depth):
            taken = tree.path[step]
            if taken.cluster == cluster and taken.end > now:
                running += _mix(
                    _mix(np.uint64(taken.end - now)) + np.uint64(data.modes[taken.mode].likeness)
                )
        key += _mix(~running)
    slot = tree.seen[key % np.uint64(len(tree.seen))]
    if slot.key == key and slot.time <= now:
        return True
    slot.key, slot.time = key, now
    return False


@inline
def _mix(word: np.uint64) -> np.uint64:
    """The finaliser of SplitMix64."""
    word += np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))
