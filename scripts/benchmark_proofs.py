"""How much of a result `verify --strict` re-proves, and how long that takes.

Usage: python scripts/benchmark_proofs.py [DATA_FOLDER] [--parts projects optima small resources]
                                          [--only REGEX] [--count 100]

`projects` and `optima` read DATA_FOLDER/PART/index.csv. `small` and `resources` are generated.
Each result is saved, and checked by `mcsopt verify` in a process of its own.
"""

import argparse
import re
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from families import few_items, many_resources
from measuring import index_of, jobs_with_flags, print_header, print_row, python

import mcsopt
from mcsopt.checks.bound import certified_bound

PARTS = ("projects", "optima", "small", "resources")
THREADS = 2


class Proof(NamedTuple):
    result: mcsopt.Result
    bound: int
    source: str

    @property
    def gap(self) -> float:
        return self.result.plan.height / self.bound - 1

    def seconds_to_verify(self) -> float:
        with tempfile.TemporaryDirectory() as folder:
            mcsopt.save(self.result, path := Path(folder) / "result.json")
            return python("-m", "mcsopt", "verify", path)[0]


def prove(instance: mcsopt.Instance, seconds: float) -> Proof:
    result = mcsopt.solve(instance, time_limit=seconds, threads=THREADS)
    bound = certified_bound(instance, result.bound)
    return Proof(result, bound.value, bound.source)


def rows_of(part: str, arguments: argparse.Namespace) -> Iterator[tuple[Path, dict[str, str]]]:
    for row in index_of(arguments.data / part) if arguments.data else []:
        if re.search(arguments.only, row["file"]):
            yield arguments.data / part / row["file"], row


def projects(arguments: argparse.Namespace) -> None:
    print_header("project", "best known", "plan", "certified", "by", "gap", "run s", "verify s")
    figures: dict[str, list[tuple[float, float, float, float]]] = {}
    for path, row in rows_of("projects", arguments):
        proof, best = prove(jobs_with_flags(path, row["flags"]), 5), int(row["best_known"])
        height, seconds = proof.result.plan.height, proof.seconds_to_verify()
        cells = best, height, proof.bound, proof.source, f"{proof.gap:.1%}"
        print_row(path.stem, *cells, f"{proof.result.seconds:.1f}", f"{seconds:.1f}")
        peers = min(int(row["cpsat_900s"]), int(row["cpoptimizer_900s"])) / int(row["their_bound"])
        for group in [path.stem.split("_")[0]] + ["up to 300 jobs"] * (
            len(proof.result.plan) < 999
        ):
            figures.setdefault(group, []).append((height / best - 1, proof.gap, peers - 1, seconds))
    print_header("set", "runs", "above best known", "certified gap", "CP solvers' gap", "verify s")
    for group, rows in figures.items():
        *shares, checks = zip(*rows, strict=True)
        means = (f"{statistics.mean(column):.2%}" for column in shares)
        print_row(group, len(rows), *means, f"{max(checks):.1f}")


def optima(arguments: argparse.Namespace) -> None:
    print_header("strip", "optimum", "plan", "certified", "by", "run s", "verify s")
    certified = []
    for path, row in rows_of("optima", arguments):
        proof = prove(mcsopt.read_rectangles(path, width=int(row["width"])), 10)
        seconds = f"{proof.result.seconds:.1f}", f"{proof.seconds_to_verify():.1f}"
        cells = row["optimum"], proof.result.objective, proof.bound, proof.source
        print_row(path.stem, *cells, *seconds)
        certified.append(proof.gap == 0)
    print(f"\n{sum(certified)} of {len(certified)} are certified optimal.")


def small(arguments: argparse.Namespace) -> None:
    rng, proofs = np.random.default_rng(arguments.seed), []
    print_header("not certified", "items", "clusters", "rules", "longest", "gap", "status")
    for number in range(arguments.count):
        proofs.append(proof := prove(instance := few_items(rng), 5))
        if proof.gap:
            shape = (
                len(instance),
                instance.clusters,
                " ".join(sorted(instance.rules.names)),
                instance.longest,
            )
            print_row(number, *shape, f"{proof.gap:.2%}", proof.result.status)
    slowest = sorted(proofs, key=lambda proof: proof.result.seconds)[-5:]
    print(
        f"\n{sum(proof.gap == 0 for proof in proofs)} of {len(proofs)} are certified optimal, in a "
        f"median of {statistics.median(proof.result.seconds for proof in proofs):.2f} s. The five "
        f"slowest take up to {max(proof.seconds_to_verify() for proof in slowest):.1f} s to verify."
    )


def resources(arguments: argparse.Namespace) -> None:
    print_header("jobs", "resources", "plan", "certified", "by", "gap", "verify s")
    for count in (4, 16):
        proof = prove(many_resources(np.random.default_rng(arguments.seed), 20_000, count), 5)
        cells = proof.result.objective, proof.bound, proof.source, f"{proof.gap:.1%}"
        print_row("20,000", count, *cells, f"{proof.seconds_to_verify():.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--only", default="", help="a pattern in the files' names")
    parser.add_argument("--count", type=int, default=100, help="of the small instances")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    python("-m", "mcsopt", "compile")
    for measure in (projects, optima, small, resources):
        if measure.__name__ in given.parts:
            measure(given)
