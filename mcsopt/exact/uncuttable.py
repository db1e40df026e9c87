"""Find the sets of items that no guillotine cut splits."""

from mcsopt.greedy.free_space import cut_along
from mcsopt.problem.plan import Plan

_Axes = list[tuple[list[int], list[int]]]


def uncuttable_sets(plan: Plan) -> list[list[int]]:
    """Disjoint minimal sets. The list is empty if the plan needs no guillotine cuts or has them."""
    if not plan.instance.rules.guillotine:
        return []
    assert plan.left is not None
    axes = [
        (plan.left.tolist(), plan.widths.tolist()),
        (plan.bottom.tolist(), plan.heights.tolist()),
    ]
    strips: dict[int, list[int]] = {}
    for item, strip in enumerate(plan.cluster.tolist()):
        strips.setdefault(strip, []).append(item)
    return [_minimal(stuck, axes) for items in strips.values() for stuck in _uncut(items, axes)]


def _minimal(items: list[int], axes: _Axes) -> list[int]:
    for item in list(items):
        if item in items and (inner := _uncut([other for other in items if other != item], axes)):
            items = inner[0]
    return items


def _uncut(items: list[int], axes: _Axes) -> list[list[int]]:
    """The pieces of several items that remain when every possible cut is made."""
    pieces, stuck = [items], []
    while pieces:
        piece = pieces.pop()
        parts = max((cut_along(piece, *axis) for axis in axes), key=len)
        if len(parts) > 1:
            pieces += parts
        elif len(piece) > 1:
            stuck.append(piece)
    return stuck
