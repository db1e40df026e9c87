"""Is there a plan that ends by a horizon? The question as plain data, which the encodings read."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import NamedTuple

from mcsopt.checks.proofs.formula import ProofTooLarge
from mcsopt.problem.instance import Instance
from mcsopt.problem.rule_table import AFTER, ALLOWED, FIXED, GUILLOTINE, RELEASES, RESOURCES, ROTATE
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.in_force import NOT_FIXED

HONOURS = (ROTATE, GUILLOTINE, RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)
MOST_ITEMS, MOST_CLUSTERS = 300, 10_000


class Shape(NamedTuple):
    """A way to place an item. `needs` has its width, and then its further resources."""

    height: int
    needs: tuple[int, ...]


class Item(NamedTuple):
    """`shapes` has the flatter one first. `earlier` and `later` are its dependencies.

    A job with a fixed start is released then, and is `due` its duration later.
    """

    shapes: tuple[Shape, ...]
    release: int
    due: int | None
    earlier: tuple[int, ...]
    later: tuple[int, ...]


class Cluster(NamedTuple):
    """`sizes` matches an item's needs, and `admits` has an entry for each item."""

    sizes: tuple[int, ...]
    admits: tuple[bool, ...]


class Question(NamedTuple):
    """Heights count in `step`s and widths in `unit`s. `numbers` are those of the clusters."""

    horizon: int
    step: int
    unit: int
    items: list[Item]
    clusters: list[Cluster]
    numbers: list[int]
    contiguous: bool
    guillotine: bool

    @property
    def reversible(self) -> bool:
        """Whether a plan stays one when it is turned upside down."""
        return not any(item.release or item.due or item.earlier for item in self.items)

    def twin_items(self) -> list[tuple[int, int]]:
        """Pairs that can trade places in any plan."""
        admitted = zip(*(cluster.admits for cluster in self.clusters), strict=True)
        return _neighbours_among_equals(zip(self.items, admitted, strict=True))

    def twin_clusters(self) -> list[tuple[int, int]]:
        return _neighbours_among_equals(self.clusters)


def question_of(instance: Instance, horizon: int) -> Question:
    """For an instance without spacing and margin.

    Rounding every coordinate down to a multiple of the sizes' common divisor keeps a plan valid.
    """
    if not 0 < len(instance) <= MOST_ITEMS or instance.clusters > MOST_CLUSTERS:
        raise ProofTooLarge(f"a proof takes 1 to {MOST_ITEMS} items, on {MOST_CLUSTERS:,} clusters")
    items = [_item(instance, item) for item in range(len(instance))]
    shapes = [shape for item in items for shape in item.shapes]
    step = math.gcd(*(shape.height for shape in shapes), *(item.release for item in items))
    unit = math.gcd(*(shape.needs[0] for shape in shapes)) or 1
    clusters = _usable_clusters(instance, unit)
    return Question(
        horizon // step,
        step,
        unit,
        [_scaled(item, step, unit) for item in items],
        list(clusters.values()),
        list(clusters),
        instance.contiguous,
        instance.rules.guillotine,
    )


def _item(instance: Instance, item: int) -> Item:
    rules, width, height = instance.rules, int(instance.widths[item]), int(instance.heights[item])
    shapes = {Shape(height, (width, *(int(each.demands[item]) for each in rules.resources)))}
    if rules.turnable is not None and rules.turnable[item]:
        shapes.add(Shape(width, (height,)))
    after, release, due = rules.after, 0, None
    if rules.fixed is not None and rules.fixed[item] != NOT_FIXED:
        release, due = int(rules.fixed[item]), int(rules.fixed[item]) + height
    elif rules.releases is not None:
        release = int(rules.releases[item])
    return Item(
        shapes=tuple(sorted(shape for shape in shapes if shape.needs[0] <= instance.capacity)),
        release=release,
        due=due,
        earlier=() if after is None else tuple(sorted(set(after.of(item).tolist()))),
        later=() if after is None else tuple(sorted(set(after.mirrored.of(item).tolist()))),
    )


def _scaled(item: Item, step: int, unit: int) -> Item:
    shapes = (
        Shape(height // step, (needs[0] // unit, *needs[1:])) for height, needs in item.shapes
    )
    due = None if item.due is None else item.due // step
    return item._replace(shapes=tuple(shapes), release=item.release // step, due=due)


def _usable_clusters(instance: Instance, unit: int) -> dict[int, Cluster]:
    """Of equal clusters, no plan needs more than one for each item."""
    sizes = [instance.capacities // unit, *(each.capacities for each in instance.rules.resources)]
    allowed = instance.rules.allowed or AllowedClusters.anywhere(len(instance), instance.clusters)
    admits = allowed.sets[allowed.of_job].T.tolist()
    usable, seen = {}, Counter[Cluster]()
    for number, row in enumerate(zip(*(column.tolist() for column in sizes), strict=True)):
        cluster = Cluster(row, tuple(admits[number]))
        seen[cluster] += 1
        if seen[cluster] <= len(instance):
            usable[number] = cluster
    return usable


def _neighbours_among_equals(values: Iterable[Hashable]) -> list[tuple[int, int]]:
    positions: dict[Hashable, list[int]] = {}
    for position, value in enumerate(values):
        positions.setdefault(value, []).append(position)
    return [pair for equals in positions.values() for pair in pairwise(equals)]
