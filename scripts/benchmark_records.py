"""Instances with published optima or records, and jigsaws with a known optimum.

Usage: python scripts/benchmark_records.py [DATA_FOLDER] [PART ...]

The parts are optima, rotated, records, jigsaws and fresh.
"""

import argparse
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from families import Sizes, both_problems, cut_up, jigsaw
from measuring import index_of, print_header, print_row, sizes_in

import mcsopt

PROOF_SECONDS, SECONDS = 10, 5
JIGSAWS = {20: 100, 40: 300, 300: 3000}


def optima(data: Path, rotate: bool = False) -> None:
    """`exact` against the published optima."""
    print_header("instance", "items", "optimum", "height", "bound", "seconds")
    rows, proved, reached = index_of(data / "optima"), 0, 0
    for row in rows:
        instance = mcsopt.read_rectangles(
            data / "optima" / row["file"], width=row["width"], rotate=rotate
        )
        result = mcsopt.solve(instance, method="exact", time_limit=PROOF_SECONDS)
        optimum = int(row["optimum_rotated" if rotate else "optimum"])
        if not result.lower_bound <= optimum <= result.objective:
            raise SystemExit(f"{row['file']}: {result!r} contradicts the optimum {optimum}")
        proved, reached = proved + (result.gap == 0), reached + (result.objective == optimum)
        figures = optimum, result.objective, result.lower_bound, f"{result.seconds:.1f}"
        print_row(row["file"], len(instance), *figures)
    print(f"\nOf {len(rows)}, {proved} are proved and {reached} reached.")


def records(data: Path) -> None:
    """Gaps to the published bounds, beside those of the best published method."""
    gaps = defaultdict(list)
    for row in index_of(data / "records"):
        instance = mcsopt.read_rectangles(data / "records" / row["file"], width=row["width"])
        gap = (
            mcsopt.solve(instance, time_limit=SECONDS).objective / float(row["published_bound"]) - 1
        )
        for name in row["set"], "all":
            gaps[name].append((gap, float(row["ish_gap_percent"]) / 100))
    print_header("set", "instances", f"mcsopt, {SECONDS} s", "ISH, 60 s")
    for name, pairs in sorted(gaps.items(), key=lambda entry: entry[0] == "all"):
        print_row(
            name, len(pairs), *(f"{statistics.mean(each):.2%}" for each in zip(*pairs, strict=True))
        )


def jigsaws(data: Path) -> None:
    _against_optimum(
        (sizes_in(data / "cases" / f"jigsaw_on_{n}.csv", 200), n, 500) for n in JIGSAWS
    )


def fresh(data: Path, seed: int = 1) -> None:
    """New jigsaws, and new perfect packings of a few dozen pieces."""
    rng = np.random.default_rng(seed)
    _against_optimum((jigsaw(rng, strips, items), strips, 500) for strips, items in JIGSAWS.items())
    _against_optimum((cut_up(rng, items, 200, 200), 1, 200) for items in (17, 25, 25, 29, 29))


def _against_optimum(cases: Iterable[tuple[Sizes, int, int]]) -> None:
    print_header("clusters", "items", "pack", "schedule")
    gaps = []
    for sizes, clusters, optimum in cases:
        for instance in both_problems(sizes, clusters).values():
            gaps.append(mcsopt.solve(instance, time_limit=SECONDS).objective / optimum - 1)
        print_row(clusters, len(instance), *(f"{gap:.2%}" for gap in gaps[-2:]))
    print(f"\nMean gap to the optimum: {statistics.mean(gaps):.2%}.")


PARTS: dict[str, Callable[[Path], None]] = {
    "optima": optima,
    "rotated": lambda data: optima(data, rotate=True),
    "records": records,
    "jigsaws": jigsaws,
    "fresh": fresh,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="without it, instances are generated")
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    chosen = parser.parse_args()
    mcsopt.compile_kernels()
    for part in chosen.parts if chosen.data else ["fresh"]:
        PARTS[part](chosen.data)
