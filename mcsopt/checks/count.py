"""Check the proof that fewer clusters or sheets cannot meet the instance's limit."""

import numpy as np

from mcsopt.checks.bound import check_bound
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import TooFew
from mcsopt.problem.units import grid_text
from mcsopt.support.errors import VerificationError


def check_too_few(instance: Instance, too_few: TooFew) -> None:
    """A plan on fewer clusters is one on `count` too, so the bound rules out all of them."""
    count, bound = too_few
    claim = f"the claim that {count:,} {instance.cluster_name}s are too few"
    if instance.limit is None or not instance.equal_clusters:
        raise VerificationError(f"{claim} needs one size for all, and a height or a deadline")
    if not 0 < count < instance.clusters:
        raise VerificationError(f"{claim} does not go with a plan on {instance.clusters:,}")
    if bound.value <= instance.limit:
        value = grid_text(bound.value, instance.height_decimals)
        raise VerificationError(f"{claim} rests on a bound of {value}, which is within the limit")
    try:
        certified = check_bound(instance.with_capacities(np.full(count, instance.capacity)), bound)
    except VerificationError as error:
        raise VerificationError(f"{claim} is not proved: {error}") from None
    if not certified:
        raise VerificationError(f"{claim} rests on a solver's word")
