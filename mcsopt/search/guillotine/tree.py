"""The cut tree, and its changes, which can be undone.

A group's children lie one after another, and its direction is across its parent's. A node is
only as large as its contents, so no cut has a fixed place, and all slack is free to move.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.support.arrays import IntArray, record_type
from mcsopt.support.jit import inline

NONE = 0
# `length` runs in the direction of the node's parent. So a group's breadth is the sum of its
# children's lengths, and its length is the breadth of the first, as they are kept broadest first.
NODE = record_type(
    [
        ("length", np.int64),
        ("breadth", np.int64),
        ("area", np.float64),
        ("scrap", np.float64),
        ("parent", np.int64),
        ("first", np.int64),
        ("next", np.int64),
        ("changed", np.int64),
    ]
)


class Tree(NamedTuple):
    """Node 0 heads the list of spare groups. Then come the items, the strips, and the groups.

    A strip's children lie one above another. An item without a parent waits for a place.
    `changes` holds a count, and then the nodes that differ from `saved`.
    """

    nodes: NDArray[np.void]
    saved: NDArray[np.void]
    changes: IntArray
    first_strip: int
    strip_widths: IntArray


@inline
def is_strip(tree: Tree, node: int) -> bool:
    return tree.first_strip <= node < tree.first_strip + len(tree.strip_widths)


@inline
def edit(tree: Tree, node: int) -> np.record:
    """The node's record, noted as changed."""
    record = tree.nodes[node]
    if not record.changed:
        record.changed = 1
        tree.changes[0] += 1
        tree.changes[tree.changes[0]] = node
    return record


@inline
def keep_changes(tree: Tree) -> None:
    for node in tree.changes[1 : 1 + tree.changes[0]]:
        tree.nodes[node].changed = 0
        tree.saved[node] = tree.nodes[node]
    tree.changes[0] = 0


@inline
def undo_changes(tree: Tree) -> None:
    for node in tree.changes[1 : 1 + tree.changes[0]]:
        tree.nodes[node] = tree.saved[node]
    tree.changes[0] = 0


@inline
def insert(tree: Tree, item: int, group: int, first: int, alone: bool) -> None:
    """Add an item, sized in the group's direction, to the end of the group if `first` is NONE.

    Otherwise it goes beside the child `first`, `alone` or with all the children after it.
    """
    if first == NONE:
        _link(tree, item, group)
    else:
        pair = _new_group(tree)
        if alone:
            _unlink(tree, first)
            _transpose(tree, first)
            _link(tree, first, pair)
        else:
            run = _new_group(tree)
            _move_children(tree, first, run)
            _measure(tree, run)
            _link(tree, run, pair)
        _transpose(tree, item)
        _link(tree, item, pair)
        _measure(tree, pair)
        _link(tree, pair, group)
    _measure_upwards(tree, group)


@inline
def remove(tree: Tree, item: int) -> None:
    """Take an item out. A group that is left with one child dissolves."""
    nodes, group = tree.nodes, tree.nodes[item].parent
    _unlink(tree, item)
    only = nodes[group].first
    if not is_strip(tree, group) and nodes[only].next == NONE:
        outer = nodes[group].parent
        _unlink(tree, group)
        _free_group(tree, group)
        if only < tree.first_strip:
            _transpose(tree, only)
            _link(tree, only, outer)
        else:
            _move_children(tree, nodes[only].first, outer)
            _free_group(tree, only)
        group = outer
    _measure_upwards(tree, group)


@inline
def _link(tree: Tree, node: int, group: int) -> None:
    nodes, record = tree.nodes, edit(tree, node)
    before, after = NONE, nodes[group].first
    while after != NONE and nodes[after].breadth > record.breadth:
        before, after = after, nodes[after].next
    record.parent, record.next = group, after
    if before == NONE:
        edit(tree, group).first = node
    else:
        edit(tree, before).next = node


@inline
def _unlink(tree: Tree, node: int) -> None:
    nodes, record = tree.nodes, edit(tree, node)
    before = nodes[record.parent].first
    if before == node:
        edit(tree, record.parent).first = record.next
    else:
        while nodes[before].next != node:
            before = nodes[before].next
        edit(tree, before).next = record.next
    record.parent = NONE


@inline
def _move_children(tree: Tree, child: int, group: int) -> None:
    """The child, and all after it."""
    while child != NONE:
        following = tree.nodes[child].next
        _unlink(tree, child)
        _link(tree, child, group)
        child = following


@inline
def _transpose(tree: Tree, item: int) -> None:
    record = edit(tree, item)
    record.length, record.breadth = record.breadth, record.length


@inline
def _measure(tree: Tree, group: int) -> None:
    nodes, record = tree.nodes, edit(tree, group)
    child, breadth, area = record.first, 0, 0.0
    while child != NONE:
        breadth += nodes[child].length
        area += nodes[child].area
        child = nodes[child].next
    record.length, record.breadth, record.area = nodes[record.first].breadth, breadth, area


@inline
def _measure_upwards(tree: Tree, group: int) -> None:
    while group != NONE:
        breadth, outer = tree.nodes[group].breadth, tree.nodes[group].parent
        _measure(tree, group)
        if outer != NONE and tree.nodes[group].breadth != breadth:
            _unlink(tree, group)
            _link(tree, group, outer)
        group = outer


@inline
def _new_group(tree: Tree) -> int:
    group = tree.nodes[NONE].next
    edit(tree, NONE).next = tree.nodes[group].next
    return group


@inline
def _free_group(tree: Tree, group: int) -> None:
    record = edit(tree, group)
    record.parent, record.first, record.next = NONE, NONE, tree.nodes[NONE].next
    edit(tree, NONE).next = group
