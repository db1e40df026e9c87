"""The base of every declarative model, and the runner that solves a method's models."""

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from mcsopt.lp.backends import Backend
from mcsopt.lp.export import plain
from mcsopt.lp.program import LinearProgram
from mcsopt.lp.saved import save_solved
from mcsopt.lp.solution import Solution
from mcsopt.lp.solving.solve import solve_program
from mcsopt.support.clock import Deadline

_Terms = TypeVar("_Terms")
_EXPORT_SECONDS = 10.0


@dataclass(frozen=True, repr=False)
class ModelSolution(Solution, Generic[_Terms]):
    """`value` is the solution in the problem's terms; None unless a point was certified."""

    value: _Terms | None = None


class Model(ABC, Generic[_Terms]):
    """A formulation. Subclasses fill `program` and say how to read a solution."""

    def __init__(self, name: str) -> None:
        self.program = LinearProgram(name)
        self._solved = False

    @abstractmethod
    def read(self, solution: Solution) -> _Terms:
        """A feasible solution in the problem's terms."""

    def solve(
        self, backend: str | Backend = "highs", *, time_limit: float | None = None
    ) -> ModelSolution[_Terms]:
        found = solve_program(self.program, backend, time_limit)
        self._solved = True
        value = self.read(found) if found.feasible else None
        return ModelSolution(**vars(found), value=value)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Write a .lp or .mps file. Columns are generated first, so it has the same optimum."""
        if self.program.generates and not self._solved:
            self.solve()
        self.program.export(path)

    def __str__(self) -> str:
        return str(self.program)


@dataclass
class Runner:
    """Solves the models of one run on one backend, logs each, and exports them on request.

    A solve that `deadline` cuts short has a certified `feasible` point or the status `unknown`.
    """

    backend: str | Backend = "highs"
    folder: str | os.PathLike[str] | None = None
    log: list[dict[str, object]] = field(default_factory=list)
    deadline: Deadline = field(default_factory=Deadline)

    def solve(self, model: Model[_Terms], time_limit: float | None = None) -> ModelSolution[_Terms]:
        seconds = min(self.deadline.remaining(), Deadline(time_limit).remaining())
        solution = model.solve(self.backend, time_limit=seconds)
        self.log.append(solution.summary())
        if self.folder is not None:
            save_solved(solution, self.folder, f"{len(self.log):03d}_{plain(model.program.name)}")
        return solution

    def export(self, program: LinearProgram, stem: str) -> None:
        """Export a program that was solved elsewhere. Its certificate takes one more solve."""
        if self.folder is not None:
            seconds = min(self.deadline.remaining(), _EXPORT_SECONDS)
            save_solved(solve_program(program, self.backend, seconds), self.folder, stem)
