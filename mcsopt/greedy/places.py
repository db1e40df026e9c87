"""The columns of a plan, while they are still being written."""

from typing import NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan, plan_of
from mcsopt.support.arrays import BoolArray, IntArray


class Places(NamedTuple):
    cluster: IntArray
    bottom: IntArray
    left: IntArray
    rotated: BoolArray

    @classmethod
    def nowhere(cls, count: int) -> "Places":
        cluster, bottom, left = np.zeros((3, count), np.int64)
        return cls(cluster, bottom, left, np.zeros(count, bool))

    @classmethod
    def of(cls, plan: Plan) -> "Places":
        left = np.zeros(len(plan), np.int64) if plan.left is None else plan.left
        rotated = np.zeros(len(plan), bool) if plan.rotated is None else plan.rotated.astype(bool)
        return cls(plan.cluster, plan.bottom, left, rotated)

    def select(self, items: IntArray) -> "Places":
        return Places(
            self.cluster[items], self.bottom[items], self.left[items], self.rotated[items]
        )

    def plan(self, instance: Instance, clusters: IntArray | None = None) -> Plan:
        """A copy. `clusters` gives the cluster that each of these numbers stands for."""
        cluster = self.cluster.copy() if clusters is None else clusters[self.cluster]
        return plan_of(instance, cluster, self.bottom.copy(), self.left.copy(), self.rotated.copy())
