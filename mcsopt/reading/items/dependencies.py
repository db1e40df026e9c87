"""From the ids that each row waits for to the dependencies between items."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from mcsopt.problem import limits
from mcsopt.problem.rules.fitting import check_precedence
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.reading.dialects.slurm import conditions
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.table import shown
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError, SizeError

_NOTHING = {"", "-", "(null)", "null", "none", "n/a", "na", "nan"}
_AMBIGUOUS = -1


def read_dependencies(reader: Reader, copies: IntArray) -> Precedence:
    """Each copy of a row waits for every copy of the rows that it names."""
    columns = reader.cells.columns
    if "id" not in columns and copies.max(initial=1) > 1:
        raise InputError(
            f"{reader.table.place}: rows with a quantity need ids to wait for; give --id-column"
        )
    ids = columns["id"].tolist() if "id" in columns else list(map(str, range(len(copies))))
    finder, earlier, total = _Finder(reader, ids), [], 0
    for row, cell in enumerate(columns["after"].tolist()):
        earlier.append(finder.rows(cell, row) if cell else [])
        total = _counted(total + len(earlier[-1]), row)
    between_rows = _precedence(earlier)
    check_precedence(between_rows, ids.__getitem__)
    if not copies[between_rows.earlier].all():
        between_rows = _precedence(_past_skipped(earlier, between_rows.order, copies.tolist()))
    return _between_copies(between_rows, copies)


class _Finder:
    def __init__(self, reader: Reader, ids: list[str]) -> None:
        self._table, self._cells, self._ids = reader.table, reader.cells, ids
        self._kept = reader.cells.kept.tolist()
        self._row_of: dict[str, int] = {}
        for row, name in enumerate(ids):
            other = self._row_of.setdefault(name, row)
            if other != row and self._kept[row]:  # A skipped row yields its id.
                taken = other == _AMBIGUOUS or self._kept[other]
                self._row_of[name] = _AMBIGUOUS if taken else row

    def rows(self, cell: str, row: int) -> list[int]:
        found = chain.from_iterable(self._rows_of(name, row) for name in self._names(cell, row))
        return list(dict.fromkeys(found))

    def _names(self, cell: str, row: int) -> Iterator[str]:
        """An id may itself hold spaces or commas, so the longest match comes first."""
        for part in [cell] if cell in self._row_of else re.split(r"\s*[,;]\s*", cell):
            part = part if part in self._row_of or "_[" in part else part.strip("[]'\"")
            for word in [part] if part in self._row_of else part.split():
                if word not in self._row_of and conditions.matches(word):
                    yield from conditions.job_ids(word, self._ids[row], self._table.warnings)
                else:
                    yield word

    def _rows_of(self, name: str, row: int) -> list[int]:
        # A data frame writes 12 as 12.0 in a column with gaps.
        found = self._row_of.get(name, self._row_of.get(name.removesuffix(".0"))) if name else None
        if found == _AMBIGUOUS:
            rows = self._cells.rows[[at for at, each in enumerate(self._ids) if each == name][:2]]
            where = " and ".join(map(str, rows))
            cause = f"{shown(name)} is the id of {self._table.row_word}s {where}; make ids unique"
            raise SizeError("after", row, cause)
        if found is not None:
            return [found]
        if members := conditions.members(name, self._families):
            return members
        if name.lower() in _NOTHING or name in self._table.unknown or not self._kept[row]:
            return []
        cause = f"no job has the id {shown(name)}; add that job, or drop the dependency"
        raise SizeError("after", row, cause)

    @cached_property
    def _families(self) -> dict[str, list[int]]:
        return conditions.families(self._ids)


def _precedence(earlier: list[list[int]]) -> Precedence:
    firsts = np.cumsum([0, *map(len, earlier)])
    return Precedence(firsts, np.fromiter(chain.from_iterable(earlier), np.int64))


def _past_skipped(earlier: list[list[int]], order: IntArray, copies: list[int]) -> list[list[int]]:
    """Whoever waits for a skipped row waits for what that row waited for."""
    total = 0
    for row in order.tolist():
        passed = ([other] if copies[other] else earlier[other] for other in earlier[row])
        earlier[row] = list(dict.fromkeys(chain.from_iterable(passed)))
        total = _counted(total + len(earlier[row]), row)
    return earlier


def _between_copies(rows: Precedence, copies: IntArray) -> Precedence:
    pairs = copies[rows.earlier] * copies[rows.later]
    if (too_many := pairs.cumsum(dtype=float) > limits.MAX_DEPENDENCIES).any():
        _counted(limits.MAX_DEPENDENCIES + 1, int(rows.later[too_many.argmax()]))
    first_item = copies.cumsum() - copies
    entries = np.repeat(np.arange(len(pairs)), pairs)
    within = np.arange(len(entries)) - (pairs.cumsum() - pairs)[entries]
    earlier, later = rows.earlier[entries], rows.later[entries]
    later_copy, earlier_copy = np.divmod(within, copies[earlier])
    return Precedence.of_pairs(
        first_item[earlier] + earlier_copy, first_item[later] + later_copy, int(copies.sum())
    )


def _counted(total: int, row: int) -> int:
    if total > limits.MAX_DEPENDENCIES:
        cause = f"this makes more than the limit of {limits.MAX_DEPENDENCIES:,} dependencies"
        raise SizeError("after", row, cause + "; let one short job stand between large groups")
    return total
