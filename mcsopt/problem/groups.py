"""One instance or answer for each value of a column, such as a material."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from mcsopt.support.errors import InputError
from mcsopt.support.notebook import Drawn

_Part = TypeVar("_Part")
_Other = TypeVar("_Other")


def group_name(values: Sequence[str]) -> str:
    """From a value for each column. Quotes keep two groups from getting one name."""
    if len(values) == 1:
        return values[0]
    return ", ".join(
        repr(value) if "," in value or value[:1] in ("'", '"') else value for value in values
    )


class Groups(dict[str, _Part], Drawn):
    """By value, in the order of first appearance."""

    def map(self, work: Callable[[_Part], _Other]) -> "Groups[_Other]":
        return Groups({value: work(part) for value, part in self.items()})

    def each(self, run: Callable[..., _Other], options: Mapping[str, object]) -> "Groups[_Other]":
        """Run every group with the whole time limit. After Ctrl-C, the rest get no search."""
        for name in ("start", "export_models"):
            if options.get(name) is not None:
                raise InputError(f"{name} is for one plan; solve the groups one by one")
        answers: Groups[_Other] = Groups()
        for value, part in self.items():
            try:
                answers[value] = run(part, **options)
            except InputError as error:
                raise InputError(f"group {value!r}: {error}") from None
            if getattr(answers[value], "interrupted", False):
                options = {**options, "time_limit": 0}
        return answers

    @property
    def interrupted(self) -> bool:
        return any(getattr(part, "interrupted", False) for part in self.values())

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        parts: dict[str, Any] = self
        return {"groups": {value: part.summary() for value, part in parts.items()}}

    def __str__(self) -> str:
        return "\n\n".join(f"{'group':<12} {value}\n{part}" for value, part in self.items())
