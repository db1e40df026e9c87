"""Read back the MPS text that `as_mps` wrote."""

import re
from fractions import Fraction
from itertools import zip_longest

from mcsopt.lp.export import NEGATED, OBJECTIVE, RHS, SENSE_LETTERS, as_mps
from mcsopt.lp.numbers import Exact, exact
from mcsopt.lp.program import Bin, Column, Kind, LinearProgram, PatternFamily, Row
from mcsopt.support.errors import VerificationError

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+|/0*[1-9][0-9]*)?")
_SENSES = {letter: sense for sense, letter in SENSE_LETTERS.items()}


def read_mps(text: str, format_1: bool = False) -> LinearProgram:
    """The program, with each name as a family. Only the very text that it exports as is taken.

    So no line can mean one thing here and another to a solver.
    """
    reader, lines = _Reader(), text.split("\n")
    for position, line in enumerate(lines, 1):
        try:
            reader.read(line.split())
        except (ValueError, LookupError):
            raise VerificationError(f"line {position} is not as it was exported") from None
    program = reader.program()
    for position, (found, expected) in enumerate(
        zip_longest(lines, as_mps(program, format_1).split("\n")), 1
    ):
        if found != expected:
            raise VerificationError(f"line {position} is not as it was exported")
    return program


def number(text: str) -> Exact:
    if not _NUMBER.fullmatch(text):
        raise ValueError(text)
    return int(text) if text.isdecimal() else exact(Fraction(text))


class _Reader:
    def __init__(self) -> None:
        self._program = LinearProgram("")
        self._rows: dict[str, int] = {}
        self._columns: dict[str, Column] = {}
        self._integer = False
        self._constant: Column | None = None
        self._family: str | None = None
        self._kinds: list[Kind] = []
        self._bins: list[Bin] = []

    def read(self, words: list[str]) -> None:
        match words:
            case ["NAME", name]:
                self._program.name = name
            case [letter, name] if letter in _SENSES:
                self._rows[name] = len(self._program.rows)
                self._program.rows.append(Row(name, (), _SENSES[letter], 0))
            case ["*", "patterns", name]:
                self._family = name
            case ["*", "kind", size, limit, *entries]:
                self._kinds.append(Kind(int(size), int(limit), self._entries(entries)))
            case ["*", "bin", capacity, *entries]:
                self._bins.append(Bin(int(capacity), self._entries(entries)))
            case ["marker", _, mark]:
                self._integer = mark == "'INTORG'"
            case ["PL", "bound", _]:
                pass
            case ["FR", "bound", name]:
                self._columns[name].free = True
            case ["FX", "bound", name, _]:
                self._constant = self._columns[name]
            case ["*", *note] if note == NEGATED.split():
                self._program.sign = -1
            case [column, row, value] | ["*", "exactly", column, row, value]:
                self._set(column, row, number(value))

    def program(self) -> LinearProgram:
        for column in self._columns.values():
            column.cost *= self._program.sign
            if column is self._constant:
                self._program.offset = column.cost
            else:
                self._program.columns.append(column)
        if self._family is not None:
            self._program.patterns = PatternFamily(self._family, self._kinds, self._bins)
        return self._program

    def _set(self, name: str, row: str, value: Exact) -> None:
        if name == RHS and row == OBJECTIVE:
            self._program.offset = -value
        elif name == RHS:
            rows = self._program.rows
            rows[self._rows[row]] = rows[self._rows[row]]._replace(limit=value)
        elif row == OBJECTIVE:
            self._columns.setdefault(name, Column(name, (), integer=self._integer)).cost = value
        else:
            self._columns[name].entries[self._rows[row]] = value

    def _entries(self, words: list[str]) -> dict[int, Exact]:
        pairs = zip(words[::2], words[1::2], strict=True)
        return {self._rows[row]: number(value) for row, value in pairs}
