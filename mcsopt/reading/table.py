"""The one shape that every input format is brought into: named columns of text cells."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcsopt.problem import limits
from mcsopt.reading.columns.names import Layout
from mcsopt.reading.hints import Hints
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import InputError

TEXT = np.dtypes.StringDType()
TextArray = NDArray[np.str_]
Row = tuple[int, list[str]]
SKIP_COMMENTS = "--skip-comments passes over rows that begin with #"
ROWS_PER_FILE = 2**32  # Of several files, each numbers its rows from its own multiple of this.

# Small enough that the rows are freed before the garbage collector has to look at them.
_BLOCK_ROWS = 256
_SAMPLE_ROWS = 100
_RULE = re.compile(r"[\s:+]*[-=]{3}[-=\s:+]*")


class Request(NamedTuple):
    """What a dialect is asked for: the file's name in messages, the roles, and the user's word."""

    place: str
    layout: Layout
    hints: Hints


@dataclass
class Block:
    """Some rows, flat: column c is `cells[c::stride]`. Only one block is in memory at a time."""

    numbers: Sequence[int] | IntArray
    cells: Sequence[Any]
    stride: int

    def texts(self, position: int, rows: slice = slice(None)) -> list[str]:
        return list(map(str.strip, self.cells[position :: self.stride][rows]))

    def column(self, position: int) -> TextArray:
        return np.array(self.texts(position), TEXT)

    def commented(self) -> BoolArray:
        return np.array([cell.startswith("#") for cell in self.texts(0)], bool)


@dataclass
class Cells:
    """The columns that have a role, the number of each row, and all of the last row."""

    rows: IntArray
    columns: dict[str, TextArray]
    last_row: list[str]
    reasons: NDArray[np.int8]  # For each row, an index into `causes`.
    commented: BoolArray  # Whether the row begins with #.
    watched: dict[int, IntArray]  # For a column's position, the code of each cell.
    causes: list[str] = field(default_factory=lambda: [""])

    @property
    def kept(self) -> BoolArray:
        return self.reasons == 0

    def skip(self, rows: IntArray | BoolArray, cause: str) -> None:
        """Count these rows (indices or a mask) as skipped, unless they are already."""
        if len(earlier := self.reasons[rows]):
            self.causes.append(cause)
            self.reasons[rows] = np.where(earlier, earlier, len(self.causes) - 1)

    def take(self, rows: IntArray) -> None:
        """Go on with these rows alone. The others are no records at all, so none is counted."""
        self.rows, self.reasons = self.rows[rows], self.reasons[rows]
        self.columns = {role: column[rows] for role, column in self.columns.items()}
        self.commented = self.commented[rows]
        self.watched = {position: codes[rows] for position, codes in self.watched.items()}


@dataclass
class Table:
    """A file's rows below its header, and what its format says about them."""

    place: str
    names: list[str]
    blocks: Iterable[Block]
    row_word: str = "row"
    columns: dict[str, int] = field(default_factory=dict)  # Role, such as "duration" -> position.
    guessed: list[str] = field(default_factory=list)  # The roles that were found by a usual name.
    known: bool = False  # Whether a dialect knows every column, so that nothing is guessed.
    steps: list[Callable[[Cells], None]] = field(default_factory=list)  # Run once it is collected.
    watched: dict[int, dict[str, int]] = field(default_factory=dict)  # Position -> text -> code.
    materials: dict[int, dict[int, list[str]]] = field(default_factory=dict)  # Those of each group.
    thickness: int | None = None  # The position of a height or depth that is the thickness.
    mark: str | None = None  # The decimal mark, if the format fixes it.
    point_is_decimal: bool = True  # Whether 1.234 stands as it is, if no cell speaks against it.
    seconds_per_unit: int | None = None
    clock_unit: int | None = None  # The seconds in the first part of 12:30.
    is_log: bool = False  # Whether its moments count from some earlier time than the first job's.
    unknown: tuple[str, ...] = ()  # How a log marks a value that it does not have.
    remedy: str = ""  # For a column that is missing, or a cell that cannot be read.
    capacity: str | list[str] | None = None
    count: int | None = None
    partitions: list[int] = field(default_factory=list)  # The parts that the capacity comes in.
    hints: Hints | None = None  # The user's, with those that the format implies.
    origin: str = ""  # Of jobs in Slurm's fields: one of slurm_jobs.ORIGINS.
    obstacle: str = ""  # Why no Slurm script can take them.
    files: list[str] = field(default_factory=list)  # If there are several. See ROWS_PER_FILE.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # Warnings that stop `cut`.

    def name_of(self, role: str) -> str:
        return self.names[self.columns[role]].strip() if role in self.columns else ""

    def implies(self, hints: Hints, after: str, resources: dict[str, int]) -> None:
        """For a format that states dependencies and amounts. What the user says comes first."""
        given = hints.resources or {}
        stated = {name: n for name, n in resources.items() if name not in map(str.upper, given)}
        self.hints = replace(
            hints, after_column=hints.after_column or after, resources={**stated, **given} or None
        )

    def fault(self, row: int, role: str, cause: str) -> InputError:
        file, row = divmod(row, ROWS_PER_FILE)
        place = f"{self.files[file] if self.files else self.place}, {self.row_word} {row}"
        if role in self.columns:
            place += f", column {self.name_of(role) or self.columns[role] + 1!r}"
        return InputError(f"{place}: {cause}")

    def sample(self, position: int, aligned: bool = False) -> list[str]:
        """A column's first cells. Unless they must be `aligned`, without a repeated header."""
        first, name = self.first_block, self.names[position].strip()
        cells = first.texts(position, slice(_SAMPLE_ROWS)) if isinstance(first, Block) else []
        return cells if aligned or not name else [cell for cell in cells if cell != name]

    @cached_property
    def first_block(self) -> Block | InputError | None:
        """A fault in the first rows waits for `collect`, since one in the header explains more."""
        self.blocks = iter(self.blocks)
        try:
            return next((block for block in self.blocks if len(block.numbers)), None)
        except InputError as error:
            return error


