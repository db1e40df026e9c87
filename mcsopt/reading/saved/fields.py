"""Typed access to the fields of a result file, which nothing vouches for."""

from typing import Any

import numpy as np

from mcsopt.problem import limits
from mcsopt.problem.plan import MAX_COORDINATE
from mcsopt.reading.dialects.json_tables import Literal
from mcsopt.reading.numbers import Exact, parse_column, parse_number
from mcsopt.reading.table import TEXT
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError

Part = dict[str, Any]  # A JSON object.
NUMBER = (int, Literal)


class Malformed(Exception):
    """The file lacks a part of a result, so there is nothing to verify."""


def column(part: Part, name: str, decimals: int) -> IntArray:
    values = listed(part, name, *NUMBER)
    if Literal not in set(map(type, values)) and max(map(abs, values), default=0) < 2**63:
        exact = Exact(np.array(values, np.int64), np.zeros(len(values), np.int64))
    else:
        exact = parse_column(np.array(list(map(str, values)), TEXT), name, parse_number)
    if exact.decimals() > decimals:
        raise InputError(f"{name}: a value has more than the stated {decimals} decimal places")
    return exact.on_grid(decimals, name, MAX_COORDINATE)


def field(whole: Part, name: str, *kinds: type) -> Any:
    if name not in whole:
        raise Malformed(f"it has no {name!r}")
    if kinds and type(whole[name]) not in kinds:
        raise Malformed(f"{name!r} holds the wrong kind of value")
    return whole[name]


def listed(whole: Part, name: str, *kinds: type) -> list[Any]:
    values = field(whole, name, list)
    if not set(map(type, values)) <= set(kinds):
        raise Malformed(f"{name!r} holds the wrong kind of value")
    return values


def number(part: Part, name: str, decimals: int) -> int:
    return int(column({name: [field(part, name, *NUMBER)]}, name, decimals)[0])


def texts(part: Part, name: str) -> Any:
    """An optional column of text."""
    try:
        return np.array(listed(part, name, str), TEXT) if name in part else None
    except (UnicodeError, TypeError):
        raise Malformed(f"an entry of {name!r} is not Unicode text") from None


def decimal_places(part: Part, name: str) -> int:
    if not 0 <= (places := field(part, name, int)) <= limits.MAX_DECIMALS:
        raise Malformed(f"'decimals' must be from 0 to {limits.MAX_DECIMALS}")
    return places
