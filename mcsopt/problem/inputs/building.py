"""From columns and rules in users' units to the fields of an Instance, on the integer grid."""

from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from typing import TypedDict, TypeGuard, cast

import numpy as np

from mcsopt.problem.inputs.graphs import names_ids, precedence_by_id
from mcsopt.problem.inputs.keywords import (
    Amount,
    Amounts,
    ClusterLists,
    Flags,
    KeptColumns,
    Labels,
    Numbers,
    Predecessors,
    Resources,
    Starts,
)
from mcsopt.problem.limits import MAX_CLUSTERS, MAX_ITEMS
from mcsopt.problem.rules import NOT_FIXED, Resource, Rules
from mcsopt.problem.rules.allowed import AllowedClusters
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.problem.units import Gridded, is_missing, refine, to_grid
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS, Words
from mcsopt.support.arrays import BoolArray, IntArray, TextArray
from mcsopt.support.errors import InputError, SizeError


class Fields(TypedDict):
    widths: IntArray
    heights: IntArray
    capacities: IntArray
    contiguous: bool
    width_decimals: int
    height_decimals: int
    rules: Rules


def job_fields(
    durations: Numbers,
    demands: Numbers,
    machines: Amounts,
    clusters: int | None,
    resources: Resources | None,
    releases: Numbers | None,
    after: Predecessors | None,
    fixed: Starts | None,
    allowed: ClusterLists | None,
    ids: TextArray | None,
) -> Fields:
    words, further = JOB_WORDS, _resource_columns(resources)
    if clusters is None:  # A list of amounts gives the number of clusters, as one of machines does.
        listed = [machines, *(amounts for _, amounts in further.values())]
        clusters = next(
            (len(sizes) for sizes in listed if _is_list(sizes) and len(sizes) > 1), None
        )
    sizes = capacities_of(machines, clusters, words)
    heights, widths = _gridded(durations, words.height), _gridded(demands, words.width)
    ready = None if releases is None else _gridded(releases, "release")
    starts = _fixed_starts(fixed, len(heights.values))
    across = max(widths.decimals, sizes.decimals)
    along = max(times.decimals for times in (heights, ready, starts) if times is not None)
    if names_ids(after):
        after = precedence_by_id(after, None if ids is None else ids.tolist(), len(heights.values))
    elif after is not None and not isinstance(after, Precedence):
        after = Precedence.of_lists(after)
    rules = Rules(
        resources=tuple(
            _resource(name, *columns, len(sizes.values)) for name, columns in further.items()
        ),
        releases=None if ready is None else refine(*ready, along, "release"),
        after=after,
        fixed=None if starts is None else np.maximum(refine(*starts, along, "fixed"), NOT_FIXED),
        allowed=_allowed_clusters(allowed, len(heights.values), len(sizes.values)),
    )
    return _fields(words, widths, heights, sizes, across, along, rules)


def rectangle_fields(
    widths: Numbers,
    heights: Numbers,
    width: Amounts,
    strips: int | None,
    rotate: bool | Flags | None,
    spacing: Amount,
    margin: Amount,
    guillotine: bool,
) -> Fields:
    words = RECTANGLE_WORDS
    sizes = capacities_of(width, strips, words)
    heights, widths = _gridded(heights, words.height), _gridded(widths, words.width)
    kerf, edge = amounts_on_grid([spacing], "spacing"), amounts_on_grid([margin], "margin")
    if not isinstance(guillotine, bool | np.bool_):
        raise InputError(f"guillotine must be True or False, not {guillotine!r}")
    turnable = _turnable(rotate, len(widths.values))
    across, along = max(widths.decimals, sizes.decimals), heights.decimals
    if turnable is not None or kerf.values[0] or edge.values[0]:  # These rules mix the two axes.
        across = along = max(across, along, kerf.decimals, edge.decimals)
    rules = Rules(
        turnable,
        bool(guillotine),
        int(_refined(kerf, across, "spacing")[0]),
        int(_refined(edge, across, "margin")[0]),
    )
    return _fields(words, widths, heights, sizes, across, along, rules)


def text_column(values: Labels | None, name: str) -> TextArray | None:
    if values is None:
        return None
    if hasattr(values, "__iter__") and not hasattr(values, "__getitem__"):
        values = list(values)
    try:
        column = np.asarray(values, np.dtypes.StringDType())
    except (ValueError, TypeError):
        column = None
    if column is None or column.ndim != 1:
        raise InputError(f"{name}: expected a flat list with one text for each row")
    return column


def kept_columns(columns: KeptColumns | None) -> tuple[tuple[str, TextArray], ...]:
    if columns is not None and not hasattr(columns, "items"):
        raise InputError('keep_column: expected named columns, as in {"room": ["hall", "bath"]}')
    named = [] if columns is None else columns.items()
    texts = [(str(name), text_column(values, str(name))) for name, values in named]
    return tuple((name, column) for name, column in texts if column is not None)


def copies_of(quantities: Numbers, count: int) -> IntArray:
    """The position of each item, as often as its quantity says."""
    copies, decimals = to_grid(quantities, "quantities")
    if len(copies) != count:
        raise InputError(f"quantities: has {len(copies):,} values for {count:,} rows")
    if decimals:
        index = int(np.argmax(copies % 10**decimals > 0))
        raise SizeError("quantities", index, "a quantity must be a whole number")
    if copies.sum(dtype=float) > MAX_ITEMS:
        raise InputError(f"quantities: they add up to more than the limit of {MAX_ITEMS:,}")
    return np.repeat(np.arange(count), copies)


