"""Beam search under a target: build many plans side by side, item by item, and keep the best."""

from collections.abc import Iterator
from operator import itemgetter

from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import ROTATE
from mcsopt.search.beam.attempt import Attempts
from mcsopt.search.beam.prices import PriceModel
from mcsopt.search.beam.settings import SETTINGS
from mcsopt.search.worker import Report, Worker, next_target


def suits_beam(instance: Instance) -> bool:
    return instance.rules.within(ROTATE) and len(instance) <= SETTINGS.most_items


def beam_search(start: Plan, worker: Worker) -> Iterator[Report]:
    """Make a few passes with varied prices, learn from the best of them, and widen the beam."""
    instance, own, width = start.instance, start, float(SETTINGS.first_width)
    pricing, across = PriceModel(instance, worker.rng), sum(instance.capacities.tolist())
    attempts, stride = Attempts(instance, pricing.kinds, worker.rng), SETTINGS.first_stride
    yield 0, start
    while True:
        rated, width = [], min(width, attempts.widest)
        for turn in range(SETTINGS.passes_per_width):
            # A search is judged by its own plans, so it does not always aim at the leader's.
            to_beat = worker.best if turn % 2 and worker.best.height < own.height else own
            target = next_target(to_beat, worker, stride * worker.rng.random())
            quote = pricing.quote(target)
            outcome = yield from attempts.run(quote, target, int(width))
            pricing.note_left_out(outcome.left_out)
            rated.append((target + outcome.unplaced / across, quote))
            if outcome.plan is not None:
                own = outcome.plan
                yield 0, own
        best = sorted(rated, key=itemgetter(0))[: SETTINGS.passes_followed]
        pricing.follow([quote for _, quote in best])
        width *= SETTINGS.growth
        stride = max(SETTINGS.least_stride, stride / SETTINGS.growth)
