"""A DataFrame of pandas or Polars as a table."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Protocol, runtime_checkable

from mcsopt.reading.dialects.json_tables import table_of_columns
from mcsopt.reading.table import Table
from mcsopt.support.errors import InputError

PLACE = "the DataFrame"


@runtime_checkable
class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...
    @property
    def dtypes(self) -> object: ...


def table_of_frame(frame: Any) -> Table:
    """Rows count from 1. An index that is more than a row number is a column too."""
    if len(set(map(str, frame.columns))) < len(frame.columns):
        raise InputError(f"{PLACE}: two columns have the same name")
    columns = {str(name): _values(frame[name]) for name in frame.columns}
    index = getattr(frame, "index", None)
    if index is not None and index.nlevels == 1:
        if index.name is not None:
            columns.setdefault(str(index.name), _values(index))
        elif index.dtype.kind not in "iu":
            columns.setdefault("label", _values(index))
    elif index is not None:
        for name in filter(None, index.names):
            columns.setdefault(str(name), _values(index.get_level_values(name)))
    table = table_of_columns(columns, PLACE)
    table.row_word = "row"
    return table


def _values(column: Any) -> list[object]:
    values = column.to_list()
    if getattr(column.dtype, "kind", "") == "f" and column.dtype.itemsize < 8:
        values = column.astype(str).to_list()  # As a Python float, 0.1 would grow digits.
    if hasattr(column, "isna") and (gaps := column.isna()).any():
        values = [None if gap else value for value, gap in zip(values, gaps.tolist(), strict=True)]
    return values if set(map(type, values)) <= {int, float, str} else list(map(_plain, values))


def _plain(value: object) -> object:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else value
