"""Counting bits in kernels."""

import contextlib
from importlib import import_module

import numba

from mcsopt.support.jit import inline


@inline
def trailing_zeros(word: int) -> int:
    count = 0
    while count < 64 and not (word >> count) & 1:
        count += 1
    return count


# Numba has one instruction for it, in a private module, and only for compiled code.
if not vars(numba.config)["DISABLE_JIT"]:
    with contextlib.suppress(ImportError, AttributeError):
        trailing_zeros = import_module("numba.cpython.unsafe.numbers").trailing_zeros
