"""Fresh instances like the suite's, to show that the search is not tuned to the suite."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import Run, suite

import mcsopt
from mcsopt import Instance

Sizes = tuple[np.ndarray, np.ndarray, int]

# Berkey and Wang's classes: the largest side, and the strip's width.
UNIFORM = {1: (10, 10), 2: (10, 30), 3: (35, 40), 4: (35, 100), 5: (100, 100), 6: (100, 300)}
# Martello and Vigo's: (widths, heights) of the kind that 70% of a class's items have.
SHAPES = {
    7: ((67, 100), (1, 50)),
    8: ((1, 50), (67, 100)),
    9: ((50, 100), (50, 100)),
    10: ((1, 50), (1, 50)),
}


def random_class(rng: np.random.Generator, number: int) -> Sizes:
    if number in UNIFORM:
        side, width = UNIFORM[number]
        return rng.integers(1, side + 1, 100), rng.integers(1, side + 1, 100), width
    kinds = rng.choice(list(SHAPES), 100, p=[0.7 if kind == number else 0.1 for kind in SHAPES])
    widths, heights = np.array([[rng.integers(a, b + 1) for a, b in SHAPES[k]] for k in kinds]).T
    return widths, heights, 100


def mid_sized(rng: np.random.Generator, width: int) -> Sizes:
    """Like Beasley's: each side from a quarter to three quarters of the width."""
    widths, heights = rng.integers(width // 4, 3 * width // 4 + 1, (2, 50))
    return widths, heights, width


def cut_up(rng: np.random.Generator, count: int, width: int, height: int) -> Sizes:
    """Like Hopper and Turton's, and Burke's: the pieces of one rectangle."""
    pieces = [[width, height]]
    while len(pieces) < count:
        weights = np.array([a * b - 1 for a, b in pieces]) ** 0.7
        piece = pieces[rng.choice(len(pieces), p=weights / weights.sum())]
        axis, part = int(rng.random() * (sum(piece) - 2) >= piece[0] - 1), list(piece)
        part[axis] = int(rng.integers(1, piece[axis]))
        piece[axis] -= part[axis]
        pieces.append(part)
    widths, heights = np.array(pieces).T
    return widths, heights, width


def big_and_tiny(rng: np.random.Generator, tiny: int) -> Sizes:
    """Like Leung and Zhang's: a few big rectangles among very many small ones."""
    big = rng.integers([120, 350], [1900, 1000], (32, 2))
    widths, heights = np.vstack([big, 1 + rng.geometric(0.12, (tiny, 2))]).T
    return widths, heights, 3000


def job_log(rng: np.random.Generator, count: int, clusters: int) -> Instance:
    durations = np.exp(rng.uniform(0, 10, count)).astype(int)
    return Instance.of_jobs(durations, 2 ** rng.integers(0, 8, count), machines=[128] * clusters)


def project(rng: np.random.Generator, count: int) -> Instance:
    """Like PSPLIB's: four scarce resources, and about two dependencies a job."""
    durations, machines, *others = rng.integers(1, 11, (5, count))
    after = [np.flatnonzero(rng.random(job) < 4 / count).tolist() for job in range(count)]
    resources = {f"r{number}": (needs, 22) for number, needs in enumerate(others)}
    return Instance.of_jobs(durations, machines, machines=22, resources=resources, after=after)


def pods(rng: np.random.Generator, count: int) -> Instance:
    """Like a GPU cluster's: sixty kinds of pod, on nodes with cores, memory and GPUs."""
    cores, memory, gpus = rng.integers([[1], [1], [0]], [[33], [257], [5]], (3, 60))
    kind, durations = rng.integers(0, 60, count), np.exp(rng.uniform(3, 9, count)).astype(int)
    resources = {"memory": (memory[kind], 768), "gpus": (gpus[kind], 8)}
    return Instance.of_jobs(durations, cores[kind], machines=96, clusters=16, resources=resources)


def suite_or_fresh(data: Path | None) -> Iterator[Run]:
    return suite(data) if data else fresh_runs(None, 0)


def fresh_runs(data: Path | None, seed: int) -> Iterator[Run]:
    rng = np.random.default_rng(seed)

    def run(group: str, name: str, sizes: Sizes, count: int = 1) -> Run:
        widths, heights, size = sizes
        if group in ("strip", "strips"):
            instance = Instance.of_rectangles(widths, heights, width=size, strips=count)
        else:
            instance = Instance.of_jobs(heights, widths, machines=size, clusters=count)
        return Run(group, f"{name}_x{count}", instance, {})

    for number in range(1, 11):
        yield run("strip", f"class{number}", random_class(rng, number))
    for shape in (
        (25, 40, 15),
        (49, 60, 60),
        (73, 60, 90),
        (97, 80, 120),
        (196, 160, 240),
        (500, 100, 300),
    ):
        yield run("strip", f"cut{shape[0]}", cut_up(rng, *shape))
    for width in (250, 500):
        yield run("strip", f"mid{width}", mid_sized(rng, width))
    for tiny in (1500, 20_000):
        yield run("strip", f"tiny{tiny}", big_and_tiny(rng, tiny))
    for group, classes in (
        ("strips", {3: 4, 5: 3, 8: 5, 10: 2}),
        ("batch", {1: 2, 3: 4, 5: 3, 6: 1, 7: 6, 8: 5, 10: 2}),
    ):
        for number, count in classes.items():
            yield run(group, f"class{number}", random_class(rng, number), count)
        yield run(group, "mid500", mid_sized(rng, 500), 3)
        yield run(group, "cut196", cut_up(rng, 196, 160, 240), 2)
        yield run(group, "cut500", cut_up(rng, 500, 100, 300), 3)
    # Other stretches of the two logs, on other clusters.
    for name, file, shapes in (
        (
            "nasa",
            "NASA-iPSC-1993-3.1-cln.swf.gz",
            ((1000, 128, 3), (9000, 160, 6), (15_000, 192, 20)),
        ),
        (
            "lublin",
            "lublin_256.swf",
            ((200, 256, 3), (1000, 320, 4), (6000, 256, 5), (9000, 384, 32)),
        ),
    ):
        log = (
            mcsopt.read_jobs(data / "traces" / file, machines=256)
            if data
            else job_log(rng, 18_000, 1)
        )
        for jobs, machines, clusters in shapes:
            first = int(rng.integers(200, len(log) - jobs))
            part = slice(first, first + jobs)
            yield run(
                "trace", f"{name}{jobs}", (log.widths[part], log.heights[part], machines), clusters
            )


def order(rng: np.random.Generator, kinds: int, copies: int) -> Sizes:
    """A production order: a few sizes, and about that many copies of each."""
    sizes = rng.integers([100, 100], [900, 800], (kinds, 2))
    widths, heights = sizes.repeat(rng.integers(copies // 2, 3 * copies // 2 + 1, kinds), 0).T
    return widths, heights, 1500


def jigsaw(rng: np.random.Generator, strips: int, items: int) -> Sizes:
    """That many strips of 200 x 500, cut into that many pieces in all."""
    shares = 1 + rng.multinomial(items - strips, [1 / strips] * strips)
    pieces = np.hstack([cut_up(rng, share, 200, 500)[:2] for share in shares])
    widths, heights = rng.permutation(pieces, axis=1)
    return widths, heights, 200


def both_problems(sizes: Sizes, count: int = 1) -> dict[str, Instance]:
    widths, heights, size = sizes
    return {
        "pack": Instance.of_rectangles(widths, heights, width=size, strips=count),
        "schedule": Instance.of_jobs(heights, widths, machines=size, clusters=count),
    }


def few_items(rng: np.random.Generator) -> Instance:
    """Six to ten jobs or rectangles, of sizes up to 10, 1,000 or a million, under any rules."""
    count, clusters = int(rng.integers(6, 11)), int(rng.choice([1, 1, 2, 3]))
    across, along = rng.choice([10, 1000, 10**6], 2).tolist()
    turns, first, second, third = rng.random(4) < 0.4
    widths = rng.integers(1, 3 * across // 4 + 1, count)
    if rng.random() < 0.5:
        heights = rng.integers(1, (across if turns else along) + 1, count)
        return Instance.of_rectangles(
            widths,
            heights,
            width=across,
            strips=clusters,
            rotate=bool(turns),
            guillotine=bool(first),
            spacing=int(second and third),
        )
    after = [np.flatnonzero(rng.random(job) < 0.2).tolist() for job in range(count)]
    return Instance.of_jobs(
        rng.integers(1, along + 1, count),
        widths,
        machines=across,
        clusters=clusters,
        resources={"memory": (rng.integers(0, across, count), across)} if first else None,
        releases=rng.integers(0, along, count) if second else None,
        after=after if third else None,
    )


def many_resources(rng: np.random.Generator, jobs: int, resources: int) -> Instance:
    """Each job needs up to half a cluster's worth of every resource, each drawn by itself."""
    machines, *others = rng.integers(1, 51, (resources, jobs))
    needs = {f"r{number}": (column, 100) for number, column in enumerate(others)}
    durations = rng.integers(1, 101, jobs)
    return Instance.of_jobs(durations, machines, machines=100, clusters=8, resources=needs)


def bin_packing(rng: np.random.Generator) -> Iterator[tuple[str, np.ndarray, int]]:
    """The name, the lengths and the bar of an instance like each of the usual benchmark sets."""
    for count in (120, 250, 500):
        yield "Falkenauer U", rng.integers(20, 101, count), 150
    for count in (20, 40, 83):
        first = rng.integers(380, 491, count)
        second = rng.integers(250, (1000 - first) // 2)
        yield "Falkenauer T", np.concatenate([first, second, 1000 - first - second]), 1000
    for count, bar in ((100, 120), (500, 150)):
        yield "Scholl 1", rng.integers(rng.choice([1, 20, 30]), 101, count), bar
    for count in (100, 200):
        mean, spread = 1000 / rng.choice([3, 5, 7, 9]), rng.choice([0.2, 0.5, 0.9])
        least, most = int(mean * (1 - spread)), int(mean * (1 + spread))
        yield "Scholl 2", rng.integers(least, most, count), 1000
    yield "Scholl 3", rng.integers(20_000, 35_001, 200), 100_000
    for _ in range(2):
        lengths = rng.integers(1, rng.choice([2500, 5000, 7500]), 50)
        yield "Wäscher", lengths.repeat(rng.integers(1, 5, 50)), 10_000
    for count in (100, 120):
        yield "Schwerin", rng.integers(150, 201, count), 1000
    for count in (160, 200):
        yield "Hard28", rng.integers(1, 801, count), 1000
