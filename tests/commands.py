"""Run the command line inside the test's process."""

import contextlib
import io
import json
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from mcsopt.cli import main

ROOT = Path(__file__).parent.parent
JOBS = ROOT / "examples" / "jobs.csv"
ITEMS = ROOT / "examples" / "items.csv"
MCSOPT = [sys.executable, "-m", "mcsopt"]


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def refusal(self, status=2):
        """The one line of a command that failed."""
        assert (self.status, self.out) == (status, ""), self
        errors = [line for line in self.err.splitlines() if line.startswith("mcsopt: error: ")]
        assert errors == self.err.splitlines()[-1:] != [], self.err
        return errors[0]


def run(*arguments, stdin=b""):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin))),
    ):
        status = main([str(argument) for argument in arguments])
    return Ran(status, out.buffer.getvalue().decode(errors="replace"), err.getvalue())
