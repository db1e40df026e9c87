"""What a user can say to settle how a file is read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, SupportsFloat, TypedDict, cast

from mcsopt.problem.rule_table import rules_for
from mcsopt.problem.words import JOB_WORDS, RECTANGLE_WORDS, TIME_UNITS, Words
from mcsopt.support.atomic import PathLike
from mcsopt.support.errors import InputError

Column = str | int  # A name, or a number that counts from 1.
Columns = Column | Sequence[Column]
Amount = SupportsFloat | str  # Text may have a unit.
Amounts = Amount | Iterable[Amount]

DECIMAL_MARKS = {"point": ".", "comma": ","}
RESOURCE = "resource "  # With its name, the role of a resource's column.
GROUP, KEPT = "group ", "kept "  # Likewise, for a column of `group_by` or `keep_column`.

_RULE_ROLES = [rule.column for rule in rules_for("schedule") if rule.column]
# Besides those of its rules, the hints that only one problem takes, with their flags.
_FOR_JOBS = {
    "start_column": "--start-column",
    "end_column": "--end-column",
    "command_column": "--command-column",
    "keep_running": "--keep-running",
    "merge_by": "--merge-by",
}


class TableHints(TypedDict, total=False):
    id_column: Column | None
    quantity_column: Column | None
    enabled_column: Column | None  # Yes or no: whether the row counts.
    decimal: str | None  # "point" or "comma".
    encoding: str | None  # The code page of a file that is not Unicode.
    sheet: str | None  # Of a workbook.
    skip_comments: bool  # Pass over rows that begin with #.
    keep_column: Columns | None  # Carried into the plan table.


class JobHints(TableHints, total=False):
    duration_column: Column | None
    machines_column: Column | None
    start_column: Column | None  # With `end_column`, in place of a duration.
    end_column: Column | None
    duration_unit: str | None  # Of bare numbers.
    resources: Mapping[str, Amounts] | None  # For a column's name, what a cluster has of it.
    release_column: Column | None
    after_column: Column | None  # The ids of the jobs that must end first.
    fixed_column: Column | None  # A job with a time here starts exactly then.
    allowed_column: Column | None  # The clusters that a job may use, by number or by name.
    partition: str | Sequence[str] | None  # Those names: one for each cluster.
    command_column: Column | None
    keep_running: bool | None  # Fix a queue's running jobs at 0. None: if the input is a queue.
    merge_by: Column | None  # Rows with the same value become one job.
    current_ids: PathLike | Iterable[object] | None  # The ids to plan, or a file of them.


class RectangleHints(TableHints, total=False):
    width_column: Column | None
    height_column: Column | None
    rotate: bool
    rotate_column: Column | None  # Yes or no: whether the item may turn.
    grain_column: Column | None  # Yes or no: whether it must not.
    kind_column: Column | None  # Tells parts from stock and hardware.
    length_column: Column | None
    spacing: Amount | None
    kerf: Amount | None  # Another name for `spacing`.
    margin: Amount | None
    guillotine: bool


class AnyHints(JobHints, RectangleHints, total=False):
    pass


@dataclass(frozen=True, kw_only=True)
class Hints:
    """The keywords above and `group_by`, checked. See docs/tables.md."""

    duration_column: Column | None = None
    machines_column: Column | None = None
    width_column: Column | None = None
    height_column: Column | None = None
    id_column: Column | None = None
    quantity_column: Column | None = None
    duration_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    group_by: Columns | None = None
    enabled_column: Column | None = None
    start_column: Column | None = None
    end_column: Column | None = None
    rotate: bool = False
    rotate_column: Column | None = None
    spacing: Amount | None = None
    margin: Amount | None = None
    guillotine: bool = False
    resources: Mapping[str, Amounts] | None = None
    release_column: Column | None = None
    after_column: Column | None = None
    fixed_column: Column | None = None
    allowed_column: Column | None = None
    partition: str | Sequence[str] | None = None
    command_column: Column | None = None
    skip_comments: bool = False
    keep_column: Columns | None = None
    grain_column: Column | None = None
    kind_column: Column | None = None
    length_column: Column | None = None
    kerf: Amount | None = None
    keep_running: bool | None = False
    merge_by: Column | None = None
    current_ids: PathLike | Iterable[object] | None = None

    def __post_init__(self) -> None:
        for name in ("group_by", "keep_column"):
            if len(columns := _listed(getattr(self, name))) < 2:
                object.__setattr__(self, name, columns[0] if columns else None)
        if self.kerf is not None:
            if self.spacing not in (None, self.kerf):
                raise InputError("kerf is another name for spacing; give one of them")
            object.__setattr__(self, "spacing", self.kerf)
        for name, choices in (("duration_unit", TIME_UNITS), ("decimal", DECIMAL_MARKS)):
            value = getattr(self, name)
            if value is not None and value not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        for name in ("rotate", "guillotine", "skip_comments"):
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"{name} must be True or False, not {value!r}")
        if self.rotate_column and not self.rotate:
            raise InputError("--rotate-column says which items --rotate may turn; add --rotate")
        if self.partition and self.allowed_column is None:
            raise InputError("--partition names the clusters for --allowed-column; add that")
        resources = self.resources or {}
        if not isinstance(resources, Mapping) or not all(isinstance(n, str) for n in resources):
            raise InputError('resources: expected an amount for each column, as in {"gpus": 8}')

    def __repr__(self) -> str:
        # A batch resumes by this text, so a hint that is not used must never change it.
        always = HINT_NAMES[: HINT_NAMES.index("sheet") + 1]
        used = [name for name in HINT_NAMES if name in always or getattr(self, name)]
        return f"Hints({', '.join(f'{name}={getattr(self, name)!r}' for name in used)})"

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Hints":
        if unknown := keywords.keys() - HINT_NAMES:
            raise InputError(
                f"unknown option {min(unknown)!r}; choose from {', '.join(HINT_NAMES)}"
            )
        return cls(**keywords)

    @classmethod
    def take_from(cls, keywords: dict[str, Any]) -> "Hints":
        """Move the hints out of a mix of hints and other options."""
        return cls(**{name: keywords.pop(name) for name in HINT_NAMES if name in keywords})

    @property
    def partition_names(self) -> list[str]:
        return [str(name) for name in as_list(self.partition or ())]

    def column(self, role: str) -> str | None:
        if role.startswith((RESOURCE, GROUP, KEPT)):
            return role.partition(" ")[2]
        choice = self.merge_by if role == "merge" else getattr(self, f"{role}_column", None)
        return None if choice is None else str(choice)

    def ignores(self, role: str) -> bool:
        """Whether the user said "none" for a column that a table can do without."""
        optional = role in ("id", "quantity", "machines", "enabled", "rotate", "grain", "kind")
        return optional and self.column(role) == "none"

    def problem(self, wanted: Words | None) -> Words | None:
        """The problem to read the file for, or None if only the file can tell."""
        for words, others in ((JOB_WORDS, _FOR_JOBS), (RECTANGLE_WORDS, {})):
            flags = {
                rule.hint: rule.flag for rule in rules_for(words.problem) if rule.hint
            } | others
            if flag := next((flag for name, flag in flags.items() if getattr(self, name)), None):
                if wanted not in (None, words):
                    raise InputError(f"{flag} is for `mcsopt {words.problem}`; drop it")
                wanted = words
        return wanted

    def rule_roles(self) -> list[str]:
        """The roles of the columns that the rules need."""
        roles = [role for role in (*_RULE_ROLES, "command", "merge") if self.column(role)]
        roles += [RESOURCE + name for name in self.resources or ()]
        return [*self.group_roles(), *roles, *self.kept_roles()]

    def group_roles(self) -> list[str]:
        return [] if self.group_by == "none" else [f"{GROUP}{n}" for n in _listed(self.group_by)]

    def kept_roles(self) -> list[str]:
        return [f"{KEPT}{name}" for name in _listed(self.keep_column)]


def _listed(columns: Columns | None) -> list[Column]:
    if isinstance(columns, Sequence) and not isinstance(columns, str):
        return list(dict.fromkeys(columns))
    return [] if columns is None else [columns]


def as_list(amounts: Amounts) -> list[Amount]:
    if (
        isinstance(amounts, str)
        or not isinstance(amounts, Iterable)
        or getattr(amounts, "ndim", 1) == 0
    ):
        return [cast(Amount, amounts)]
    return list(amounts)


def flag_of(role: str) -> str:
    """The flag that names the column for a role."""
    flags = {RESOURCE: "--resource", GROUP: "--group-by", KEPT: "--keep-column"}
    if role == "merge":
        return "--merge-by"
    return flags.get(role.partition(" ")[0] + " ", f"--{role}-column")


HINT_NAMES = tuple(field.name for field in fields(Hints))