def spacing_of(spacing: Amount, kerf: Amount | None) -> Amount:
    if kerf is not None and spacing not in (0, kerf):
        raise InputError("kerf is another name for spacing; give one of them")
    return spacing if kerf is None else kerf


def check_cluster_count(count: object, words: Words) -> None:
    whole = int(count) if isinstance(count, Integral) and not isinstance(count, bool) else 0
    if not 1 <= whole <= MAX_CLUSTERS:
        raise InputError(
            f"{words.cluster}s must be a whole number from 1 to {MAX_CLUSTERS:,}, not {count!r}"
        )


def _fields(
    words: Words,
    widths: Gridded,
    heights: Gridded,
    sizes: Gridded,
    across: int,
    along: int,
    rules: Rules,
) -> Fields:
    return {
        "capacities": _refined(sizes, across, f"{words.cluster} size"),
        "widths": refine(*widths, across, words.width),
        "heights": refine(*heights, along, words.height),
        "contiguous": words is RECTANGLE_WORDS,
        "width_decimals": across,
        "height_decimals": along,
        "rules": rules,
    }


def _gridded(values: Numbers, column: str) -> Gridded:
    return values if isinstance(values, Gridded) else Gridded(*to_grid(values, column))


def amounts_on_grid(values: Amounts, name: str) -> Gridded:
    """Sizes that belong to no item, so that an error names no row."""
    try:
        return _gridded(values if _is_list(values) else [cast(Amount, values)], name)
    except SizeError as error:
        raise InputError(f"{name}: {error.cause}") from None


def _refined(amounts: Gridded, decimals: int, name: str) -> IntArray:
    try:
        return refine(*amounts, decimals, name)
    except SizeError as error:
        raise InputError(f"{name}: {error.cause}") from None


def _is_list(values: object) -> TypeGuard[Collection[Amount]]:
    sized = hasattr(values, "__len__") and not isinstance(values, str)
    return sized and getattr(values, "ndim", 1) > 0


def capacities_of(sizes: Amounts, count: int | None, words: Words) -> Gridded:
    capacities, decimals = amounts_on_grid(sizes, f"{words.cluster} size")
    if count is not None:
        check_cluster_count(count, words)
        if len(capacities) == 1:
            capacities = np.repeat(capacities, count)
        elif len(capacities) != count:
            raise InputError(
                f"{words.cluster}s is {count}, but {len(capacities)} sizes are listed; "
                "give one size, or leave out the number"
            )
    return Gridded(capacities, decimals)


def _resource_columns(resources: Resources | None) -> Resources:
    resources = {} if resources is None else resources
    if not isinstance(resources, Mapping) or not all(
        isinstance(pair, tuple | list) and len(pair) == 2 and hasattr(pair[0], "__iter__")
        for pair in resources.values()
    ):
        raise InputError('resources: expected demands and an amount, as in {"gpus": ([1, 0], 8)}')
    return dict(resources)


def _resource(name: str, demands: Numbers, amounts: Amounts, clusters: int) -> Resource:
    needed, offered = _gridded(demands, name), amounts_on_grid(amounts, name)
    decimals = max(needed.decimals, offered.decimals)
    capacities = _refined(offered, decimals, name)
    capacities = np.repeat(capacities, clusters) if len(capacities) == 1 else capacities
    return Resource(name, refine(*needed, decimals, name), capacities, decimals)


def _fixed_starts(fixed: Starts | None, count: int) -> Gridded | None:
    """Returns None if no job is fixed, so that the rule is not in force."""
    if fixed is None:
        return None
    if isinstance(fixed, Gridded):
        starts = fixed
    elif isinstance(fixed, str | Mapping) or not isinstance(fixed, Iterable):
        raise InputError("fixed: expected a time or None for each job, as in [0, None, 30]")
    else:
        values = list(fixed)
        free = [is_missing(value) for value in values]
        times = [0 if value is None or is_missing(value) else value for value in values]
        starts = Gridded(*to_grid(times, "fixed"))
        starts.values[free] = NOT_FIXED
    return None if len(starts.values) == count and (starts.values == NOT_FIXED).all() else starts


def _allowed_clusters(
    lists: ClusterLists | None, count: int, clusters: int
) -> AllowedClusters | None:
    """Returns None if every job may use every cluster."""
    if lists is None:
        return None
    given = isinstance(lists, AllowedClusters)
    allowed = cast(AllowedClusters, lists) if given else AllowedClusters.of_lists(lists, clusters)
    return None if len(allowed) == count and allowed.sets.all() else allowed


def _turnable(rotate: object, count: int) -> BoolArray | None:
    if isinstance(rotate, bool | np.bool_) or rotate is None:
        return np.ones(count, bool) if rotate else None
    if not _is_list(rotate):
        raise InputError(f"rotate must be True, False or one of them for each item, not {rotate!r}")
    if isinstance(rotate, np.ndarray) and rotate.dtype == bool:
        return rotate
    flags = list(rotate)
    for index, flag in enumerate(flags):
        if not isinstance(flag, Integral | np.bool_) or flag not in (0, 1):
            raise SizeError("rotate", index, f"{flag!r} is neither True nor False")
    return np.asarray(flags, bool)
