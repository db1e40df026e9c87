"""Ruin and recreate within a budget, after Gardeyn and Wauters (2022).

The sheets may cost less than those of the best plan, so some parts are left loose. Each step
takes a few more parts off, and puts all back where they fit best. Annealing lowers the weight of
the loose ones, and a part that stays loose grows heavier until it displaces another.
"""

from typing import NamedTuple

import numpy as np

from mcsopt.cutting.kinds import Bins, Saw
from mcsopt.cutting.layouts import BOTTOM, LEFT, TOKEN
from mcsopt.cutting.search.cut_tree import GONE, prune, tree_insert, tree_spaces
from mcsopt.cutting.search.free_layout import free_spaces, occupy, place_in_corner, slide
from mcsopt.cutting.search.sheets import BIN, CLOSED, LENGTH, SPACES, Shapes, Sheets, copy_sheet
from mcsopt.search.random_state import below, fraction, tolerance
from mcsopt.support.arrays import FloatArray, IntArray
from mcsopt.support.jit import built_from, inline, subroutine, tight_kernel

TRIAL, KEPT, BEST = 0, 1, 2
# The entries of `State.figures`.
COST, BUDGET, LEAST_LOOSE_AREA, WORK, MOST_LOOSE = range(5)

# A trial is given up once its loose weight is this many temperatures above what is allowed.
_PATIENCE, _WEIGHT_OF_SPREAD = 10, 0.3
# A loose part gains this share of its area at each step, and all weights decay now and then.
_WEIGHT_GAIN, _WEIGHT_DECAY = 0.002, 0.02
_MOST_TAKEN, _MOST_SLIDES = 10, 3
# Chances: that the emptier of two sheets is ruined, and wholly; that a trial judges spaces by
# their area; and that a better space is overlooked.
_PREFERS_EMPTIER, _EMPTIES_A_SHEET, _FITS_BY_AREA, _BLINKS = 0.5, 0.05, 0.3, 0.05
# Of so many sort keys, one is the width, one the height, and the others the weight.
_SORT_KEYS, _SORT_NOISE, _WEIGHT_OF_SPACE = 5, 1.0, 0.02


class State(NamedTuple):
    """`sheets` has three runs of `slots`, and `loose` three rows, for three plans: the TRIAL is
    changed, the KEPT one is the last accepted, and the BEST has the least loose area.

    `bins.quantities` is what the trial leaves on hand. A row of `loose` lists kinds, and
    `changed` the trial's changed slots, each after their number. One of `saw` and `free` is None,
    and the compiler skips the branches that an argument of None rules out.
    """

    sheets: Sheets
    slots: int
    loose: IntArray
    changed: IntArray
    figures: FloatArray
    weights: FloatArray
    keys: FloatArray
    shapes: Shapes
    bins: Bins
    saw: Saw | None
    free: bool | None
    scratch: IntArray
    random: IntArray


@tight_kernel
def ruin(state: State) -> None:
    """Take a few parts off. While the budget does not hold, empty the least useful sheet."""
    sheets, random, figures = state.sheets, state.random, state.figures
    starts = figures[COST] > figures[BUDGET]
    wanted, draws = 2 + below(random, _MOST_TAKEN), 4 * state.slots
    while figures[COST] > figures[BUDGET] or (not starts and wanted > 0 and draws > 0):
        slot, other = below(random, state.slots), below(random, state.slots)
        if fraction(random) < _PREFERS_EMPTIER and sheets.slack[other] > sheets.slack[slot]:
            slot = other
        if starts:
            slot = _least_useful(sheets, state.bins, state.slots)
        count, draws = 1 + below(random, max(1, wanted)), draws - 1
        if starts or fraction(random) < _EMPTIES_A_SHEET:
            count = sheets.heads[slot, LENGTH]
        if sheets.heads[slot, BIN] != CLOSED:
            wanted -= _take_off(state, slot, count, state.saw, state.free)
    for slot in range(state.slots if starts else 0):
        _find_spaces(state, slot, state.saw, state.free)


