"""The one way to compile a kernel: cached on disk, free of the GIL, announced once."""

import contextlib
import logging
from collections.abc import Callable
from types import FunctionType
from typing import TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from mcsopt.support.clock import CLOCK

_Function = TypeVar("_Function", bound=Callable[..., object])
_log = logging.getLogger("mcsopt")
_INTERPRETED_SIZE = 100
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


def for_size(compiled: _Function, size: int) -> _Function:
    """The kernel, or for so little work that loading it would take longer, its Python source."""
    if size > _INTERPRETED_SIZE or getattr(compiled, "signatures", None):
        return compiled
    return getattr(compiled, "py_func", compiled)


def _noted(function: _Function, **options: bool) -> dict[str, object]:
    """All options for the compiler. They stay on the function, as part of its fingerprint."""
    vars(function)["compiler_options"] = noted = {**options, **_COMMON}
    return noted


def _cached(function: _Function, **options: bool) -> _Function:
    dispatcher = numba.njit(**_noted(function, **options))(function)  # type: ignore[call-overload]
    # The cache needs a writable folder, and builds on private classes that Numba may change.
    with contextlib.suppress(Exception):
        from mcsopt.support.kernels.cache import KernelCache

        dispatcher._cache = KernelCache(cast(FunctionType, function))
    return dispatcher


class _CompileWatcher(event.Listener):
    def __init__(self) -> None:
        self._announced = False

    def on_start(self, compiling: event.Event) -> None:
        if _is_ours(compiling):
            if not self._announced:
                self._announced = True
                _log.info("compiling kernels for this machine; later runs reuse them")
            CLOCK.pause()

    def on_end(self, compiling: event.Event) -> None:
        if _is_ours(compiling):
            CLOCK.resume()


def _is_ours(compiling: event.Event) -> bool:
    return str(compiling.data["dispatcher"].py_func.__module__).startswith("mcsopt.")


event.register("numba:compile", _CompileWatcher())
