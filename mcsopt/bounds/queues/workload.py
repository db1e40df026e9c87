"""A queue as tables for kernels: what each job needs, and what lies before and behind it."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import for_size, tight_kernel


class Links(NamedTuple):
    """Job j is linked to `jobs[firsts[j] : firsts[j + 1]]`."""

    firsts: IntArray
    jobs: IntArray


class Workload(NamedTuple):
    """`needs` has a row for each job, and `capacities` one for each cluster. Machines come first.

    A job's head is its earliest start on boundless clusters, and its tail is the longest chain
    of jobs that follow it. No one writes to these arrays.
    """

    durations: IntArray
    needs: IntArray
    capacities: IntArray
    heads: IntArray
    tails: IntArray
    predecessors: Links
    successors: Links


_KNOWN: WeakKeyDictionary[Instance, Workload] = WeakKeyDictionary()


def workload_of(instance: Instance) -> Workload:
    """Built once, and kept for as long as the instance lives."""
    if instance not in _KNOWN:
        _KNOWN[instance] = _build(instance)
    return _KNOWN[instance]


def releases_of(instance: Instance) -> IntArray:
    """A new column of the times before which jobs cannot start. A fixed start counts as one."""
    releases = np.zeros(len(instance), np.int64)
    for times in instance.rules.releases, instance.rules.fixed:
        if times is not None:
            np.maximum(releases, times, out=releases)
    return releases


def _build(instance: Instance) -> Workload:
    rules, count, durations = instance.rules, len(instance), instance.heights.copy()
    heads, tails = releases_of(instance), np.zeros(count, np.int64)
    predecessors = successors = Links(np.zeros(count + 1, np.int64), np.zeros(0, np.int64))
    if rules.after is not None:
        predecessors, successors = _links(rules.after), _links(rules.after.mirrored)
        follow = for_size(lengthen, count + len(rules.after.earlier))
        follow(heads, durations, predecessors, rules.after.order.copy())
        follow(tails, durations, successors, rules.after.order[::-1].copy())
    return Workload(
        durations,
        np.stack([instance.widths, *(each.demands for each in rules.resources)], 1),
        np.stack([instance.capacities, *(each.capacities for each in rules.resources)], 1),
        heads,
        tails,
        predecessors,
        successors,
    )


def _links(precedence: Precedence) -> Links:
    # Numba would compile every kernel once more for read-only arrays.
    return Links(precedence.firsts.copy(), precedence.earlier.copy())


@tight_kernel
def lengthen(chains: IntArray, durations: IntArray, links: Links, order: IntArray) -> None:
    """Raise each job's chain to that of any job it is linked to, plus that one's duration."""
    for job in order:
        for link in range(links.firsts[job], links.firsts[job + 1]):
            other = links.jobs[link]
            chains[job] = max(chains[job], chains[other] + durations[other])
