"""Draw a result in the format that a file name asks for. Only still pictures load Matplotlib."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.cutting.stock import StockEntry
from mcsopt.support.atomic import PathLike
from mcsopt.support.errors import InputError
from mcsopt.writing.saving import Answer, file_tags, format_of, result_in, tagged

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".html")


def plot(
    result: Answer, path: PathLike | None = None, *, min_offcut: StockEntry | None = None
) -> Figure | None:
    """Draw the plan with its lower bound, and write it to a file if one is given.

    Returns the Figure for .png, .svg, .pdf or no file, and None for an interactive .html page,
    for groups, and for the PDF of `cut`. That PDF holds all groups, and measures the offcuts from
    `min_offcut` up. Otherwise each group gets a file of its own.
    """
    suffix = None if path is None else format_of(path, PICTURE_SUFFIXES)
    parts = result if isinstance(result, Mapping) else {"": result}
    results = {group: result_in(part, "plot") for group, part in parts.items()}
    of_cut = {group: each for group, each in results.items() if isinstance(each, CutResult)}
    if path is not None and suffix == ".pdf" and of_cut:
        from mcsopt.drawing.figure import plot_job

        plot_job(of_cut, path, min_offcut)
    elif isinstance(result, Mapping):
        if path is None:
            raise InputError("plot draws one group at a time; give it one, or a file's name")
        for part, tag in zip(results.values(), file_tags(results), strict=True):
            plot(part, tagged(path, tag))
    elif path is not None and suffix == ".html":
        from mcsopt.drawing.page.document import write_page

        write_page(results[""], path)
    else:
        from mcsopt.drawing import figure

        return figure.plot(results[""], path)
    return None
