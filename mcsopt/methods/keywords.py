"""The options of `solve` as types, for checkers and editors. `problem.options` has the defaults."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, TypedDict

from mcsopt.problem.options import Progress
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result
from mcsopt.support.atomic import PathLike

if TYPE_CHECKING:
    from mcsopt.aeptas import Precision, Stages
    from mcsopt.lp import Backend


class RunOptions(TypedDict, total=False):
    """What every function that plans takes."""

    time_limit: float | None  # Seconds. 0 builds one plan; None does a fixed amount of work.
    gap: float  # Stop this close to the bound: 0.01 is 1%.
    seed: int
    threads: int | None  # By default, all cores.
    polish: bool  # Run the search on the method's plan.
    backend: str | Backend  # The LP solver.
    epsilon: float | Fraction  # The precision of aeptas.
    guess: str  # How aeptas places large jobs: "enumerate" or "mip".
    shortcut: bool  # False makes two-approx run the scheme.
    precision: Precision | None  # Fixes the scheme's parameters.
    stages: Stages | None  # Replaces the scheme's stages.


class OnePlanOptions(RunOptions, total=False):
    """With those that speak of one instance on given clusters."""

    start: Plan | Result | None  # A plan to begin from.
    callback: Callable[[Progress], bool | None] | None  # At each improvement; True stops the run.
    export_models: PathLike | None  # A folder for the run's LPs and their certificates.


class SolveOptions(OnePlanOptions, total=False):
    method: str
