"""What a Slurm job needs in all: CPUs, memory in MiB, GPUs, or any other entry of its TRES."""

import math
import re
from fractions import Fraction
from functools import partial

from mcsopt.reading.columns.derived import Record, derive, keys_of
from mcsopt.reading.columns.names import GPUS, MEMORY, among, key_of
from mcsopt.reading.columns.roles import named
from mcsopt.reading.dialects.slurm.listings import CUT
from mcsopt.reading.hints import RESOURCE, Hints
from mcsopt.reading.numbers import parse_number
from mcsopt.reading.table import Table, listed, shown
from mcsopt.reading.units.memory import parse_memory
from mcsopt.support.errors import InputError

# In each list the first that has a value counts: a job that waits has nothing allocated yet.
TRES = ("alloctres", "tresalloc", "reqtres", "tres")
CPUS = ("ncpus", "alloccpus", "cpus", "reqcpus")
NODES = ("nnodes", "allocnodes", "nodes", "reqnodes")
MEMORY_FIELDS = ("reqmem", "minmemory", "minmemor", "minmem")
GRES_PER_JOB = ("tresperjob", "allocgres")
GRES_PER_NODE = ("trespernode", "gres", "reqgres")


def choose(table: Table, hints: Hints) -> None:
    _choose_machines(table, hints)
    for name in hints.resources or ():
        if (
            key_of(name) in MEMORY_FIELDS
            or not named(table.names, name)
            or among(key_of(name), MEMORY)
        ):
            _derive_entry(table, RESOURCE + name, name)


def _choose_machines(table: Table, hints: Hints) -> None:
    keys, choice = keys_of(table), hints.column("machines")
    if choice and key_of(choice) not in TRES:
        if choice != "none" and not named(table.names, choice):
            _derive_entry(table, "machines", choice)
        return
    counts = [key for key in CPUS if key in keys and not choice]
    if not counts and _present(keys, TRES):
        _derive_entry(table, "machines", "cpu")
        return
    if not counts and (counts := _present(keys, NODES)):
        table.warnings.append(f"there is no column of CPUs, so machines are nodes; {table.remedy}")
    if len(counts) > 1:
        derive(table, "machines", counts, lambda job: first(job, tuple(counts)) or "0")
    elif counts:
        table.columns["machines"] = keys.index(counts[0])
    elif any(keys):
        raise InputError(
            f"{table.place}: no column for machines among {listed(table.names)}; "
            f"give --machines-column NAME (none for one each), or {table.remedy}"
        )


def _derive_entry(table: Table, role: str, name: str) -> None:
    """Leaves the role without a column if no field could hold this entry."""
    keys, key = keys_of(table), key_of(name)
    entry = "gres/gpu" if among(key, GPUS) else "mem" if among(key, MEMORY) else name.lower()
    entry = {"cpus": "cpu", "nodes": "node"}.get(entry, entry)
    sources = _present(keys, TRES)
    if entry == "mem":
        sources += _present(keys, MEMORY_FIELDS)
        if sources and sources[0].startswith("minmem"):
            table.warnings.append(
                "MIN_MEMORY is taken to be per node, but squeue prints --mem-per-cpu alike; "
                f"for the true total, {table.remedy}"
            )
    elif entry.startswith("gres/"):
        sources += _present(keys, GRES_PER_JOB + GRES_PER_NODE)
    elif entry not in ("cpu", "node", "billing") and "/" not in entry:
        return
    if sources:
        table.notes.append(f"reading {role.removeprefix(RESOURCE)} from Slurm's {entry!r}")
        derive(table, role, [*sources, *CPUS, *NODES], partial(amount, entry, table))


def amount(entry: str, table: Table, job: Record) -> str:
    for text in job.values():
        if text.endswith(("+", CUT)):
            raise ValueError(f"{shown(text)} is cut short; {table.remedy}")
    lists = [entries(job[key], "=") for key in TRES if key in job]
    total = next(filter(None, (_total(stated, entry) for stated in lists)), 0)
    if entry == "mem":
        return f"{math.ceil(total or _requested_memory(job, table))}M"
    if not total and entry.startswith("gres/"):
        per_job, per_node = (
            _total(entries(first(job, keys), "[:=]"), entry)
            for keys in (GRES_PER_JOB, GRES_PER_NODE)
        )
        total = per_job or per_node * count(job, NODES)
    return str(math.ceil(total))


def entries(text: str, separator: str) -> dict[str, str]:
    """From `cpu=8,gres/gpu:a100=4`, or from a request like `gres:gpu:a100:4` or `gpu`."""
    stated = {}
    for part in re.sub(r"\([^()]*\)", "", text.lower()).split(","):
        counted = re.fullmatch(rf"(.*){separator}([\d.]+[kmgtp]?)", part.strip())
        name, size = counted.groups() if counted else (part.strip(), "1")
        if separator != "=":
            name = "gres/" + re.sub("^gres[:/]", "", name)
        stated[name] = size
    return stated


def _total(stated: dict[str, str], entry: str) -> Fraction:
    """`gres/gpu` is the sum of its types, and may stand beside them or be missing."""
    typed = [size for name, size in stated.items() if name.startswith(entry + ":")]
    amounts = [stated[entry]] if entry in stated else typed
    return sum((number(size, entry == "mem") for size in amounts), Fraction(0))


def _requested_memory(job: Record, table: Table) -> Fraction:
    """ReqMem is a total, unless it ends in n (each node) or c (each CPU), as in older releases."""
    key = next((key for key in MEMORY_FIELDS if job.get(key)), None)
    if key is None:
        return Fraction(0)
    text = job[key].lower().rstrip("?")
    size = number(text.rstrip("nc"), True)
    if not size:
        note = "a request for 0 memory means all of a node's, but is planned as none"
        table.warnings.append(f"{note}; {table.remedy}")
    if text.endswith("c"):
        if not first(job, CPUS):
            raise ValueError(f"{shown(job[key])} is for each CPU, but their number is missing")
        return size * count(job, CPUS)
    return size * count(job, NODES) if text.endswith("n") or key != "reqmem" else size


def number(text: str, is_memory: bool = False) -> Fraction:
    try:
        mebibytes = parse_memory(text, parse_number) if is_memory else None
        return parse_number(text) if mebibytes is None else mebibytes
    except ValueError as error:
        raise ValueError(f"{shown(text)} {error}") from None


def count(job: Record, keys: tuple[str, ...]) -> Fraction:
    """A job that waits may ask for 2-4 nodes."""
    return number(first(job, keys).partition("-")[0] or "1")


def first(job: Record, keys: tuple[str, ...]) -> str:
    return next((job[key] for key in keys if job.get(key, "") not in ("", "0", "N/A")), "")


def _present(keys: list[str], wanted: tuple[str, ...]) -> list[str]:
    return [key for key in wanted if key in keys]
