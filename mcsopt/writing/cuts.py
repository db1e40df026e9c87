"""The guillotine cuts of a packing, in an order that a saw can follow."""

import math
import os
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Result
from mcsopt.problem.units import exact_decimal, grid_text
from mcsopt.support.arrays import IntArray, chunks
from mcsopt.support.atomic import PathLike, check_writable, replacing
from mcsopt.support.errors import InputError, VerificationError
from mcsopt.support.sorting import stable_order
from mcsopt.writing.digits import decimal_rows
from mcsopt.writing.saving import format_of

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


class Cuts(NamedTuple):
    """Columns on the grid of `cut_decimals`, by strip and then by step, which counts from 1.

    The kerf lies above a horizontal line, and to the right of a vertical one.
    """

    strip: IntArray
    step: IntArray
    x0: IntArray
    y0: IntArray
    x1: IntArray
    y1: IntArray


def check_cuts(instance: Instance, path: PathLike) -> None:
    """Raise whatever can be known to go wrong before there is a plan."""
    if not instance.contiguous:
        raise InputError(f"{os.fspath(path)}: cuts are for packings, and this is a schedule")
    if not instance.rules.guillotine:
        raise InputError(f"{os.fspath(path)}: cuts need a plan that is made with --guillotine")
    format_of(path, tuple(_SEPARATORS))
    check_writable(path)


def save_cuts(result: Result, path: PathLike) -> None:
    """Write the cuts as a .csv or .tsv table, in the user's units."""
    instance = result.instance
    check_cuts(instance, path)
    cuts, separator = cuts_of(result), _SEPARATORS[format_of(path, tuple(_SEPARATORS))]
    decimals = (0, 0, *(instance.width_decimals, cut_decimals(instance)) * 2)
    with replacing(path) as stream:
        stream.write((separator.join(Cuts._fields) + "\n").encode())
        for rows in chunks(len(cuts.step)):
            columns = [(each[rows], places) for each, places in zip(cuts, decimals, strict=True)]
            stream.write(_lines(columns, separator))


def cut_decimals(instance: Instance) -> int:
    """The decimal places of y. A sheet's height may have more than the parts."""
    return max(instance.height_decimals, exact_decimal(instance.rules.limit or Fraction(0))[1])


def cuts_of(result: Result) -> Cuts:
    """All the parallel cuts of a piece come together. Then each new piece is finished in turn."""
    table = np.concatenate([np.zeros((6, 0), np.int64), *_stages(result)], axis=1)
    table = table[:, stable_order(table[1])]
    strip, instance = table[0], result.instance
    if instance.limit is not None and instance.rules.limit is not None:
        heights, decimals = table[3::2], cut_decimals(instance)
        at_the_top = heights > instance.limit
        heights *= 10 ** (decimals - instance.height_decimals)
        heights[at_the_top] = int(instance.rules.limit * 10**decimals)
    return Cuts(strip, np.arange(1, len(strip) + 1) - strip.searchsorted(strip), *table[2:])


def _stages(result: Result) -> Iterator[IntArray]:
    """Each stage's cuts, with a piece's place in the depth-first order instead of the step."""
    plan, kerf = result.plan, result.instance.rules.spacing
    assert plan.left is not None
    boxes = np.stack([plan.left, plan.bottom, plan.left + plan.widths, plan.top])
    # For each item that is not yet free: its piece, as a box and as a place in that order.
    items, pieces = np.arange(len(plan)), np.zeros_like(boxes)
    height = result.instance.rules.limit
    top = math.ceil(height * 10**plan.instance.height_decimals) if height else plan.height
    pieces[2], pieces[3] = result.instance.capacities[plan.cluster], top
    place = np.sort(plan.cluster).searchsorted(plan.cluster)
    low, idle_stages = 1, 0
    while len(items):
        high = low + 2
        ends = boxes[high, items][stable_order(place, boxes[high, items])]
        order = stable_order(place, boxes[low, items])
        items, pieces, place = items[order], pieces[:, order], place[order]
        begins, opens_piece = boxes[low, items], np.diff(place, prepend=-1) > 0
        firsts = np.flatnonzero(opens_piece | (begins >= np.roll(ends, 1) + kerf))
        sizes = np.diff(firsts, append=len(items))
        begins, ends = begins[firsts], ends[firsts + sizes - 1]

        material_from = np.where(opens_piece[firsts], pieces[low, firsts], np.roll(ends, 1) + kerf)
        needed = np.stack([begins > material_from, ends < pieces[high, firsts]], axis=1)
        owners = np.repeat(firsts, needed.sum(1))
        lines = pieces[:, owners]
        lines[low] = lines[high] = np.stack([begins - kerf, ends], axis=1)[needed]
        yield np.vstack([plan.cluster[items[owners]], place[owners], lines])

        pieces[low], pieces[high] = np.repeat(begins, sizes), np.repeat(ends, sizes)
        place = np.repeat(place[firsts] + firsts - place.searchsorted(place[firsts]), sizes)
        unfinished = (pieces != boxes[:, items]).any(0)
        items, pieces, place = items[unfinished], pieces[:, unfinished], place[unfinished]
        low, idle_stages = 1 - low, 0 if len(owners) else idle_stages + 1
        if idle_stages == 2:
            raise VerificationError("edge-to-edge cuts cannot take this plan apart")


def _lines(columns: list[tuple[IntArray, int]], separator: str) -> bytes:
    if all(values.min() >= 0 for values, _ in columns):
        return decimal_rows(columns, separator, "\n")
    # The blade overhangs the edge where the margin is narrower than the kerf.
    cells = [[grid_text(value, places) for value in values.tolist()] for values, places in columns]
    return "".join(separator.join(row) + "\n" for row in zip(*cells, strict=True)).encode()
