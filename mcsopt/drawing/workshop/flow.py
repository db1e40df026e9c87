"""Pages that are filled from the top, line by line."""

from collections.abc import Iterator

from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from mcsopt.drawing.boxes import Box, paint
from mcsopt.drawing.workshop.layout import A4, BORDER
from mcsopt.drawing.workshop.texts import LINE, TYPE, Phrase, Phrases, blank_page

ROOM = A4[0] - 2 * BORDER


class Flow:
    """`y` is the baseline of the last line. Every page begins with the title."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._pages: list[tuple[list[Phrase], list[tuple[Box, ColorType]]]] = []
        self._turn()

    def need(self, height: float) -> None:
        """Go to a new page unless so much is left."""
        if self.y - height < BORDER:
            self._turn()

    def down(self, height: float = LINE) -> float:
        self.need(height)
        self.y -= height
        return self.y

    def line(self, text: str, size: float = TYPE, bold: bool = False) -> None:
        self.write([Phrase(BORDER, self.down(size + 3), text, size, bold=bold)])

    def write(self, phrases: list[Phrase]) -> None:
        self._pages[-1][0].extend(phrases)

    def fill(self, box: Box, colour: ColorType) -> None:
        self._pages[-1][1].append((box, colour))

    def figures(self) -> Iterator[Figure]:
        for phrases, boxes in self._pages:
            figure, axes = blank_page(*A4)
            if boxes:
                paint(axes, [box for box, _ in boxes], [colour for _, colour in boxes], 0.5)
            axes.add_artist(Phrases(phrases))
            yield figure

    def _turn(self) -> None:
        self.y = A4[1] - BORDER - 6
        self._pages.append(([Phrase(BORDER, self.y, self._title, 13, bold=True)], []))
        self.y -= 6
