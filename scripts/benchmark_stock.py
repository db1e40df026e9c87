"""`cut` on published orders beside PackingSolver, on bin packing, and at a million parts.

Usage: python scripts/benchmark_stock.py [DATA_FOLDER] [--parts index sheets panels bins scale]
                                         [--only REGEX] [--time-limit 5] [--seed 0] [--rounds 2]

`index` and `sheets` read DATA_FOLDER/stock and DATA_FOLDER/sheets; the peer's figures are those
recorded there. The other parts are generated.
"""

import argparse
import json
import re
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
from families import bin_packing
from measuring import argsort_seconds, index_of, print_header, print_row, python

import mcsopt

PARTS = ("index", "sheets", "panels", "bins", "scale")
THREADS, MILLION, PANEL = 2, 10**6, (2440, 1220)


def order_of(folder: Path, row: dict[str, str]) -> mcsopt.Order:
    words = row["flags"].replace("--guillotine", "").split()
    flags = dict(zip(words[::2], words[1::2], strict=True))
    stock, stages = flags["--stock"], flags.get("--max-stages")
    return mcsopt.read_order(
        folder / row["file"],
        stock=folder / stock if stock.endswith(".csv") else stock,
        guillotine="--guillotine" in row["flags"],
        max_stages=int(stages) if stages else None,
        first_cut="horizontal" if "--first-cut" in flags else None,
    )


def index(given: argparse.Namespace) -> None:
    print_header("order", "published", "PackingSolver", "mcsopt", "bound", "above", "gap", "s")
    groups: dict[str, list[tuple[float, float, float]]] = {}
    for row in index_of(given.data / "stock") if given.data else []:
        if not re.search(given.only, row["group"] + row["file"]):
            continue
        order = order_of(given.data / "stock", row)
        result = mcsopt.solve(order, time_limit=given.time_limit, threads=THREADS, seed=given.seed)
        others = row["best_known"], row["packingsolver"]
        best = min((int(value) for value in others if value), default=0)
        above = f"{result.objective / best - 1:.2%}" if best else ""
        cells = result.objective, result.lower_bound, above, f"{result.gap:.2%}"
        print_row(row["file"], *others, *cells, f"{result.seconds:.1f}")
        if best:
            groups.setdefault(row["group"], []).append((result.objective, result.lower_bound, best))
    print_header("group", "orders", "above, in total", "on average", "gap, in total", "on average")
    for group, rows in groups.items():
        costs, bounds, best = np.array(rows).T
        ratios = [(costs.sum() / each.sum(), (costs / each).mean()) for each in (best, bounds)]
        print_row(group, len(rows), *(f"{ratio - 1:.2%}" for pair in ratios for ratio in pair))


def sheets(given: argparse.Namespace) -> None:
    print_header("size", "best known", "sheets", "bound", "instances above the best known")
    for rotate, column in (False, "best_known"), (True, "best_known_rotated"):
        totals, above = np.zeros(3, int), []
        for row in index_of(given.data / "sheets") if given.data else []:
            side = int(row["side"])
            path = given.data / "sheets" / row["file"]
            parts = mcsopt.read_rectangles(path, width=side, rotate=rotate)
            found = mcsopt.size(parts, height=side, time_limit=given.time_limit, threads=THREADS)
            totals += int(row[column]), found.strips, found.impossible_below
            above += [path.stem] if found.strips > int(row[column]) else []
        print_row("with rotation" if rotate else "fixed", *totals, " ".join(above))


def random_panels(count: int, seconds: float, seed: int, copies: int = 1) -> mcsopt.CutResult:
    rng = np.random.default_rng(seed)
    return mcsopt.cut(
        rng.integers(50, 1201, count),
        rng.integers(50, 901, count),
        quantities=None if copies == 1 else [copies] * count,
        stock=PANEL,
        rotate=True,
        guillotine=True,
        kerf=3,
        time_limit=seconds,
        threads=THREADS,
    )


def panels(given: argparse.Namespace) -> None:
    print_header("random parts", "sheets", "bound", "gap", "s")
    for count in (100, 1000, 10_000):
        result = random_panels(count, given.time_limit, given.seed)
        cells = result.sheets, result.lower_bound, f"{result.gap:.2%}", f"{result.seconds:.1f}"
        print_row(f"{count:,}", *cells)


def bins(given: argparse.Namespace) -> None:
    """As jobs, they get as many single machines as there were bars."""
    rng, limit = np.random.default_rng(given.seed), given.time_limit
    tried, as_bars, as_jobs = Counter[str](), Counter[str](), Counter[str]()
    for _ in range(given.rounds):
        for family, lengths, bar in bin_packing(rng):
            if re.search(given.only, family):
                bars = mcsopt.cut(lengths, stock=bar, time_limit=limit, threads=THREADS)
                jobs = mcsopt.Instance.of_jobs(
                    lengths, np.ones_like(lengths), machines=1, clusters=bars.sheets
                )
                tried[family] += 1
                as_bars[family] += bars.gap == 0
                as_jobs[family] += mcsopt.solve(jobs, time_limit=limit, threads=THREADS).gap == 0
    print_header("like", "instances", "optimal as bars", "optimal as jobs")
    for family, count in tried.items():
        print_row(family, count, as_bars[family], as_jobs[family])
    print_row("all", tried.total(), as_bars.total(), as_jobs.total())


def seconds_for(count: int, copies: int) -> float:
    random_panels(count, 0, 0, copies)  # Loads the kernels.
    began = time.perf_counter()
    random_panels(count, 0, 0, copies)
    return time.perf_counter() - began


def scale(given: argparse.Namespace) -> None:
    unit = argsort_seconds(MILLION)
    print_header("sizes", "copies of each", "s", "argsorts of a million", "peak MB")
    for count, copies in (MILLION, 1), (50, 2000), (50, 20_000):
        _, megabytes, printed = python(__file__, json.dumps([count, copies]))
        seconds = float(printed)
        cells = f"{seconds:.2f}", f"{seconds / unit:.1f}", f"{megabytes:.0f}"
        print_row(f"{count:,}", f"{copies:,}", *cells)


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1].startswith("["):
        sys.exit(print(seconds_for(*json.loads(sys.argv[1]))))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--only", default="", help="a pattern in the names of groups and files")
    parser.add_argument("--time-limit", type=float, default=5.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=2, help="of the bin packing families")
    arguments = parser.parse_args()
    python("-m", "mcsopt", "compile")
    for measure in (index, sheets, panels, bins, scale):
        if measure.__name__ in arguments.parts:
            measure(arguments)
