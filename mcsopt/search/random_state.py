"""Random numbers for kernels, from a state that each search owns, so that runs repeat."""

import math

import numpy as np

from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import inline


def new_state(rng: np.random.Generator) -> IntArray:
    # Padded, so that two threads' states never share a cache line.
    return rng.integers(0, 2**63 - 1, 16)


@inline
def below(state: IntArray, limit: int) -> int:
    """A whole number from 0 to limit - 1, from the high bits of a linear congruential step."""
    word = np.uint64(state[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state[0] = np.int64(word)
    return np.int64(((word >> np.uint64(33)) * np.uint64(limit)) >> np.uint64(31))  # type: ignore[return-value]


@inline
def tolerance(state: IntArray, temperature: float) -> float:
    """How much worse a move may be. It is drawn first, so that a bad move can stop early."""
    return -temperature * math.log(fraction(state))


@inline
def fraction(state: IntArray) -> float:
    """Above 0, and at most 1."""
    return (below(state, 2**20) + 1) / 2**20
