"""Which of the two searches suit jobs under rules."""

from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, ALLOWED, FIXED, RELEASES, RESOURCES
from mcsopt.search.activities.population import evolve_lists
from mcsopt.search.activities.sweeps import steer_passes
from mcsopt.search.worker import Entry

_HONOURS = (RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)
# A serial schedule cannot be paused. Each job may look at every other's end, and at every cluster.
_MOST_LOOKS, _LOOKS_PER_CLUSTER = 10**8, 40
_FEW_JOBS, _SOME_JOBS, _MANY_JOBS = 50, 200, 1_000


def activity_entries(start: Plan) -> list[Entry]:
    """Lists are best where jobs wait for something, and sweeps where many are ready at once."""
    instance, count, found = start.instance, len(start), []
    if not (instance.rules.queued and instance.rules.within(*_HONOURS)):
        return []
    dependent = instance.rules.after is not None
    fixed_later = instance.rules.fixed is not None and instance.rules.fixed.max() > 0
    all_ready = not dependent and not fixed_later and instance.rules.releases is None
    affordable = count * (count + _LOOKS_PER_CLUSTER * instance.clusters) <= _MOST_LOOKS
    if affordable and not (all_ready and count > _MANY_JOBS):
        found.append(Entry("activity lists", "lists", evolve_lists))
    if not found or count > (_SOME_JOBS if dependent else _FEW_JOBS):
        # The first sweeps are poor, and must not cost the search its worker.
        favoured = all_ready and count > _SOME_JOBS
        found.append(Entry("sweeps", "sweeps", steer_passes, favoured))
    return found
