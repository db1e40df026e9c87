"""From a path or a stream to bytes, and from bytes to text."""

import bz2
import codecs
import contextlib
import gzip
import io
import logging
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable
from typing import IO, NamedTuple

from mcsopt.problem import limits
from mcsopt.support.atomic import PathLike
from mcsopt.support.errors import InputError

Readable = PathLike | IO[str] | IO[bytes]

_log = logging.getLogger("mcsopt")

_COMPRESSED: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""<\?xml[^>]{0,40}encoding=["']([-\w]+)""")
# Other scripts put their high bytes in long runs, or away from any ASCII letter.
_NOT_WESTERN = re.compile(
    rb"[\x81-\x83\x86-\x90\x98\x9b\x9d]|[\x80-\xff]{3}|(?<![A-Za-z])[\xc0-\xff][\x80-\xff](?![A-Za-z])"
    rb"|[\xc2-\xc5][\x80-\xbf]"
)


class Source(NamedTuple):
    """A file's bytes, and the name by which messages call it."""

    name: str
    data: bytes


def fetch(file: Readable | Source, limit: int | None = None) -> Source:
    """The bytes of a path, of an open file, or of standard input for "-"."""
    if isinstance(file, Source):
        return file
    limit = limit or limits.MAX_INPUT_BYTES
    if isinstance(file, str) and file == "-":
        return Source("standard input", _read(sys.stdin.buffer, "standard input", limit))
    if not isinstance(file, str | os.PathLike):
        if not hasattr(file, "read"):
            raise InputError(f"expected a path or an open file, not {type(file).__name__}")
        name = str(getattr(file, "name", "input"))
        return Source(name, _read(file, name, limit))
    name = os.fspath(file)
    try:
        with open(name, "rb") as stream:
            check_size(name, os.fstat(stream.fileno()).st_size, limit)
            return Source(name, _read(stream, name, limit))
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None


def decompress(source: Source, limit: int | None = None) -> Source:
    """Undo gzip, bzip2 or xz, whatever the file is called."""
    for magic, opener in _COMPRESSED.items():
        if source.data.startswith(magic):
            try:
                with opener(io.BytesIO(source.data)) as stream:
                    data = _read(stream, source.name, limit or limits.MAX_INPUT_BYTES)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"{source.name}: the archive is damaged: {error}") from None
            return Source(source.name, data)
    return source


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{name}: holds more than the limit of {limit:,} bytes; "
            "split it, or leave out the columns that are not needed"
        )


def decode(source: Source, encoding: str | None = None) -> str:
    """The text, with "\\n" for every line end.

    Bytes of an unknown code page become lone surrogates: they matter only in a cell that is used.
    """
    name, data = source
    encoding = _marked_encoding(data) or encoding
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(source)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try cp1252, cp1251 or gbk") from None
    except UnicodeError as error:
        raise InputError(
            f"{name}: is not {encoding} text ({error}); name its encoding with --encoding"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _read(stream: IO[str] | IO[bytes] | io.BufferedIOBase, name: str, limit: int) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(2**24):
        pieces.append(piece.encode("utf-8", "replace") if isinstance(piece, str) else piece)
        size += len(pieces[-1])
        check_size(name, size, limit)
    return b"".join(pieces)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero half of each ASCII character.
    even, odd = data[0:64:2], data[1:64:2]
    if len(odd) >= 4 and 0 not in even and 2 * odd.count(0) > len(odd):
        return "utf-16-le"
    if len(odd) >= 4 and 0 not in odd and 2 * even.count(0) > len(even):
        return "utf-16-be"
    return None


def _decode_unmarked(source: Source) -> str:
    try:
        return source.data.decode()
    except UnicodeDecodeError:
        if declared := _DECLARED.match(source.data):
            with contextlib.suppress(LookupError, UnicodeError):
                return source.data.decode(declared[1].decode())
        if source.data.startswith(codecs.BOM_UTF8) or _NOT_WESTERN.search(source.data):
            return source.data.decode(errors="surrogateescape")
    _log.warning(
        "%s: not UTF-8, so read as cp1252 (Western European); --encoding names another",
        source.name,
    )
    return source.data.decode("cp1252")
