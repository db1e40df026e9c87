"""`mcsopt schedule` and `mcsopt pack`."""

import contextlib
import os
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

import click

from mcsopt.cli import flags
from mcsopt.cli.console import on_terminal, say, show_status, working
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS, Words
from mcsopt.reading.hints import Hints
from mcsopt.support.errors import InputError

if TYPE_CHECKING:
    from mcsopt.methods.keywords import SolveOptions
    from mcsopt.problem.options import Progress

_SECONDS_BETWEEN_UPDATES = 0.05


@click.command(short_help="Schedule jobs on clusters.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@flags.together(flags.machines, flags.clusters, flags.outputs, flags.machine_numbers, flags.as_json)
@flags.slurm
@click.option("--only-cluster", type=int, metavar="K", help="Print only the ids on this cluster.")
@flags.together(flags.method("schedule"), flags.solver, flags.one_run)
@flags.together(flags.job_columns, flags.reading)
def schedule(
    files: tuple[str, ...], machines: list[str] | None, clusters: int | None, **options: object
) -> None:
    """Schedule the jobs in FILE so that the last one ends as early as possible.

    FILE is a table with the columns duration,machines and optionally id and quantity (CSV, TSV,
    xlsx, JSON), an SWF log or sacct output, or - for standard input. Several files of one format
    are one input.
    """
    if options["slurm"] and not options["keep_running"]:
        options["keep_running"] = None  # Implied, if the input is a queue.
    if options["only_cluster"] is not None:
        files = tuple(sorted(files))  # A shell sorts by its machine's language.
    _solve_files(files, JOB_WORDS, machines, clusters, options)


@click.command(short_help="Pack rectangles into strips.")
@click.argument("file")
@flags.together(flags.width, flags.strips, flags.outputs, flags.cuts, flags.as_json)
@flags.together(flags.method("pack"), flags.solver, flags.one_run)
@flags.together(flags.rectangle_columns, flags.reading)
def pack(file: str, width: list[str] | None, strips: int | None, **options: object) -> None:
    """Pack the rectangles in FILE as low as possible.

    FILE is a table with the columns width,height and optionally id and quantity (CSV, TSV, xlsx,
    JSON), a strip packing benchmark, or - for standard input.
    """
    _solve_files([file], RECTANGLE_WORDS, width, strips, options)


def _solve_files(
    files: Sequence[str],
    words: Words,
    sizes: list[str] | None,
    count: int | None,
    options: flags.Typed,
) -> None:
    from mcsopt.api import solve
    from mcsopt.cli.outputs import Outputs
    from mcsopt.problem.groups import Groups
    from mcsopt.problem.inputs.merging import ids_on, share_input
    from mcsopt.problem.options import Options
    from mcsopt.problem.result import Result
    from mcsopt.reading.files import read_items
    from mcsopt.reading.saved.as_input import SavedItems
    from mcsopt.reading.saved.start import read_start

    wanted, hints = Outputs.take_from(options), Hints.take_from(options)
    start, cluster = options.pop("start"), options.pop("only_cluster", None)
    options = flags.given(options)
    Options(**options)
    sources = [*files, str(hints.current_ids)] if hints.current_ids else files
    wanted.check_paths(*sources)
    if cluster is not None and (wanted.as_json or "-" in wanted.paths):
        raise click.UsageError("--only-cluster needs standard output for itself")
    items = read_items(files, words, hints)
    items.warn_of_axes()
    instance = items.on(sizes, count)
    if cluster is not None:
        instance = share_input(instance, cluster, options.get("time_limit"))
        options["time_limit"] = 0
    wanted.check_fit(instance, *sources)
    if start is not None:
        if isinstance(instance, Groups):
            raise click.UsageError("--start is for one plan; drop it or --group-by")
        options["start"] = read_start(start, instance)
    elif isinstance(items, SavedItems) and items.saved.limit and "method" not in options:
        with contextlib.suppress(InputError):  # Unless a flag spoils it, this plan meets the limit.
            options["start"] = read_start(items.source, items.on(sizes, count))
    if "export_models" in options:
        _make_folder(options["export_models"])
    if on_terminal():
        options["callback"] = LiveProgress(words.objective)
    with working():
        result = solve(instance, **cast("SolveOptions", options))
    if isinstance(items, SavedItems) and isinstance(result, Result):
        items.require_limit(result)
    if result.interrupted:
        say("interrupted; this is the best plan so far")
    wanted.write(result)
    if cluster is None or isinstance(result, Groups):
        wanted.print(result)
    else:
        click.echo("".join(f"{name}\n" for name in ids_on(result.plan, cluster)).encode(), nl=False)
    if isinstance(result, Groups) and result.unplanned:
        raise KeyboardInterrupt


def _make_folder(folder: str) -> None:
    from mcsopt.support.atomic import check_writable

    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None
    check_writable(os.path.join(folder, "model.lp"))


class LiveProgress:
    def __init__(self, objective: str) -> None:
        self._objective = objective
        self._next_update = 0.0

    def __call__(self, progress: "Progress") -> None:
        if time.monotonic() >= self._next_update:
            self._next_update = time.monotonic() + _SECONDS_BETWEEN_UPDATES
            show_status(
                f"{progress.seconds:.1f} s  {self._objective} {progress.objective:,}  "
                f"bound {progress.lower_bound:,}  gap {progress.gap:.2%}  (Ctrl-C keeps this plan)"
            )
