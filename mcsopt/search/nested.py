"""Run a search on a smaller or simpler instance, and hand in whole plans."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import ROTATE
from mcsopt.search.worker import Entry, Report, Worker

# The search takes at least this many steps for each step that making its plans whole takes.
_SEARCH_PER_EXPANSION = 3


class Part(NamedTuple):
    """`expand` makes a plan of the part whole in about `steps`. It may report while it is busy.

    `restrict` goes the other way, so that the search can go on from what others have found.
    """

    name: str
    start: Plan
    expand: Callable[[Plan, Worker], Plan | Generator[Report, None, Plan]]
    steps: int
    restrict: Callable[[Plan], Plan] | None = None

    def entry(self, inner: Entry) -> Entry:
        return inner._replace(name=inner.name + self.name, search=partial(self._search, inner))

    def _search(self, entry: Entry, worker: Worker) -> Iterator[Report]:
        inner, waiting, credit = replace(worker, best=self.start), None, 0
        for steps, plan in entry.search(inner):
            inner.progress, inner.bound, credit = worker.progress, worker.bound, credit + steps
            if self.restrict and worker.best.height < inner.best.height:
                inner.best = self.restrict(worker.best)
            if isinstance(plan, Plan) and (waiting is None or plan.height <= waiting.height):
                waiting, inner.best = plan, min(inner.best, plan, key=lambda each: each.height)
            due = worker.progress == 1 or credit >= _SEARCH_PER_EXPANSION * self.steps
            if waiting is None or not due:
                yield steps, "busy" if plan == "busy" else None
                continue
            whole = self.expand(waiting, worker)
            whole = whole if isinstance(whole, Plan) else (yield from whole)
            waiting, credit = None, 0
            yield steps + self.steps, whole


def as_it_lies(plan: Plan) -> Part:
    """For searches that cannot turn items: each keeps the orientation that it has in `plan`."""
    instance, rules = plan.instance, plan.instance.rules.without(ROTATE)
    fixed = instance.derived(widths=plan.widths, heights=plan.heights, rules=rules)

    def expand(found: Plan, worker: Worker) -> Plan:
        return replace(found, instance=instance, rotated=plan.rotated)

    return Part("", replace(plan, instance=fixed, rotated=None), expand, 0)
