"""Ruin and recreate within a budget, after Gardeyn and Wauters (2022).

The sheets may cost less than those of the best plan, so some parts are left loose. Each step
takes a few more parts off, and puts all back where they fit best. Annealing lowers the weight of
the loose ones, and a part that stays loose grows heavier until it displaces another.
"""

from typing import NamedTuple

import numpy as np

from mcsopt.cutting.kinds import FREE, Bins, Saw
from mcsopt.cutting.layouts import BOTTOM, LEFT, TOKEN
from mcsopt.cutting.search.cut_tree import GONE, prune, tree_insert, tree_spaces
from mcsopt.cutting.search.free_layout import free_spaces, occupy, place_in_corner, slide
from mcsopt.cutting.search.sheets import BIN, CLOSED, LENGTH, SPACES, Shapes, Sheets, copy_sheet
from mcsopt.search.random_state import below, fraction, tolerance
from mcsopt.support.arrays import FloatArray, IntArray
from mcsopt.support.jit import inline, subroutine, tight_kernel

TRIAL, KEPT, BEST = 0, 1, 2
# The entries of `State.figures`.
COST, BUDGET, LEAST_LOOSE_AREA, WORK = 0, 1, 2, 3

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
    `changed` the trial's changed slots, each after their number.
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
    saw: Saw
    scratch: IntArray
    random: IntArray


@tight_kernel
def prepare(state: State) -> None:
    """Find the spaces, and empty the sheets with the least on them until the budget holds."""
    sheets, costs = state.sheets, state.bins.costs
    while state.figures[COST] > state.figures[BUDGET]:
        worst, least = 0, np.inf
        for slot in range(state.slots):
            used = sheets.heads[slot, BIN]
            if used != CLOSED and costs[used] > 0:
                value = (_area(state, used) - sheets.slack[slot]) / costs[used]
                if value < least:
                    worst, least = slot, value
        _take_off(state, worst, len(sheets.nodes[worst]))
    for slot in range(state.slots):
        _find_spaces(state, slot)
        copy_sheet(sheets, slot, state.slots + slot)
    _copy_loose(state, TRIAL, KEPT)
    state.changed[0], state.figures[LEAST_LOOSE_AREA] = 0, np.inf


@tight_kernel
def anneal(state: State, work: float, temperature: float) -> None:
    """Take steps until so much work is done in all, or no part is loose."""
    figures, loose, areas, weights = state.figures, state.loose, state.shapes.areas, state.weights
    steps = 0
    while figures[WORK] < work and figures[LEAST_LOOSE_AREA] > 0:
        allowed = _sum_loose(loose[KEPT], weights) + tolerance(state.random, temperature)
        _ruin(state)
        weight = _recreate(state, allowed + _PATIENCE * temperature)
        for slot in state.changed[1 : 1 + state.changed[0]]:
            weight += _WEIGHT_OF_SPREAD * (
                _spread(state, slot) - _spread(state, state.slots + slot)
            )
        if weight <= allowed or (loose[TRIAL, 0] == 0 and weight < np.inf):
            _accept(state)
        else:
            _reject(state)
        for kind in loose[KEPT, 1 : 1 + loose[KEPT, 0]]:
            weights[kind] += _WEIGHT_GAIN * areas[kind]
        steps += 1
        if steps % 64 == 0:
            for kind in range(len(weights)):
                weights[kind] += _WEIGHT_DECAY * (areas[kind] - weights[kind])


@inline
def _ruin(state: State) -> None:
    heads, random = state.sheets.heads, state.random
    wanted = 2 + below(random, _MOST_TAKEN)
    for _ in range(4 * state.slots):
        slot, other = below(random, state.slots), below(random, state.slots)
        if (
            fraction(random) < _PREFERS_EMPTIER
            and state.sheets.slack[other] > state.sheets.slack[slot]
        ):
            slot = other
        if heads[slot, BIN] != CLOSED:
            count = 1 + below(random, wanted)
            if fraction(random) < _EMPTIES_A_SHEET:
                count = heads[slot, LENGTH]
            wanted -= _take_off(state, slot, count)
            if wanted <= 0:
                break


