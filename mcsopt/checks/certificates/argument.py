"""What every kind of certificate declares, and typed access to its untrusted data."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from mcsopt.problem.instance import Instance
from mcsopt.problem.rule_table import Rule
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import VerificationError

Certificate = Mapping[str, object]

_MAX_LISTED = 4096


class Argument(NamedTuple):
    """`proves` gives a certificate's bound, and is sound if no rule but `rules` is in force.

    It reads all of `keys` that the certificate has, and refuses one that is too costly to check.
    """

    proves: Callable[[Instance, Certificate], int]
    rules: tuple[Rule, ...]
    keys: tuple[str, ...] = ()


def only_keys(given: Iterable[object], keys: Iterable[str]) -> None:
    """A key that no check reads would pass for checked."""
    if unknown := set(map(str, given)).difference(keys):
        raise VerificationError(
            f"the certificate has a key that its check does not read, {min(unknown)[:60]!a}"
        )


def whole_number(certificate: Certificate, key: str, low: int, high: int) -> int:
    value = certificate.get(key)
    if type(value) is not int or not low <= value <= high:
        raise VerificationError(f"the certificate's {key} must be a whole number, {low} to {high}")
    return value


def whole_numbers(certificate: Certificate, key: str, low: int, high: int) -> IntArray:
    values = certificate.get(key)
    if not isinstance(values, list) or len(values) > _MAX_LISTED:
        raise VerificationError(f"the certificate's {key} must be a list of at most {_MAX_LISTED}")
    return np.array([whole_number({key: value}, key, low, high) for value in values], np.int64)
