"""Count the stages of guillotine cuts.

A stage makes every cut that it can, in one direction, and the next stage turns. A stage may have
no cut. A piece with one part is done, since trimming the waste off it is no stage.
"""

import numpy as np

from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import IntArray
from mcsopt.support.sorting import stable_order

NEVER = 2**31


def stages_needed(plan: Plan, first_cut: str, most: int = NEVER) -> IntArray:
    """For each strip of a packing whose items are apart; NEVER if it takes more than `most`."""
    assert plan.left is not None
    kerf = plan.instance.rules.spacing
    axes = [(plan.bottom, plan.heights + kerf), (plan.left, plan.widths + kerf)]
    needed = np.zeros(plan.instance.clusters, np.int64)
    items, piece = np.arange(len(plan)), plan.cluster
    stage = last_cut = 0
    while True:
        loads = np.bincount(piece)
        shared = loads[piece] > 1
        items, piece = items[shared], piece[shared]
        if not len(items) or stage == most or stage == last_cut + 2:
            needed[plan.cluster[items]] = NEVER
            return needed
        begins, sizes = axes[(stage + (first_cut == "vertical")) % 2]
        stage += 1
        needed[plan.cluster[items]] = stage
        piece = _cut_apart(piece, begins[items], sizes[items])
        if piece.max() + 1 > np.count_nonzero(loads > 1):
            last_cut = stage


def _cut_apart(piece: IntArray, begins: IntArray, sizes: IntArray) -> IntArray:
    """Each item's new piece. One begins wherever a sweep along the axis is inside no item."""
    events = stable_order(np.tile(piece, 2), np.concatenate([begins + sizes, begins]))
    enters = events >= len(piece)
    inside = np.where(enters, 1, -1).cumsum()[enters]
    pieces = np.empty_like(piece)
    pieces[events[enters] - len(piece)] = (inside == 1).cumsum() - 1
    return pieces
