"""The flags that several commands share. Their names are those of the Python keywords."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import click

from mcsopt.methods.table import METHODS
from mcsopt.problem.inputs.lengths import Length, typed_length
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS, TIME_UNITS, Words
from mcsopt.reading.hints import DECIMAL_MARKS
from mcsopt.reading.units.durations import parse_duration

Command = Callable[..., object]
Decorator = Callable[[Command], Command]
Typed = dict[str, Any]  # What click made of the flags, by their keywords.

_DECIMAL = r"(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d{1,2})?"


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def ratio(text: str) -> Fraction:
    if not re.fullmatch(rf"{_DECIMAL}%?|\d{{1,30}}/[1-9]\d{{0,30}}", text):
        raise ValueError(f"{text!r} is not a number like 0.25, 1/4 or 25%")
    return Fraction(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def amount_or_time(text: str) -> tuple[Fraction, bool]:
    """A bare number, or the seconds in a time with a unit, and whether it had a unit."""
    if re.fullmatch(_DECIMAL, text):
        return Fraction(text), False
    try:
        value = parse_duration(text[:80], ratio)
    except ValueError:
        value = None
    if value is None:
        raise ValueError(f"{text!r} is not a number or a time like 90, 1.5h or 1-02:00:00")
    return value, True


def _bare(text: str) -> Length:
    return Length(Fraction(text if re.fullmatch(_DECIMAL, text) else 0), None)


def sizes(text: str, separator: str = ",", parse: Callable[[str], Length] = _bare) -> list[str]:
    parts = [part.strip() for part in text.split(separator)]
    for part in parts:
        if parse(part).amount <= 0:
            raise ValueError(f"{part!r} is not a positive number")
        if separator == "," and re.match(r"0\d", part):
            raise ValueError(f"write {text!r} without thousands commas, which here list sizes")
    return parts


def lengths(text: str, separator: str = ",") -> list[str]:
    return sizes(text, separator, typed_length)


def _resources(_: object, __: object, given: tuple[str, ...]) -> dict[str, list[str]] | None:
    resources: dict[str, list[str]] = {}
    for text in given:
        name, _, amounts = (part.strip() for part in text.rpartition("="))
        if not name or not amounts:
            raise click.BadParameter(f"{text!r} is not NAME=AMOUNT, as in memory=512G or gpus=8,4")
        if name in resources:
            raise click.BadParameter(
                f"{name!r} is given twice; list unequal clusters as {name}=8,4"
            )
        resources[name] = [amount.strip() for amount in amounts.split(",")]
    return resources or None


def _columns(*roles: str) -> Decorator:
    return together(
        *(
            click.option(f"--{role}-column", metavar="NAME", help=f"Read {role} from this column.")
            for role in roles
        )
    )


machines = click.option(
    "--machines", type=sizes, metavar="M", help="Machines in a cluster; 128,64 for unequal ones."
)
width = click.option(
    "--width",
    type=lengths,
    metavar="W",
    help="Width of a strip, as in 1200 or 48in; 100,60 for unequal ones.",
)
clusters = click.option("--clusters", type=int, metavar="N", help="Number of clusters [1].")
strips = click.option("--strips", type=int, metavar="N", help="Number of strips [1].")

job_columns = together(
    _columns("duration", "machines", "start", "end"),
    click.option(
        "--duration-unit",
        type=click.Choice(list(TIME_UNITS)),
        help="Unit of bare numbers and of the first part of 12:30.",
    ),
    click.option(
        "--resource",
        "resources",
        multiple=True,
        callback=_resources,
        metavar="NAME=AMOUNT",
        help="Each cluster has this much of the column NAME; 8,4 for unequal ones. Repeatable.",
    ),
    click.option("--release-column", metavar="NAME", help="No job starts before this time."),
    click.option("--after-column", metavar="NAME", help="Ids of the jobs that must end first."),
    click.option("--fixed-column", metavar="NAME", help="A job with a time here starts just then."),
    click.option(
        "--allowed-column",
        metavar="NAME",
        help="The clusters that a job may use: numbers from 0, or names of --partition.",
    ),
    click.option("--command-column", metavar="NAME", help="What --slurm submits for each job."),
    click.option(
        "--keep-running", is_flag=True, help="Fix the running jobs of a Slurm queue at 0."
    ),
    click.option(
        "--merge-by", metavar="NAME", help="Make one job of the rows with one value here."
    ),
    click.option(
        "--current-ids", metavar="FILE", help="Plan these ids; a new one gets the median."
    ),
)
rectangle_columns = together(
    _columns("width", "height", "rotate", "grain", "kind"),
    click.option("--rotate", is_flag=True, help="Let items turn, but for those with grain."),
    click.option("--spacing", "--kerf", metavar="S", help="Keep items this far apart."),
    click.option("--margin", metavar="M", help="Keep items this far from every edge."),
    click.option("--guillotine", is_flag=True, help="Allow only edge-to-edge cuts."),
)
reading = together(
    _columns("id", "quantity", "enabled"),
    click.option(
        "--group-by",
        multiple=True,
        metavar="NAME",
        help="One plan for each value of this column. Repeatable.",
    ),
    click.option(
        "--keep-column",
        multiple=True,
        metavar="NAME",
        help="Carry this column into the plan. Repeatable.",
    ),
    click.option("--skip-comments", is_flag=True, help="Pass over rows that begin with #."),
    click.option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="Code page of a file that is not Unicode."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
)
reading_either = together(job_columns, rectangle_columns, reading)


def method(problem: str | None = None) -> Decorator:
    names = [name for name, entry in METHODS.items() if problem in (None, *entry.problems)]
    return click.option("--method", metavar="NAME", help=f"{', '.join(names)} [auto].")


search = together(
    click.option(
        "--time-limit",
        type=lambda text: float(amount_or_time(text)[0]),
        metavar="SECONDS",
        help="Time for one plan; 0 for no search.",
    ),
    click.option(
        "--gap",
        type=lambda text: float(ratio(text)),
        metavar="G",
        help="Stop this close to the bound: 0.01 or 1%.",
    ),
    click.option("--seed", type=int, metavar="K", help="Seed of the search [0]."),
    click.option("--threads", type=int, metavar="T", help="Threads to use [all cores]."),
    click.option("--backend", metavar="NAME", help="LP solver; see `mcsopt backends` [highs]."),
)
solver = together(
    search,
    click.option("--polish", is_flag=True, default=None, help="Improve the method's plan."),
    click.option("--epsilon", type=ratio, metavar="E", help="Precision of aeptas [1/4]."),
    click.option(
        "--guess",
        type=click.Choice(["enumerate", "mip"]),
        help="How aeptas places the large items [enumerate].",
    ),
    click.option(
        "--no-shortcut",
        "shortcut",
        flag_value=False,
        default=None,
        help="Make two-approx run the approximation scheme.",
    ),
)
one_run = together(
    click.option("--start", metavar="FILE", help="Begin from this RESULT.json or plan table."),
    click.option("--export-models", metavar="DIR", help="Write each solved model to this folder."),
)

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, no text.")
machine_numbers = click.option(
    "--machine-numbers", is_flag=True, help="List each job's machines in the plan table."
)
cuts = click.option("--cuts", metavar="FILE", help="List the guillotine cuts in a saw's order.")
min_offcut = click.option(
    "--min-offcut", metavar="SIZE", help="The least offcut to keep, as 400x200 [the smallest part]."
)
offcuts = together(
    click.option("--offcuts", metavar="FILE", help="Write the stock that is left, as a table."),
    min_offcut,
)
partition = click.option(
    "--partition",
    type=lambda text: [name.strip() for name in text.split(",")],
    metavar="NAME",
    help="The clusters' Slurm partition; a,b gives each cluster its own.",
)
slurm = together(
    click.option("--slurm", metavar="FILE", help="Write a script that hands the plan to Slurm."),
    click.option(
        "--slurm-order",
        type=click.Choice(["strict", "priority"]),
        help="Chain new jobs by dependencies, or only submit them in order [strict].",
    ),
    partition,
)


def files(*names: str, help: str) -> Decorator:
    return click.option(*names, multiple=True, metavar="FILE", help=help)


_SAVE = "Save the plan (.csv, .tsv, .xlsx, .dxf) or the result (.json). Repeatable."
outputs = together(
    files("-o", "--output", "outputs", help=_SAVE),
    files("--plot", "plots", help="Draw the plan (.png, .svg, .pdf, .html)."),
)


def given(options: Typed) -> Typed:
    """The flags that were typed, so that defaults live in one place only."""
    return {name: value for name, value in options.items() if value is not None}


def problem_of(for_jobs: Typed, for_rectangles: Typed) -> Words | None:
    """The words of the problem that the flags ask for, or None to let the file tell."""
    jobs, rectangles = given(for_jobs), given(for_rectangles)
    if jobs and rectangles:
        first, second = next(iter(jobs)), next(iter(rectangles))
        raise click.UsageError(f"--{first} is for jobs and --{second} for rectangles; drop one")
    return JOB_WORDS if jobs else RECTANGLE_WORDS if rectangles else None
