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
from mcsopt.problem.cutting.strips import plan_of_order
from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.with_units import bare, lengths_in
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_CLUSTERS, MAX_COLUMN_TOTAL, MAX_SIZE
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

_MOST_ITEMS_BOUNDED_AS_STRIPS, _MOST_ITEMS_SOLVED_AS_STRIPS = 300, 20
# Of the time limit, for each step that follows the engine of `cut`.
_SHARE_OF_AFTERTHOUGHT = 0.05


class SizeKeywords(RunOptions, total=False):
    deadline: SupportsFloat | None  # When all jobs must have ended.
    height: SupportsFloat | str | None  # Of a strip or sheet. Text may have a unit.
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
    height: SupportsFloat | str | None = None,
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
    if isinstance(height, str) and lengths_in(height):
        height = Fraction(bare(height, "height", instance.unit))
    stated = _exact_limit(instance, height if deadline is None else deadline)
    exact = stated * 10**instance.height_decimals
    limit = _reachable_limit(instance, exact)
    search = _Search(instance, limit, options, progress or (lambda count: None))
    with run_within(search.checked.time_limit, search.checked.thread_count):
        by_sheets = search.suits_sheets()
        (search.fill_sheets if by_sheets else search.find_first_plan)()
        try:
            (search.narrow_sheets if by_sheets else search.narrow)()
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

    def suits_sheets(self) -> bool:
        """Any other method gets a number of strips, and minimises their height."""
        plain = self.checked.method == "auto" and self.checked.export_models is None
        return (
            plain and self.instance.contiguous and len(self.instance) > 0 and self.limit < MAX_SIZE
        )

    def fill_sheets(self) -> None:
        """Take the plan and the bound from the engine of `cut`."""
        from mcsopt.cutting.strips import fill_below

        began, frame = time.perf_counter(), Frame(self.instance)
        self.announce(ceil_div(self.instance.area, self.instance.capacity * self.limit))
        deadline = Deadline(self.checked.time_limit)
        found = fill_below(frame.inner, self.limit - frame.lift, self.checked, deadline)
        if found.plan.sheets > MAX_CLUSTERS:
            raise InputError(f"the plan takes more than {MAX_CLUSTERS:,} sheets; use `mcsopt cut`")
        if found.needed > 1:
            self._rules_out(found.needed - 1, self._bound(found.needed - 1, simple_bound))
        if found.needed > self.impossible_below:
            self.impossible_below, self.proof = found.needed, frame.bound_out(found.proof)
        used = Frame(self._on(found.plan.sheets))
        plan = used.plan_out(plan_of_order(used.inner, found.plan))
        bound, seconds = used.bound_out(simple_bound(used.inner)), time.perf_counter() - began
        self.best = Result(plan, bound, "auto", None, seconds, {"winner": "cut"})
        self.interrupted = found.interrupted

    def narrow_sheets(self) -> None:
        """Some bounds on a strip's height are stronger, and a few items have exact answers."""
        if self.checked.time_limit == 0 or self._is_close_enough():
            return
        if len(self.instance) <= _MOST_ITEMS_BOUNDED_AS_STRIPS:
            self._bisect(self._may_have_plan)
        if len(self.instance) <= _MOST_ITEMS_SOLVED_AS_STRIPS:
            self._bisect(lambda count: self._has_plan(count, quick=False))

    def as_sheets(self, sheet_height: Fraction) -> Result:
        """The best result, with the emptiest sheet last and its parts low on it."""
        best, plan = self.best, sheets.emptiest_last(self.best.plan)
        if (used := int(plan.cluster.max(initial=0)) + 1) < plan.instance.clusters:
            best = solve(self._on(used), start=plan, time_limit=0)  # A sheet was emptied wholly.
            plan = sheets.emptiest_last(best.plan)
        if self.suits_sheets() and self.checked.time_limit != 0 and not self.interrupted:
            plan = sheets.with_last_repacked(plan, self._repack)
        # Released programs look for the height here too.
        noted = int(sheet_height) if sheet_height % 1 == 0 else float(sheet_height)
        return replace(best, plan=plan, trace=best.trace | {"sheet_height": noted})

    def _is_close_enough(self) -> bool:
        return self.best.instance.clusters <= (1 + self.checked.gap) * self.impossible_below

    def _repack(self, start: Plan) -> Plan:
        seconds = self.checked.time_limit and _SHARE_OF_AFTERTHOUGHT * self.checked.time_limit
        try:
            result = self._solve(start.instance, start=start, time_limit=seconds)
        except KeyboardInterrupt:
            self.interrupted = True
            return start
        self.interrupted |= result.interrupted
        return result.plan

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
        if self.suits_sheets():
            deadline = deadline.share(_SHARE_OF_AFTERTHOUGHT)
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
