"""What a run returns: a plan, a lower bound, and what the two prove together."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.machine_numbers import COLUMN, machine_lists
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import Number, column_from_grid, exact_decimal, from_grid, grid_text
from mcsopt.support.errors import McsoptError
from mcsopt.support.notebook import Drawn

if TYPE_CHECKING:
    import pandas


class Bound(NamedTuple):
    """A lower bound on the grid. `source` names its argument; `certificate` is plain JSON data."""

    value: int
    source: str
    certificate: dict[str, Any]


class TooFew(NamedTuple):
    """`bound` holds on so many clusters, and lies past the deadline or the sheets' height."""

    clusters: int
    bound: Bound


class Promise(NamedTuple):
    """What a method aims to prove: height <= ratio * OPT + additive, on the grid."""

    ratio: Fraction
    additive: int = 0

    def kept(self, height: int, lower_bound: int) -> bool:
        return height <= self.ratio * lower_bound + self.additive


class Guarantee(NamedTuple):
    """A promise in the user's units, and whether this run's plan and bound prove it."""

    ratio: float
    additive: Number
    proven: bool


@dataclass(frozen=True)
class Outcome:
    """What a method hands back to `solve`, which adds a bound if there is none and checks all."""

    plan: Plan
    bound: Bound | None = None
    promise: Promise | None = None
    trace: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Drawn):
    """A verified plan with its proof of quality. Numbers are in the user's units."""

    plan: Plan
    bound: Bound
    method: str
    promise: Promise | None = None
    seconds: float = 0.0
    trace: dict[str, Any] = field(default_factory=dict)
    too_few: TooFew | None = None

    @property
    def instance(self) -> Instance:
        return self.plan.instance

    @property
    def objective(self) -> Number:
        return from_grid(self.plan.height, self.instance.height_decimals)

    @property
    def lower_bound(self) -> Number:
        return from_grid(self.bound.value, self.instance.height_decimals)

    @property
    def bound_source(self) -> str:
        return self.bound.source

    @property
    def gap(self) -> float:
        return relative_gap(self.plan.height, self.bound.value)

    @property
    def status(self) -> str:
        return "optimal" if self.plan.height == self.bound.value else "feasible"

    @property
    def interrupted(self) -> bool:
        return bool(self.trace.get("interrupted"))

    @property
    def sheet_top(self) -> int | None:
        """The height of a sheet, rounded down to the grid, if the plan is for sheets."""
        return self.instance.limit if self.instance.contiguous else None

    @property
    def fewest_possible(self) -> int:
        """No plan on fewer clusters meets the deadline or the sheets' height."""
        return self.too_few.clusters + 1 if self.too_few else 1

    @property
    def guarantee(self) -> Guarantee | None:
        if self.promise is None:
            return None
        return Guarantee(
            float(self.promise.ratio),
            from_grid(self.promise.additive, self.instance.height_decimals),
            self.promise.kept(self.plan.height, self.bound.value),
        )

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "problem": self.instance.words.problem,
            "method": self.method,
            "items": len(self.instance),
            "skipped": len(self.instance.skipped),
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "bound_source": self.bound_source,
            "gap": self.gap,
            "status": self.status,
            "seconds": round(self.seconds, 4),
            "guarantee": self.guarantee._asdict() if self.guarantee else None,
            "trace": self.trace,
        }

    def to_frame(self, *, machine_numbers: bool = False) -> pandas.DataFrame:
        """The plan table as a pandas DataFrame, with the columns of the plan CSV."""
        try:
            import pandas
        except ImportError:
            raise McsoptError("to_frame needs pandas; run: pip install pandas") from None
        ids = self.instance.ids
        columns: dict[str, object] = {
            name: column_from_grid(*column) for name, column in self.plan.grid_columns().items()
        }
        if machine_numbers:
            columns[COLUMN] = machine_lists(self.plan)
        kept = self.instance.kept_beside(["id", *columns])
        columns |= {name: column.tolist() for name, column in kept.items()}
        return pandas.DataFrame(
            {"id": np.arange(len(self.plan)) if ids is None else ids.tolist(), **columns}
        )

    def __repr__(self) -> str:
        return (
            f"<Result: {self.method}, {self.status}, objective {self.objective}, "
            f"lower bound {self.lower_bound}, gap {self.gap:.2%}>"
        )

    def __str__(self) -> str:
        instance, words = self.instance, self.instance.words
        skipped = f" ({len(instance.skipped):,} skipped)" if instance.skipped else ""
        rows = {
            f"{words.item}s": f"{len(instance):,}{skipped}",
            f"{words.cluster}s": f"{instance.clusters:,}",
            "method": f"{self.method}, {self.seconds:.2f} s",
            words.objective: self._text(self.plan.height),
            "lower bound": f"{self._text(self.bound.value)} ({self.bound_source})",
            "gap": f"{self.gap:.2%} ({self.status})",
        }
        if instance.rules.limit is not None:
            name = "sheet height" if instance.contiguous else "deadline"
            rows[name] = readable(*exact_decimal(instance.rules.limit))
            rows["needed"] = f"at least {self.fewest_possible:,} of the {instance.cluster_name}s"
        if self.promise and self.guarantee:
            additive = f" + {self._text(self.promise.additive)}" if self.promise.additive else ""
            verdict = "proven" if self.guarantee.proven else "not proven by this run"
            rows["guarantee"] = f"{self.guarantee.ratio:.4g} x optimum{additive}: {verdict}"
        return "\n".join(f"{name:<12} {text}" for name, text in rows.items())

    def _text(self, value: int) -> str:
        return readable(value, self.instance.height_decimals)


def readable(value: int, decimals: int) -> str:
    """The exact text of a grid value, with commas between the thousands."""
    whole, point, part = grid_text(value, decimals).partition(".")
    return f"{int(whole):,}{point}{part}"


def relative_gap(height: int, lower_bound: int) -> float:
    if lower_bound <= 0:
        return math.inf if height > 0 else 0.0
    return (height - lower_bound) / lower_bound
