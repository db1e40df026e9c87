"""The guillotine cuts of a packing, in an order that a saw can follow."""

import math
import os
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.cutting.saw import layout_steps, saw_steps
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Result
from mcsopt.problem.units import Gridded, exact_decimal, grid_text
from mcsopt.support.arrays import IntArray, chunks, ranges
from mcsopt.support.atomic import PathLike, check_writable, replacing
from mcsopt.support.errors import InputError
from mcsopt.writing.digits import decimal_rows
from mcsopt.writing.saving import Answer, format_of, result_in, with_paths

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


def check_cuts(instance: Instance | Order, path: PathLike) -> None:
    """Raise whatever can be known to go wrong before there is a plan."""
    bars = isinstance(instance, Order) and instance.bars
    instance = instance.parts if isinstance(instance, Order) else instance
    if not instance.contiguous:
        raise InputError(f"{os.fspath(path)}: cuts are for packings, and this is a schedule")
    if not instance.rules.guillotine and not bars:
        raise InputError(f"{os.fspath(path)}: cuts need a plan that is made with --guillotine")
    format_of(path, tuple(_SEPARATORS))
    check_writable(path)


def save_cuts(result: Answer, path: PathLike) -> None:
    """Write the cuts as a .csv or .tsv table, in the user's units."""
    for part, own_path in with_paths(result, path):
        one = result_in(part, "save_cuts")
        check_cuts(one.instance, own_path)
        columns = _of_every_sheet(one.plan) if isinstance(one, CutResult) else _of_strips(one)
        separator = _SEPARATORS[format_of(own_path, tuple(_SEPARATORS))]
        with replacing(own_path) as stream:
            stream.write((separator.join(columns) + "\n").encode())
            for rows in chunks(len(columns["step"].values)):
                block = [(values[rows], places) for values, places in columns.values()]
                stream.write(_lines(block, separator))


def _of_strips(result: Result) -> dict[str, Gridded]:
    decimals = (0, 0, *(result.instance.width_decimals, cut_decimals(result.instance)) * 2)
    return dict(zip(Cuts._fields, map(Gridded, cuts_of(result), decimals), strict=True))


def _of_every_sheet(plan: CutPlan) -> dict[str, Gridded]:
    """Sheets count from 1, and each has the cuts of its layout. A trim has the stage 0."""
    steps, order = layout_steps(plan), plan.order
    firsts = steps.sheet.searchsorted(np.arange(len(plan.distinct_sheets) + 1))
    layout = plan.distinct_sheets.searchsorted(plan.first_alike)
    counts = np.diff(firsts)[layout]
    sheet = np.repeat(np.arange(plan.sheets), counts)
    steps = steps.of(ranges(firsts[layout], counts))._replace(sheet=sheet)
    lengths = (
        {"x": steps.at} if order.bars else dict(zip(Cuts._fields[2:], steps.lines(), strict=True))
    )
    return {
        order.piece: Gridded(sheet + 1, 0),
        "step": Gridded(steps.numbers, 0),
        **{name: Gridded(values, order.decimals) for name, values in lengths.items()},
        "stage": Gridded(steps.stage, 0),
        "fence": Gridded(steps.fence, order.decimals),
    }


def cut_decimals(instance: Instance) -> int:
    """The decimal places of y. A sheet's height may have more than the parts."""
    return max(instance.height_decimals, exact_decimal(instance.rules.limit or Fraction(0))[1])


def cuts_of(result: Result) -> Cuts:
    plan, instance = result.plan, result.instance
    height, zero = instance.rules.limit, np.zeros(instance.clusters, np.int64)
    top = math.ceil(height * 10**instance.height_decimals) if height else plan.height
    steps = saw_steps(plan, np.stack([zero, zero, instance.capacities, zero + top]), zero > 0)
    lines = steps.lines()
    if instance.limit is not None and height is not None:
        heights, decimals = lines[1::2], cut_decimals(instance)
        at_the_top = heights > instance.limit
        heights *= 10 ** (decimals - instance.height_decimals)
        heights[at_the_top] = int(height * 10**decimals)
    return Cuts(steps.sheet, steps.numbers, *lines)


def _lines(columns: list[tuple[IntArray, int]], separator: str) -> bytes:
    if all(values.min() >= 0 for values, _ in columns):
        return decimal_rows(columns, separator, "\n")
    # The blade overhangs the edge where the margin is narrower than the kerf.
    cells = [[grid_text(value, places) for value in values.tolist()] for values, places in columns]
    return "".join(separator.join(row) + "\n" for row in zip(*cells, strict=True)).encode()
