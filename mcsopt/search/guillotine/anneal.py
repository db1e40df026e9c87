"""Take a few items out of the cut tree, put back what fits, and keep or undo the outcome."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.search.guillotine.gaps import best_gap
from mcsopt.search.guillotine.tree import (
    NONE,
    Tree,
    edit,
    insert,
    is_strip,
    keep_changes,
    remove,
    undo_changes,
)
from mcsopt.search.random_state import below, fraction, tolerance
from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline, tight_kernel

# A move takes out items until it has up to this many. At each, it may widen to the group around.
_MOST_PICKS = 9
_WIDENING_CHANCE = 0.2
_MOST_OF_A_GROUP = 16
_MOST_RETRIED = 12
MOST_LOOSE = _MOST_RETRIED + _MOST_PICKS + _MOST_OF_A_GROUP
# Items return largest first, each area scaled by up to one plus this.
_ORDER_NOISE = 0.4
# The cost is the waiting area, plus these times the waste below each strip's top, and times the
# square roots of the offcuts, which favour few large ones. Areas count mean item areas.
_WASTE_COST = 0.8
_OFFCUT_COST = 0.2
# A move is given up once the waiting area is further than this over what is tolerated.
_HOPE = 1.0
_NODES_PER_STEP = 5
_STEPS_PER_LOOSE_ITEM = 9

ITEM = record_type(
    [
        ("width", np.int64),
        ("height", np.int64),
        ("poses", np.int64),
        ("area", np.float64),
        ("urgency", np.float64),
    ]
)


class Workspace(NamedTuple):
    """`items` are numbered like their nodes. `waiting` holds a count, and then those items."""

    items: NDArray[np.void]
    mean_area: float
    waiting: IntArray
    loose: IntArray
    visits: NDArray[np.void]
    rng: IntArray


@tight_kernel
def anneal(
    tree: Tree, workspace: Workspace, target: int, temperature: float, most_steps: int
) -> int:
    """Make moves under the target until no item waits. Returns the steps that they took."""
    waiting, steps = workspace.waiting, 0
    _evict(tree, waiting, target)
    _added_scrap(tree, workspace.mean_area)
    keep_changes(tree)
    while steps < most_steps and waiting[0]:
        retried = _pick_waiting(workspace)
        tolerated = tolerance(workspace.rng, temperature) * workspace.mean_area
        for item in workspace.loose[:retried]:
            tolerated += workspace.items[item].area
        count = _ruin(tree, workspace, retried)
        hoped = tolerated + _HOPE * workspace.mean_area
        left, area, looked = _recreate(tree, workspace, count, target, hoped)
        steps += looked // _NODES_PER_STEP + _STEPS_PER_LOOSE_ITEM * count
        kept, complete = waiting[0] - retried, left == 0 and retried == waiting[0]
        if area <= hoped and (
            area + _added_scrap(tree, workspace.mean_area) <= tolerated or complete
        ):
            keep_changes(tree)
            waiting[0] = kept + left
            for position in range(left):
                waiting[1 + kept + position] = workspace.loose[position]
        else:
            undo_changes(tree)
    return steps


@inline
def _evict(tree: Tree, waiting: IntArray, target: int) -> None:
    """Take small items out of what makes each strip too high."""
    nodes = tree.nodes
    for strip in range(tree.first_strip, tree.first_strip + len(tree.strip_widths)):
        while nodes[strip].breadth > target:
            node, upward = strip, True
            while node >= tree.first_strip:
                node = child = nodes[node].first
                while upward and child != NONE:
                    node = child if nodes[child].area < nodes[node].area else node
                    child = nodes[child].next
                upward = not upward
            remove(tree, node)
            waiting[0] += 1
            waiting[waiting[0]] = node


@inline
def _pick_waiting(workspace: Workspace) -> int:
    """Copy some waiting items to `loose`. They become the last in `waiting`."""
    waiting, count = workspace.waiting, min(workspace.waiting[0], _MOST_RETRIED)
    for position in range(count):
        last = waiting[0] - position
        picked = 1 + below(workspace.rng, last)
        waiting[last], waiting[picked] = waiting[picked], waiting[last]
        workspace.loose[position] = waiting[last]
    return count


@inline
def _ruin(tree: Tree, workspace: Workspace, count: int) -> int:
    """Add items from the tree to the `count` loose ones, and return their new number."""
    nodes, enough = tree.nodes, count + 1 + below(workspace.rng, _MOST_PICKS)
    for _ in range(_MOST_PICKS):
        node = 1 + below(workspace.rng, tree.first_strip - 1)
        if count < enough and nodes[node].parent != NONE:
            while nodes[node].parent != NONE and fraction(workspace.rng) < _WIDENING_CHANCE:
                node = nodes[node].parent
            found = _list_items(tree, node, workspace.loose[count : count + _MOST_OF_A_GROUP])
            for item in workspace.loose[count : count + found]:
                remove(tree, item)
            count += found
    return count


@inline
def _list_items(tree: Tree, top: int, found: IntArray) -> int:
    """Fill `found` with the items at or below a node, as far as it goes. Returns their number."""
    nodes, node = tree.nodes, top
    for position in range(len(found)):
        while node >= tree.first_strip:
            node = nodes[node].first
        found[position] = node
        while node != top and nodes[node].next == NONE:
            node = nodes[node].parent
        if node == top:
            return position + 1
        node = nodes[node].next
    return len(found)


@inline
def _recreate(
    tree: Tree, workspace: Workspace, count: int, target: int, most_area: float
) -> tuple[int, float, int]:
    """Returns the number and the area of the items that stay loose, and the nodes looked at."""
    _sort_loose(workspace, count)
    left, area, looked = 0, 0.0, 0
    for item in workspace.loose[:count]:
        gap, nodes = best_gap(tree, workspace.visits, workspace.rng, target, workspace.items[item])
        looked += nodes
        if gap.group != NONE:
            record = edit(tree, item)
            record.length, record.breadth = gap.length, gap.breadth
            insert(tree, item, gap.group, gap.first, gap.alone)
        else:
            workspace.loose[left] = item
            left, area = left + 1, area + workspace.items[item].area
            if area > most_area:
                break
    return left, area, looked


@inline
def _sort_loose(workspace: Workspace, count: int) -> None:
    items, loose = workspace.items, workspace.loose
    for position in range(count):
        item = loose[position]
        items[item].urgency = items[item].area * (1 + _ORDER_NOISE * fraction(workspace.rng))
        while position and items[loose[position - 1]].urgency < items[item].urgency:
            loose[position] = loose[position - 1]
            position -= 1
        loose[position] = item


@inline
def _added_scrap(tree: Tree, mean_area: float) -> float:
    """Price the waste in each changed group anew, and return how much the total has risen."""
    nodes, added = tree.nodes, 0.0
    for group in tree.changes[1 : 1 + tree.changes[0]]:
        if group >= tree.first_strip:
            record = nodes[group]
            across, scrap, child = record.length, 0.0, record.first
            if is_strip(tree, group):
                across = tree.strip_widths[group - tree.first_strip]
                scrap = _WASTE_COST * (float(across) * record.breadth - record.area)
            while child != NONE:
                node = nodes[child]
                scrap += _OFFCUT_COST * math.sqrt(mean_area * node.length * (across - node.breadth))
                child = node.next
            added += scrap - record.scrap
            record.scrap = scrap
    return added
