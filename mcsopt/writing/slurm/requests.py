"""What a new job asks of Slurm, as options of sbatch. Amounts are rounded up."""

import re
from collections.abc import Iterator
from shlex import quote

from mcsopt.problem.instance import Instance
from mcsopt.problem.rules import Resource
from mcsopt.problem.words import TIME_UNITS
from mcsopt.support.arrays import ceil_div
from mcsopt.support.errors import InputError

# Names of resources, in lower case and with letters only.
_MEMORY = re.compile(r"(?:req|min)?(?:mem|memory|ram)(?:(?P<unit>[kmgt])i?b?)?")
_GPUS = re.compile(r"(?:n|num|req|gres)?gpus?(?:count)?")
_NODES = re.compile(r"(?:n|num|req|alloc)?nodes?")
_AS_IN_SLURM = re.compile(r"(gres/|license/|(?=gpu:))([\w.:@-]+)", re.ASCII)
_ENTRY = re.compile(r"([^,=]+)=([0-9]{1,18})(?:,|$)")


def check_resources(instance: Instance) -> None:
    for entry, meaning in (("mem", "memory"), ("gres/gpu", "GPUs")):
        names = [each.name for each in instance.rules.resources if _entry(each) == entry]
        if len(names) > 1:
            raise InputError(f"the resources {names} all mean {meaning} to Slurm; rename one")


def request_notes(instance: Instance) -> Iterator[str]:
    """Where Slurm is not told just what the plan assumes."""
    if instance.unit is None:
        yield "the durations have no unit, and are taken as seconds; --duration-unit sets another"
    if (instance.widths % 10**instance.width_decimals).any() or not instance.widths.all():
        yield "each job asks for whole cores, and for one at least, so it may wait longer"
    for resource in instance.rules.resources:
        if (entry := _entry(resource)) is None:
            yield f"Slurm is not asked for {resource.name!r}; only the strict order rations it"
        elif entry.startswith("gres/gpu") and (resource.demands % 10**resource.decimals).any():
            yield "each job asks for whole GPUs, so it may wait longer"


def requests(instance: Instance, job: int) -> Iterator[str]:
    totals = _totals(instance, job)
    nodes, cores = max(1, totals.get("node", 1)), max(1, totals["cpu"])
    if nodes > cores:
        raise InputError(
            f"job {instance.id_of(job)!r} asks for {nodes:,} nodes but {cores:,} CPUs in all; "
            "give the total of its CPUs, or rename the column of nodes"
        )
    yield f"--nodes={nodes} --ntasks={cores}" if nodes > 1 else f"--cpus-per-task={cores}"
    if mebibytes := ceil_div(totals.get("mem", 0), nodes):  # --mem=0 would ask for all of it.
        yield f"--mem={mebibytes}M" if mebibytes % 1024 else f"--mem={mebibytes // 1024}G"
    yield from _generic_resources(_below("gres/", totals), nodes, instance.id_of(job))
    if licences := _below("license/", totals):
        yield "--licenses=" + quote(",".join(f"{name}:{n}" for name, n in licences.items()))
    minutes, rest = divmod(seconds(instance, int(instance.heights[job])), 60)
    yield f"--time={minutes // 60}:{minutes % 60:02}:{rest:02}"


def seconds(instance: Instance, time: int) -> int:
    return ceil_div(time * TIME_UNITS[instance.unit or "seconds"], 10**instance.height_decimals)


def _totals(instance: Instance, job: int) -> dict[str, int]:
    """By the names of Slurm's TRES: the plan's amounts, and what else the input states."""
    totals = {"cpu": ceil_div(int(instance.widths[job]), 10**instance.width_decimals)}
    stated = instance.slurm.cell("tres", job) if instance.slurm else ""
    totals |= {name: int(amount) for name, amount in _ENTRY.findall(stated)}
    for resource in instance.rules.resources:
        amount, scale = int(resource.demands[job]), 10**resource.decimals
        if memory := _MEMORY.fullmatch(_letters(resource)):
            amount, scale = amount * 1024 ** "kmgt".index(memory["unit"] or "m"), scale * 1024
        if entry := _entry(resource):
            totals[entry] = ceil_div(amount, scale)
    return totals


def _generic_resources(totals: dict[str, int], nodes: int, name: str) -> Iterator[str]:
    """`gpu` is the sum of its types, such as `gpu:a100`, and of those of any type."""
    for kind in [kind for kind in totals if ":" not in kind]:
        totals[kind] -= sum(_below(kind + ":", totals).values())
    totals = {kind: amount for kind, amount in totals.items() if amount > 0}
    uneven = {kind: totals.pop(kind) for kind in list(totals) if totals[kind] % nodes}
    if totals:
        yield "--gres=" + quote(",".join(f"{kind}:{n // nodes}" for kind, n in totals.items()))
    for kind, amount in uneven.items():
        if len(uneven) > 1 or kind.partition(":")[0] != "gpu":
            raise InputError(f"job {name!r}: sbatch cannot spread {amount} {kind} on {nodes} nodes")
        yield "--gpus=" + quote(f"{kind}:{amount}".removeprefix("gpu:"))


def _below(prefix: str, totals: dict[str, int]) -> dict[str, int]:
    return {k.removeprefix(prefix): n for k, n in totals.items() if k.startswith(prefix) and n}


def _entry(resource: Resource) -> str | None:
    for pattern, entry in ((_MEMORY, "mem"), (_GPUS, "gres/gpu"), (_NODES, "node")):
        if pattern.fullmatch(_letters(resource)):
            return entry
    if named := _AS_IN_SLURM.fullmatch(resource.name.lower()):
        return (named[1] or "gres/") + named[2]
    return None


def _letters(resource: Resource) -> str:
    return re.sub(r"[\W_]", "", resource.name.lower())
