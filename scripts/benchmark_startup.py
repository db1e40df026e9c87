"""Time small runs as whole processes, with an empty kernel cache and then with a warm one.

Usage: python scripts/benchmark_startup.py
"""

import tempfile
from pathlib import Path

import numpy as np
from measuring import print_header, print_row, python

EXAMPLES = Path(__file__).parent.parent / "examples"


def main(folder: Path) -> None:
    hard = folder / "hard.csv"
    sizes = np.random.default_rng(0).integers(1, 101, (100, 2))
    np.savetxt(hard, sizes, "%d", ",", header="width,height", comments="")
    commands: dict[str, list[object]] = {
        "`--help`": ["--help"],
        "the README's schedule": [
            "schedule",
            EXAMPLES / "jobs.csv",
            "--machines",
            16,
            "--clusters",
            3,
        ],
        "100 random rectangles, no time limit": ["pack", hard, "--width", 100],
    }
    unit = min(python("-c", "import numpy")[0] for _ in range(5))
    print(f"Starting Python and importing NumPy takes {unit:.2f} s.")
    print_header("run", "first run, seconds", "later runs, seconds", "later runs, NumPy imports")
    for number, (name, arguments) in enumerate(commands.items()):
        cache = str(folder / str(number))
        cold, *warm = (
            python("-m", "mcsopt", *arguments, NUMBA_CACHE_DIR=cache)[0] for _ in range(4)
        )
        print_row(name, f"{cold:.2f}", f"{min(warm):.2f}", f"{min(warm) / unit:.1f}")
    seconds = python("-m", "mcsopt", "compile", NUMBA_CACHE_DIR=str(folder / "all"))[0]
    print(f"\n`mcsopt compile` takes {seconds:.0f} s.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
