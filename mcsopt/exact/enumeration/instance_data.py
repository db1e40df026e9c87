"""An instance as the branch and bound reads it."""

import numpy as np

from mcsopt.bounds.queues.workload import releases_of
from mcsopt.exact.enumeration.tree import MODE, NEVER, InstanceData
from mcsopt.problem.instance import Instance
from mcsopt.problem.rules import NOT_FIXED
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order


def _sizes(instance: Instance) -> IntArray:
    return np.stack([instance.capacities, *(r.capacities for r in instance.rules.resources)], 1)


def _traits(instance: Instance) -> IntArray:
    """A row for each cluster, with all that could tell it from another."""
    allowed = instance.rules.allowed
    return _sizes(instance) if allowed is None else np.hstack([_sizes(instance), allowed.sets.T])


def clusters_worth_using(instance: Instance) -> IntArray:
    """The largest first, with equal ones side by side, and of those at most one for each item."""
    traits = _traits(instance)
    order = stable_order(*-traits.T)
    if traits.shape[1] == 1:
        return order[: len(instance)]
    return order[np.arange(len(order)) - _first_equal(traits[order]) < len(instance)]


def _first_equal(rows: IntArray) -> IntArray:
    """For sorted rows, the position of the first that equals each."""
    differs = np.append(True, (rows[1:] != rows[:-1]).any(1))
    return np.maximum.accumulate(np.arange(len(rows)) * differs)


def data_of(instance: Instance, clusters: IntArray) -> InstanceData:
    rules, count = instance.rules, len(instance)
    needs = np.stack([instance.widths, *(each.demands for each in rules.resources)], 1)
    work = needs * instance.heights[:, None].astype(float)
    jobs = np.zeros(count, MODE)
    jobs["job"], jobs["duration"] = np.arange(count), instance.heights
    jobs["release"], jobs["latest"] = releases_of(instance), NEVER
    if rules.fixed is not None:
        jobs["latest"] = np.where(rules.fixed == NOT_FIXED, NEVER, rules.fixed)
    last_of_kind: dict[int, int] = {}
    for job, kind in enumerate(instance.kinds.tolist()):
        jobs["follows"][job], last_of_kind[kind] = last_of_kind.get(kind, 0), 1 << job
    if rules.after is not None:
        tails = jobs["tail"]
        for job in rules.after.order[::-1].tolist():
            earlier = rules.after.of(job)
            jobs["waits_for"][job] = sum(1 << other for other in set(earlier.tolist()))
            tails[earlier] = np.maximum(tails[earlier], tails[job] + instance.heights[job])
    turning = np.flatnonzero(
        False if rules.turnable is None else rules.turnable & (instance.widths != instance.heights)
    )
    modes = np.append(jobs, jobs[turning])
    modes["duration"][count:] = instance.widths[turning]
    demands = np.vstack([needs, instance.heights[turning, None].repeat(needs.shape[1], 1)])
    # A running job matters to later ones by its demands, and by itself if any depend on it.
    traits = np.column_stack([demands, (1 + modes["job"]) * (modes["tail"] > 0)]).tolist()
    modes["likeness"] = [traits.index(trait) for trait in traits]
    order, sizes = np.argsort(-work[modes["job"], 0], kind="stable"), _sizes(instance)[clusters]
    allowed = rules.allowed or AllowedClusters.anywhere(count, instance.clusters)
    may_use = np.ascontiguousarray(allowed.sets[allowed.of_job][:, clusters])
    like = _first_equal(_traits(instance)[clusters])
    return InstanceData(modes[order], demands[order], sizes, like, may_use, work)