@subroutine
def _take_off(state: State, slot: int, count: int) -> int:
    """Loosen up to so many parts that lie close together, and return their number."""
    sheets, random, before = state.sheets, state.random, state.loose[TRIAL, 0]
    nodes, length, used = sheets.nodes[slot], sheets.heads[slot, LENGTH], sheets.heads[slot, BIN]
    _note_change(state, slot)
    if state.saw.stages == FREE:
        room = state.bins.sizes[used]
        x, y = below(random, 1024) / 1024 * room[0], below(random, 1024) / 1024 * room[1]
        stretch = 4.0 ** (below(random, 5) - 2)
        for _ in range(min(count, length)):
            nearest = _nearest(nodes, length, state.shapes.sizes, x, y, stretch)
            _loosen(state, slot, nodes[nearest, TOKEN])
            length -= 1
            for column in range(3):
                nodes[nearest, column] = nodes[length, column]
        for _ in range(below(random, _MOST_SLIDES)):
            slide(nodes, length, room, state.shapes.sizes, below(random, 2), below(random, 2) == 0)
    else:
        begin = below(random, length)
        for step in range(length):
            node = (begin + step) % length
            if nodes[node, TOKEN] >= 0 and state.loose[TRIAL, 0] - before < count:
                _loosen(state, slot, nodes[node, TOKEN])
                nodes[node, TOKEN] = GONE
        length = prune(nodes, length, state.scratch[0, :, 0])
    sheets.heads[slot, LENGTH] = length
    if length == 0:
        _count_bin(state, used, -1)
        sheets.heads[slot, BIN], sheets.slack[slot] = CLOSED, 0
    _find_spaces(state, slot)
    return state.loose[TRIAL, 0] - before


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
def _loosen(state: State, slot: int, shape: int) -> None:
    state.loose[TRIAL, 0] += 1
    state.loose[TRIAL, state.loose[TRIAL, 0]] = shape >> 1
    state.sheets.slack[slot] += state.shapes.areas[shape >> 1]


@inline
def _recreate(state: State, most: float) -> float:
    """Returns the weight that stays loose, or infinity as soon as it is above `most`."""
    loose, weight, left, failed = state.loose[TRIAL], 0.0, 0, -1
    _sort_loose(state)
    by_area = fraction(state.random) < _FITS_BY_AREA
    for kind in loose[1 : 1 + loose[0]]:
        if kind == failed or not _put_back(state, kind, by_area):
            failed, left, weight = kind, left + 1, weight + state.weights[kind]
            loose[left] = kind
            if weight > most:
                return np.inf
    loose[0] = left
    return weight


