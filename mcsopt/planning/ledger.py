"""The table of a batch on disk, from which a rerun resumes."""

import csv
import io
import os
import time
from collections.abc import Sequence

from mcsopt.planning.report import FIGURES, Report, Row
from mcsopt.reading.source import decode, fetch
from mcsopt.support.atomic import PathLike, check_writable
from mcsopt.support.errors import InputError
from mcsopt.support.texts import defused

COLUMNS = ("file", "problem", "size", "count", "items", "skipped", *FIGURES, "key")
GROUPED_COLUMNS = (COLUMNS[0], "group", *COLUMNS[1:])

_NUMBERS = ("count", "items", "skipped", "objective", "lower_bound", "gap", "ratio", "additive")
# The whole table is rewritten each time, which keeps it complete at every moment.
SECONDS_BETWEEN_SAVES = 0.5


class Ledger:
    """The rows of each run, by key: one row, or one for each group.

    A key is "RUN-INPUTS": which run it is, and the data and options that it had.
    """

    def __init__(self, path: PathLike | None, keys: list[str], columns: Sequence[str]) -> None:
        self._path, self._keys, self._columns = path, keys, columns
        self._rows: dict[str, list[Row]] = {}
        self._unsaved = False
        self._next_save = 0.0
        if path is not None:
            if not os.fspath(path).lower().endswith(".csv"):
                raise InputError(f"{path}: a batch resumes from a CSV; end the name in .csv")
            check_writable(path)
            if os.path.isfile(path) and os.path.getsize(path):
                self._rows = _read(path)
        runs = {_run_of(key) for key in keys}
        self._others = [rows for key, rows in self._rows.items() if _run_of(key) not in runs]
        self._earlier = {_run_of(key): rows for key, rows in self._rows.items()}

    def is_done(self, key: str) -> bool:
        return key in self._rows and all(row["status"] != "error" for row in self._rows[key])

    def add(self, key: str, rows: list[Row]) -> None:
        self._rows[key] = rows
        self._unsaved = True

    def rows(self) -> list[Row]:
        """The rows of this batch, in its order."""
        return _with_columns(self._columns, [self._rows.get(key, []) for key in self._keys])

    def save(self, *, now: bool = False) -> None:
        """Write the table. Earlier rows stay until the same run has new ones."""
        if self._path is None or not self._unsaved:
            return
        if now or time.monotonic() >= self._next_save:
            own = [self._rows.get(key, self._earlier.get(_run_of(key), [])) for key in self._keys]
            runs = [*self._others, *own]
            grouped = any(row.get("group") for rows in runs for row in rows)
            columns = GROUPED_COLUMNS if grouped else self._columns
            Report(columns, _with_columns(columns, runs)).save(self._path)
            self._unsaved, self._next_save = False, time.monotonic() + SECONDS_BETWEEN_SAVES


def _with_columns(columns: Sequence[str], runs: list[list[Row]]) -> list[Row]:
    return [
        row if len(row) == len(columns) else {name: row.get(name) for name in columns}
        for rows in runs
        for row in rows
    ]


def _run_of(key: str) -> str:
    return key.partition("-")[0]


def _read(path: PathLike) -> dict[str, list[Row]]:
    reader = csv.reader(io.StringIO(decode(fetch(path))))
    try:
        if (columns := tuple(next(reader, ()))) not in (COLUMNS, GROUPED_COLUMNS):
            raise ValueError
        runs: dict[str, list[Row]] = {}
        for cells in filter(None, reader):
            row = {name: _value(name, text) for name, text in zip(columns, cells, strict=True)}
            runs.setdefault(str(row["key"] or ""), []).append(row)
        return runs
    except (ValueError, csv.Error):
        raise InputError(
            f"{path}, row {reader.line_num}: is not from a table that batch wrote, and would be "
            "overwritten; choose another name for the output"
        ) from None


def _value(name: str, text: str) -> str | float | None:
    if not text:
        return None
    if name == "proven":
        return text.lower() == "true"
    if name in (*_NUMBERS, "seconds"):
        return int(text) if text.isdecimal() else float(text)
    return text[1:] if text[0] == "'" and defused(text[1:]) == text else text
