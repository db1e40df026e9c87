"""Run `aeptas` at a small epsilon on many short items, and show which step places the suite.

Usage: python scripts/benchmark_schemes.py [DATA_FOLDER]
"""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from families import suite_or_fresh
from measuring import argsort_seconds, print_header, print_row

import mcsopt
from mcsopt import Instance, Result

TIME_LIMIT = 30
WIDTH = 1500
# (sizes, mean copies of each), as in the orders of the data folder.
ORDER_SHAPES = [(8, 100), (20, 100), (60, 50), (20, 2000), (60, 1000), (200, 500)]
LPS = ("lp_large", "lp_vertical", "lp_small")


def fresh_order(rng: np.random.Generator, sizes: int, copies: int) -> Instance:
    counts = rng.integers(copies // 2, 3 * copies // 2 + 1, sizes)
    widths, heights = rng.integers(150, 831, (2, sizes)).repeat(counts, axis=1)
    return Instance.of_rectangles(widths, heights, width=WIDTH)


def fresh_triplets(rng: np.random.Generator) -> Instance:
    """A thousand full rows of three jobs, each wider than a quarter."""
    first = rng.integers(380, 491, 1000)
    second = rng.integers(251, (1000 - first) // 2 + 1)
    demands = np.concatenate([first, second, 1000 - first - second])
    return Instance.of_jobs(np.tile(rng.integers(1, 21, 1000), 3), demands, machines=1000)


def short_items(data: Path | None) -> Iterator[tuple[str, Instance, float]]:
    rng = np.random.default_rng(0)
    if data:
        yield "triplets", mcsopt.read_jobs(data / "cases/triplets.csv", machines=1000), 0.02
    yield "fresh triplets", fresh_triplets(rng), 0.02
    for sizes, copies in ORDER_SHAPES:
        name = f"order_{sizes}x{copies}"
        if data:
            yield name, mcsopt.read_rectangles(data / f"orders/{name}.csv", width=WIDTH), 0.01
        yield f"fresh {name}", fresh_order(rng, sizes, copies), 0.01


def both_problems(instance: Instance) -> list[Instance]:
    widths, heights, capacity = instance.widths, instance.heights, instance.capacity
    return [
        Instance.of_jobs(heights, widths, machines=capacity),
        Instance.of_rectangles(widths, heights, width=capacity),
    ]


def proven(result: Result) -> bool:
    return bool(result.guarantee and result.guarantee.proven)


def print_small_epsilon(data: Path | None, unit: float) -> None:
    print_header("case", "problem", "ε", "proven", "gap", "by LP_small", "seconds", "in argsorts")
    for name, case, epsilon in short_items(data):
        for instance in both_problems(case):
            result = mcsopt.solve(instance, method="aeptas", epsilon=epsilon, time_limit=TIME_LIMIT)
            share, seconds = result.trace["placed_by"]["lp_small"], result.seconds
            figures = f"{result.gap:.2%}", f"{share:.1%}", f"{seconds:.2f}", f"{seconds / unit:.0f}"
            print_row(name, instance.words.problem, epsilon, proven(result), *figures)


def print_placed_by(results: list[Result]) -> None:
    print_header("suite, ε = 1/10", "runs where it places", "mean share", "largest share")
    shares = [result.trace["placed_by"] for result in results]
    steps = {step: [step] for step in ("guess", *LPS, "nfdh", "greedy", "overflow")}
    for name, parts in (steps | {"any LP": list(LPS)}).items():
        runs = [sum(run.get(part, 0) for part in parts) for run in shares if run.keys() & parts]
        placing = f"{sum(share > 0 for share in runs)} of {len(runs)}"
        print_row(name, placing, f"{statistics.mean(runs):.1%}", f"{max(runs):.1%}")
    gap = statistics.mean(result.gap for result in results)
    print(f"\nProven: {sum(map(proven, results))} of {len(results)}. Mean gap: {gap:.1%}.")


def main(data: Path | None) -> None:
    # The suite goes first, and so loads the kernels before anything is timed.
    print_placed_by(
        [mcsopt.solve(run.instance, method="aeptas", epsilon=0.1) for run in suite_or_fresh(data)]
    )
    unit = argsort_seconds(10**6)
    print(f"One stable argsort of a million random int64 takes {unit:.3f} s.")
    print_small_epsilon(data, unit)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
