"""Ask the engine how many clusters a height takes: the question behind `size` and bin packing."""

from typing import NamedTuple

from mcsopt.bounds import on_height_grid
from mcsopt.cutting.kinds import Kinds
from mcsopt.cutting.layouts import cut_plan
from mcsopt.cutting.portfolio import Portfolio
from mcsopt.problem.cutting.plan import CutPlan
from mcsopt.problem.cutting.strips import order_below
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.result import Bound
from mcsopt.support.clock import Deadline


class Filling(NamedTuple):
    """`proof` is a bound above the height, which holds on fewer clusters than are `needed`."""

    plan: CutPlan
    needed: int
    proof: Bound
    interrupted: bool


def fill_below(instance: Instance, height: int, options: Options, deadline: Deadline) -> Filling:
    """`options.goal` is a number of clusters that is all the run is after."""
    portfolio = Portfolio(Kinds(order_below(instance, height)), options, deadline)
    portfolio.run()
    needed, source, data = portfolio.bound
    proof = Bound(height + 1, "stock", {"refutes": height, "source": source, "data": data})
    plan = cut_plan(portfolio.kinds, portfolio.plan)
    return Filling(plan, needed, on_height_grid(instance, proof), portfolio.interrupted)
