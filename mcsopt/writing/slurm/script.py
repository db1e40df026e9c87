"""A shell script that submits a schedule to Slurm. docs/queues.md describes it."""

import contextlib
import logging
import os
import re
from collections.abc import Iterator, Sequence
from shlex import quote

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.result import Result
from mcsopt.problem.rules import Resource
from mcsopt.problem.words import TIME_UNITS
from mcsopt.support.arrays import ceil_div
from mcsopt.support.atomic import PathLike, replacing
from mcsopt.support.errors import InputError
from mcsopt.writing.slurm.handover import handovers

Partition = str | Sequence[str] | None

_log = logging.getLogger("mcsopt")
# Names of resources, in lower case and with letters only.
_MEMORY = re.compile(r"(?:req|min)?(?:mem|memory|ram)(?:(?P<unit>[kmgt])i?b?)?")
_GPUS = re.compile(r"(?:n|num|req|gres)?gpus?(?:count)?")
_NO_COMMAND = ("", "(null)")

_SUBMIT = """
# afterok is a dependency of the input. afterany only hands over what a job has used.
# If a job fails, those that are afterok it are cancelled, and the others go on.

count=0 numbers=

submit() {
    id=$1
    shift
    if ! number=$(sbatch --parsable --kill-on-invalid-dep=yes --job-name="$id" "$@"); then
        printf 'sbatch failed for job %s; stopped with %s submitted\\n' "$id" "$count" >&2
        [ "$count" = 0 ] || printf 'to withdraw them: scancel%s\\n' "$numbers" >&2
        exit 1
    fi
    number=${number%%;*}
    count=$((count + 1)) numbers="$numbers $number"
    printf 'submitted %s as %s\\n' "$id" "$number"
}
"""


def check_slurm(instance: Instance, partition: Partition) -> None:
    """Refuse, before there is a plan, what no script could submit."""
    if instance.contiguous:
        raise InputError("a Slurm script is for schedules, not for packings")
    _partitions(instance, partition)
    if instance.commands is None:
        raise InputError("a Slurm script needs a command for each job; add --command-column")
    for job, command in enumerate(instance.commands.tolist()):
        if command.strip() in _NO_COMMAND:
            raise InputError(f"job {instance.id_of(job)!r} has no command for Slurm to run")
        if "\0" in command + instance.id_of(job):
            raise InputError(f"job {instance.id_of(job)!r}: a script cannot hold a NUL character")
    for meaning, pattern in (("memory", _MEMORY), ("GPUs", _GPUS)):
        names = [each.name for each in instance.rules.resources if _named(each, pattern)]
        if len(names) > 1:
            raise InputError(f"the resources {names} all mean {meaning} to Slurm; rename one")


def save_slurm(result: Result, path: PathLike, *, partition: Partition = None) -> None:
    """`partition` is a name for all clusters, or a list with one for all or one for each."""
    instance = result.instance
    check_slurm(instance, partition)
    partitions, notes = _partitions(instance, partition), list(_notes(instance))
    with replacing(path) as file:
        makespan = f"{result.objective} {instance.unit or 'seconds'}"
        head = ["#!/bin/sh", f"# Submits a plan of {len(instance):,} jobs that takes {makespan}."]
        file.write(("\n".join(head + [f"# Note: {note}." for note in notes]) + _SUBMIT).encode())
        for submission in _submissions(result.plan, partitions):
            file.write(submission.encode())
    if os.fspath(path) != "-":
        _allow_running(path)
    for note in notes:
        _log.warning("Slurm script: %s", note)


def _partitions(instance: Instance, partition: Partition) -> list[str]:
    """A name for each cluster, or none at all."""
    if partition is None:
        return []
    names: list[object] = list(partition) if isinstance(partition, list | tuple) else [partition]
    for name in names:
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise InputError(f"partition: {name!r} is not a name")
    if len(names) not in (1, instance.clusters):
        raise InputError(
            f"partition: {len(names):,} names are listed for {instance.clusters:,} clusters; "
            "give one for all, or one for each"
        )
    return list(map(str, names)) * (instance.clusters // len(names))


def _named(resource: Resource, pattern: re.Pattern[str]) -> re.Match[str] | None:
    return pattern.fullmatch(re.sub(r"[\W_]", "", resource.name.lower()))


def _notes(instance: Instance) -> Iterator[str]:
    """Where Slurm is not told just what the plan assumes."""
    if instance.unit is None:
        yield "the durations have no unit, and are taken as seconds; --duration-unit sets another"
    if (instance.widths % 10**instance.width_decimals).any() or not instance.widths.all():
        yield "each job asks for whole cores, and for one at least, so it may wait longer"
    for resource in instance.rules.resources:
        if _named(resource, _GPUS):
            if (resource.demands % 10**resource.decimals).any():
                yield "each job asks for whole GPUs, so it may wait longer"
        elif not _named(resource, _MEMORY):
            yield f"Slurm is not asked for {resource.name!r}; the dependencies alone ration it"


def _submissions(plan: Plan, partitions: list[str]) -> Iterator[str]:
    instance = plan.instance
    assert instance.commands is not None
    for job, required, handing_over in handovers(plan):
        options = [*_requests(instance, job)]
        if partitions:
            options.append(f"--partition={quote(partitions[plan.cluster[job]])}")
        waits = [
            kind + "".join(f":$job{other}" for other in others)
            for kind, others in (("afterok", required), ("afterany", handing_over))
            if others
        ]
        lines = [" ".join(["submit", quote(instance.id_of(job)), *options])]
        if waits:
            lines.append(f'--dependency="{",".join(waits)}"')
        lines.append(f"--wrap={quote(str(instance.commands[job]))}")
        yield "\n" + " \\\n    ".join(lines) + f"\njob{job}=$number\n"


def _requests(instance: Instance, job: int) -> Iterator[str]:
    """Amounts are rounded up. Memory of 0 is left out, since --mem=0 asks for all of it."""

    def seconds(time: int) -> int:
        per_unit = TIME_UNITS[instance.unit or "seconds"]
        return ceil_div(int(time) * per_unit, 10**instance.height_decimals)

    cores = ceil_div(int(instance.widths[job]), 10**instance.width_decimals)
    yield f"--cpus-per-task={max(1, cores)}"
    for resource in instance.rules.resources:
        amount, scale = int(resource.demands[job]), 10**resource.decimals
        if amount and (match := _named(resource, _MEMORY)):
            kibibytes = amount * 1024 ** "kmgt".index(match["unit"] or "m")
            mebibytes = ceil_div(kibibytes, 1024 * scale)
            yield f"--mem={mebibytes}M" if mebibytes % 1024 else f"--mem={mebibytes // 1024}G"
        elif amount and _named(resource, _GPUS):
            yield f"--gres=gpu:{ceil_div(amount, scale)}"
    minutes, rest = divmod(seconds(instance.heights[job]), 60)
    yield f"--time={minutes // 60}:{minutes % 60:02}:{rest:02}"
    if instance.rules.releases is not None and instance.rules.releases[job]:
        yield f"--begin=now+{seconds(instance.rules.releases[job])}"


def _allow_running(path: PathLike) -> None:
    """Whoever may read the script may run it. `sh FILE` works on disks that have no modes."""
    with contextlib.suppress(OSError):
        if os.path.isfile(path):
            mode = os.stat(path).st_mode
            os.chmod(path, mode | (mode & 0o444) >> 2)
