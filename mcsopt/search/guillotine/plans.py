"""From a plan to its cut tree, and back."""

import numpy as np

from mcsopt.greedy.free_space import cut_along
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.search.guillotine.tree import NODE, NONE, Tree
from mcsopt.support.arrays import IntArray

_ACROSS, _UP = 0, 1


def tree_of(plan: Plan, strips: IntArray) -> Tree:
    """`strips` must include all that the plan uses, in rising order."""
    assert plan.left is not None
    count, first_strip = len(plan), len(plan) + 1
    lows = [[0, *column.tolist()] for column in (plan.left, plan.bottom)]
    sizes = [[0, *column.tolist()] for column in (plan.widths, plan.heights)]
    nodes = np.zeros(first_strip + len(strips) + count + 2, NODE)
    contents: list[list[int]] = [[] for _ in strips]
    for item, strip in enumerate(strips.searchsorted(plan.cluster).tolist(), 1):
        contents[strip].append(item)
    groups = [(items, _UP) for items in contents]
    children: list[list[int]] = []
    length, breadth, area = [0] * len(nodes), [0] * len(nodes), [0.0] * len(nodes)
    for items, axis in groups:  # The list grows as groups are split.
        children.append([])
        for part in cut_along(items, lows[axis], sizes[axis]):
            if len(part) > 1:
                children[-1].append(first_strip + len(groups))
                groups.append((part, 1 - axis))
            else:
                [item] = part
                children[-1].append(item)
                length[item], breadth[item] = sizes[axis][item], sizes[1 - axis][item]
                area[item] = float(length[item] * breadth[item])
    parent, first, following = ([NONE] * len(nodes) for _ in range(3))
    for group, members in reversed(list(enumerate(children, first_strip))):
        for child in sorted(members, key=breadth.__getitem__):
            parent[child], following[child], first[group] = group, first[group], child
            length[group] = breadth[child]
            breadth[group] += length[child]
            area[group] += area[child]
    for spare in range(first_strip + len(groups), len(nodes)):
        following[spare], following[NONE] = following[NONE], spare
    nodes["length"], nodes["breadth"], nodes["area"] = length, breadth, area
    nodes["parent"], nodes["first"], nodes["next"] = parent, first, following
    nodes["changed"] = True  # So that the search prices the waste in every group.
    changes = np.append(len(nodes), np.arange(len(nodes)))
    return Tree(nodes, nodes.copy(), changes, first_strip, plan.instance.capacities[strips])


def plan_from(tree: Tree, instance: Instance, strips: IntArray) -> Plan:
    """For a tree in which no item waits. Children are pushed together, the broadest first."""
    length, breadth, first, following = (
        tree.nodes[name].tolist() for name in ("length", "breadth", "first", "next")
    )
    places = [(0, 0, 0, 0)] * tree.first_strip
    groups = [(node, strip, _UP, 0, 0) for node, strip in enumerate(strips.tolist(), len(places))]
    for group, strip, axis, along, across in groups:  # The list grows.
        child = first[group]
        while child != NONE:
            if child >= tree.first_strip:
                groups.append((child, strip, 1 - axis, across, along))
            elif axis == _UP:
                places[child] = strip, along, across, breadth[child]
            else:
                places[child] = strip, across, along, length[child]
            along, child = along + length[child], following[child]
    strip_of, bottom, left, widths = np.array(places)[1:].T
    return Plan(instance, strip_of, bottom, left, widths != instance.widths)
