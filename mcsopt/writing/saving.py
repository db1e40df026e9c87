"""Save a result in the format that its file name asks for."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count
from typing import Protocol, TypeVar

from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.groups import Groups
from mcsopt.problem.instance import Instance
from mcsopt.problem.machine_numbers import check_numberable
from mcsopt.problem.result import Result
from mcsopt.support.atomic import PathLike, check_writable, is_device, replacing
from mcsopt.support.errors import InputError
from mcsopt.writing.plan_table import plan_columns, write_table
from mcsopt.writing.result_file import write_result

_Part = TypeVar("_Part")
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json", ".dxf", ".cnf", ".drat")
_LONGEST_TAG = 40


class HasResult(Protocol):
    """The answer of `size`."""

    @property
    def result(self) -> Result: ...


Single = Result | CutResult | HasResult
Answer = Single | Groups[Result] | Groups[CutResult] | Mapping[str, HasResult]


def result_in(answer: object, function: str) -> Result | CutResult:
    result = getattr(answer, "result", answer)
    if not isinstance(result, Result | CutResult):
        raise InputError(f"{function} takes a Result, then a path; mcsopt.load opens a saved one")
    return result


def with_paths(whole: _Part | Mapping[str, _Part], path: PathLike) -> list[tuple[_Part, PathLike]]:
    """An instance or answer with its file, or each of its groups with a file of its own."""
    if not isinstance(whole, Mapping):
        return [(whole, path)]
    return list(zip(whole.values(), (tagged(path, tag) for tag in file_tags(whole)), strict=True))


def save(result: Answer, path: PathLike, *, machine_numbers: bool = False) -> None:
    """Write the plan table (.csv, .tsv, .xlsx), the result (.json) or the layout (.dxf).

    A result with a refutation also gives its formula (.cnf) and its proof (.drat).
    `machine_numbers` adds to a table the machines that each job runs on. Each of several groups
    gets a file of its own: plan.csv becomes plan-oak.csv.
    """
    for part, own_path in with_paths(result, path):
        _save_one(result_in(part, "save"), own_path, machine_numbers)


def _save_one(result: Result | CutResult, path: PathLike, machine_numbers: bool) -> None:
    check_output(path, result.instance, machine_numbers)
    suffix = format_of(path)
    with replacing(path) as stream:
        if suffix == ".json":
            write_result(result, stream)
        elif suffix == ".dxf":
            from mcsopt.writing.dxf import write_dxf

            write_dxf(result, stream)
        elif suffix in (".cnf", ".drat"):
            from mcsopt.writing.proof import write_proof

            write_proof(result, stream, suffix)
        else:
            write_table(plan_columns(result.plan, machine_numbers), stream, suffix)


def format_of(path: PathLike, suffixes: tuple[str, ...] = _SUFFIXES) -> str:
    """The suffix that chooses the format. Standard output and devices get the first."""
    name = os.fspath(path)
    suffix = os.path.splitext(name)[1].lower()
    if suffix in suffixes:
        return suffix
    if name == "-" or is_device(name):
        return suffixes[0]
    raise InputError(f"{name}: cannot tell the format; end the name in {' or '.join(suffixes)}")


def check_output(path: PathLike, instance: Instance | Order, machine_numbers: bool = False) -> None:
    """Raise whatever can be known to go wrong before there is a plan."""
    instance = instance.parts if isinstance(instance, Order) else instance
    if format_of(path) == ".xlsx":
        from mcsopt.reading.dialects.workbook import MAX_SHEET_ROWS

        if len(instance) >= MAX_SHEET_ROWS:
            raise InputError(f"{path}: a sheet holds {MAX_SHEET_ROWS - 1:,} rows; write a CSV")
    if format_of(path) == ".dxf" and not instance.contiguous:
        raise InputError(f"{path}: DXF is for packings; draw a schedule with --plot")
    if machine_numbers:
        check_numberable(instance)
    check_writable(path)


def file_tags(values: Iterable[str]) -> list[str]:
    """For each group, a part of a file name that is safe, and distinct in any letter case."""
    tags: dict[str, str] = {}
    numbers: dict[str, Iterator[int]] = {}
    for value in values:
        base = re.sub(r"[^\w.]+", "_", value)[:_LONGEST_TAG].strip("._") or "none"
        unused = numbers.setdefault(base.casefold(), count(2))
        names = chain([base], (f"{base}-{number}" for number in unused))
        tag = next(name for name in names if name.casefold() not in tags)
        tags[tag.casefold()] = tag
    return list(tags.values())


def tagged(path: PathLike, tag: str) -> str:
    stem, suffix = os.path.splitext(path)
    return f"{stem}-{tag}{suffix}"
