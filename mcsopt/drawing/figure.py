"""Choose the picture that suits a plan's size, title it, and write it."""

import contextlib
import io
import logging
import warnings
from collections.abc import Iterator

from matplotlib import font_manager, style
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mcsopt.drawing.axes import BOUND_LINE, END_LINE, FIGURE_WIDTH, number
from mcsopt.drawing.boxes import FIXED_FILL, FIXED_HATCH, FIXED_LINES, draw_gantt, draw_strips
from mcsopt.drawing.measures import share_used
from mcsopt.drawing.sheets import draw_sheet_shares, draw_sheets
from mcsopt.drawing.utilisation import draw_heat_map, draw_profiles
from mcsopt.drawing.wording import headline, quality_text, rules_in_force
from mcsopt.drawing.workshop import pages
from mcsopt.problem.result import Result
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


def plot(result: Result, path: PathLike | None = None) -> Figure:
    """Draw the plan with its lower bound, and write it to a .png, .svg or .pdf file if given."""
    suffix = None if path is None else format_of(path, tuple(_UNDATED))
    with _own_style() as complaints:
        figure = _draw(result)
        if path is not None and suffix:
            with replacing(path) as stream:
                if suffix == ".pdf" and _is_for_workshop(result, path):
                    pages.write_pages(result, stream, _UNDATED[suffix])
                else:
                    figure.savefig(stream, format=suffix[1:], metadata=_UNDATED[suffix])
    if suffix in (".png", ".pdf") and any("Glyph" in str(c.message) for c in complaints):
        _log.warning("%s: no installed font has all letters of the ids; an SVG keeps them", path)
    return figure


def png_of(result: Result) -> bytes:
    with _own_style(), io.BytesIO() as stream:
        _draw(result).savefig(stream, format="png")
        return stream.getvalue()


def _is_for_workshop(result: Result, path: PathLike) -> bool:
    instance = result.instance
    if not instance.contiguous or not (result.sheet_top or instance.rules):
        return False
    if instance.clusters <= pages.MAX_PAGES and len(instance) <= pages.MAX_PARTS:
        return True
    limits = f"{pages.MAX_PAGES:,} sheets or strips and {pages.MAX_PARTS:,} items"
    _log.warning(
        "%s: holds only an overview; pages for the workshop are for up to %s", path, limits
    )
    return False


def _draw(result: Result) -> Figure:
    instance = result.instance
    words = instance.words
    figure = Figure(figsize=(FIGURE_WIDTH, 6), dpi=130, layout="constrained")
    if result.sheet_top:
        title = f"{headline(result)}: {share_used(result):.1%} of the material used"
        figure.suptitle(title, fontweight="bold")
        figure.supxlabel("; ".join(rules_in_force(instance)), fontsize=9)
        few = instance.clusters <= MAX_SHEETS_DRAWN and len(instance) <= MAX_RECTANGLES_DRAWN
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
def _own_style() -> Iterator[list[warnings.WarningMessage]]:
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
        yield complaints
