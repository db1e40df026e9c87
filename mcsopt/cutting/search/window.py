"""Search a few sheets of a plan, and put the result back among the others."""

from collections.abc import Iterator

import numpy as np

from mcsopt.cutting.first_plan import first_plan
from mcsopt.cutting.kinds import FREE, Kinds, Saw
from mcsopt.cutting.layouts import TOKEN, Layouts
from mcsopt.cutting.search import anneal
from mcsopt.cutting.search.free_layout import slide
from mcsopt.cutting.search.sheets import BIN, CLOSED, LENGTH, Shapes, Sheets
from mcsopt.search.random_state import new_state
from mcsopt.support.arrays import FloatArray, IntArray

# About a hundredth of a second.
_WORK_PER_STEP = 4e6
_MOST_PARTS = 3000
# The first and the last, as shares of a part's mean area.
_TEMPERATURES = np.array([0.1, 0.02])


def search(
    kinds: Kinds, saw: Saw, plan: Layouts, taken: IntArray, work: float, rng: np.random.Generator
) -> Iterator[Layouts | None]:
    """Search so many sheets of each layout. Yields whole plans, and at times None."""
    rest, part = plan.with_repeats(plan.repeats - taken), plan.with_repeats(taken)
    if not kinds.bins.costs[part.bins].any():
        return
    window = _Window(kinds, saw, part, kinds.bins.quantities - plan.pieces(kinds), rng)
    state, figures = window.state, window.state.figures
    hot, cold = _TEMPERATURES * np.average(part.areas / part.loads(), weights=part.repeats)
    found = True
    while figures[anneal.WORK] < work:
        if found:
            if figures[anneal.COST] < 0.5:
                return
            figures[anneal.BUDGET] = figures[anneal.COST] * (1 - 1e-12) - 0.5
        done = figures[anneal.WORK]
        until = done + min(_WORK_PER_STEP, work / 8)
        anneal.anneal(state, until, hot * (cold / hot) ** (done / work))
        found = figures[anneal.LEAST_LOOSE_AREA] == 0
        yield rest.joined(window.best_layouts()) if found else None
    if 0 < figures[anneal.LEAST_LOOSE_AREA] < np.inf:
        placed = rest.joined(window.best_layouts())
        on_hand = kinds.bins.quantities - placed.pieces(kinds)
        yield placed.joined(first_plan(kinds, saw, window.best_loose(), on_hand))


def choose_sheets(
    kinds: Kinds, plan: Layouts, sheets: int, worth: FloatArray, rng: np.random.Generator
) -> IntArray:
    """How many sheets of each layout: the one of least use, and others by their waste."""
    copies = np.minimum(plan.repeats, sheets)
    layout = np.repeat(np.arange(len(copies)), copies)
    copy = np.arange(len(layout)) - np.repeat(copies.cumsum() - copies, copies)
    tokens = plan.nodes[:, TOKEN]
    held = np.add.reduceat(np.where(tokens < 0, 0, worth[tokens.clip(0) >> 1]), plan.firsts[:-1])
    use = held / kinds.bins.sizes.prod(1, float)[plan.bins]
    waste = 1 - use / (use.max() or 1)
    urgency = (waste[layout] + 0.01) * rng.random(len(layout)) ** 2 / np.sqrt(1 + copy)
    urgency[layout.searchsorted([waste.argmax(), plan.areas.argmin()])] += 1
    urgency[plan.bins[layout] >= kinds.bins.real] += 1
    chosen = layout[np.argsort(-urgency)[:sheets]]
    chosen = chosen[plan.loads()[chosen].cumsum() <= _MOST_PARTS]
    return np.bincount(chosen, minlength=len(copies))


