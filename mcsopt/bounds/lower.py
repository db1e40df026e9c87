"""The quick bound and the thorough one. The LPs load only when they are needed."""

from mcsopt.bounds.simple import HONOURS, on_height_grid, simple_bound
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.clock import Deadline

# The dual feasible functions make a pass over the items for each of their LPs.
_QUICK_REWEIGHTED_ITEMS, _QUICK_REWEIGHTED_LPS = 2_000, 12
_REWEIGHTED_ITEMS, _REWEIGHTED_LPS = 200_000, 60


def lower_bound(
    instance: Instance, options: Options, deadline: Deadline, achieved: int | None = None
) -> Bound:
    """The best bound found in time. `achieved` is a known plan's height: no bound exceeds it."""
    bound = quick_bound(instance, options, achieved)
    return thorough_bound(instance, bound, options, deadline, achieved)


def quick_bound(instance: Instance, options: Options, achieved: int | None = None) -> Bound:
    """A small, fixed amount of work that every run does, whatever its time limit."""
    if instance.rules.queued:
        from mcsopt.bounds.queues.lower import quick_queue_bound

        return quick_queue_bound(instance, options, achieved)
    bound = simple_bound(instance)
    if len(instance) == 0 or (bound.value == achieved and options.export_models is None):
        return bound
    most_lps = _QUICK_REWEIGHTED_LPS if len(instance) <= _QUICK_REWEIGHTED_ITEMS else 0
    return _by_lps(instance, bound, options, Deadline(), achieved, most_lps, thorough=False)


def thorough_bound(
    instance: Instance, bound: Bound, options: Options, deadline: Deadline, achieved: int | None
) -> Bound:
    """Strengthen a quick bound with a finer LP, until the deadline or a fixed amount of work."""
    instance.rules.require_within("the lower bound", *HONOURS)
    if bound.value == achieved or deadline.expired() or len(instance) == 0:
        return bound
    if instance.rules.queued:
        from mcsopt.bounds.queues.lower import thorough_queue_bound

        return thorough_queue_bound(instance, bound, options, deadline, achieved)
    most_lps = _REWEIGHTED_LPS if len(instance) <= _REWEIGHTED_ITEMS else 0
    return _by_lps(instance, bound, options, deadline, achieved, most_lps, thorough=True)


def on_solvers_word(instance: Instance, bound: Bound, value: int, source: str) -> Bound:
    """Raise a bound to what a search has ruled out, and keep the certified one inside it."""
    if value <= bound.value:
        return bound
    certified = bound.certificate.get("certified", bound._asdict())
    return on_height_grid(instance, Bound(value, source, {"certified": certified}))


def _by_lps(
    instance: Instance,
    bound: Bound,
    options: Options,
    deadline: Deadline,
    achieved: int | None,
    most_lps: int,
    thorough: bool,
) -> Bound:
    from mcsopt.bounds.dual_feasible import dual_feasible_bound
    from mcsopt.bounds.prices import configuration_bound, highest_useful

    useful = range(bound.value + 1, highest_useful(bound, achieved) + 1)
    bound = configuration_bound(instance, useful, options, deadline, thorough) or bound
    highest = highest_useful(bound, achieved)
    return dual_feasible_bound(instance, bound, highest, most_lps, options.backend, deadline)
