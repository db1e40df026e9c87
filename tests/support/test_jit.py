import os
import pkgutil
import resource
import shutil
import subprocess
import sys
from importlib import import_module
from types import ModuleType

import numba
import numpy as np
import pytest
from commands import MCSOPT, ROOT, run
from numba.core.dispatcher import Dispatcher

import mcsopt
from mcsopt.support.clock import CLOCK, Deadline
from mcsopt.support.jit import kernel
from mcsopt.support.kernels.fingerprint import source_fingerprint, type_words

PROBE = """
from mcsopt import probed
from mcsopt.probed import Pair, helper
from mcsopt.support.jit import kernel

@kernel
def answer(pair):
    return pair.first + helper(0) + probed.OFFSET
"""
PROBED = """
from typing import NamedTuple
from mcsopt.support.jit import inline

OFFSET, STEP = 10, 100

class Pair(NamedTuple):
    first: int
    second: int

@inline
def helper(value, extra=0):
    return value + STEP + extra
"""


def test_only_the_first_run_compiles_and_only_what_it_needs(tmp_path):
    (tmp_path / "jobs.csv").write_text("duration,machines,quantity\n1,1,20000\n")
    arguments = ["schedule", tmp_path / "jobs.csv", "--machines", "10"]
    first, second = (
        subprocess.run(
            [sys.executable, "-m", "mcsopt", *arguments],
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
            capture_output=True,
            text=True,
            check=True,
        ).stderr
        for _ in range(2)
    )
    assert first.count("compiling") == 1 and "compiling" not in second
    assert [path.name.split(".")[0] for path in tmp_path.rglob("*.nbc")] == ["list_scheduling"]


@pytest.mark.parametrize(
    "example",
    [
        "jobs.csv --machines 16 --clusters 3",
        "queue.csv --machines 16 --clusters 2 --resource memory=64G --after-column after",
    ],
)
def test_a_few_jobs_need_no_kernel(tmp_path, example):
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = [*MCSOPT, "schedule", *example.split()]
    printed = subprocess.check_output(command, cwd=ROOT / "examples", env=variables, text=True)
    assert "(optimal)" in printed and not list(tmp_path.rglob("*.nbc"))


def pack_at_random(folder, *flags, items=100, **variables):
    """What the run said, its process group, and its saved result."""
    sizes = np.random.default_rng(0).integers(1, 101, (items, 2))
    np.savetxt(folder / "items.csv", sizes, "%d", ",", header="width,height", comments="")
    command = [*MCSOPT, "pack", "items.csv", "--width", "100", "-o", "result.json", *flags]
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | variables,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        notes = process.stderr.read()
    assert process.returncode == 0, notes
    return notes, process.pid, mcsopt.load(folder / "result.json")


def test_a_time_limit_does_not_wait_for_the_searches_and_leaves_no_process(tmp_path):
    # Long enough for a busy machine to reach the searches, and too short to compile them.
    notes, group, result = pack_at_random(
        tmp_path, "--time-limit", "2", NUMBA_CACHE_DIR=str(tmp_path)
    )
    assert notes.count("`mcsopt compile`") == 1 and result.trace["kernels_missing"]
    assert mcsopt.verify(result) and not list(tmp_path.rglob("*anneal*.nbc"))
    with pytest.raises(ProcessLookupError):
        os.killpg(group, 0)


def test_a_plan_is_the_same_whether_its_kernels_are_compiled_elsewhere_or_interpreted(tmp_path):
    plans = [
        pack_at_random(tmp_path, "--time-limit", "0", items=200, **variables)[2].plan
        for variables in ({}, {"NUMBA_CACHE_DIR": str(tmp_path)}, {"NUMBA_DISABLE_JIT": "1"})
    ]
    assert len({(plan.x.tobytes(), plan.y.tobytes()) for plan in plans}) == 1
    assert list(tmp_path.rglob("*.nbc"))


def test_the_searches_run_with_numba_switched_off(tmp_path):
    notes, _, result = pack_at_random(tmp_path, "--time-limit", "1", NUMBA_DISABLE_JIT="1")
    assert "Warning" not in notes and mcsopt.verify(result)


