"""Saw from the printed pages, and see that the parts come out."""

import csv
import re
import shutil
import subprocess
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from commands import ROOT, run

import mcsopt

NUMBER = r"\d[\d,]*(?:\.\d+| \d+/\d+|/\d+)?"
SIZE = rf"({NUMBER}) × ({NUMBER})"
CUT = re.compile(
    rf"(\d+) +(?:trim|\d+) +(rip|cross) +{SIZE} +(shave )?({NUMBER})((?:,? +(?:[A-Z]+\b|offcut))*)"
)
PART = re.compile(rf"\b([A-Z]+) +[^×\n]*?{SIZE}(?: \w+)? +qty (\d+)")


def value(text):
    return sum(map(Fraction, text.replace(",", "").split()))


def pages_of(path):
    if not shutil.which("pdftotext"):
        pytest.skip("reading a PDF needs pdftotext; install the package poppler-utils")
    printed = subprocess.check_output(["pdftotext", "-layout", path, "-"], text=True)
    return printed.split("\f")[:-1]


def saw(page, kerf):
    """The sizes that the page's cuts free, each as its sorted sides, times the page's repeats."""
    pieces = Counter([tuple(map(value, re.search(rf"Stock: .*?{SIZE}", page).groups()))])
    listed = {key: (value(a), value(b), int(count)) for key, a, b, count in PART.findall(page)}
    cuts, freed = sorted(CUT.findall(page), key=lambda cut: int(cut[0])), Counter()
    assert [int(cut[0]) for cut in cuts] == list(range(1, len(cuts) + 1))
    for _, direction, width, height, shave, fence, frees in cuts:
        piece, axis = (value(width), value(height)), int(direction == "rip")
        assert pieces[piece] > 0, (page, piece)
        pieces[piece] -= 1
        near = value(fence) - kerf if shave else value(fence)
        sides = [
            (*piece[:axis], side, *piece[axis + 1 :]) for side in (near, piece[axis] - near - kerf)
        ]
        for key in re.findall("[A-Z]+", frees):
            sides.remove(next(side for side in sides if sorted(side) == sorted(listed[key][:2])))
            freed[key] += 1
        pieces.update(sides)
    assert freed == {key: count for key, (_, _, count) in listed.items()}
    repeats = int(re.search(r"× ?([\d,]+)\n", page)[1].replace(",", ""))
    return Counter(
        [tuple(sorted(listed[key][:2])) for key in freed.elements() for _ in range(repeats)]
    )


def test_a_kitchen_goes_to_one_pdf_and_the_next_stock_table(tmp_path):
    kitchen, paper, left = (
        ROOT / "examples/kitchen.csv",
        tmp_path / "job.pdf",
        tmp_path / "next.csv",
    )
    flags = ("--group-by", "Material", "--kerf", 3, "--margin", 10, "--rotate", "--max-stages", 3)
    outputs = ("--keep-column", "Edging", "--plot", paper, "--offcuts", left, "--json")
    stock = ("--stock", ROOT / "examples/rack.csv", "--min-offcut", "400x200")
    groups = run("cut", kitchen, *stock, *flags, *outputs).json["groups"]
    cover, *pages = pages_of(paper)
    total = sum(each["objective"] for each in groups.values())
    assert f"cost {total:,.2f}" in cover and re.search(r"rack +1 +birch rest", cover)
    assert len(pages) == sum(each["layouts"] for each in groups.values())
    assert "grain" in pages[0] and "Edging" in pages[0] and "grain" not in pages[-1]
    with kitchen.open() as file:
        wanted = Counter()
        for row in csv.DictReader(file):
            wanted[tuple(sorted([int(row["Length"]), int(row["Width"])]))] += int(row["Qty"])
    assert sum((saw(page, 3) for page in pages), Counter()) == wanted
    with left.open() as file:
        ids = [row["id"] for row in csv.DictReader(file)]
    assert "walnut rest" in ids and "birch rest" not in ids and "offcut-1" in ids
    again = run("cut", kitchen, "--stock", left, *flags, "--time-limit", 0, "--json")
    assert again.json["groups"].keys() == groups.keys()


