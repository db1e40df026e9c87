"""squeue's columns: padded with spaces to the left or right, or cut off, and not underlined."""

import re
from itertools import compress, islice, pairwise

from mcsopt.reading.dialects.slurm.listings import CUT, SQUEUE, is_title, note_clusters
from mcsopt.reading.table import Request, Table, blocks_of, is_filler
from mcsopt.reading.text.lines import HEAD_CHARACTERS, lines_of
from mcsopt.support.errors import InputError

_OWN_NAMES = {"st", "state", "time_limit", "time_limi", "time_left", "nodelist(reason)"}
_LINES_ABOVE = 10  # Such as the date that `squeue --long` prints.


def matches(text: str) -> bool:
    return _header_index(text) is not None


def read(text: str, request: Request) -> Table:
    place, numbered = request.place, enumerate(lines_of(text), 1)
    numbers, lines = [], []
    for number, line in islice(numbered, _header_index(text), None):
        if not is_filler([line]) and not is_title(line):
            numbers.append(number)
            lines.append(line[:-1].encode(errors="surrogateescape"))  # Slurm pads to bytes.
    header = lines[0]
    in_body = [line.split() != header.split() for line in lines]
    body, numbers = list(compress(lines, in_body)), list(compress(numbers, in_body))
    rows = _flush_left(header, body) or _by_words(header, body) or _by_gaps(header, body)
    if body and not rows:
        raise InputError(f"{place}: the columns do not line up; export with {SQUEUE}")
    names, *cells = (
        [cell.decode(errors="surrogateescape") for cell in row] for row in [header.split(), *rows]
    )
    table = Table(place, names, blocks_of(zip(numbers, cells, strict=True), len(names), place))
    note_clusters(table, text)
    if not header.startswith(b" ") and "_[" not in text:
        table.notes.append("squeue -O JobID shows a whole array as one job; JobArrayID does not")
    return table


def _header_index(text: str) -> int | None:
    for index, line in enumerate(islice(lines_of(text[:HEAD_CHARACTERS]), _LINES_ABOVE)):
        names = set(line.lower().split())
        if "jobid" in names and names & _OWN_NAMES and not re.search('[,;|\t"#]', line):
            return index
    return None


def _flush_left(header: bytes, body: list[bytes]) -> list[list[bytes]]:
    """As `--Format` prints: a long value is cut, and touches the next."""
    starts = [name.start() for name in re.finditer(rb"\S+", header)]
    if starts[0] or re.search(rb"\S \S", header):
        return []
    spans = list(pairwise([*starts, len(header) if header.endswith(b" ") else None]))
    rows = []
    for line in body:
        cells = [line[a:b] for a, b in spans]
        if any(cell.strip() and cell.startswith(b" ") for cell in cells):
            return []
        if line[spans[-1][1] or len(line) :].strip():
            return []
        full = [b is not None and line[b - 1 : b].strip() != b"" for _, b in spans]
        rows.append([c + CUT.encode() if cut else c for c, cut in zip(cells, full, strict=True)])
    return rows


def _by_words(header: bytes, body: list[bytes]) -> list[list[bytes]]:
    """A reason in brackets is one word, whatever it holds."""
    word = re.compile(rb"\(.*\)(?=\s*$)|\S+" if header.rstrip().endswith(b"REASON)") else rb"\S+")
    rows = [word.findall(line) for line in body]
    return rows if set(map(len, rows)) == {len(header.split())} else []


def _by_gaps(header: bytes, body: list[bytes]) -> list[list[bytes]]:
    """For values with spaces: cut between two names, where all rows are blank for longest."""
    edges = [0]
    for gap in re.finditer(rb"(?<=\S) +(?=\S)", header):
        blank = "".join(
            "x" if any(line[at : at + 1].strip() for line in body) else " "
            for at in range(*gap.span())
        )
        if not (widest := max(blank.split("x"), key=len)):
            return []
        edges.append(gap.start() + blank.index(widest))
    return [[line[a:b] for a, b in pairwise([*edges, None])] for line in body]
