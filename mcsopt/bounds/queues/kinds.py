"""Sort jobs into a few kinds of like needs. Where few needs differ, each is a kind of its own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.bounds.queues.workload import Workload
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import for_size, tight_kernel

_MOST_ROUNDS = 24


class Kinds(NamedTuple):
    """Each job's kind. For each kind: its least, mean and most needs, total time and jobs."""

    of_job: IntArray
    least: IntArray
    mean: NDArray[np.float64]
    most: IntArray
    time: IntArray
    jobs: IntArray


def kinds_of(work: Workload, most_kinds: int) -> Kinds:
    """Halve the kinds whose needs differ most, round by round. There must be a job."""
    of_job = np.zeros(len(work.durations), np.int64)
    largest = np.maximum(work.capacities.max(0), 1)
    lacking = work.capacities.min(0) == 0
    resource, limit, upper_kind = np.zeros((3, 1), np.int64)
    kinds = _regrouped(work, of_job, resource, limit, upper_kind)
    for _ in range(_MOST_ROUNDS):
        # Jobs that can do without a resource must not queue behind those that cannot.
        optional = lacking & (kinds.least == 0) & (kinds.most > 0)
        spread = np.where(optional, 1.0, (kinds.most - kinds.least) / largest)
        known, resource = len(spread), spread.argmax(1)
        widest = np.arange(known), resource
        blur = spread[widest] * np.sqrt(kinds.time)
        chosen = np.argsort(-blur, kind="stable")[: most_kinds - known]
        chosen = chosen[blur[chosen] > blur.max() / 8]
        if len(chosen) == 0:
            break
        limit = kinds.mean[widest].astype(np.int64) * ~optional[widest]
        limit = limit.clip(kinds.least[widest], kinds.most[widest] - 1)
        upper_kind = np.arange(known)
        upper_kind[chosen] = known + np.arange(len(chosen))
        kinds = _regrouped(work, of_job, resource, limit, upper_kind)
    return kinds


def split_kinds(work: Workload, kinds: Kinds, labels: IntArray) -> Kinds:
    """Finer kinds, in which jobs also have the same label. Labels are small numbers."""
    pairs = labels * len(kinds.jobs) + kinds.of_job
    numbers = (np.bincount(pairs) > 0).cumsum() - 1
    unmoved = np.arange(numbers[-1] + 1)
    return _regrouped(work, numbers[pairs], 0 * unmoved, 0 * unmoved, unmoved)


def _regrouped(
    work: Workload, of_job: IntArray, resource: IntArray, limit: IntArray, upper_kind: IntArray
) -> Kinds:
    """A job that needs more of its kind's `resource` than its `limit` moves to `upper_kind`."""
    shape = int(upper_kind.max()) + 1, work.needs.shape[1]
    kinds = Kinds(
        of_job,
        np.full(shape, np.iinfo(np.int64).max),
        np.zeros(shape),
        np.zeros(shape, np.int64),
        *np.zeros((2, shape[0]), np.int64),
    )
    tally = for_size(_move_and_tally, work.needs.size)
    tally(work.needs, work.durations, kinds, resource, limit, upper_kind)
    return kinds._replace(mean=kinds.mean / kinds.time[:, None])


@tight_kernel
def _move_and_tally(
    needs: IntArray,
    durations: IntArray,
    kinds: Kinds,
    resource: IntArray,
    limit: IntArray,
    upper_kind: IntArray,
) -> None:
    for job in range(len(durations)):
        kind = kinds.of_job[job]
        kind += (needs[job, resource[kind]] > limit[kind]) * (upper_kind[kind] - kind)
        kinds.of_job[job] = kind
        kinds.time[kind] += durations[job]
        kinds.jobs[kind] += 1
        for each in range(needs.shape[1]):
            need = needs[job, each]
            kinds.least[kind, each] = min(kinds.least[kind, each], need)
            kinds.most[kind, each] = max(kinds.most[kind, each], need)
            kinds.mean[kind, each] += float(need) * durations[job]
