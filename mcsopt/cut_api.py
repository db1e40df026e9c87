"""Plan an order on its stock, bound its cost, and check both before handing them back."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypedDict, TypeGuard, Unpack, overload

import numpy as np

from mcsopt.checks import verify
from mcsopt.checks.cutting.bound import check_cost_bound
from mcsopt.problem.cutting.offcuts import check_least_size
from mcsopt.problem.cutting.order import Order, OrderKeywords
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.result import CutProgress, CutResult
from mcsopt.problem.cutting.stock import StockEntry
from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.keywords import Labels, Numbers
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.reading.hints import Hints
from mcsopt.support.atomic import PathLike
from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError
from mcsopt.support.kernels.first_run import run_within
from mcsopt.writing.saving import with_paths

if TYPE_CHECKING:
    from mcsopt.cutting.portfolio import Portfolio
    from mcsopt.lp import Backend


class CutOptions(TypedDict, total=False):
    time_limit: float | None  # For all groups. 0 builds one plan; None does a fixed amount of work.
    gap: float  # Stop this close to the bound: 0.01 is 1%.
    seed: int
    threads: int | None  # By default, all cores.
    backend: "str | Backend"  # The LP solver.
    callback: Callable[[CutProgress], bool | None] | None  # At each improvement; True stops.


class CutKeywords(OrderKeywords, CutOptions, total=False):
    cuts: PathLike | None  # Write the saw's list of cuts.
    offcuts: PathLike | None  # Write the stock that is left, as a table of stock.
    min_offcut: StockEntry | None  # The least offcut to keep, such as (400, 200).


@overload
def cut(
    widths: Numbers,
    heights: Numbers | None = None,
    *,
    group_by: None = None,
    **keywords: Unpack[CutKeywords],
) -> CutResult: ...
@overload
def cut(
    widths: Numbers,
    heights: Numbers | None = None,
    *,
    group_by: Labels,
    **keywords: Unpack[CutKeywords],
) -> Groups[CutResult]: ...
def cut(
    widths: Numbers, heights: Numbers | None = None, **keywords: Any
) -> CutResult | Groups[CutResult]:
    """Cut parts from `stock` at the least cost: from sheets, or with no heights from bars.

    `stock` may also name a table of stock. `OrderKeywords` and `CutOptions` explain the keywords.
    """
    from mcsopt.reading.orders.order import is_table, stock_of
    from mcsopt.writing.cuts import check_cuts, save_cuts
    from mcsopt.writing.offcuts import check_offcuts, save_offcuts

    if keywords.get("stock") is None:
        raise InputError("cut needs stock, such as stock=(2440, 1220), or stock=6000 for bars")
    if is_table(keywords["stock"]):
        keywords["stock"] = stock_of(keywords["stock"], Hints())
    cuts, offcuts, least = (keywords.pop(name, None) for name in ("cuts", "offcuts", "min_offcut"))
    of_order = (*OrderKeywords.__annotations__, "group_by")
    given = {name: keywords.pop(name) for name in of_order if name in keywords}
    orders = Order.of_parts(widths, heights, **given)
    for order, path in with_paths(orders, cuts) if cuts else ():
        check_cuts(order, path)
    if offcuts:
        check_offcuts(offcuts)
        check_least_size(orders, least)
    elif least is not None:
        raise InputError("min_offcut is for the table that offcuts=FILE writes")
    answer = solve_orders(orders, keywords)
    if cuts:
        save_cuts(answer, cuts)
    if offcuts:
        save_offcuts(answer, offcuts, min_offcut=least)
    return answer


def is_orders(given: object) -> TypeGuard[Order | Groups[Order]]:
    parts = given.values() if isinstance(given, Groups) else [given]
    return any(isinstance(part, Order) for part in parts)


def solve_orders(
    orders: Order | Groups[Order], keywords: Mapping[str, object]
) -> CutResult | Groups[CutResult]:
    """Groups share the time limit by their size, and what one leaves goes to the next."""
    options = _checked(keywords)
    deadline = Deadline(options.time_limit)
    weight_left = 0 if isinstance(orders, Order) else sum(map(_weight, orders.values()))

    def run(order: Order, hurry: bool) -> CutResult:
        nonlocal weight_left
        share = _weight(order) / weight_left
        weight_left -= _weight(order)
        return solve_order(order, options, Deadline(0) if hurry else deadline.share(share))

    with run_within(options.time_limit, options.thread_count):
        if isinstance(orders, Order):
            return solve_order(orders, options, deadline)
        results = orders.in_turn(run)
    unplanned = (row for group in results.unplanned for row in orders[group].rows())
    results.spare_stock = (*orders.spare_stock, *unplanned)
    return results


def solve_order(order: Order, options: Options, deadline: Deadline) -> CutResult:
    from mcsopt.cutting.kinds import Kinds
    from mcsopt.cutting.portfolio import Portfolio

    began = time.perf_counter()

    def watch(found: Portfolio) -> bool | None:
        assert options.callback is not None
        return options.callback(_result(found, began).progress())  # type: ignore[arg-type]

    if not len(order):
        none = np.zeros(0, np.int64)
        rotated = None if order.parts.rules.turnable is None else none.astype(bool)
        return CutResult(CutPlan(order, none, none, none, none, rotated), Bound(0, "none", {}))
    portfolio = Portfolio(Kinds(order), options, deadline, watch if options.callback else None)
    portfolio.run()
    if portfolio.rank.shortage:
        if portfolio.interrupted:
            raise KeyboardInterrupt
        raise InputError(_shortage(portfolio))
    result = _result(portfolio, began)
    verify(result)
    return replace(result, seconds=time.perf_counter() - began)


def _checked(keywords: Mapping[str, object]) -> Options:
    known = list(CutOptions.__annotations__)
    for name in keywords:
        if name in OrderKeywords.__annotations__:
            raise InputError(f"{name} is given when the Order is made")
        if name not in known:
            raise InputError(f"cut has no option {name!r}; choose from {', '.join(known)}")
    options = Options.of(keywords)
    if options.backend != Options.backend:  # A wrong one is refused even if no LP needs it.
        from mcsopt.lp import get_backend

        get_backend(options.backend)
    return options


def _weight(order: Order) -> int:
    return math.isqrt(len(order)) + 1


def _result(found: "Portfolio", began: float) -> CutResult:
    from mcsopt.cutting.layouts import cut_plan

    trace: dict[str, object] = {"interrupted": True} if found.interrupted else {}
    plan = cut_plan(found.kinds, found.plan)
    return CutResult(plan, found.bound, time.perf_counter() - began, trace)


def _shortage(found: "Portfolio") -> str:
    """What the best plan lacks. It says that there is none only if the check accepts the proof."""
    from mcsopt.cutting.bounds.purchase import IMPOSSIBLE

    order, bins = found.kinds.order, found.kinds.bins
    pieces = found.plan.pieces(found.kinds)
    lacking = " and ".join(
        f"{count:,} more of {order.stock[row].id!r}"
        for row, count in zip(bins.rows[bins.real :], pieces[bins.real :].tolist(), strict=True)
        if count
    )
    if found.bound.value == IMPOSSIBLE:
        check_cost_bound(order, found.bound)
        return (
            f"the stock runs out, and a plan is impossible ({found.bound.source}); "
            f"there is one with {lacking}"
        )
    return (
        f"the stock runs out in the best plan found, which needs {lacking}; "
        "add that, or allow more time, since a plan without it is not ruled out"
    )
