"""A refutation as a certificate holds it, and its check. docs/exact.md gives the argument."""

import base64
import hashlib
import json
import zlib
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcsopt.checks.certificates.argument import Argument, Certificate, whole_number
from mcsopt.checks.proofs.encoding import Encoding
from mcsopt.checks.proofs.formula import Formula, Int32Array, ProofTooLarge
from mcsopt.checks.proofs.grid import Grid
from mcsopt.checks.proofs.pairs import Pairs
from mcsopt.checks.proofs.question import HONOURS, Question, question_of
from mcsopt.checks.proofs.replay import Proof, Replay
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import MAX_COORDINATE
from mcsopt.support.errors import VerificationError

SOURCE = "refutation"
ENCODINGS: dict[str, type[Encoding]] = {"pairs": Pairs, "grid": Grid}
MOST_PROOF_LITERALS = 3_000_000
# Digests of the last few refutations that passed. A run replays its proof within its time limit,
# and need not do so again in its final check.
_replayed: deque[bytes] = deque(maxlen=16)


class Refutation(NamedTuple):
    """The claim that no plan is as low as `height`, in the question's steps, with its proof."""

    encoding: str
    question: Question
    height: int
    proof: Proof

    @classmethod
    def read(cls, instance: Instance, certificate: Certificate) -> "Refutation":
        encoding = certificate.get("encoding")
        if not isinstance(encoding, str) or encoding not in ENCODINGS:
            raise VerificationError(f"the certificate's encoding must be {' or '.join(ENCODINGS)}")
        horizon = whole_number(certificate, "horizon", 0, MAX_COORDINATE)
        height = whole_number(certificate, "refutes", 0, horizon)
        question = question_of(instance, horizon)
        if certificate.get("fingerprint") != _fingerprint(question, horizon, height):
            raise VerificationError("the proof was made for another instance or height")
        proof = Proof(_unpack(certificate.get("lemmas")), _unpack(certificate.get("lifetimes")))
        return cls(encoding, question, height // question.step, proof)

    @property
    def bound(self) -> int:
        return (self.height + 1) * self.question.step

    def certificate(self) -> dict[str, object]:
        horizon, height = (self.question.step * n for n in (self.question.horizon, self.height))
        return {
            "encoding": self.encoding,
            "horizon": horizon,
            "refutes": height,
            "fingerprint": _fingerprint(self.question, horizon, height),
            "lemmas": _pack(self.proof.lemmas),
            "lifetimes": _pack(self.proof.lifetimes),
        }

    def formula(self) -> Formula:
        formula = Formula()
        formula.add_one([ENCODINGS[self.encoding](self.question, formula).ends_by(self.height)])
        return formula

    def replay(self) -> Iterator[int]:
        """Yields the number of lemmas used, now and then and at the contradiction, or raises."""
        replay = Replay(self.formula(), self.proof)
        while not replay.advance():
            yield replay.lemmas_used
        _replayed.append(self.cut_to(replay.lemmas_used).digest())
        yield replay.lemmas_used

    def cut_to(self, lemmas: int) -> "Refutation":
        ends = np.append(0, np.flatnonzero(self.proof.lemmas == 0) + 1)
        proof = Proof(self.proof.lemmas[: ends[lemmas]], self.proof.lifetimes[:lemmas])
        return self._replace(proof=proof)

    def digest(self) -> bytes:
        claim = json.dumps([self.encoding, self.question, self.height]).encode()
        parts = [claim, *(numbers.tobytes() for numbers in self.proof)]
        return b"".join(hashlib.sha256(part).digest() for part in parts)


def _refutation_bound(instance: Instance, certificate: Certificate) -> int:
    refutation = Refutation.read(instance, certificate)
    if refutation.digest() not in _replayed:
        *_, used = refutation.replay()
        if used < len(refutation.proof.lifetimes):
            raise VerificationError("the proof goes on after its contradiction")
    return refutation.bound


_KEYS = ("encoding", "horizon", "refutes", "fingerprint", "lemmas", "lifetimes")
REFUTATION = Argument(_refutation_bound, HONOURS, _KEYS)


def _fingerprint(question: Question, horizon: int, height: int) -> str:
    """It only tells a misplaced proof from a wrong one. The replay does not rest on it."""
    return hashlib.sha256(json.dumps([question, horizon, height]).encode()).hexdigest()[:32]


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
