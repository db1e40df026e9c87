"""A table with one row for each run."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from mcsopt.problem.result import Result
from mcsopt.support.atomic import PathLike, replacing
from mcsopt.support.errors import McsoptError
from mcsopt.support.texts import defused
from mcsopt.writing.saving import format_of

if TYPE_CHECKING:
    import pandas

Row = dict[str, Any]

SUFFIXES = (".csv", ".xlsx")
FIGURES = (
    *("method", "status", "objective", "lower_bound", "bound_source", "gap"),
    *("ratio", "additive", "proven", "seconds", "error"),
)
_NOT_PRINTED = ("problem", "bound_source", "additive", "proven", "skipped", "key")
_TEXT = ("file", "group", "method", "status", "ratio", "error")


@dataclass(frozen=True, repr=False)
class Report:
    """Rows as dictionaries. It prints as a table, and can be iterated and indexed."""

    columns: Sequence[str]
    rows: list[Row]
    interrupted: bool = False
    results: dict[str, Result] = field(default_factory=dict)  # By method, from `compare`.

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, index: int) -> Row:
        return self.rows[index]

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {"rows": self.rows, "interrupted": self.interrupted}

    def to_frame(self) -> pandas.DataFrame:
        try:
            import pandas
        except ImportError:
            raise McsoptError("to_frame needs pandas; run: pip install pandas") from None
        return pandas.DataFrame(self.rows, columns=list(self.columns))

    def save(self, path: PathLike) -> None:
        """Write the table as .csv or .xlsx, atomically."""
        cells = [[row[name] for name in self.columns] for row in self.rows]
        suffix = format_of(path, SUFFIXES)
        with replacing(path) as stream:
            if suffix == ".xlsx":
                from mcsopt.writing.workbook import write_workbook

                write_workbook(stream, self.columns, cells)
            else:
                text = io.StringIO()
                rows = ([defused(c) if isinstance(c, str) else c for c in row] for row in cells)
                csv.writer(text, lineterminator="\n").writerows([self.columns, *rows])
                stream.write(text.getvalue().encode(errors="backslashreplace"))

    def __repr__(self) -> str:
        printed = []
        for name in self.columns:
            cells = [_printed(row, name) for row in self.rows]
            if name not in _NOT_PRINTED and (any(cells) or not cells):
                cells.insert(0, {"ratio": "guarantee"}.get(name, name).replace("_", " "))
                widest = max(map(len, cells))
                printed.append(
                    [c.ljust(widest) if name in _TEXT else c.rjust(widest) for c in cells]
                )
        return "\n".join("  ".join(line).rstrip() for line in zip(*printed, strict=True))


def figures_of(result: Result) -> Row:
    summary = result.summary()
    summary |= summary["guarantee"] or {}
    return {name: summary.get(name) for name in FIGURES}


def failure(method: str, error: BaseException) -> Row:
    cause = str(error) if isinstance(error, McsoptError) else f"{type(error).__name__}: {error}"
    message = " ".join(cause.split())
    return dict.fromkeys(FIGURES) | {"method": method, "status": "error", "error": message}


def _printed(row: Row, name: str) -> str:
    value = row[name]
    if value is None:
        return ""
    if name == "ratio":
        additive = f" + {row['additive']:,}" if row["additive"] else ""
        return f"{value:.4g} x opt{additive}: {'proven' if row['proven'] else 'not proven'}"
    if isinstance(value, str):
        return "".join(filter(str.isprintable, value))
    return format(value, {"gap": ".2%", "seconds": ".2f"}.get(name, ","))
