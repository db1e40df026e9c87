"""Run a method, bound the optimum, and check everything before handing it back."""

import logging
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack, cast, overload

from mcsopt.bounds import lower_bound
from mcsopt.checks import verify
from mcsopt.cut_api import CutOptions, is_orders, solve_orders
from mcsopt.methods import choose
from mcsopt.methods.keywords import SolveOptions
from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.building import text_column
from mcsopt.problem.inputs.keywords import (
    Amounts,
    JobKeywords,
    Labels,
    Numbers,
    RectangleKeywords,
)
from mcsopt.problem.inputs.merging import ids_on, regrouped, share_input
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan, plan_for
from mcsopt.problem.result import Outcome, Result
from mcsopt.problem.spacing import Frame
from mcsopt.reading.current_ids import read_current_ids
from mcsopt.support.atomic import PathLike, check_writable
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError, VerificationError
from mcsopt.support.kernels.first_run import run_within
from mcsopt.writing.saving import with_paths

if TYPE_CHECKING:
    from mcsopt.models.cp_sat import ClusterModel

_log = logging.getLogger("mcsopt")
_SCHEMES = ("aeptas", "two-approx")
_OF_JOBS = (*JobKeywords.__annotations__, "group_by")
_OF_RECTANGLES = (*RectangleKeywords.__annotations__, "group_by")


class ScheduleKeywords(JobKeywords, SolveOptions, total=False):
    slurm: PathLike | None  # Write a script that hands the plan to Slurm.
    partition: str | Sequence[str] | None  # The script's partition, or one for each cluster.
    slurm_order: str | None  # "strict" chains the jobs, and "priority" only submits them in order.
    merge_by: Labels | None  # Jobs with the same value become one, and their durations add up.
    current_ids: PathLike | Iterable[object] | None  # The ids to plan; a new one gets the median.


class PackKeywords(RectangleKeywords, SolveOptions, total=False):
    cuts: PathLike | None  # Write the saw's list of cuts.


@overload
def schedule(
    durations: Numbers, demands: Numbers, *, only_cluster: int, **keywords: Unpack[ScheduleKeywords]
) -> list[str]: ...
@overload
def schedule(
    durations: Numbers,
    demands: Numbers,
    *,
    group_by: None = None,
    **keywords: Unpack[ScheduleKeywords],
) -> Result: ...
@overload
def schedule(
    durations: Numbers, demands: Numbers, *, group_by: Labels, **keywords: Unpack[ScheduleKeywords]
) -> Groups[Result]: ...
def schedule(
    durations: Numbers,
    demands: Numbers,
    *,
    machines: Amounts,
    slurm: PathLike | None = None,
    partition: str | Sequence[str] | None = None,
    slurm_order: str | None = None,
    merge_by: Labels | None = None,
    current_ids: PathLike | Iterable[object] | None = None,
    **options: Any,
) -> Result | Groups[Result] | list[str]:
    """Schedule jobs on clusters of `machines` machines, and with `slurm` write their script.

    Takes every keyword of `Instance.of_jobs` and every option of `solve`.
    """
    given = {name: options.pop(name) for name in _OF_JOBS if name in options}
    groups = given.pop("group_by", None)
    jobs = Instance.of_jobs(durations, demands, machines=machines, **given)
    if merge_by is not None:
        jobs = replace(jobs, ids=text_column(merge_by, "merge_by"))
    current = None if current_ids is None else read_current_ids(current_ids)
    instance = regrouped(jobs, groups, merge_by is not None, current)
    if slurm is None:
        if partition is not None or slurm_order is not None:
            raise InputError("partition and slurm_order are for the script that slurm=FILE writes")
        return solve(instance, **options)
    if options.get("only_cluster") is not None:
        raise InputError("only_cluster returns ids, and writes no script; drop it or slurm")
    from mcsopt.writing.slurm import check_slurm, save_slurm

    for part, path in with_paths(instance, slurm):
        check_slurm(part, partition, slurm_order)
        check_writable(path)
    answer = solve(instance, **options)
    for result, path in with_paths(answer, slurm):
        save_slurm(result, path, partition=partition, slurm_order=slurm_order)
    return answer


@overload
def pack(
    widths: Numbers, heights: Numbers, *, group_by: None = None, **keywords: Unpack[PackKeywords]
) -> Result: ...
@overload
def pack(
    widths: Numbers, heights: Numbers, *, group_by: Labels, **keywords: Unpack[PackKeywords]
) -> Groups[Result]: ...
def pack(
    widths: Numbers,
    heights: Numbers,
    *,
    width: Amounts,
    cuts: PathLike | None = None,
    **options: Any,
) -> Result | Groups[Result]:
    """Pack rectangles into strips of the given width, and with `cuts` write the saw's list.

    Takes every keyword of `Instance.of_rectangles` and every option of `solve`.
    """
    given = {name: options.pop(name) for name in _OF_RECTANGLES if name in options}
    instance = Instance.of_rectangles(widths, heights, width=width, **given)
    if cuts is None:
        return solve(instance, **options)
    from mcsopt.writing.cuts import check_cuts, save_cuts

    for part, path in with_paths(instance, cuts):
        check_cuts(part, path)
    answer = solve(instance, **options)
    for result, path in with_paths(answer, cuts):
        save_cuts(result, path)
    return answer


