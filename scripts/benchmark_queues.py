"""Queues with several resources and dependencies, beside PyJobShop, and at a million jobs.

Usage: python scripts/benchmark_queues.py [DATA_FOLDER] [--parts projects pods scale variants]
                                          [--time-limit 5] [--peers [PYTHON]] [--only NAME]

DATA_FOLDER has queues/index.csv. Without --peers, PyJobShop's figures are those recorded there.
PYTHON is an interpreter that has pyjobshop. `scale` and `variants` draw their jobs from the
largest set of pods; each of their rows runs in a process of its own, with time_limit=0.
"""

import argparse
import inspect
import json
import statistics
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import families
import numpy as np
from measuring import argsort_seconds, index_of, jobs_with_flags, print_header, print_row, python

import mcsopt
from mcsopt.bounds.queues.workload import workload_of
from mcsopt.problem.rules.precedence import Precedence

PARTS = ("projects", "pods", "scale", "variants")
THREADS, MILLION = 2, 10**6
VARIANTS = ("different needs", "100 jobs a cluster", "releases", "dependencies", "all of these")


def instance_of(data: Path, row: dict[str, str]) -> mcsopt.Instance:
    return jobs_with_flags(data / "queues" / row["file"], row["flags"])


def pyjobshop_makespan() -> None:
    """Runs alone in the peer's interpreter. A job has a mode for each cluster."""
    import json
    import sys

    import pyjobshop

    durations, needs, capacities, pairs, seconds, threads = json.load(sys.stdin)
    model = pyjobshop.Model()
    clusters = [[model.add_renewable(amount) for amount in sizes] for sizes in capacities]
    tasks = [model.add_task() for _ in durations]
    for task, duration, amounts in zip(tasks, durations, needs, strict=True):
        for resources in clusters:
            used = [each for each, amount in zip(resources, amounts, strict=True) if amount]
            model.add_mode(task, used, duration, [amount for amount in amounts if amount])
    for earlier, later in pairs:
        model.add_end_before_start(tasks[earlier], tasks[later])
    found = model.solve(time_limit=seconds, num_workers=threads, display=False).objective
    print(int(found) if found < float("inf") else "")


def run_peer(interpreter: str, instance: mcsopt.Instance, seconds: float) -> str:
    """Building its model is not counted against its time."""
    work, after = workload_of(instance), instance.rules.after
    pairs = [] if after is None else np.stack([after.earlier, after.later], 1).tolist()
    tables = [table.tolist() for table in (work.durations, work.needs, work.capacities)]
    code = f"{inspect.getsource(pyjobshop_makespan)}\npyjobshop_makespan()"
    given = json.dumps([*tables, pairs, seconds, THREADS])
    return subprocess.check_output([interpreter, "-c", code], input=given, text=True).strip()


def compare(rows: list[dict[str, str]], reference: str, arguments: argparse.Namespace) -> None:
    """Each makespan, and how far it is above the `reference` column."""
    print_header("run", "jobs", reference, "bound", "mcsopt", "above", "PyJobShop", "above")
    ours: list[float] = []
    theirs, longest = [], 0.0
    for row in rows:
        instance, target = instance_of(arguments.data, row), int(row[reference])
        if not ours:  # Compiles and loads the kernels.
            mcsopt.solve(instance, time_limit=0.5)
        result = mcsopt.solve(instance, time_limit=arguments.time_limit, threads=THREADS)
        peer = row["pyjobshop"]
        if arguments.peers:
            peer = run_peer(arguments.peers, instance, arguments.time_limit)
        ours.append(result.plan.height / target - 1)
        theirs += [int(peer) / target - 1] if peer else []
        longest = max(longest, result.seconds)
        cells = target, result.lower_bound, result.objective, f"{ours[-1]:.2%}"
        peers = (peer, f"{theirs[-1]:.2%}") if peer else ("no plan", "")
        print_row(row["file"], len(instance), *cells, *peers)
    print(f"\nmcsopt: mean {statistics.mean(ours):.2%}, most {max(ours):.2%}, in {longest:.2f} s.")
    if theirs:
        print(f"PyJobShop: mean {statistics.mean(theirs):.2%} on {len(theirs)} of {len(rows)}.")


