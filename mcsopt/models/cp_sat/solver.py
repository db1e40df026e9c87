"""Run CP-SAT so that it obeys the deadline and Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from mcsopt.support.clock import Deadline

_POLL_SECONDS = 0.02


class OnSolution(cp_model.CpSolverSolutionCallback):
    """Calls `take` with something that has the solver's `value` method."""

    def __init__(self, take: Callable[[cp_model.CpSolver], None]) -> None:
        super().__init__()
        self._take = take

    def on_solution_callback(self) -> None:
        self._take(self)  # type: ignore[arg-type]


def new_solver(seed: int, threads: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.num_workers = threads
    solver.parameters.catch_sigint_signal = False
    return solver


def solve_until(
    deadline: Deadline,
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    callback: OnSolution | None = None,
) -> cp_model.CpSolverStatus:
    """The solver runs in a thread, since Python sees Ctrl-C only between its own statements."""
    solver.parameters.max_time_in_seconds = deadline.remaining()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model, callback)
        try:
            while not running.done():
                wait([running], _POLL_SECONDS)
        finally:
            while not running.done():  # Repeated, since the solve may just be starting.
                solver.stop_search()
                wait([running], _POLL_SECONDS)
    return running.result()
