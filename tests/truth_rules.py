"""Random rules, and optima under them by brute force. For up to about six items, of any size."""

import math
from functools import cache
from itertools import combinations, product

import numpy as np

from mcsopt import Instance

CUTTING = [("rotate",), ("guillotine",), ("rotate", "guillotine")]
QUEUES = [
    rules
    for count in (1, 2, 3)
    for rules in combinations(("resources", "releases", "after"), count)
]


BUSY = [
    ("fixed",),
    ("allowed",),
    ("fixed", "allowed"),
    ("fixed", "after"),
    ("allowed", "resources", "releases"),
    ("fixed", "allowed", "resources", "releases", "after"),
]


def busy_instance(rng, rules, scale=1, **shape):
    """Jobs with fixed starts or allowed clusters, and older rules. The fixed ones may clash."""
    older = ruled_instance(rng, {"releases", *rules} - {"fixed", "allowed"}, **shape)
    count, resources = len(older), older.rules.resources
    releases = older.rules.releases * ("releases" in rules)
    fits = older.widths[:, None] <= older.capacities
    for resource in resources:
        fits &= resource.demands[:, None] <= resource.capacities
    lists = rng.random(fits.shape) < 0.4
    lists[np.arange(count), (fits * (1 + rng.random(fits.shape))).argmax(1)] = True
    starts = releases + rng.integers(0, 2, count) * rng.integers(0, 2 * older.longest, count)
    given = {
        # With a scale, fixed starts are off the grid of the durations.
        "fixed": [
            scale * at + (at > 0) * (scale > 1) if rng.random() < 0.4 else None for at in starts
        ],
        "allowed": [np.flatnonzero(row) if rng.random() < 0.7 else None for row in lists],
        "resources": {each.name: (each.demands, each.capacities) for each in resources},
        "releases": scale * releases,
        "after": older.rules.after,
    }
    chosen = {rule: given[rule] for rule in rules}
    return Instance.of_jobs(
        scale * older.heights, older.widths, machines=older.capacities, **chosen
    )


def ruled_instance(rng, rules, *, items=5, capacity=8, tallest=6, clusters=1, equal=True):
    """`rules` are keywords of the constructors. They tell whether it is jobs or rectangles."""

    def sizes(largest):
        return [
            largest,
            *(largest if equal else rng.integers(1, largest + 1) for _ in range(1, clusters)),
        ]

    widths, heights = rng.integers(1, capacity + 1, items), rng.integers(1, tallest + 1, items)
    if set(rules) & {"resources", "releases", "after"}:
        demands, rank = rng.integers(0, capacity + 1, items), rng.permutation(items)
        idle = (rng.random(items) < 0.2) & (demands > 0) & ("resources" in rules)
        given = {
            "resources": {"memory": (demands, sizes(capacity))},
            "releases": rng.integers(0, 2 * tallest, items) * rng.integers(0, 2, items),
            "after": [np.flatnonzero((rank < own) & (rng.random(items) < 0.3)) for own in rank],
        }
        chosen = {rule: given[rule] for rule in rules}
        return Instance.of_jobs(heights, widths * ~idle, machines=sizes(capacity), **chosen)
    turnable, margin = rng.random(items) < 0.8, int(rng.integers(1, 3)) * ("margin" in rules)
    swapped = turnable & (rng.random(items) < 0.5) & ("rotate" in rules)
    widths, heights = np.where(swapped, [heights, widths], [widths, heights])
    given = {
        "rotate": turnable,
        "guillotine": True,
        "spacing": rng.integers(1, 4),
        "margin": margin,
    }
    strips = [size + 2 * margin for size in sizes(capacity)]
    return Instance.of_rectangles(widths, heights, width=strips, **{r: given[r] for r in rules})


def optimum(instance):
    """The least makespan or height, on the grid. It is infinite if there is no plan."""
    if len(instance) == 0:
        return 0
    return _best_packing(instance) if instance.contiguous else _best_schedule(instance)


