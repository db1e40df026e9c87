"""Write a file whole or not at all."""

import contextlib
import errno
import os
import shutil
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from mcsopt.support.errors import InputError

PathLike = str | os.PathLike[str]


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """A stream whose content replaces `path` once it is complete and on the disk."""
    if os.fspath(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with _reporting(path):
        if is_device(path):
            with open(path, "wb") as device:
                yield device
            return
        target = _target(path)
        draft = _draft_of(target)
        try:
            unnamed = _open_unnamed(target.parent)
            with unnamed or open(draft, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
                if unnamed:
                    _give_name(unnamed, draft)
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


def check_writable(path: PathLike) -> None:
    """Raise now what `replacing` would raise after a long run."""
    if os.fspath(path) == "-" or is_device(path):
        return
    with _reporting(path):
        draft = _draft_of(_target(path))
        draft.touch(exist_ok=False)
        draft.unlink()


def is_device(path: PathLike) -> bool:
    """A terminal, a pipe or /dev/null: written to, never replaced."""
    try:
        mode = os.stat(path).st_mode
    except OSError:
        return False
    return stat.S_ISCHR(mode) or stat.S_ISFIFO(mode)


def identity_of(path: PathLike) -> tuple[int, int] | str:
    """The same for all the names of one file, whether it exists or not."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


def same_file(first: PathLike, second: PathLike) -> bool:
    return identity_of(first) == identity_of(second)


@contextlib.contextmanager
def _reporting(path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
        raise InputError(f"{os.fspath(path)}: cannot write it: {cause or error}") from error


def _target(path: PathLike) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    return target


def _draft_of(target: Path) -> Path:
    return target.with_name(f".mcsopt-{os.urandom(6).hex()}.tmp")


def _open_unnamed(folder: Path) -> IO[bytes] | None:
    """Linux can keep a draft nameless, so that even a killed process leaves nothing behind."""
    try:
        return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
    except (AttributeError, OSError):
        return None


def _give_name(stream: IO[bytes], draft: Path) -> None:
    try:
        # A directory descriptor makes Python call linkat, which alone follows the link.
        os.link(f"/proc/self/fd/{stream.fileno()}", draft, src_dir_fd=stream.fileno())
    except OSError:
        stream.seek(0)
        with open(draft, "xb") as copy:
            shutil.copyfileobj(stream, copy)
            copy.flush()
            os.fsync(copy.fileno())
