"""`mcsopt size`, `mcsopt compare` and `mcsopt batch`."""

import contextlib
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import click

from mcsopt.cli import flags
from mcsopt.cli.console import INTERRUPTED, on_terminal, say, show_status, working
from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.lengths import Length, typed_length
from mcsopt.problem.limits import MAX_BATCH_RUNS
from mcsopt.problem.words import Words
from mcsopt.reading.hints import Hints
from mcsopt.support.errors import InputError


def _height(text: str) -> Length:
    try:
        return typed_length(text)
    except ValueError:
        with contextlib.suppress(ValueError):  # Such as 7/2, which no cell may hold.
            return Length(flags.ratio(text), None)
        raise


@click.command(short_help="Find how many clusters or strips meet a deadline.")
@click.argument("file")
@click.option("--machines", type=flags.sizes, metavar="M", help="Machines in a cluster.")
@click.option("--deadline", type=flags.amount_or_time, metavar="D", help="When all jobs must end.")
@click.option("--width", type=flags.lengths, metavar="W", help="Width of a strip.")
@click.option("--height", type=_height, metavar="H", help="Height of a strip or sheet.")
@flags.together(flags.outputs, flags.machine_numbers, flags.cuts, flags.slurm, flags.as_json)
@flags.together(flags.method(), flags.solver, flags.reading_either)
def size(file: str, deadline: tuple[Fraction, bool] | None, **options: Any) -> int:
    """Find the fewest clusters that finish the jobs in FILE by a deadline, and the number below
    which that is provably impossible. For rectangles, give --width and --height.
    """
    from mcsopt.cli.outputs import Outputs
    from mcsopt.planning import sizing
    from mcsopt.reading.files import read_items
    from mcsopt.reading.items.lengths import exact_in_unit

    machines, width, height = (options.pop(name) for name in ("machines", "width", "height"))
    words = flags.problem_of(
        {"machines": machines, "deadline": deadline}, {"width": width, "height": height}
    )
    wanted = Outputs.take_from(options)
    wanted.check_paths(file)
    items = read_items(file, words, Hints.take_from(options))
    instance = items.on(machines or width)
    wanted.check_fit(instance, file)
    parts = instance.values() if isinstance(instance, Groups) else [instance]
    unit = next((part.unit for part in parts), None)
    if deadline is None and height is None:  # A result of `size` has its own.
        if (saved := next((part.rules.limit for part in parts), None)) is None:
            raise click.UsageError("give --deadline for jobs, or --height for rectangles")
        deadline = saved, False
    limit, has_unit = deadline or (exact_in_unit(height, "height", unit), False)
    if width and height:
        items.warn_of_axes(wide_sheets=typed_length(width[0]).to(unit) > limit)
    if has_unit and items.seconds_per_unit:
        limit /= items.seconds_per_unit
    elif has_unit:
        raise InputError(
            f"{items.place}: the deadline has a unit, but the durations have none; "
            "give it as a bare number, or name their unit with --duration-unit"
        )
    with working():
        answer = sizing.size(
            instance,
            deadline=limit,
            progress=lambda count: show_status(f"trying {count:,} {items.words.cluster}s"),
            **flags.given(options),
        )
    wanted.write(
        answer.map(lambda each: each.result) if isinstance(answer, Groups) else answer.result
    )
    wanted.print(answer)
    return _status(answer.interrupted, "fewer may be enough")


