"""How many clusters finish the jobs by a deadline, or how many strips of a height are needed."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Rational, Real
from typing import Any, SupportsFloat, Unpack, overload

import numpy as np

from mcsopt.api import solve
from mcsopt.bounds import lower_bound
from mcsopt.bounds.simple import simple_bound
from mcsopt.checks import verify
from mcsopt.checks.bound import certified_bound
from mcsopt.methods.keywords import RunOptions
from mcsopt.planning import sheets
from mcsopt.planning.sized import Sizing
from mcsopt.problem.groups import Groups
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_CLUSTERS, MAX_COLUMN_TOTAL
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Bound, Result, TooFew
from mcsopt.problem.spacing import Frame
from mcsopt.problem.units import from_grid, grid_text
from mcsopt.support.arrays import ceil_div
from mcsopt.support.atomic import PathLike
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import ClashError, InputError
from mcsopt.support.kernels.first_run import run_within


class SizeKeywords(RunOptions, total=False):
    deadline: SupportsFloat | None  # When all jobs must have ended.
    height: SupportsFloat | None  # Of a strip or sheet.
    progress: Callable[[int], None] | None  # Gets each number of clusters before it is tried.
    method: str
    export_models: PathLike | None


@overload
def size(instance: Instance, **keywords: Unpack[SizeKeywords]) -> Sizing: ...
@overload
def size(instance: Groups[Instance], **keywords: Unpack[SizeKeywords]) -> Groups[Sizing]: ...
def size(
    instance: Instance | Groups[Instance],
    *,
    deadline: SupportsFloat | None = None,
    height: SupportsFloat | None = None,
    progress: Callable[[int], None] | None = None,
    **options: object,
) -> Sizing | Groups[Sizing]:
    """The fewest clusters of the instance's size on which we find a plan that ends by `deadline`.

    For strips, `height` says the same. The options of `solve` apply to each number that is tried,
    and `progress` gets that number first. The instance's own number of clusters is ignored.
    """
    began = time.perf_counter()
    if isinstance(instance, Groups):
        return instance.each(
            partial(size, deadline=deadline, height=height, progress=progress), options
        )
    if not isinstance(instance, Instance):
        raise InputError("size takes an Instance; see read_jobs and Instance.of_jobs")
    if instance.rules.allowed is not None:
        raise InputError("size does not take allowed clusters, since it changes their number")
    if deadline is None and height is None:
        deadline = instance.rules.limit  # That of an instance which `size` has answered before.
    if (deadline is None) == (height is None):
        raise InputError("size needs either deadline or height")
    instance = instance.with_limit(None)
    stated = _exact_limit(instance, height if deadline is None else deadline)
    exact = stated * 10**instance.height_decimals
    limit = _reachable_limit(instance, exact)
    search = _Search(instance, limit, options, progress or (lambda count: None))
    with run_within(search.checked.time_limit, search.checked.thread_count):
        search.find_first_plan()
        try:
            search.narrow()
        except KeyboardInterrupt:
            search.interrupted = True
    result, decimals, sheet_figures = search.best, instance.height_decimals, {}
    if instance.contiguous:
        result = search.as_sheets(stated)
        sheet_figures = {
            "material_used": sheets.material_used(result.plan, exact),
            "last_sheet_height": from_grid(sheets.last_sheet(result.plan)[1], decimals),
        }
    too_few = search.proof and TooFew(search.impossible_below - 1, search.proof)
    plan = replace(result.plan, instance=result.instance.with_limit(stated))
    result = replace(result, plan=plan, too_few=too_few)
    verify(result)
    return Sizing(
        result,
        from_grid(limit, decimals),
        search.impossible_below,
        search.proof,
        time.perf_counter() - began,
        search.interrupted,
        **sheet_figures,
    )


class _Search:
    """Quick plans find a number that is enough; bounds and full searches then close in on it."""

    best: Result

    def __init__(
        self,
        instance: Instance,
        limit: int,
        options: dict[str, Any],
        announce: Callable[[int], None],
    ) -> None:
        self.checked = Options.of(options, without=["start", "callback", "goal"])
        self.instance, self.limit, self.options = instance, limit, options
        self.announce = announce
        self.interrupted = False
        self.impossible_below = 1
        self.proof: Bound | None = None

    def find_first_plan(self) -> None:
        instance, words = self.instance, self.instance.words
        most = min(max(len(instance), 1), MAX_CLUSTERS)
        count = max(1, ceil_div(instance.area, instance.capacity * self.limit))
        if 1 < count <= most:
            self._rules_out(count - 1, self._bound(count - 1, simple_bound))
        step = max(1, count // 64)
        while count > most or not self._has_plan(count, quick=True):
            if self.interrupted:
                raise KeyboardInterrupt
            if count >= most:
                raise InputError(
                    f"method {self.checked.method} found no such plan on up to {most:,} "
                    f"{words.cluster}s; allow a larger {words.objective}"
                )
            count, step = min(count + step, most), 2 * step

    def narrow(self) -> None:
        self._bisect(lambda count: self._has_plan(count, quick=True))
        self._bisect(self._may_have_plan)
        if self.checked.time_limit != 0:
            self._bisect(lambda count: self._has_plan(count, quick=False))

    def as_sheets(self, sheet_height: Fraction) -> Result:
        """The best result, with its last sheet as empty as the time allows."""
        best, plan = self.best, sheets.emptiest_last(self.best.plan)
        if self.checked.method == "auto" and self.checked.time_limit != 0:
            plan = sheets.with_largest_offcut(plan, self.limit, self._fit_briefly)
        if (used := int(plan.cluster.max(initial=0)) + 1) < plan.instance.clusters:
            best = solve(self._on(used), start=plan, time_limit=0)  # A sheet was emptied wholly.
            plan = sheets.emptiest_last(best.plan)
        # Released programs look for the height here too.
        noted = int(sheet_height) if sheet_height % 1 == 0 else float(sheet_height)
        return replace(best, plan=plan, trace=best.trace | {"sheet_height": noted})

    def _fit_briefly(self, instance: Instance) -> Plan | None:
        if self.interrupted:
            return None
        seconds = self.checked.time_limit and self.checked.time_limit / sheets.TRIES
        try:
            result = self._solve(instance, goal=self.limit, time_limit=seconds)
        except KeyboardInterrupt:
            self.interrupted = True
            return None
        self.interrupted |= bool(result.trace.get("interrupted"))
        return result.plan if result.plan.height <= self.limit else None

    def _solve(self, instance: Instance, **changes: Any) -> Result:
        return solve(instance, **self.options | changes)

    def _bisect(self, enough: Callable[[int], bool]) -> None:
        low, high = self.impossible_below, self.best.instance.clusters
        while low < high and not self.interrupted:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle + 1, high)

    def _has_plan(self, count: int, quick: bool) -> bool:
        self.announce(count)
        extra = {"time_limit": 0} if quick else {"goal": self.limit}
        try:
            result = self._solve(self._on(count), **extra)
        except ClashError:
            if count >= len(self.instance):
                raise
            return False
        self.interrupted |= bool(result.trace.get("interrupted"))
        if result.plan.height <= self.limit:
            self.best = result
            return True
        if self._rules_out(count, result.bound) and count >= len(self.instance):
            words = self.instance.words
            raise InputError(
                f"no number of {words.cluster}s is enough: the {words.objective} is at least "
                f"{result.lower_bound:,} ({result.bound_source}); allow at least that"
            )
        return False

    def _may_have_plan(self, count: int) -> bool:
        self.announce(count)
        deadline = Deadline(self.checked.time_limit)
        past = self.limit + 1 - Frame(self.instance).lift
        bound = self._bound(count, lambda inner: lower_bound(inner, self.checked, deadline, past))
        return not self._rules_out(count, bound)

    def _bound(self, count: int, find: Callable[[Instance], Bound]) -> Bound:
        frame = Frame(self._on(count))
        return frame.bound_out(find(frame.inner))

    def _rules_out(self, count: int, bound: Bound) -> bool:
        """A plan on fewer clusters is one on `count` too, so one bound rules out all of them."""
        if bound.value > self.limit:
            bound = certified_bound(self._on(count), bound)
        if bound.value <= self.limit:
            return False
        if count >= self.impossible_below:
            self.impossible_below, self.proof = count + 1, bound
        return True

    def _on(self, count: int) -> Instance:
        return self.instance.with_capacities(np.full(count, self.instance.capacity))


def _exact_limit(instance: Instance, deadline: object) -> Fraction:
    words = instance.words
    name = "height" if instance.contiguous else "deadline"
    if not instance.equal_clusters:
        raise InputError(f"size needs one size for all {words.cluster}s")
    value: Any = deadline
    number = isinstance(deadline, Real | Decimal) and not isinstance(deadline, bool)
    if not number or not math.isfinite(value) or value <= 0:
        raise InputError(f"{name} must be a positive number, not {deadline}")
    return Fraction(value if isinstance(deadline, Rational) else f"{value:.15g}")


def _reachable_limit(instance: Instance, exact: Fraction) -> int:
    """Rounding down loses nothing, since all sizes are on the grid."""
    words, limit = instance.words, min(math.floor(exact), MAX_COLUMN_TOTAL)
    needed = instance.longest + 2 * instance.rules.margin
    if len(instance) and limit < needed:
        item = int(instance.least_heights.argmax())
        name = "height" if instance.contiguous else "deadline"
        takes = grid_text(needed, instance.height_decimals)
        margins = " with the margins" if instance.rules.margin else ""
        flatter = instance.widths[item] < instance.heights[item] and instance.rules.turnable is None
        or_turn = ", or add --rotate" if instance.contiguous and flatter else ""
        raise InputError(
            f"no number of {words.cluster}s is enough: {words.item} {instance.id_of(item)!r} alone "
            f"has {words.height} {takes}{margins}; allow at least that {name}{or_turn}"
        )
    return max(limit, 1)
