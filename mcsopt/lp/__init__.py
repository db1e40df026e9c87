"""Linear programs, backends, column generation and exact certificates."""

from mcsopt.lp.backends import Answer, Backend, Matrix, get_backend, list_backends
from mcsopt.lp.certificates import Farkas, FeasiblePoint, Optimum
from mcsopt.lp.conformance import check_backend
from mcsopt.lp.expression import Sum, total
from mcsopt.lp.generation.covering import Cover, CoveringLP, Prices, Supply
from mcsopt.lp.generation.dive import Dive, DiveSettings
from mcsopt.lp.generation.loop import Generation, Priced, Round
from mcsopt.lp.model import Model, ModelSolution, Runner
from mcsopt.lp.numbers import Exact, exact
from mcsopt.lp.program import Column, LinearProgram
from mcsopt.lp.saved import save_solved, verify_models
from mcsopt.lp.solution import Solution
from mcsopt.lp.solving.solve import solve_program

__all__ = [
    "Answer",
    "Backend",
    "Column",
    "Cover",
    "CoveringLP",
    "Dive",
    "DiveSettings",
    "Exact",
    "Farkas",
    "FeasiblePoint",
    "Generation",
    "LinearProgram",
    "Matrix",
    "Model",
    "ModelSolution",
    "Optimum",
    "Priced",
    "Prices",
    "Round",
    "Runner",
    "Solution",
    "Sum",
    "Supply",
    "check_backend",
    "exact",
    "get_backend",
    "list_backends",
    "save_solved",
    "solve_program",
    "total",
    "verify_models",
]
