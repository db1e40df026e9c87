"""What the listings of sacct and squeue have in common."""

import re

from mcsopt.reading.table import Table

SACCT = "sacct --parsable2 --noconvert -o JobID,State,Elapsed,Timelimit,ReqCPUS,ReqTRES,Submit"
SQUEUE = (
    "squeue --array -O 'JobArrayID:|,State:|,TimeLimit:|,TimeLeft:|,NumCPUs:|,tres-alloc:|,"
    "PriorityLong:|,SubmitTime:|,Dependency:'"
)
CUT = "…"  # Marks a cell that fills its padded column, so that its end may be missing.
FREE_TEXT = ("submitline", "command", "comment", "admincomment", "jobname", "name", "workdir")

_TITLE = re.compile(r"CLUSTER: \S+\s*|\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}\s*")


def is_title(line: str) -> bool:
    """What squeue prints above a header: the cluster's name, or the date."""
    return _TITLE.fullmatch(line) is not None


def note_clusters(table: Table, text: str) -> None:
    if len(names := set(re.findall(r"(?m)^CLUSTER: (\S+)", text))) > 1:
        table.warnings.append(f"the jobs of {len(names)} Slurm clusters share one plan")
        table.obstacle = "the listing spans several Slurm clusters; export each on its own"
