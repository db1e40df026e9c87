"""What partitioning starts from: a plan on one cluster, of which one row is set aside."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from mcsopt.checks.plan import check_plan
from mcsopt.problem.instance import Instance
from mcsopt.problem.limits import MAX_CLUSTERS
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import grid_text
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import InputError, VerificationError


def split_overflow(plan: Plan) -> BoolArray:
    """The items that end after the last start: the paper's C2. They fit side by side."""
    _check_one_cluster(plan)
    return plan.top > plan.bottom.max(initial=0)


@dataclass(frozen=True, eq=False)
class Source:
    """The main part (C1) where it was, and the overflow (C2) as one row at height 0.

    `instance` has the clusters to be filled. `left` is all zeros for jobs.
    """

    instance: Instance
    overflow: BoolArray
    bottom: IntArray
    top: IntArray
    left: IntArray
    main_height: int
    overflow_width: int

    @classmethod
    def of(cls, plan: Plan, clusters: int, overflow: ArrayLike | None) -> Source:
        """Check the arguments of a public function. With a mask, this takes linear time."""
        _check_one_cluster(plan)
        check_cluster_count(clusters)
        if overflow is None:
            _check_valid(plan)
            overflow = split_overflow(plan)
        instance = plan.instance
        overflow = _checked_mask(overflow, instance)
        row = instance.widths[overflow]
        bottom, left = np.where(overflow, 0, plan.bottom), np.zeros(len(plan), np.int64)
        if plan.left is not None:
            left[:] = plan.left
            left[overflow] = row.cumsum() - row
        misplaced = (bottom < 0) | ((plan.cluster != 0) & ~overflow)
        if misplaced.any():
            words, item = instance.words, int(misplaced.argmax())
            raise InputError(
                f"{words.item} {instance.id_of(item)!r} must be on {words.cluster} 0 and start "
                "at 0 or later; move it, or put it in the overflow"
            )
        top = bottom + instance.heights
        target = instance.with_capacities(np.full(clusters, instance.capacity))
        main_height = int(np.where(overflow, 0, top).max(initial=0))
        return cls(target, overflow, bottom, top, left, main_height, int(row.sum()))


def check_cluster_count(clusters: int) -> None:
    whole = isinstance(clusters, Integral) and not isinstance(clusters, bool)
    if not (whole and 1 <= clusters <= MAX_CLUSTERS):
        raise InputError(
            f"cannot partition into {clusters!r} clusters or strips; "
            f"give a whole number from 1 to {MAX_CLUSTERS:,}"
        )


def _check_one_cluster(plan: Plan) -> None:
    if not isinstance(plan, Plan):
        raise InputError(
            f"partitioning takes a Plan, not a {type(plan).__name__}; use result.plan, "
            "Plan.of_jobs or Plan.of_rectangles"
        )
    if plan.instance.clusters != 1:
        cluster = plan.instance.words.cluster
        raise InputError(
            f"the plan's instance has {plan.instance.clusters:,} {cluster}s; "
            f"partitioning starts from a plan for one {cluster}"
        )


def _check_valid(plan: Plan) -> None:
    try:
        check_plan(plan)
    except VerificationError as fault:
        raise InputError(f"the plan to partition is not valid: {fault}") from None


def _checked_mask(overflow: ArrayLike, instance: Instance) -> BoolArray:
    words = instance.words
    expected = f"overflow: expected True or False for each of the {len(instance):,} {words.item}s"
    try:
        mask = np.asarray(overflow)
    except ValueError:
        raise InputError(expected) from None
    if mask.shape != (len(instance),) or (len(mask) and mask.dtype != bool):
        raise InputError(expected)
    mask = mask.astype(bool)
    width = int(instance.widths[mask].sum())
    if width > instance.capacity:
        raise InputError(
            f"overflow: its {words.item}s are {grid_text(width, instance.width_decimals)} wide "
            f"together, but must fit one row of "
            f"{grid_text(instance.capacity, instance.width_decimals)}; leave some in the main part"
        )
    return mask
