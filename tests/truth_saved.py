"""Judge a saved result from its JSON alone, by the definitions, for a handful of items."""

import json
import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
from truth_rules import optimum
from truth_stock import least_cost

SUMMARY = "problem method items skipped objective lower_bound bound_source gap status seconds"
KEYS = {
    "": f"format {SUMMARY} guarantee trace certificate instance plan",
    "guarantee": "ratio additive proven",
    "certificate": "bound promise too_few",
    "too_few": "count bound",
    "bound": "value source data",
    "promise": "ratio additive",
    "instance": "decimals unit capacities id duration machines width height commands rules skipped",
    "decimals": "duration machines width height",
    "rules": "rotate guillotine spacing margin sheet_height resources release after deadline"
    " fixed allowed",
    "fixed": "is_fixed starts",
    "allowed": "clusters sets of_job",
    "resources": "name decimals capacities demands",
    "after": "counts jobs",
    "skipped": "row id reason",
    "plan": "cluster start strip x y rotated",
}


def assert_true(text, instance, certified):
    """`instance` is what was loaded from `text`, and serves only to find optima by brute force."""
    document = json.loads(text, parse_float=Fraction, object_pairs_hook=_once)
    if document["problem"] == "cut":
        return _assert_true_cut(document, instance)
    _assert_known_keys(document, "")
    given, plan = document["instance"], document["plan"]
    rules, capacities = given.get("rules", {}), given["capacities"]
    top = (_makespan if document["problem"] == "schedule" else _height)(given, rules, plan)
    limit = rules.get("deadline", rules.get("sheet_height", document["trace"].get("sheet_height")))
    assert limit is None or top <= limit

    bound, grid = document["certificate"]["bound"]["value"], 10**instance.height_decimals
    assert document["items"] == len(instance) and document["skipped"] == len(given["skipped"])
    assert math.isclose(document["objective"], top) and math.isclose(document["lower_bound"], bound)
    assert math.isclose(document["gap"], (top - bound) / bound)
    assert document["status"] == ("optimal" if top == bound else "feasible")
    assert not certified or bound * grid <= optimum(instance)
    if (guarantee := document["guarantee"]) and guarantee["proven"]:
        assert top <= guarantee["ratio"] * bound + guarantee["additive"]
    for claim in document["certificate"].get("too_few"), document["trace"].get("fewer_sheets"):
        if claim:
            assert len(set(capacities)) == 1 and claim["count"] < len(capacities)
            fewer = instance.with_capacities(np.full(claim["count"], instance.capacity))
            assert optimum(replace(fewer)) > limit * grid


def _assert_true_cut(document, order):
    given, plan = document["instance"], document["plan"]
    rules, rows = given.get("rules", {}), [given["stock"][int(row)] for row in plan["stock"]]
    bars, kerf, sheets = len(given["sizes"]) == 1, rules.get("spacing", 0), {}
    for part, sheet in enumerate(plan["bar" if bars else "sheet"]):
        size, row = [given[name][part] for name in given["sizes"]], rows[int(sheet) - 1]
        if "rotated" in plan and plan["rotated"][part]:
            assert rules["rotate"][part] == 1
            size.reverse()
        for axis, side in zip("xy", size, strict=False):
            assert (
                sheet >= 1 and row["margin"] <= plan[axis][part] <= row[axis] - row["margin"] - side
            )
        x, y = plan["x"][part], 0 if bars else plan["y"][part]
        sheets.setdefault(sheet, []).append((x, y, x + size[0] + kerf, y + size[-1] + kerf))
    for boxes in sheets.values():
        assert all(_separable(list(pair)) for pair in combinations(boxes, 2))
        assert not rules.get("guillotine") or _separable(boxes)
    for number, row in enumerate(given["stock"]):
        assert row["quantity"] is None or plan["stock"].count(number) <= row["quantity"]
    assert document["sheets"] == len(rows) == len(sheets)
    assert math.isclose(document["objective"], sum(row["cost"] for row in rows))
    bound = document["certificate"]["bound"]["value"]
    assert math.isclose(document["lower_bound"], bound)
    assert bound * 10**order.cost_decimals <= least_cost(order)


def _once(pairs):
    assert len(dict(pairs)) == len(pairs)
    return dict(pairs)


def _assert_known_keys(value, name):
    if isinstance(value, list):
        for each in value:
            _assert_known_keys(each, name)
    elif isinstance(value, dict) and name not in ("trace", "data"):
        assert set(value) <= set(KEYS[name].split())
        for key, part in value.items():
            _assert_known_keys(part, key)


def _makespan(given, rules, plan):
    assert set(plan) == {"cluster", "start"}
    starts, clusters = plan["start"], plan["cluster"]
    ends = [start + time for start, time in zip(starts, given["duration"], strict=True)]
    releases = rules.get("release", [0] * len(starts))
    assert all(start >= max(time, 0) for start, time in zip(starts, releases, strict=True))
    awaited = iter(rules.get("after", {}).get("jobs", []))
    for job, count in enumerate(rules.get("after", {}).get("counts", [])):
        assert all(starts[job] >= ends[int(next(awaited))] for _ in range(int(count)))
    assert next(awaited, None) is None
    fixed = iter(rules.get("fixed", {}).get("starts", []))
    for job, is_fixed in enumerate(rules.get("fixed", {}).get("is_fixed", [])):
        assert not is_fixed or starts[job] == next(fixed)
    for job, row in enumerate(rules.get("allowed", {}).get("of_job", [])):
        assert clusters[job] in rules["allowed"]["sets"][int(row)]
    machines = {"demands": given["machines"], "capacities": given["capacities"]}
    for resource in (machines, *rules.get("resources", [])):
        for now, here in zip(starts, clusters, strict=True):
            jobs = zip(starts, ends, clusters, resource["demands"], strict=True)
            load = sum(need for start, end, on, need in jobs if on == here and start <= now < end)
            assert here >= 0 and load <= resource["capacities"][int(here)]
    return max(ends)


def _height(given, rules, plan):
    assert set(plan) == {"strip", "x", "y", *(["rotated"] if "rotate" in rules else [])}
    kerf, margin, strips = rules.get("spacing", 0), rules.get("margin", 0), {}
    sizes = zip(given["width"], given["height"], plan["strip"], plan["x"], plan["y"], strict=True)
    for item, (width, height, strip, x, y) in enumerate(sizes):
        if "rotated" in plan and plan["rotated"][item]:
            assert rules["rotate"][item] == 1
            width, height = height, width
        assert strip >= 0 and min(x, y) >= margin
        assert x + width + margin <= given["capacities"][int(strip)]
        strips.setdefault(strip, []).append((x, y, x + width + kerf, y + height + kerf))
    for boxes in strips.values():
        assert all(_separable(list(pair)) for pair in combinations(boxes, 2))
        assert not rules.get("guillotine") or _separable(boxes)
    return max(box[3] for boxes in strips.values() for box in boxes) - kerf + margin


def _separable(boxes):
    for axis in (0, 1):
        for line in {box[axis] for box in boxes}:
            low = [box for box in boxes if box[axis + 2] <= line]
            high = [box for box in boxes if box[axis] >= line]
            if low and len(low) + len(high) == len(boxes):
                return _separable(low) and _separable(high)
    return len(boxes) == 1
