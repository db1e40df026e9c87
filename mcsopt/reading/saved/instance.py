"""The instance in a result file, with its rules."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcsopt.problem.instance import Instance, Skipped
from mcsopt.problem.limits import MAX_CLUSTERS
from mcsopt.problem.rule_table import (
    AFTER,
    ALLOWED,
    FIXED,
    GUILLOTINE,
    MARGIN,
    RELEASES,
    RESOURCES,
    ROTATE,
    SPACING,
    Rule,
)
from mcsopt.problem.rules import NOT_FIXED, Resource, Rules
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS
from mcsopt.reading.saved.fields import (
    Malformed,
    Part,
    column,
    decimal_places,
    field,
    listed,
    number,
    texts,
)
from mcsopt.support.arrays import IntArray


def instance_of(part: Part, problem: str) -> Instance:
    words = {w.problem: w for w in (JOB_WORDS, RECTANGLE_WORDS)}.get(problem)
    if words is None:
        raise Malformed("'problem' is neither schedule nor pack")
    decimals = field(part, "decimals", dict)
    along, across = (decimal_places(decimals, name) for name in (words.height, words.width))
    skipped = [
        Skipped(field(row, "row", int), field(row, "id", str), field(row, "reason", str))
        for row in listed(part, "skipped", dict)
    ]
    return Instance(
        column(part, words.width, across),
        column(part, words.height, along),
        column(part, "capacities", across),
        words is RECTANGLE_WORDS,
        across,
        along,
        texts(part, "id"),
        tuple(skipped),
        _rules(field(part, "rules", dict) if "rules" in part else {}, along),
        texts(part, "commands"),
        field(part, "unit", str) if "unit" in part else None,
    )


def _rules(part: Part, along: int) -> Rules:
    stated = [rule for rule in RULE_READERS if rule.saved_key in part]
    if unknown := part.keys() - {rule.saved_key for rule in stated}:
        raise Malformed(f"it has a rule that this release does not know, {min(unknown)!r}")
    return Rules(**{rule.field: RULE_READERS[rule](part, rule.saved_key, along) for rule in stated})


def _dependencies(part: Part, key: str, along: int) -> Precedence:
    lists = field(part, key, dict)
    return Precedence(np.append(0, column(lists, "counts", 0).cumsum()), column(lists, "jobs", 0))


def _fixed_starts(part: Part, key: str, along: int) -> IntArray:
    lists = field(part, key, dict)
    flags, starts = column(lists, "is_fixed", 0), column(lists, "starts", along)
    if not np.isin(flags, (0, 1)).all() or flags.sum() != len(starts) or (starts < 0).any():
        raise Malformed("'fixed' needs a start from 0 for each 1 in 'is_fixed'")
    fixed = np.full(len(flags), NOT_FIXED)
    fixed[flags == 1] = starts
    return fixed


def _allowed_clusters(part: Part, key: str, along: int) -> AllowedClusters:
    lists = field(part, key, dict)
    clusters, sets = field(lists, "clusters", int), listed(lists, "sets", list)
    of_job = column(lists, "of_job", 0)
    if not 0 < clusters <= MAX_CLUSTERS or not all(sets):
        raise Malformed("'allowed' needs a number of clusters, and some of them in each set")
    distinct = AllowedClusters.of_lists(sets, clusters)
    return AllowedClusters(distinct.sets[distinct.of_job], of_job)


def _resource(part: Part) -> Resource:
    decimals = decimal_places(part, "decimals")
    demands, capacities = (column(part, name, decimals) for name in ("demands", "capacities"))
    return Resource(field(part, "name", str), demands, capacities, decimals)


# Each takes the saved rules, its own key, and the decimal places of heights.
RULE_READERS: dict[Rule, Callable[[Part, str, int], Any]] = {
    ROTATE: lambda part, key, along: column(part, key, 0),
    GUILLOTINE: lambda part, key, along: field(part, key, bool),
    SPACING: number,
    MARGIN: number,
    RESOURCES: lambda part, key, along: tuple(map(_resource, listed(part, key, dict))),
    RELEASES: column,
    AFTER: _dependencies,
    FIXED: _fixed_starts,
    ALLOWED: _allowed_clusters,
}
