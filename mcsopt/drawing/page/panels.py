"""The panels of the chart, and the boxes in them. A box takes its start and end from its item."""

from typing import NamedTuple

import numpy as np

from mcsopt.drawing.measures import lanes_of, shares_used, size_ranks
from mcsopt.drawing.page.columns import Json, packed
from mcsopt.drawing.wording import stock_name
from mcsopt.problem.machine_numbers import assigned_runs
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result, readable
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order

MAX_BOXES = 1_000_000

_TINTS = 8
_MAX_TOLD_APART = 1_000  # Past this, a colour for each neighbour is only noise.
_THINNEST_PANEL = 0.25
_LANES_OF_A_FULL_PANEL = 12


class Boxes(NamedTuple):
    """`low` and `size` are across the panel: machines, lanes, or x."""

    panel: IntArray
    item: IntArray
    low: IntArray
    size: IntArray


def stock_panels(result: Result) -> Json:
    instance = result.instance
    decimals, name = instance.width_decimals, stock_name(result)
    sizes, shares = instance.capacities.tolist(), shares_used(result).tolist()
    panels: list[Json] = [
        {"name": f"{name} {number}", "size": size / 10**decimals, "note": f"{share:.0%} used"}
        for number, (size, share) in enumerate(zip(sizes, shares, strict=True))
    ]
    if not result.sheet_top:
        for panel, size in zip(panels, sizes, strict=True):
            panel["note"] = f"{readable(size, decimals)} wide"
    return packing_chart(result.plan, panels)


def packing_chart(plan: Plan, panels: list[Json]) -> Json:
    assert plan.left is not None
    boxes = Boxes(plan.cluster, np.arange(len(plan)), plan.left, plan.widths)
    ranks = size_ranks(plan)
    crowded = bool(ranks.max(initial=0) > _MAX_TOLD_APART)
    tints = _width_classes(plan) if crowded else ranks
    return chart_of(panels, boxes, tints, plan.instance.width_decimals) | {"ramped": crowded}


def gantt_panels(plan: Plan) -> Json:
    """A cluster has a panel for its machines, and one with lanes for jobs with no box there."""
    instance, scale = plan.instance, 10**plan.instance.width_decimals
    job, low, high = _runs(plan)
    waiting = np.flatnonzero(np.bincount(job, minlength=len(plan)) == 0)
    lane = lanes_of(plan, waiting)
    lane_counts = np.zeros(instance.clusters, np.int64)
    np.maximum.at(lane_counts, plan.cluster[waiting], lane + 1)
    only_lanes = bool(instance.widths[waiting].any())

    panels: list[Json] = []
    machine_panel, lane_panel = np.zeros((2, instance.clusters), np.int64)
    for cluster, (size, lanes) in enumerate(zip(instance.capacities, lane_counts, strict=True)):
        name = f"cluster {cluster}"
        if size and not only_lanes:
            machine_panel[cluster] = len(panels)
            weight = max(size / instance.capacity, _THINNEST_PANEL)
            panels.append({"name": name, "size": size / scale, "weight": weight})
        if lanes:
            lane_panel[cluster] = len(panels)
            weight = min(lanes / _LANES_OF_A_FULL_PANEL, 1)
            note = "a lane a job" if only_lanes else "no machines"
            panels.append({"name": name, "size": float(lanes), "weight": weight, "lanes": note})
    boxes = Boxes(
        np.append(machine_panel[plan.cluster[job]], lane_panel[plan.cluster[waiting]]),
        np.append(job, waiting),
        np.append(low, lane * scale),
        np.append(high - low, np.full(len(waiting), scale)),
    )
    crowded = len(plan) > _MAX_TOLD_APART
    by_position = stable_order(stable_order(plan.cluster, plan.bottom))
    tints = _width_classes(plan) if crowded else by_position
    return chart_of(panels, boxes, tints, instance.width_decimals) | {
        "numbered": not only_lanes and not (instance.widths % scale).any(),
        "ramped": crowded,
    }


def chart_of(panels: list[Json], boxes: Boxes, tints: IntArray, decimals: int) -> Json:
    order = stable_order(boxes.panel)
    return {
        "panels": panels,
        "boxes": {
            "firsts": packed(boxes.panel[order].searchsorted(np.arange(len(panels) + 1))),
            "item": packed(boxes.item[order]),
            "low": packed(boxes.low[order], decimals),
            "size": packed(boxes.size[order], decimals),
        },
        "tints": packed(tints % _TINTS),
    }


def _width_classes(plan: Plan) -> IntArray:
    distinct, ranks = np.unique(plan.widths, return_inverse=True)
    return ranks * (_TINTS - 1) // max(len(distinct) - 1, 1)


def _runs(plan: Plan) -> tuple[IntArray, IntArray, IntArray]:
    """The job and the two edges of every run of adjacent machines, or none if they are too many."""
    jobs: list[int] = []
    edges: list[int] = []
    for job, own in assigned_runs(plan):
        jobs += [job] * (len(own) // 2)
        edges += own
        if len(jobs) > MAX_BOXES:
            jobs, edges = [], []
            break
    return np.array(jobs, np.int64), np.array(edges[::2], np.int64), np.array(edges[1::2], np.int64)
