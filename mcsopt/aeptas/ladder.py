"""Precisions from coarse to exact, taken from the instance's own sizes.

The paper's constants cover the worst case and are beyond any computer. Each rung here is only
a proposal: the guarantee is proved afterwards, from the plan and the lower bound.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcsopt.aeptas.simplify.classes import Classes, Precision, classify
from mcsopt.aeptas.simplify.rounding import round_to_layers
from mcsopt.lp.knapsack import TABLE_CAPACITY
from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import exact_dot, exact_sum

_LEVELS = 6
_GAPS = (8, 2)
_MOST_GROUPS = 192
# So few items are all large, as they are under the paper's constants.
_FEW_ITEMS = 16
# Stacks of items below this share of the height even out well, whatever epsilon.
_ALWAYS_SHORT = Fraction(1, 64)
# The first levels try far more vertical items than the paper's alpha: up to a share of the width,
# and below a multiple of the least tall height.
_BOLD_LEVELS = 2
_BOLD = ((8, None), (8, 4), (16, None), (8, 2), (16, 2))
# Beyond these sizes the models take too long to build, and the exact rung serves better.
_MOST_LARGE = 3_000
_MOST_LP_BLOCKS = _MOST_LP_LENGTHS = 300
_MOST_LP_LARGE_ENTRIES = 300_000
# Machines are kept for this many cut jobs side by side, at a cost of at most this share of epsilon.
_KEPT_JOBS, _KEPT_SHARE = 3, Fraction(1, 8)

EXACT = Precision(
    tall_height=1,
    short_height=0,
    guessed_width=0,
    wide_width=0,
    narrow_width=0,
    layer_height=1,
    bits=63,
)


class Rung(NamedTuple):
    """C2 may be `gamma` times as wide as a cluster."""

    precision: Precision
    gamma: Fraction


def ladder(instance: Instance, epsilon: Fraction, gamma: Fraction) -> Iterator[Rung]:
    """The last two rungs guess every item and round nothing; the very last may run long."""
    for level in range(_LEVELS if len(instance) > _FEW_ITEMS else 0):
        coarse = _with_gap(instance, _level(instance, epsilon, level), epsilon * instance.area / 3)
        yield from _rungs(instance, coarse, gamma, bold=level < _BOLD_LEVELS)
    exact = replace(EXACT, layer_height=instance.height_step)
    yield Rung(exact, gamma)
    yield Rung(replace(exact, effort=None), gamma)


def keeping_machines(instance: Instance, rung: Rung, epsilon: Fraction) -> Rung:
    """The rung with machines kept for the jobs that LP_large cuts, if that costs little."""
    narrow = classify(instance, rung.precision).vertical
    kept = _KEPT_JOBS * int(instance.widths[narrow].max(initial=0))
    if kept > _KEPT_SHARE * epsilon * instance.capacity:
        return rung
    return rung._replace(precision=replace(rung.precision, kept_width=kept))


def _rungs(instance: Instance, coarse: Precision, gamma: Fraction, bold: bool) -> Iterator[Rung]:
    """One level, with ever fewer of its tall items left to LP_large or the vertical LP."""

    def vertical_up_to(width: int, multiple: int | None = None) -> Precision:
        return replace(
            coarse,
            guessed_width=width + 1,
            narrow_width=max(coarse.narrow_width, width),
            guessed_height=multiple and multiple * coarse.tall_height,
        )

    # A basic solution of LP_large cuts at most one job per layer.
    layers = math.ceil(_simple_height(instance) / coarse.layer_height)
    papers = vertical_up_to(math.floor(gamma * instance.capacity / layers))
    classes = classify(instance, papers)
    tried: set[int] = set()
    for parts, multiple in _BOLD if bold and len(classes.large) else ():
        precision = vertical_up_to(instance.capacity // parts, multiple)
        bolder = classify(instance, precision)
        if len(bolder.vertical) > len(classes.vertical) and len(bolder.vertical) not in tried:
            tried.add(len(bolder.vertical))
            if _affordable(instance, precision, bolder, layers):
                # Its many cut items would make C2 high, so it must do without.
                yield Rung(precision, Fraction(0))
    if not _affordable(instance, papers, classes, layers):
        papers, classes = coarse, classify(instance, coarse)
    if len(classes.large) <= min(_MOST_LARGE, len(instance) - 1):
        yield Rung(papers, gamma)


def _affordable(instance: Instance, precision: Precision, classes: Classes, layers: int) -> bool:
    """Whether the LP for the vertical items is small enough."""
    if len(classes.vertical) == 0:
        return True
    lengths = np.unique(round_to_layers(instance.heights[classes.vertical], precision))
    blocks = len(classes.large)
    if blocks > _MOST_LP_BLOCKS or len(lengths) > _MOST_LP_LENGTHS or layers > TABLE_CAPACITY:
        return False
    starts = min(layers, 2 * blocks + len(classes.vertical))
    entries = int(lengths.sum()) * starts**2 // layers
    return instance.contiguous or max(entries, starts * len(lengths)) <= _MOST_LP_LARGE_ENTRIES


def _simple_height(instance: Instance) -> Fraction:
    return max(Fraction(instance.longest), Fraction(instance.area, instance.capacity))


def _level(instance: Instance, epsilon: Fraction, level: int) -> Precision:
    base, loss = _simple_height(instance), epsilon / 2 ** (level + 2)
    tall = math.ceil(max(epsilon / 2, _ALWAYS_SHORT) * base / 4**level)
    wide = math.ceil(2 * loss * instance.capacity)
    groups = min(_MOST_GROUPS, max(16, math.ceil(2 / loss)))
    # A round leaves about an item of each group, and the next one stacks about half of these.
    left_over = min(groups, len(instance)) * min(tall, instance.longest) / (loss * base)
    precision = Precision(
        tall_height=tall,
        short_height=tall - 1,
        guessed_width=0,
        wide_width=wide,
        narrow_width=wide - 1,
        layer_height=1,
        bits=math.ceil(math.log2(2 / loss)),
        groups=groups,
        extra_height=exact_sum(instance.heights),
        rounds=max(1, min(math.ceil(math.log2(left_over)), math.ceil(1 / (4 * epsilon)))),
        band_loss=max(4, math.ceil(100 * epsilon)),
    )
    return _with_layer_height(instance, precision, loss * base)


def _with_layer_height(instance: Instance, precision: Precision, loss: Fraction) -> Precision:
    """The highest layers whose rounding adds no more area than a height of `loss`."""
    tall = instance.heights >= precision.tall_height
    widths, heights = instance.widths[tall], instance.heights[tall]
    step = instance.height_step
    layer = step << max(0, int(loss / step).bit_length() - 1)
    while True:
        precision = replace(precision, layer_height=layer)
        added = round_to_layers(heights, precision) * layer - heights
        if layer == step or exact_dot(widths, added) <= loss * instance.capacity:
            return precision
        layer //= 2


def _with_gap(instance: Instance, precision: Precision, most_area: Fraction) -> Precision:
    """The widest gap between tall and short, and wide and narrow, that holds little area."""
    for gap in _GAPS:
        apart = replace(
            precision,
            short_height=precision.tall_height // gap,
            narrow_width=precision.wide_width // gap,
        )
        medium = classify(instance, apart).medium
        if exact_dot(instance.widths[medium], instance.heights[medium]) <= most_area:
            return apart
    return precision