@click.command(short_help="Run every method on one file.")
@click.argument("file")
@flags.together(flags.machines, flags.clusters, flags.width, flags.strips)
@click.option("--methods", metavar="A,B", help="Only these methods [all that apply].")
@click.option("-o", "--output", metavar="FILE", help="Save the table (.csv, .xlsx).")
@flags.together(flags.as_json, flags.solver, flags.reading_either, flags.partition)
def compare(file: str, methods: str | None, output: str | None, **options: Any) -> int:
    """Run every method on FILE, and show plan, bound, guarantee and time side by side.

    Each method gets --time-limit, by default 5 seconds.
    """
    from mcsopt.cli.outputs import Outputs, check_destinations
    from mcsopt.planning import comparison, report
    from mcsopt.reading.files import read_items
    from mcsopt.writing.saving import format_of

    words, sizes, count = _clusters_or_strips(options)
    wanted = Outputs([output] if output else [], as_json=options.pop("as_json"))
    if output:
        format_of(output, report.SUFFIXES)
        check_destinations([output], [file])
    instance = read_items(file, words, Hints.take_from(options)).on(sizes, count)
    with working():
        table = comparison.compare(
            instance,
            methods=methods and [name.strip() for name in methods.split(",")],
            progress=lambda name: show_status(f"running {name}"),
            **flags.given(options),
        )
    if output:
        table.save(output)
    wanted.print(table)
    return _status(table.interrupted, "the table is incomplete")


def _size_sweep(text: str) -> list[list[str]]:
    return [flags.sizes(part, "+") for part in text.split(",")]


def _width_sweep(text: str) -> list[list[str]]:
    return [flags.lengths(part, "+") for part in text.split(",")]


def _count_sweep(text: str) -> list[int]:
    counts: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,9})(?:-(\d{1,9}))?\s*", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= MAX_BATCH_RUNS or span[0] == 0:
            raise ValueError(f"{part!r} is not a count like 4, or a range like 1-8")
        counts += span
    return counts


@click.command(short_help="Solve many files, or sweep over sizes, into one table.")
@click.argument("files", nargs=-1, required=True)
@click.option("--machines", type=_size_sweep, metavar="M,M", help="Sizes to try; 128+64 is one.")
@click.option("--clusters", type=_count_sweep, metavar="N,N", help="Counts to try: 1,2,4 or 1-8.")
@click.option("--width", type=_width_sweep, metavar="W,W", help="Widths to try; 100+60 is one.")
@click.option("--strips", type=_count_sweep, metavar="N,N", help="Counts to try: 1,2,4 or 1-8.")
@click.option("-o", "--output", metavar="TABLE.csv", help="Save each row; a rerun resumes.")
@click.option("--workers", type=click.IntRange(1, 1024), metavar="P", help="Local processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
@flags.together(flags.as_json, flags.method(), flags.solver, flags.reading_either, flags.partition)
def batch(files: tuple[str, ...], output: str | None, scheduler: str | None, **options: Any) -> int:
    """Solve each of FILES for each size and count, with one row of a table for each run.

    A run that fails is a row with its error. With -o, the same command resumes where it stopped.
    """
    from mcsopt.cli.outputs import Outputs
    from mcsopt.planning import batches, executors

    _clusters_or_strips(dict(options))
    if scheduler and options["workers"]:
        raise click.UsageError("--workers counts local processes; drop it or --scheduler")
    wanted = Outputs(as_json=options.pop("as_json"))
    with contextlib.ExitStack() as stack:
        stack.enter_context(working())
        executor = stack.enter_context(executors.on_dask(scheduler)) if scheduler else None
        table = batches.batch(
            files, output=output, executor=executor, progress=_show_row, **flags.given(options)
        )
    wanted.print(table)
    if failed := sum(row["status"] == "error" for row in table):
        say(f"{failed:,} of {len(table):,} runs failed; see the column 'error'")
    return _status(table.interrupted, "run it again to resume" if output else "nothing is saved")


def _show_row(done: int, total: int, row: Mapping[str, object]) -> None:
    text = f"{done:,}/{total:,} {row['file']}: {row['status']}"
    (show_status if on_terminal() else say)(text)


def _clusters_or_strips(options: flags.Typed) -> tuple[Words | None, list[str] | None, int | None]:
    jobs = {name: options.pop(name) for name in ("machines", "clusters")}
    rectangles = {name: options.pop(name) for name in ("width", "strips")}
    words = flags.problem_of(jobs, rectangles)
    sizes, count = (jobs if flags.given(jobs) else rectangles).values()
    return words, sizes, count


def _status(interrupted: bool, consequence: str) -> int:
    if interrupted:
        say(f"interrupted; {consequence}")
    return INTERRUPTED if interrupted else 0
