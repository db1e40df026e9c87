"""Place the fixed jobs, and those that they wait for. Only this can fail: all others can go last.

Choosing their clusters is bin packing, so CP-SAT decides where list scheduling finds no way.
"""

from bisect import bisect_left

import numpy as np

from mcsopt.bounds.queues.workload import lengthen, workload_of
from mcsopt.greedy.queues.calendar import NO_PINS, Pins
from mcsopt.greedy.queues.passes import Pass, kinds_for, usual_weights
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rules import NOT_FIXED
from mcsopt.problem.units import grid_text
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import ClashError

_UNHURRIED = -(2**62)
_MOST_NAMED = 10
# There is no plan without these jobs, so CP-SAT gets a few seconds whatever the time limit.
_LEAST_SECONDS, _MOST_SECONDS, _MOST_ASSIGNMENTS = 3, 60, 200_000


def pins_in(plan: Plan) -> Pins:
    if (fixed := plan.instance.rules.fixed) is None:
        return NO_PINS
    jobs = np.flatnonzero(_leads(plan.instance, fixed, fixed != NOT_FIXED) >= 0)
    return Pins(jobs, plan.cluster[jobs], plan.bottom[jobs])


def place_fixed_jobs(instance: Instance, deadline: Deadline) -> Pins:
    """Raises ClashError, with their names, if they cannot all keep their times."""
    if (fixed := instance.rules.fixed) is None:
        return NO_PINS
    _check_chains(instance, fixed)
    is_fixed, pins = fixed != NOT_FIXED, NO_PINS
    leads = _leads(instance, fixed, is_fixed)
    without_choice = is_fixed & (_choices(instance) == 1)
    for group in without_choice, is_fixed, leads >= 0:
        jobs = np.flatnonzero(group)
        if len(jobs) == len(pins.jobs):
            continue
        part = instance.subset(jobs, instance.capacities)
        kinds, so_far = kinds_for(part), pins._replace(jobs=jobs.searchsorted(pins.jobs))
        by_deadline = usual_weights(kinds)._replace(urgency=100.0)
        plan = Pass(part, kinds, pins=so_far, tails=leads[jobs]).finish(by_deadline)
        late = is_fixed[jobs] & (plan.bottom != fixed[jobs])
        if group is without_choice and late.any():
            first = np.flatnonzero(late)[fixed[jobs][late].argmin()]
            beside = jobs[plan.cluster == plan.cluster[first]]
            raise _clash(instance, fixed, jobs[first], beside, f"on cluster {plan.cluster[first]}")
        if late.any() or _holds_up_a_fixed_job(plan):
            return _by_cp_sat(instance, fixed, deadline)
        pins = Pins(jobs, plan.cluster, plan.bottom)
    return pins


def _leads(instance: Instance, fixed: IntArray, chosen: BoolArray) -> IntArray:
    """How long before the last chosen job ends each job must end. Negative if it need not."""
    work, ends = workload_of(instance), fixed + instance.heights
    leads = np.where(chosen, ends[chosen].max(initial=0) - ends, _UNHURRIED)
    if (after := instance.rules.after) is not None:
        lengthen(leads, work.durations, work.successors, after.order[::-1].copy())
    return leads


def _choices(instance: Instance) -> IntArray:
    if (allowed := instance.rules.allowed) is None:
        return np.full(len(instance), instance.clusters)
    return allowed.sets.sum(1)[allowed.of_job]


def _holds_up_a_fixed_job(plan: Plan) -> bool:
    after = plan.instance.rules.after
    return after is not None and bool((plan.top[after.earlier] > plan.bottom[after.later]).any())


def _check_chains(instance: Instance, fixed: IntArray) -> None:
    heads = workload_of(instance).heads
    late = np.flatnonzero((fixed != NOT_FIXED) & (heads > fixed))
    if len(late) and (after := instance.rules.after) is not None:
        job, ends = late[heads[late].argmin()], heads + instance.heights
        awaited = after.of(job)[ends[after.of(job)].argmax()]
        start, end = _time(instance, fixed[job]), _time(instance, heads[job])
        raise ClashError(
            f"job {instance.id_of(job)!r} is fixed at {start}, but waits for job "
            f"{instance.id_of(awaited)!r}, which cannot end before {end}"
        )


def _by_cp_sat(instance: Instance, fixed: IntArray, deadline: Deadline) -> Pins:
    from mcsopt.models.cp_sat.schedule import any_schedule

    limit = Deadline(min(max(deadline.remaining(), _LEAST_SECONDS), _MOST_SECONDS))

    def solve_up_to(time: int) -> tuple[Pins | None, bool]:
        """The places of the jobs that are fixed up to then, and whether there surely are none."""
        chosen = (fixed != NOT_FIXED) & (fixed <= time)
        jobs = np.flatnonzero(_leads(instance, fixed, chosen) >= 0)
        if len(jobs) * instance.clusters > _MOST_ASSIGNMENTS:
            return None, False
        part, end = instance.subset(jobs, instance.capacities), (fixed + instance.heights)[chosen]
        plan, refuted = any_schedule(part, int(end.max()), limit)
        return None if plan is None else Pins(jobs, plan.cluster, plan.bottom), refuted

    times = np.unique(fixed[fixed != NOT_FIXED]).tolist()
    pins, refuted = solve_up_to(times[-1])
    if pins is not None:
        return pins
    if not refuted:
        raise ClashError(
            "found no way to give all fixed jobs their times, though there may be one; allow each "
            "only one cluster, and fix the jobs that they wait for"
        )
    first = bisect_left(times[:-1], True, key=lambda time: solve_up_to(time)[1])
    job = int(np.argmax(fixed == times[first]))
    where = "on their clusters"
    if instance.rules.after is not None:
        where += ", or for the jobs that they wait for"
    raise _clash(instance, fixed, job, np.flatnonzero(fixed != NOT_FIXED), where)


def _clash(
    instance: Instance, fixed: IntArray, job: int, among: IntArray, where: str
) -> ClashError:
    """Name those of `among` that run when the job starts."""
    time = fixed[job]
    running = among[(fixed[among] <= time) & (time < (fixed + instance.heights)[among])]
    running = running[np.argsort(-fixed[running], kind="stable")]
    names = ", ".join(repr(instance.id_of(each)) for each in sorted(running[:_MOST_NAMED]))
    if len(running) > _MOST_NAMED:
        names += f" and {len(running) - _MOST_NAMED:,} more"
    when = _time(instance, time)
    return ClashError(f"fixed jobs clash at {when}: there is no room for {names} {where}")


def _time(instance: Instance, time: int) -> str:
    return grid_text(time, instance.height_decimals)
