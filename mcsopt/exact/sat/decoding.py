"""The plan that a solution of a formula stands for."""

from collections.abc import Callable

import numpy as np

from mcsopt.checks.proofs.encoding import Encoding
from mcsopt.checks.proofs.grid import Grid
from mcsopt.checks.proofs.pairs import Pairs
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import BoolArray, IntArray


def plan_of(instance: Instance, encoding: Encoding, holds: Callable[[IntArray], BoolArray]) -> Plan:
    question, left = encoding.question, None
    upright = holds(encoding.upright).tolist()
    shapes = [item.shapes[up] for item, up in zip(question.items, upright, strict=True)]
    widths, heights = np.array([(shape.needs[0], shape.height) for shape in shapes]).T
    if isinstance(encoding, Pairs):
        releases = np.array([item.release for item in question.items])
        bottom = _earliest(holds(encoding.below), heights, releases)
        if question.contiguous:
            left = _earliest(holds(encoding.left), widths, np.zeros_like(widths))
    else:
        assert isinstance(encoding, Grid)
        bottom = holds(encoding.y.table).argmax(1) - 1
        if question.contiguous:
            left = holds(encoding.x.table).argmax(1) - 1
    return Plan(
        instance,
        np.array(question.numbers)[holds(encoding.on).argmax(1)],
        bottom * question.step,
        None if left is None else left * question.unit,
        None if instance.rules.turnable is None else heights * question.step != instance.heights,
    )


def _earliest(first: BoolArray, sizes: IntArray, lows: IntArray) -> IntArray:
    """Push each item against those that come first."""
    origins = lows
    for _ in sizes:
        origins = np.maximum(lows, (first * (origins + sizes)[:, None]).max(0))
    return origins
