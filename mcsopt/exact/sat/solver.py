"""PySAT's Glucose, run in short slices, and its log as a proof."""

from collections import deque

import numpy as np
from pysat.solvers import Solver

from mcsopt.checks.proofs.formula import TRUE, Int32Array
from mcsopt.checks.proofs.replay import Proof
from mcsopt.lp.backends.watch import watched_until
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.clock import Deadline

_PROPAGATIONS_PER_SLICE = 50_000
_CLAUSES_PER_SLICE = 20_000
_NEVER = 2**31 - 1


class LoggingSolver:
    def __init__(self) -> None:
        self._solver = Solver(name="glucose4", with_proof=True)
        self._waiting = deque[Int32Array]()
        self._is_running = False

    def close(self) -> None:
        if not self._is_running:  # Otherwise it is deleted when its slice lets go of it.
            self._solver.delete()

    @property
    def propagations(self) -> int:
        """A measure of its work so far, which is the same on every machine."""
        return int(self._solver.accum_stats()["propagations"])

    def add(self, clauses: Int32Array) -> None:
        """They are handed over in the next slices, since a million of them take a while."""
        ends = np.flatnonzero(clauses == 0) + 1
        self._waiting += np.split(clauses, ends[_CLAUSES_PER_SLICE::_CLAUSES_PER_SLICE])

    def solve_briefly(self, assumption: int, deadline: Deadline) -> bool | None:
        """Whether there is a solution in which the literal is true. None if it needs longer.

        Glucose looks at its budget only when it restarts, which can be seconds away. If the
        deadline comes first, this raises TimeoutError, and the solver may only be closed.
        """
        if self._waiting:
            self._hand_over(self._waiting.popleft())
        if self._waiting:
            return None
        solver, assumptions = self._solver, [] if assumption == TRUE else [assumption]
        solver.prop_budget(_PROPAGATIONS_PER_SLICE)
        self._is_running = True
        # Expecting an interrupt makes PySAT release the GIL, and leave Ctrl-C to Python.
        answers: list[bool | None] | None = watched_until(
            lambda: [solver.solve_limited(assumptions, expect_interrupt=True)],
            lambda: None,
            deadline,
        )
        if answers is None:
            raise TimeoutError("the time ran out")
        self._is_running = False
        return answers[0]

    def holds(self, literals: IntArray) -> BoolArray:
        """In the last solution. The solver knows nothing of variables beyond its clauses."""
        model = np.array(self._solver.get_model(), np.int64)
        values = np.zeros(max(len(model), np.abs(literals).max(), TRUE) + 1, bool)
        values[model[model > 0]] = values[TRUE] = True
        return values[np.abs(literals)] ^ (literals < 0)

    def proof(self) -> Proof:
        """The log is in DRUP: a line is a lemma, or with a leading d a clause to forget."""
        lines = [line for line in self._solver.get_proof() if line != "0"]
        forgets = np.array([line.startswith("d") for line in lines], bool)
        numbers = np.fromstring(" ".join(lines).replace("d", ""), np.int32, sep=" ")
        ends = np.flatnonzero(numbers == 0) + 1
        lengths = np.diff(ends, prepend=0)
        return Proof(numbers[~forgets.repeat(lengths)], _lifetimes(numbers, ends, forgets))

    def _hand_over(self, clauses: Int32Array) -> None:
        literals, start, add = clauses.tolist(), 0, self._solver.solver.add_clause
        for end in np.flatnonzero(clauses == 0).tolist():
            add(literals[start:end])
            start = end + 1


def _lifetimes(numbers: Int32Array, ends: IntArray, forgets: BoolArray) -> Int32Array:
    """Lines are matched by a hash of their literals. A wrong match can only fail the replay."""
    mixed = numbers.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    sums = ((mixed ^ mixed >> np.uint64(29)) * mixed).cumsum()[ends - 1]
    lifetimes: list[int] = []
    alive: dict[int, int] = {}
    keys = np.diff(sums, prepend=np.uint64(0)).tolist()
    for key, forget in zip(keys, forgets.tolist(), strict=True):
        if not forget:
            alive[key] = len(lifetimes)
            lifetimes.append(_NEVER)
        elif (lemma := alive.pop(key, None)) is not None:
            lifetimes[lemma] = len(lifetimes) - 1 - lemma
    return np.array(lifetimes, np.int32)
