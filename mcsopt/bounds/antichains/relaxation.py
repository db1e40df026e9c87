"""The covering LP whose columns are the sets of jobs that can run at one moment."""

from itertools import repeat

import numpy as np

from mcsopt.bounds.antichains.knapsack import fill_up
from mcsopt.bounds.antichains.project import Project
from mcsopt.bounds.antichains.windows import Windows
from mcsopt.lp import Cover, CoveringLP, Prices, Supply
from mcsopt.support.arrays import BoolArray, IntArray

OPENING, CLOSING = 0, 1
_MOST_MARKS = 64


class Relaxation:
    """The rows are the jobs, then the openings, then the closings.

    The opening with the mark a is the first a units of time. Only sets whose heads are all below
    a can fill it, the empty one among them. A closing is the same for the end and the tails.
    `clusters` is 1 if they are pooled into one, and otherwise their number.
    """

    def __init__(self, project: Project, windows: Windows, clusters: int, known: int) -> None:
        self.needs, self.windows, self.clusters = project.needs, windows, clusters
        self.capacity = project.supply if clusters == 1 else project.largest
        self.compatible = ~(windows.before | windows.before.T)
        heads, tails = windows.heads, windows.tails
        # No plan is shorter than `known`, so the openings and the closings do not overlap.
        middle = known * int(heads.max()) // max(1, int(heads.max() + tails.max()))
        self.marks = _marks(heads, middle), _marks(tails, known - middle)
        self.levels = np.stack(
            [
                self.marks[OPENING].searchsorted(heads, "right"),
                self.marks[CLOSING].searchsorted(tails, "right"),
            ]
        )
        """For each side and job, the first mark that the job can help to fill."""
        first = len(project.durations) + len(self.marks[OPENING])
        self.rows = (
            range(len(project.durations), first),
            range(first, first + len(self.marks[CLOSING])),
        )
        spans = [clusters * mark for marks in self.marks for mark in marks.tolist()]
        self.demands: list[int] = project.durations.tolist() + spans

    def model(self, sets: BoolArray) -> CoveringLP[None]:
        """It starts with each job alone, with no job, and with these sets, mended and filled up."""
        count = len(self.needs)
        kept = self.filled(sets, np.ones_like(sets), np.arange(count))
        seeds = np.vstack([np.zeros((2, count), bool), np.eye(count, dtype=bool), kept])
        reached = (seeds[:, None] * self.levels).max(2)
        sides = (reached - [len(rows) for rows in self.rows]).argmin(1)
        sides[:2] = OPENING, CLOSING
        covers = self.covers(seeds, sides)
        return CoveringLP(self.demands, [Supply()], covers, name="antichains")

    def area_prices(self) -> Prices:
        """Each job pays for its share of the busiest resource."""
        shares, prices = self.needs / self.capacity.clip(1), np.zeros(len(self.demands))
        busiest = np.argmax(self.demands[: len(shares)] @ shares)
        prices[: len(shares)] = shares[:, busiest]
        return Prices(prices, np.zeros(1))

    def filled(self, sets: BoolArray, extras: BoolArray, order: IntArray) -> BoolArray:
        return fill_up(self.needs, self.capacity, self.compatible, sets, extras, order)

    def covers(self, sets: BoolArray, sides: IntArray) -> list[Cover[None]]:
        """The column of each set, which fills all the marks that it can on its side."""
        reached = (sets * self.levels[sides]).max(1)
        found = []
        for jobs, side, level in zip(sets, sides.tolist(), reached.tolist(), strict=True):
            rows = *jobs.nonzero()[0].tolist(), *self.rows[side][level:]
            found.append(Cover(0, 1, tuple(zip(rows, repeat(1))), 1, None))
        return found

    def sets_of(self, covers: list[Cover[None]]) -> BoolArray:
        sets = np.zeros((len(covers), len(self.demands)), bool)
        for held, cover in zip(sets, covers, strict=True):
            held[[row for row, _ in cover.holds]] = True
        return sets[:, : len(self.needs)].copy()


def _marks(times: IntArray, longest: int) -> IntArray:
    marks = np.unique(times.clip(0, longest))
    marks = marks[marks > 0]
    return marks[np.linspace(0, len(marks) - 1, min(len(marks), _MOST_MARKS)).astype(int)]
