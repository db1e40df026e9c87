"""Which dives and slices to run, and for how long. Bands and their stacks are guillotine cuts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from mcsopt.lp import DiveSettings, Runner
from mcsopt.patterns.bands.diving import BandDive, Effort
from mcsopt.patterns.bands.kinds import Kinds, kinds_of
from mcsopt.patterns.bands.layout import PartialLayout
from mcsopt.patterns.bands.sheets import SheetDive
from mcsopt.patterns.bands.slicing import lay_slices
from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.support.arrays import exact_sum
from mcsopt.support.clock import Deadline

_LEAST_ITEMS, _LEAST_ITEMS_PER_CLUSTER = 150, 8
_LEAST_GUILLOTINE_ITEMS, _LEAST_GUILLOTINE_COPIES = 200, 5
# Left for the greedy pass and the search, which level the clusters better than bands can.
_TAIL_ITEMS, _TAIL_ITEMS_PER_CLUSTER = 90, 10
_SURE = DiveSettings(time_shares=(1, 1), round_up_from=1, stride=0.1, kept_per_kind=3)
_QUICK = Effort(replace(_SURE, first_rounds=14, later_rounds=3, stride=0.5), 0.6, 1.5)
_THOROUGH = Effort(replace(_SURE, first_rounds=20, later_rounds=4), 1.4, 1.5)
# Shelves are poor at what a dive leaves, so under guillotine cuts one dive must end in any time.
_ROUGH = Effort(DiveSettings(most_steps=2, first_rounds=4, later_rounds=2), 0.6, 0.1)
_PACED = Effort(DiveSettings(round_up_from=0.9, stride=0.1, kept_per_kind=10), 1, 0.1)
# A dive takes time like kinds ** 1.5.
_DIVING_WORK, _MOST_DIVES, _MOST_GUILLOTINE_DIVES = 2_000, 12, 3
_GRACE_SECONDS = 0.8
_GROUPS = (96, 320)
# Under guillotine cuts, strips lower than so many times the longest part are also cut as sheets.
_TALLEST_SHEET, _SHEET_HEIGHTS_TRIED = 16, 5
# Up to so many parts, a search that follows may do better, so it is left part of the time.
_SEARCHED_PARTS, _SHARE_BEFORE_SEARCH = 2000, 0.6


def suits(instance: Instance) -> bool:
    items = len(instance)
    if not instance.rules.guillotine:
        return items >= max(_LEAST_ITEMS, _LEAST_ITEMS_PER_CLUSTER * instance.clusters)
    kinds = kinds_of(instance) if items >= _LEAST_GUILLOTINE_ITEMS else None
    return kinds is not None and items >= _LEAST_GUILLOTINE_COPIES * (len(kinds.firsts) - 1)


def plans(instance: Instance, options: Options, deadline: Deadline) -> Iterator[Plan]:
    # A short limit must not give a worse plan than a limit of 0, which waits for the first one.
    first_deadline = Deadline(
        None if options.time_limit == 0 else deadline.remaining() + _GRACE_SECONDS
    )
    if len(instance) == 0:
        yield PartialLayout(instance, 0).finished()
    elif (kinds := kinds_of(instance)) is None:
        for groups, limit in zip(_GROUPS, (first_deadline, deadline), strict=True):
            layout = PartialLayout(instance, _tail(instance))
            lay_slices(
                layout, groups, Runner(options.backend, options.export_models, deadline=limit)
            )
            yield layout.finished()
    elif instance.rules.guillotine:
        yield from _Dives(instance, kinds, options).under_guillotine_cuts(deadline)
    else:
        dives = _Dives(instance, kinds, options)
        yield dives.of_bands(_QUICK, first_deadline)
        yield from dives.thorough(_MOST_DIVES, deadline)


def _tail(instance: Instance) -> int:
    return min(_TAIL_ITEMS + _TAIL_ITEMS_PER_CLUSTER * instance.clusters, len(instance) // 8)


class _Dives:
    def __init__(self, instance: Instance, kinds: Kinds, options: Options) -> None:
        self._instance, self._kinds, self._options = instance, kinds, options
        self._rng, self._numbers = np.random.default_rng(options.seed), count(1)

    def _run(self, dive: BandDive, deadline: Deadline) -> None:
        backend, folder = self._options.backend, self._options.export_models
        dive.run(backend, deadline)
        dive.export(Runner(backend, folder), f"patterns_dive_{next(self._numbers)}")

    def of_bands(self, effort: Effort, deadline: Deadline) -> Plan:
        instance = self._instance
        layout = PartialLayout(instance, 0 if instance.rules.guillotine else _tail(instance))
        self._run(BandDive(layout, self._kinds, effort, self._rng), deadline)
        return layout.finished()

    def of_sheets(self, height: int, deadline: Deadline) -> Plan:
        layout = PartialLayout(self._instance, 0)
        self._run(SheetDive(layout, self._kinds, height, self._rng), deadline)
        return layout.finished()

    def thorough(self, most: int, deadline: Deadline) -> Iterator[Plan]:
        affordable = 1 + int(_DIVING_WORK / len(self._kinds.firsts) ** 1.5)
        for dive in range(min(most, affordable, len(self._instance) // 20)):
            tallness = self._rng.uniform(1, 2) if dive else _THOROUGH.tallness
            yield self.of_bands(_THOROUGH._replace(tallness=tallness), deadline)

    def under_guillotine_cuts(self, deadline: Deadline) -> Iterator[Plan]:
        """Bands on long strips. On short ones, also sheets of a height found by bisection."""
        instance, goal = self._instance, self._options.goal
        yield (first := self.of_bands(_ROUGH, Deadline()))
        if self._options.method != "patterns" and len(instance) <= _SEARCHED_PARTS:
            deadline = deadline.share(_SHARE_BEFORE_SEARCH)
        low = max(instance.longest, instance.area // exact_sum(instance.capacities))
        if low > _TALLEST_SHEET * instance.longest:
            yield self.of_bands(_PACED, deadline)
            yield from self.thorough(_MOST_GUILLOTINE_DIVES, deadline)
        elif goal is not None and goal >= instance.longest:
            yield self.of_sheets(goal, deadline)
        else:
            yield (second := self.of_bands(_PACED, deadline.share(0.3)))
            high = min(first.height, second.height)
            for trials_left in range(_SHEET_HEIGHTS_TRIED, 0, -1):
                if low >= high or deadline.expired():
                    return
                height = (low + high) // 2
                yield (plan := self.of_sheets(height, deadline.share(1 / trials_left)))
                low, high = low if plan.height <= height else height + 1, min(high, plan.height)
