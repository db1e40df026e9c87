"""What each search earns: leave it out, on instances of the kinds that it is meant for.

Usage: python scripts/benchmark_searches.py [DATA_FOLDER] [--seeds 3] [--only SEARCH...]
                                            [--time-limit SECONDS]

Each seed draws other instances. With DATA_FOLDER, `perfect` and `priority` also run on published
packings, and `ruin` on the job logs.
"""

import argparse
import math
import statistics
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from unittest import mock

import numpy as np
from families import big_and_tiny, both_problems, cut_up, jigsaw, job_log, order, random_class
from measuring import index_of, print_header, print_row, suite

import mcsopt
from mcsopt import Instance, Plan
from mcsopt.search import balance, entries
from mcsopt.search.worker import Entry

Rng = np.random.Generator


def uniform(rng: Rng, count: int, clusters: int) -> Iterable[Instance]:
    widths, heights = rng.integers(1, 1001, (2, count))
    return both_problems((widths, heights, 1000), clusters).values()


def classes(rng: Rng, *numbers: int) -> Iterator[Instance]:
    for number in numbers:
        yield from both_problems(random_class(rng, number), 3).values()


def single_machines(rng: Rng, count: int, machines: int) -> Instance:
    return Instance.of_jobs(rng.integers(10**5, 10**6, count), [1] * count, machines=[1] * machines)


def cut_list(rng: Rng, number: int) -> Instance:
    widths, heights, width = random_class(rng, number)
    return Instance.of_rectangles(widths, heights, width=width, guillotine=True)


def queue(rng: Rng, count: int, clusters: int, linked: bool) -> Instance:
    after: list[list[int]] = [
        rng.integers(max(0, job - count // 4), job, rng.integers(3)).tolist() if job else []
        for job in range(count)
    ]
    return Instance.of_jobs(
        rng.integers(1, 100, count),
        rng.integers(1, 17, count),
        machines=[32] * clusters,
        resources={name: (rng.integers(0, 50, count), 100) for name in ("memory", "disk")},
        after=after if linked else None,
    )


# A part of the names of each search's entries, and its instances.
SEARCHES: dict[str, Callable[[Rng], Iterable[Instance]]] = {
    "beam": lambda rng: classes(rng, 5),
    "priority": lambda rng: both_problems(cut_up(rng, 500, 100, 300), 3).values(),
    "ruin": lambda rng: [job_log(rng, 200, 3), job_log(rng, 3000, 8)],
    "biggest": lambda rng: both_problems(big_and_tiny(rng, 1500)).values(),
    "squeeze": lambda rng: uniform(rng, 30_000, 3000),
    "top": lambda rng: both_problems(order(rng, 20, 100)).values(),
    "gluing": lambda rng: both_problems(jigsaw(rng, 40, 300), 40).values(),
    "perfect": lambda rng: [both_problems(cut_up(rng, 29, 200, 200))["pack"]],
    "balance": lambda rng: [single_machines(rng, 3000, 100), single_machines(rng, 300, 90)],
    "cut tree": lambda rng: [cut_list(rng, 5), cut_list(rng, 10)],
    "activity lists": lambda rng: [queue(rng, 100, 1, True), queue(rng, 120, 2, False)],
    "sweeps": lambda rng: [queue(rng, 500, 4, False), queue(rng, 3000, 8, True)],
}


def published(search: str, data: Path) -> Iterator[Instance]:
    if search == "ruin":
        yield from (run.instance for run in suite(data) if run.group == "trace")
    for row in index_of(data / "records"):
        items = int(row["items"])
        tiles = search == "perfect" and row["set"] in ("N", "T") and items == 29
        if tiles or (search == "priority" and row["set"] in ("BKW", "CX") and items <= 4096):
            yield mcsopt.read_rectangles(data / "records" / row["file"], width=row["width"])


def loss(search: str, instance: Instance, seed: int, limit: float | None) -> float:
    """The points of gap that are lost without the search."""
    every = entries.entries

    def fewer(start: Plan, bound: int, in_bands: bool) -> list[Entry]:
        return [entry for entry in every(start, bound, in_bands) if search not in entry.name]

    full = mcsopt.solve(instance, seed=seed, time_limit=limit)
    balanced = search != "balance"
    with (
        mock.patch.object(entries, "entries", fewer),
        mock.patch.object(balance, "_MOST_PLACES", balance._MOST_PLACES * balanced),
    ):
        reduced = mcsopt.solve(instance, seed=seed, time_limit=limit)
    return 100 * (reduced.plan.height - full.plan.height) / full.plan.height


def main(arguments: argparse.Namespace) -> None:
    print_header("left out", "runs", "mean loss", "standard error", "largest loss")
    for search in arguments.only:
        losses = []
        for seed in range(arguments.seeds):
            instances = list(SEARCHES[search](np.random.default_rng(seed)))
            if arguments.data:
                instances += published(search, arguments.data)
            losses += [loss(search, each, seed, arguments.time_limit) for each in instances]
        error = statistics.stdev(losses) / math.sqrt(len(losses)) if len(losses) > 1 else math.nan
        figures = statistics.mean(losses), error, max(losses)
        print_row(search, len(losses), *(f"{figure:.2f}" for figure in figures))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=SEARCHES, default=list(SEARCHES))
    parser.add_argument("--time-limit", type=float, help="by default the fixed work, which repeats")
    main(parser.parse_args())
