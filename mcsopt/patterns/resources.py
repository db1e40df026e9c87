"""Plans for jobs with further resources: each cluster follows its share of the LP's solution."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from mcsopt.bounds.queues.joint import Places, places_of
from mcsopt.bounds.queues.kinds import Kinds, kinds_of
from mcsopt.bounds.queues.workload import workload_of
from mcsopt.greedy.queues.passes import KINDS, Pass, usual_weights
from mcsopt.greedy.queues.skeleton import Skeleton
from mcsopt.lp import Runner
from mcsopt.models.resources import Mix, ResourceLP
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import BackendError

# A pass counts the running jobs of each kind on each cluster.
_MOST_COUNTS = 2**25
_FIRST_ROUNDS, _FURTHER_ROUNDS = 6, 100
# How many longest jobs long the greedy end of a plan is, and whether the quotas reserve room.
_VARIANTS = ((0.0, True), (1.0, False), (2.0, True))
# Each change of configuration leaves a cluster part idle for about the length of a job.
_MOST_SHARE_OF_CHANGES = 0.1


def suits(instance: Instance) -> bool:
    """Most jobs have exact kinds, and the plan is long enough for a configuration of each kind."""
    if len(instance) == 0:
        return False
    work = workload_of(instance)
    kinds = kinds_of(work, KINDS)
    alike = kinds.jobs[(kinds.least == kinds.most).all(1)].sum()
    cluster_time = (kinds.time @ kinds.mean / np.maximum(work.capacities.mean(0), 1e-9)).max()
    changes = len(kinds.jobs) * work.durations.mean()
    return bool(2 * alike > len(instance) and changes < _MOST_SHARE_OF_CHANGES * cluster_time)


def plans(instance: Instance, options: Options, deadline: Deadline) -> Iterator[Plan]:
    if len(instance) == 0:
        yield Plan(instance, instance.widths, instance.heights)
        return
    work = workload_of(instance)
    kinds = kinds_of(work, min(KINDS, _MOST_COUNTS // instance.clusters))
    places = places_of(work.capacities)
    needs = _typical_needs(kinds, places)
    model = ResourceLP(needs, kinds.time, kinds.jobs, places.capacities, places.clusters)
    longest = np.zeros_like(kinds.time)
    np.maximum.at(longest, kinds.of_job, work.durations)

    mixes = _solved(model, options, deadline.share(0.5))
    for ending, reserving in _VARIANTS:
        skeleton = _skeleton(mixes, places, longest, ending * instance.longest, reserving)
        yield Pass(instance, kinds, skeleton).finish(usual_weights(kinds))


def _solved(model: ResourceLP, options: Options, deadline: Deadline) -> list[Mix]:
    """A few rounds whatever the deadline, and more while it allows."""
    answers = [*islice(model.rounds(options.backend, Deadline()), _FIRST_ROUNDS)]
    if not answers:
        raise BackendError("the backend did not solve the configuration LP; try another")
    if len(answers) == _FIRST_ROUNDS and not deadline.expired():
        answers += islice(model.rounds(options.backend, deadline), _FURTHER_ROUNDS)
    Runner(options.backend, options.export_models, deadline=deadline).export(
        model.program, "patterns"
    )
    return model.mixes(answers[-1].point)


def _typical_needs(kinds: Kinds, places: Places) -> IntArray:
    """Each kind's mean needs, or its least if no cluster has room for the mean."""
    mean = np.rint(kinds.mean).astype(np.int64).clip(kinds.least, kinds.most)
    hosted = np.any([(mean <= capacity).all(1) for capacity in places.capacities], 0)
    return np.where(np.reshape(hosted, (-1, 1)), mean, kinds.least)


def _skeleton(
    mixes: list[Mix], places: Places, longest: IntArray, ending: float, reserving: bool
) -> Skeleton:
    """Lay each place's configurations end to end, and cut the row into a piece for each cluster."""
    quotas = np.array([mix.copies for mix in mixes], np.int64)
    times, place_of = np.array([(mix.time, mix.place) for mix in mixes], float).T
    stages = []
    for place in np.unique(place_of):
        rows = np.flatnonzero(place_of == place)
        clusters = np.flatnonzero(places.of_cluster == place)
        mix_ends = times[rows].cumsum()
        cluster_ends = np.linspace(0, mix_ends[-1], len(clusters) + 1)[1:]
        cuts = np.union1d(mix_ends, cluster_ends)
        owners = clusters[cluster_ends.searchsorted(cuts)], rows[mix_ends.searchsorted(cuts)]
        stages.append((*owners, np.diff(cuts, prepend=0)))
    cluster, row, length = map(np.concatenate, zip(*stages, strict=True))
    # Long jobs must not be left for the end.
    order = np.lexsort((-(longest * (quotas > 0)).max(1)[row], cluster))
    cluster, row, length = cluster[order], row[order], length[order]
    lasts = np.bincount(cluster, minlength=len(places.of_cluster)).cumsum()
    firsts, elapsed = np.append(0, lasts[:-1]), np.append(0, length.cumsum())
    ends = elapsed[1:] - elapsed[firsts[cluster]]
    ends *= max(0.5, 1 - ending / ends.max())
    return Skeleton(firsts, lasts, np.ceil(ends).astype(np.int64), row, quotas, reserving)
