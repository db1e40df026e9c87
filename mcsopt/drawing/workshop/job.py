"""One PDF for a whole job of `cut`: the cover, and then each material's layouts."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import IO

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from mcsopt.drawing.axes import printable
from mcsopt.drawing.cut_wording import material_text
from mcsopt.drawing.workshop.bars import bar_pages
from mcsopt.drawing.workshop.cover import cover_pages
from mcsopt.drawing.workshop.layout import BORDER
from mcsopt.drawing.workshop.sheet_page import sheet_page
from mcsopt.drawing.workshop.texts import QUIET, Phrase, Phrases
from mcsopt.problem.cutting.offcuts import Offcut, offcuts_of
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.cutting.saw import layout_steps
from mcsopt.problem.cutting.stock import StockEntry

# Of one material.
MAX_LAYOUTS, MAX_LAYOUTS_OF_BARS, MAX_PLACES = 2_000, 20_000, 100_000

_log = logging.getLogger("mcsopt")


def write_job(
    results: Mapping[str, CutResult],
    stream: IO[bytes],
    metadata: dict[str, None],
    min_offcut: StockEntry | None = None,
    first: int = 1,
) -> None:
    """`results` are by the name of their group. `first` is the number of the first sheet."""
    titled: dict[str, CutResult] = {}
    for group, result in results.items():
        title = printable(material_text(result.order) or group) or f"{result.order.piece.title()}s"
        titled[title if title not in titled else f"{title} ({len(titled) + 1})"] = result
    offcuts = {title: offcuts_of(result.plan, min_offcut) for title, result in titled.items()}
    notes = [
        f"{title}: only the first {drawn:,} of {result.layouts:,} layouts have a page. The plan "
        "table and --cuts have them all."
        for title, result in titled.items()
        if (drawn := _layouts_drawn(result.plan)) < result.layouts
    ]
    for note in notes:
        _log.warning("%s", note)
    layouts = (_pages(each.plan, title, offcuts[title], first) for title, each in titled.items())
    with PdfPages(stream, metadata=metadata) as pages:
        for number, figure in enumerate(chain(cover_pages(titled, offcuts, notes), *layouts), 1):
            figure.axes[0].add_artist(Phrases([Phrase(BORDER, 16, f"page {number}", 7, QUIET)]))
            pages.savefig(figure)


def _layouts_drawn(plan: CutPlan) -> int:
    most, places = MAX_LAYOUTS_OF_BARS if plan.order.bars else MAX_LAYOUTS, 0
    for count, layout in enumerate(plan.layouts):
        places += layout.parts.shape[1]
        if count == most or places > MAX_PLACES:
            return count
    return len(plan.layouts)


def _pages(plan: CutPlan, title: str, offcuts: Sequence[Offcut], first: int) -> Iterator[Figure]:
    layouts = plan.layouts[: _layouts_drawn(plan)]
    if plan.order.bars and layouts:
        yield from bar_pages(plan, layouts, offcuts, title)
        return
    steps, material = layout_steps(plan), "" if title == "Sheets" else f"{title}: "
    for number, layout in enumerate(layouts):
        own = steps.of(slice(*steps.sheet.searchsorted([number, number + 1])))
        kept = [offcut for offcut in offcuts if offcut.layout == number]
        sheets = plan.sheets_text(layout, first)
        heading = f"{material}{sheets if material else sheets.capitalize()}   × {layout.repeats:,}"
        yield sheet_page(plan, layout, own, kept, heading)
