"""All that the page's scripts know of a result, as JSON data; see scripts/scene.js."""

from itertools import pairwise

import numpy as np

from mcsopt.drawing.measures import groups_of, in_mebibytes, mean_load, resources_of, stock_top
from mcsopt.drawing.page.columns import Json, packed
from mcsopt.drawing.page.panels import Boxes, chart_of, gantt_panels, stock_panels
from mcsopt.drawing.wording import stock_name
from mcsopt.problem.result import Result
from mcsopt.problem.rules import NOT_FIXED
from mcsopt.problem.words import TIME_UNITS
from mcsopt.support.arrays import BoolArray

MAX_ITEMS_DRAWN = 250_000
MAX_CLUSTERS_DRAWN = 50_000
MAX_DEPENDENCIES_DRAWN = 2_000_000

_SLICES = 2_000
_GROUPS = 24
_RUNS_LISTED = 40
_PERCENT_DECIMALS = 2


def scene_of(result: Result) -> Json:
    instance, words = result.instance, result.instance.words
    whole = len(instance) <= MAX_ITEMS_DRAWN and instance.clusters <= MAX_CLUSTERS_DRAWN
    return {
        "words": {
            "item": words.item,
            "cluster": stock_name(result),
            "across": words.width,
            "end": words.objective,
        },
        "unit": instance.unit,
        "secondsPerUnit": TIME_UNITS.get(instance.unit or ""),
        "length": stock_top(result) / 10**instance.height_decimals,
        "marks": None
        if result.sheet_top
        else {"end": result.objective, "bound": result.lower_bound},
        **(_items(result) if whole else _slices(result)),
    }


def _items(result: Result) -> Json:
    plan, instance = result.plan, result.instance
    rules, along = instance.rules, instance.height_decimals
    scene: Json = {
        "upright": instance.contiguous,
        "ids": None if instance.ids is None else instance.ids.tolist(),
        "start": packed(plan.bottom, along),
        "extent": packed(plan.heights, along),
        "cluster": packed(plan.cluster),
    }
    if instance.contiguous:
        scene |= stock_panels(result)
        scene["rotated"] = None if plan.rotated is None else packed(plan.rotated.astype(int))
        if rules.guillotine:
            scene["cuts"] = _cuts(result)
        return scene
    scene |= gantt_panels(plan)
    scene["clusterNames"] = [f"cluster {number}" for number in range(instance.clusters)]
    scene["resources"] = [
        {
            "name": resource.name,
            "mebibytes": in_mebibytes(resource),
            "demands": packed(resource.demands, resource.decimals),
            "capacities": packed(resource.capacities, resource.decimals),
        }
        for resource in resources_of(plan)
    ]
    if rules.releases is not None:
        scene["releases"] = packed(rules.releases, along)
    if rules.fixed is not None:
        scene["fixed"] = packed((rules.fixed != NOT_FIXED).astype(int))
    if rules.allowed is not None:
        scene["allowedSets"] = [_clusters_text(clusters) for clusters in rules.allowed.sets]
        scene["allowed"] = packed(rules.allowed.of_job)
    if rules.after is not None and len(rules.after.earlier) > MAX_DEPENDENCIES_DRAWN:
        scene["notice"] = f"Dependencies are shown up to {MAX_DEPENDENCIES_DRAWN:,}; here are more."
    elif rules.after is not None:
        scene["after"] = {
            "earlier": packed(rules.after.earlier),
            "later": packed(rules.after.later),
        }
    return scene


def _clusters_text(allowed: BoolArray) -> str:
    """As a table would give them: "0-3 8"."""
    if allowed.all():
        return "any"
    edges = np.flatnonzero(np.diff(allowed, prepend=False, append=False)).reshape(-1, 2)
    runs = [f"{first}-{stop - 1}" if stop > first + 1 else str(first) for first, stop in edges]
    return " ".join(runs[:_RUNS_LISTED]) + (" …" if len(runs) > _RUNS_LISTED else "")


def _cuts(result: Result) -> Json:
    from mcsopt.writing.cuts import cut_decimals, cuts_of

    across, along = result.instance.width_decimals, cut_decimals(result.instance)
    places = {"x0": across, "x1": across, "y0": along, "y1": along}
    columns = cuts_of(result)._asdict()
    return {name: packed(column, places.get(name, 0)) for name, column in columns.items()}


def _slices(result: Result) -> Json:
    """Slices of time stand in for the items. Each needs the mean load, as a percentage."""
    plan, instance = result.plan, result.instance
    groups, slices = min(instance.clusters, _GROUPS), min(_SLICES, max(plan.height, 1))
    group_of, full = groups_of(instance.clusters, groups), 100 * 10**_PERCENT_DECIMALS
    firsts = group_of.searchsorted(np.arange(groups + 1)).tolist()
    name = stock_name(result)
    names = [
        f"{name} {first}" if stop == first + 1 else f"{name}s {first}–{stop - 1}"
        for first, stop in pairwise(firsts)
    ]
    edges = np.array([plan.height * edge // slices for edge in range(slices + 1)])
    group = np.repeat(np.arange(groups), slices)
    loads, resources = [], []
    for resource in resources_of(plan):
        load = mean_load(plan, groups, slices, resource).ravel()
        loads.append(np.rint(load * full).astype(np.int64))
        resources.append(
            {
                "name": resource.name,
                "demands": packed(loads[-1], _PERCENT_DECIMALS),
                "capacities": packed(np.full(groups, 100)),
                "weights": np.bincount(group_of, resource.capacities).tolist(),
            }
        )
    panels: list[Json] = [{"name": name, "size": 100, "weight": 1} for name in names]
    boxes = Boxes(group, np.arange(len(group)), np.zeros_like(group), loads[0])
    return {
        "aggregated": True,
        "notice": (
            f"Single {instance.words.item}s are drawn up to {MAX_ITEMS_DRAWN:,}, on up to "
            f"{MAX_CLUSTERS_DRAWN:,} {name}s. This plan is larger, so the chart "
            f"shows the {instance.words.width} in use, in percent, as means over {slices:,} slices."
        ),
        "start": packed(np.tile(edges[:-1], groups), instance.height_decimals),
        "extent": packed(np.tile(np.diff(edges), groups), instance.height_decimals),
        "cluster": packed(group),
        "clusterNames": names,
        "resources": resources,
        **chart_of(panels, boxes, np.zeros_like(group), _PERCENT_DECIMALS),
    }
