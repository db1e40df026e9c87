"""A result file as input. The saved instance is the instance; a flag overrides only what it names.

The flags edit the saved JSON, which is in the user's units, and the one reader then takes it. So
every rule comes along, and is checked as it is when a result is opened.
"""

import codecs
from dataclasses import dataclass, fields
from fractions import Fraction

import numpy as np

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.inputs.building import amounts_on_grid, capacities_of
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Result
from mcsopt.problem.rule_table import GUILLOTINE, MARGIN, RESOURCES, ROTATE, SPACING, rules_for
from mcsopt.problem.units import Gridded, grid_text
from mcsopt.problem.words import TIME_UNITS, Words
from mcsopt.reading.hints import Amounts, Hints, as_list
from mcsopt.reading.items.lengths import plan_unit, typed_in_unit, widths_in_unit
from mcsopt.reading.items.rules.resources import amounts_of
from mcsopt.reading.saved.cut_result import order_of
from mcsopt.reading.saved.fields import Fields, Malformed, Part, parse
from mcsopt.reading.saved.instance import instance_of, with_traced_height, words_of
from mcsopt.reading.saved.result import RECORDS, format_of, not_a_result
from mcsopt.reading.source import Source, decode
from mcsopt.support.errors import InputError, SizeError
from mcsopt.support.texts import Literal

# The parts of a result that speak of its plan, and so not of the next one.
_OF_THE_PLAN = (
    *("items", "skipped", "objective", "lower_bound", "bound_source", "gap", "status"),
    *("guarantee", "certificate", "plan", *RECORDS),
)
_OF_A_CUT_PLAN = ("sheets", "layouts", "material_used_percent")
_BEFORE_JSON = b"\0 \t\r\n" + codecs.BOM_UTF8 + codecs.BOM_UTF16
_OVERRIDING = (
    *(rule.hint for rule in (ROTATE, GUILLOTINE, SPACING, MARGIN, RESOURCES)),
    *("kerf", "partition", "duration_unit", "encoding", "decimal"),
)


@dataclass(frozen=True)
class SavedItems:
    """Like the `Items` of a table. `part` is the JSON that `saved` was read from."""

    source: Source
    part: Part
    saved: Instance
    hints: Hints

    @property
    def place(self) -> str:
        return self.source.name

    @property
    def words(self) -> Words:
        return self.saved.words

    @property
    def seconds_per_unit(self) -> int | Fraction | None:
        return TIME_UNITS.get(self.hints.duration_unit or self.saved.unit or "")

    def on(self, sizes: Amounts | None = None, count: int | None = None) -> Instance:
        part = self.part | {key: dict(self.part.get(key, {})) for key in ("rules", "decimals")}
        try:
            if self.saved.contiguous:
                self._override_rectangles(part, sizes, count)
            else:
                self._override_jobs(part, sizes, count)
            instance = self.saved if part == {"rules": {}} | self.part else self._read(part)
        except SizeError as error:
            item = f"{self.words.item} {self.saved.id_of(error.index)!r}"
            raise InputError(f"{self.place}, {item}, {error.column}: {error.cause}") from None
        except Malformed as error:
            raise InputError(f"{self.place}: does not suit these flags: {error}") from None
        return instance

    def warn_of_axes(self, wide_sheets: bool | None = None) -> None:
        """A saved instance leaves no doubt about its axes."""

    def require_limit(self, result: Result) -> None:
        """A command writes no plan that has lost the saved deadline or sheets."""
        if self.saved.limit is not None and result.instance.limit is None:
            name = self.saved.cluster_name
            raise InputError(
                f"{self.place}: no plan on {result.instance.clusters:,} of its {name}s was found; "
                f"`mcsopt size` finds how many it takes"
            )

    def _read(self, part: Part) -> Instance:
        return instance_of(Fields(part, "instance"), self.words).with_limit(self.saved.rules.limit)

    def _override_jobs(self, part: Part, machines: Amounts | None, count: int | None) -> None:
        given = dict(self.hints.resources or {})
        lists = [as_list(amounts) for amounts in (machines, *given.values()) if amounts is not None]
        count = count or next((len(each) for each in lists if len(each) > 1), None)
        clusters = self._override_clusters(part, machines, count)
        if self.hints.duration_unit:
            part["unit"] = self.hints.duration_unit
        resources = [dict(each) for each in part["rules"].get(RESOURCES.saved_key, ())]
        for resource in resources:
            name, amounts = resource["name"], resource["capacities"]
            if name in given:
                offered = amounts_on_grid(amounts_of(name, given.pop(name)), name)
                resource["decimals"] = max(resource["decimals"], offered.decimals)
                amounts = _numbers(offered)
            elif len(amounts) != clusters and len(set(amounts)) > 1:
                raise InputError(f"{self.place}: its clusters differ in {name}; give --resource")
            resource["capacities"] = amounts[:1] * clusters if len(set(amounts)) == 1 else amounts
        if given:
            raise InputError(f"{self.place}: has no resource {min(given)!r}; plan from its table")
        if resources:
            part["rules"][RESOURCES.saved_key] = resources

    def _override_rectangles(self, part: Part, width: Amounts | None, count: int | None) -> None:
        hints, rules, decimals = self.hints, part["rules"], part["decimals"]
        unit = self.saved.unit or (width is not None and plan_unit(width, [], False, self.place))
        if unit:
            part["unit"] = unit
        width = None if width is None else widths_in_unit(width, unit or None)
        self._override_clusters(part, width, count)
        if hints.guillotine:
            rules[GUILLOTINE.saved_key] = True
        if hints.rotate:  # A part that the saved instance locks stays locked.
            rules.setdefault(ROTATE.saved_key, [1] * len(self.saved))
        places = max(decimals.values())
        for rule, typed in ((SPACING, hints.spacing), (MARGIN, hints.margin)):
            if typed is not None:
                length = typed_in_unit(typed, rule.keyword, unit or None)
                amount = amounts_on_grid([length], rule.keyword)
                [rules[rule.saved_key]], places = _numbers(amount), max(places, amount.decimals)
        if any(rule.saved_key in rules for rule in (ROTATE, SPACING, MARGIN)):
            decimals |= dict.fromkeys(decimals, places)  # These rules mix the two axes.

    def _override_clusters(self, part: Part, sizes: Amounts | None, count: int | None) -> int:
        """Returns their number."""
        saved, words = self.saved, self.words
        if sizes is None and count in (None, saved.clusters):
            return saved.clusters
        alike = bool(np.ptp(saved.capacities) == 0)
        if sizes is None:
            if not alike:
                raise InputError(
                    f"{self.place}: its {words.cluster}s differ in size; give --{words.width}"
                )
            sizes = grid_text(saved.capacity, saved.width_decimals)
        if count is None and len(as_list(sizes)) == 1:
            count = saved.clusters
        capacities = capacities_of(sizes, count, words)
        part["capacities"] = _numbers(capacities)
        part["decimals"][words.width] = max(saved.width_decimals, capacities.decimals)
        return len(capacities.values)