@tight_kernel
def recreate(state: State) -> float:
    """Returns the weight that stays loose, or infinity as soon as it is above MOST_LOOSE."""
    loose, weight, left, failed = state.loose[TRIAL], 0.0, 0, -1
    state.figures[WORK] += _sort_loose(loose, state.keys, state.weights, state.shapes, state.random)
    by_area = fraction(state.random) < _FITS_BY_AREA
    for kind in loose[1 : 1 + loose[0]]:
        if kind == failed or not _put_back(state, kind, by_area, state.saw, state.free):
            failed, left, weight = kind, left + 1, weight + state.weights[kind]
            loose[left] = kind
            if weight > state.figures[MOST_LOOSE]:
                return np.inf
    loose[0] = left
    return weight


@built_from(ruin, recreate)
def anneal(state: State, work: float, temperature: float) -> None:
    """Take steps until so much work is done in all, or no part is loose."""
    figures, loose, areas, weights = state.figures, state.loose, state.shapes.areas, state.weights
    sheets, bins, slots, changed, steps = state.sheets, state.bins, state.slots, state.changed, 0
    if figures[COST] > figures[BUDGET]:
        ruin(state)
        _copy_plan(sheets, loose, slots, TRIAL, KEPT)
        changed[0], figures[LEAST_LOOSE_AREA] = 0, np.inf
    while figures[WORK] < work and figures[LEAST_LOOSE_AREA] > 0:
        allowed = _sum_loose(loose[KEPT], weights) + tolerance(state.random, temperature)
        figures[MOST_LOOSE] = allowed + _PATIENCE * temperature
        ruin(state)
        weight = recreate(state)
        for slot in changed[1 : 1 + changed[0]]:
            spread = _spread(sheets, bins, slot) - _spread(sheets, bins, slots + slot)
            weight += _WEIGHT_OF_SPREAD * spread
        accepted = weight <= allowed or (loose[TRIAL, 0] == 0 and weight < np.inf)
        source, target = (TRIAL, KEPT) if accepted else (KEPT, TRIAL)
        for slot in changed[1 : 1 + changed[0]]:
            if not accepted:
                figures[COST] += _count_bin(bins, sheets.heads[slot, BIN], -1)
                figures[COST] += _count_bin(bins, sheets.heads[slots + slot, BIN], 1)
            copy_sheet(sheets, source * slots + slot, target * slots + slot)
        changed[0] = 0
        _copy_loose(loose, source, target)
        area = _sum_loose(loose[KEPT], areas)
        if accepted and area < figures[LEAST_LOOSE_AREA]:
            figures[LEAST_LOOSE_AREA] = area
            _copy_plan(sheets, loose, slots, TRIAL, BEST)
        for kind in loose[KEPT, 1 : 1 + loose[KEPT, 0]]:
            weights[kind] += _WEIGHT_GAIN * areas[kind]
        steps += 1
        if steps % 64 == 0:
            for kind in range(len(weights)):
                weights[kind] += _WEIGHT_DECAY * (areas[kind] - weights[kind])


@inline
def _least_useful(sheets: Sheets, bins: Bins, slots: int) -> int:
    worst, least = 0, np.inf
    for slot in range(slots):
        used = sheets.heads[slot, BIN]
        if used != CLOSED and bins.costs[used] > 0:
            value = (_area(bins, used) - sheets.slack[slot]) / bins.costs[used]
            if value < least:
                worst, least = slot, value
    return worst


@inline
def _take_off(state: State, slot: int, count: int, saw: Saw | None, free: bool | None) -> int:
    """Loosen up to so many parts that lie close together, and return their number."""
    sheets, shapes, random, loose = state.sheets, state.shapes, state.random, state.loose[TRIAL]
    nodes, length, used = sheets.nodes[slot], sheets.heads[slot, LENGTH], sheets.heads[slot, BIN]
    before = loose[0]
    _note_change(state.changed, slot)
    if free is not None:
        room = state.bins.sizes[used]
        x, y = below(random, 1024) / 1024 * room[0], below(random, 1024) / 1024 * room[1]
        stretch = 4.0 ** (below(random, 5) - 2)
        for _ in range(min(count, length)):
            nearest = _nearest(nodes, length, shapes.sizes, x, y, stretch)
            sheets.slack[slot] += _loosen(loose, shapes.areas, nodes[nearest, TOKEN])
            length -= 1
            for column in range(3):
                nodes[nearest, column] = nodes[length, column]
        for _ in range(below(random, _MOST_SLIDES)):
            slide(nodes, length, room, shapes.sizes, below(random, 2), below(random, 2) == 0)
    if saw is not None:
        begin = below(random, length)
        for step in range(length):
            node = (begin + step) % length
            if nodes[node, TOKEN] >= 0 and loose[0] - before < count:
                sheets.slack[slot] += _loosen(loose, shapes.areas, nodes[node, TOKEN])
                nodes[node, TOKEN] = GONE
        length = prune(nodes, length, state.scratch[0, :, 0])
    sheets.heads[slot, LENGTH] = length
    if length == 0:
        state.figures[COST] += _count_bin(state.bins, used, -1)
        sheets.heads[slot, BIN], sheets.slack[slot] = CLOSED, 0
    _find_spaces(state, slot, saw, free)
    return loose[0] - before


