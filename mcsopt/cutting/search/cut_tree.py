"""A guillotine layout under change. Cuts have no fixed place, so all slack is there for any node.

A part is joined beside or above a node. Its space is the room that the node could have if every
other subtree kept only its least box, less the node's own.
"""

from mcsopt.cutting.kinds import ABOVE, BESIDE, EITHER, Saw
from mcsopt.cutting.layouts import END, STAGES, TOKEN, axis_of, measure
from mcsopt.cutting.search.sheets import JOIN, NODE, Shapes, add_space
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import subroutine, tight_kernel

# The columns of `rooms` after the width and the height: the join above a node, and its stage.
_PARENT, _STAGE = 2, 3
GONE = -9


@subroutine
def tree_spaces(
    nodes: IntArray,
    length: int,
    room: IntArray,
    shapes: Shapes,
    saw: Saw,
    spaces: IntArray,
    scratch: IntArray,
) -> int:
    """List the spaces that keep the tree within the saw's stages, and return their number."""
    if length == 0:
        return add_space(spaces, 0, shapes, room[0], room[1], 0, BESIDE)
    boxes, rooms, count = scratch[0], scratch[1], 0
    measure(nodes, length, shapes.sizes, boxes)
    rooms[0, 0], rooms[0, 1] = room[0], room[1]
    rooms[0, _PARENT], rooms[0, _STAGE] = saw.first, saw.first != EITHER
    for node in range(length):
        token, parent, stage = nodes[node, TOKEN], rooms[node, _PARENT], rooms[node, _STAGE]
        width, height = rooms[node, 0], rooms[node, 1]
        for join in (BESIDE, ABOVE):
            if node and join == parent:
                continue  # The parent has the same space.
            if stage + (join != parent) + boxes[node, STAGES] - (join == token) > saw.stages:
                continue
            if join == BESIDE:
                count = add_space(spaces, count, shapes, width - boxes[node, 0], height, node, join)
            else:
                count = add_space(spaces, count, shapes, width, height - boxes[node, 1], node, join)
        if token < 0:
            first, second, along = node + 1, boxes[node + 1, END], axis_of(token)
            for child, sibling in ((first, second), (second, first)):
                rooms[child, 0], rooms[child, 1] = width, height
                rooms[child, along] -= boxes[sibling, along]
                rooms[child, _PARENT], rooms[child, _STAGE] = token, stage + (token != parent)
    return count


@subroutine
def tree_insert(nodes: IntArray, length: int, space: IntArray, shape: int) -> int:
    """Returns the new length."""
    if length == 0:
        nodes[0, TOKEN] = shape
        return 1
    at = space[NODE]
    for node in range(length - 1, at - 1, -1):
        nodes[node + 2, TOKEN] = nodes[node, TOKEN]
    nodes[at, TOKEN], nodes[at + 1, TOKEN] = space[JOIN], shape
    return length + 2


@tight_kernel
def prune(nodes: IntArray, length: int, stack: IntArray) -> int:
    """Drop the leaves that are GONE and the joins that lose a side. Returns the new length."""
    depth = 0
    for node in range(length - 1, -1, -1):
        token = nodes[node, TOKEN]
        if token in (BESIDE, ABOVE):
            depth -= 1
            if not (stack[depth] and stack[depth - 1]):
                nodes[node, TOKEN] = GONE
            stack[depth - 1] |= stack[depth]
        else:
            stack[depth] = token != GONE
            depth += 1
    kept = 0
    for node in range(length):
        nodes[kept, TOKEN] = nodes[node, TOKEN]
        kept += nodes[node, TOKEN] != GONE
    return kept