@pytest.fixture
def install(tmp_path):
    """A copy of the package, with a kernel that holds a helper and constants of another file."""
    package = tmp_path / "mcsopt"
    shutil.copytree(ROOT / "mcsopt", package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "probe.py").write_text(PROBE)
    (package / "probed.py").write_text(PROBED)
    return package


def probe(package, **how):
    """The kernel's answer, and whether it came from the cache."""
    call = "answer(Pair(first=1, second=2)), bool(answer.stats.cache_hits)"
    code = f"from mcsopt.probe import Pair, answer; print({call})"
    variables = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", code]
    return subprocess.check_output(
        command, cwd=package.parent, env=variables, text=True, **how
    ).split()


def test_an_upgrade_of_another_file_is_noticed_even_on_a_full_disk(install):
    def small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    assert probe(install) == ["111", "False"]
    (install / "probed.py").write_text(PROBED.replace("10, 100", "10, 200"))
    assert probe(install, preexec_fn=small_files_only) == ["211", "False"]
    assert [probe(install), probe(install)] == [["211", "False"], ["211", "True"]]


def test_an_edit_that_the_kernel_does_not_reach_keeps_it_and_damage_is_mended(install):
    probe(install)
    (install / "probed.py").write_text("UNUSED = 3\n" + PROBED)
    (install / "probe.py").write_text("# A line more.\n" + PROBE)
    assert probe(install) == ["111", "True"]
    (path,) = install.rglob("*.nbc")
    path.write_bytes(path.read_bytes()[:-1])
    assert [probe(install), probe(install)] == [["111", "False"], ["111", "True"]]


def key_of(probed_source):
    probed = ModuleType("probed")
    exec(probed_source, vars(probed))
    variables = {"probed": probed, "helper": probed.helper}
    exec(PROBE[PROBE.index("def ") :], variables)
    argument = numba.typeof(probed.Pair(first=1, second=2))
    return source_fingerprint(variables["answer"]), list(type_words(argument))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("10, 100", "20, 100"),
        ("10, 100", "10, 100.0"),
        ("value + STEP", "value - STEP"),
        ("extra=0", "extra=1"),
        ("first: int\n    second: int", "second: int\n    first: int"),
        ("import inline", "import kernel as inline"),
    ],
)
def test_whatever_a_kernel_reaches_is_in_its_key(before, after):
    assert key_of(PROBED) == key_of(PROBED) != key_of(PROBED.replace(before, after))


def test_a_numba_without_the_cache_classes_compiles_without_a_cache(monkeypatch):
    monkeypatch.delitem(sys.modules, "mcsopt.support.kernels.cache", raising=False)
    monkeypatch.delattr("numba.core.caching.FunctionCache")
    double = kernel(lambda value: 2 * value)
    monkeypatch.undo()  # Today's Numba needs the class itself.
    assert double(4) == 8 and double.stats.cache_path is None


def test_compile_reaches_every_kernel():
    code = "from support.test_jit import uncompiled_after_compile as f; print(f())"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT / "tests", text=True)
    assert printed == "[]\n"


def uncompiled_after_compile():
    """For a fresh process, in which no other test has run a kernel."""
    assert run("compile").status == 0
    names = [module.name for module in pkgutil.walk_packages(mcsopt.__path__, "mcsopt.")]
    values = [value for name in names for value in vars(import_module(name)).values()]
    kernels = [value for value in values if isinstance(value, Dispatcher)]
    assert len(kernels) > 30
    parts = [part for each in kernels for part in vars(each.py_func).get("parts", ())]
    return [each.__name__ for each in kernels if not each.signatures and each not in parts]


def test_a_kernel_runs_with_nowhere_to_cache_it():
    variables = {}
    exec("def double(value): return 2 * value", variables)  # No file, so no folder for a cache.
    assert kernel(variables["double"])(4) == 8


def test_a_deadline_stands_still_while_the_clock_is_paused():
    CLOCK.pause()
    try:
        deadline = Deadline(1e-9)
        sum(range(10_000))
        assert not deadline.expired()
    finally:
        CLOCK.resume()
