"""One encoding in one solver, which is asked about one height after another."""

from collections.abc import Iterator

from mcsopt.checks.proofs.certificate import ENCODINGS, MOST_PROOF_LITERALS, SOURCE, Refutation
from mcsopt.checks.proofs.formula import Formula, ProofTooLarge
from mcsopt.checks.proofs.question import question_of
from mcsopt.exact.sat.decoding import plan_of
from mcsopt.exact.sat.solver import LoggingSolver
from mcsopt.exact.uncuttable import uncuttable_sets
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Bound
from mcsopt.support.clock import CLOCK, Deadline

# What a core does in a second. Work is counted by these, so a run without a time limit repeats.
LITERALS_PER_SECOND = 10_000_000
_PROPAGATIONS_PER_SECOND = {"grid": 14_000_000, "pairs": 2_000_000}
# The grid's solver climbs to its goal in steps of this part of the distance. What it learns on the
# way makes up for them, and the highest one is a bound if the goal is out of reach.
_STRIDE = 1 / 6
# A replay, with reading the log and packing the proof, takes up to this many times as long.
_REPLAY_FACTOR = 1.7


class Refuter:
    """`bound` is what it has proved. It raises ProofTooLarge when it meets a limit."""

    def __init__(self, instance: Instance, name: str, horizon: int, most_literals: int) -> None:
        began = CLOCK.now()
        self._instance, self._name, self._formula = instance, name, Formula(most_literals)
        self._question = question_of(instance, horizon)
        self._encoding = ENCODINGS[name](self._question, self._formula)
        self._seconds = CLOCK.now() - began
        self._solver = LoggingSolver()
        self._asked: tuple[int, int] | None = None
        self._solved_at = horizon + 1
        self.bound, self.seconds_to_replay_bound = 0, 0.0

    def close(self) -> None:
        self._solver.close()

    @property
    def work(self) -> float:
        """In nominal seconds."""
        solving = self._solver.propagations / _PROPAGATIONS_PER_SECOND[self._name]
        return solving + self._formula.size / LITERALS_PER_SECOND

    @property
    def seconds_to_replay_all(self) -> float:
        return _REPLAY_FACTOR * self._seconds

    def has_work(self, known: int, wanted: int) -> bool:
        return max(known, self.bound) < min(wanted, self._solved_at)

    def advance(self, known: int, wanted: int, deadline: Deadline) -> Plan | None:
        """Work for a moment on raising a known bound to the wanted one, which may never rise.

        It may find a plan instead.
        """
        began = CLOCK.now()
        height = self._next_height(known, wanted)
        if self._asked is None or self._asked[0] != height:
            self._asked = height, self._encoding.ends_by(height)
            self._solver.add(self._formula.take_clauses())
        solvable = self._solver.solve_briefly(self._asked[1], deadline)
        self._seconds += CLOCK.now() - began
        if solvable is False:
            self.bound = (height + 1) * self._question.step
            self.seconds_to_replay_bound = self.seconds_to_replay_all
        if not solvable:
            return None
        plan = plan_of(self._instance, self._encoding, self._solver.holds)
        self._solved_at = plan.height
        return None if uncuttable_sets(plan) else plan

    def replay(self) -> Iterator[Bound | None]:
        """Ends with the bound, once its proof has passed the check within the check's limits."""
        height, used = self.bound // self._question.step - 1, 0
        refutation = Refutation(self._name, self._question, height, self._solver.proof())
        for lemmas in refutation.replay():
            used = lemmas
            yield None
        refutation = refutation.cut_to(used)
        if len(refutation.proof.lemmas) > MOST_PROOF_LITERALS:
            raise ProofTooLarge("the proof is too large to check")
        yield Bound(refutation.bound, SOURCE, refutation.certificate())

    def _next_height(self, known: int, wanted: int) -> int:
        step = self._question.step
        highest = (min(wanted, self._solved_at) - 1) // step
        if self._name == "pairs":
            return highest
        lowest = min(highest, max(known, self.bound) // step)
        return lowest + int(_STRIDE * (highest - lowest))
