"""Choose the picture that suits a plan's size, title it, and write it."""

import contextlib
import io
import logging
import warnings
from collections.abc import Iterator, Mapping
from typing import IO

import numpy as np
from matplotlib import font_manager, style
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mcsopt.drawing.axes import BOUND_LINE, END_LINE, FIGURE_WIDTH, number, printable
from mcsopt.drawing.boxes import FIXED_FILL, FIXED_HATCH, FIXED_LINES, draw_gantt, draw_strips
from mcsopt.drawing.cut_wording import cut_headline, saw_rules
from mcsopt.drawing.measures import share_used
from mcsopt.drawing.sheets import draw_layouts, draw_sheet_shares, draw_sheets
from mcsopt.drawing.utilisation import draw_heat_map, draw_profiles
from mcsopt.drawing.wording import headline, quality_text, rules_in_force
from mcsopt.drawing.workshop import pages
from mcsopt.drawing.workshop.job import write_job
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.cutting.stock import StockEntry
from mcsopt.problem.cutting.strips import as_cut_plan
from mcsopt.problem.limits import MAX_DECIMALS, MAX_SIZE
from mcsopt.problem.result import Bound, Result
from mcsopt.support.atomic import PathLike, replacing
from mcsopt.writing.saving import format_of

# Past these, single items or clusters are too small to see.
MAX_JOBS_DRAWN = 2_000
MAX_RECTANGLES_DRAWN = 5_000
MAX_CLUSTERS_DRAWN = 24
MAX_SHEETS_DRAWN = 400

_log = logging.getLogger("mcsopt")
# Without a date, the same plan gives the same file.
_UNDATED: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}
_OTHER_SCRIPTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "PingFang SC"),
    *("Arial Unicode MS", "Noto Sans Devanagari", "Noto Sans Thai"),
)


def plot(result: Result | CutResult, path: PathLike | None = None) -> Figure:
    """Draw the plan with its lower bound, and write it to a .png, .svg or .pdf file if given."""
    suffix = None if path is None else format_of(path, tuple(_UNDATED))
    with _own_style(path if suffix != ".svg" else None):
        figure = _draw(result)
        if path is not None and suffix:
            with replacing(path) as stream:
                if suffix != ".pdf" or not _write_for_workshop(result, stream, path):
                    figure.savefig(stream, format=suffix[1:], metadata=_UNDATED[suffix])
    return figure


def plot_job(results: Mapping[str, CutResult], path: PathLike, least: StockEntry | None) -> None:
    with _own_style(path), replacing(path) as stream:
        write_job(results, stream, _UNDATED[".pdf"], least)


def png_of(result: Result | CutResult) -> bytes:
    with _own_style(), io.BytesIO() as stream:
        _draw(result).savefig(stream, format="png")
        return stream.getvalue()


def _write_for_workshop(result: Result | CutResult, stream: IO[bytes], path: PathLike) -> bool:
    """A page for each sheet or strip, or if there are many, for each layout. False if neither."""
    if not isinstance(result, Result):
        return False
    instance = result.instance
    if not instance.contiguous or not (result.sheet_top or instance.rules):
        return False
    if instance.clusters <= pages.MAX_PAGES and len(instance) <= pages.MAX_PARTS:
        pages.write_pages(result, stream, _UNDATED[".pdf"])
    elif (by_layouts := _by_layouts(result)) is not None:
        write_job({"": by_layouts}, stream, _UNDATED[".pdf"], first=0)
    else:
        limits = f"{pages.MAX_PAGES:,} sheets or strips and {pages.MAX_PARTS:,} items"
        _log.warning(
            "%s: holds only an overview; pages for the workshop are for up to %s", path, limits
        )
        return False
    return True