def saved_items(source: Source, wanted: Words | None, hints: Hints) -> SavedItems | None:
    """None for any other file, and for a result without rules whose columns the hints pick."""
    if (found := saved_input(source, hints)) is None:
        return None
    saved, part = found
    if isinstance(saved, Order):
        raise InputError(f"{source.name}: is a result of `mcsopt cut`; use that command")
    if wanted not in (None, saved.words):
        problem = saved.words.problem
        raise InputError(f"{source.name}: is a result of `mcsopt {problem}`; use that command")
    if picking := _hints_for_a_table(hints, saved):
        if not saved.rules and saved.commands is None and not saved.kept:
            return None
        raise InputError(
            f"{source.name}: --{picking[0].replace('_', '-')} is for a table, and this is a saved "
            "instance with its rules; drop the flag, or plan from the table"
        )
    return SavedItems(source, part, saved, hints)


def saved_input(source: Source, hints: Hints) -> tuple[Instance | Order, Part] | None:
    """The instance in a result file, and its JSON. None for any other file."""
    if not source.data[:4096].translate(None, _BEFORE_JSON).startswith(b"{"):
        return None
    text = decode(source, hints.encoding)
    if not all(f'"{key}"' in text for key in ("format", "instance", "decimals")):
        return None
    try:
        values = parse(text, source.name)
        if not isinstance(values.get("instance"), dict) or "format" not in values:
            return None
        return _saved_instance(Fields(values), source.name), values["instance"]
    except Malformed as error:
        raise not_a_result(source, error) from None


def _saved_instance(document: Fields, place: str) -> Instance | Order:
    format_of(document, place)
    problem, part = document.text("problem"), document.part("instance")
    try:
        saved = order_of(part) if problem == "cut" else instance_of(part, words_of(problem))
        if "trace" in document and isinstance(saved, Instance):
            saved = with_traced_height(saved, Fields(document.take("trace", dict), "trace"))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    for key in _OF_THE_PLAN + (_OF_A_CUT_PLAN if problem == "cut" else ()):
        if key in document:
            document.take(key)
    document.finish()
    return saved


def _hints_for_a_table(hints: Hints, saved: Instance) -> list[str]:
    """Those that pick columns, but for the ones that ask for what the instance has already."""
    met = [rule.hint for rule in rules_for(saved.words.problem) if rule in saved.rules]
    if ROTATE in saved.rules:
        met.append("rotate_column")
    if saved.commands is not None:
        met.append("command_column")
    if set(as_list(hints.keep_column or [])) <= {name for name, _ in saved.kept}:
        met.append("keep_column")
    given = [field.name for field in fields(hints) if getattr(hints, field.name)]
    return [name for name in given if name not in (*met, *_OVERRIDING)]


def _numbers(amounts: Gridded) -> list[Literal]:
    return [Literal(grid_text(value, amounts.decimals)) for value in amounts.values.tolist()]