def collect(table: Table) -> Cells:
    if isinstance(first := table.first_block, InputError):
        raise first
    numbers = [np.zeros(0, np.int64)]
    pieces = {position: [np.array([], TEXT)] for position in table.columns.values()}
    commented = [np.zeros(0, bool)]
    coded = {position: [np.zeros(0, np.int64)] for position in table.watched}
    total, last = 0, None
    for block in chain([first] if first else [], table.blocks):
        total += len(block.numbers)
        if total > limits.MAX_ITEMS:
            raise InputError(f"{table.place}: has more than the limit of {limits.MAX_ITEMS:,} rows")
        numbers.append(np.asarray(block.numbers, np.int64))
        last = block if len(block.numbers) else last
        for position, arrays in pieces.items():
            arrays.append(_column(table, block, position))
        commented.append(block.commented())
        for position, code_of in table.watched.items():
            codes = [code_of.setdefault(text, len(code_of)) for text in block.texts(position)]
            coded[position].append(np.array(codes, np.int64))
    columns = {role: np.concatenate(pieces[position]) for role, position in table.columns.items()}
    last_row = [last.texts(at, slice(-1, None))[0] for at in range(last.stride)] if last else []
    watched = {position: np.concatenate(codes) for position, codes in coded.items()}
    reasons = np.zeros(total, np.int8)
    return Cells(
        np.concatenate(numbers), columns, last_row, reasons, np.concatenate(commented), watched
    )


def _column(table: Table, block: Block, position: int) -> TextArray:
    try:
        return block.column(position)
    except (UnicodeError, TypeError):
        cells = block.texts(position)
        index = next(i for i, cell in enumerate(cells) if re.search("[\ud800-\udfff]", cell))
        role = next(role for role, at in table.columns.items() if at == position)
        cause = "the text is not UTF-8; name its code page, as in --encoding cp1251"
        raise table.fault(block.numbers[index], role, cause) from None


def blocks_of(rows: Iterable[Row], width: int, place: str, spare: float = 0) -> Iterator[Block]:
    """Drop rows that hold no data, and bring the others to `width` cells.

    A row may end in `spare` more cells, if they are empty.
    """
    rows = iter(rows)
    while some := list(islice(rows, _BLOCK_ROWS)):
        some = [row for row in some if not is_filler(row[1])]
        for number, cells in some:
            if len(cells) == width:
                continue
            if len(cells) > width + spare or "".join(cells[width:]).strip():
                remedy = "put quotes around a value that holds the separator"
                raise InputError(
                    f"{place}, row {number}: has {len(cells)} cells, but the header has {width}; "
                    + (SKIP_COMMENTS if cells[0].startswith("#") else remedy)
                )
            cells[:] = (cells + [""] * width)[:width]
        yield Block([row[0] for row in some], list(chain(*(row[1] for row in some))), width)


def is_filler(cells: list[str]) -> bool:
    """A blank row, a ruled line, a comment or a code fence."""
    if len(cells) > 1 and cells[0][:1].isalnum():
        return False
    text = "".join(cells).strip()
    if len(cells) == 1 and text.startswith(("#", "```")):
        return True
    return not text or _RULE.fullmatch(text) is not None


def begins_with_number(cell: str) -> bool:
    return re.match(r"\s*[-+.]?\d", cell) is not None


def counts_up(cells: list[str]) -> bool:
    """Whether these cells number their rows, from 0 or from 1."""
    return any(cells == [str(base + n) for n in range(len(cells))] for base in (0, 1))


def shown(text: str) -> str:
    """A cell as a message quotes it: short, and on one line."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: list[str], most: int = 12) -> str:
    some = ", ".join(shown(name.strip()) for name in names[:most])
    return (some or "no names") + (", ..." if len(names) > most else "")
