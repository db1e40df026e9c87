"""Schedule rigid parallel jobs on N clusters and pack rectangles into N strips, with proof."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mcsopt.api import pack, schedule, solve
    from mcsopt.checks import verify
    from mcsopt.drawing.figure import plot
    from mcsopt.errors import BackendError, InputError, McsoptError, VerificationError
    from mcsopt.formats.reading import read_jobs, read_rectangles
    from mcsopt.formats.result_file import load
    from mcsopt.formats.saving import save
    from mcsopt.instance import Instance
    from mcsopt.plan import Plan
    from mcsopt.planning.batches import batch
    from mcsopt.planning.comparison import compare
    from mcsopt.planning.sizing import size
    from mcsopt.result import Result

__version__ = "0.1.0"

__all__ = [
    "BackendError",
    "InputError",
    "Instance",
    "McsoptError",
    "Plan",
    "Result",
    "VerificationError",
    "batch",
    "compare",
    "load",
    "pack",
    "plot",
    "read_jobs",
    "read_rectangles",
    "save",
    "schedule",
    "size",
    "solve",
    "verify",
]

# Loaded on first use, so that `mcsopt --help` waits for neither NumPy nor Numba.
_HOMES = {
    "api": ("pack", "schedule", "solve"),
    "checks": ("verify",),
    "drawing.figure": ("plot",),
    "errors": ("BackendError", "InputError", "McsoptError", "VerificationError"),
    "formats.reading": ("read_jobs", "read_rectangles"),
    "formats.result_file": ("load",),
    "formats.saving": ("save",),
    "instance": ("Instance",),
    "plan": ("Plan",),
    "planning.batches": ("batch",),
    "planning.comparison": ("compare",),
    "planning.sizing": ("size",),
    "result": ("Result",),
}
_PUBLIC_MODULES = ("aeptas", "lp", "models", "partition")


def __getattr__(name: str) -> Any:
    if name in _PUBLIC_MODULES:
        return import_module(f"mcsopt.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"mcsopt.{home}"), name)
    raise AttributeError(f"module 'mcsopt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PUBLIC_MODULES])