def _by_layouts(result: Result) -> CutResult | None:
    """A result on many sheets, if few of them differ."""
    instance = result.instance
    if not result.sheet_top or len(np.unique(result.plan.cluster)) < instance.clusters:
        return None
    if not instance.equal_clusters or result.sheet_top > MAX_SIZE // 10**MAX_DECIMALS:
        return None
    plan = as_cut_plan(result.plan)
    if _layouts_drawn(plan) < len(plan.distinct_sheets):
        return None
    return CutResult(plan, Bound(result.fewest_possible, result.bound_source, {}))


def _layouts_drawn(plan: CutPlan) -> int:
    places = np.bincount(plan.sheet, minlength=plan.sheets)[plan.distinct_sheets].cumsum()
    return min(MAX_SHEETS_DRAWN, int(places.searchsorted(MAX_RECTANGLES_DRAWN, "right")))


def _draw_cut(figure: Figure, result: CutResult) -> None:
    title = f"{printable(cut_headline(result), 120)}: {result.plan.material_used:.1%} used"
    notes, count = saw_rules(result.order), _layouts_drawn(result.plan) or min(result.layouts, 1)
    if count < result.layouts:
        notes.insert(0, f"only the first {count:,} layouts are shown")
    figure.suptitle(title, fontweight="bold")
    figure.supxlabel("; ".join(notes), fontsize=9)
    if count:
        draw_layouts(figure, result.plan, count)


def _draw(result: Result | CutResult) -> Figure:
    figure = Figure(figsize=(FIGURE_WIDTH, 6), dpi=130, layout="constrained")
    if isinstance(result, CutResult):
        _draw_cut(figure, result)
        return figure
    instance, words = result.instance, result.instance.words
    if result.sheet_top:
        title = f"{headline(result)}: {share_used(result):.1%} of the material used"
        figure.suptitle(title, fontweight="bold")
        figure.supxlabel("; ".join(rules_in_force(instance)), fontsize=9)
        few = instance.clusters <= MAX_SHEETS_DRAWN and len(instance) <= MAX_RECTANGLES_DRAWN
        if not few and (by_layouts := _by_layouts(result)) is not None:
            draw_layouts(figure, by_layouts.plan, by_layouts.layouts, first=0)
        else:
            (draw_sheets if few else draw_sheet_shares)(figure, result)
        return figure
    if instance.clusters > MAX_CLUSTERS_DRAWN:
        draw = draw_heat_map
    elif len(instance) > (MAX_RECTANGLES_DRAWN if instance.contiguous else MAX_JOBS_DRAWN):
        draw = draw_profiles
    else:
        draw = draw_strips if instance.contiguous else draw_gantt
    figure.suptitle(f"{headline(result)}: {quality_text(result)}", fontweight="bold")
    bound = f"lower bound {number(result.lower_bound)} ({result.bound_source})"
    keys: dict[str, Artist] = {
        f"{words.objective} {number(result.objective)}": Line2D([], [], **END_LINE),
        bound: Line2D([], [], **BOUND_LINE),
    }
    if draw is draw_gantt and instance.rules.fixed is not None:
        keys["fixed start"] = Patch(facecolor=FIXED_FILL, edgecolor=FIXED_LINES, hatch=FIXED_HATCH)
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=len(keys), frameon=False)
    draw(figure, result)
    return figure


@contextlib.contextmanager
def _own_style(path: PathLike | None = None) -> Iterator[None]:
    """With the `path` of a file, it warns of letters that the file will lack."""
    installed = set(font_manager.get_font_names())
    settings = {
        "font.family": ["DejaVu Sans", *(name for name in _OTHER_SCRIPTS if name in installed)],
        "font.size": 9,
        "text.parse_math": False,  # An id with two dollar signs is not a formula.
        "svg.fonttype": "none",  # Text stays text, in the viewer's fonts.
        "svg.hashsalt": "mcsopt",
        "pdf.fonttype": 42,
    }
    with style.context(["default", settings]), warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")  # Matplotlib warns once for each missing letter.
        yield
    if path is not None and any("Glyph" in str(each.message) for each in complaints):
        _log.warning("%s: no installed font has all letters of the ids; an SVG keeps them", path)
