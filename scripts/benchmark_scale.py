"""Time, memory and growth on random items, for 16 clusters or strips of width 1,024.

Usage: python scripts/benchmark_scale.py

Each row runs in a process of its own. A time is the best of three calls of `schedule` or
`pack`, with the input checks, the bound and the verification included.
"""

import json
import sys
import time
from typing import Any

import numpy as np
from measuring import argsort_seconds, print_header, print_row, python

import mcsopt

MILLION = 10**6
TWO_APPROX = {"method": "two-approx", "shortcut": False}
ROWS: list[tuple[str, dict[str, Any], int]] = [
    ("schedule", {"time_limit": 0}, MILLION),
    ("pack", {"time_limit": 0}, MILLION),
    ("schedule", {"method": "fast"}, MILLION),
    ("schedule", TWO_APPROX, 10 * MILLION),
    ("pack", TWO_APPROX, MILLION),
    ("pack", {"method": "steinberg"}, MILLION),
]


def measure(problem: str, options: dict[str, Any], count: int) -> dict[str, Any]:
    rng, times = np.random.default_rng(0), []
    widths, heights = rng.integers(1, 1025, count), rng.integers(1, 1001, count)
    strips = 1 if options.get("method") == "steinberg" else 16
    for _ in range(3):
        began = time.perf_counter()
        if problem == "schedule":
            result = mcsopt.schedule(heights, widths, machines=1024, clusters=16, **options)
        else:
            result = mcsopt.pack(widths, heights, width=1024, strips=strips, **options)
        times.append(time.perf_counter() - began)
        gap, proven = result.gap, result.guarantee is not None and result.guarantee.proven
        del result
    return {"seconds": min(times), "gap": gap, "proven": proven}


def main() -> None:
    unit = argsort_seconds(MILLION)
    print(f"One stable argsort of a million random int64 takes {unit:.3f} s.")
    print_header("run", "items", "seconds", "argsorts", "growth", "peak MB", "gap", "proven")
    for problem, options, most in ROWS:
        count, before = 10_000, None
        name = f"{problem} " + " ".join(f"{key}={value}" for key, value in options.items())
        while count <= most:
            _, megabytes, printed = python(__file__, json.dumps([problem, options, count]))
            found = json.loads(printed)
            seconds = found["seconds"]
            growth = f"{seconds / before:.1f}" if before else ""
            cells = f"{seconds:.3f}", f"{seconds / unit:.1f}", growth, f"{megabytes:.0f}"
            print_row(name, f"{count:,}", *cells, f"{found['gap']:.2%}", found["proven"])
            count, before = 10 * count, seconds


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure(*json.loads(sys.argv[1]))))
    else:
        main()
