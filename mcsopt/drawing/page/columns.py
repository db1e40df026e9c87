"""Columns of integers as the page reads them; see scripts/columns.js."""

import base64

import numpy as np

from mcsopt.support.arrays import IntArray

Json = dict[str, object]


def packed(values: IntArray, decimals: int = 0) -> Json:
    """In the fewest bytes that hold every value. JSON numbers would lose digits past 2^53."""
    largest = int(np.abs(values).max(initial=0))
    size = next(size for size in (1, 2, 4, 8) if largest < 2 ** (8 * size - 1))
    data = base64.b64encode(values.astype(f"<i{size}").tobytes()).decode()
    return {"bytes": size, "decimals": decimals, "data": data}