@inline
def _nearest(
    nodes: IntArray, length: int, sizes: IntArray, x: float, y: float, stretch: float
) -> int:
    nearest, least = 0, np.inf
    for node in range(length):
        shape, left, bottom = nodes[node, TOKEN], nodes[node, LEFT], nodes[node, BOTTOM]
        apart_x = max(left - x, x - left - sizes[shape, 0], 0.0)
        apart_y = max(bottom - y, y - bottom - sizes[shape, 1], 0.0)
        if apart_x + stretch * apart_y < least:
            nearest, least = node, apart_x + stretch * apart_y
    return nearest


@inline
def _loosen(loose: IntArray, areas: FloatArray, shape: int) -> float:
    """Returns the area that comes free."""
    loose[0] += 1
    loose[loose[0]] = shape >> 1
    return areas[shape >> 1]


@inline
def _sort_loose(
    loose: IntArray, keys: FloatArray, weights: FloatArray, shapes: Shapes, random: IntArray
) -> int:
    """By weight, width or height, the largest first, with some noise. Returns the work."""
    axis, noise = below(random, _SORT_KEYS), _SORT_NOISE * fraction(random)
    for end in range(1, 1 + loose[0]):
        kind = loose[end]
        key = weights[kind]
        if axis < 2:
            key *= shapes.sizes[2 * kind, axis] / shapes.areas[kind]
        key *= 1 + noise * fraction(random)
        while end > 1 and keys[end - 1] < key:
            loose[end], keys[end] = loose[end - 1], keys[end - 1]
            end -= 1
        loose[end], keys[end] = kind, key
    return 40 + loose[0] * (4 + loose[0] // 8)


@inline
def _put_back(state: State, kind: int, by_area: bool, saw: Saw | None, free: bool | None) -> bool:
    """Put a part in the space that it fits best, or on a new sheet. False if it stays loose."""
    sheets, shapes, bins, figures = state.sheets, state.shapes, state.bins, state.figures
    slot, space, shape, work = _best_space(sheets, state.slots, shapes, kind, by_area, state.random)
    figures[WORK] += work
    if slot < 0:
        used, shape = _new_bin(
            bins, shapes.sizes, kind, figures[BUDGET] - figures[COST], state.random
        )
        slot, figures[WORK] = 0, figures[WORK] + len(bins.costs)
        while used != CLOSED and slot < state.slots and sheets.heads[slot, BIN] != CLOSED:
            slot += 1
        if used == CLOSED or slot == state.slots:
            return False
        figures[COST] += _count_bin(bins, used, 1)
        sheets.heads[slot, BIN], sheets.slack[slot] = used, _area(bins, used)
        _find_spaces(state, slot, saw, free)
    head, nodes, spaces = sheets.heads[slot], sheets.nodes[slot], sheets.spaces[slot]
    _note_change(state.changed, slot)
    sheets.slack[slot] -= shapes.areas[kind]
    if free is not None:
        node = nodes[head[LENGTH]]
        place_in_corner(node, spaces[space], shape, bins.sizes[head[BIN]], shapes)
        head[LENGTH] += 1
        head[SPACES] = occupy(spaces, head[SPACES], node, shapes)
        figures[WORK] += 30 + 4 * head[SPACES]
    if saw is not None:
        head[LENGTH] = tree_insert(nodes, head[LENGTH], spaces[space], shape)
        _find_spaces(state, slot, saw, free)
    return True


@inline
def _best_space(
    sheets: Sheets, slots: int, shapes: Shapes, kind: int, by_area: bool, random: IntArray
) -> tuple[int, int, int, int]:
    """The slot, or -1, the space and the shape; and the work."""
    sizes, best_slot, best_space, best_shape, least, work = shapes.sizes, -1, 0, 0, np.inf, slots
    for slot in range(slots):
        if sheets.slack[slot] < 0.999999 * shapes.areas[kind]:
            continue
        work += 2 * sheets.heads[slot, SPACES]
        for space in range(sheets.heads[slot, SPACES]):
            width, height = sheets.spaces[slot, space, 0], sheets.spaces[slot, space, 1]
            for shape in range(2 * kind, 2 * kind + 2):
                spare_x, spare_y = width - sizes[shape, 0], height - sizes[shape, 1]
                if (spare_x | spare_y) < 0:
                    continue
                misfit = float(width) * height
                lost = min(float(spare_x) * sizes[shape, 1], float(spare_y) * sizes[shape, 0])
                misfit = misfit + 0.01 * lost if by_area else lost + _WEIGHT_OF_SPACE * misfit
                if misfit < least and (best_slot < 0 or fraction(random) > _BLINKS):
                    best_slot, best_space, best_shape, least = slot, space, shape, misfit
    return best_slot, best_space, best_shape, work


@inline
def _new_bin(
    bins: Bins, sizes: IntArray, kind: int, money: float, random: IntArray
) -> tuple[int, int]:
    """A random bin that the money buys, or CLOSED, and a shape that fits it."""
    chosen, chosen_shape, seen = CLOSED, 0, 0
    for candidate in range(len(bins.costs)):
        if bins.costs[candidate] <= money and bins.quantities[candidate] > 0:
            width, height = bins.sizes[candidate, 0], bins.sizes[candidate, 1]
            for shape in range(2 * kind, 2 * kind + 2):
                if sizes[shape, 0] <= width and sizes[shape, 1] <= height:
                    seen += 1
                    if below(random, seen) == 0:
                        chosen, chosen_shape = candidate, shape
    return chosen, chosen_shape


@subroutine
def _find_spaces(state: State, slot: int, saw: Saw | None, free: bool | None) -> None:
    sheets, shapes = state.sheets, state.shapes
    head, nodes, spaces = sheets.heads[slot], sheets.nodes[slot], sheets.spaces[slot]
    length, room = head[LENGTH], state.bins.sizes[head[BIN]]
    if head[BIN] == CLOSED:
        head[SPACES] = 0
        return
    if free is not None:
        head[SPACES] = free_spaces(nodes, length, room, shapes, spaces)
        state.figures[WORK] += 20 + length * (30 + 2 * length)
    if saw is not None:
        head[SPACES] = tree_spaces(nodes, length, room, shapes, saw, spaces, state.scratch)
        state.figures[WORK] += 20 + 7 * length


@inline
def _note_change(changed: IntArray, slot: int) -> None:
    for known in changed[1 : 1 + changed[0]]:
        if known == slot:
            return
    changed[0] += 1
    changed[changed[0]] = slot


@inline
def _count_bin(bins: Bins, used: int, pieces: int) -> float:
    """Returns what that adds to the cost."""
    if used == CLOSED:
        return 0.0
    bins.quantities[used] -= pieces
    return pieces * bins.costs[used]


@inline
def _area(bins: Bins, used: int) -> float:
    return float(bins.sizes[used, 0]) * bins.sizes[used, 1]


@inline
def _spread(sheets: Sheets, bins: Bins, slot: int) -> float:
    """Nothing for a full or an empty sheet. Waste is of more use when it is in one place."""
    used, slack = sheets.heads[slot, BIN], sheets.slack[slot]
    return 0.0 if used == CLOSED else slack * (1 - slack / _area(bins, used))


@inline
def _sum_loose(loose: IntArray, values: FloatArray) -> float:
    total = 0.0
    for kind in loose[1 : 1 + loose[0]]:
        total += values[kind]
    return total


@inline
def _copy_loose(loose: IntArray, source: int, target: int) -> None:
    for entry in range(1 + loose[source, 0]):
        loose[target, entry] = loose[source, entry]


@inline
def _copy_plan(sheets: Sheets, loose: IntArray, slots: int, source: int, target: int) -> None:
    _copy_loose(loose, source, target)
    for slot in range(slots):
        copy_sheet(sheets, source * slots + slot, target * slots + slot)
