"""From timings to the jobs that are to run now, as for a test suite that is split over runners."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral

import numpy as np

from mcsopt.problem.groups import Groups
from mcsopt.problem.inputs.keywords import Labels
from mcsopt.problem.instance import Instance
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import AFTER, RELEASES, RESOURCES
from mcsopt.problem.rules import Rules
from mcsopt.problem.rules.precedence import Precedence
from mcsopt.support.arrays import IntArray, TextArray
from mcsopt.support.errors import InputError, SizeError
from mcsopt.support.sorting import stable_order

_log = logging.getLogger("mcsopt")
_UNTIMED = ("zero duration", "no duration")  # Why a row may be skipped that must still run.


def regrouped(
    instance: Instance, groups: Labels | None, merges: bool, current: Iterable[str] | None
) -> Instance | Groups[Instance]:
    """The instance under the keywords group_by, merge_by and current_ids."""
    if current is not None:
        if groups is not None or instance.contiguous:
            raise InputError("--current-ids is for one schedule, without --group-by")
        return _with_current_ids(instance, current)
    if groups is None:
        return _merged(instance) if merges else instance
    return instance.grouped(groups).map(_merged) if merges else instance.grouped(groups)


def share_input(
    instance: Instance | Groups[Instance], cluster: object, time_limit: object
) -> Instance:
    """The instance with every id once. Only with no search does every machine split it alike."""
    if not isinstance(instance, Instance) or instance.contiguous:
        raise InputError("--only-cluster is for one schedule, without --group-by")
    last = instance.clusters - 1
    if not isinstance(cluster, Integral) or not 0 <= int(cluster) <= last:
        raise InputError(f"--only-cluster must be from 0 to {last}, not {cluster!r}")
    if time_limit not in (None, 0):
        raise InputError(
            "--only-cluster takes no time limit but 0, or each machine would find another split"
        )
    instance = _merged(instance)
    if instance.ids is not None and (broken := np.strings.find(instance.ids, "\n") >= 0).any():
        raise InputError(
            f"--only-cluster: the id {instance.id_of(int(broken.argmax()))!r} spans lines"
        )
    return instance


def ids_on(plan: Plan, cluster: int) -> list[str]:
    order = stable_order(plan.bottom)
    return list(map(plan.instance.id_of, order[plan.cluster[order] == cluster].tolist()))


def _merged(instance: Instance) -> Instance:
    """One job for each id. Durations add up, and each need is the largest."""
    ids = _ids(instance)
    names = list(dict.fromkeys([*ids, *_untimed(instance)]))
    return instance if names == ids else _regrouped(instance, names, ids)


def _with_current_ids(instance: Instance, current: Iterable[str]) -> Instance:
    """One job for each of these ids, sorted, so that their order cannot change the plan."""
    names, ids = sorted(set(current)), _ids(instance)
    timed = {*ids, *_untimed(instance)}
    renamed = {_as_in_junit(name): name for name in names if name not in timed and "::" in name}
    renamed = {old: new for old, new in renamed.items() if old in timed}
    renamed |= {name: name for name in names if name in timed}
    if new := len(names) - len(renamed):
        level = logging.INFO if renamed else logging.WARNING
        _log.log(level, "%s of %s current ids have no timing, and take the median", new, len(names))
    if gone := len(timed) - len(renamed):
        _log.info("dropped %s timings whose ids are not current", gone)
    skipped = tuple(row._replace(id=renamed.get(row.id, row.id)) for row in instance.skipped)
    instance = replace(instance, skipped=skipped)
    return _regrouped(instance, names, [renamed.get(name, name) for name in ids])


def _as_in_junit(node_id: str) -> str:
    """pytest reports tests/test_a.py::Cart::test_b[x] as tests.test_a.Cart::test_b[x]."""
    path, bracket, parameters = node_id.partition("[")
    file, *classes, name = path.split("::") if "::" in path else (path, "")
    module = file.removesuffix(".py").replace("/", ".")
    return f"{'.'.join([module, *classes])}::{name}{bracket}{parameters}"


def _ids(instance: Instance) -> list[str]:
    return list(map(str, range(len(instance)) if instance.ids is None else instance.ids.tolist()))


def _untimed(instance: Instance) -> list[str]:
    return [row.id for row in instance.skipped if row.reason in _UNTIMED]


def _regrouped(instance: Instance, names: list[str], ids: list[str]) -> Instance:
    """A job for each name, from the jobs with that id.

    A name without jobs takes the median, or the smallest time if its rows had none.
    """
    rules, number_of = instance.rules, {name: number for number, name in enumerate(names)}
    rules.require_within("merging jobs by id", RESOURCES, RELEASES, AFTER)
    target = np.array([number_of.get(name, -1) for name in ids], np.int64)
    kept = target >= 0

    def gathered(column: IntArray, combine: np.ufunc = np.maximum) -> IntArray:
        values = np.zeros(len(names), np.int64)
        combine.at(values, target[kept], column[kept])
        return values

    heights, widths = gathered(instance.heights, np.add), gathered(instance.widths)
    is_new, timings = heights == 0, np.sort(heights[heights > 0])
    middle = timings[(len(timings) - 1) // 2 : len(timings) // 2 + 1]
    heights[is_new] = -(-middle.sum() // len(middle)) if len(middle) else 1
    untimed = [number_of[name] for name in _untimed(instance) if name in number_of]
    heights[[job for job in untimed if is_new[job]]] = 1
    widths[is_new] = min(10**instance.width_decimals, instance.capacity)
    rules = Rules(
        resources=tuple(each._replace(demands=gathered(each.demands)) for each in rules.resources),
        releases=None if rules.releases is None else gathered(rules.releases),
        after=None if rules.after is None else _between(rules.after, target, len(names)),
    )
    try:
        return replace(
            instance,
            widths=widths,
            heights=heights,
            ids=np.array(names, np.dtypes.StringDType()),
            skipped=tuple(row for row in instance.skipped if row.reason not in _UNTIMED),
            rules=rules,
            commands=_commands(instance, target.tolist(), names),
            kept=tuple((name, _texts(cells, target, len(names))) for name, cells in instance.kept),
            slurm=None,
        )
    except SizeError as error:
        raise InputError(f"the merged job {names[error.index]!r}: {error.cause}") from None


def _between(after: Precedence, target: IntArray, count: int) -> Precedence:
    pairs = np.unique(np.stack([target[after.earlier], target[after.later]]), axis=1)
    earlier, later = pairs[:, (pairs >= 0).all(0) & (pairs[0] != pairs[1])]
    return Precedence.of_pairs(earlier, later, count)


def _texts(cells: TextArray, target: IntArray, count: int) -> TextArray:
    """For each job, the different cells of its rows."""
    texts: list[dict[str, None]] = [{} for _ in range(count)]
    for job, cell in zip(target.tolist(), cells.tolist(), strict=True):
        if job >= 0 and cell:
            texts[job][cell] = None
    return np.array(["; ".join(each) for each in texts], cells.dtype)


def _commands(instance: Instance, target: list[int], names: list[str]) -> TextArray | None:
    if instance.commands is None:
        return None
    if instance.slurm is not None:
        raise InputError("jobs with Slurm's details cannot be merged; drop --command-column")
    command_of: dict[int, str] = {}
    for job, command in zip(target, instance.commands.tolist(), strict=True):
        if job >= 0 and command_of.setdefault(job, command) != command:
            raise InputError(f"the rows of {names[job]!r} differ in their commands")
    return np.array([command_of.get(job, "") for job in range(len(names))], instance.commands.dtype)
