"""Prove a lower bound on the cost of an order again, in integers.

A certificate gives each part a value, and from it follows a ceiling on the value that each piece
of stock can hold. Any plan buys pieces whose ceilings add up to the value of all parts. Sizes
here include one kerf, and so does the room inside a piece's margins.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcsopt.checks.cutting.ceilings import bar_ceilings, reachable, sheet_ceilings
from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.stock import StockType
from mcsopt.problem.result import Bound
from mcsopt.support.arrays import BoolArray, IntArray, exact_dot
from mcsopt.support.errors import VerificationError

_LARGEST_PRICE = 2**31
_MOST_NODES = 50_000
_MOST_KINDS_PRICED = 5000
_MOST_TERMS, _MOST_TERMS_TIMES_KINDS = 5000, 1_000_000
_DUAL_FEASIBLE_KEYS = {"x", "y", "summed", "scarce"}


class _Kinds(NamedTuple):
    sizes: IntArray
    turnable: BoolArray
    copies: IntArray


def check_cost_bound(order: Order, bound: Bound) -> None:
    """Raise VerificationError unless the certificate proves that no plan costs less."""
    stock = [row for row in order.stock if row.quantity != 0 and min(order.usable(row)) > 0]
    kerf = np.array([1, not order.bars]) * order.parts.rules.spacing
    rooms = np.array([order.usable(row) for row in stock], np.int64).reshape(-1, 2) + kerf
    data, kinds = bound.certificate, _kinds(order, kerf)
    if bound.source == "none" and not data:
        needed, ceilings = 0, [0] * len(stock)
    elif bound.source == "covering" and data.keys() == {"units", "prices"}:
        needed, ceilings = _priced(order, kinds, rooms, data["units"], data["prices"])
    elif bound.source == "per-stock" and data.keys() == {"mixes"}:
        needed, ceilings = _per_stock(kinds, rooms, data["mixes"])
    elif bound.source in ("area", "dual-feasible") and data.keys() == _DUAL_FEASIBLE_KEYS:
        needed, ceilings = _dual_feasible(kinds, stock, rooms, **data)
    else:
        raise VerificationError(f"a bound on cost has no source {bound.source!r} with these keys")
    if bound.value < 0 or _can_buy(stock, ceilings, needed, bound.value):
        raise VerificationError(f"the certificate ({bound.source}) does not prove the lower bound")


def _kinds(order: Order, kerf: IntArray) -> _Kinds:
    parts = order.parts
    copies = np.bincount(parts.kinds)
    example = np.empty(len(copies), np.int64)
    example[parts.kinds] = np.arange(len(parts))
    sizes = np.stack([parts.widths[example], parts.heights[example]], 1) + kerf
    turnable = np.zeros(len(parts), bool) if parts.rules.turnable is None else parts.rules.turnable
    return _Kinds(sizes, turnable[example] & (sizes[:, 0] != sizes[:, 1]), copies)


def _priced(
    order: Order, kinds: _Kinds, rooms: IntArray, units: object, listed: object
) -> tuple[int, list[int]]:
    """Prices are rows of width, height, whether it turns, and price. Others have none."""
    unit = np.array(_whole_numbers(units, 2, "units", 1))
    if not isinstance(listed, list) or max(len(listed), len(kinds.copies)) > _MOST_KINDS_PRICED:
        raise VerificationError(f"prices are a list, for at most {_MOST_KINDS_PRICED:,} kinds")
    rows = [_whole_numbers(row, 4, "a row of prices", 0) for row in listed]
    price_of = {tuple(row[:3]): row[3] for row in rows}
    keys = np.column_stack([kinds.sizes, kinds.turnable]).tolist()
    prices = np.array([price_of.get(tuple(key), 0) for key in keys], np.int64)
    paid = prices > 0
    if prices.max(initial=0) >= _LARGEST_PRICE:
        raise VerificationError("the prices are too large")
    needed = exact_dot(prices, kinds.copies)
    if not needed or not len(rooms):
        return needed, [0] * len(rooms)
    if order.bars:
        lengths, bars = _in_units(kinds.sizes[paid, 0], unit[0]), rooms[:, 0] // unit[0]
        return needed, bar_ceilings(lengths, kinds.copies[paid], prices[paid], bars)
    every = np.concatenate([kinds.sizes, kinds.sizes[kinds.turnable, ::-1]])
    if not order.parts.rules.guillotine and not (2 * every.min(0) > rooms.max(0)).any():
        raise VerificationError("these prices hold for guillotine cuts, or parts in a single row")
    worth = np.append(prices, prices[kinds.turnable])
    kept = (worth > 0) & (every <= rooms.max(0)).all(1)
    return needed, sheet_ceilings(
        _in_units(every[kept], unit), worth[kept], rooms // unit, order.max_stages, order.first_cut
    )


def _in_units(sizes: IntArray, unit: IntArray) -> IntArray:
    """Rounded down, so that whatever fitted still does."""
    if (sizes < unit).any():
        raise VerificationError("a part that is smaller than the unit has a price")
    return sizes // unit


def _dual_feasible(
    kinds: _Kinds,
    stock: list[StockType],
    rooms: IntArray,
    x: object,
    y: object,
    summed: object,
    scarce: object,
) -> tuple[int, list[int]]:
    """A part is worth f(width) g(height), as it lies cheapest. Both functions are superadditive.

    With `scarce`, only the parts that fit no unlimited stock count, so that stock holds nothing.
    With `summed`, a room shrinks to the longest sum of sizes within it.
    """
    if not isinstance(summed, bool) or not isinstance(scarce, bool):
        raise VerificationError("summed and scarce are true or false")
    upright = kinds.sizes
    turned = np.where(kinds.turnable[:, None], upright[:, ::-1], upright)
    copies = kinds.copies
    if scarce:
        unlimited = np.array([row.quantity is None for row in stock], bool)
        counted = ~(_fit(upright, rooms[unlimited]) | _fit(turned, rooms[unlimited]))
        upright, turned, copies = upright[counted], turned[counted], copies[counted]
    stands, lies = _fit(upright, rooms), _fit(turned, rooms)
    if not (stands | lies).all():
        return 1, [0] * len(stock)
    ways = [np.where(stands[:, None], upright, turned), np.where(lies[:, None], turned, upright)]
    rooms = rooms.copy()
    for axis in (0, 1) if summed else ():
        sums = reachable(np.append(ways[0][:, axis], ways[1][:, axis]), int(rooms[:, axis].max()))
        rooms[:, axis] = sums[sums.searchsorted(rooms[:, axis], "right") - 1]
    if scarce:
        rooms[unlimited] = 0
    *values, ceilings = (_area(x, y, sizes) for sizes in (*ways, rooms))
    least = np.minimum(*values)
    needed = int(least @ copies) if least.dtype == object else exact_dot(least, copies)
    return needed, ceilings.tolist()


def _per_stock(kinds: _Kinds, rooms: IntArray, mixes: object) -> tuple[int, list[int]]:
    """Each row of stock has a sum of terms weight f(width) g(height), which is its ceiling.

    A part is worth the least that any sum gives it, over the stock and the ways in which it fits.
    """
    if not isinstance(mixes, list) or len(mixes) != len(rooms):
        raise VerificationError("mixes must be a list with an entry for each usable row of stock")
    if not all(isinstance(mix, list) for mix in mixes):
        raise VerificationError("a mix must be a list of terms")
    terms = len(mixes) + sum(map(len, mixes))
    if terms > _MOST_TERMS or terms * len(kinds.copies) > _MOST_TERMS_TIMES_KINDS:
        raise VerificationError("the bound would take too long to check")
    ways = np.concatenate([kinds.sizes, kinds.sizes[kinds.turnable, ::-1]])
    kind_of = np.append(np.arange(len(kinds.copies)), np.flatnonzero(kinds.turnable))
    values: dict[int, int] = {}
    ceilings = []
    for room, mix in zip(rooms, mixes, strict=True):
        fits = (ways <= room).all(1)
        sizes, worth = np.vstack([ways[fits], room]), np.zeros(fits.sum() + 1, object)
        for term in mix:
            if not isinstance(term, list) or len(term) != 3:
                raise VerificationError("a term is two functions and a weight")
            [weight] = _whole_numbers(term[2:], 1, "a weight", 0)
            worth += weight * _area(term[0], term[1], sizes).astype(object)
        for kind, value in zip(kind_of[fits].tolist(), worth.tolist(), strict=False):
            values[kind] = min(value, values.get(kind, value))
        ceilings.append(worth[-1])
    return sum(value * int(kinds.copies[kind]) for kind, value in values.items()), ceilings


def _fit(sizes: IntArray, rooms: IntArray) -> BoolArray:
    fits, tallest = np.zeros(len(sizes), bool), 0
    for width, height in sorted(rooms.tolist(), reverse=True):
        if height > tallest:
            fits |= (sizes[:, 0] <= width) & (sizes[:, 1] <= height)
            tallest = height
    return fits


def _area(x: object, y: object, sizes: IntArray) -> IntArray:
    widths, heights = _changed(x, sizes[:, 0]), _changed(y, sizes[:, 1])
    if int(widths.max(initial=0)) * int(heights.max(initial=0)) >= 2**63:
        return widths.astype(object) * heights.astype(object)
    return widths * heights


def _changed(function: object, sizes: IntArray) -> IntArray:
    if not isinstance(function, list) or function[:1] not in (["threshold"], ["steps"]):
        raise VerificationError("a function is threshold or steps, with its capacity and its step")
    capacity, step = _whole_numbers(function[1:], 2, "a capacity and a step", 0)
    if 2 * step > capacity or sizes.max(initial=0) > capacity or function[::2] == ["steps", 0]:
        raise VerificationError("a function's step or capacity does not suit the sizes")
    if step == 0:
        return sizes
    if function[0] == "threshold":
        return np.select([sizes < step, sizes + step > capacity], [0, capacity], sizes)
    whole = capacity // step
    return np.select(
        [2 * sizes < capacity, 2 * sizes == capacity],
        [2 * (sizes // step), whole],
        2 * (whole - (capacity - sizes) // step),
    )


def _whole_numbers(value: object, count: int, name: str, least: int) -> list[int]:
    if not isinstance(value, list) or len(value) != count:
        raise VerificationError(f"{name} must be {count} whole numbers")
    if not all(type(number) is int and least <= number < 2**60 for number in value):
        raise VerificationError(f"{name} must be whole numbers from {least} to 2**60")
    return value


def _can_buy(stock: list[StockType], ceilings: list[int], needed: int, below: int) -> bool:
    """Whether pieces that cost less than `below` could hold the needed value."""
    rows = [(row, ceiling) for row, ceiling in zip(stock, ceilings, strict=True) if ceiling > 0]
    rows.sort(key=lambda pair: Fraction(pair[0].cost, pair[1]))
    step = math.gcd(*(row.cost for row in stock)) or 1
    pending, nodes = [(0, needed, (below - 1) // step * step, needed)], 0
    while pending:
        level, lacking, money, most = pending.pop()
        if lacking <= 0 <= money:
            return True
        if money < 0 or level == len(rows) or most < 0:
            continue
        row, ceiling = rows[level]
        most = min(most, -(-lacking // ceiling), most if row.quantity is None else row.quantity)
        rest = lacking - most * ceiling
        if rest > 0 and not _affordable_in_part(rows[level + 1 :], rest, money - most * row.cost):
            continue  # Fewer of this row, which is the better buy, would be dearer still.
        if (nodes := nodes + len(rows)) > 12 * _MOST_NODES:
            raise VerificationError("the bound would take too long to check")
        if _affordable_in_part(rows[level:], lacking, money):
            pending.append((level, lacking, money, most - 1))
            pending.append((level + 1, rest, money - most * row.cost, max(rest, 0)))
    return False


def _affordable_in_part(rows: list[tuple[StockType, int]], lacking: int, money: int) -> bool:
    """If a fraction of a piece could be bought. The best buys come first."""
    for row, ceiling in rows:
        if row.quantity is None or lacking <= row.quantity * ceiling:
            return lacking * row.cost <= money * ceiling
        lacking, money = lacking - row.quantity * ceiling, money - row.quantity * row.cost
    return False
