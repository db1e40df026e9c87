"""Integer columns: sums that cannot overflow, and chunks that fit the cache."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

IntArray = NDArray[np.int64]
FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
NumberArray = NDArray[np.int64 | np.float64]
TextArray = np.ndarray[tuple[int, ...], np.dtype]  # Of NumPy's StringDType.

_INT64_MAX = 2**63 - 1
_CHUNK_ROWS = 2**15


def ceil_div(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


def chunks(count: int) -> Iterator[slice]:
    """Slices of a column, so short that NumPy's intermediate results stay in the cache."""
    for begin in range(0, count, _CHUNK_ROWS):
        yield slice(begin, min(begin + _CHUNK_ROWS, count))


def common_divisor(values: IntArray) -> int:
    """The greatest common divisor; 1 for no values. The first few usually settle it."""
    if np.gcd.reduce(values[:64]) == 1:
        return 1
    return int(np.gcd.reduce(values)) or 1


def first_true(mask: BoolArray) -> int | None:
    """The position of the first true entry, or None if there is none."""
    return int(mask.argmax()) if mask.any() else None


def exact_dot(first: IntArray, second: IntArray) -> int:
    """The dot product of two non-negative columns, as a Python integer of any size."""
    if len(first) == 0:
        return 0
    safe = _INT64_MAX // (int(first.max()) * int(second.max()) or 1)
    if 1000 * safe >= len(first):
        blocks = [slice(begin, begin + safe) for begin in range(0, len(first), safe)]
        return sum(int(first[block] @ second[block]) for block in blocks)
    # Three 21-bit limbs each; 2**20 products of two limbs fit in int64.
    total, mask, block = 0, 2**21 - 1, 2**20
    for begin in range(0, len(first), block):
        left, right = first[begin : begin + block], second[begin : begin + block]
        right_limbs = [(shift, (right >> shift) & mask) for shift in (0, 21, 42)]
        for shift in (0, 21, 42):
            limb = (left >> shift) & mask
            total += sum(int(limb @ other) << (shift + more) for more, other in right_limbs)
    return total


def exact_sum(values: IntArray) -> int:
    """The sum of a non-negative column, as a Python integer of any size."""
    if int(values.max(initial=0)) * len(values) <= _INT64_MAX:
        return int(values.sum())
    return (int((values >> 31).sum()) << 31) + int((values & (2**31 - 1)).sum())


def record_type(fields: Sequence[tuple[object, ...]]) -> np.dtype[np.void]:
    """Its fields are attributes in interpreted code too, as they are in a kernel."""
    return np.dtype((np.record, list(fields)))


def ranges(begins: IntArray, lengths: IntArray) -> IntArray:
    """All these ranges, one after the other."""
    return np.arange(lengths.sum()) + np.repeat(begins - lengths.cumsum() + lengths, lengths)
