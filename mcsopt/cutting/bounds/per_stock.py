"""A bound for any cuts from several sizes of stock, where each size has functions of its own.

A part is worth the least share that it takes of any bin, times that bin's price. The share is a
mix of pairs of dual feasible functions. An LP chooses the mixes, and its pricer brings the pairs.
"""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from mcsopt.cutting.bounds.dual_feasible import Function, functions_for
from mcsopt.cutting.bounds.purchase import least_cost
from mcsopt.cutting.kinds import UNLIMITED, Kinds
from mcsopt.lp import Backend, Column, Generation, LinearProgram, total
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import FloatArray, IntArray
from mcsopt.support.clock import Deadline

_MOST_ROWS, _LARGEST_AREA = 2500, 2**40
_FUNCTIONS, _MOST_ROUNDS, _PAIRS_PER_ROUND = 24, 25, 3
_WHOLE = 2**59


class _Bin(NamedTuple):
    """The kinds that fit it, their sizes either way round, and each pair's share of each kind."""

    kinds: IntArray
    ways: IntArray
    pairs: list[tuple[Function, Function]]
    shares: FloatArray


def suits_per_stock(kinds: Kinds) -> bool:
    sizes = kinds.bins.sizes
    small = len(kinds) * len(sizes) <= _MOST_ROWS and sizes.prod(1, float).max() <= _LARGEST_AREA
    return bool(small) and not kinds.order.bars and len(np.unique(sizes, axis=0)) > 1


def per_stock_bound(kinds: Kinds, backend: str | Backend, deadline: Deadline) -> Bound | None:
    bins = [_bin(kinds, room) for room in kinds.bins.sizes]
    program, costs = LinearProgram("per_stock"), kinds.bins.costs / max(kinds.bins.costs.max(), 1)
    values = program.variables("value", range(len(kinds)))
    objective = total(int(copies) * values[kind] for kind, copies in enumerate(kinds.demands))
    share_rows, price_rows = [], []
    for at, (each, quantity) in enumerate(zip(bins, kinds.bins.quantities.tolist(), strict=True)):
        fitting = each.kinds.tolist()
        share_rows.append([program.constrain("share", (at, k), values[k] <= 0) for k in fitting])
        premium = program.variable("premium", at) if quantity < UNLIMITED else total([])
        price_rows.append(program.constrain("price", at, -premium <= costs[at]))
        objective -= quantity * premium
    program.minimise(-objective)

    def price(duals: FloatArray) -> Iterator[Column]:
        for at, (each, rows) in enumerate(zip(bins, share_rows, strict=True)):
            for pair in np.argsort(each.shares @ duals[rows])[:_PAIRS_PER_ROUND].tolist():
                entries = dict(zip(rows, (-each.shares[pair]).tolist(), strict=True))
                yield Column("mix", (at, pair), entries | {price_rows[at]: 1})

    for column in price(-np.ones(len(program.rows))):
        program.add_column(column)
    rounds = list(islice(Generation(program, [price], backend, deadline), _MOST_ROUNDS))
    if not rounds:
        return None
    mixes: list[dict[int, float]] = [{} for _ in bins]
    for column, weight in zip(program.columns, rounds[-1].point.tolist(), strict=False):
        if isinstance(column.key, tuple) and weight > 0:
            mixes[column.key[0]][column.key[1]] = weight
    return _proved_by(kinds, bins[: kinds.bins.real], mixes)


def _bin(kinds: Kinds, room: IntArray) -> _Bin:
    both = kinds.sizes.reshape(-1, 2, 2)
    fits = (both[:, :, 0] <= room[0]) & (both[:, :, 1] <= room[1])
    fitting = np.flatnonzero(fits[:, 0] | fits[:, 1])
    ways = np.where(fits[:, :, None], both, both[:, ::-1])[fitting]
    axes = [functions_for(ways[:, :, axis].ravel(), int(room[axis]), _FUNCTIONS) for axis in (0, 1)]
    across, up = (
        np.array([each(ways[:, :, axis]) / each(room[axis]) for each in axes[axis]])
        for axis in (0, 1)
    )
    shares = (across[:, None] * up).min(3).reshape(len(across) * len(up), len(ways))
    return _Bin(fitting, ways, list(product(axes[0], axes[1])), shares)


def _proved_by(kinds: Kinds, bins: list[_Bin], mixes: list[dict[int, float]]) -> Bound:
    """In whole numbers, with the dearest bin's mix scaled to `_WHOLE`."""
    scale = _WHOLE / (1.001 * max(sum(mix.values()) for mix in mixes) or 1)
    values, ceilings, listed = np.full(len(kinds), _WHOLE), [], []
    for each, room, mix in zip(bins, kinds.bins.sizes, mixes, strict=False):
        worth, ceiling, terms = np.zeros(each.ways.shape[:2], np.int64), 0, []
        for pair, share in mix.items():
            first, second = each.pairs[pair]
            weight = int(share * scale / (whole := int(first(room[0]) * second(room[1]))))
            worth += weight * first(each.ways[:, :, 0]) * second(each.ways[:, :, 1])
            ceiling += weight * whole
            terms.append([list(first), list(second), weight])
        values[each.kinds] = np.minimum(values[each.kinds], worth.min(1))
        ceilings.append(ceiling)
        listed.append(terms)
    needed = int(values.astype(object) @ kinds.demands.astype(object))
    return Bound(least_cost(kinds, needed, ceilings), "per-stock", {"mixes": listed})
