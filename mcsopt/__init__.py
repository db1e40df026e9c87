"""Schedule rigid parallel jobs on N clusters and pack rectangles into N strips, with proof."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from mcsopt._moved import MOVED, MovedModules
from mcsopt.support import notebook as _notebook

if TYPE_CHECKING:
    from mcsopt import aeptas as aeptas
    from mcsopt import lp as lp
    from mcsopt import models as models
    from mcsopt import partition as partition
    from mcsopt.api import pack, schedule, solve, solve_model
    from mcsopt.checks import verify
    from mcsopt.cut_api import cut
    from mcsopt.drawing.plotting import plot
    from mcsopt.planning.batches import batch
    from mcsopt.planning.comparison import compare
    from mcsopt.planning.compiling import compile_kernels
    from mcsopt.planning.sizing import size
    from mcsopt.problem.cutting.order import Order
    from mcsopt.problem.cutting.plan import CutPlan
    from mcsopt.problem.cutting.result import CutResult
    from mcsopt.problem.cutting.stock import Stock
    from mcsopt.problem.groups import Groups
    from mcsopt.problem.instance import Instance
    from mcsopt.problem.plan import Plan
    from mcsopt.problem.result import Result
    from mcsopt.reading.files import read_jobs, read_rectangles
    from mcsopt.reading.orders.order import read_order
    from mcsopt.reading.saved.result import load
    from mcsopt.support.errors import BackendError, InputError, McsoptError, VerificationError
    from mcsopt.writing.cuts import save_cuts
    from mcsopt.writing.offcuts import save_offcuts
    from mcsopt.writing.saving import save
    from mcsopt.writing.slurm import save_slurm

__version__ = "0.3.0"

__all__ = [
    "BackendError",
    "CutPlan",
    "CutResult",
    "Groups",
    "InputError",
    "Instance",
    "McsoptError",
    "Order",
    "Plan",
    "Result",
    "Stock",
    "VerificationError",
    "batch",
    "compare",
    "compile_kernels",
    "cut",
    "load",
    "pack",
    "plot",
    "read_jobs",
    "read_order",
    "read_rectangles",
    "save",
    "save_cuts",
    "save_offcuts",
    "save_slurm",
    "schedule",
    "size",
    "solve",
    "solve_model",
    "verify",
]

# Loaded on first use, so that `mcsopt --help` waits for neither NumPy nor Numba.
_HOMES = {
    "api": ("pack", "schedule", "solve", "solve_model"),
    "checks": ("verify",),
    "cut_api": ("cut",),
    "problem.cutting.order": ("Order",),
    "problem.cutting.plan": ("CutPlan",),
    "problem.cutting.result": ("CutResult",),
    "problem.cutting.stock": ("Stock",),
    "drawing.plotting": ("plot",),
    "support.errors": ("BackendError", "InputError", "McsoptError", "VerificationError"),
    "reading.files": ("read_jobs", "read_rectangles"),
    "reading.orders.order": ("read_order",),
    "writing.offcuts": ("save_offcuts",),
    "reading.saved.result": ("load",),
    "writing.saving": ("save",),
    "problem.groups": ("Groups",),
    "problem.instance": ("Instance",),
    "problem.plan": ("Plan",),
    "planning.batches": ("batch",),
    "planning.comparison": ("compare",),
    "planning.compiling": ("compile_kernels",),
    "writing.cuts": ("save_cuts",),
    "writing.slurm": ("save_slurm",),
    "planning.sizing": ("size",),
    "problem.result": ("Result",),
}
_PUBLIC_MODULES = ("aeptas", "lp", "models", "partition")

sys.meta_path.insert(0, MovedModules())
_notebook.draw = lambda answer: import_module("mcsopt.drawing.notebook").html_of(answer)


def _lazily(name: str) -> object:
    if name in _PUBLIC_MODULES or name in MOVED:
        return import_module(f"mcsopt.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"mcsopt.{home}"), name)
    raise AttributeError(f"module 'mcsopt' has no attribute {name!r}")


if not TYPE_CHECKING:  # A type checker would take any misspelt name for one of these.
    __getattr__ = _lazily


def __dir__() -> list[str]:
    return sorted([*__all__, *_PUBLIC_MODULES])
