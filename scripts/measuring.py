"""What the benchmarks share: the unit of time, whole processes, and the suite."""

import csv
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mcsopt


class Run(NamedTuple):
    group: str
    name: str
    instance: mcsopt.Instance
    reference: dict[str, int]


def argsort_seconds(count: int) -> float:
    """The unit: a stable NumPy argsort of `count` random int64, the best of three."""
    values, times = np.random.default_rng(0).integers(0, 2**62, count), []
    for _ in range(3):
        began = time.perf_counter()
        np.argsort(values, kind="stable")
        times.append(time.perf_counter() - began)
    return min(times)


def python(*arguments: object, **variables: str) -> tuple[float, float, bytes]:
    """Seconds, peak megabytes and standard output of one Python process."""
    began = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=os.environ | variables
    ) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - began, megabytes, printed


def suite(data: Path) -> Iterator[Run]:
    """The runs of `suite.csv`, with their figures from `reference.csv`."""
    with (data / "reference.csv").open() as file:
        references = {row.pop("name"): row for row in csv.DictReader(file)}
    with (data / "suite.csv").open() as file:
        for row in csv.DictReader(file):
            path, size, count = data / row["file"], int(row["capacity"]), int(row["count"])
            if row["command"] == "schedule":
                instance = mcsopt.read_jobs(path, machines=size, clusters=count)
            else:
                instance = mcsopt.read_rectangles(path, width=size, strips=count)
            figures = {key: int(value) for key, value in references[row["name"]].items() if value}
            yield Run(row["group"], row["name"], instance, figures)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print("|---" * len(names) + "|")


def index_of(folder: Path) -> list[dict[str, str]]:
    with (folder / "index.csv").open() as file:
        return list(csv.DictReader(file))


def sizes_in(path: Path, width: int) -> tuple[np.ndarray, np.ndarray, int]:
    """The widths and heights in a file of rectangles, and the width given."""
    instance = mcsopt.read_rectangles(path, width=width)
    return instance.widths, instance.heights, width


def jobs_with_flags(path: Path, flags: str) -> mcsopt.Instance:
    """`flags` are those of `mcsopt schedule`, as an index.csv lists them."""
    words = flags.split()
    pairs = list(zip(words[::2], words[1::2], strict=True))
    amounts = (value.split("=") for flag, value in pairs if flag == "--resource")
    return mcsopt.read_jobs(
        path,
        machines=int(dict(pairs)["--machines"]),
        clusters=int(dict(pairs)["--clusters"]),
        resources={name: int(amount) for name, amount in amounts},
        after_column=dict(pairs).get("--after-column"),
    )
