"""An instance as the branch and bound reads it."""

import numpy as np

from mcsopt.exact.enumeration.tree import MODE, InstanceData
from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order


def _sizes(instance: Instance) -> IntArray:
    return np.stack([instance.capacities, *(r.capacities for r in instance.rules.resources)], 1)


def clusters_worth_using(instance: Instance) -> IntArray:
    """The largest first, with equal ones side by side, and of those at most one for each item."""
    sizes = _sizes(instance)
    order = stable_order(*-sizes.T)
    if not instance.rules.resources:
        return order[: len(instance)]
    return order[np.arange(len(order)) - _first_equal(sizes[order]) < len(instance)]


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
    jobs["release"] = 0 if rules.releases is None else rules.releases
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
    return InstanceData(modes[order], demands[order], sizes, _first_equal(sizes), work)
