"""Draw a result in the format that a file name asks for. Only still pictures load Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mcsopt.problem.result import Result
from mcsopt.support.atomic import PathLike
from mcsopt.support.errors import InputError
from mcsopt.writing.saving import format_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".html")


def plot(result: Result, path: PathLike | None = None) -> Figure | None:
    """Draw the plan with its lower bound, and write it to a file if one is given.

    Returns the Figure for .png, .svg, .pdf or no file, and None for an interactive .html page.
    """
    if not isinstance(result, Result):
        raise InputError("plot takes a Result; open a saved result with mcsopt.load")
    if path is not None and format_of(path, PICTURE_SUFFIXES) == ".html":
        from mcsopt.drawing.page.document import write_page

        write_page(result, path)
        return None
    from mcsopt.drawing import figure

    return figure.plot(result, path)
