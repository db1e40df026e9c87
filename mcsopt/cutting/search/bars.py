"""Save one of several equal bars: let the others overflow, and exchange parts until none does."""

from collections.abc import Iterator

import numpy as np

from mcsopt.cutting.kinds import BESIDE, Kinds
from mcsopt.cutting.layouts import TOKEN, Layouts
from mcsopt.search.balance import Machines
from mcsopt.support.arrays import IntArray

_WORK_PER_STEP, _MOST_PARTS = 20, 3000
# As a share of the least overflow so far.
_TEMPERATURE = 0.15


def save_a_bar(
    kinds: Kinds, plan: Layouts, taken: IntArray, work: float, rng: np.random.Generator
) -> Iterator[Layouts | None]:
    """Search so many bars of each layout. Yields None at times, and any whole plan it finds."""
    used = plan.bins[np.where(taken > 0, plan.areas, np.inf).argmin()]
    taken = taken * (plan.bins == used)
    rest, part = plan.with_repeats(plan.repeats - taken), plan.with_repeats(taken)
    emptiest_last = np.argsort(-part.areas, kind="stable")
    single = part.select(emptiest_last.repeat(part.repeats[emptiest_last]), np.ones(taken.sum()))
    shapes = single.nodes[single.nodes[:, TOKEN] >= 0, TOKEN]
    lengths, room, count = kinds.sizes[shapes, 0], int(kinds.bins.sizes[used, 0]), taken.sum() - 1
    if count < 2 or len(shapes) > _MOST_PARTS or lengths.sum() > room * int(count):
        return
    bar = np.arange(count + 1).repeat(single.loads())
    bar[bar == count] = rng.integers(count, size=np.count_nonzero(bar == count))
    machines, overflow = Machines(lengths, bar, int(count), rng), room
    while work > 0 and overflow > 0:
        work -= _WORK_PER_STEP * machines.exchange(room, _TEMPERATURE * overflow * rng.random())
        overflow = min(overflow, int(machines.loads.max()) - room)
        yield None
    if overflow <= 0:
        bar = machines.places()[0]
        contents = [np.sort(shapes[bar == each])[::-1].tolist() for each in np.unique(bar)]
        trees = [(int(used), 1, [BESIDE] * (len(parts) - 1) + parts) for parts in contents]
        yield rest.joined(Layouts.of_trees(kinds, trees))
