"""The ids that are to be planned, from a file with one on each line, or from a list."""

import os
from collections.abc import Iterable

from mcsopt.reading.source import decode, fetch
from mcsopt.support.atomic import PathLike
from mcsopt.support.errors import InputError


def read_current_ids(given: PathLike | Iterable[object]) -> list[str]:
    if isinstance(given, str | os.PathLike) or hasattr(given, "read"):
        source = fetch(given)  # type: ignore[arg-type]
        text = decode(source)
        try:
            text.encode()
        except UnicodeError:
            raise InputError(f"{source.name}: is not UTF-8; save it as that") from None
        return list(filter(None, map(str.strip, text.split("\n"))))
    if not isinstance(given, Iterable):
        raise InputError(f"current_ids: expected a file or a list of ids, not {given!r}")
    return list(map(str, given))
