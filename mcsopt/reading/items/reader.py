"""One table's columns as exact numbers, by the conventions of that table."""

from collections.abc import Callable
from fractions import Fraction
from itertools import chain

import numpy as np

from mcsopt.problem import limits
from mcsopt.problem.units import Gridded, places_that_fit
from mcsopt.reading.columns.names import DISABLED, among, key_of, yes_or_no
from mcsopt.reading.columns.unused import same_value
from mcsopt.reading.hints import DECIMAL_MARKS, RESOURCE, Hints
from mcsopt.reading.numbers import Exact, decimal_mark, parse_column, parse_number, parse_rounding
from mcsopt.reading.table import Cells, Table, TextArray, shown
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import SizeError

Parse = Callable[[str], Fraction]

_SIZES = ("duration", "machines", "length", "width", "height", "margin", "cost", "quantity")
_TIMES = ("duration", "start", "end", "release", "fixed")


class Reader:
    """Each method raises SizeError with the index of a row among `cells`."""

    def __init__(self, table: Table, cells: Cells, hints: Hints) -> None:
        self.table, self.cells, self.hints = table, cells, hints
        self.mark = DECIMAL_MARKS.get(hints.decimal or "") or table.mark or self._shown_mark()
        self.rounded: set[str] = set()

    def number(self, text: str) -> Fraction:
        return parse_number(text, self.mark)

    def texts(self, role: str, blank: tuple[str, ...] = ()) -> TextArray:
        """The cells, with 0 for a value that is unknown or `blank`, and in every skipped row."""
        column, blank = self.cells.columns[role], (*self.table.unknown, *blank)
        if self.cells.reasons.any():
            column[~self.cells.kept] = "0"
        for text in blank:
            column[column == text] = "0"
        return column

    def numbers(self, role: str, parse: Parse | None = None, blank: tuple[str, ...] = ()) -> Exact:
        """Times are measured, so theirs are rounded where they have too many places."""
        texts, parse = self.texts(role, blank), parse or self.number
        if role in _TIMES:
            exact, rounded = parse_rounding(texts, role, parse, self.mark)
            if rounded:
                self.rounded.add("duration" if role in ("start", "end") else role)
        else:
            exact = parse_column(texts, role, parse, self.mark)
        if (negative := (exact.whole < 0) | (exact.nanos < 0)).any():
            row = int(negative.argmax())
            raise SizeError(
                role, row, f"{shown(texts[row])} is negative; correct it or remove the row"
            )
        return exact

    def numbers_or_ones(self, role: str) -> Exact:
        if role in self.cells.columns:
            return self.numbers(role)
        count = len(self.cells.rows)
        return Exact(np.ones(count, np.int64), np.zeros(count, np.int64))

    def flags(self, role: str, empty: bool = True) -> BoolArray:
        """A column of yes and no."""
        texts = np.where(self.cells.kept, self.cells.columns[role], "").tolist()
        meaning = {text: yes_or_no(text) if text else empty for text in dict.fromkeys(texts)}
        if unclear := [text for text, flag in meaning.items() if flag is None]:
            raise SizeError(
                role, texts.index(unclear[0]), f"{shown(unclear[0])} is neither yes nor no"
            )
        return np.array([meaning[text] for text in texts], bool)

    def skip_disabled(self) -> None:
        if "enabled" in self.cells.columns:
            inverse = among(key_of(self.table.name_of("enabled")), DISABLED)
            off = self.flags("enabled", empty=False) if inverse else ~self.flags("enabled")
            self.cells.skip(off, "switched off")

    def groups(self, by_meaning: bool) -> tuple[IntArray, list[tuple[str, ...]]]:
        """The number of each row's group, and each group's values in the columns of `group_by`.

        `by_meaning` takes Birch and birch for one value, as the stock is matched.
        """
        columns = [self.cells.columns[role].tolist() for role in self.hints.group_roles()]
        for column in columns if by_meaning else ():
            firsts: dict[str, str] = {}
            spelt = {
                text: firsts.setdefault(same_value(text), text) for text in dict.fromkeys(column)
            }
            column[:] = map(spelt.get, column)
        if not columns:
            return np.zeros(len(self.cells.rows), np.int64), [()]
        number_of: dict[tuple[str, ...], int] = {}
        rows = zip(*columns, strict=True)
        numbers = [number_of.setdefault(values, len(number_of)) for values in rows]
        return np.array(numbers, np.int64), list(number_of)

    def gridded(self, role: str, exact: Exact, origins: IntArray) -> Gridded:
        """A value for each item, on the coarsest grid that holds them all."""
        if self.cells.reasons.any():
            exact = Exact(*(part * self.cells.kept for part in exact))
        if role in self.rounded:
            sizes = exact.whole[origins] + 1.0
            places = places_that_fit(float(sizes.max(initial=1)), float(sizes.sum()))
            exact = exact.rounded(places)
            self.table.notes.append(f"rounded each {role} to {places} decimal places")
        decimals = exact.decimals()
        values = exact.on_grid(decimals, role, limits.MAX_SIZE)
        each_once = len(origins) == len(values) and not self.cells.reasons.any()
        return Gridded(values if each_once else values[origins], decimals)

    def _shown_mark(self) -> str | None:
        """The decimal mark that the table's numbers show."""
        columns = [
            column
            for role, column in self.cells.columns.items()
            if role in _SIZES or role.startswith(RESOURCE) or (role in _TIMES and _bare(column))
        ]

        def holding(mark: str) -> list[str]:
            found = (column[np.strings.find(column, mark) >= 0] for column in columns)
            return list(chain.from_iterable(column.tolist() for column in found))

        commas, by_default = holding(","), self.table.point_is_decimal
        if not commas and by_default:
            return "."
        points = holding(".")
        # Where only one mark occurs, a few cells usually settle it.
        sampled = None if commas and points else decimal_mark((commas or points)[:1000], False)
        return sampled or decimal_mark(set(chain(commas, points)), by_default)


def _bare(column: TextArray) -> bool:
    """The points in 1.3.2026 say nothing about decimals."""
    return not any(":" in cell or cell.count(".") > 1 for cell in column[:100].tolist())
