"""The commands whose listings hold all that is read."""

SACCT = "sacct --parsable2 --noconvert -o JobID,State,Elapsed,Timelimit,ReqCPUS,ReqTRES,Submit"
SQUEUE = (
    "squeue --array -O 'JobArrayID:|,State:|,TimeLimit:|,NumCPUs:|,tres-alloc:|,SubmitTime:|,"
    "Dependency:|,Command:'"
)
CUT = "…"  # Marks a cell that fills its padded column, so that its end may be missing.
