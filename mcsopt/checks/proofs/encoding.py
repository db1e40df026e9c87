"""What the two encodings share: each item's shape and cluster."""

from abc import ABC, abstractmethod

import numpy as np

from mcsopt.checks.proofs.formula import FALSE, TRUE, Formula
from mcsopt.checks.proofs.question import Question, Shape
from mcsopt.support.arrays import IntArray


class Encoding(ABC):
    """If a plan ends by the question's horizon, the formula has a solution that stands for one.

    `upright[item]` says that it takes the taller of two shapes, and `on[item, cluster]` where.
    Saved proofs speak of these variables by number, so any change needs a new encoding's name.
    """

    def __init__(self, question: Question, formula: Formula) -> None:
        self.question, self.formula = question, formula
        turns = np.array([len(item.shapes) > 1 for item in question.items])
        self.upright = formula.new_where(turns, FALSE)
        admitted = np.array([cluster.admits for cluster in question.clusters]).T
        if len(question.clusters) == 1:
            self.on: IntArray = np.full(admitted.shape, TRUE)
            return
        self.on = formula.new_where(admitted, FALSE)
        for choices in self.on.tolist():
            formula.add_one(choices)
        for cluster in range(1, len(question.clusters)):
            formula.add(-self.on[:, :cluster], -self.on[:, [cluster]])

    @abstractmethod
    def ends_by(self, height: int) -> int:
        """The literal to assume, to ask for a plan of at most this height."""

    def shapes_of(self, item: int) -> list[tuple[Shape, int]]:
        """Each with the literal that chooses it."""
        upright = int(self.upright[item])
        return list(zip(self.question.items[item].shapes, (-upright, upright), strict=False))
