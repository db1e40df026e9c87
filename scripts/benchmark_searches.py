"""What each search earns: leave it out, on the runs where it finds the plan.

Usage: python scripts/benchmark_searches.py DATA_FOLDER [--time-limit SECONDS] [--fresh SEED]

A first pass tells which search wins where. Winning is partly luck, so the comparison with and
without that search takes another seed. The runs are the suite, fresh instances like it, small
orders, jigsaws, perfect packings, items that may turn, and very many items.
"""

import argparse
import math
import re
import statistics
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from families import both_problems, fresh_runs, jigsaw, order, random_class
from measuring import index_of, print_header, print_row, suite

import mcsopt
from mcsopt import Instance, exact

# Each search, and the names of its entries in the race.
SEARCHES = {
    **{name: f"^{name}" for name in ("beam", "sequence", "priority", "ruin", "squeeze")},
    "perfect": "perfect",
    "gluing": "gluing",
    "core": "biggest",
    "top": "on the top",
}


def usual(data: Path, seed: int) -> Iterator[Instance]:
    yield from (run.instance for run in [*suite(data), *fresh_runs(data, seed)])
    rng = np.random.default_rng(seed)
    for kinds, copies in (8, 100), (20, 100):
        yield from both_problems(order(rng, kinds, copies)).values()
    for strips, items in (20, 100), (40, 300), (300, 3000), (2000, 20_000):
        yield from both_problems(jigsaw(rng, strips, items), strips).values()


def rare(data: Path, seed: int) -> Iterator[Instance]:
    for row in index_of(data / "records"):
        if row["set"] in ("N", "T") and 25 <= int(row["items"]) <= 29:
            yield mcsopt.read_rectangles(data / "records" / row["file"], width=row["width"])
    rng = np.random.default_rng(seed)
    for number, strips in product((4, 6, 8, 10), (1, 6, 15)):
        widths, heights, width = random_class(rng, number)
        yield Instance.of_rectangles(widths, heights, width=width, strips=strips, rotate=True)
    for count, clusters in (40_000, 100), (40_000, 2000), (100_000, 500):
        widths, heights = np.ceil(1000 * rng.random((2, count)) ** 3).astype(int)
        yield from both_problems((widths, heights, 1000), clusters).values()


def solve_without(names: str, instance: Instance, **options: Any) -> mcsopt.Result:
    every = exact.entries

    def fewer(*arguments: Any, **keywords: Any) -> list[Any]:
        return [
            entry for entry in every(*arguments, **keywords) if not re.search(names, entry.name)
        ]

    with mock.patch.object(exact, "entries", fewer):
        return mcsopt.solve(instance, **options)


def main(runs: list[Instance], limit: float | None) -> None:
    losses: dict[str, list[float]] = {search: [] for search in SEARCHES}
    for instance in runs:
        winner = mcsopt.solve(instance, time_limit=limit).trace["winner"]
        if involved := [search for search, names in SEARCHES.items() if re.search(names, winner)]:
            full = mcsopt.solve(instance, time_limit=limit, seed=1)
            for search in involved:
                reduced = solve_without(SEARCHES[search], instance, time_limit=limit, seed=1)
                losses[search].append(100 * (reduced.objective - full.objective) / full.lower_bound)
    print(f"{len(runs)} runs. Losses are in points of gap.")
    print_header("left out", "runs won", "mean loss", "standard error", "largest loss")
    for search, found in losses.items():
        error = statistics.stdev(found) / math.sqrt(len(found)) if len(found) > 1 else math.nan
        figures = (statistics.mean(found), error, max(found)) if found else ()
        print_row(search, len(found), *(f"{figure:.2f}" for figure in figures))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--time-limit", type=float, help="by default the fixed work, which repeats")
    parser.add_argument("--fresh", type=int, default=1, metavar="SEED")
    chosen = parser.parse_args()
    main(
        [run for shape in (usual, rare) for run in shape(chosen.data, chosen.fresh)],
        chosen.time_limit,
    )