class _Window:
    """The search's state for some sheets. Their kinds are numbered afresh, from 0."""

    def __init__(
        self, kinds: Kinds, saw: Saw, part: Layouts, on_hand: IntArray, rng: np.random.Generator
    ) -> None:
        self._kinds, self._free = kinds, saw.stages == FREE
        copies = part.copies(kinds)
        self._present = present = np.flatnonzero(copies)
        sizes, areas = kinds.sizes.reshape(-1, 4)[present].reshape(-1, 2), kinds.areas[present]
        smallest_first = np.sort(np.repeat(areas, copies[present])).cumsum()
        largest = kinds.bins.sizes.prod(1, float).max()
        most = int(smallest_first.searchsorted(1.001 * largest)) + 1
        parts, sheets = len(smallest_first), int(part.repeats.sum())
        slots = sheets if len(on_hand) == 1 else min(parts, sheets + sheets // 2 + 4)
        self.state = anneal.State(
            self._loaded(part, _no_sheets(3 * slots, most)),
            slots,
            loose=np.zeros((3, parts + 1), np.int64),
            changed=np.zeros(slots + 1, np.int64),
            figures=np.array([part.pieces(kinds) @ kinds.bins.costs, 0, np.inf, 0, 0]),
            weights=areas.copy(),
            keys=np.zeros(parts + 1),
            shapes=Shapes(sizes, areas, *sizes.min(0).tolist()),
            bins=kinds.bins._replace(quantities=on_hand),
            saw=None if self._free else saw,
            free=self._free or None,
            scratch=np.zeros((2, 2 * most, 4), np.int64),
            random=new_state(rng),
        )

    def best_layouts(self) -> Layouts:
        state = self.state
        first = anneal.BEST * state.slots
        slots = first + np.flatnonzero(state.sheets.heads[first:, BIN] != CLOSED)
        bins, lengths = state.sheets.heads[slots, BIN], state.sheets.heads[slots, LENGTH]
        nodes = state.sheets.nodes[slots]
        for sheet in range(len(slots) if self._free else 0):
            room = state.bins.sizes[bins[sheet]]
            for axis in (1, 0, 1, 0):
                slide(nodes[sheet], lengths[sheet], room, state.shapes.sizes, axis, False)
        nodes = nodes[np.arange(nodes.shape[1]) < lengths[:, None]]
        leaves = nodes[:, TOKEN] >= 0
        shapes = nodes[leaves, TOKEN]
        nodes[leaves, TOKEN] = 2 * self._present[shapes >> 1] + (shapes & 1)
        firsts = np.append(0, lengths.cumsum())
        return Layouts.of(self._kinds, bins, np.ones_like(bins), firsts, nodes)

    def best_loose(self) -> IntArray:
        """The copies of each kind that are on no sheet."""
        loose = self.state.loose[anneal.BEST]
        return np.bincount(self._present[loose[1 : 1 + loose[0]]], minlength=len(self._kinds))

    def _loaded(self, part: Layouts, sheets: Sheets) -> Sheets:
        rooms = self._kinds.bins.sizes.prod(1, float)
        nodes = part.nodes.copy()
        leaves = nodes[:, TOKEN] >= 0
        shapes = nodes[leaves, TOKEN]
        nodes[leaves, TOKEN] = 2 * self._present.searchsorted(shapes >> 1) + (shapes & 1)
        for slot, layout in enumerate(np.repeat(np.arange(len(part.bins)), part.repeats)):
            rows = slice(part.firsts[layout], part.firsts[layout + 1])
            own = nodes[rows][leaves[rows]] if self._free else nodes[rows]
            sheets.nodes[slot, : len(own)] = own
            sheets.heads[slot, BIN], sheets.heads[slot, LENGTH] = part.bins[layout], len(own)
            sheets.slack[slot] = rooms[part.bins[layout]] - part.areas[layout]
        return sheets


def _no_sheets(slots: int, parts: int) -> Sheets:
    heads = np.zeros((slots, 3), np.int64)
    heads[:, BIN] = CLOSED
    nodes = np.zeros((slots, 2 * parts, 3), np.int64)
    return Sheets(heads, np.zeros(slots), nodes, np.zeros((slots, 4 * parts + 32, 4), np.int64))
