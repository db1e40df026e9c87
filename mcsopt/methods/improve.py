"""What `auto`, `exact` and `polish` do: construct, bound, build from patterns, search, prove."""

from contextlib import closing

from mcsopt.methods.construction import Construction, NamedPlans
from mcsopt.problem.options import Options
from mcsopt.problem.units import from_grid
from mcsopt.search.incumbent import Incumbent
from mcsopt.support.clock import Deadline
from mcsopt.support.kernels.first_run import if_compiled


def improve(
    best: Incumbent, passes: NamedPlans, options: Options, deadline: Deadline, insist: bool = False
) -> dict[str, object]:
    """Go on until plan and bound meet, or the time or the fixed work is used up.

    Returns what the trace should say. Ctrl-C ends the search, not the run.
    """
    first = from_grid(best.plan.height, best.plan.instance.height_decimals)
    trace: dict[str, object] = {"first_objective": first}
    construction = Construction(best, passes, options, deadline)
    try:
        best.announce()
        for step in (
            construction.cheap_passes,
            construction.quick_bound,
            construction.mend_a_poor_plan,
            construction.remaining_first_plans,
            construction.short_refutation,
            construction.thorough_bound,
            construction.bin_packing,
            construction.further_pattern_plans,
        ):
            with if_compiled():
                step()
        if construction.is_open:
            with if_compiled():
                trace |= _search_and_prove(best, options, construction.deadline, insist)
    except KeyboardInterrupt:
        trace["interrupted"] = True
    return {"winner": best.found_by, **trace}


def _search_and_prove(
    best: Incumbent, options: Options, deadline: Deadline, insist: bool
) -> dict[str, object]:
    # Many runs end before this, and need not wait for these to load.
    from mcsopt.exact.provers import Provers
    from mcsopt.search.entries import entries
    from mcsopt.search.portfolio import Portfolio

    with closing(Provers(best, options, deadline, insist)) as provers:
        provers.try_briefly()
        if not best.settled and not deadline.expired():
            searches = entries(best.plan, best.bound.value, in_bands=best.found_by == "patterns")
            portfolio = Portfolio(searches, best, options, deadline)
            portfolio.open()
            provers.refute_beside(portfolio)
            proves = provers.wanted and (insist or not portfolio.has_favourite)
            if proves and provers.can_run_beside_search:
                provers.run_beside(portfolio)
            else:
                portfolio.finish(share=provers.search_share if proves else 1.0)
                provers.run()
        provers.certify()
    return provers.trace