@pytest.mark.parametrize("seed", range(4))
def test_random_orders_can_be_sawn(seed, tmp_path):
    rng = np.random.default_rng(seed)
    sizes, copies = rng.integers(15, 60, (2, 5)), rng.integers(1, 9, 5)
    rules = {"kerf": 2, "margin": seed, "rotate": seed % 2 == 1, "guillotine": True}
    result = mcsopt.cut(*sizes, quantities=copies, stock=(130, 100), time_limit=0, **rules)
    mcsopt.plot(result, tmp_path / "job.pdf")
    sawn = sum((saw(page, 2) for page in pages_of(tmp_path / "job.pdf")[1:]), Counter())
    assert sawn == Counter(tuple(sorted(size)) for size in sizes.T.repeat(copies, 0).tolist())


def test_fractions_print_as_typed(tmp_path):
    result = mcsopt.cut(["11 13/32"], ["23 1/2"], stock="48x24in", kerf="1/8", guillotine=True)
    mcsopt.plot(result, tmp_path / "job.pdf")
    page = pages_of(tmp_path / "job.pdf")[1]
    assert "11 13/32 × 23 1/2 in" in page and "." not in "".join(map("".join, CUT.findall(page)))
    assert saw(page, Fraction(1, 8)) == {(Fraction(365, 32), Fraction(47, 2)): 1}


def test_equal_sheets_are_one_page_with_cut_and_with_size(tmp_path):
    parts = {"quantities": [6400], "rotate": True, "guillotine": True}
    strips = mcsopt.Instance.of_rectangles([220], [150], width=650, **parts)
    for answer in (
        mcsopt.cut([220], [150], stock=(650, 445), **parts),
        mcsopt.size(strips, height=445),
    ):
        mcsopt.plot(answer, tmp_path / "job.pdf")
        _, page = pages_of(tmp_path / "job.pdf")
        assert "× 800" in page and saw(page, 0) == {(150, 220): 6400}


def test_bars_are_a_list(tmp_path):
    ids, lengths, copies = ["post", "rail", "stub"], [2150, 1640, 730], [30, 42, 25]
    result = mcsopt.cut(lengths, None, ids=ids, quantities=copies, stock=6000, kerf=3)
    mcsopt.plot(result, tmp_path / "job.pdf")
    _, page = pages_of(tmp_path / "job.pdf")
    sawn = Counter()
    for repeats, entry in re.findall(
        r"× ?(\d+) +from 6,000\n(.*?)(?=Bars? \d|\Z)", page, re.DOTALL
    ):
        cuts = [
            (int(n), value(size), name) for n, size, name in re.findall(rf"{SIZE} (\w+)", entry)
        ]
        assert sum(count * (length + 3) for count, length, _ in cuts) <= 6003
        sawn.update({(name, length): count * int(repeats) for count, length, name in cuts})
    assert sawn == dict(zip(zip(ids, lengths, strict=True), copies, strict=True))


def test_offcuts_touch_no_part_and_no_other_offcut():
    from mcsopt.problem.cutting.offcuts import offcuts_of

    for sizes, rules in (
        (([30, 30, 20, 20], [20, 20, 30, 30]), {"stock": (64, 59)}),  # Only a pinwheel fits.
        (
            np.random.default_rng(0).integers(5, 40, (2, 30)),
            {"stock": (99, 80), "guillotine": True},
        ),
    ):
        plan = mcsopt.cut(*sizes, kerf=1, margin=2, **rules).plan
        offcuts = offcuts_of(plan, (1, 1))
        assert offcuts
        for number, layout in enumerate(plan.layouts):
            row, parts = plan.order.stock[layout.stock], layout.parts[0]
            boxes = [each[1:] for each in offcuts if each.layout == number]
            boxes += zip(
                plan.left[parts],
                plan.bottom[parts],
                plan.widths[parts],
                plan.heights[parts],
                strict=True,
            )
            covered = np.zeros((row.width - 1, row.height - 1), int)
            for x, y, width, height in boxes:
                assert (
                    min(x, y) >= 2 and x + width <= row.width - 2 and y + height <= row.height - 2
                )
                covered[x : x + width + 1, y : y + height + 1] += 1
            assert covered.max() == 1
