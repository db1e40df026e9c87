"""Bounded knapsacks: the pricing problem of every pattern family."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from mcsopt.lp.program import Kind, Pattern
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.clock import Deadline
from mcsopt.support.jit import for_size, kernel, tight_kernel

# Up to this capacity, floats are priced with a table that has a cell per unit.
TABLE_CAPACITY = 16_384
# A longer frontier is thinned: its patterns still fit, but may not be the best.
FRONTIER_STATES = 2**17
_EXACT_FRONTIER_STATES = 20_000

_Float = TypeVar("_Float", np.float32, np.float64)
Values = NDArray[Any]
"""Floats, or Python integers in an object array for an exact answer."""


class Knapsack:
    """The most valuable pattern for every capacity up to `capacity`.

    Past the deadline, the patterns still fit, but `exact` is false.
    """

    def __init__(
        self,
        kinds: Sequence[Kind],
        values: Values,
        capacity: int,
        deadline: Deadline | None = None,
    ) -> None:
        pieces = list(_binary_pieces(kinds, values, capacity))
        self._kinds = [kind for kind, _ in pieces]
        self._copies = [copies for _, copies in pieces]
        self._sizes = np.array([kinds[kind].size * copies for kind, copies in pieces], np.int64)
        worth = np.array([values[kind] * copies for kind, copies in pieces], values.dtype)
        self.exact = True
        self._taken: BoolArray | None = None
        if values.dtype != object and capacity <= TABLE_CAPACITY:
            self._taken = np.empty((len(pieces), capacity + 1), np.bool_)
            rows = np.empty((2, capacity + 1))
            fill = for_size(fill_table, self._taken.size // 25)
            fill(self._sizes, worth, capacity, rows, self._taken)
            self._used, self._best = np.arange(capacity + 1), rows[0]
        else:
            self._build_frontier(worth, capacity, deadline or Deadline())

    def value(self, capacity: int | IntArray) -> Any:
        return self._best[self._used.searchsorted(capacity, "right") - 1]

    def pattern(self, capacity: int) -> Pattern:
        state = int(self._used.searchsorted(capacity, "right")) - 1
        if self._taken is not None:
            pieces = for_size(trace_table, len(self._sizes) // 25)(
                self._sizes, self._taken, state
            ).tolist()
        else:
            pieces = []
            for piece, (earlier, origins) in reversed(list(enumerate(self._steps))):
                state = int(origins[state])
                if state >= earlier:
                    state -= earlier
                    pieces.append(piece)
        counts: Counter[int] = Counter()
        for piece in pieces:
            counts[self._kinds[piece]] += self._copies[piece]
        return tuple(sorted(counts.items()))

    def _build_frontier(self, worth: Values, capacity: int, deadline: Deadline) -> None:
        """Keep only the (size, value) pairs that no smaller size matches in value."""
        used, best = np.zeros(1, np.int64), np.zeros(1, worth.dtype)
        compiled = worth.dtype != object
        most_states = FRONTIER_STATES if compiled else _EXACT_FRONTIER_STATES
        self._steps: list[tuple[int, NDArray[np.int32]]] = []
        for size, gain in zip(self._sizes, worth, strict=True):
            if deadline.expired():
                self.exact = False
                break
            earlier, fits = len(used), used.searchsorted(capacity - size, "right")
            used = np.concatenate([used, used[:fits] + size])
            best = np.concatenate([best, best[:fits] + gain])
            keep = _undominated(used, best, earlier) if compiled else _undominated_exact(used, best)
            if len(keep) > most_states:
                keep, self.exact = np.append(keep[:-1:2], keep[-1]), False
            used, best = used[keep], best[keep]
            self._steps.append((earlier, keep.astype(np.int32)))
        self._used, self._best = used, best


def _binary_pieces(
    kinds: Sequence[Kind], values: Values, capacity: int
) -> Iterable[tuple[int, int]]:
    """Bundles of 1, 2, 4, ... copies, from which any allowed number can be made."""
    for kind in np.flatnonzero(values > 0).tolist():
        left, copies = min(kinds[kind].limit, capacity // kinds[kind].size), 1
        while left > 0:
            yield kind, min(copies, left)
            left, copies = left - copies, 2 * copies


def _undominated_exact(used: IntArray, best: Values) -> IntArray:
    keep = np.argsort(used, kind="stable")
    record = np.maximum.accumulate(best[keep])
    keep = keep[np.append(True, record[1:] > record[:-1])]
    return keep[np.append(used[keep][1:] > used[keep][:-1], True)]


@kernel
def _undominated(used: IntArray, best: NDArray[np.float64], split: int) -> IntArray:
    """The same for floats, by merging the two ascending runs that meet at `split`."""
    keep, count, old, new = np.empty(len(used), np.int64), 0, 0, split
    for _ in range(len(used)):
        takes_old = new == len(used) or (old < split and used[old] <= used[new])
        state = old if takes_old else new
        old, new = old + takes_old, new + (not takes_old)
        if count == 0 or best[state] > best[keep[count - 1]]:
            count += count == 0 or used[state] > used[keep[count - 1]]
            keep[count - 1] = state
    return keep[:count]


@tight_kernel
def fill_table(
    sizes: IntArray, worth: NDArray[_Float], capacity: int, rows: NDArray[_Float], taken: BoolArray
) -> None:
    """A 0/1 knapsack. Of two `rows`, the first gets the best value for each room."""
    best, with_piece = rows[0], rows[1]
    for room in range(capacity + 1):
        best[room] = 0
    for piece in range(len(sizes)):
        size, gain = sizes[piece], worth[piece]
        # Slices that start at 0, and a copy to read from, let these loops use vector instructions.
        wider, chosen = best[size : capacity + 1], taken[piece][size:]
        for room in range(len(wider)):
            with_piece[room] = best[room] + gain
        for room in range(len(wider)):
            new, old = with_piece[room], wider[room]
            chosen[room] = new > old
            wider[room] = new if new > old else old


@kernel
def trace_table(sizes: IntArray, taken: BoolArray, room: int) -> IntArray:
    """The pieces in the best choice for a room."""
    chosen, count = np.empty(len(sizes), np.int64), 0
    for piece in range(len(sizes) - 1, -1, -1):
        if sizes[piece] <= room and taken[piece, room]:
            chosen[count], count, room = piece, count + 1, room - sizes[piece]
    return chosen[:count]
