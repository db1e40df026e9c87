"""What a notebook shows: the summary and a still picture, which need no trust and no script."""

import base64
from html import escape

from mcsopt.drawing.cut_wording import title_and_summary
from mcsopt.drawing.figure import png_of
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.groups import Groups
from mcsopt.problem.result import Result

_MAX_GROUPS_DRAWN = 12
_STYLE = (
    "<style>.mcsopt{max-width:60em}.mcsopt dl{display:flex;flex-wrap:wrap;gap:0 2em}"
    ".mcsopt dt,.mcsopt dd{float:none;width:auto;margin:0;padding:0}</style>"
)


def html_of(answer: object) -> str | None:
    if isinstance(answer, Groups):
        return groups_html(answer)
    return result_html(answer) if isinstance(answer, Result | CutResult) else None


def result_html(result: Result | CutResult, *, picture: bool = True) -> str:
    (title, summary), image = title_and_summary(result), ""
    title = escape(title)
    if picture:
        data = base64.b64encode(png_of(result)).decode()
        image = f'<img alt="{title}" style="max-width:100%" src="data:image/png;base64,{data}">'
    return f'{_STYLE}<div class="mcsopt"><h4>{title}</h4>{summary}{image}</div>'


def groups_html(groups: Groups[object]) -> str | None:
    """None, which leaves it to the text, for groups of anything but results."""
    results = {name: part for name, part in groups.items() if isinstance(part, Result | CutResult)}
    sections = [
        f"<h3>{escape(value)}</h3>{result_html(result, picture=rank < _MAX_GROUPS_DRAWN)}"
        for rank, (value, result) in enumerate(results.items())
    ]
    return "".join(sections) or None
