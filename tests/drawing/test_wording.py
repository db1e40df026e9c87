import base64
import io
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from commands import JOBS, ROOT, run

import mcsopt
from mcsopt.drawing import wording
from mcsopt.drawing.wording import summary_html
from mcsopt.problem.result import Bound, TooFew


def test_a_certified_bound_is_explained():
    text = summary_html(mcsopt.schedule([10] * 30, [4] * 30, machines=10, time_limit=0))
    assert "This plan is optimal: no plan can end sooner than 150, because only certain" in text
    assert "word" not in text


def test_a_solver_s_word_is_told_from_what_is_certified():
    plan = mcsopt.schedule([2, 2, 3], [1, 1, 1], machines=2, time_limit=0).plan
    certified = {"value": 3, "source": "longest", "certificate": {}}
    text = summary_html(mcsopt.Result(plan, Bound(4, "cp-sat", {"certified": certified}), "exact"))
    assert "s word, this plan is optimal: its search (cp-sat)" in text
    assert "Without trusting it, the plan is within 33.33% of the best possible" in text


def test_a_false_bound_is_not_called_proved():
    plan = mcsopt.schedule([2, 2, 3], [1, 1, 1], machines=2, time_limit=0).plan
    text = summary_html(mcsopt.Result(plan, Bound(4, "longest", {}), "by hand"))
    assert "Nothing proves this gap" in text
    assert "re-checked" not in text


def test_an_argument_without_words_is_named(monkeypatch):
    monkeypatch.setattr(wording, "_JOB_ARGUMENTS", {})
    assert "than 5, by the area bound." in summary_html(mcsopt.schedule([5], [1], machines=1))


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"after": [[], [0]]}, "the jobs of one chain must wait for each other"),
        ({"after": [[], [0]], "releases": [0, 0]}, "must wait for each other"),
        ({"after": [[], [0]], "releases": [1, 0]}, "each other, and the first for its release"),
        ({"releases": [0, 9]}, "one job must wait for its release"),
        ({"fixed": [None, 9]}, "one job must wait for its fixed start"),
    ],
)
def test_a_chain_names_only_what_its_jobs_wait_for(rules, reason):
    result = mcsopt.schedule([5, 5], [1, 1], machines=9, time_limit=0, **rules)
    assert f"{reason} (the chain bound)" in summary_html(result)


def test_rows_that_are_left_out_have_their_reasons():
    table = io.StringIO("id,duration,machines\na,1,1\n<b>,0,1\nc,0,1\n")
    text = summary_html(mcsopt.solve(mcsopt.read_jobs(table, machines=1)))
    assert "Left out: 2 rows of the input (zero duration: 2)." in text
    assert "<li>row 3, &lt;b&gt;: zero duration</li><li>row 4, c: zero duration</li>" in text


def test_the_count_of_sheets_is_proved_again():
    sheets = mcsopt.size(
        mcsopt.Instance.of_rectangles([6] * 4, [6] * 4, width=10), height=10
    ).result
    assert "uses the fewest sheets possible: every plan needs 4 or more" in summary_html(sheets)
    false = TooFew(3, sheets.too_few.bound._replace(value=13))
    assert "Nothing proves this number" in summary_html(replace(sheets, too_few=false))
    assert "at most 3 sheets more than the fewest" in summary_html(replace(sheets, too_few=None))


def test_a_notebook_shows_the_summary_and_the_picture():
    groups = mcsopt.pack([3, 2], [5, 2], width=4, group_by=["<oak>", "ash"])
    shown = groups._repr_html_()
    assert "<h3>&lt;oak&gt;</h3>" + groups["<oak>"]._repr_html_() in shown
    assert shown.count("This plan is optimal") == 2
    assert base64.b64decode(re.search('base64,(.*?)"', shown)[1]).startswith(b"\x89PNG")
    assert groups.map(lambda result: result.instance)._repr_html_() is None


def test_both_commands_write_the_same_page_without_matplotlib(tmp_path):
    first, second, saved = (tmp_path / name for name in ("a.html", "b.HTML", "result.json"))
    run("schedule", JOBS, "--machines", 16, "--time-limit", 0, "--plot", first, "-o", saved)
    command = [sys.executable, "-X", "importtime", "-m", "mcsopt", "plot", saved, "-o", second]
    imports = subprocess.run(command, capture_output=True, check=True, cwd=ROOT).stderr
    assert b"numpy" in imports and b"matplotlib" not in imports
    assert first.read_bytes() == second.read_bytes()
    assert "<h1>24 jobs on 1 cluster</h1>" in first.read_text("utf-8")
