"""Fill one cluster up to a target height, always with the best item for the lowest gap."""

from typing import NamedTuple

import numpy as np

from mcsopt.greedy.places import Places
from mcsopt.search.outline import add_running, lowest_gap, open_outline, raise_gap
from mcsopt.search.priority.ranks import NOTHING_FITS, Least, Space, take_best
from mcsopt.search.sizes.shapes import Axis, Shapes, smallest_class
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline

_UNHEEDED = Least(0, 0)


class Workspace(NamedTuple):
    """`order` lists the shapes by rank. `edges` and `levels` are scratch space.

    It is `tight` if the target leaves no waste at all.
    """

    contiguous: bool
    tight: bool
    shapes: Shapes
    capacities: IntArray
    across: Axis
    along: Axis
    order: IntArray
    rank_of: IntArray
    waiting: IntArray
    places: Places
    edges: IntArray
    levels: IntArray


@inline
def fill_strip(workspace: Workspace, strip: int, target: int, allowed: float) -> float:
    """Return the area left empty, or stop as soon as it exceeds `allowed`."""
    edges, levels = workspace.edges, workspace.levels
    count, waste = open_outline(edges, levels, 0, workspace.capacities[strip], 0, target), 0.0
    least = _UNHEEDED
    while waste <= allowed:
        gap = lowest_gap(levels, count)
        y, width = levels[gap], edges[gap + 1] - edges[gap]
        if y >= target:
            break
        high, top = max(levels[gap - 1], levels[gap + 1]), min(levels[gap - 1], levels[gap + 1])
        space, least = Space(width, target - y, high - y, top - y), _least(workspace, least)
        rank = take_best(workspace.across, workspace.along, workspace.waiting, space, least)
        shape = workspace.order[rank]
        if rank == NOTHING_FITS:
            waste += float(width) * (top - y)
        else:
            width, top = workspace.shapes.widths[shape], y + workspace.shapes.heights[shape]
        count, x = raise_gap(edges, levels, count, gap, width, top)
        if rank != NOTHING_FITS:
            _record(workspace, shape, strip, x, y)
    return waste


@inline
def fill_cluster(workspace: Workspace, cluster: int, target: int, allowed: float) -> float:
    """Return the idle area, or stop as soon as it exceeds `allowed`."""
    freed, ends = workspace.edges, workspace.levels
    count, now, idle, waste = 1, 0, workspace.capacities[cluster], 0.0
    ends[0], freed[0], least = target, 0, _UNHEEDED
    while count > 0 and waste <= allowed:
        room, next_end = target - now, ends[count - 1] - now
        rank = NOTHING_FITS
        if room > 0:
            space, least = Space(idle, room, room, next_end), _least(workspace, least)
            rank = take_best(workspace.across, workspace.along, workspace.waiting, space, least)
        if rank != NOTHING_FITS:
            job = workspace.order[rank]
            workspace.places.cluster[job], workspace.places.bottom[job] = cluster, now
            width, end = workspace.shapes.widths[job], now + workspace.shapes.heights[job]
            count, idle = add_running(ends, freed, count, end, width), idle - width
        if rank == NOTHING_FITS or idle == 0:
            count -= 1
            waste += float(idle) * (ends[count] - now)
            now, idle = ends[count], idle + freed[count]
    return waste


@inline
def _least(workspace: Workspace, before: Least) -> Least:
    if not workspace.tight:
        return before
    return Least(
        smallest_class(workspace.across, workspace.waiting, before.width),
        smallest_class(workspace.along, workspace.waiting, before.height),
    )


@inline
def _record(workspace: Workspace, shape: int, strip: int, x: int, y: int) -> None:
    places, item = workspace.places, workspace.shapes.item[shape]
    places.cluster[item], places.left[item], places.bottom[item] = strip, x, y
    if len(workspace.order) > len(places.cluster):
        places.rotated[item], twin = shape != item, workspace.rank_of[workspace.shapes.twin[shape]]
        workspace.waiting[twin >> 6] &= ~(np.int64(1) << (twin & 63))
