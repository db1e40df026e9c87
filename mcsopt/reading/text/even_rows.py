"""The quick path for text in which each row is complete: columns are cut from its bytes."""

import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from mcsopt.reading.table import TEXT, Block, TextArray
from mcsopt.support.arrays import BoolArray, IntArray

_LONGEST_CUT_CELL = 128
_NEWLINE, _SPACE, _QUOTE, _HASH = b'\n "#'


class EvenRows(Block):
    """Makes Python strings only for a column that needs them, such as one with padding."""

    def __init__(
        self, first: int, raw: NDArray[np.uint8], begins: IntArray, ends: IntArray
    ) -> None:
        self.numbers = np.arange(first, first + len(ends))
        self.stride = ends.shape[1]
        self._raw, self._begins, self._ends = raw, begins, ends

    def texts(self, position: int, rows: slice = slice(None)) -> list[str]:
        cells = self._strings(self._begins[rows, position], self._ends[rows, position])
        return [cell.strip() for cell in cells]

    def column(self, position: int) -> TextArray:
        begins, ends = self._begins[:, position], self._ends[:, position]
        longest = max(1, int((ends - begins).max()))
        if longest <= _LONGEST_CUT_CELL:
            letters = sliding_window_view(self._raw, longest)[begins]
            letters *= np.arange(longest) < (ends - begins)[:, None]
            padded = (self._raw[begins] <= _SPACE) | (self._raw[ends - 1] <= _SPACE)
            if letters.max() < 128 and not padded.any():
                return letters.view(f"S{longest}").ravel().astype(TEXT)
        return super().column(position)

    def commented(self) -> BoolArray:
        firsts = self._raw[self._begins[:, 0]]
        return super().commented() if (firsts == _SPACE).any() else firsts == _HASH

    def _strings(self, begins: IntArray, ends: IntArray) -> list[str]:
        # Each cell is gathered with the byte after it, which becomes a line end to split at.
        sizes = ends - begins + 1
        stops = sizes.cumsum()
        joined = self._raw[np.arange(stops[-1]) + np.repeat(begins - stops + sizes, sizes)]
        joined[stops - 1] = _NEWLINE
        return joined.tobytes().decode(errors="surrogateescape").split("\n")[:-1]


def even_rows(chunk: str, first: int, separator: str, width: int, quoted: bool) -> Block | None:
    """The chunk's lines, if each has `width` cells and data, and quotes only wrap plain cells."""
    data = chunk.encode(errors="surrogateescape")
    raw = np.frombuffer(data + bytes(_LONGEST_CUT_CELL), np.uint8)
    count = data.count(b"\n")
    ends = np.flatnonzero((raw == ord(separator)) | (raw == _NEWLINE))
    if len(ends) != count * width or (raw[ends[width - 1 :: width]] != _NEWLINE).any():
        return None
    begins = np.concatenate([[0], ends[:-1] + 1])
    if quoted:
        wrapped = (raw[begins] == _QUOTE) & (raw[ends - 1] == _QUOTE) & (ends - begins > 1)
        if 2 * np.count_nonzero(wrapped) != data.count(b'"'):
            return None
        begins, ends = begins + wrapped, ends - wrapped
    all_begin_with_data = raw[begins[::width]].tobytes().isalnum()
    filler = rf'\n(?:[-=:+"{separator}]|[^\S\n])*+\n'
    if not all_begin_with_data and re.search(filler, "\n" + chunk):
        return None
    return EvenRows(first, raw, begins.reshape(-1, width), ends.reshape(-1, width))
