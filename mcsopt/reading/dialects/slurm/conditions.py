"""Slurm's dependencies: `afterok:12:13`, and squeue's `afterok:5_*(unfulfilled)`."""

import re
from collections.abc import Iterator

_KINDS = "after(?:ok|any|notok|corr|burstbuffer)?"
_CONDITION = re.compile(rf"{_KINDS}:.+|singleton(\(\w+\))?(\?.+)?", re.IGNORECASE)
_MEMBER = re.compile(r"(\d+)(?:[_+]\d+|(_\[.*))")
# A plan knows one kind of dependency, so the others are read as that, or not at all.
_CHANGED = {
    "after": "after: waits for a job's start in Slurm, but for its end in the plan",
    "afternotok": "afternotok: is planned like afterok:, whatever way the earlier job ends",
    "singleton": "the plan ignores the dependency singleton",
    "?": "a job that waits for any one of several (?) waits for all of them in the plan",
}


def matches(word: str) -> bool:
    return _CONDITION.fullmatch(word) is not None


def job_ids(word: str, own_id: str, warnings: list[str]) -> Iterator[tuple[str, str]]:
    """The ids that a job waits for, each with the kind. One may stand for a whole array."""
    for condition in re.sub(r"\(\w+\)", "", word).split("?"):
        kind, *names = condition.split(":")
        kind = kind.lower()
        for sign, change in _CHANGED.items():
            if (sign == kind or (sign == "?" and "?" in word)) and change not in warnings:
                warnings.append(change)
        for name in names:
            name = name.removesuffix("_*")
            if kind == "after":
                name, plus, minutes = name.partition("+")
                yield name, kind + plus + minutes
            elif kind == "aftercorr":
                is_task = "_" in own_id and "_" not in name
                yield f"{name}_{own_id.partition('_')[2]}?" if is_task else name, "afterok"
            else:
                yield name, kind


def inexpressible(word: str) -> str:
    """Why a script cannot keep this dependency beside its own, if it cannot."""
    if "?" in word:
        return f"it waits for any one of several, in {word!r}"
    if kind := re.match(r"singleton|afterburstbuffer", word, re.IGNORECASE):
        return f"its dependency {kind[0]} cannot be kept"
    return ""


def families(ids: list[str]) -> dict[str, list[int]]:
    """The rows of each array or heterogeneous job by its number, and each of those by its id."""
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(ids):
        if member := _MEMBER.fullmatch(name):
            rows.setdefault(member[1], []).append(row)
            rows.setdefault(f"{member[1]}_[" if member[2] else name, []).append(row)
    return rows


def members(name: str, rows: dict[str, list[int]]) -> list[int] | None:
    """The rows for a name that is no row's id, or None if it is unknown.

    A name that ends in ? is the corresponding task of an array, which may have ended already.
    """
    array, _, task = name.partition("_")
    if task in ("", "*"):
        return rows.get(array)
    ended: list[int] | None = [] if task.endswith("?") and array in rows else None
    return rows.get(name.removesuffix("?")) or rows.get(f"{array}_[") or ended
