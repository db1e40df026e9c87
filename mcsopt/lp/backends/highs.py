"""HiGHS, through highspy."""

from typing import Any

import highspy
import numpy as np

from mcsopt.lp.backends.protocol import Answer, FloatArray, Matrix
from mcsopt.lp.backends.watch import watched

_PRIMAL_SIMPLEX = 4


def stop(highs: highspy.Highs) -> None:
    """HiGHS reads its limit as it runs. A callback would enter Python at every iteration."""
    highs.setOptionValue("time_limit", 0.0)


def _ray(highs: Any) -> FloatArray | None:
    """highspy's type stubs lack these two methods."""
    return highs.getDualRay()[2] if highs.getDualRayExist()[1] else None


class HighsBackend:
    def solve(self, matrix: Matrix, time_limit: float | None, warm: highspy.Highs | None) -> Answer:
        highs = warm or self._with_rows(matrix)
        self._add_new_columns(highs, matrix)
        if warm is not None:  # New columns leave the basis primal feasible.
            highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        # HiGHS counts its limit over all runs of one object.
        limit = np.inf if time_limit is None else highs.getRunTime() + time_limit
        highs.setOptionValue("time_limit", limit)
        return watched(lambda: self._run(highs, matrix), lambda: stop(highs), time_limit)

    def _run(self, highs: highspy.Highs, matrix: Matrix) -> Answer:
        highs.run()
        status, solution = highs.getModelStatus(), highs.getSolution()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Answer(
                "infeasible", ray=None if matrix.integer.any() else _ray(highs), warm=highs
            )
        if status == highspy.HighsModelStatus.kUnbounded:
            return Answer("unbounded")
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return Answer("unknown")
        return Answer(
            "optimal" if status == highspy.HighsModelStatus.kOptimal else "feasible",
            np.array(solution.col_value),
            np.array(solution.row_dual) if solution.dual_valid else None,
            warm=highs,
        )

    def _with_rows(self, matrix: Matrix) -> highspy.Highs:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 0.0)
        if not matrix.integer.any():
            # Simplex gives a basic solution; without presolve it also gives a ray.
            highs.setOptionValue("solver", "simplex")
            highs.setOptionValue("presolve", "off")
            highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        count, no_entries = len(matrix.lower), np.zeros(0, np.int32)
        starts = np.zeros(count, np.int32)
        highs.addRows(count, matrix.lower, matrix.upper, 0, starts, no_entries, np.zeros(0))
        return highs

    def _add_new_columns(self, highs: highspy.Highs, matrix: Matrix) -> None:
        known = highs.getNumCol()
        count, first = len(matrix.cost) - known, matrix.starts[known]
        least, most = matrix.bounds()
        highs.addCols(
            count,
            matrix.cost[known:],
            least[known:],
            most[known:],
            len(matrix.rows) - first,
            matrix.starts[known:-1] - first,
            matrix.rows[first:],
            matrix.values[first:],
        )
        whole = np.flatnonzero(matrix.integer).astype(np.int32)
        if len(whole):
            highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