@overload
def solve(
    instance: Instance, *, only_cluster: int, **options: Unpack[SolveOptions]
) -> list[str]: ...
@overload
def solve(instance: Instance, **options: Unpack[SolveOptions]) -> Result: ...
@overload
def solve(instance: Groups[Instance], **options: Unpack[SolveOptions]) -> Groups[Result]: ...
@overload
def solve(instance: Order, **options: Unpack[CutOptions]) -> CutResult: ...
@overload
def solve(instance: Groups[Order], **options: Unpack[CutOptions]) -> Groups[CutResult]: ...
def solve(
    instance: Instance | Groups[Instance] | Order | Groups[Order],
    *,
    only_cluster: int | None = None,
    **options: object,
) -> object:
    """Plan an instance, an order, or each of their groups. `SolveOptions` explains the options.

    With `only_cluster`, it returns the ids on that cluster, the same on every machine.
    """
    if is_orders(instance):
        further = {} if only_cluster is None else {"only_cluster": only_cluster}
        return solve_orders(instance, options | further)
    instance = cast("Instance | Groups[Instance]", instance)
    if only_cluster is not None:
        instance = share_input(instance, only_cluster, options.get("time_limit"))
        result = solve(instance, **cast(SolveOptions, options | {"time_limit": 0}))
        return ids_on(result.plan, only_cluster)
    began = time.perf_counter()
    if isinstance(instance, Groups):
        return instance.each(solve, options)
    if not isinstance(instance, Instance):
        raise InputError("solve takes an Instance; use schedule or pack for plain columns")
    checked = _checked(instance, options)
    deadline, frame = Deadline(checked.time_limit), Frame(instance.with_limit(None))
    inside = frame.options_in(checked)
    with run_within(checked.time_limit, checked.thread_count) as run:
        outcome = _run_method(frame.inner, inside, deadline)
        bound = outcome.bound or lower_bound(frame.inner, inside, deadline, outcome.plan.height)
    if run.weakened:
        outcome = replace(outcome, trace={**outcome.trace, "kernels_missing": True})
    outcome = frame.outcome_out(replace(outcome, bound=bound))
    assert outcome.bound is not None
    plan = _within_limit(outcome.plan, instance)
    result = Result(plan, outcome.bound, checked.method, outcome.promise, 0.0, outcome.trace)
    verify(result)
    object.__setattr__(result, "seconds", time.perf_counter() - began)
    return result


def solve_model(
    model: "ClusterModel",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Result:
    """Solve a model of `mcsopt.models.cp_sat`, with any constraints that you have added to it.

    The result's bound is certified for the instance without them. CP-SAT's own word on the model
    is `trace["solver_status"]`. Raises InputError if there is no plan.
    """
    from mcsopt.exact.model_alone import solve_alone

    began, options = time.perf_counter(), Options(time_limit=time_limit, threads=threads, seed=seed)
    deadline = Deadline(time_limit)
    opinion = solve_alone(model, options, deadline)
    if opinion.plan is None:
        cause = "has no solution" if opinion.status == "infeasible" else "gave no plan in time"
        raise InputError(f"the model {cause}")
    bound = lower_bound(model.instance, options, deadline, opinion.plan.height)
    seconds = time.perf_counter() - began
    result = Result(opinion.plan, bound, "cp-sat", None, seconds, opinion.trace)
    verify(result)
    return result


def _within_limit(plan: Plan, instance: Instance) -> Plan:
    """Methods minimise the height. A plan that stays above the limit makes no claim to meet it."""
    if instance.limit is None:
        return plan
    if plan.height <= instance.limit:
        return replace(plan, instance=instance)
    limit = "the sheets' height" if instance.contiguous else "the deadline"
    _log.warning("the best plan found goes past %s, and so makes no claim to meet it", limit)
    return plan


def _checked(instance: Instance, options: Mapping[str, object]) -> Options:
    for name in options:
        if name in _OF_JOBS + _OF_RECTANGLES:
            for_whom = "jobs" if name in _OF_JOBS else "rectangles"
            raise InputError(f"{name} is for {for_whom}, and is given when their Instance is made")
    checked = Options.of(options)
    if checked.backend != Options.backend:  # A wrong one is refused even if no LP needs it.
        from mcsopt.lp import get_backend

        get_backend(checked.backend)
    if checked.start is None:
        return checked
    return replace(checked, start=_starting_plan(instance, checked.start))


def _starting_plan(instance: Instance, start: Plan | Result) -> Plan:
    plan = plan_for(instance, start.plan if isinstance(start, Result) else start)
    if instance.limit is not None:
        plan = replace(plan, instance=instance.with_limit(None))
    try:
        verify(plan)
    except VerificationError as error:
        raise InputError(f"the starting plan is not valid: {error}") from None
    return plan


def _run_method(instance: Instance, options: Options, deadline: Deadline) -> Outcome:
    method = choose(options.method, instance).load()
    for name in ("stages", "precision") if options.method not in _SCHEMES else ():
        if getattr(options, name) is not None:
            schemes = " and ".join(_SCHEMES)
            _log.warning("method %s ignores %s=, which is for %s", options.method, name, schemes)
    if options.method == "auto":
        return method(instance, options, deadline)
    if not options.polish:
        if options.start is not None:
            raise InputError(f"method {options.method} uses no starting plan; use auto, or polish")
        return method(instance, options, deadline)
    from mcsopt.methods.auto import polish

    outcome = method(instance, options, deadline.share(0.5))
    return outcome if outcome.trace.get("interrupted") else polish(outcome, options, deadline)
