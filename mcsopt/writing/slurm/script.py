"""A shell script that hands a schedule to Slurm. docs/schedulers.md describes it."""

import contextlib
import logging
import os
from collections.abc import Sequence

from mcsopt.problem.inputs.slurm_jobs import QUEUE, UNKNOWN, SlurmJobs
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Result
from mcsopt.support.atomic import PathLike, replacing
from mcsopt.support.errors import InputError
from mcsopt.writing.slurm.reordering import check_queued, reordering_script
from mcsopt.writing.slurm.submission import check_new, submission_script

Partition = str | Sequence[str] | None

_log = logging.getLogger("mcsopt")


def check_slurm(instance: Instance, partition: Partition, slurm_order: str | None = None) -> None:
    """Refuse, before there is a plan, what no script could hand over."""
    if instance.contiguous:
        raise InputError("a Slurm script is for schedules, not for packings")
    if slurm_order not in (None, "strict", "priority"):
        raise InputError(f"slurm_order must be strict or priority, not {slurm_order!r}")
    _partitions(instance, partition)
    slurm = instance.slurm or SlurmJobs()
    if slurm.origin == QUEUE and slurm_order:
        raise InputError("--slurm-order is for new jobs, and these are in Slurm's queue; drop it")
    if slurm.origin == UNKNOWN and not slurm_order:
        raise InputError(
            "these jobs look like a listing of Slurm's queue, and would run twice if submitted; "
            "plan again from squeue's own output, or give --slurm-order strict if they are new"
        )
    for job in range(len(instance)):
        if obstacle := slurm.cell("obstacle", job):
            raise InputError(f"no Slurm script can take job {instance.id_of(job)!r}: {obstacle}")
    if slurm.origin == QUEUE:
        check_queued(instance, slurm)
    else:
        check_new(instance, slurm)


def save_slurm(
    result: Result, path: PathLike, *, partition: Partition = None, slurm_order: str | None = None
) -> None:
    """Write a script that submits new jobs, or that reorders jobs read from Slurm's queue.

    `partition` is a name for all clusters, or a list with one for all or one for each.
    `slurm_order` is "strict", the default, or "priority".
    """
    instance, slurm = result.instance, result.instance.slurm or SlurmJobs()
    check_slurm(instance, partition, slurm_order)
    if slurm.origin == QUEUE:
        script, notes = reordering_script(result.plan, slurm)
    else:
        partitions, strict = _partitions(instance, partition), slurm_order != "priority"
        script, notes = submission_script(result.plan, slurm, partitions, strict)
    with replacing(path) as file:
        file.write(script.encode())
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


def _allow_running(path: PathLike) -> None:
    """Whoever may read the script may run it. `sh FILE` works on disks that have no modes."""
    with contextlib.suppress(OSError):
        if os.path.isfile(path):
            mode = os.stat(path).st_mode
            os.chmod(path, mode | (mode & 0o444) >> 2)
