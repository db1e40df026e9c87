"""Every rule, declared once. docs/architecture.md has the recipe for adding one.

The command line builds on this table before it loads NumPy, so it imports nothing heavy.
"""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    """A rule's names in each interface. Its value in an instance is a field of `Rules`."""

    keyword: str  # Of `Instance.of_jobs`, `Instance.of_rectangles` or `size`.
    field: str  # Of `Rules`.
    problem: str  # "schedule" or "pack".
    flag: str
    hint: str | None  # The keyword of `read_jobs` or `read_rectangles`.
    column: str | None = None  # Its role in an input table.
    saved_key: str
    format: int  # The first format of RESULT.json that holds it.
    words: str
    only_forbids: bool  # It admits no new plan, so a lower bound that ignores it stays true.
    per_item: bool = False  # Its value is an array, or has `__len__` and `subset(items)`.


# fmt: off
ROTATE = Rule(
    keyword="rotate", field="turnable", problem="pack", words="rotation",
    flag="--rotate", hint="rotate", column="rotate",
    saved_key="rotate", format=2, only_forbids=False, per_item=True,
)
GUILLOTINE = Rule(
    keyword="guillotine", field="guillotine", problem="pack", words="guillotine cuts",
    flag="--guillotine", hint="guillotine",
    saved_key="guillotine", format=2, only_forbids=True,
)
SPACING = Rule(
    keyword="spacing", field="spacing", problem="pack", words="spacing",
    flag="--spacing", hint="spacing",
    saved_key="spacing", format=2, only_forbids=True,
)
MARGIN = Rule(
    keyword="margin", field="margin", problem="pack", words="a margin",
    flag="--margin", hint="margin",
    saved_key="margin", format=2, only_forbids=True,
)
SHEET_HEIGHT = Rule(
    keyword="height", field="sheet_height", problem="pack", words="a sheet's height",
    flag="--height", hint=None,
    saved_key="sheet_height", format=3, only_forbids=True,
)
RESOURCES = Rule(
    keyword="resources", field="resources", problem="schedule", words="further resources",
    flag="--resource", hint="resources",
    saved_key="resources", format=2, only_forbids=True,
)
RELEASES = Rule(
    keyword="releases", field="releases", problem="schedule", words="release times",
    flag="--release-column", hint="release_column", column="release",
    saved_key="release", format=2, only_forbids=True, per_item=True,
)
AFTER = Rule(
    keyword="after", field="after", problem="schedule", words="dependencies",
    flag="--after-column", hint="after_column", column="after",
    saved_key="after", format=2, only_forbids=True, per_item=True,
)
FIXED = Rule(
    keyword="fixed", field="fixed", problem="schedule", words="fixed starts",
    flag="--fixed-column", hint="fixed_column", column="fixed",
    saved_key="fixed", format=3, only_forbids=True, per_item=True,
)
ALLOWED = Rule(
    keyword="allowed", field="allowed", problem="schedule", words="allowed clusters",
    flag="--allowed-column", hint="allowed_column", column="allowed",
    saved_key="allowed", format=3, only_forbids=True, per_item=True,
)
DEADLINE = Rule(
    keyword="deadline", field="deadline", problem="schedule", words="a deadline",
    flag="--deadline", hint=None,
    saved_key="deadline", format=3, only_forbids=True,
)
# fmt: on

RULES = (
    *(ROTATE, GUILLOTINE, SPACING, MARGIN, SHEET_HEIGHT),
    *(RESOURCES, RELEASES, AFTER, FIXED, ALLOWED, DEADLINE),
)
RESTRICTIONS = tuple(rule for rule in RULES if rule.only_forbids)
LIMITS = (SHEET_HEIGHT, DEADLINE)
# `solve` takes these out of an instance before any method sees it.
FRAMED = (SPACING, MARGIN, *LIMITS)


def rules_for(problem: str) -> tuple[Rule, ...]:
    return tuple(rule for rule in RULES if rule.problem == problem)
