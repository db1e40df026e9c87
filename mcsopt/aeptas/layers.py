"""The search over the number of layers."""

from mcsopt.aeptas.greedy_guess import greedy_layers
from mcsopt.aeptas.stages import Layout, Rounded, Search, Stages

# Bisection stops when it can gain no more than this share of the layers.
_RESOLUTION = 64
_MOST_DOUBLINGS = 3
# Below the target there is nothing left to prove, so all further attempts share a small budget.
_POLISHING_SHARE = 4


def fewest_layers(
    stages: Stages, rounded: Rounded, target: int, search: Search, insist: bool
) -> Layout | None:
    """A layout in few layers, starting from those that the tall items take greedily.

    None if there is none up to the height `target`, unless the caller insists on having some plan.
    """
    effort = rounded.precision.effort

    def attempt(layers: int) -> Layout | None:
        search.allow(effort)
        return None if search.deadline.expired() else stages.lay_out(rounded, layers, search)

    low, aim = rounded.fewest_layers, target // rounded.precision.layer_height
    if low > aim and not insist:
        return None
    greedy = max(low, greedy_layers(rounded, search))
    if rounded.open_top and not rounded.only_large:
        # The layers need hold only the tall items: LP_small minimises the rest of the height.
        best = attempt(greedy) if greedy <= aim or insist else None
        if best is not None or (greedy > aim and not insist):
            return best
    high = greedy if rounded.only_large else 2 * low + 1
    best = attempt(min(aim, high)) if aim >= low else None
    for doublings in range(_MOST_DOUBLINGS + 1 if insist else 0):
        if best is None:
            low, high = max(low, min(aim, high) + 1), max(greedy, low + 1) << doublings
            best = attempt(high)
    search.allow(effort and effort // _POLISHING_SHARE)
    while best is not None and best.layers - low > low // _RESOLUTION:
        if search.deadline.expired() or (rounded.only_large and search.steps <= 0):
            break
        middle = (low + best.layers - 1) // 2
        layout = stages.lay_out(rounded, middle, search)
        if layout is None:
            low = middle + 1
        else:
            best = layout
    return best
