"""Replay a clausal proof: each lemma must follow from the clauses before it by unit propagation.

Literal v is coded as 2v, and its negation as 2v + 1. Each clause watches its first two literals.
"""

from typing import NamedTuple

import numpy as np

from mcsopt.checks.proofs.formula import Formula, Int32Array, ProofTooLarge
from mcsopt.support.arrays import BoolArray, IntArray
from mcsopt.support.errors import VerificationError
from mcsopt.support.jit import for_size, inline, tight_kernel

# A step is a look at one literal. A core takes about 100 million a second.
MOST_STEPS = 500_000_000
# The first call is short, so that a small proof needs no compiler.
_STEPS_OF_FIRST_CALL, _STEPS_PER_CALL = 100_000, 2_000_000
_OPEN, _REFUTED, _STUCK = range(3)


class Proof(NamedTuple):
    """`lemmas` are clauses, each ended by 0. Each may be forgotten `lifetimes` lemmas later."""

    lemmas: Int32Array
    lifetimes: Int32Array


class _State(NamedTuple):
    """In `clauses`, a header with the number of the last clause that it serves precedes each.

    A literal's watches lie from `first_watch` to `end_watch`, with room for all its occurrences.
    A watch is where its clause starts, and a literal of it that is likely to be true.
    """

    clauses: Int32Array
    starts: IntArray
    watches: Int32Array
    first_watch: IntArray
    end_watch: IntArray
    true: BoolArray
    trail: IntArray
    counts: IntArray


_NEXT, _ASSIGNED, _STEPS = range(3)


