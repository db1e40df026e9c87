"""Fixed starts and allowed clusters: the gap to the certified bound, and the time of one pass.

Usage: python scripts/benchmark_busy.py [--jobs 300 10000 1000000] [--time-limit 5]

Each cluster has running jobs and two service windows, and two jobs in three may use only some of
the clusters. The last column compares `list` with its time on the same jobs without these rules.
"""

import argparse

import numpy as np
from measuring import print_header, print_row

import mcsopt
from mcsopt import Instance

MACHINES, MEMORY, PARTITIONS = 64, 256, 4


def queue(rng: np.random.Generator, count: int, busy: bool, restricted: bool) -> Instance:
    clusters = PARTITIONS * (1 + count // 20_000)
    jobs = np.stack(
        [
            np.exp(rng.uniform(4, 9, count)).astype(int),
            2 ** rng.integers(0, 6, count),
            rng.integers(1, 65, count),
        ],
        1,
    ).tolist()
    partitions = np.arange(clusters).reshape(PARTITIONS, -1)
    sets = [None, None, *(partitions[some].ravel() for some in ([0], [0, 1], [1, 2], [2, 3]))]
    allowed = [sets[each] if restricted else None for each in rng.integers(len(sets), size=count)]
    fixed: list[int | None] = [None] * count
    length = sum(duration * width for duration, width, _ in jobs) // (MACHINES * clusters)
    for cluster in range(clusters) if busy else ():
        running = [[int(rng.integers(1, length // 5)), 16, 32] for _ in range(3)]
        jobs += [*running, *[[length // 20, MACHINES, 0]] * 2]
        fixed += [0, 0, 0, length // 3, 2 * length // 3]
        allowed += [np.array([cluster])] * 5
    durations, widths, memory = np.array(jobs).T
    return Instance.of_jobs(
        durations,
        widths,
        machines=[MACHINES] * clusters,
        resources={"memory": (memory, MEMORY)},
        fixed=fixed,
        allowed=allowed,
    )


def main(counts: list[int], limit: float) -> None:
    mcsopt.solve(queue(np.random.default_rng(0), 300, True, True), time_limit=0.3)
    print_header("jobs", "rules", "list", f"auto, {limit:g} s", "time of list")
    for count in counts:
        plain = 0.0
        for name in "neither", "fixed", "allowed", "both":
            rules = name in ("fixed", "both"), name in ("allowed", "both")
            instance = queue(np.random.default_rng(1), count, *rules)
            listed = mcsopt.solve(instance, method="list", time_limit=0)
            result = mcsopt.solve(instance, time_limit=limit)
            plain = plain or listed.seconds
            gaps = (each.objective / result.lower_bound - 1 for each in (listed, result))
            ratio = f"{listed.seconds / plain:.1f}×"
            print_row(f"{count:,}", name, *(f"{gap:.2%}" for gap in gaps), ratio)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[300, 10_000, 1_000_000])
    parser.add_argument("--time-limit", type=float, default=5)
    arguments = parser.parse_args()
    main(arguments.jobs, arguments.time_limit)
