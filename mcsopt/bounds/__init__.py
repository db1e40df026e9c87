"""Lower bounds on the optimum, each with a certificate that `mcsopt.checks` can follow."""

from mcsopt.bounds.simple import simple_bound
from mcsopt.clock import Deadline
from mcsopt.instance import Instance
from mcsopt.options import Options
from mcsopt.result import Bound


def lower_bound(
    instance: Instance, options: Options, deadline: Deadline, achieved: int | None = None
) -> Bound:
    """The best bound found in time. `achieved` is a known plan's height: no bound exceeds it."""
    return simple_bound(instance)
