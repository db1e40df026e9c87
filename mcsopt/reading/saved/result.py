"""Open RESULT.json, of every format that a release has written, and verify it."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar, overload

import numpy as np

from mcsopt.checks import Verdict, verify
from mcsopt.problem import limits
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import MAX_COORDINATE, Plan, placement_columns
from mcsopt.problem.result import Bound, Promise, Result, TooFew
from mcsopt.reading.saved.cut_result import cost_of, cut_plan_of, order_of
from mcsopt.reading.saved.fields import NUMBER, Fields, Malformed, parse
from mcsopt.reading.saved.instance import instance_of, with_traced_height, words_of
from mcsopt.reading.source import Readable, Source, decode, decompress, fetch
from mcsopt.support.errors import InputError, VerificationError
from mcsopt.support.texts import plain, to_json

_Answer = TypeVar("_Answer", Result, CutResult)
_LATEST_FORMAT = 3
RECORDS = ("method", "seconds", "trace")  # Nothing can check these.


@overload
def load(file: Readable) -> Result: ...
@overload
def load(file: Readable, kind: type[_Answer]) -> _Answer: ...
def load(file: Readable, kind: type = object) -> object:
    """Open a saved result and verify it. A fault in it raises VerificationError.

    A file of `cut` gives a `CutResult`. With a `kind`, a result of the other kind is refused.
    """
    result = load_verified(file)[0]
    if not isinstance(result, kind):
        raise InputError(f"the file holds a {type(result).__name__}, not a {kind.__name__}")
    return result


def load_verified(
    file: Readable | Source, strict: bool = False
) -> tuple[Result | CutResult, Verdict]:
    source = fetch_result(file)
    try:
        document = Fields(parse(decode(source), source.name))
        version = format_of(document, source.name)
        try:
            is_cut = document.text("problem") == "cut"
            result = _cut_result(document, version) if is_cut else _result(document, version)
            stated = _stated_summary(document, result.summary())
            document.finish()
            verdict = verify(result, strict=strict)
        except InputError as error:
            raise VerificationError(str(error)) from None
        _check_summary(stated, result.summary())
    except Malformed as error:
        raise not_a_result(source, error) from None
    except VerificationError as error:
        raise VerificationError(f"{source.name}: {error}") from None
    return result, verdict


def fetch_result(file: Readable | Source) -> Source:
    """The bytes, unpacked. A small archive may not swell into a file that exhausts the memory."""
    source = fetch(file, limits.MAX_RESULT_BYTES)
    most = max(limits.MAX_UNPACKED_BYTES, limits.MAX_UNPACKED_RATIO * len(source.data))
    return decompress(source, min(most, limits.MAX_RESULT_BYTES))


def format_of(document: Fields, place: str) -> int:
    if not 1 <= (version := document.take("format", int)) <= _LATEST_FORMAT:
        raise InputError(
            f"{place}: has format {version}, and this release reads formats 1 to {_LATEST_FORMAT}; "
            "upgrade mcsopt"
        )
    return version


def not_a_result(source: Source, error: Malformed) -> InputError:
    return InputError(
        f"{source.name}: is not a result file: {error}; write one with -o RESULT.json"
    )


def _result(document: Fields, version: int) -> Result:
    instance = instance_of(document.part("instance"), words_of(document.text("problem")))
    for rule in instance.rules.in_force:
        if rule.format > version:
            raise Malformed(f"it has rules, which need format {rule.format}")
    trace, traced = document.data("trace"), Fields(document.take("trace"), "trace")
    instance = with_traced_height(instance, traced)
    placed, proof = document.part("plan"), document.part("certificate")
    columns = [placed.column(name, places) for name, places in placement_columns(instance).items()]
    return Result(
        Plan(instance, *columns),
        bound_of(proof.part("bound"), instance.height_decimals),
        document.text("method"),
        _promise(proof, instance.height_decimals),
        seconds_of(document),
        trace,
        _too_few(proof, traced, instance),
    )


def _cut_result(document: Fields, version: int) -> CutResult:
    if version < _LATEST_FORMAT or document.text("method") != "auto":
        raise Malformed("a result of cut has format 3, and the method auto")
    order, proof = order_of(document.part("instance")), document.part("certificate").part("bound")
    value = cost_of(proof, "value", order.cost_decimals)
    return CutResult(
        cut_plan_of(document.part("plan"), order),
        Bound(value, proof.text("source"), proof.data("data")),
        seconds_of(document),
        document.data("trace"),
    )


def bound_of(part: Fields, decimals: int) -> Bound:
    return Bound(part.number("value", decimals), part.text("source"), part.data("data"))


def seconds_of(document: Fields) -> float:
    if not 0 <= (seconds := float(str(document.take("seconds", *NUMBER)))) < math.inf:
        raise Malformed("'seconds' is no length of time")
    return seconds


def _promise(proof: Fields, along: int) -> Promise | None:
    if proof.take("promise") is None:
        return None
    promised = proof.part("promise")
    if not re.fullmatch(r"[0-9]{1,100}(/[1-9][0-9]{0,100})?", ratio := promised.text("ratio")):
        raise Malformed("'ratio' is not a fraction")
    return Promise(Fraction(ratio), promised.number("additive", along))


def _too_few(proof: Fields, trace: Fields, instance: Instance) -> TooFew | None:
    found = None
    if "fewer_sheets" in trace:  # Where formats 1 and 2 have it, with its value on the grid.
        part = trace.part("fewer_sheets")
        value = part.whole("value", 0, MAX_COORDINATE)
        bound = Bound(value, part.text("source"), part.data("certificate"))
        found = TooFew(part.whole("count", 1, limits.MAX_CLUSTERS), bound)
    if "too_few" not in proof:
        return found
    part = proof.part("too_few")
    count = part.whole("count", 1, limits.MAX_CLUSTERS)
    stated = TooFew(count, bound_of(part.part("bound"), instance.height_decimals))
    if found not in (None, stated):
        raise VerificationError("the trace and the certificate differ on how many are too few")
    return stated


def _stated_summary(document: Fields, summary: Mapping[str, object]) -> dict[str, object]:
    """The figures of the file's summary, which the plan and its bound must bear out."""
    stated = {}
    for name in summary:
        if name not in RECORDS:
            value = document.take(name, str, bool, dict, type(None), *NUMBER)
            stated[name] = document.data(name) if isinstance(value, dict) else plain(value)
            if stated[name] is None and value is not None:
                raise Malformed(f"{name!r} is no finite number")
    return stated


def _check_summary(stated: Mapping[str, object], summary: Mapping[str, object]) -> None:
    for name, value in stated.items():
        if not _same(value, summary[name]):
            raise VerificationError(
                f"{name} is given as {to_json(value)[:100]}, but the plan and its bound give "
                f"{to_json(summary[name])}"
            )


def _same(stated: object, true: object) -> bool:
    if isinstance(true, dict) and isinstance(stated, dict):
        return stated.keys() == true.keys() and all(_same(stated[key], true[key]) for key in true)
    true = None if true == math.inf else true  # The gap to a cost of 0.
    return stated == true and isinstance(stated, bool) == isinstance(true, bool | np.bool_)
