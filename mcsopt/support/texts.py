"""Values as strict JSON, and text that a spreadsheet will not run."""

import json
import math
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

FORMULA = re.compile(r"(?![-+]?[0-9]+(\.[0-9]+)?\Z)(\s*[-=+@]|[\t\r])")


class Literal(str):
    """A JSON number with a point or an exponent, kept as written so that no digit is lost."""

    __slots__ = ()


def to_json(value: object, indent: int | None = None) -> str:
    """Strict JSON, also for a trace that holds NumPy numbers, fractions or infinities."""
    return json.dumps(plain(value), indent=indent, allow_nan=False)


def plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(name): plain(part) for name, part in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    if isinstance(value, Literal | Fraction | float):
        return float(value) if math.isfinite(float(value)) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def defused(text: str) -> str:
    """Text that a spreadsheet would run as a formula, behind the apostrophe that marks it text."""
    return "'" + text if FORMULA.match(text) else text


def abridged(texts: Iterable[str], most: int = 4) -> str:
    """The different texts, or of more than a few, the first and the last."""
    distinct = list(dict.fromkeys(texts))
    return " / ".join(distinct) if len(distinct) <= most else f"{distinct[0]} … {distinct[-1]}"
