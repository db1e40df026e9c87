"""Production orders, a few sizes with many copies, as rectangles and as jobs.

Usage: python scripts/benchmark_orders.py [DATA_FOLDER] [--time-limit 5 0] [--fresh SEED]

Gaps are to each run's own certified bound.
"""

import argparse
import statistics
from collections import defaultdict
from pathlib import Path

import numpy as np
from families import both_problems, order
from measuring import print_header, print_row, sizes_in

import mcsopt

# Kinds, and copies of each.
SHAPES = {"large": [(20, 2000), (60, 1000), (200, 500)], "small": [(8, 100), (20, 100), (60, 50)]}


def main(data: Path | None, limits: list[float], seed: int | None, method: str) -> None:
    mcsopt.compile_kernels()
    rng, gaps = np.random.default_rng(seed or 0), defaultdict(list)
    labels = [f"{limit:g} s" for limit in limits]
    print_header("order", "problem", "items", *labels)
    for group, shapes in SHAPES.items():
        for kinds, copies in shapes:
            name = f"order_{kinds}x{copies}"
            if data and seed is None:
                sizes = sizes_in(data / "orders" / f"{name}.csv", 1500)
            else:
                sizes = order(rng, kinds, copies)
            for problem, instance in both_problems(sizes).items():
                found = [mcsopt.solve(instance, method=method, time_limit=t).gap for t in limits]
                gaps[group, problem].append(found)
                print_row(name, problem, len(instance), *(f"{gap:.2%}" for gap in found))
    print_header("orders", "problem", *labels)
    for names, rows in gaps.items():
        print_row(*names, *(f"{statistics.mean(each):.2%}" for each in zip(*rows, strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="without it, instances are generated")
    parser.add_argument("--time-limit", type=float, nargs="+", default=[5, 0])
    parser.add_argument("--fresh", type=int, metavar="SEED", help="new orders of the same shapes")
    parser.add_argument("--method", default="auto")
    chosen = parser.parse_args()
    main(chosen.data, chosen.time_limit, chosen.fresh, chosen.method)
