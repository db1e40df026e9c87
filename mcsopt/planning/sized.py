"""The answer of `size`."""

from dataclasses import dataclass
from typing import Any

from mcsopt.problem.result import Bound, Result
from mcsopt.problem.units import Number, from_grid


@dataclass(frozen=True, repr=False)
class Sizing:
    """`result` is a plan on the fewest clusters found; fewer than `impossible_below` have none.

    `proof` is the certified lower bound, past the deadline, for one cluster less than that.
    For rectangles, `material_used` is their share of the sheets' area, from 0 to 1.
    """

    result: Result
    deadline: Number
    impossible_below: int
    proof: Bound | None
    seconds: float
    interrupted: bool = False
    material_used: float | None = None
    last_sheet_height: Number | None = None

    @property
    def clusters(self) -> int:
        return self.result.instance.clusters

    strips = clusters

    @property
    def status(self) -> str:
        return "optimal" if self.clusters == self.impossible_below else "feasible"

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        instance, proof = self.result.instance, None
        if self.proof:
            value = from_grid(self.proof.value, instance.height_decimals)
            proof = {"lower_bound": value, "bound_source": self.proof.source}
        return {
            "problem": instance.words.problem,
            "items": len(instance),
            "skipped": len(instance.skipped),
            "height" if instance.contiguous else "deadline": self.deadline,
            f"{instance.words.cluster}s": self.clusters,
            "objective": self.result.objective,
            "impossible_below": self.impossible_below,
            "proof": proof,
            "status": self.status,
            "seconds": round(self.seconds, 4),
            **self._sheet_figures(),
        }

    def _sheet_figures(self) -> dict[str, object]:
        if self.material_used is None:
            return {}
        percent = round(100 * self.material_used, 4)
        return {"material_used_percent": percent, "last_sheet_height": self.last_sheet_height}

    def _repr_html_(self) -> str | None:
        return self.result._repr_html_()

    def __repr__(self) -> str:
        instance = self.result.instance
        words, fewer = instance.words, self.impossible_below - 1
        rows = {
            f"{words.item}s": f"{len(instance):,}",
            f"{words.cluster}s": f"{self.clusters:,} ({self.status})",
            words.objective: f"{self.result.objective:,} of the {self.deadline:,} allowed",
        }
        if self.material_used is not None:
            rows["material"] = f"{self.material_used:.1%} used"
            rows["last sheet"] = f"used to a height of {self.last_sheet_height:,}"
        if self.proof:
            needed = from_grid(self.proof.value, instance.height_decimals)
            rows["impossible"] = (
                f"below {self.impossible_below:,}: on {fewer:,}, the {words.objective} is at least "
                f"{needed:,} ({self.proof.source})"
            )
        if self.status != "optimal":
            last = f" to {self.clusters - 1:,}" if self.clusters - 1 > self.impossible_below else ""
            rows["undecided"] = f"{self.impossible_below:,}{last}: no plan found, none ruled out"
        return "\n".join(f"{name:<12} {text}" for name, text in rows.items())
