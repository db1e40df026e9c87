"""Run the paper's methods on the suite, and count the guarantees that they prove.

Usage: python scripts/benchmark_paper.py [DATA_FOLDER]
"""

import statistics
import sys
from pathlib import Path
from typing import Any

import numpy as np
from families import suite_or_fresh
from measuring import argsort_seconds, print_header, print_row

import mcsopt
from mcsopt.methods.table import methods_for

SETTINGS: dict[str, dict[str, Any]] = {
    "aeptas, ε = 1/4": {"method": "aeptas"},
    "aeptas, ε = 1/4, MIP guesses": {"method": "aeptas", "guess": "mip"},
    "aeptas, ε = 1/10": {"method": "aeptas", "epsilon": 0.1},
    "two-approx": {"method": "two-approx"},
    "two-approx, no shortcut": {"method": "two-approx", "shortcut": False},
    "fast": {"method": "fast"},
    "multifit": {"method": "multifit"},
}


def main(data: Path | None) -> None:
    runs, unit = list(suite_or_fresh(data)), argsort_seconds(10**6)
    print(f"One stable argsort of a million random int64 takes {unit:.3f} s.")
    print_header("problem", "method", "proven", "mean gap", "slowest, seconds", "in argsorts")
    for problem in ("schedule", "pack"):
        instances = [run.instance for run in runs if run.instance.words.problem == problem]
        for name, options in SETTINGS.items():
            if options["method"] not in methods_for(instances[0]) or (
                problem == "pack" and "guess" in options
            ):
                continue
            results = [mcsopt.solve(instance, **options) for instance in instances]
            proven = sum(bool(result.guarantee and result.guarantee.proven) for result in results)
            slowest = max(result.seconds for result in results)
            gap = statistics.mean(result.gap for result in results)
            cells = f"{gap:.1%}", f"{slowest:.2f}", f"{slowest / unit:.0f}"
            print_row(problem, name, f"{proven} of {len(results)}", *cells)

    if data:
        five_classes(data)
    narrow_jobs()


def five_classes(data: Path) -> None:
    print_header("case, ε = 1/4", "classes", "LPs certified", "C1 / optimum", "proven", "seconds")
    for name, instance in (
        ("jobs", mcsopt.read_jobs(data / "cases/five_classes_jobs.csv", machines=4096)),
        ("items", mcsopt.read_rectangles(data / "cases/five_classes_items.csv", width=4096)),
    ):
        result = mcsopt.solve(instance, method="aeptas")
        trace = result.trace
        print_row(
            f"five_classes_{name}",
            ", ".join(map(str, trace["classes"].values())),
            f"{sum(lp['certified'] for lp in trace['lps'])} of {len(trace['lps'])}",
            f"{trace['main_height'] / result.lower_bound:.3f}",
            result.guarantee and result.guarantee.proven,
            f"{result.seconds:.2f}",
        )


def narrow_jobs() -> None:
    print_header("10,000 narrow jobs, ε = 1/10", "C1", "before the drop", "gap", "proven")
    rng = np.random.default_rng(0)
    durations, demands = rng.integers(300, 1001, 10_000), rng.integers(1, 11, 10_000)
    for backend in ("highs", "glop"):
        result = mcsopt.schedule(
            durations, demands, machines=14_000, method="aeptas", epsilon=0.1, backend=backend
        )
        heights = result.trace["main_height"], result.trace["height_before_drop"]
        kept = result.guarantee and result.guarantee.proven
        print_row(backend, *heights, f"{result.gap:.1%}", kept)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
