"""What a user's type checker sees."""

import os
import re

import pytest
from commands import ROOT

SCRIPT = """\
from fractions import Fraction
from typing import assert_type

import numpy as np

import mcsopt
from mcsopt import Groups, Instance, Result
from mcsopt.planning.sized import Sizing

jobs = Instance.of_jobs([4, 2.5], np.array([6, 2]), machines=[8, 4], after=[[], [0]])
assert_type(jobs, Instance)
assert_type(mcsopt.read_jobs("jobs.csv", machines=8, release_column="submit"), Instance)
parts = Instance.of_rectangles([1], ["2.5"], width=3, rotate=[True], group_by=["oak"])
assert_type(parts, Groups[Instance])
assert_type(mcsopt.solve(jobs, time_limit=3, epsilon=Fraction(1, 4)), Result)
assert_type(mcsopt.solve(parts), Groups[Result])
assert_type(mcsopt.schedule([1], [1], machines=1, resources={"gpus": ([1], 8)}), Result)
assert_type(mcsopt.pack([1], [1], width=1, spacing=0.5, group_by=["oak"]), Groups[Result])
assert_type(mcsopt.size(jobs, deadline=24, seed=1), Sizing)
assert_type(mcsopt.size(parts, height=Fraction(41, 2)), Groups[Sizing])
mcsopt.compare(jobs, methods=["auto"], time_limit=None)
mcsopt.batch(["jobs.csv"], machines=[16, [32, 16]], clusters=range(1, 4), id_column=1, gap=0.1)
mcsopt.save(mcsopt.solve(jobs), "plan.csv", machine_numbers=True)
assert_type(mcsopt.cut([1], [1], stock=(2, 2), kerf="1/8", quantities=[3]), mcsopt.CutResult)
assert_type(mcsopt.solve(mcsopt.read_order("parts.csv", stock="rack.csv")), mcsopt.CutResult)
mcsopt.plot(mcsopt.size(jobs, deadline=24), "plan.png")
mcsopt.save(mcsopt.cut([1], None, stock=6000, group_by=["oak"]), "plan.csv")

mcsopt.solve(jobs, time_limt=3)  # wrong
mcsopt.solve(jobs, time_limit="3")  # wrong
mcsopt.schedule([1], [1], machines=1, rotate=True)  # wrong
mcsopt.schedule([1], [1])  # wrong
mcsopt.pack([1], [1], width=1, guilotine=True)  # wrong
mcsopt.size(jobs, dedline=3)  # wrong
mcsopt.compare(jobs, method="auto")  # wrong
mcsopt.batch("jobs.csv", machine=3)  # wrong
mcsopt.read_jobs("jobs.csv", machines=8).hieghts  # wrong
Instance.of_jobs([1], [1], machines=1, release=[0])  # wrong
mcsopt.cut([1], [1], stock=(2, 2), max_stage=3)  # wrong
mcsopt.shedule  # wrong
"""
# Only the package's signatures and NumPy's matter here, and the rest is slow to read.
SETTINGS = """\
[mypy]
ignore_missing_imports = True
[mypy-mcsopt.*]
ignore_errors = True
[mypy-matplotlib.*,numba.*,ortools.*,pandas.*,highspy.*,pulp.*,distributed.*,scipy.*]
follow_imports = skip
follow_imports_for_stubs = True
"""


def test_a_script_type_checks_but_for_its_mistakes(tmp_path, monkeypatch):
    mypy = pytest.importorskip("mypy.api")
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    (tmp_path / "mypy.ini").write_text(SETTINGS)
    monkeypatch.chdir(ROOT)
    settings = ["--config-file", str(tmp_path / "mypy.ini"), "--cache-dir", os.devnull]
    report, _, _ = mypy.run([*settings, str(script)])
    refused = {int(line) for line in re.findall(r"script\.py:(\d+): error", report)}
    wrong = {n for n, line in enumerate(SCRIPT.splitlines(), 1) if line.endswith("# wrong")}
    assert refused == wrong, report
