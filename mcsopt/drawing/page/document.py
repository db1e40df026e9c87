"""One interactive page that needs no server: the markup, the style, the scripts and the plan."""

import json
from html import escape
from importlib.resources import files
from string import Template

from mcsopt.drawing.cut_wording import title_and_summary
from mcsopt.drawing.page.cut_scene import cut_scene_of
from mcsopt.drawing.page.scene import scene_of
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.result import Result
from mcsopt.support.atomic import PathLike, replacing


def write_page(result: Result | CutResult, path: PathLike) -> None:
    title, summary = title_and_summary(result)
    scene = cut_scene_of(result) if isinstance(result, CutResult) else scene_of(result)
    sources = files("mcsopt.drawing.page")
    # The scripts share one scope and only declare things, so their order does not matter.
    scripts = sorted((sources / "scripts").iterdir(), key=lambda script: script.name)
    page = Template((sources / "page.html").read_text("utf-8")).substitute(
        title=escape(title),
        summary=summary,
        style=(sources / "page.css").read_text("utf-8"),
        scripts="\n".join(each.read_text("utf-8") for each in scripts if each.name.endswith(".js")),
        # Without a "<", no id can end the element that holds it, or open a comment there.
        scene=json.dumps(scene, separators=(",", ":")).replace("<", "\\u003c"),
    )
    with replacing(path) as stream:
        stream.write(page.encode(errors="replace"))
