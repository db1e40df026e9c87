"""What a Slurm script must know of the jobs, and a plan need not."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mcsopt.support.arrays import BoolArray, IntArray, TextArray

QUEUE = "queue"  # The jobs are in Slurm's queue, so they must never be submitted.
ACCOUNTING = "accounting"  # New jobs. Slurm printed their commands, which are no shell code.
TABLE = "table"  # New jobs, with commands that the user wrote.
UNKNOWN = "unknown"  # They may be queued.
ORIGINS = (QUEUE, ACCOUNTING, TABLE, UNKNOWN)

COLUMNS = (
    "job",  # Slurm's id, whichever column is the plan's.
    "stage",  # "pending", "running", "suspended" or "ended".
    "priority",
    "kinds",  # Of the job's dependencies, in their order, as in "afterok,after+5". Empty: afterok.
    "tres",  # What the job asks for in all, as in "node=4,gres/gpu:a100=8".
    "obstacle",  # Why no script can take this job.
)
JOB_ID = re.compile(r"[0-9]+([_+][0-9]+)?")


@dataclass(frozen=True, eq=False)
class SlurmJobs:
    """`columns` has a text for each job under some of the names in COLUMNS."""

    origin: str = TABLE
    columns: Mapping[str, TextArray] = field(default_factory=dict)

    @property
    def changes_the_script(self) -> bool:
        """Whether the jobs are more than a plain table with shell commands."""
        return self.origin in (QUEUE, ACCOUNTING) or bool(self.columns)

    def cell(self, name: str, job: int) -> str:
        return str(self.columns[name][job]) if name in self.columns else ""

    def subset(self, items: IntArray | BoolArray) -> SlurmJobs:
        return SlurmJobs(self.origin, {name: cells[items] for name, cells in self.columns.items()})


def may_be_queued(ids: Sequence[str], commands: Sequence[str], seconds: IntArray) -> bool:
    """Whether Slurm could have printed these jobs.

    squeue prints a batch script's whole path, no command for --wrap, and only the program for srun.
    sacct prints the line that submitted the job. Time limits are whole minutes.
    """
    if not len(ids) or not all(map(JOB_ID.fullmatch, ids)):
        return False
    if any(not command or command.startswith(("/", "sbatch ", "srun ")) for command in commands):
        return True
    return not (seconds % 60).any() and not any(" " in command for command in commands)
