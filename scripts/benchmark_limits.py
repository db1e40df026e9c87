"""By how many seconds each method overruns a limit of 3 s, on 100,000 items of several shapes.

Usage: python scripts/benchmark_limits.py
"""

from collections import defaultdict

import numpy as np
from families import both_problems, order
from measuring import print_header, print_row

import mcsopt
from mcsopt.methods import methods_for

LIMIT, ITEMS = 3, 100_000


def main() -> None:
    mcsopt.compile_kernels()
    rng = np.random.default_rng(0)
    shapes = {
        "random, 16 clusters": both_problems((*rng.integers(1, 1025, (2, ITEMS)), 1024), 16),
        "order, 1 cluster": both_problems(order(rng, 200, ITEMS // 200)),
        "fine, 5,000 clusters": both_problems(
            (*rng.integers(10**8, 6 * 10**8, (2, ITEMS)), 10**9), 5000
        ),
    }
    seconds: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for shape, problems in shapes.items():
        for instance in problems.values():
            for method in methods_for(instance):
                took = mcsopt.solve(
                    instance, time_limit=LIMIT, method=method, epsilon=0.001, shortcut=False
                ).seconds
                seconds[method][shape] = max(seconds[method][shape], took)
    print_header("method", *shapes)
    for method, longest in seconds.items():
        print_row(method, *(f"{longest[shape]:.2f}" for shape in shapes))
    worst = max(max(longest.values()) for longest in seconds.values())
    print(f"\nLongest overrun of {LIMIT} s: {max(0, worst - LIMIT):.2f} s.")


if __name__ == "__main__":
    main()
