"""Compare the default method with its peers. Gaps are to the configuration LP bound.

Usage: python scripts/benchmark_suite.py [DATA_FOLDER] [--time-limit 5 1] [--peers] [--fresh SEED]
                                         [--groups strip strips batch trace]

A peer's figure is that in the data folder, or with --peers the better of that and a live run.
"""

import argparse
import statistics
import time
from collections import defaultdict
from pathlib import Path

from families import fresh_runs, suite_or_fresh
from measuring import Run, print_header, print_row
from peers import PEERS, missing, run_peers

import mcsopt
from mcsopt.bounds import lower_bound
from mcsopt.problem.options import Options
from mcsopt.support.clock import Deadline


def main(runs: list[Run], limits: list[float], with_peers: bool) -> None:
    mcsopt.compile_kernels()
    ours = [f"{limit:g} s" for limit in limits]
    gaps: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    slips, losses, overrun, bound_seconds, bounds_reached = {}, [], 0.0, 0.0, 0
    print_header("group", "run", "items", "bound", *ours, *PEERS)
    for group, name, instance, reference in runs:
        began = time.perf_counter()
        proved = lower_bound(instance, Options(), Deadline()).value
        bound_seconds = max(bound_seconds, time.perf_counter() - began)
        bound = reference.get("lp_bound", proved)
        bounds_reached += proved >= bound
        heights = {}
        for label, limit in zip(ours, limits, strict=True):
            result = mcsopt.solve(instance, time_limit=limit)
            heights[label], overrun = result.plan.height, max(overrun, result.seconds - limit)
        slips[name] = heights[ours[limits.index(max(limits))]] / min(heights.values()) - 1
        recorded = {peer: reference[peer] for peer in PEERS if peer in reference}
        live = run_peers(instance, limits[0]) if with_peers else {}
        theirs = recorded | {
            peer: min(found, recorded.get(peer, found)) for peer, found in live.items()
        }
        if any(height < heights[ours[0]] for height in theirs.values()):
            losses.append(name)
        heights |= theirs
        for label, height in heights.items():
            gaps[group][label].append(height / bound - 1)
        print_row(group, name, len(instance), bound, *(heights.get(c, "") for c in [*ours, *PEERS]))

    print_header("group", *ours, *PEERS)
    for group, found in gaps.items():
        means = {c: f"{statistics.mean(of):.2%} ({len(of)})" for c, of in found.items()}
        print_row(group, *(means.get(column, "") for column in [*ours, *PEERS]))
    print(f"\nLongest overrun of the time limit: {overrun:.2f} s.")
    worst = max(slips, key=slips.__getitem__)
    print(f"Most that the longest limit loses to a shorter one: {slips[worst]:.2%} ({worst}).")
    print(f"Longest time for a bound: {bound_seconds:.2f} s.")
    if any(run.reference for run in runs):
        print(f"Recorded bounds reached: {bounds_reached} of {len(runs)}.")
    if with_peers or any(run.reference for run in runs):
        print(f"Runs that a peer wins: {', '.join(losses) or 'none'}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="without it, instances are generated")
    parser.add_argument("--time-limit", type=float, nargs="+", default=[5, 1])
    parser.add_argument("--peers", action="store_true", help="run the peers, with the first limit")
    parser.add_argument(
        "--fresh", type=int, metavar="SEED", help="new instances in place of the suite"
    )
    parser.add_argument("--groups", nargs="+", default=["strip", "strips", "batch", "trace"])
    chosen = parser.parse_args()
    if chosen.peers and missing():
        print(f"Not installed, so only as recorded: {', '.join(missing())}.")
    source = (
        suite_or_fresh(chosen.data)
        if chosen.fresh is None
        else fresh_runs(chosen.data, chosen.fresh)
    )
    main([run for run in source if run.group in chosen.groups], chosen.time_limit, chosen.peers)
