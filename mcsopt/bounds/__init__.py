"""Lower bounds on the optimum, each with a certificate that `mcsopt.checks` can follow."""

from mcsopt.bounds.lower import lower_bound, on_solvers_word, quick_bound, thorough_bound
from mcsopt.bounds.simple import on_height_grid, simple_bound

__all__ = [
    "lower_bound",
    "on_height_grid",
    "on_solvers_word",
    "quick_bound",
    "simple_bound",
    "thorough_bound",
]
