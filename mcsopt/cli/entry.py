"""Run a command, and turn each failure into one line and an exit status."""

import os
import sys
from collections.abc import Sequence

import click

from mcsopt import __version__
from mcsopt.cli import cutting, planning, results, solving
from mcsopt.cli.console import FAULT, INTERRUPTED, UNUSABLE, say, showing_log
from mcsopt.support.errors import McsoptError, VerificationError

_BROKEN_PIPE = 141


@click.group(
    commands=[
        solving.schedule,
        solving.pack,
        cutting.cut,
        results.verify,
        results.plot,
        results.export,
        results.backends,
        results.compile_kernels,
        planning.size,
        planning.compare,
        planning.batch,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Example: mcsopt schedule jobs.csv --machines 16 --clusters 3 -o plan.csv",
)
@click.version_option(__version__, prog_name="mcsopt")
def commands() -> None:
    """Schedule parallel jobs on clusters, pack strips and cut sheets or bars, with proof."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. A failure is one line on standard error."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with showing_log(), commands.make_context("mcsopt", arguments or ["--help"]) as context:
            return commands.invoke(context) or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "mcsopt"
        return _fail(f"{error.format_message()} (see {command} --help)", UNUSABLE)
    except VerificationError as error:
        return _fail(str(error), FAULT)
    except McsoptError as error:
        return _fail(str(error), UNUSABLE)
    except MemoryError:
        return _fail("out of memory; use a smaller input or a larger machine", UNUSABLE)
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        _abandon_stdout()
        return _BROKEN_PIPE
    except OSError as error:
        _abandon_stdout()
        return _fail(f"{error.filename or 'standard output'}: {error.strerror or error}", UNUSABLE)


def _fail(message: str, status: int) -> int:
    say(f"error: {message}")
    return status


def _abandon_stdout() -> None:
    """Keep Python from failing once more when it flushes at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