def drawn_pods(data: Path | None, count: int, variant: str) -> mcsopt.Instance:
    def has(feature: str) -> bool:
        return variant in (feature, "all of these")

    rng = np.random.default_rng(0)
    if data:
        rows = (row for row in index_of(data / "queues") if not row["best_known"])
        pods = max((instance_of(data, row) for row in rows), key=len)
    else:
        pods = families.pods(rng, 7000)
    clusters = count // 100 if has("100 jobs a cluster") else pods.clusters
    jobs = pods.subset(rng.integers(0, len(pods), count), [pods.capacity] * clusters)
    widths, rules = jobs.widths, jobs.rules
    if has("different needs"):
        widths = rng.integers(widths // 2, widths + 1)
        memory, *others = rules.resources
        memory = memory._replace(demands=rng.integers(memory.demands // 2, memory.demands + 1))
        rules = replace(rules, resources=(memory, *others))
    if has("releases"):
        busy_for = jobs.area // (clusters * pods.capacity)
        rules = replace(rules, releases=rng.integers(0, busy_for, count))
    if has("dependencies"):  # Two a job on average, each on any earlier job.
        later = rng.integers(1, count, 2 * count)
        rules = replace(rules, after=Precedence.of_pairs(rng.integers(0, later), later, count))
    return replace(jobs, widths=widths, rules=rules)


def measure(data: str, count: int, variant: str) -> dict[str, Any]:
    """The best of two runs, each with the input checks, the bound and the verification."""
    jobs, times = drawn_pods(Path(data) if data else None, count, variant), []
    for _ in range(2):
        rules = jobs.rules
        if rules.after is not None:  # A new one has nothing cached.
            rules = replace(rules, after=replace(rules.after))
        began = time.perf_counter()
        gap = mcsopt.solve(replace(jobs, rules=rules), time_limit=0).gap
        times.append(time.perf_counter() - began)
    return {"seconds": min(times), "gap": gap}


def scale(data: Path | None, variants: tuple[str, ...]) -> None:
    unit = argsort_seconds(MILLION)
    print(f"\nOne stable argsort of a million random int64 takes {unit:.3f} s.")
    print_header("pods", "jobs", "seconds", "argsorts", "growth", "peak MB", "gap")
    for variant in variants:
        before = None
        for count in (MILLION // 10, MILLION):
            _, megabytes, printed = python(__file__, json.dumps([str(data or ""), count, variant]))
            seconds, gap = json.loads(printed).values()
            growth = f"{seconds / before:.1f}" if before else ""
            cells = f"{seconds:.2f}", f"{seconds / unit:.1f}", growth, f"{megabytes:.0f}"
            print_row(variant, f"{count:,}", *cells, f"{gap:.2%}")
            before = seconds


def generated(seconds: float) -> None:
    rng = np.random.default_rng(0)
    print_header("generated", "jobs", "makespan", "bound", "gap")
    for family, counts in (families.project, (30, 60, 120)), (families.pods, (300, 7000)):
        for count in counts:
            result = mcsopt.solve(family(rng, count), time_limit=seconds, threads=THREADS)
            cells = result.objective, result.lower_bound, f"{result.gap:.2%}"
            print_row(family.__name__, count, *cells)


def main(arguments: argparse.Namespace) -> None:
    listed = index_of(arguments.data / "queues") if arguments.data else []
    rows = [row for row in listed if arguments.only in row["file"]]
    if not arguments.data:
        generated(arguments.time_limit)
    for part, reference in (("projects", "best_known"), ("pods", "simple_bound")):
        chosen = [row for row in rows if bool(row["best_known"]) == (part == "projects")]
        if part in arguments.parts and chosen:
            compare(chosen, reference, arguments)
    if "scale" in arguments.parts:
        scale(arguments.data, ("as traced",))
    if "variants" in arguments.parts:
        scale(arguments.data, VARIANTS)


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1].startswith("["):
        print(json.dumps(measure(*json.loads(sys.argv[1]))))
    else:
        parser = argparse.ArgumentParser(description=__doc__)
        parser.add_argument(
            "data", type=Path, nargs="?", help="without it, instances are generated"
        )
        parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
        parser.add_argument("--time-limit", type=float, default=5.0)
        parser.add_argument("--peers", nargs="?", const=sys.executable, metavar="PYTHON")
        parser.add_argument("--only", default="", help="a part of the files' names")
        main(parser.parse_args())