def _best_schedule(instance):
    """Start the jobs in every order and on every cluster, each as early as the order allows."""
    rules, count, durations = instance.rules, len(instance), instance.heights.tolist()
    needs = np.transpose([instance.widths, *(r.demands for r in rules.resources)]).tolist()
    sizes = np.transpose([instance.capacities, *(r.capacities for r in rules.resources)]).tolist()
    releases = [0] * count if rules.releases is None else rules.releases.tolist()
    after = [[] if rules.after is None else rules.after.of(j).tolist() for j in range(count)]

    fixed = [-1] * count if rules.fixed is None else rules.fixed.tolist()

    def fits(job, cluster, start, placed):
        if rules.allowed is not None and cluster not in rules.allowed.of(job):
            return False
        running = [j for j, (c, end) in placed.items() if c == cluster and end > start]
        loads = map(sum, zip(*(needs[j] for j in [job, *running]), strict=True))
        return all(load <= size for load, size in zip(loads, sizes[cluster], strict=True))

    def extend(placed, now, best):
        if len(placed) == count:
            return max(end for _, end in placed.values())
        for job, cluster in product(range(count), range(len(sizes))):
            if job in placed or not all(j in placed for j in after[job]):
                continue
            ready = max(now, releases[job], fixed[job], *(placed[j][1] for j in after[job]))
            moments = sorted({ready, *(end for _, end in placed.values() if end > ready)})
            start = next((t for t in moments if fits(job, cluster, t, placed)), math.inf)
            if start + durations[job] < best and fixed[job] in (-1, start):
                more = placed | {job: (cluster, start + durations[job])}
                best = min(best, extend(more, start, best))
        return best

    return extend({}, 0, math.inf)


def _best_packing(instance):
    """Share the items among the strips in every way, each grown by the spacing."""
    rules, shapes = instance.rules, []
    for item, size in enumerate(
        zip(instance.widths.tolist(), instance.heights.tolist(), strict=True)
    ):
        width, height = (side + rules.spacing for side in size)
        turns = rules.turnable is not None and rules.turnable[item]
        shapes.append({(width, height), (height, width)} if turns else {(width, height)})
    lift = 2 * rules.margin - rules.spacing
    lowest = _guillotine_heights(shapes) if rules.guillotine else free_heights(shapes)

    @cache
    def share(items, strips):
        if not items or len(strips) == 1:
            return lowest(items, strips[0])
        return min(
            max(lowest(part, strips[0]), share(items - part, strips[1:])) for part in subsets(items)
        )

    strips = tuple(size - lift for size in instance.capacities.tolist())
    return share(frozenset(range(len(instance))), strips) + lift


def subsets(items):
    return [frozenset(part) for n in range(len(items) + 1) for part in combinations(items, n)]


def free_heights(shapes):
    """Every packing is built by putting each item in a corner of the staircase around the rest."""

    def extend(items, width, corners, best):
        if not items:
            return max(y for _, y in corners)
        for x in {x for x, _ in corners}:
            y = max(top for right, top in corners if right > x or top == 0)
            for item in items:
                for w, h in shapes[item]:
                    if x + w <= width and max(y + h, *(top for _, top in corners)) < best:
                        best = min(
                            best, extend(items - {item}, width, [*corners, (x + w, y + h)], best)
                        )
        return best

    return cache(lambda items, width: extend(items, width, [(0, 0)], math.inf))


def _guillotine_heights(shapes):
    @cache
    def boxes(items):
        if len(items) == 1:
            return shapes[min(items)]
        found = set()
        for part in subsets(items)[1:-1]:
            for (w, h), (v, g) in product(boxes(part), boxes(items - part)):
                found |= {(w + v, max(h, g)), (max(w, v), h + g)}
        return {
            a for a in found if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in found)
        }

    def lowest(items, width):
        return min((h for w, h in boxes(items) if w <= width), default=math.inf) if items else 0

    return lowest
