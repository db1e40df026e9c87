"""Which searches enter the race for an instance."""

from functools import partial

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.search import tuning
from mcsopt.search.beam import beam_search
from mcsopt.search.core import cores
from mcsopt.search.gluing import can_glue, glue_and_search
from mcsopt.search.guillotine import guillotine_entries
from mcsopt.search.lane import Entry
from mcsopt.search.nested import as_it_lies
from mcsopt.search.perfect import leaves_no_waste, tile
from mcsopt.search.priority import anneal_priorities
from mcsopt.search.ruin import ruin_and_recreate
from mcsopt.search.sequence import anneal_sequences
from mcsopt.search.squeeze import pass_steps, squeeze
from mcsopt.search.top import tops


def entries(start: Plan, bound: int, in_bands: bool = False) -> list[Entry]:
    """`in_bands` says that the start was built from patterns."""
    instance, rules, found = start.instance, start.instance.rules, list[Entry]()
    if rules.queued:
        from mcsopt.search.activities import activity_entries

        return activity_entries(start)
    for top in tops(start) if in_bands else []:
        found += map(top.entry, _annealers(top.start))
    if found and len(start) > tuning.HOT_START_MOST_ITEMS:  # No search of the whole catches up.
        return found
    found += _annealers(start)
    if rules.guillotine:
        return found
    if rules.turnable is None:
        found += _for_many_items(start)
    else:
        fixed = as_it_lies(start)
        found += map(fixed.entry, _for_many_items(fixed.start))
    if for_logs := _for_logs(instance):
        found = [*for_logs, *(entry for entry in found if entry.family != "ruin")]
    if can_glue(instance, bound):
        search = partial(glue_and_search, instance, bound, _annealers)
        found.append(Entry("gluing", "gluing", search, favoured=True))
    if leaves_no_waste(instance, bound):
        favoured = len(instance) <= tuning.PERFECT_FAVOURED_ITEMS
        found.append(Entry("perfect", "perfect", partial(tile, instance, bound), favoured))
    return found


def _annealers(start: Plan) -> list[Entry]:
    instance, count, found = start.instance, len(start), []
    if instance.rules.guillotine:
        return guillotine_entries(start)
    if count <= tuning.BEAM_MOST_ITEMS:
        found.append(Entry.from_best("beam", beam_search))
    if count <= tuning.SEQUENCE_MOST_ITEMS:
        found.append(Entry.from_best("sequence", anneal_sequences))
    if count <= tuning.PRIORITY_MOST_ITEMS:
        found.append(Entry.from_best("priority", anneal_priorities))
    if count <= tuning.RUIN_MOST_ITEMS and not instance.contiguous:
        found.append(Entry.from_best("ruin", ruin_and_recreate))
    return found


def _for_many_items(start: Plan) -> list[Entry]:
    instance, count, found = start.instance, len(start), []
    if count >= tuning.PASSES_LEAST_ITEMS:
        low = start.height <= tuning.SQUEEZE_MOST_ITEMS_HIGH * instance.heights.mean()
        if low and pass_steps(instance) <= tuning.SQUEEZE_MOST_STEPS:
            found.append(Entry("squeeze", "passes", partial(squeeze, instance)))
    few_strips = instance.contiguous and instance.clusters <= tuning.CORE_MOST_ITEMS
    fillable = few_strips or _is_insertable(instance)
    for core in cores(instance) if count > tuning.FEW_ITEMS and fillable else []:
        found += map(core.entry, _annealers(core.start))
    return found


def _for_logs(instance: Instance) -> list[Entry]:
    """For jobs whose sizes span orders of magnitude. It starts too slowly to win an early heat."""
    if not _is_insertable(instance) or len(instance) <= tuning.FEW_ITEMS:
        return []
    ruin = Entry.from_best("ruin", ruin_and_recreate)._replace(favoured=True)
    finest = cores(instance, [max(tuning.CORE_SIZE_RATIOS)], tuning.RUIN_MOST_CORE_ITEMS)
    return [core.entry(ruin) for core in finest]


def _is_insertable(instance: Instance) -> bool:
    size = len(instance) + instance.clusters
    return not instance.contiguous and size <= tuning.INSERTION_MOST_ITEMS
