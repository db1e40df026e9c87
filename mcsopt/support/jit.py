"""The one way to compile a kernel: cached on disk and free of the GIL."""

import contextlib
from collections import Counter
from collections.abc import Callable
from types import FunctionType
from typing import TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from mcsopt.support.clock import CLOCK
from mcsopt.support.kernels import first_run
from mcsopt.support.kernels.compilers import Job

_Function = TypeVar("_Function", bound=Callable[..., object])
# Interpreting a kernel for so many items takes about as long as loading it, or compiling it.
_ITEMS_PER_LOAD, _ITEMS_PER_COMPILE = 500, 10_000
_interpreted: Counter[object] = Counter()
_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile `function` with Numba on its first call."""
    return _cached(function, nogil=True)


def tight_kernel(function: _Function) -> _Function:
    """A kernel that creates no arrays. It skips reference counting, which is dear in hot loops."""
    return _cached(function, nogil=True, _nrt=False)


def inline(function: _Function) -> _Function:
    """A helper that only kernels call, and that creates no arrays."""
    # Unlike njit, this compiles once for all the constants that the helper is called with.
    return register_jitable(**_noted(function, forceinline=True, _nrt=False))(function)


def subroutine(function: _Function) -> _Function:
    """The same, for one that is too long to copy into each place that calls it."""
    return register_jitable(**_noted(function, _nrt=False))(function)


def built_from(*parts: Callable[..., object]) -> Callable[[_Function], _Function]:
    """A tight kernel whose `parts` compile side by side. They take only its first argument."""

    def decorate(function: _Function) -> _Function:
        vars(function)["parts"] = parts
        return tight_kernel(function)

    return decorate


def for_size(compiled: _Function, size: int) -> _Function:
    """The kernel, or its Python source while that has cost less than getting the kernel would.

    For kernels whose work grows about as `size` does.
    """
    is_ready = getattr(compiled, "signatures", True)  # It has none if Numba is switched off.
    if is_ready or not first_run.may_interpret():
        return compiled
    _interpreted[compiled] += size
    has_entries = getattr(vars(compiled).get("_cache"), "has_entries", bool)
    if _interpreted[compiled] <= _ITEMS_PER_LOAD or (
        _interpreted[compiled] <= _ITEMS_PER_COMPILE and not has_entries()
    ):
        return _interpreted_form(vars(compiled)["py_func"])
    return compiled


def _interpreted_form(function: _Function) -> _Function:
    """Hashes and random numbers wrap around, which NumPy would warn of."""
    return np.errstate(over="ignore")(function)


def _noted(function: _Function, **options: bool) -> dict[str, object]:
    """All options for the compiler. They stay on the function, as part of its fingerprint."""
    vars(function)["compiler_options"] = noted = {**options, **_COMMON}
    return noted


def _cached(function: _Function, **options: bool) -> _Function:
    dispatcher = numba.njit(**_noted(function, **options))(function)  # type: ignore[call-overload]
    if dispatcher is function:  # Numba is switched off.
        return _interpreted_form(function)
    # The cache needs a writable folder, and builds on private classes that Numba may change.
    with contextlib.suppress(Exception):
        from mcsopt.support.kernels.cache import KernelCache

        cache, compile_here = KernelCache(cast(FunctionType, function)), dispatcher.compile

        def compile_anywhere(signature: tuple[object, ...]) -> object:
            if cache.lacks(signature, dispatcher.targetctx):
                parts = vars(function).get("parts", ())
                jobs = [Job(part.__module__, part.__name__, signature[:1]) for part in parts]
                first_run.compile_elsewhere(*jobs)
                first_run.compile_elsewhere(Job(function.__module__, function.__name__, signature))
            with first_run.compiling_here():
                return compile_here(signature)

        dispatcher._cache, dispatcher.compile = cache, compile_anywhere
    return dispatcher


class _CompileWatcher(event.Listener):
    def on_start(self, compiling: event.Event) -> None:
        if _is_ours(compiling):
            first_run.announce()
            CLOCK.pause()

    def on_end(self, compiling: event.Event) -> None:
        if _is_ours(compiling):
            CLOCK.resume()


def _is_ours(compiling: event.Event) -> bool:
    return str(compiling.data["dispatcher"].py_func.__module__).startswith("mcsopt.")


event.register("numba:compile", _CompileWatcher())