class Replay:
    def __init__(self, formula: Formula, proof: Proof) -> None:
        variables, lemmas = formula.variables, proof.lemmas
        if lemmas.min(initial=0) < -variables or lemmas.max(initial=0) > variables:
            raise VerificationError("the proof has a variable that its formula lacks")
        if lemmas[-1:].any() or (lemmas == 0).sum() != len(proof.lifetimes):
            raise VerificationError("the proof's lemmas do not match their lifetimes")
        literals = np.concatenate([np.zeros(1, np.int32), formula.take_clauses(), lemmas])
        clauses, headers = 2 * np.abs(literals) + (literals < 0), np.flatnonzero(literals == 0)
        self._given, last = len(headers) - 1 - len(proof.lifetimes), len(headers) - 1
        occurrences = np.bincount(clauses, minlength=2 * variables + 2)
        # Headers are negative or 0, so they also end the clause before them.
        clauses[headers] = -last
        lasts = np.arange(self._given, last) + proof.lifetimes
        clauses[headers[self._given : last]] = -np.clip(lasts, 0, last)
        first_watch = occurrences.cumsum() - occurrences
        self._state = _State(
            clauses=clauses,
            starts=headers[:-1] + 1,
            watches=np.empty((len(clauses), 2), np.int32),
            first_watch=first_watch,
            end_watch=first_watch.copy(),
            true=np.zeros(2 * variables + 2, bool),
            trail=np.zeros(variables + 1, np.int64),
            counts=np.zeros(3, np.int64),
        )

    @property
    def lemmas_used(self) -> int:
        return max(0, int(self._state.counts[_NEXT]) - self._given)

    def advance(self) -> bool:
        """Work for a moment. Returns whether the formula is refuted, and raises if it cannot be."""
        counts = self._state.counts
        steps = _STEPS_PER_CALL if counts[_NEXT] else _STEPS_OF_FIRST_CALL
        advance = for_size(_advance, (steps + len(self._state.clauses)) // 25)
        outcome = advance(self._state, self._given, int(counts[_STEPS]) + steps)
        if outcome == _STUCK:
            raise VerificationError(f"lemma {self.lemmas_used} of the proof does not follow")
        if counts[_STEPS] > MOST_STEPS:
            raise ProofTooLarge("the proof takes too long to check")
        if outcome == _OPEN and counts[_NEXT] == len(self._state.starts):
            raise VerificationError("the proof ends before it reaches a contradiction")
        return outcome == _REFUTED


@tight_kernel
def _advance(state: _State, given: int, most_steps: int) -> int:
    counts = state.counts
    while counts[_NEXT] < len(state.starts) and counts[_STEPS] < most_steps:
        number, start = counts[_NEXT], state.starts[counts[_NEXT]]
        counts[_NEXT] += 1
        if _is_satisfied(state, start):
            continue
        if number >= given and not _follows(state, start, number):
            return _STUCK
        if not _add(state, start, number):
            return _REFUTED
    return _OPEN


@inline
def _is_satisfied(state: _State, at: int) -> bool:
    while state.clauses[at] > 0 and not state.true[state.clauses[at]]:
        at += 1
    return state.clauses[at] > 0


@inline
def _follows(state: _State, at: int, number: int) -> bool:
    """Whether denying the clause leads to a conflict. Afterwards all is as it was."""
    known = state.counts[_ASSIGNED]
    while state.clauses[at] > 0 and not state.true[state.clauses[at]]:
        _assign(state, state.clauses[at] ^ 1)
        at += 1
    conflict = state.clauses[at] > 0 or not _propagate(state, known, number)
    for position in range(known, state.counts[_ASSIGNED]):
        state.true[state.trail[position]] = False
    state.counts[_ASSIGNED] = known
    return conflict


@inline
def _add(state: _State, start: int, number: int) -> bool:
    """Watch two literals that are not false, or assert the only one. False on a conflict."""
    clauses, at, free = state.clauses, start, 0
    while clauses[at] > 0 and free < 2:
        literal = clauses[at]
        if not state.true[literal ^ 1] and (free == 0 or literal != clauses[start]):
            clauses[at], clauses[start + free] = clauses[start + free], literal
            free += 1
        at += 1
    if free == 2:
        _watch(state, clauses[start], start, clauses[start + 1])
        _watch(state, clauses[start + 1], start, clauses[start])
    elif free == 1:
        _assign(state, clauses[start])
        return _propagate(state, state.counts[_ASSIGNED] - 1, number)
    return free > 0


@inline
def _propagate(state: _State, position: int, number: int) -> bool:
    """Draw the consequences of the trail from this position on. False on a conflict."""
    clauses, watches, true = state.clauses, state.watches, state.true
    while position < state.counts[_ASSIGNED]:
        false = state.trail[position] ^ 1
        position, slot, end = position + 1, state.first_watch[false], state.end_watch[false]
        steps, conflict = 1 + end - slot, False
        while slot < end and not conflict:
            if true[watches[slot, 1]]:
                slot += 1
                continue
            start = watches[slot, 0]
            other, at = clauses[start] ^ clauses[start + 1] ^ false, start + 2
            if -clauses[start - 1] >= number:
                while not true[other] and clauses[at] > 0:
                    if not true[clauses[at] ^ 1] and clauses[at] != other:
                        break
                    at += 1
                steps += at - start
                if true[other] or clauses[at] <= 0:
                    conflict, watches[slot, 1], slot = true[other ^ 1], other, slot + 1
                    if not conflict:
                        _assign(state, other)
                    continue
                clauses[start], clauses[start + 1], clauses[at] = other, clauses[at], false
                _watch(state, clauses[start + 1], start, other)
            end -= 1  # The watch has moved, or its clause is forgotten.
            watches[slot, 0], watches[slot, 1] = watches[end, 0], watches[end, 1]
        state.end_watch[false] = end
        state.counts[_STEPS] += steps
        if conflict:
            return False
    return True


@inline
def _assign(state: _State, literal: int) -> None:
    if not state.true[literal]:
        state.true[literal], state.trail[state.counts[_ASSIGNED]] = True, literal
        state.counts[_ASSIGNED] += 1


@inline
def _watch(state: _State, literal: int, start: int, likely: int) -> None:
    slot = state.end_watch[literal]
    state.watches[slot, 0], state.watches[slot, 1] = start, likely
    state.end_watch[literal] = slot + 1
