"""Run the examples in the manual.

Every ```python block runs, and every line of a ```sh block. The blocks of a page run in order,
share their variables, and work in a folder with a copy of examples/. A line that ends in `# exit N`
must exit with N. A ```text block right after a ```sh block is what its first line prints.
"""

import re
import shlex
import shutil
import sys
from pathlib import Path
from types import ModuleType

import pytest
from commands import ROOT, run
from manual import BLOCK, PAGES, blocks

BENCHMARKS = ROOT / "docs/benchmarks.md"
OUTPUT = re.compile(r"\s*```text\n(.*?)```", re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]+)")


def name_of(page):
    return str(page.relative_to(ROOT))


def timeless(printed):
    return re.sub(r"[\d.]+ s$", "", printed, flags=re.MULTILINE)


def run_line(line):
    assert re.match(r"(mcsopt|scripts/run) ", line), f"mark this block ```console: {line}"
    words = shlex.split(line, comments=True)[1:]
    assert not {"|", "<", ">", "&&"} & set(words), f"mark this block ```console: {line}"
    arguments = [name for w in words for name in (sorted(Path().glob(w)) if "*" in w else [w])]
    expected = re.search(r"# exit (\d+)$", line)
    ran = run(*arguments)
    assert ran.status == (int(expected[1]) if expected else 0), f"{line}\n{ran.err}"
    return ran.err if ran.status else ran.out


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if blocks(p, "python") + blocks(p, "sh") and p != BENCHMARKS],
    ids=name_of,
)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    module = ModuleType("manual_page")  # Dataclasses look their module up by name.
    monkeypatch.setitem(sys.modules, module.__name__, module)
    text = page.read_text("utf-8")
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        if language == "python":
            lines_above = "\n" * text.count("\n", 0, block.start(2))
            exec(compile(lines_above + code, page, "exec"), vars(module))
        elif language == "sh":
            lines = code.replace("\\\n", " ").splitlines()
            printed = [run_line(line) for line in lines if line != "scripts/test"]
            if shown := OUTPUT.match(text, block.end()):
                assert timeless(printed[0]) == timeless(shown[1])


def test_no_console_example_lacks_a_test():
    """They need a Dask scheduler or Slurm; look for `console_commands` in the tests."""
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    calls = re.findall(r'console_commands\("([\w/.-]+)"(?:, (\d))?\)', sources)
    shown = {(name_of(page), at) for page in PAGES for at in range(len(blocks(page, "console")))}
    assert {(name, int(index or 0)) for name, index in calls} == shown


def test_each_benchmark_has_its_command_in_the_manual():
    """They are timed, and most need outside data, so scripts/all_benchmarks.py runs them."""
    named = {line.split()[1] for line in "".join(blocks(BENCHMARKS, "sh")).splitlines()}
    scripts = {f"scripts/{path.name}" for path in ROOT.glob("scripts/benchmark_*.py")}
    assert named == scripts | {"scripts/stress.py"}


def test_links_lead_to_files():
    broken = [
        f"{name_of(page)}: {target}"
        for page in PAGES
        for target in LINK.findall(re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8")))
        if not (page.parent / target).exists()
    ]
    assert broken == []
