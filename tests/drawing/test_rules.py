"""Still pictures of queues and cut lists."""

import re

import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from samples import on_sheets_of

import mcsopt
from mcsopt.drawing import figure
from mcsopt.drawing.measures import lanes_of
from mcsopt.drawing.workshop import pages as workshop
from mcsopt.problem.result import Bound


def on_sheets(instance, height, x, y, **placed):
    plan = mcsopt.Plan.of_rectangles(instance, x, y, **placed)
    mcsopt.verify(plan)
    bound = Bound(instance.longest, "longest", {})
    return on_sheets_of(mcsopt.Result(plan, bound, "by hand"), height)


def one_part_a_sheet(count):
    instance = mcsopt.Instance.of_rectangles([6] * count, [4] * count, width=10, strips=count)
    return on_sheets(instance, 5, [0] * count, [0] * count, strip=np.arange(count))


def extents(collection):
    return [path.get_extents() for path in collection.get_paths()]


def texts(axes):
    phrases = [phrase.text for artist in axes.artists for phrase in artist.phrases]
    return [text.get_text() for text in axes.texts] + phrases


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


@pytest.fixture
def pages(monkeypatch):
    """The axes of each page that goes into a PDF."""
    drawn, save = [], PdfPages.savefig
    monkeypatch.setattr(
        PdfPages, "savefig", lambda self, page: (drawn.extend(page.axes), save(self, page))
    )
    return drawn


def test_a_turned_item_is_drawn_as_it_lies_inside_the_margin():
    result = mcsopt.pack([2], [8], width=10, rotate=True, margin=1, time_limit=0)
    [axes] = mcsopt.plot(result).axes
    assert [box.bounds for box in extents(axes.collections[0])] == [(1, 1, 8, 2)]
    assert texts(axes) == ["0 ↻"]


def test_each_resource_has_a_row_and_jobs_without_machines_lie_below():
    resources = {"memory": ([1, 2], 4), "gpus": ([0, 1], 1)}
    result = mcsopt.schedule([4, 2], [2, 0], machines=2, resources=resources, time_limit=0)
    chart, memory, gpus = mcsopt.plot(result).axes
    assert [box.y1 < 0 for box in extents(chart.collections[0])] == [False, True]
    assert [(axes.get_ylabel(), texts(axes)) for axes in (memory, gpus)] == [
        ("memory", ["50.0%"]),
        ("gpus", ["50.0%"]),
    ]
    assert set(memory.patches[0].get_data().values.round(6)) == {1, 3}


def test_fixed_jobs_are_hatched():
    drawn = mcsopt.plot(mcsopt.schedule([4, 2], [2, 2], machines=2, fixed=[None, 1], method="list"))
    hatched = drawn.axes[0].collections[1]
    assert hatched.get_hatch() and [box.bounds for box in extents(hatched)] == [(1, 0, 2, 2)]
    assert drawn.legends[0].texts[-1].get_text() == "fixed start"


def test_lanes_are_as_few_as_the_jobs_that_overlap():
    instance = mcsopt.Instance.of_jobs([3, 3, 2, 1, 9], [1] * 5, machines=2, clusters=2)
    plan = mcsopt.Plan.of_jobs(instance, [0, 1, 3, 4, 2], cluster=[0, 0, 0, 0, 1])
    assert lanes_of(plan, np.arange(5)).tolist() == [0, 1, 0, 1, 0]


def test_dozens_of_sheets_are_true_to_scale_and_apart():
    drawn = mcsopt.plot(one_part_a_sheet(40))
    assert drawn.get_suptitle() == "40 items on 40 sheets of 10 × 5: 48.0% of the material used"
    sheets, parts = map(extents, drawn.axes[0].collections)
    assert [sheet.count_overlaps(sheets) for sheet in sheets] == [1] * 40
    for sheet, part in zip(sheets, parts, strict=True):
        assert part.bounds == pytest.approx((*sheet.p0, 0.6 * sheet.width, 0.4 * sheet.width))


def test_too_many_sheets_become_layouts_or_shares(monkeypatch):
    sheets = one_part_a_sheet(figure.MAX_SHEETS_DRAWN + 1)
    [axes] = mcsopt.plot(sheets).axes
    assert "sheets 0-400 × 401: 48% used" in texts(axes)
    monkeypatch.setattr(figure, "MAX_SHEETS_DRAWN", 0)
    [axes] = mcsopt.plot(sheets).axes
    assert axes.patches[0].get_data().values == pytest.approx(0.48)


def test_the_workshop_gets_a_page_a_sheet_that_names_every_part(tmp_path, pages):
    instance = mcsopt.Instance.of_rectangles(
        [600, 4, 4, 900.5],
        [2000, 6, 6, 400],
        width=2440,
        strips=2,
        ids=["$side$", "pin", "pin", "door"],
        rotate=True,
        unit="mm",
    )
    placed = {"strip": [0, 0, 0, 1], "rotated": [1, 0, 0, 0]}
    mcsopt.plot(
        on_sheets(instance, 1220, [0, 2000, 2004, 0], [0] * 4, **placed), tmp_path / "a.pdf"
    )
    assert page_count(tmp_path / "a.pdf") == 2
    first, second = map(texts, pages)
    assert {"Sheet 0: 2,440 × 1,220 mm", "A: $side$\n600 × 2,000 ↻", "4 × 6 mm", "qty 2"} < {*first}
    assert (first.count("B"), len(pages[0].lines)) == (
        3,
        2,
    )  # Two pins, and their line of the list.
    assert "A: door\n900.5 × 400" in second


def test_a_crowded_sheet_gets_larger_paper(tmp_path, pages):
    instance = mcsopt.Instance.of_rectangles([10] * 100, [10] * 100, width=1500, ids=["tile"] * 100)
    mcsopt.plot(on_sheets(instance, 800, np.arange(100) * 10, [0] * 100), tmp_path / "a.pdf")
    assert "A2, page 1 of 1" in texts(pages[0])
    assert texts(pages[0]).count("A") == 101


def test_a_long_strip_is_folded_with_every_part_whole_and_once(tmp_path, pages):
    result = mcsopt.pack([100] * 40, [70] * 40, width=100, spacing=1, time_limit=0)
    mcsopt.plot(result, tmp_path / "a.pdf")
    columns = [extents(parts) for parts in pages[0].collections[1::3]]
    assert len(columns) > 1
    shapes = [part.height / part.width for parts in columns for part in parts]
    assert shapes == pytest.approx([0.7] * 40)
    assert sum(text.endswith("\n100 × 70") for text in texts(pages[0])) == 40


def test_only_sheets_or_rules_bring_pages_and_only_up_to_a_limit(tmp_path, monkeypatch, caplog):
    path, sheets = tmp_path / "a.pdf", one_part_a_sheet(2)
    mcsopt.plot(mcsopt.solve(sheets.instance.with_limit(None), time_limit=0), path)
    assert page_count(path) == 1
    mcsopt.plot(mcsopt.pack([3], [3], width=4, strips=2, spacing=1), path)
    assert page_count(path) == 2
    monkeypatch.setattr(workshop, "MAX_PAGES", 1)
    monkeypatch.setattr(figure, "MAX_SHEETS_DRAWN", 0)
    mcsopt.plot(sheets, path)
    assert page_count(path) == 1
    assert "holds only an overview" in caplog.text
