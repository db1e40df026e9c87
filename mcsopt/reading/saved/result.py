"""Open RESULT.json, of every format that a release has written, and verify it."""

import re
from fractions import Fraction

import numpy as np

from mcsopt.checks import Verdict, verify
from mcsopt.problem import limits
from mcsopt.problem.plan import Plan, placement_columns
from mcsopt.problem.result import Bound, Promise, Result
from mcsopt.reading.dialects.json_tables import parse_json
from mcsopt.reading.saved.fields import NUMBER, Malformed, Part, column, field, number
from mcsopt.reading.saved.instance import instance_of
from mcsopt.reading.source import Readable, Source, decode, decompress, fetch
from mcsopt.support.errors import InputError, VerificationError
from mcsopt.support.texts import plain, to_json

_FORMATS = (1, 2, 3)
_CHECKED_FIGURES = ("items", "skipped", "objective", "lower_bound", "bound_source", "gap", "status")


def load(file: Readable) -> Result:
    """Open a saved result and verify it. A fault in it raises VerificationError."""
    return load_verified(file)[0]


def load_verified(file: Readable | Source, strict: bool = False) -> tuple[Result, Verdict]:
    source = decompress(fetch(file, limits.MAX_RESULT_BYTES), limits.MAX_RESULT_BYTES)
    text = decode(source)
    try:
        if not text.lstrip().startswith("{"):
            raise Malformed("it is no JSON object")
        document = parse_json(text, source.name)
        del text
        if (version := field(document, "format", int)) not in _FORMATS:
            raise InputError(
                f"{source.name}: has format {version}, and this release reads formats 1 to 3; "
                "upgrade mcsopt"
            )
        try:
            result = _result(document)
        except InputError as error:
            raise VerificationError(str(error)) from None
        verdict = verify(result, strict=strict)
        _check_summary(document, result)
    except Malformed as error:
        raise InputError(
            f"{source.name}: is not a result file: {error}; write one with -o RESULT.json"
        ) from None
    except VerificationError as error:
        raise VerificationError(f"{source.name}: {error}") from None
    return result, verdict


def _result(document: Part) -> Result:
    instance = instance_of(field(document, "instance", dict), field(document, "problem", str))
    needed = max((rule.format for rule in instance.rules.in_force), default=1)
    if document["format"] < needed:
        raise Malformed(f"it has rules, which need format {needed}")
    placed, proof = field(document, "plan", dict), field(document, "certificate", dict)
    columns = [column(placed, name, places) for name, places in placement_columns(instance).items()]

    bound, along = field(proof, "bound", dict), instance.height_decimals
    promise = None
    if (promised := field(proof, "promise", dict, type(None))) is not None:
        ratio = field(promised, "ratio", str)
        if not re.fullmatch(r"[0-9]{1,100}(/[1-9][0-9]{0,100})?", ratio):
            raise Malformed("'ratio' is not a fraction")
        promise = Promise(Fraction(ratio), number(promised, "additive", along))
    return Result(
        Plan(instance, *columns),
        Bound(
            number(bound, "value", along),
            field(bound, "source", str),
            plain(field(bound, "data", dict)),
        ),
        field(document, "method", str),
        promise,
        float(str(field(document, "seconds", *NUMBER))),
        plain(field(document, "trace", dict)),
    )


def _check_summary(document: Part, result: Result) -> None:
    summary = result.summary()
    for name in (*_CHECKED_FIGURES, "guarantee"):
        stated = plain(field(document, name))
        if not _same(stated, summary[name]):
            raise VerificationError(
                f"{name} is given as {to_json(stated)[:100]}, but the plan and its bound give "
                f"{to_json(summary[name])}"
            )


def _same(stated: object, true: object) -> bool:
    if isinstance(true, dict) and isinstance(stated, dict):
        return all(_same(stated.get(name), value) for name, value in true.items())
    return stated == true and isinstance(stated, bool) == isinstance(true, bool | np.bool_)
