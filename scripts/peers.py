"""Other solvers, each at the best setting that we know. None is a dependency of mcsopt.

Install them with: pip install rectpack packingsolver (the second needs Python 3.12).
"""

import multiprocessing
import os
from collections.abc import Callable
from importlib.util import find_spec

from mcsopt import Instance
from mcsopt.greedy.orders import best_greedy_plan

_Peer = Callable[[Instance, float], int | None]
# A peer that has not answered after this many times the limit has no answer.
_PATIENCE = 3


def cp_sat(instance: Instance, seconds: float) -> int | None:
    """The textbook interval model, started from our best greedy plan, which also bounds it."""
    from ortools.sat.python import cp_model

    model, capacity = cp_model.CpModel(), instance.capacity
    widths, heights = instance.widths.tolist(), instance.heights.tolist()
    start = best_greedy_plan(instance)
    horizon, area = start.height, -(-instance.area // int(instance.capacities.sum()))
    makespan = model.new_int_var(max(area, instance.longest), horizon, "")
    model.add_hint(makespan, horizon)
    along: list[list[cp_model.IntervalVar]] = [[] for _ in instance.capacities]
    across: list[list[cp_model.IntervalVar]] = [[] for _ in instance.capacities]
    for item, (width, height) in enumerate(zip(widths, heights, strict=True)):
        y, x = model.new_int_var(0, horizon, ""), model.new_int_var(0, capacity - width, "")
        choices = [model.new_bool_var("") for _ in along]
        model.add_exactly_one(choices)
        model.add(y + height <= makespan)
        model.add_hint(y, int(start.bottom[item]))
        model.add_hint(x, 0 if start.left is None else int(start.left[item]))
        for cluster, chosen in enumerate(choices):
            model.add_hint(chosen, cluster == start.cluster[item])
            along[cluster].append(model.new_optional_fixed_size_interval_var(y, height, chosen, ""))
            if instance.contiguous:
                across[cluster].append(
                    model.new_optional_fixed_size_interval_var(x, width, chosen, "")
                )
    for spans, sides in zip(along, across, strict=True):
        if instance.contiguous:
            model.add_no_overlap_2d(sides, spans)
        model.add_cumulative(spans, widths, capacity)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count() or 1
    solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.value(makespan) if solved else horizon


def packing_solver(instance: Instance, seconds: float) -> int | None:
    """The open dimension objective, without rotation."""
    from packingsolver import rectangle

    builder = rectangle.InstanceBuilder()
    builder.set_objective(rectangle.Objective.OpenDimensionX)
    builder.add_bin_type(int(instance.heights.sum()), instance.capacity)
    for width, height in zip(instance.widths.tolist(), instance.heights.tolist(), strict=True):
        builder.add_item_type(height, width, oriented=True)
    parameters = rectangle.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = seconds, 0
    solution = rectangle.optimize(builder.build(), parameters).solution
    return solution.x_max() if solution.full() else None


def rect_pack(instance: Instance, seconds: float) -> int | None:
    """MaxRects bottom-left, the best of three sort orders. It has no time limit."""
    import rectpack

    found = []
    for order in (rectpack.SORT_AREA, rectpack.SORT_LSIDE, rectpack.SORT_PERI):
        packer = rectpack.newPacker(pack_algo=rectpack.MaxRectsBl, sort_algo=order, rotation=False)
        packer.add_bin(instance.capacity, int(instance.heights.sum()))
        for size in zip(instance.widths.tolist(), instance.heights.tolist(), strict=True):
            packer.add_rect(*size)
        packer.pack()
        found.append(max(item.top for item in packer[0]))
    return min(found)


# By name: the function, the module that it needs, and whether it packs one strip only.
PEERS: dict[str, tuple[_Peer, str, bool]] = {
    "cpsat": (cp_sat, "ortools", False),
    "packingsolver": (packing_solver, "packingsolver", True),
    "rectpack": (rect_pack, "rectpack", True),
}


def missing() -> list[str]:
    return [name for name, (_, module, _) in PEERS.items() if find_spec(module) is None]


def run_peers(instance: Instance, seconds: float) -> dict[str, int]:
    """The heights of the installed peers that answer, each from a process of its own."""
    heights = {}
    for name, (peer, _, one_strip) in PEERS.items():
        if name in missing() or (
            one_strip and not (instance.contiguous and instance.clusters == 1)
        ):
            continue
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            answer = pool.apply_async(peer, (instance, seconds))
            answer.wait(_PATIENCE * max(seconds, 5))
            if answer.ready() and (height := answer.get()) is not None:
                heights[name] = height
            elif peer is cp_sat:  # Late or not, it has the plan that it starts from.
                heights[name] = best_greedy_plan(instance).height
    return heights
