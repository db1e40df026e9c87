"""The script for new jobs: it submits them in the order of the plan."""

import hashlib
import re
from collections.abc import Iterator
from importlib.resources import files
from shlex import join, quote

from mcsopt.problem.inputs.slurm_jobs import ACCOUNTING, SlurmJobs
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.units import grid_text
from mcsopt.support.errors import InputError
from mcsopt.writing.slurm.handover import handovers
from mcsopt.writing.slurm.requests import check_resources, request_notes, requests, seconds

_NO_COMMAND = ("", "(null)")
_KIND = re.compile(r"after(ok|any|notok|(\+[0-9]+)?)")
_ARRAY_OPTION = re.compile(r" (--array[= ]|-a ?)[0-9][-0-9,:%]*(?= )")
_ARRAY_TASK = re.compile(r"[0-9]+_([0-9]+)")
# Slurm prints --wrap without its quotes, and the other options speak of an earlier queue.
_NOT_REPEATABLE = re.compile(r"--(wrap|dep\w*|begin|hold|wait|array)(=.*)?|-[db].*|-[HW]")


def check_new(instance: Instance, slurm: SlurmJobs) -> None:
    if instance.commands is None:
        raise InputError("a Slurm script needs a command for each job; add --command-column")
    check_resources(instance)
    for job, command in enumerate(instance.commands.tolist()):
        name = instance.id_of(job)
        if command.strip() in _NO_COMMAND:
            raise InputError(f"job {name!r} has no command for Slurm to run")
        if "\0" in command + name:
            raise InputError(f"job {name!r}: a script cannot hold a NUL character")
        if slurm.changes_the_script or instance.rules.resources:
            _kinds(instance, slurm, job)
            _job_words(instance, slurm, job, awaited=False)


def submission_script(
    plan: Plan, slurm: SlurmJobs, partitions: list[str], strict: bool
) -> tuple[str, list[str]]:
    """The script, and its notes."""
    instance, notes = plan.instance, list(request_notes(plan.instance))
    if slurm.origin == ACCOUNTING:
        notes.append("Slurm prints commands without their quotes, so each is split at its spaces")
    calls = "".join(_calls(plan, slurm, partitions, strict))
    makespan = f"{grid_text(plan.height, instance.height_decimals)} {instance.unit or 'seconds'}"
    lines = [
        "#!/bin/sh",
        f"# Submits a plan of {len(instance):,} jobs that takes {makespan}.",
        *(f"# Note: {note}." for note in notes),
        f"plan={hashlib.sha256(calls.encode()).hexdigest()[:12]}\n",
        files(__package__).joinpath("submit.sh").read_text("utf-8") + calls,
        "finish\n",
    ]
    return "\n".join(lines), notes


def _calls(plan: Plan, slurm: SlurmJobs, partitions: list[str], strict: bool) -> Iterator[str]:
    instance = plan.instance
    kinds = [_kinds(instance, slurm, job) for job in range(len(plan))]
    awaited = {other for own in kinds for other, kind in own.items() if kind.endswith("ok")}
    on_start = [{o for o, kind in own.items() if not kind.endswith(("ok", "any"))} for own in kinds]
    for job, _, handing_over in handovers(plan, on_start):
        conditions = [*kinds[job].items()]
        if strict:
            conditions += [(other, "afterany") for other in handing_over]
        options, command = _job_words(instance, slurm, job, job in awaited)
        if instance.rules.releases is not None and instance.rules.releases[job]:
            options.append(
                f'--begin="$(at {seconds(instance, int(instance.rules.releases[job]))})"'
            )
        if partitions:
            options.append(f"--partition={quote(partitions[plan.cluster[job]])}")
        lines = [f"submit {quote(instance.id_of(job))}", " ".join(options), command]
        if conditions:
            lines[0] += f' --dependency="{_dependency(conditions)}"'
        else:
            lines[:2] = [" ".join(lines[:2])]
        yield "\n" + " \\\n    ".join(filter(None, lines)) + f"\njob{job}=$number\n"


def _dependency(conditions: list[tuple[int, str]]) -> str:
    lists: dict[str, str] = {}
    for other, stated in conditions:
        kind, plus, delay = stated.partition("+")
        lists[kind] = f"{lists.get(kind, kind)}:$job{other}{plus}{delay}"
    return ",".join(lists.values())


def _kinds(instance: Instance, slurm: SlurmJobs, job: int) -> dict[int, str]:
    """The kind of the dependency on each predecessor."""
    earlier = [] if instance.rules.after is None else instance.rules.after.of(job).tolist()
    stated = slurm.cell("kinds", job)
    kinds = stated.split(",") if stated else ["afterok"] * len(earlier)
    if len(kinds) != len(earlier) or not all(map(_KIND.fullmatch, kinds)):
        raise InputError(f"job {instance.id_of(job)!r}: {stated!r} are not its kinds of dependency")
    return dict(zip(earlier, kinds, strict=True))


def _job_words(
    instance: Instance, slurm: SlurmJobs, job: int, awaited: bool
) -> tuple[list[str], str]:
    """The options that describe the job, and the words that end its sbatch line."""
    assert instance.commands is not None
    command = str(instance.commands[job])
    task = _ARRAY_TASK.fullmatch(slurm.cell("job", job))
    options = [f"--array={task[1]}"] if task else []
    if slurm.origin == ACCOUNTING:
        program, *words = command.split()
        if program.rpartition("/")[2] == "sbatch":
            return options, _repeated_sbatch(words, bool(task), instance.id_of(job))
        command = join([program, *words])
    options[:0] = requests(instance, job)
    if awaited:
        return options, "--wrap=" + quote(f"(:\n{command}\n)") + '"$keep_status"'
    return options, f"--wrap={quote(command)}"


def _repeated_sbatch(words: list[str], is_task: bool, name: str) -> str:
    """The job's own options and #SBATCH lines say better than its totals what it needs."""
    if is_task:
        words = _ARRAY_OPTION.sub("", f" {' '.join(words)} ", count=1).split()
    if refused := [word for word in words if _NOT_REPEATABLE.fullmatch(word)]:
        raise InputError(
            f"job {name!r}: its sbatch line has {refused[0]!r}, which a script cannot repeat; "
            "write its command in a column of your own"
        )
    if not words or (words[-1].startswith("-") and all(w.startswith("-") for w in words)):
        raise InputError(f"job {name!r}: its sbatch line names no script")
    return join(words)
