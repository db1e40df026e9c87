"""JUnit XML, which most test runners write: a job for each test case."""

import re
from xml.parsers.expat import ExpatError

import numpy as np

from mcsopt.reading.columns.derived import prefer
from mcsopt.reading.table import Block, Cells, Request, Table
from mcsopt.reading.text.safe_xml import walk
from mcsopt.support.errors import InputError

_ATTRIBUTES = ("time", "name", "classname", "file")
_NO_TIME = re.compile(
    r"-[\d.,e-]*|[0.,]*(e[-+]?\d+)?|\d[\d.]*e-0*[1-9]\d|nan|null|undefined", re.IGNORECASE
)
_OPENING = re.compile(r"\s*<(\?xml|!|testsuite|testrun)", re.IGNORECASE)


def matches(text: str) -> bool:
    return _OPENING.match(text) is not None


def read(text: str, request: Request) -> Table:
    place = request.place
    lines: list[int] = []
    cells: list[str] = []
    suites: list[dict[str, str]] = []
    content = text.lstrip()
    lines_above = text.count("\n", 0, len(text) - len(content))

    def opened(element: str, attributes: dict[str, str], line: int) -> None:
        values = {name.lower(): value for name, value in attributes.items()}
        if element.lower() in ("testsuite", "testsuites"):
            suites.append(values)
        elif element.lower() == "testcase":
            lines.append(lines_above + line)
            test = "::".join(filter(None, (values.get("classname"), values.get("name"))))
            suite = suites[-1] if suites else {}
            values.setdefault("file", suite.get("file", ""))
            cells.extend([test, suite.get("name", ""), *(values.get(a, "") for a in _ATTRIBUTES)])

    try:
        walk(content, place, opened)
    except ExpatError as error:
        raise InputError(f"{place}: not valid XML: {error}") from None
    except UnicodeError:
        raise InputError(f"{place}: is not UTF-8; name its code page with --encoding") from None
    if not lines and not suites:
        raise InputError(f"{place}: is XML, but no JUnit report; save the table as xlsx or CSV")
    names = ["test", "suite", *_ATTRIBUTES]
    table = Table(place, names, [Block(lines, cells, len(names))], "line", known=True)
    table.seconds_per_unit, table.unknown = 1, ("",)
    prefer(table, request.hints, "id", "test")
    prefer(table, request.hints, "duration", "time")
    if not request.hints.duration_column:
        table.steps.append(lambda cells: _time_every_test(cells, table))
    return table


def _time_every_test(cells: Cells, table: Table) -> None:
    """A test without a positive time must still land on a runner."""
    times = cells.columns["duration"]
    untimed = np.array([_NO_TIME.fullmatch(time) is not None for time in times.tolist()], bool)
    if untimed.any():
        times[untimed] = "1ms"
        table.notes.append(f"{untimed.sum():,} tests have no positive time, and take 1 ms each")
