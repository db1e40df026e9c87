"""Put small generated instances through every method, and look for stalls and false claims.

Usage: python scripts/stress.py [--count 100000] [--first 0] [--workers P]

An instance depends on its number alone, so `--first N --count 1` repeats it. No run has a time
limit. Needs a POSIX system, for the watchdog.
"""

import argparse
import contextlib
import multiprocessing
import os
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any
from unittest import mock

import numpy as np
from brute_force import UNDECIDED, YES, has_plan_below

import mcsopt
from mcsopt import Instance
from mcsopt.bounds import lower
from mcsopt.methods import methods_for
from mcsopt.problem.result import Bound

STALL_SECONDS = 60  # Of processor time. A run that merely waits gets ten times as long.
BRUTE_FORCE_NODES = 20_000_000
# Of 1 to 12 items. Faults show on few items as well as on many, and few are quicker.
COUNT_SHARES = np.array([2, 6, 14, 20, 18, 14, 10, 6, 4, 3, 2, 1]) / 100
Slowest = dict[str, tuple[float, int]]
"""For each method: seconds, and the number of the instance."""


class Stall(BaseException):
    """No handler of the product's may swallow it."""


def generated(number: int) -> Instance:
    rng = np.random.default_rng(number)
    count, clusters = 1 + rng.choice(12, p=COUNT_SHARES), rng.choice([1, 1, 1, 2, 2, 3, 4, 5])
    capacity, longest = (int(10 ** (12 * rng.random() ** 2) * 4) // 4 + 1 for _ in range(2))
    capacity, longest = min(capacity, 10**12), min(longest, 10**12)
    widths, heights = rng.integers(1, capacity + 1, count), rng.integers(1, longest + 1, count)
    shape = rng.integers(5)
    if shape == 1:  # Around a simple part of the capacity.
        widths = capacity // rng.integers(1, 6, count) + rng.integers(-1, 2, count)
    elif shape == 2:  # Of all magnitudes at once.
        widths, heights = (
            np.ceil(top ** rng.random(count)).astype(int) for top in (capacity, longest)
        )
    elif shape == 3:  # Copies of a few.
        widths, heights = np.stack([widths, heights])[:, rng.integers(0, min(count, 3), count)]
    capacities = np.full(clusters, capacity)
    if rng.random() < 0.4:
        capacities[1:] = rng.integers(1, capacity + 1, clusters - 1)
    widths, capacities = widths.clip(1, capacity), rng.permutation(capacities)
    if rng.random() < 0.5:
        return Instance.of_rectangles(widths, heights, width=capacities)
    return Instance.of_jobs(heights, widths, machines=capacities)


def settings(instance: Instance, number: int) -> Iterator[dict[str, Any]]:
    """Each method once. The schemes' options take turns."""
    guess = "mip" if number % 2 and not instance.contiguous else "enumerate"
    options = {"guess": guess, "epsilon": (0.5, 0.25, 0.1)[number % 3], "shortcut": number % 5 > 1}
    return ({"method": name, "threads": 1, **options} for name in methods_for(instance))


@contextlib.contextmanager
def shared_lps() -> Iterator[None]:
    """All methods ask the same code for their bound, so solve its LPs once for each instance."""
    found: dict[Any, Any] = {}

    def once(solve: Callable[..., Bound]) -> Callable[..., Bound]:
        def shared(instance: Instance, bound: Bound, *others: Any, **effort: Any) -> Bound:
            key = solve, instance, others[3:], *effort.values()
            if key not in found:
                found[key] = solve(instance, bound, *others, **effort)
            return max(bound, found[key], key=lambda each: each.value)

        return shared

    with mock.patch.object(lower, "_by_lps", once(lower._by_lps)):
        yield


def faults_of(number: int, tally: Counter[str], slowest: Slowest) -> list[str]:
    instance, faults, results = generated(number), [], []
    for options in settings(instance, number):
        method, began = options["method"], time.process_time()
        signal.setitimer(signal.ITIMER_PROF, STALL_SECONDS)
        signal.alarm(10 * STALL_SECONDS)
        try:
            results.append(mcsopt.solve(instance, **options))  # Which verifies the plan.
        except (Stall, Exception) as error:
            faults.append(f"{method}: {error!r}")
            continue
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.alarm(0)
        seconds = time.process_time() - began
        slowest[method] = max(slowest.get(method, (0, 0)), (seconds, number))
        tally[f"runs of {method}"] += 1
        if method in ("auto", "exact") and results[-1].gap > 0:
            print(f"instance {number}: {method} left a gap of {results[-1].gap:.2%}", flush=True)
    if not results:
        return faults
    highest = max(results, key=lambda result: result.bound.value)
    verdict = has_plan_below(instance, highest.bound.value, BRUTE_FORCE_NODES)
    tally["bounds that brute force left undecided"] += verdict == UNDECIDED
    if verdict == YES or any(result.plan.height < highest.bound.value for result in results):
        faults.append(f"{highest.method}: the bound {highest.bound.value} is false")
    return faults


def _stall(*_: object) -> None:
    raise Stall("no answer")


def share_of(numbers: range) -> tuple[Counter[str], Slowest]:
    """One process's work. Prints each fault."""
    signal.signal(signal.SIGPROF, _stall)
    signal.signal(signal.SIGALRM, _stall)
    tally: Counter[str] = Counter()
    slowest: Slowest = {}
    for number in numbers:
        with shared_lps():
            faults = faults_of(number, tally, slowest)
        for fault in faults:
            print(f"instance {number}: {fault}", flush=True)
            tally["faults"] += 1
    return tally, slowest


def stress(numbers: range, workers: int = 1) -> int:
    """Prints each fault, then the tally. Returns the number of faults."""
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        shares = list(pool.map(share_of, (numbers[first::workers] for first in range(workers))))
    tally = sum((counts for counts, _ in shares), Counter[str]())
    slowest = dict(sorted(entry for _, times in shares for entry in times.items()))
    print(f"{len(numbers):,} instances, {tally['faults']} faults")
    for name, count in sorted((+tally).items()):
        print(f"{name}: {count:,.0f}")
    for method, (seconds, number) in slowest.items():
        print(f"slowest {method}: {seconds:.2f} s of processor time, instance {number}")
    return tally["faults"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    chosen = parser.parse_args()
    sys.exit(stress(range(chosen.first, chosen.first + chosen.count), chosen.workers) > 0)