@inline
def _sort_loose(state: State) -> None:
    """By weight, width or height, the largest first, with some noise."""
    loose, keys, random = state.loose[TRIAL], state.keys, state.random
    axis, noise = below(random, _SORT_KEYS), _SORT_NOISE * fraction(random)
    for end in range(1, 1 + loose[0]):
        kind = loose[end]
        key = state.weights[kind]
        if axis < 2:
            key *= state.shapes.sizes[2 * kind, axis] / state.shapes.areas[kind]
        key *= 1 + noise * fraction(random)
        while end > 1 and keys[end - 1] < key:
            loose[end], keys[end] = loose[end - 1], keys[end - 1]
            end -= 1
        loose[end], keys[end] = kind, key
    state.figures[WORK] += 40 + loose[0] * (4 + loose[0] // 8)


@subroutine
def _put_back(state: State, kind: int, by_area: bool) -> bool:
    """Put a part in the space that it fits best, or on a new sheet. False if it stays loose."""
    sheets, sizes, area = state.sheets, state.shapes.sizes, state.shapes.areas[kind]
    best_slot, best_space, best_shape, least, work = -1, 0, 0, np.inf, state.slots
    for slot in range(state.slots):
        if sheets.slack[slot] < 0.999999 * area:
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
                if misfit < least and (best_slot < 0 or fraction(state.random) > _BLINKS):
                    best_slot, best_space, best_shape, least = slot, space, shape, misfit
    state.figures[WORK] += work
    if best_slot < 0:
        best_slot, best_shape = _open_sheet(state, kind)
    if best_slot >= 0:
        _insert(state, best_slot, best_space, best_shape)
    return best_slot >= 0


@inline
def _open_sheet(state: State, kind: int) -> tuple[int, int]:
    """A slot with a random bin that the budget allows, and a shape that fits it; or -1."""
    bins, sizes, sheets = state.bins, state.shapes.sizes, state.sheets
    chosen, chosen_shape, seen = -1, 0, 0
    for candidate in range(len(bins.costs)):
        affordable = state.figures[COST] + bins.costs[candidate] <= state.figures[BUDGET]
        if affordable and bins.quantities[candidate] > 0:
            width, height = bins.sizes[candidate, 0], bins.sizes[candidate, 1]
            for shape in range(2 * kind, 2 * kind + 2):
                if sizes[shape, 0] <= width and sizes[shape, 1] <= height:
                    seen += 1
                    if below(state.random, seen) == 0:
                        chosen, chosen_shape = candidate, shape
    state.figures[WORK] += len(bins.costs)
    for slot in range(state.slots if seen else 0):
        if sheets.heads[slot, BIN] == CLOSED:
            _count_bin(state, chosen, 1)
            sheets.heads[slot, BIN], sheets.slack[slot] = chosen, _area(state, chosen)
            _find_spaces(state, slot)
            return slot, chosen_shape
    return -1, 0


@inline
def _insert(state: State, slot: int, space: int, shape: int) -> None:
    sheets, shapes = state.sheets, state.shapes
    head, nodes, spaces = sheets.heads[slot], sheets.nodes[slot], sheets.spaces[slot]
    _note_change(state, slot)
    sheets.slack[slot] -= shapes.areas[shape >> 1]
    if state.saw.stages == FREE:
        node = nodes[head[LENGTH]]
        place_in_corner(node, spaces[space], shape, state.bins.sizes[head[BIN]], shapes)
        head[LENGTH] += 1
        head[SPACES] = occupy(spaces, head[SPACES], node, shapes)
        state.figures[WORK] += 30 + 4 * head[SPACES]
    else:
        head[LENGTH] = tree_insert(nodes, head[LENGTH], spaces[space], shape)
        _find_spaces(state, slot)


@subroutine
def _find_spaces(state: State, slot: int) -> None:
    sheets, shapes = state.sheets, state.shapes
    head, nodes, spaces = sheets.heads[slot], sheets.nodes[slot], sheets.spaces[slot]
    length, room = head[LENGTH], state.bins.sizes[head[BIN]]
    if head[BIN] == CLOSED:
        head[SPACES] = 0
    elif state.saw.stages == FREE:
        head[SPACES] = free_spaces(nodes, length, room, shapes, spaces)
        state.figures[WORK] += 20 + length * (30 + 2 * length)
    else:
        head[SPACES] = tree_spaces(nodes, length, room, shapes, state.saw, spaces, state.scratch)
        state.figures[WORK] += 20 + 7 * length


@inline
def _accept(state: State) -> None:
    for slot in state.changed[1 : 1 + state.changed[0]]:
        copy_sheet(state.sheets, slot, state.slots + slot)
    state.changed[0] = 0
    _copy_loose(state, TRIAL, KEPT)
    area = _sum_loose(state.loose[KEPT], state.shapes.areas)
    if area < state.figures[LEAST_LOOSE_AREA]:
        state.figures[LEAST_LOOSE_AREA] = area
        _copy_loose(state, KEPT, BEST)
        for slot in range(state.slots):
            copy_sheet(state.sheets, slot, BEST * state.slots + slot)


@inline
def _reject(state: State) -> None:
    for slot in state.changed[1 : 1 + state.changed[0]]:
        _count_bin(state, state.sheets.heads[slot, BIN], -1)
        _count_bin(state, state.sheets.heads[state.slots + slot, BIN], 1)
        copy_sheet(state.sheets, state.slots + slot, slot)
    state.changed[0] = 0
    _copy_loose(state, KEPT, TRIAL)


@inline
def _note_change(state: State, slot: int) -> None:
    changed = state.changed
    for known in changed[1 : 1 + changed[0]]:
        if known == slot:
            return
    changed[0] += 1
    changed[changed[0]] = slot


@inline
def _count_bin(state: State, used: int, pieces: int) -> None:
    if used != CLOSED:
        state.bins.quantities[used] -= pieces
        state.figures[COST] += pieces * state.bins.costs[used]


@inline
def _area(state: State, used: int) -> float:
    return float(state.bins.sizes[used, 0]) * state.bins.sizes[used, 1]


@inline
def _spread(state: State, slot: int) -> float:
    """Nothing for a full or an empty sheet. Waste is of more use when it is in one place."""
    used, slack = state.sheets.heads[slot, BIN], state.sheets.slack[slot]
    return 0.0 if used == CLOSED else slack * (1 - slack / _area(state, used))


@inline
def _sum_loose(loose: IntArray, values: FloatArray) -> float:
    total = 0.0
    for kind in loose[1 : 1 + loose[0]]:
        total += values[kind]
    return total


@inline
def _copy_loose(state: State, source: int, target: int) -> None:
    for entry in range(1 + state.loose[source, 0]):
        state.loose[target, entry] = state.loose[source, entry]
