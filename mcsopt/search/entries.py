"""Which searches enter the portfolio. Each names the rules and sizes that it takes."""

from functools import partial

from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import ROTATE
from mcsopt.search.activities.entries import activity_entries
from mcsopt.search.balance import balance, suits_balance
from mcsopt.search.beam.search import beam_search, suits_beam
from mcsopt.search.core.cores import cores, log_cores
from mcsopt.search.gluing.search import can_glue, glue_and_search
from mcsopt.search.guillotine.search import guillotine_entries
from mcsopt.search.nested import as_it_lies
from mcsopt.search.perfect.search import perfect_entries
from mcsopt.search.priority.search import anneal_priorities, suits_priorities
from mcsopt.search.ruin.search import ruin_and_recreate, suits_ruin
from mcsopt.search.squeeze import squeeze, suits_squeeze
from mcsopt.search.top import tops
from mcsopt.search.worker import Entry

# On more items, no search of the whole catches up with a plan from patterns.
_MOST_ITEMS_BESIDE_TOPS = 1_000
_RUIN = Entry.from_best("ruin", ruin_and_recreate)


def entries(start: Plan, bound: int, in_bands: bool = False) -> list[Entry]:
    """`in_bands` says that the start was built from patterns."""
    instance = start.instance
    parts = tops(start) if in_bands else []
    if parts and len(start) > _MOST_ITEMS_BESIDE_TOPS:
        return [top.entry(entry) for top in parts for entry in _general(top.start)]
    # On a log, `ruin` runs only on the big jobs. It starts too slowly to win an early round.
    found = [core.entry(_RUIN._replace(favoured=True)) for core in log_cores(instance)]
    ruin = not found
    found += [top.entry(entry) for top in parts for entry in _general(top.start, ruin)]
    found += _general(start, ruin)
    if ROTATE in instance.rules:
        fixed = as_it_lies(start)
        found += map(fixed.entry, _for_many_items(fixed.start, ruin))
    else:
        found += _for_many_items(start, ruin)
    if can_glue(instance, bound):
        search = partial(glue_and_search, instance, bound, _general)
        found.append(Entry("gluing", "gluing", search, favoured=True))
    return found + perfect_entries(instance, bound) + activity_entries(start)


def _general(start: Plan, ruin: bool = True) -> list[Entry]:
    """The searches that run on a whole instance as well as on a part of one."""
    found = guillotine_entries(start)
    if suits_balance(start):
        found.append(Entry.from_best("balance", balance))
    if suits_beam(start.instance):
        found.append(Entry.from_best("beam", beam_search))
    if suits_priorities(start.instance):
        found.append(Entry.from_best("priority", anneal_priorities))
    if ruin and suits_ruin(start.instance):
        found.append(_RUIN)
    return found


def _for_many_items(start: Plan, ruin: bool) -> list[Entry]:
    found = []
    if suits_squeeze(start):
        found.append(Entry("squeeze", "passes", partial(squeeze, start.instance)))
    for core in cores(start.instance):
        found += map(core.entry, _general(core.start, ruin))
    return found
