"""Standard error: notes, errors and live progress. Standard output holds only the answer."""

import contextlib
import logging
import os
import shutil
import sys
from collections.abc import Iterator

FAULT = 1
UNUSABLE = 2
INTERRUPTED = 130

_ERASE_LINE = "\r\x1b[K"


def on_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def say(message: str) -> None:
    """One line, without the control characters that a file or its name may hold."""
    line = "".join(c if c.isprintable() else " " for c in message)
    print(f"{_ERASE_LINE if on_terminal() else ''}mcsopt: {line}", file=sys.stderr, flush=True)


def show_status(text: str) -> None:
    """A line that the next one replaces. Nothing is shown unless there is a terminal."""
    if on_terminal():
        line = "".join(filter(str.isprintable, text))[: shutil.get_terminal_size().columns - 1]
        print(_ERASE_LINE + line, end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def working() -> Iterator[None]:
    """Send whatever a solver prints to standard error, and erase the status line afterwards."""
    sys.stdout.flush()
    stdout = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)
        show_status("")


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextlib.contextmanager
def showing_log() -> Iterator[None]:
    log, handler = logging.getLogger("mcsopt"), _Handler()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
