"""Text on a page: many short strings at once, and tables of them. Lengths are in points."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from mcsopt.drawing.boxes import Box, text_length
from mcsopt.support.arrays import ceil_div

TYPE, LINE = 8.5, 11.5
QUIET = "#666666"

_CELL_GAP, _COLUMN_GAP = 8, 14


class Phrase(NamedTuple):
    """It begins at x, on the baseline y."""

    x: float
    y: float
    text: str
    size: float = TYPE
    colour: str = "black"
    bold: bool = False


class Phrases(Artist):
    """Matplotlib's own text is laid out anew for each string, which takes most of a page's time."""

    zorder = 4

    def __init__(self, phrases: Sequence[Phrase]) -> None:
        super().__init__()
        self.phrases = phrases

    def draw(self, renderer: RendererBase) -> None:
        fonts = cache(lambda size, bold: FontProperties(size=size, weight="bold" if bold else None))
        context = renderer.new_gc()
        for x, y, text, size, colour, bold in self.phrases:
            if text:
                context.set_foreground(colour)
                renderer.draw_text(context, x, y, text, fonts(size, bold), 0)
        context.restore()


def blank_page(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width / 72, height / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return figure, axes


def wrapped(phrases: Sequence[str], between: str, width: float, size: float = TYPE) -> list[str]:
    """Lines that break only between the phrases."""
    lines: list[str] = []
    for phrase in phrases:
        if lines and text_length(lines[-1] + between + phrase, size) <= width:
            lines[-1] += between + phrase
        else:
            lines.append(phrase)
    return [line + between.rstrip() for line in lines[:-1]] + lines[-1:]


class TextTable:
    """It flows into as many columns as fit. `aligned` has < or > for each cell."""

    def __init__(
        self, lines: Sequence[Sequence[str]], aligned: str, header: Sequence[str] = ()
    ) -> None:
        self._lines, self._aligned, self._header = lines, aligned, header
        cells = zip(*lines, *([header] if header else []), strict=True)
        self._widths = [max(text_length(text, TYPE) for text in column) for column in cells]
        self.width = sum(width + _CELL_GAP for width in self._widths) + _COLUMN_GAP

    def height_within(self, width: float) -> float:
        rows = ceil_div(len(self._lines), self._columns(width))
        return LINE * (rows + bool(self._header)) if rows else 0

    def phrases(self, area: Box) -> list[Phrase]:
        """As many lines as the area holds."""
        rows, top = round(area.height / LINE) - bool(self._header), area.y + area.height
        phrases = []
        for column in range(self._columns(area.width) if rows > 0 else 0):
            x, lines = area.x + column * self.width, self._lines[column * rows :][:rows]
            if lines and self._header:
                phrases += self.line(self._header, x, top - LINE, QUIET)
            for row, cells in enumerate(lines, 1 + bool(self._header)):
                phrases += self.line(cells, x, top - row * LINE)
        return phrases

    def line(self, cells: Sequence[str], x: float, y: float, colour: str = "black") -> list[Phrase]:
        phrases = []
        for text, width, side in zip(cells, self._widths, self._aligned, strict=True):
            indent = width - text_length(text, TYPE) if side == ">" else 0
            phrases.append(Phrase(x + indent, y, text, TYPE, colour))
            x += width + _CELL_GAP
        return phrases

    def _columns(self, width: float) -> int:
        return max(1, int((width + _COLUMN_GAP) / self.width))
