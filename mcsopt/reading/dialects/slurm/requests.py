"""What a job of any table asks of Slurm beside the plan's amounts, such as nodes and GPU types."""

import math
import re
from fractions import Fraction

from mcsopt.reading.columns.derived import Record, derive, keys_of
from mcsopt.reading.columns.names import GPUS, tiers
from mcsopt.reading.dialects.slurm import amounts
from mcsopt.reading.hints import Hints
from mcsopt.reading.table import Table

TRES, UNREADABLE = "slurm tres", "slurm unreadable"  # Their names among the cells.

_NODES = (*amounts.NODES, "numnodes", "nodecount", "nodenum")
_GPUS, _GPU_TYPES = tuple(tiers(GPUS)[0]), ("gputype", "gpumodel")
_MEASURED = ("gres/gpumem", "gres/gpuutil")  # Use, which no job can ask for.


def gather_requests(table: Table, hints: Hints) -> None:
    keys = [*amounts.TRES, *_NODES, *amounts.GRES_PER_JOB, *amounts.GRES_PER_NODE, *_GPUS]
    keys += [*_GPU_TYPES, *amounts.MEMORY_FIELDS] if table.origin else _GPU_TYPES
    if re.search("node|gpu", hints.column("machines") or table.name_of("machines"), re.IGNORECASE):
        keys += [*amounts.CPUS, "cores"]  # The plan's machines are no CPUs.
    if not set(keys) & set(keys_of(table)):
        return
    states_cpus = "cores" in keys

    def tres(job: Record) -> str:
        if unreadable(job):
            return ""
        totals = _totals(job, table).items()
        return ",".join(
            f"{k}={math.ceil(n)}" for k, n in totals if n and (states_cpus or k != "cpu")
        )

    def unreadable(job: Record) -> str:
        try:
            _totals(job, table)
        except ValueError as error:
            return f"its nodes or GPUs are unclear: {error}"
        return ""

    derive(table, TRES, [*keys, *amounts.CPUS], tres)
    derive(table, UNREADABLE, [*keys, *amounts.CPUS], unreadable)


def _totals(job: Record, table: Table) -> dict[str, Fraction]:
    nodes = amounts.count(job, _NODES)
    totals = {"node": nodes if nodes > 1 else Fraction(0)}
    for keys, name in (((*amounts.CPUS, "cores"), "cpu"), (_GPUS, "gres/gpu")):
        if amounts.first(job, keys):
            totals[name] = amounts.count(job, keys)
    if kind := amounts.first(job, _GPU_TYPES):
        if not re.fullmatch(r"[\w.-]+", kind):
            raise ValueError(f"{kind!r} is not a type of GPU like a100")
        totals[f"gres/gpu:{kind}"] = totals.get("gres/gpu", Fraction(0))
    lists = [(amounts.GRES_PER_NODE, "[:=]", nodes), (amounts.GRES_PER_JOB, "[:=]", Fraction(1))]
    for keys, separator, times in [*lists, (amounts.TRES, "=", Fraction(1))]:
        if (text := amounts.first(job, keys)) not in ("", "(null)"):
            for name, amount in amounts.entries(text, separator).items():
                wanted = name in ("cpu", "node") or name.startswith(("gres/", "license/"))
                if wanted and name not in _MEASURED:
                    totals[name] = amounts.number(amount) * times
    if table.origin:
        totals["mem"] = amounts.number(amounts.amount("mem", table, job), is_memory=True)
    return totals
