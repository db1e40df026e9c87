"""The sheets that the search works on, each in a slot, with its parts and its free spaces."""

from typing import NamedTuple

from mcsopt.support.arrays import FloatArray, IntArray
from mcsopt.support.jit import inline

# The columns of `Sheets.heads`. A slot that is not in use has the bin CLOSED.
BIN, LENGTH, SPACES = 0, 1, 2
CLOSED = -1
# The columns of a space, after its width and height.
NODE, JOIN = 2, 3  # In a cut tree: the node that a part would be joined to, and how.
X, Y = 2, 3  # In a free layout.


class Sheets(NamedTuple):
    """By slot. `nodes` are as in `Layouts`, and `slack` is the area that is still free."""

    heads: IntArray
    slack: FloatArray
    nodes: IntArray
    spaces: IntArray


class Shapes(NamedTuple):
    """The size of each shape, the area of each kind, and the least width and height of all."""

    sizes: IntArray
    areas: FloatArray
    least_width: int
    least_height: int


@inline
def copy_sheet(sheets: Sheets, source: int, target: int) -> None:
    heads, slack, nodes, spaces = sheets
    slack[target] = slack[source]
    for column in range(3):
        heads[target, column] = heads[source, column]
    for node in range(heads[source, LENGTH]):
        for column in range(3):
            nodes[target, node, column] = nodes[source, node, column]
    for space in range(heads[source, SPACES]):
        for column in range(4):
            spaces[target, space, column] = spaces[source, space, column]


@inline
def add_space(
    spaces: IntArray, count: int, shapes: Shapes, width: int, height: int, first: int, second: int
) -> int:
    """Append a space, unless it is too small for every part. Returns the new count."""
    if width < shapes.least_width or height < shapes.least_height or count == len(spaces):
        return count
    spaces[count, 0], spaces[count, 1] = width, height
    spaces[count, 2], spaces[count, 3] = first, second
    return count + 1
