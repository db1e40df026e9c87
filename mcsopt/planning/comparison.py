"""Every method on one instance, side by side."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Unpack

from mcsopt.api import solve
from mcsopt.methods.keywords import OnePlanOptions
from mcsopt.methods.table import choose, methods_for
from mcsopt.planning.report import FIGURES, Report, failure, figures_of
from mcsopt.problem.groups import Groups
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.support.errors import InputError
from mcsopt.support.kernels.first_run import full_strength

# `exact` would otherwise hold up the table for as long as it takes to prove an optimum.
DEFAULT_TIME_LIMIT = 5.0


def compare(
    instance: Instance | Groups[Instance],
    *,
    methods: Sequence[str] | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[OnePlanOptions],
) -> Report:
    """Run each method that takes the instance, or the named ones, with the options of `solve`.

    A method that fails is a row with its error. `progress` gets each name before its run.
    `time_limit` is for each method, and 5 seconds unless given.
    """
    options.setdefault("time_limit", DEFAULT_TIME_LIMIT)
    if isinstance(instance, Groups):
        run = partial(compare, methods=methods, progress=progress)
        return _joined(instance.each(run, options))
    if not isinstance(instance, Instance):
        raise InputError("compare takes an Instance; see read_jobs and Instance.of_jobs")
    Options.of(options, without=["method"])
    names = [methods] if isinstance(methods, str) and methods else methods or methods_for(instance)
    for name in names:
        choose(name, instance)
    rows, results, interrupted = [], {}, False
    for name in dict.fromkeys(names):
        if progress:
            progress(name)
        try:
            with full_strength():
                results[name] = solve(instance, method=name, **options)
        except KeyboardInterrupt:
            interrupted = True
        except Exception as error:
            rows.append(failure(name, error))
        else:
            rows.append(figures_of(results[name]))
            interrupted = bool(results[name].trace.get("interrupted"))
        if interrupted:
            break
    return Report(FIGURES, rows, interrupted, results)


def _joined(reports: Groups[Report]) -> Report:
    """One table, in which a row's result is found under "group: method"."""
    rows = [{"group": value, **row} for value, report in reports.items() for row in report]
    results = {
        f"{value}: {method}": result
        for value, report in reports.items()
        for method, result in report.results.items()
    }
    return Report(("group", *FIGURES), rows, reports.interrupted, results)
