"""The command line. Commands import NumPy and the solvers only once they run."""

from mcsopt.cli.entry import commands, main

__all__ = ["commands", "main"]
