"""The search over the number of layers."""

from typing import Any

from mcsopt.aeptas.stages import Layout, Rounded, Search, Stages

# Bisection stops when it can gain no more than this share of the layers.
_RESOLUTION = 64
_MOST_DOUBLINGS = 3


def fewest_layers(
    stages: Stages[Any, Any], rounded: Rounded, target: int, search: Search, insist: bool
) -> Layout | None:
    """A layout in as few layers as bisection finds, starting from the height `target`.

    None if there is none up to `target`, unless the caller insists on having some plan.
    """

    def attempt(layers: int) -> Layout | None:
        search.allow(rounded.precision.effort)
        return stages.lay_out(rounded, layers, search)

    low = rounded.fewest_layers
    high = min(target // rounded.precision.layer_height, 2 * low + 1)
    best = attempt(high) if high >= low else None
    for _ in range(_MOST_DOUBLINGS if insist else 0):
        if best is None:
            low = max(low, high + 1)
            high = 2 * low
            best = attempt(high)
    while best is not None and best.layers - low > low // _RESOLUTION:
        if search.deadline.expired():
            break
        middle = (low + best.layers - 1) // 2
        layout = attempt(middle)
        if layout is None:
            low = middle + 1
        else:
            best = layout
    return best
