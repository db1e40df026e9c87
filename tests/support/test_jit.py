import os
import pkgutil
import resource
import shutil
import subprocess
import sys
from importlib import import_module
from types import ModuleType

import numba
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
    (tmp_path / "jobs.csv").write_text("duration,machines,quantity\n1,1,200\n")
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


def test_the_readme_example_needs_no_kernel(tmp_path):
    arguments = ["schedule", ROOT / "examples/jobs.csv", "--machines", "16", "--clusters", "3"]
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([*MCSOPT, *arguments], env=variables, text=True)
    assert "(optimal)" in printed and not list(tmp_path.rglob("*.nbc"))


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
    return [each.__name__ for each in kernels if not each.signatures]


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
