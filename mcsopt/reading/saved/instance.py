"""The instance in a result file, with its rules."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from mcsopt.problem.inputs.slurm_jobs import COLUMNS, ORIGINS, UNKNOWN, SlurmJobs
from mcsopt.problem.instance import Instance, Skipped
from mcsopt.problem.limits import MAX_ALLOWED_CELLS, MAX_CLUSTERS, MAX_COLUMN_TOTAL, MAX_DECIMALS
from mcsopt.problem.rule_table import (
    AFTER,
    ALLOWED,
    DEADLINE,
    FIXED,
    GUILLOTINE,
    MARGIN,
    RELEASES,
    RESOURCES,
    ROTATE,
    SHEET_HEIGHT,
    SPACING,
    Rule,
)
from mcsopt.problem.rules import NOT_FIXED, Resource, Rules
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS, Words
from mcsopt.reading.numbers import parse_number
from mcsopt.reading.saved.fields import NUMBER, Fields, Malformed
from mcsopt.support.arrays import IntArray, TextArray
from mcsopt.support.errors import InputError


def words_of(problem: str) -> Words:
    for words in (JOB_WORDS, RECTANGLE_WORDS):
        if words.problem == problem:
            return words
    raise Malformed("'problem' is none of schedule, pack and cut")


def instance_of(part: Fields, words: Words) -> Instance:
    decimals = part.part("decimals")
    along, across = decimals.decimal_places(words.height), decimals.decimal_places(words.width)
    instance = Instance(
        part.column(words.width, across),
        part.column(words.height, along),
        part.column("capacities", across),
        words is RECTANGLE_WORDS,
        across,
        along,
        part.texts("id"),
        skipped_of(part),
        rules_of(part.part("rules"), along) if "rules" in part else Rules(),
        part.texts("commands"),
        part.text("unit") if "unit" in part else None,
        kept_of(part),
        "fractions" in part and part.take("fractions", bool),
    )
    if "slurm" in part:
        return replace(instance, slurm=_slurm_jobs(part.part("slurm")))
    return replace(instance, slurm=SlurmJobs(UNKNOWN)) if instance.looks_queued else instance


def skipped_of(part: Fields) -> tuple[Skipped, ...]:
    return tuple(
        Skipped(row.whole("row", 0, MAX_COLUMN_TOTAL), row.take("id", str), row.take("reason", str))
        for row in part.parts("skipped")
    )


def kept_of(part: Fields) -> tuple[tuple[str, TextArray], ...]:
    columns = part.parts("kept") if "kept" in part else []
    return tuple((column.text("name"), column.text_column("values")) for column in columns)


def _slurm_jobs(part: Fields) -> SlurmJobs:
    if (origin := part.text("origin")) not in ORIGINS:
        raise Malformed(f"'origin' is none of {', '.join(ORIGINS)}")
    columns = {name: cells for name in COLUMNS if (cells := part.texts(name)) is not None}
    return SlurmJobs(origin, columns)


def with_traced_height(instance: Instance, trace: Fields) -> Instance:
    """Formats 1 and 2 have the height of a sheet in the trace alone."""
    if "sheet_height" not in trace:
        return instance
    if not instance.contiguous:
        raise Malformed("its trace has a 'sheet_height', which is not for jobs")
    try:
        height = Fraction(f"{min(float(str(trace.take('sheet_height', *NUMBER))), 1e18)!r}")
    except ValueError:
        raise Malformed("'trace.sheet_height' is no length") from None
    traced = instance.with_limit(height)
    if (stated := instance.rules.limit) is None:
        return traced
    if not math.isclose(stated, traced.rules.limit or 0, abs_tol=10**-MAX_DECIMALS):
        raise InputError("the trace and the instance give the sheets different heights")
    return instance


def rules_of(part: Fields, along: int) -> Rules:
    stated = [rule for rule in RULE_READERS if rule.saved_key in part]
    rules = {rule.field: RULE_READERS[rule](part, rule.saved_key, along) for rule in stated}
    part.finish()
    return Rules(**rules)


def _dependencies(part: Fields, key: str, along: int) -> Precedence:
    lists = part.part(key)
    return Precedence(np.append(0, lists.column("counts", 0).cumsum()), lists.column("jobs", 0))


def _fixed_starts(part: Fields, key: str, along: int) -> IntArray:
    lists = part.part(key)
    flags, starts = lists.column("is_fixed", 0), lists.column("starts", along)
    if not np.isin(flags, (0, 1)).all() or flags.sum() != len(starts) or (starts < 0).any():
        raise Malformed("'fixed' needs a start from 0 for each 1 in 'is_fixed'")
    fixed = np.full(len(flags), NOT_FIXED)
    fixed[flags == 1] = starts
    return fixed


def _allowed_clusters(part: Fields, key: str, along: int) -> AllowedClusters:
    lists = part.part(key)
    clusters, sets = lists.take("clusters", int), lists.listed("sets", list)
    of_job = lists.column("of_job", 0)
    if not 0 < clusters <= MAX_CLUSTERS or not all(sets):
        raise Malformed("'allowed' needs a number of clusters, and some of them in each set")
    if len(sets) * clusters > MAX_ALLOWED_CELLS:
        raise Malformed(f"'allowed' has more than {MAX_ALLOWED_CELLS:,} sets times clusters")
    if any(type(cluster) is not int for members in sets for cluster in members):
        raise Malformed("a set in 'allowed' holds something other than numbers of clusters")
    distinct = AllowedClusters.of_lists(sets, clusters)
    return AllowedClusters(distinct.sets[distinct.of_job], of_job)


def _resource(part: Fields) -> Resource:
    decimals = part.decimal_places("decimals")
    demands, capacities = (part.column(name, decimals) for name in ("demands", "capacities"))
    return Resource(part.text("name"), demands, capacities, decimals)


def _limit(part: Fields, key: str, along: int) -> Fraction:
    """It may have more decimal places than the sizes."""
    try:
        limit = parse_number(str(part.take(key, *NUMBER)))
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    if 10**MAX_DECIMALS % limit.denominator:
        raise InputError(f"{key}: has more than {MAX_DECIMALS} decimal places")
    return limit


# Each takes the saved rules, its own key, and the decimal places of heights.
RULE_READERS: dict[Rule, Callable[[Fields, str, int], Any]] = {
    ROTATE: lambda part, key, along: part.column(key, 0),
    GUILLOTINE: lambda part, key, along: part.take(key, bool),
    SPACING: Fields.number,
    MARGIN: Fields.number,
    SHEET_HEIGHT: _limit,
    RESOURCES: lambda part, key, along: tuple(map(_resource, part.parts(key))),
    RELEASES: Fields.column,
    AFTER: _dependencies,
    FIXED: _fixed_starts,
    ALLOWED: _allowed_clusters,
    DEADLINE: _limit,
}
