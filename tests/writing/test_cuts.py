import csv
from dataclasses import replace

import numpy as np
import pytest
from commands import ITEMS, ROOT, run
from cut_lists import random_cut_list
from samples import on_sheets_of

import mcsopt
from mcsopt.writing.cuts import cuts_of, save_cuts


def saw(stock, cuts, kerf):
    """The pieces that remain. Each cut must cross one of them from edge to edge."""
    pieces = {stock}
    for cut in cuts:
        axis = 0 if cut[0] == cut[2] else 1
        line, other = cut[axis], 1 - axis
        [piece] = [
            piece
            for piece in pieces
            if (piece[other], piece[other + 2]) == (cut[other], cut[other + 2])
            and line < piece[axis + 2]
            and piece[axis] < line + kerf
        ]
        before, after = list(piece), list(piece)
        before[axis + 2], after[axis] = line, line + kerf
        pieces.remove(piece)
        pieces |= {tuple(each) for each in (before, after) if each[axis] < each[axis + 2]}
    return pieces


@pytest.mark.parametrize(("kerf", "margin"), [(0, 0), (2, 0), (0, 3), (2, 1), (1, 4)])
def test_following_the_cuts_frees_every_part_at_its_size(kerf, margin):
    rng = np.random.default_rng(kerf + margin)
    for trial in range(30):
        instance = random_cut_list(
            rng, trial, rotate=trial % 2, guillotine=True, spacing=kerf, margin=margin
        )
        result = mcsopt.solve(instance, time_limit=0)
        plan, length = result.plan, result.plan.height + trial % 3
        if trial % 3:
            result = on_sheets_of(result, length)
        cuts = np.stack(cuts_of(result), axis=1)
        boxes = np.stack([plan.left, plan.bottom, plan.left + plan.widths, plan.top], axis=1)
        for strip, width in enumerate(instance.capacities.tolist()):
            here = cuts[cuts[:, 0] == strip]
            assert here[:, 1].tolist() == list(range(1, len(here) + 1))
            pieces = saw((0, 0, width, length), here[:, 2:].tolist(), kerf)
            assert set(map(tuple, boxes[plan.cluster == strip].tolist())) <= pieces


def test_the_table_is_in_the_users_units_and_finishes_one_piece_at_a_time(tmp_path):
    instance = mcsopt.Instance.of_rectangles(
        [4, 5, 3], [2, 1.5, 1], width=10, spacing=0.5, margin=0.25, guillotine=True
    )
    plan = mcsopt.Plan.of_rectangles(instance, [0.25, 4.75, 0.25], [0.25, 0.25, 2.75])
    save_cuts(replace(mcsopt.solve(instance, time_limit=0), plan=plan), tmp_path / "cuts.csv")
    assert (tmp_path / "cuts.csv").read_text().split() == [
        "strip,step,x0,y0,x1,y1",
        "0,1,0,-0.25,10,-0.25",
        "0,2,0,2.25,10,2.25",
        "0,3,0,3.75,10,3.75",
        "0,4,-0.25,0.25,-0.25,2.25",
        "0,5,4.25,0.25,4.25,2.25",
        "0,6,9.75,0.25,9.75,2.25",
        "0,7,4.75,1.75,9.75,1.75",
        "0,8,-0.25,2.75,-0.25,3.75",
        "0,9,3.25,2.75,3.25,3.75",
    ]


def test_the_command_writes_cuts_and_refuses_without_the_rule(tmp_path):
    path, parts = tmp_path / "cuts.tsv", ROOT / "examples" / "cut_list.csv"
    common = "--width", 2440, "--time-limit", 0, "--cuts"
    assert run("pack", parts, "--guillotine", *common, path).status == 0
    with path.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) >= 73
    assert (rows[0]["x0"], rows[0]["x1"]) == ("0", "2440")
    assert "--guillotine" in run("pack", ITEMS, *common, path).refusal()
    assert ".csv" in run("pack", ITEMS, "--guillotine", *common, tmp_path / "cuts.pdf").refusal()


def test_a_sheet_with_a_finer_height_than_its_parts_is_trimmed_at_the_top(tmp_path):
    part = mcsopt.Instance.of_rectangles([7], [20], width=9, guillotine=True)
    save_cuts(mcsopt.size(part, height=20.5).result, tmp_path / "cuts.csv")
    assert (tmp_path / "cuts.csv").read_text().split()[1:] == ["0,1,0,20,9,20", "0,2,7,0,7,20"]
    parts = mcsopt.Instance.of_rectangles([4, 4], [20, 10], width=9, guillotine=True)
    assert cuts_of(mcsopt.size(parts, height=20.5).result).y0.max() == 200
