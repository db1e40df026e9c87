"""Describe all that goes into a kernel's machine code, so that its cache entry is never stale.

A kernel holds copies of the helpers and constants that it names, whichever file they are in.
"""

import hashlib
from collections.abc import Iterable, Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType

import numpy as np


def digest(words: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:24]


def source_fingerprint(function: FunctionType) -> str:
    """Changes with the function and with whatever it reaches, but not with their line numbers."""
    return digest(_describe(function, set()))


def type_words(numba_type: object) -> Iterator[str]:
    """Numba's own name for a named tuple leaves out the order of its fields."""
    yield str(numba_type)
    if kind := getattr(numba_type, "instance_class", None):
        yield from _describe(kind, set())
    for member in getattr(numba_type, "types", ()):
        yield from type_words(member)


def _describe(value: object, seen: set[FunctionType]) -> Iterator[str]:
    if isinstance(value, tuple):
        yield f"{type(value).__name__} of {len(value)} {getattr(value, '_fields', '')}"
        for member in value:
            yield from _describe(member, seen)
    elif isinstance(value, frozenset):
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames} {value.co_argcount}"
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, EnumMeta):
        yield repr(dict(value.__members__))
    elif callable(value):
        yield from _describe_callable(getattr(value, "py_func", value), seen)
    else:
        yield repr(value)


def _describe_callable(value: object, seen: set[FunctionType]) -> Iterator[str]:
    module = str(getattr(value, "__module__", ""))
    yield f"{module}.{getattr(value, '__name__', value)}"
    if hasattr(value, "_fields"):
        yield f"{value._fields} {getattr(value, '_field_defaults', '')}"
    if not isinstance(value, FunctionType) or value in seen or _is_library(module):
        return
    seen.add(value)
    cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
    options = repr(getattr(value, "compiler_options", ""))
    yield from _describe((value.__code__, value.__defaults__, cells, options), seen)
    names = sorted(set(_names(value.__code__)))
    for name, named in _look_up(names, value.__globals__):
        yield name
        yield from _describe(named, seen)


def _look_up(names: list[str], scope: dict[str, object]) -> Iterator[tuple[str, object]]:
    """The globals with these names, and the members of modules among them, as in `heap.push`."""
    scopes = [scope]
    for each in scopes:
        for name in (name for name in names if name in each):
            yield name, (value := each[name])
            ours = isinstance(value, ModuleType) and not _is_library(value.__name__)
            if ours and not any(vars(value) is known for known in scopes):
                scopes.append(vars(value))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_library(module: str) -> bool:
    """The versions of these are part of every entry's key."""
    return module.partition(".")[0] in ("numpy", "numba", "math")
