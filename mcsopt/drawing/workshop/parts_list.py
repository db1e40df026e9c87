"""The parts on one sheet by id and size, each kind with a key for where its id has no room."""

from collections import Counter
from collections.abc import Iterable
from string import ascii_uppercase
from typing import NamedTuple

from matplotlib.axes import Axes

from mcsopt.drawing.axes import printable
from mcsopt.drawing.boxes import Box
from mcsopt.drawing.wording import size_text, with_unit
from mcsopt.drawing.workshop.texts import LINE, Phrases, TextTable
from mcsopt.problem.instance import Instance
from mcsopt.support.arrays import IntArray
from mcsopt.support.texts import abridged


class Kind(NamedTuple):
    name: str
    size: str
    kept: tuple[str, ...]


def kind_of(instance: Instance, copies: IntArray) -> Kind:
    """Of the items that have one place on the repeats of a layout."""
    name = "" if instance.ids is None else printable(abridged(instance.ids[copies].tolist()))
    kept = tuple(printable(abridged(column[copies].tolist())) for _, column in instance.kept)
    size = size_text(instance, instance.widths[copies[0]], instance.heights[copies[0]])
    return Kind(name, size, kept)


class PartsList:
    """Lengths are in points. The `tables` follow each other, and the first is that of the parts."""

    def __init__(self, instance: Instance, places: Iterable[IntArray]) -> None:
        self.kinds = {int(copies[0]): kind_of(instance, copies) for copies in places}
        counts = Counter(self.kinds.values())
        self._keys = {kind: _letters(rank) for rank, kind in enumerate(counts)}
        lines = [
            (key, kind.name, with_unit(kind.size, instance), f"qty {counts[kind]:,}", *kind.kept)
            for kind, key in self._keys.items()
        ]
        names = [printable(name) for name, _ in instance.kept]
        header = ["", "part", "size", "", *names] if names else []
        self.tables = [TextTable(lines, "<<>>" + "<" * len(names), header)]

    def key_of(self, item: int) -> str:
        return self._keys[self.kinds[item]]

    def fits_across(self, width: float) -> bool:
        return all(table.width <= width + 2 * LINE for table in self.tables)

    def height_within(self, width: float) -> float:
        return sum(table.height_within(width) + LINE for table in self.tables) - LINE

    def write(self, axes: Axes, area: Box) -> None:
        """As many lines as the area holds."""
        top = area.y + area.height
        for table in self.tables:
            height = min(table.height_within(area.width), top - area.y)
            axes.add_artist(Phrases(table.phrases(area._replace(y=top - height, height=height))))
            top -= height + LINE


def _letters(rank: int) -> str:
    """A to Z, then AA. A number would be mistaken for an id or a size."""
    more, last = divmod(rank, len(ascii_uppercase))
    return (_letters(more - 1) if more else "") + ascii_uppercase[last]
