"""Time small runs as whole processes, with an empty kernel cache and then with a warm one.

Usage: python scripts/benchmark_startup.py [CLONE_OF_AN_EARLIER_RELEASE]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import print_header, print_row, python

ROOT = Path(__file__).parent.parent


def commands(folder: Path) -> dict[str, str]:
    rng, examples = np.random.default_rng(0), ROOT / "examples"

    def table(name: str, header: str, *columns: np.ndarray) -> Path:
        np.savetxt(folder / name, np.transpose(columns), "%g", ",", header=header, comments="")
        return folder / name

    rectangles = table("rectangles.csv", "width,height", *rng.integers(1, 101, (2, 100)))
    jobs = table("jobs.csv", "duration,machines", *rng.integers(1, [[1000], [65]], (2, 200)))
    seconds = rng.lognormal(0, 1.5, 600).round(3) + 0.001
    tests = table("tests.csv", "duration,machines", seconds, np.ones(600))
    return {
        "24 jobs": f"schedule {examples}/jobs.csv --machines 16 --clusters 3",
        "A queue": f"schedule {examples}/queue.csv --machines 16 --clusters 2 "
        "--resource memory=64G --resource gpus=2 --release-column release --after-column after",
        "A cut list": f"size {examples}/cut_list.csv --width 2440 --height 1220 "
        "--rotate --spacing 3 --guillotine",
        "Two strips": f"pack {examples}/items.csv --width 120 --strips 2",
        "100 rectangles, 2 s": f"pack {rectangles} --width 100 --time-limit 2",
        "200 jobs on 3 clusters, 2 s": f"schedule {jobs} --machines 64 --clusters 3 --time-limit 2",
        "600 tests on 6 runners, 2 s": f"schedule {tests} --machines 1 --clusters 6 --time-limit 2",
    }


def seconds_of(command: str, source: Path, cache: Path) -> float:
    variables = {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(source)}
    return python("-P", "-m", "mcsopt", *command.split(), **variables)[0]


def first_run(command: str, source: Path, caches: Path) -> float:
    """The better of two, since the time to compile varies by a third."""
    return min(seconds_of(command, source, caches / turn) for turn in "ab")


def main(folder: Path, earlier: Path | None) -> None:
    beside = ("first run of the earlier release", "ratio") if earlier else ()
    print_header("run", "first run, seconds", "after `mcsopt compile`", *beside)
    compiling = seconds_of("compile", ROOT, folder / "all")
    for number, (name, command) in enumerate(commands(folder).items()):
        first = first_run(command, ROOT, folder / f"first{number}")
        figures = [first, min(seconds_of(command, ROOT, folder / "all") for _ in range(2))]
        if earlier:
            before = first_run(command, earlier, folder / f"earlier{number}")
            figures += [before, first / before]
        print_row(name, *(f"{figure:.2f}" for figure in figures))
    print(f"\n`mcsopt compile` takes {compiling:.0f} s.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), Path(sys.argv[1]).resolve() if sys.argv[1:] else None)
