"""Which searches enter the race for an instance."""

from collections.abc import Iterator
from functools import partial

from mcsopt.instance import Instance
from mcsopt.plan import Plan
from mcsopt.search import tuning
from mcsopt.search.core import cores, search_core
from mcsopt.search.lane import Entry, Lane, Report
from mcsopt.search.priority import anneal_priorities
from mcsopt.search.promotion import promote_late_items
from mcsopt.search.sequence import anneal_sequences


def entries(instance: Instance) -> list[Entry]:
    count, found = len(instance), []
    if count >= tuning.PROMOTION_LEAST_ITEMS:
        found.append(Entry("promotion", "promotion", partial(promote_late_items, instance)))
    if count <= tuning.SEQUENCE_MOST_ITEMS:
        found.append(Entry("sequence", "sequence", _sequences_from_best))
    if count <= tuning.PRIORITY_MOST_ITEMS:
        found.append(Entry("priority", "priority", lambda lane: anneal_priorities(lane.best, lane)))
    fillable = instance.contiguous or count <= tuning.INSERTION_MOST_ITEMS
    if count > tuning.FEW_ITEMS and fillable and instance.clusters <= tuning.CORE_MOST_ITEMS:
        for big in cores(instance):
            for family, search in (("sequence", _hot_sequences), ("priority", anneal_priorities)):
                name = f"{family} on the {len(big)} biggest"
                found.append(Entry(name, family, partial(search_core, instance, big, search), True))
    return found


def finisher(instance: Instance) -> Entry | None:
    """A schedule's order of starts gives it back unchanged, so its small jobs can be refined."""
    if instance.contiguous:
        return None
    return Entry(
        "sequence", "sequence", lambda lane: anneal_sequences(lane.best, lane, tuning.WARM)
    )


def _hot_sequences(start: Plan, lane: Lane) -> Iterator[Report]:
    return anneal_sequences(start, lane, tuning.HOT)


def _sequences_from_best(lane: Lane) -> Iterator[Report]:
    """A long plan could not cool down again in time, so it is only warmed."""
    hot = len(lane.best) <= tuning.HOT_START_MOST_ITEMS
    return anneal_sequences(lane.best, lane, tuning.HOT if hot else tuning.WARM)
