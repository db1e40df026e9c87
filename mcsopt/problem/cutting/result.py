"""What `cut` returns: a plan, and a lower bound on the cost of any plan."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.result import Bound, readable, relative_gap
from mcsopt.problem.units import Number, column_from_grid, from_grid
from mcsopt.support.errors import McsoptError
from mcsopt.support.notebook import Drawn

if TYPE_CHECKING:
    import pandas


class CutProgress(NamedTuple):
    """What the callback receives whenever the cost or the bound improves."""

    seconds: float
    objective: Number
    lower_bound: Number
    gap: float
    plan: CutPlan


@dataclass(frozen=True, eq=False, repr=False)
class CutResult(Drawn):
    """A verified plan with its proof of quality. `objective` and `lower_bound` are costs."""

    plan: CutPlan
    bound: Bound
    seconds: float = 0.0
    trace: dict[str, object] = field(default_factory=dict)

    @property
    def order(self) -> Order:
        return self.plan.order

    instance = order

    @property
    def objective(self) -> Number:
        return from_grid(self.plan.cost, self.order.cost_decimals)

    @property
    def lower_bound(self) -> Number:
        return from_grid(self.bound.value, self.order.cost_decimals)

    @property
    def bound_source(self) -> str:
        return self.bound.source

    @property
    def gap(self) -> float:
        return relative_gap(self.plan.cost, self.bound.value)

    @property
    def status(self) -> str:
        return "optimal" if self.plan.cost == self.bound.value else "feasible"

    @property
    def interrupted(self) -> bool:
        return bool(self.trace.get("interrupted"))

    @property
    def sheets(self) -> int:
        """The number of sheets or bars."""
        return self.plan.sheets

    @property
    def layouts(self) -> int:
        """The number of different ways in which they are cut."""
        return len(self.plan.distinct_sheets)

    def progress(self) -> CutProgress:
        return CutProgress(self.seconds, self.objective, self.lower_bound, self.gap, self.plan)

    def summary(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {
            "problem": "cut",
            "method": "auto",
            "items": len(self.order),
            "skipped": len(self.order.parts.skipped),
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "bound_source": self.bound_source,
            "gap": self.gap,
            "status": self.status,
            "sheets": self.sheets,
            "layouts": self.layouts,
            "material_used_percent": round(100 * self.plan.material_used, 4),
            "seconds": round(self.seconds, 4),
            "guarantee": None,
            "trace": self.trace,
        }

    def to_frame(self) -> pandas.DataFrame:
        """The plan table as a pandas DataFrame, with the columns of the plan CSV."""
        try:
            import pandas
        except ImportError:
            raise McsoptError("to_frame needs pandas; run: pip install pandas") from None
        ids, grid = self.order.parts.ids, self.plan.grid_columns()
        columns = {name: column_from_grid(*column) for name, column in grid.items()}
        columns["stock"] = np.array([row.id for row in self.order.stock], object)[grid["stock"][0]]
        kept = self.order.parts.kept_beside(["id", *columns])
        labels = {name: column.tolist() for name, column in kept.items()}
        return pandas.DataFrame(
            {"id": np.arange(len(self.plan)) if ids is None else ids.tolist(), **columns, **labels}
        )

    def __repr__(self) -> str:
        return (
            f"<CutResult: {self.status}, {self.sheets:,} {self.order.piece}s, "
            f"cost {self.objective}, lower bound {self.lower_bound}, gap {self.gap:.2%}>"
        )

    def __str__(self) -> str:
        order, plan = self.order, self.plan
        skipped = f" ({len(order.parts.skipped):,} skipped)" if order.parts.skipped else ""
        layouts = "1 layout" if self.layouts == 1 else f"{self.layouts:,} layouts"
        rows = [
            ("parts", f"{len(order):,}{skipped}"),
            (f"{order.piece}s", f"{self.sheets:,}, in {layouts}"),
        ]
        if len(order.stock) > 1:
            used = zip(order.stock, plan.pieces_used, strict=True)
            rows += [("", f"{count:,} of {row.id}") for row, count in used if count]
        bound = readable(self.bound.value, order.cost_decimals)
        rows += [
            ("material", f"{plan.material_used:.1%} used"),
            ("cost", readable(plan.cost, order.cost_decimals)),
            ("lower bound", f"{bound} ({self.bound_source})"),
            ("gap", f"{self.gap:.2%} ({self.status})"),
            ("time", f"{self.seconds:.2f} s"),
        ]
        return "\n".join(f"{name:<12} {text}" for name, text in rows)
