"""The script for jobs that are in Slurm's queue: it only changes their order."""

from importlib.resources import files
from shlex import quote

import numpy as np

from mcsopt.greedy.queues.backfill import backfilled
from mcsopt.problem.inputs.slurm_jobs import JOB_ID, SlurmJobs
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import grid_text
from mcsopt.support.arrays import IntArray
from mcsopt.support.errors import InputError
from mcsopt.support.sorting import stable_order


def check_queued(instance: Instance, slurm: SlurmJobs) -> None:
    for job in range(len(instance)):
        if not JOB_ID.fullmatch(slurm.cell("job", job)):
            raise InputError(
                f"job {instance.id_of(job)!r} is in Slurm's queue, but its job id is missing; "
                "export with squeue --array and the field JobArrayID"
            )


def reordering_script(plan: Plan, slurm: SlurmJobs) -> tuple[str, list[str]]:
    """The script, and its report of the gain and the cost."""
    stages = np.array([slurm.cell("stage", job) for job in range(len(plan))], str)
    present = _present_order(slurm, len(plan))
    planned = present[stable_order(plan.bottom[present])]
    before, after = (
        backfilled(plan, order[np.argsort(stages[order] != "running", kind="stable")])
        for order in (present, planned)
    )
    report = _report(before, after)
    if "priority" not in slurm.columns:
        report.append("the present order is a guess; squeue's field PriorityLong states it")
    ids = [slurm.cell("job", job) for job in planned.tolist() if stages[job] in ("pending", "")]
    # The parts of a heterogeneous job share their place in the queue.
    moved = dict.fromkeys(name for name in ids if "+" not in name and after.height < before.height)
    listed = "".join(f"{name}\n" for name in moved)
    lines = [
        "#!/bin/sh",
        f"# Puts {len(moved):,} jobs that wait in Slurm's queue in the order of a plan.",
        "report=" + quote("\n".join(report)),
        f"\nplan() {{\n    cat <<END\n{listed}END\n}}\n",
        files(__package__).joinpath("reorder.sh").read_text("utf-8"),
    ]
    return "\n".join(lines), report


def _present_order(slurm: SlurmJobs, count: int) -> IntArray:
    """By priority and then by age. Without priorities, squeue lists the highest first."""
    ids = [slurm.cell("job", job).replace("+", "_").partition("_") for job in range(count)]
    ages = [(int(number), int(task or 0)) for number, _, task in ids]
    if "priority" in slurm.columns:
        cells = [slurm.cell("priority", job) for job in range(count)]
        priorities = [float(cell) if cell.replace(".", "", 1).isdecimal() else 0 for cell in cells]
        order = sorted(range(count), key=lambda job: (-priorities[job], ages[job]))
        return np.array(order, np.int64)
    numbers = [ages[job][0] for job in range(count) if slurm.cell("stage", job) != "running"]
    if numbers == sorted(numbers, reverse=True):  # That is how it lists equal priorities.
        return np.array(sorted(range(count), key=ages.__getitem__), np.int64)
    return np.arange(count)


def _report(before: Plan, after: Plan) -> list[str]:
    instance = before.instance
    old, new = (grid_text(plan.height, instance.height_decimals) for plan in (before, after))
    unit = instance.unit or "seconds"
    if after.height >= before.height:
        return [
            f"no gain over the queue's present order, which ends after {old} {unit}; "
            "the script changes nothing"
        ]
    old_mean, new_mean = (
        plan.top.mean() / 10**instance.height_decimals for plan in (before, after)
    )
    return [
        f"gain: the last job ends after {new} {unit}, and after {old} in the queue's present "
        f"order ({1 - after.height / before.height:.1%} sooner)",
        f"cost: the mean completion time goes from {old_mean:.0f} to {new_mean:.0f} {unit} "
        f"({new_mean / old_mean - 1:+.1%}), and Nice can only lower a job against other users'",
    ]
