"""Typed access to a result file, which nothing vouches for. A key that nobody takes is refused."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from mcsopt.problem import limits
from mcsopt.problem.plan import MAX_COORDINATE
from mcsopt.reading.dialects.json_tables import parse_json
from mcsopt.reading.numbers import Exact, parse_column, parse_number
from mcsopt.reading.table import TEXT
from mcsopt.support.arrays import IntArray, TextArray
from mcsopt.support.errors import InputError
from mcsopt.support.texts import Literal, plain

Part = dict[str, Any]  # A JSON object.
NUMBER = (int, Literal)


class Malformed(Exception):
    """The file lacks a part of a result or has a foreign one, so there is nothing to verify."""


def parse(text: str, place: str) -> Part:
    """The file's JSON object. Readers disagree on a key that is given twice, so none may be."""
    if not text.lstrip().startswith("{"):
        raise Malformed("it is no JSON object")
    return parse_json(text, place, _without_repeats)


def _without_repeats(pairs: list[tuple[str, object]]) -> Part:
    part = dict(pairs)
    if len(part) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise Malformed(f"it gives the key {_quoted(key)} twice")
    return part


class Fields:
    """One JSON object. Each method takes a key, and checks the kind of its value."""

    def __init__(self, values: Part, path: str = "") -> None:
        self._values, self._path = values, path
        self._taken: set[str] = set()
        self._parts: list[Fields] = []

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def finish(self) -> None:
        """Refuse the keys that were not taken, here and in the parts within."""
        if unknown := self._values.keys() - self._taken:
            where = f" in {self._path!r}" if self._path else ""
            raise Malformed(
                f"it has a key{where} that this release does not know, {_quoted(min(unknown))}"
            )
        for part in self._parts:
            part.finish()

    def take(self, key: str, *kinds: type) -> Any:
        if key not in self._values:
            raise Malformed(f"it has no {self._name(key)!r}")
        if kinds and type(self._values[key]) not in kinds:
            raise self._wrong_kind(key)
        self._taken.add(key)
        return self._values[key]

    def listed(self, key: str, *kinds: type) -> list[Any]:
        values = self.take(key, list)
        if not set(map(type, values)) <= set(kinds):
            raise self._wrong_kind(key)
        return values

    def part(self, key: str) -> Fields:
        self._parts.append(Fields(self.take(key, dict), self._name(key)))
        return self._parts[-1]

    def parts(self, key: str) -> list[Fields]:
        name = self._name(key)
        parts = [Fields(values, name) for values in self.listed(key, dict)]
        self._parts += parts
        return parts

    def data(self, key: str) -> Part:
        """An object of any keys, as plain data. Whoever reads it must check it."""
        level: list[Part | list[object]] = [self.take(key, dict)]
        for _ in range(limits.MAX_RESULT_DEPTH):
            inner = (each.values() if isinstance(each, dict) else each for each in level)
            level = [part for parts in inner for part in parts if isinstance(part, dict | list)]
        if level:
            raise Malformed(
                f"{self._name(key)!r} is nested deeper than {limits.MAX_RESULT_DEPTH} levels"
            )
        return plain(self._values[key])

    def column(self, key: str, decimals: int) -> IntArray:
        """Numbers in the user's units, on a grid with so many decimal places."""
        return _on_grid(self.listed(key, *NUMBER), key, decimals)

    def number(self, key: str, decimals: int) -> int:
        return int(_on_grid([self.take(key, *NUMBER)], key, decimals)[0])

    def whole(self, key: str, low: int, high: int) -> int:
        if not low <= (value := self.take(key, int)) <= high:
            raise Malformed(f"{self._name(key)!r} must be from {low:,} to {high:,}")
        return value

    def decimal_places(self, key: str) -> int:
        return self.whole(key, 0, limits.MAX_DECIMALS)

    def text(self, key: str) -> str:
        return str(self._unicode([self.take(key, str)], key)[0])

    def texts(self, key: str) -> TextArray | None:
        """An optional column of text."""
        return self.text_column(key) if key in self else None

    def text_column(self, key: str) -> TextArray:
        return self._unicode(self.listed(key, str), key)

    def _unicode(self, values: list[str], key: str) -> TextArray:
        try:
            return np.array(values, TEXT)
        except (UnicodeError, TypeError):
            raise Malformed(f"an entry of {self._name(key)!r} is not Unicode text") from None

    def _name(self, key: str) -> str:
        return f"{self._path}.{key}" if self._path else key

    def _wrong_kind(self, key: str) -> Malformed:
        return Malformed(f"{self._name(key)!r} holds the wrong kind of value")


def _on_grid(values: list[int], name: str, decimals: int) -> IntArray:
    if Literal not in set(map(type, values)) and max(map(abs, values), default=0) < 2**63:
        exact = Exact(np.array(values, np.int64), np.zeros(len(values), np.int64))
    else:
        exact = parse_column(np.array(list(map(str, values)), TEXT), name, parse_number)
    if exact.decimals() > decimals:
        raise InputError(f"{name}: a value has more than the stated {decimals} decimal places")
    return exact.on_grid(decimals, name, MAX_COORDINATE)


def _quoted(key: str) -> str:
    return ascii(key[:60])
