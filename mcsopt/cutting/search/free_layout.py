"""A layout without guillotine cuts under change. Its spaces are the maximal free rectangles."""

from mcsopt.cutting.layouts import BOTTOM, LEFT, TOKEN
from mcsopt.cutting.search.sheets import Shapes, X, Y, add_space
from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline, subroutine, tight_kernel


@subroutine
def free_spaces(
    nodes: IntArray, length: int, room: IntArray, shapes: Shapes, spaces: IntArray
) -> int:
    """List the spaces, and return their number."""
    count = add_space(spaces, 0, shapes, room[0], room[1], 0, 0)
    for node in range(length):
        count = occupy(spaces, count, nodes[node], shapes)
    return count


@inline
def place_in_corner(
    node: IntArray, space: IntArray, shape: int, room: IntArray, shapes: Shapes
) -> None:
    """Put the shape in that corner of the space which is nearest to a corner of the sheet."""
    node[TOKEN] = shape
    for axis in range(2):
        begin, end = space[X + axis], space[X + axis] + space[axis]
        node[LEFT + axis] = begin if begin <= room[axis] - end else end - shapes.sizes[shape, axis]


@subroutine
def occupy(spaces: IntArray, count: int, node: IntArray, shapes: Shapes) -> int:
    """Replace each space that the part reaches into by what is left of it on each side."""
    left, bottom = node[LEFT], node[BOTTOM]
    right, top = left + shapes.sizes[node[TOKEN], 0], bottom + shapes.sizes[node[TOKEN], 1]
    end, kept = count, 0
    for space in range(count):
        width, height, x, y = spaces[space, 0], spaces[space, 1], spaces[space, X], spaces[space, Y]
        if x >= right or x + width <= left or y >= top or y + height <= bottom:
            kept = add_space(spaces, kept, shapes, width, height, x, y)
            continue
        end = add_space(spaces, end, shapes, left - x, height, x, y)
        end = add_space(spaces, end, shapes, x + width - right, height, right, y)
        end = add_space(spaces, end, shapes, width, bottom - y, x, y)
        end = add_space(spaces, end, shapes, width, y + height - top, x, top)
    for new in range(count, end):
        if not (_within_any(spaces, new, 0, kept) or _within_any(spaces, new, new + 1, end)):
            for column in range(4):
                spaces[kept, column] = spaces[new, column]
            kept += 1
    return kept


@inline
def _within_any(spaces: IntArray, inner: int, begin: int, end: int) -> bool:
    left, bottom = spaces[inner, X], spaces[inner, Y]
    right, top = left + spaces[inner, 0], bottom + spaces[inner, 1]
    found = False
    for outer in range(begin, end):
        x, y = spaces[outer, X], spaces[outer, Y]
        reaches = (x + spaces[outer, 0] >= right) & (y + spaces[outer, 1] >= top)
        found |= (x <= left) & (y <= bottom) & reaches
    return found


@tight_kernel
def slide(
    nodes: IntArray, length: int, room: IntArray, sizes: IntArray, axis: int, forward: bool
) -> None:
    """Push all parts along an axis as far as they go, to its far end or to its origin."""
    along, across = LEFT + axis, BOTTOM - axis
    if forward:
        _mirror(nodes, length, room, sizes, axis)
    for node in range(length):
        while node and nodes[node - 1, along] > nodes[node, along]:
            for column in range(3):
                nodes[node - 1, column], nodes[node, column] = (
                    nodes[node, column],
                    nodes[node - 1, column],
                )
            node -= 1
    for node in range(length):
        low, stop = nodes[node, across], 0
        high = low + sizes[nodes[node, TOKEN], 1 - axis]
        for other in range(node):
            shape, begin = nodes[other, TOKEN], nodes[other, across]
            in_the_way = (begin < high) & (begin + sizes[shape, 1 - axis] > low)
            stop = max(stop, in_the_way * (nodes[other, along] + sizes[shape, axis]))
        nodes[node, along] = stop
    if forward:
        _mirror(nodes, length, room, sizes, axis)


@inline
def _mirror(nodes: IntArray, length: int, room: IntArray, sizes: IntArray, axis: int) -> None:
    for node in range(length):
        far_edge = nodes[node, LEFT + axis] + sizes[nodes[node, TOKEN], axis]
        nodes[node, LEFT + axis] = room[axis] - far_edge
