"""Splitting a test suite over runners."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import run
from manual import console_commands
from samples import read, rows

import mcsopt

TESTS = "test,file,seconds\na1,a.py,4\na2,a.py,3\nb1,b.py,2\nc1,c.py,3\nd1,d.py,0\n"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tests.csv").write_text(TESTS)


def report(**times):
    cases = "".join(
        f'<testcase classname="t.m" name="{n}" time="{t}"/>\n' for n, t in times.items()
    )
    return f"<testsuite>\n{cases}</testsuite>"


def shares(*arguments, runners=2):
    flags = ("--machines", 1, "--clusters", runners, "--only-cluster")
    answers = [run("schedule", *arguments, *flags, runner) for runner in range(runners)]
    assert not any(ran.status for ran in answers), answers
    return [ran.out.splitlines() for ran in answers]


def test_rows_of_one_file_become_one_job():
    jobs = read(TESTS, merge_by="file")
    assert rows(jobs) == [
        ("a.py", "7", "1"),
        ("b.py", "2", "1"),
        ("c.py", "3", "1"),
        ("d.py", "1", "1"),
    ]
    assert sorted(shares("tests.csv", "--merge-by", "file")) == [["a.py"], ["c.py", "b.py", "d.py"]]


def test_merged_jobs_keep_their_rules():
    table = "id,file,duration,cpus,gpus,ready,after\na,x,1,2,0,0,\nb,x,2,1,1,5,a\nc,y,4,1,0,0,a b\n"
    hints = {"resources": {"gpus": 1}, "release_column": "ready", "after_column": "after"}
    jobs = read(table, merge_by="file", machines_column="cpus", **hints)
    assert rows(jobs) == [("x", "3", "2"), ("y", "4", "1")]
    assert (jobs.rules.after.earlier.tolist(), mcsopt.solve(jobs, method="list").objective) == (
        [0],
        12,
    )


def test_new_tests_get_the_median_and_old_ones_are_dropped():
    current = ["t/m.py::new", "t/m.py::c", "t.m::a", "t.m::b", "t.m::a"]
    jobs = read(report(a=1, b=2, c=9, gone=50), current_ids=current)
    assert [row[:2] for row in rows(jobs)] == [
        ("t.m::a", "1"),
        ("t.m::b", "2"),
        ("t/m.py::c", "9"),
        ("t/m.py::new", "2"),
    ]
    assert len(read(report(), current_ids=current)) == 4


def test_every_test_lands_on_one_runner_whatever_the_order_of_the_reports():
    Path("1.xml").write_text(report(a=1, b=1, c=0, d=-1, e=""))
    Path("2.xml").write_text(report(a=1, f=1, g=1))
    split = shares("1.xml", "2.xml", runners=3)
    assert split == shares("2.xml", "1.xml", runners=3)
    assert sorted(name for share in split for name in share) == [f"t.m::{n}" for n in "abcdefg"]


def test_python_gives_the_same_share():
    jobs = mcsopt.read_jobs("tests.csv", machines=1, clusters=2)
    assert [mcsopt.solve(jobs, only_cluster=k) for k in (0, 1)] == shares("tests.csv")
    keywords = {"machines": 1, "merge_by": ["x", "y", "x"], "current_ids": ["x", "z"]}
    assert mcsopt.schedule([1, 5, 2], [1, 1, 1], **keywords).objective == 6
    assert sorted(mcsopt.schedule([1, 5, 2], [1] * 3, only_cluster=0, **keywords)) == ["x", "z"]


def test_several_files_may_order_their_columns_differently():
    files = [io.StringIO("id,duration,after\na,1,\n"), io.StringIO("after;duration;id\na;2;b\n")]
    jobs = mcsopt.read_jobs(files, machines=2, after_column="after")
    assert (rows(jobs), jobs.rules.after.earlier.tolist()) == (
        [("a", "1", "1"), ("b", "2", "1")],
        [0],
    )


@pytest.mark.parametrize(
    ("other", "flags", "words"),
    [
        (TESTS, "--only-cluster 0 --time-limit 1", "time limit"),
        (TESTS, "--only-cluster 2", "from 0 to 1"),
        (TESTS, "--only-cluster 0 --json", "standard output"),
        (TESTS, "-o other.csv", "is the input file"),
        ("test,file,minutes\na,b,1\n", "", "other.csv: differs from tests.csv"),
        ("test,file,seconds\na,b,1\nc,d,x\n", "", "other.csv, row 3, column 'seconds'"),
        ("test,file,seconds\na,,1\n", "--merge-by file", "other.csv, row 2, column 'file'"),
        ("test,file,seconds\na,b,1\nTotal,,1\n", "", "other.csv, row 3: looks like a totals"),
        (TESTS, "--current-ids absent.txt", "absent.txt: cannot read it"),
    ],
)
def test_refusals(other, flags, words):
    Path("other.csv").write_text(other)
    sizes = ("--machines", 1, "--clusters", 2)
    assert words in run("schedule", "tests.csv", "other.csv", *sizes, *flags.split()).refusal()


SUITE = """
import pytest

@pytest.fixture(autouse=True)
def logged(request):
    with open("ran", "a") as log:
        print(request.node.nodeid, file=log)

@pytest.mark.parametrize("word", ["a b", "it's", "x::y"])
def test_words(word): pass

class TestCart:
    def test_adds(self): pass
"""


def test_the_manuals_recipe_runs_each_test_once():
    def shell(line, runner=0):
        path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
        settings = {"PATH": path, "RUNNER": str(runner), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        ran = subprocess.run(line, shell=True, env=os.environ | settings, capture_output=True)
        assert ran.returncode == 0, ran

    Path("tests").mkdir()
    Path("tests/test_shop.py").write_text(SUITE + "def test_old(): pass\n")
    shell("pytest --junitxml=reports/0.xml")
    Path("tests/test_shop.py").write_text(SUITE + "def test_renamed(): pass\n")
    Path("ran").unlink()
    collect, split, execute = (
        console_commands("docs/schedulers.md", 2).replace("\\\n", "").splitlines()
    )
    shell(collect)
    for runner in range(4):
        words = split.replace("$RUNNER", str(runner)).replace("*", "0").split()
        Path(words[-1]).write_text(run(*words[1:-2]).out)
        shell(execute, runner)
    ran, current = (Path(name).read_text().splitlines() for name in ("ran", "current.txt"))
    assert sorted(ran) == sorted(current) and len(ran) == 5
