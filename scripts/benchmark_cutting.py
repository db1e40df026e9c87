"""Cut lists, beside PackingSolver: strips, large orders and a million items.

Usage: python scripts/benchmark_cutting.py [DATA_FOLDER] [--parts PART...] [--only TEXT]
    [--peers PYTHON]

Without --peers, PackingSolver's figures are those recorded in the data folder. With it, they are
the best of those and of live runs by that interpreter, which needs `pip install packingsolver`.
Under guillotine cuts, it gets the whole time limit for each of three kinds of pattern.
Its recorded guillotine plans have three stages, so `cut` looks for the lowest such sheet.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from families import fresh_runs, order
from measuring import argsort_seconds, print_header, print_row, python, sizes_in

import mcsopt
from mcsopt import Instance

MILLION = 10**6
ORDERS = ((20, 2000), (60, 1000), (200, 500))
SECONDS, HEIGHTS_TRIED = 5, 8
PEER_SCRIPT = Path(__file__).parent / "other_python" / "run_packingsolver.py"
PEER_STAGES = ("Roadef2018", "NonExact", "any")
# The peer is stopped after this many times its limit.
PEER_PATIENCE = 3
ROTATE: dict[str, Any] = {"rotate": True}
GUILLOTINE: dict[str, Any] = {"guillotine": True}


@dataclass
class Benchmark:
    data: Path | None
    only: str
    peer_python: str | None

    def strips(self) -> None:
        """Gaps are to the area bound."""
        ours, theirs = ("free", "guillotine", "three stages"), ("free", "three stages")
        gaps: dict[str, list[float]] = defaultdict(list)
        print_header("strip", "area bound", *ours, *(f"PackingSolver, {name}" for name in theirs))
        for name, free, recorded in self._strips():
            sawn = replace(free, rules=replace(free.rules, guillotine=True))
            bound = -(-free.area // free.capacity)
            found = [_solved(free).plan.height, _solved(sawn).plan.height, _in_three_stages(free)]
            heights = dict(zip(ours, found, strict=True))
            for kind, instance, known in zip(theirs, (free, sawn), recorded, strict=True):
                if reached := [*known, *self._peer(instance, SECONDS)]:
                    heights[f"PackingSolver, {kind}"] = min(reached)
            for column, height in heights.items():
                gaps[column].append(height / bound - 1)
            print_row(name, bound, *heights.values())
        print_row("mean gap", "", *(f"{statistics.mean(of):.2%}" for of in gaps.values()))

    def _strips(self) -> Iterator[tuple[str, Instance, list[list[int]]]]:
        """Each with the peer's recorded heights, for free and for guillotine cuts."""
        if self.data is None:
            for run in fresh_runs(None, 0):
                if run.group == "strip" and len(run.instance) < 1000 and self.only in run.name:
                    items = run.instance
                    turning = Instance.of_rectangles(
                        items.widths, items.heights, width=items.capacity, rotate=True
                    )
                    yield run.name, turning, [[], []]
            return
        files = {row["name"]: row for row in _table(self.data / "suite.csv")}
        for row in _table(self.data / "reference_cutting.csv"):
            path, width = self.data / files[row["name"]]["file"], files[row["name"]]["capacity"]
            known = [[int(row[f"packingsolver_{key}"])] for key in ("rotate", "rotate_guillotine")]
            if self.only in row["name"]:
                yield row["name"], mcsopt.read_rectangles(path, width=width, rotate=True), known

    def orders(self) -> None:
        """Gaps are to the lower bound that mcsopt proved."""
        print_header("order", "items", "rules", "bound", "gap", "seconds", "PackingSolver")
        for kinds, copies in ORDERS:
            name = f"order_{kinds}x{copies}"
            widths, heights, width = order(np.random.default_rng(0), kinds, copies)
            if self.data:
                widths, heights, width = sizes_in(self.data / "orders" / f"{name}.csv", width)
            for rule in (ROTATE, GUILLOTINE, ROTATE | GUILLOTINE) if self.only in name else ():
                instance = Instance.of_rectangles(widths, heights, width=width, **rule)
                result = _solved(instance)
                bound, theirs = result.bound.value, self._peer(instance, SECONDS)
                peer = "no answer" if self.peer_python else "not run"
                peer = f"{min(theirs) / bound - 1:.2%}" if theirs else peer
                figures = f"{result.plan.height / bound - 1:.2%}", f"{result.seconds:.1f}", peer
                print_row(name, f"{len(instance):,}", ", ".join(rule), bound, *figures)

    def million(self) -> None:
        """Under all the rules with no search, the best of three calls in a process of its own."""
        unit = argsort_seconds(MILLION)
        _, megabytes, printed = python(__file__, "--million")
        seconds, gap = json.loads(printed)
        print_header("items", "seconds", "argsorts", "peak MB", "gap")
        cells = f"{seconds:.2f}", f"{seconds / unit:.1f}", f"{megabytes:.0f}", f"{gap:.2%}"
        print_row(f"{MILLION:,}", *cells)

    def _peer(self, instance: Instance, seconds: float) -> list[int]:
        """Every height that the peer reaches."""
        if self.peer_python is None:
            return []
        kinds = Counter(zip(instance.widths.tolist(), instance.heights.tolist(), strict=True))
        task = {
            "kinds": [[*size, copies] for size, copies in kinds.items()],
            "width": instance.capacity,
            "rotate": instance.rules.turnable is not None,
            "seconds": seconds,
        }
        found: list[int] = []
        for stages in PEER_STAGES if instance.rules.guillotine else [None]:
            given = json.dumps(task | {"stages": stages}).encode()
            try:
                printed = subprocess.run(
                    [self.peer_python, PEER_SCRIPT],
                    input=given,
                    stdout=subprocess.PIPE,
                    timeout=PEER_PATIENCE * max(seconds, SECONDS),
                    check=False,  # Its errors show on standard error, and the other kinds count.
                ).stdout
            except subprocess.TimeoutExpired as late:
                printed = late.stdout or b""
            found += map(int, printed.split())
        return found


