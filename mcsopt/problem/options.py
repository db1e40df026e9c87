"""The options of `solve`, checked once."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result
from mcsopt.problem.units import Number
from mcsopt.support.errors import InputError

GUESS_STRATEGIES = ("enumerate", "mip")
MAX_THREADS = 1024


class Progress(NamedTuple):
    """What the callback receives whenever the plan or the bound improves."""

    seconds: float
    objective: Number
    lower_bound: Number
    gap: float
    plan: Plan


@dataclass(frozen=True, kw_only=True)
class Options:
    """`mcsopt.methods.keywords` gives the meaning and the full type of each."""

    method: str = "auto"
    time_limit: float | None = None
    epsilon: float | Fraction = 0.25
    backend: Any = "highs"
    seed: int = 0
    polish: bool = False
    threads: int | None = None
    gap: float = 0.0
    start: Plan | Result | None = None
    callback: Callable[[Progress], bool | None] | None = None
    guess: str = "enumerate"
    shortcut: bool = True
    precision: Any = None  # A mcsopt.aeptas.Precision.
    stages: Any = None  # A mcsopt.aeptas.Stages.
    export_models: str | os.PathLike[str] | None = None
    goal: int | None = None  # For `size`: a height on the grid that is all the run is after.

    @classmethod
    def of(cls, keywords: Mapping[str, Any], *, without: Sequence[str] = ()) -> Options:
        known = [option.name for option in fields(cls) if option.name not in without]
        if unknown := keywords.keys() - known:
            offered = ", ".join(name for name in known if name != "goal")
            raise InputError(f"unknown option {min(unknown)!r}; choose from {offered}")
        return cls(**keywords)

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            _require("time_limit", self.time_limit, Real, 0, math.inf, "0 or more seconds")
        _require("epsilon", self.epsilon, Real, 1e-6, 1, "from 0.000001 to 1")
        _require("gap", self.gap, Real, 0, 1e9, "0 or more (0.01 is 1%)")
        _require("seed", self.seed, Integral, 0, 2**63 - 1, "a whole number from 0 to 2**63 - 1")
        if self.threads is not None:
            _require("threads", self.threads, Integral, 1, MAX_THREADS, f"1 to {MAX_THREADS}")
        if self.guess not in GUESS_STRATEGIES:
            raise InputError(f"guess must be {' or '.join(GUESS_STRATEGIES)}, not {self.guess!r}")
        if self.callback is not None and not callable(self.callback):
            raise InputError("callback must be a function that takes one Progress")
        if self.start is not None and not isinstance(self.start, Plan | Result):
            raise InputError("start must be a Plan or a Result")

    @property
    def exact_epsilon(self) -> Fraction:
        """Epsilon as the fraction that the user meant: 0.1 is 1/10."""
        return Fraction(self.epsilon if isinstance(self.epsilon, Fraction) else str(self.epsilon))

    @property
    def thread_count(self) -> int:
        if self.threads is not None:
            return int(self.threads)
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1


def _is_a(kind: type, value: object) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def _require(
    name: str, value: float | Fraction, kind: type, low: float, high: float, expected: str
) -> None:
    if not _is_a(kind, value) or not low <= value <= high:
        raise InputError(f"{name} must be {expected}, not {value!r}")
