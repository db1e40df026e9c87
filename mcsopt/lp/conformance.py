"""What every backend must get right, as small programs whose answers are known."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from mcsopt.lp.backends import Backend, get_backend
from mcsopt.lp.backends.watch import watched
from mcsopt.lp.expression import total
from mcsopt.lp.master import Master
from mcsopt.lp.numbers import Exact
from mcsopt.lp.program import Bin, Kind, LinearProgram, PatternFamily
from mcsopt.lp.solving.solve import solve_quietly
from mcsopt.support.clock import Deadline

_SECONDS_FOR_A_CASE = 20.0
# The limit on the MIP that no solver finishes. Some solvers take only whole seconds.
_SHORT_LIMIT = 1.2

_Expected = tuple[str, Exact | None]


def check_backend(backend: str | Backend) -> dict[str, str | None]:
    """Run each case on a backend. Returns its fault in each, or None where it has none."""
    solver = get_backend(backend)
    checks: dict[str, Callable[[], str | None]] = {
        name: partial(_fault_in, program, expected, solver) for name, program, expected in _cases()
    }
    checks["a basic solution"] = partial(_fault_in_vertex, solver)
    checks["a MIP that runs out of time"] = partial(_fault_at_limit, solver)
    faults: dict[str, str | None] = {}
    for name, check in checks.items():
        try:
            faults[name] = check()
        except Exception as error:  # The backend may be anyone's code.
            faults[name] = f"{type(error).__name__}: {error}"
    return faults


def _fault_in(program: LinearProgram, expected: _Expected, backend: Backend) -> str | None:
    def words(status: str, objective: Exact | None) -> str:
        return status if objective is None else f"{status} at {objective}"

    found = solve_quietly(program, backend, _SECONDS_FOR_A_CASE)
    if (found.status, found.objective) == expected:
        return None
    note = f" ({found.note})" if found.note else ""
    return f"expected {words(*expected)}, found {words(found.status, found.objective)}{note}"


def _cases() -> Iterator[tuple[str, LinearProgram, _Expected]]:
    """A MIP with an objective is `feasible`, since no certificate shows that it is optimal."""
    yield "an LP with rows of each sense", _blend(False), ("optimal", Fraction(82, 7))
    yield "a MIP with a negative integer", _blend(True), ("feasible", Fraction(34, 3))
    for name, integer in ("LP", False), ("MIP", True):
        program = LinearProgram("infeasible")
        x, y = program.variable("x", integer=integer), program.variable("y")
        program.constrain("floor", (), x + y >= 3)
        program.constrain("ceiling", (), 2 * x + 3 * y <= 5)
        yield f"an infeasible {name}", program, ("infeasible", None)

        program = LinearProgram("unbounded")
        x, y = program.variable("x", integer=integer), program.variable("y")
        program.constrain("near", (), 2 * x - y <= 1)
        program.maximise(x)
        yield f"an unbounded {name}", program, ("unbounded", None)

    program = LinearProgram("parity")
    x, y = program.variables("x", range(2), integer=True, upper=9).values()
    program.constrain("odd", (), 2 * x + 4 * y == 7)
    yield "a MIP that only its integers make infeasible", program, ("infeasible", None)

    program = LinearProgram("big_m")
    used, x = program.variable("used", integer=True, upper=1), program.variable("x", lower=0.5)
    program.constrain("switch", (), x <= 10**7 * used)
    program.minimise(5 * used + x)
    yield "a big M", program, ("feasible", Fraction(11, 2))

    program = LinearProgram("loose")
    program.minimise(program.variable("x", lower=1, upper=1e15))
    yield "a loose limit", program, ("optimal", 1)
    yield "column generation", _cutting_stock(), ("optimal", Fraction(1809, 4))


def _blend(integer: bool) -> LinearProgram:
    program = LinearProgram("blend")
    x, y = program.variables("x", range(2)).values()
    z = program.variable("z", integer=integer, lower=None)
    program.constrain("most", (), 2 * x + y <= 7)
    program.constrain("least", (), x - 3 * y >= -3)
    program.constrain("difference", (), z == y - x)
    program.maximise(2 * x + 3 * y + 1)
    return program


def _cutting_stock() -> LinearProgram:
    program = LinearProgram("cutting_stock")
    rolls = program.variable("rolls")
    program.minimise(rolls)
    kinds = [
        Kind(size, demand, {program.constrain("cover", size, total([]) >= demand): 1})
        for size, demand in {45: 97, 36: 610, 31: 395, 14: 211}.items()
    ]
    place = Bin(100, {program.constrain("rolls", (), -rolls <= 0): 1})
    program.patterns = PatternFamily("pattern", kinds, [place])
    return program


def _fault_in_vertex(backend: Backend) -> str | None:
    """Every split of the total is optimal, and an interior point method takes the even one."""
    program = LinearProgram("ties")
    shares = total(program.variables("share", range(6)).values())
    program.constrain("whole", (), shares >= 1)
    program.minimise(shares)
    point = Master(program, backend, Deadline(_SECONDS_FOR_A_CASE)).solve().point
    if point is None:
        return "no solution"
    used = np.count_nonzero(point > 1e-9)
    return None if used == 1 else f"{used} values are above 0, where a vertex has 1"


def _fault_at_limit(backend: Backend) -> str | None:
    """A market split: points abound, and the planted one that misses by 0 is out of reach."""
    rng, program = np.random.default_rng(0), LinearProgram("market_split")
    taken = list(program.variables("taken", range(60), integer=True, upper=1).values())
    planted, misses = rng.integers(0, 2, len(taken)), program.variables("miss", range(7))
    for row, miss in misses.items():
        weights = rng.integers(0, 100, len(taken))
        chosen = total(weight * each for weight, each in zip(weights, taken, strict=True))
        program.constrain("half", row, chosen + miss == weights @ planted)
    program.minimise(total(misses.values()))
    master = Master(program, backend, Deadline(_SHORT_LIMIT))
    answer = watched(master.solve, lambda: None, _SECONDS_FOR_A_CASE)
    if answer.status == "unknown" and not master.timed_out:
        return "it gave up early, or ran on past its limit"
    if answer.status in ("infeasible", "unbounded"):
        return f"a MIP that has an optimum is called {answer.status}"
    if answer.status == "optimal" and answer.point is not None:
        return "it is called optimal" if master.objective(answer.point) > 0.5 else None
    return None