def _table(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def _in_three_stages(strip: Instance) -> int:
    """Bisect for the lowest single sheet, within the time limit in all."""

    def height_on(sheet: int, seconds: float) -> int | None:
        plan = mcsopt.cut(
            strip.widths,
            strip.heights,
            stock=(strip.capacity, sheet),
            rotate=True,
            max_stages=3,
            first_cut="horizontal",
            time_limit=seconds,
            callback=lambda progress: progress.objective == 1,
        ).plan
        return int((plan.bottom + plan.heights).max()) if plan.sheets == 1 else None

    began, low = time.perf_counter(), max(strip.longest, -(-strip.area // strip.capacity))
    high = height_on(int(strip.heights.sum() + strip.widths.sum()), 0) or 0
    for left in range(HEIGHTS_TRIED, 0, -1):
        if low < high:
            seconds = max(0.0, SECONDS - time.perf_counter() + began) / max(1, left // 2)
            found = height_on(middle := (low + high) // 2, seconds)
            low, high = (middle + 1, high) if found is None else (low, found)
    return high


def _solved(instance: Instance) -> mcsopt.Result:
    mcsopt.solve(instance, time_limit=0.2)  # Loads the kernels.
    return mcsopt.solve(instance, time_limit=SECONDS)


def _time_a_million() -> tuple[float, float]:
    widths, heights = np.random.default_rng(0).integers(1, 1001, (2, MILLION))
    rules: dict[str, Any] = ROTATE | GUILLOTINE | {"spacing": 3, "margin": 5}
    times = []
    for _ in range(3):
        began = time.perf_counter()
        gap = mcsopt.pack(widths, heights, width=1024, strips=16, time_limit=0, **rules).gap
        times.append(time.perf_counter() - began)
    return min(times), gap


def main() -> None:
    parts = ["strips", "orders", "million"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="without it, instances are generated")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="instances with this in the name"
    )
    parser.add_argument("--peers", metavar="PYTHON", help="run PackingSolver with this interpreter")
    chosen = parser.parse_args()
    if chosen.peers and subprocess.call([chosen.peers, "-c", "import packingsolver"]):
        parser.error(f"{chosen.peers} cannot import packingsolver")
    benchmark = Benchmark(chosen.data, chosen.only, chosen.peers)
    for part in chosen.parts:
        getattr(benchmark, part)()


if __name__ == "__main__":
    if sys.argv[1:] == ["--million"]:
        print(json.dumps(_time_a_million()))
    else:
        main()
