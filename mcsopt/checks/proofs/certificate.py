"""A refutation as a certificate holds it, and its check. docs/exact.md gives the argument."""

import base64
import hashlib
import json
import zlib
from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mcsopt.checks.proofs.encoding import Encoding
from mcsopt.checks.proofs.formula import Formula, Int32Array, ProofTooLarge
from mcsopt.checks.proofs.grid import Grid
from mcsopt.checks.proofs.pairs import Pairs
from mcsopt.checks.proofs.question import Question, question_of
from mcsopt.checks.proofs.replay import Proof, Replay
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import MAX_COORDINATE
from mcsopt.support.errors import VerificationError

ENCODINGS: dict[str, type[Encoding]] = {"pairs": Pairs, "grid": Grid}
MOST_PROOF_LITERALS = 20_000_000
# Digests of the last few proofs that were replayed, each with its formula. A run checks its proof
# within its time limit, and need not do so again at its end.
_replayed: deque[bytes] = deque(maxlen=16)


class Refutation(NamedTuple):
    """The proof shows that the clauses have no solution, and so the optimum is at least `bound`."""

    bound: int
    variables: int
    clauses: Int32Array
    proof: Proof

    def replay(self) -> Iterator[int]:
        """Yields the number of lemmas used so far, at short intervals and at the end."""
        if np.abs(self.proof.lemmas.astype(np.int64)).max(initial=0) > self.variables:
            raise VerificationError("the proof has a variable that its formula lacks")
        ended = not self.proof.lemmas[-1:].any()
        if not ended or (self.proof.lemmas == 0).sum() != len(self.proof.lifetimes):
            raise VerificationError("the proof's lemmas do not match their lifetimes")
        replay = Replay(self.variables, self.clauses, self.proof)
        while not replay.advance():
            yield replay.lemmas_used
        _replayed.append(self._replace(proof=self.proof.first(replay.lemmas_used)).digest())
        yield replay.lemmas_used

    def digest(self) -> bytes:
        parts = (hashlib.sha256(part.tobytes()).digest() for part in (self.clauses, *self.proof))
        return b"".join(parts)


def refutation_bound(instance: Instance, certificate: Mapping[str, object]) -> int:
    """Rebuild the formula from the instance, and replay the proof."""
    refutation = read_refutation(instance, certificate)
    if refutation.digest() not in _replayed:
        *_, used = refutation.replay()
        if used < len(refutation.proof.lifetimes):
            raise VerificationError("the proof goes on after its contradiction")
    return refutation.bound


def read_refutation(instance: Instance, certificate: Mapping[str, object]) -> Refutation:
    name, horizon, height = (certificate.get(key) for key in ("encoding", "horizon", "refutes"))
    if not isinstance(name, str) or name not in ENCODINGS:
        raise VerificationError(f"the certificate's encoding must be {' or '.join(ENCODINGS)}")
    whole = type(horizon) is int and type(height) is int
    if not (whole and isinstance(horizon, int) and isinstance(height, int)) or len(instance) == 0:
        raise VerificationError("the certificate needs items, a whole horizon and a whole refutes")
    if not 0 < height <= horizon <= MAX_COORDINATE:
        raise VerificationError("the height that the certificate refutes is out of range")
    question = question_of(instance, horizon)
    if certificate.get("fingerprint") != _fingerprint(question, height):
        raise VerificationError("the proof was made for another instance or height")
    proof = Proof(_unpack(certificate.get("lemmas")), _unpack(certificate.get("lifetimes")))
    return refutation_of(name, question, height // question.step, proof)


def refutation_of(name: str, question: Question, steps: int, proof: Proof) -> Refutation:
    """For the claim that no plan is as low as so many of the question's steps."""
    formula = Formula()
    formula.add_one([ENCODINGS[name](question, formula).ends_by(steps)])
    return Refutation((steps + 1) * question.step, formula.variables, formula.take_clauses(), proof)


def certificate_of(name: str, question: Question, steps: int, proof: Proof) -> dict[str, object]:
    return {
        "encoding": name,
        "horizon": question.horizon * question.step,
        "refutes": steps * question.step,
        "fingerprint": _fingerprint(question, steps * question.step),
        "lemmas": _pack(proof.lemmas),
        "lifetimes": _pack(proof.lifetimes),
    }


def _fingerprint(question: Question, height: int) -> str:
    """It only tells a misplaced proof from a wrong one. The replay does not rest on it."""
    return hashlib.sha256(json.dumps([question, height]).encode()).hexdigest()[:32]


def _pack(numbers: Int32Array) -> str:
    """The lowest byte of every number comes first, then the next, which compresses well."""
    planes = numbers.astype("<i4").view(np.uint8).reshape(-1, 4).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode()


def _unpack(text: object) -> Int32Array:
    damaged = VerificationError("the proof's text is damaged")
    if not isinstance(text, str):
        raise damaged
    inflater = zlib.decompressobj()
    try:
        packed = base64.b64decode(text, validate=True)
        planes = inflater.decompress(packed, 4 * MOST_PROOF_LITERALS + 1)
    except (ValueError, zlib.error):
        raise damaged from None
    if len(planes) > 4 * MOST_PROOF_LITERALS:
        raise ProofTooLarge("the proof is too large to check")
    if not inflater.eof or inflater.unused_data or len(planes) % 4:
        raise damaged
    interleaved = np.frombuffer(planes, np.uint8).reshape(4, len(planes) // 4).T.tobytes()
    return np.frombuffer(interleaved, "<i4").astype(np.int32)
