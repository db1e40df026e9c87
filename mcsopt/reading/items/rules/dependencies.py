"""From the ids that each row waits for to the dependencies between items."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from mcsopt.problem import limits
from mcsopt.problem.inputs.slurm_jobs import JOB_ID, TABLE
from mcsopt.problem.rules.fitting import check_precedence
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.reading.dialects.slurm import conditions
from mcsopt.reading.dialects.slurm.job_ids import JOB
from mcsopt.reading.dialects.slurm.run_times import STAGE
from mcsopt.reading.items.reader import Reader
from mcsopt.reading.numbers import Exact
from mcsopt.reading.table import TEXT, shown
from mcsopt.support.arrays import IntArray, TextArray
from mcsopt.support.errors import InputError, SizeError

# The names among the cells of what only a Slurm script needs.
KINDS, INEXPRESSIBLE = "slurm kinds", "slurm inexpressible"

_NOTHING = {"", "-", "(null)", "null", "none", "n/a", "na", "nan"}
_AMBIGUOUS = -1
_PLAIN = "afterok"


def read_dependencies(
    reader: Reader, copies: IntArray, releases: Exact | None = None
) -> Precedence:
    """Each copy of a row waits for every copy of the rows that it names.

    A skipped row passes on its predecessors, and its release, for which `releases` is changed.
    """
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
        _past_skipped(earlier, between_rows.order, copies.tolist(), releases, finder)
        between_rows = _precedence(earlier)
    between_items = _between_copies(between_rows, copies)
    if "command" in columns:
        texts: TextArray = np.zeros((2, len(copies)), TEXT)
        columns[KINDS], columns[INEXPRESSIBLE] = texts
        for row, kinds in finder.kinds.items():
            each = (
                kinds.get(other, _PLAIN) for other in earlier[row] for _ in range(copies[other])
            )
            columns[KINDS][row] = ",".join(each)
        for row, cause in finder.inexpressible.items():
            columns[INEXPRESSIBLE][row] = cause
    return between_items


class _Finder:
    """Also notes, by row, the kinds other than afterok, and what no script could express."""

    def __init__(self, reader: Reader, ids: list[str]) -> None:
        self._table, self._cells, self._ids = reader.table, reader.cells, ids
        self._kept = reader.cells.kept.tolist()
        self._jobs = reader.cells.columns[JOB].tolist() if JOB in reader.cells.columns else ids
        self._row_of = self._rows_by_name(self._jobs) if self._jobs is not ids else {}
        self._row_of |= self._rows_by_name(ids)
        self.kinds: dict[int, dict[int, str]] = {}
        self.inexpressible: dict[int, str] = {}

    def _rows_by_name(self, names: list[str]) -> dict[str, int]:
        row_of: dict[str, int] = {}
        for row, name in enumerate(names):
            other = row_of.setdefault(name, row)
            if other != row and self._kept[row]:  # A skipped row yields its id.
                row_of[name] = _AMBIGUOUS if other == _AMBIGUOUS or self._kept[other] else row
        return row_of

    def rows(self, cell: str, row: int) -> list[int]:
        found: dict[int, str] = {}
        for name, kind in self._names(cell, row):
            for other in self._rows_of(name, row):
                if found.setdefault(other, kind) != kind:
                    self.inexpressible.setdefault(row, f"it waits for {shown(name)} in two ways")
                if kind != _PLAIN:
                    self.kinds.setdefault(row, {})[other] = kind
        return list(found)

    def pass_over(self, skipped: int, row: int) -> None:
        """A script has no job for a skipped row, so only a chain of successes can go through it."""
        if any(
            skipped in rows for rows in (self.kinds.get(row, {}), self.kinds, self.inexpressible)
        ):
            self.inexpressible[row] = f"it depends on {shown(self._ids[skipped])}, which is skipped"

    def _names(self, cell: str, row: int) -> Iterator[tuple[str, str]]:
        """An id may itself hold spaces or commas, so the longest match comes first."""
        for part in [cell] if cell in self._row_of else re.split(r"\s*[,;]\s*", cell):
            part = part if part in self._row_of or "_[" in part else part.strip("[]'\"")
            for word in [part] if part in self._row_of else part.split():
                if word not in self._row_of and conditions.matches(word):
                    if cause := conditions.inexpressible(word):
                        self.inexpressible[row] = cause
                    yield from conditions.job_ids(word, self._jobs[row], self._table.warnings)
                else:
                    yield word, _PLAIN

    def _rows_of(self, name: str, row: int) -> list[int]:
        # A data frame writes 12 as 12.0 in a column with gaps.
        found = self._row_of.get(name, self._row_of.get(name.removesuffix(".0"))) if name else None
        if found == _AMBIGUOUS:
            twins = [at for at, job in enumerate(self._jobs) if name in (job, self._ids[at])]
            where = " and ".join(map(str, self._cells.rows[twins[:2]]))
            cause = f"{shown(name)} is the id of {self._table.row_word}s {where}; make ids unique"
            raise SizeError("after", row, cause)
        if found is not None:
            return [found]
        if members := conditions.members(name, self._families):
            return members
        if name.lower() in _NOTHING or name in self._table.unknown or not self._kept[row]:
            return []
        if members is not None or (self._is_listing and JOB_ID.fullmatch(name.removesuffix("?"))):
            self._table.notes.append("a job that is not listed is taken to have ended")
            self.inexpressible[row] = f"it waits for {shown(name.rstrip('?'))}, which is not listed"
            return []
        cause = f"no job has the id {shown(name)}; add that job, or drop the dependency"
        raise SizeError("after", row, cause)

    @property
    def _is_listing(self) -> bool:
        """Slurm lists only some of its jobs, while a user's table should be complete."""
        return self._table.origin not in ("", TABLE) or STAGE in self._cells.columns

    @cached_property
    def _families(self) -> dict[str, list[int]]:
        return conditions.families(self._jobs)


def _precedence(earlier: list[list[int]]) -> Precedence:
    firsts = np.cumsum([0, *map(len, earlier)])
    return Precedence(firsts, np.fromiter(chain.from_iterable(earlier), np.int64))


def _past_skipped(
    earlier: list[list[int]],
    order: IntArray,
    copies: list[int],
    releases: Exact | None,
    finder: _Finder,
) -> None:
    """Whoever waits for a skipped row waits for what that row waited for."""
    total = 0
    for row in order.tolist():
        for skipped in (other for other in earlier[row] if not copies[other]):
            finder.pass_over(skipped, row)
            if releases is not None:
                whole, nanos = releases
                whole[row], nanos[row] = max((whole[at], nanos[at]) for at in (row, skipped))
        passed = ([other] if copies[other] else earlier[other] for other in earlier[row])
        earlier[row] = list(dict.fromkeys(chain.from_iterable(passed)))
        total = _counted(total + len(earlier[row]), row)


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
