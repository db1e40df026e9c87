"""Every format that is read, and the way from a file's bytes to its table."""

import re
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from mcsopt.reading.columns import JOBS, RECTANGLES, Layout
from mcsopt.reading.dialects import (
    batsim,
    json_tables,
    junit,
    nextflow,
    snakemake,
    strip_text,
    swf,
    workbook,
)
from mcsopt.reading.dialects.projects import psplib_files, wfcommons
from mcsopt.reading.dialects.slurm import barred, fields, json_output, padded
from mcsopt.reading.frames import DataFrame, table_of_frame
from mcsopt.reading.source import Source, decode
from mcsopt.reading.table import Request, Table
from mcsopt.reading.text import delimited, ruled
from mcsopt.support.errors import InputError

Stage = Literal["bytes", "text", "json", "table"]


class Format(NamedTuple):
    """`matches` and `read` get the file as far as `stage` has taken it.

    At the stage "table" the cells are split already, and `read` adds a program's conventions.
    """

    name: str
    stage: Stage
    holds: Layout | None
    matches: Callable[[Any], bool]
    read: Callable[[Any, Request], Table]
    suffix: str = ""


def _anything(_: object) -> bool:
    return True


# Of each stage, the first that matches is taken.
FORMATS = (
    Format("a workbook", "bytes", None, workbook.matches, workbook.read),
    Format("a test report (XML)", "text", JOBS, junit.matches, junit.read),
    Format("a project", "text", JOBS, psplib_files.is_psplib, psplib_files.read_psplib, "sm"),
    Format(
        "a project", "text", JOBS, psplib_files.is_patterson, psplib_files.read_patterson, "rcp"
    ),
    Format("a log of jobs (SWF)", "text", JOBS, swf.matches, swf.read, "swf"),
    Format("a strip packing instance", "text", RECTANGLES, strip_text.matches, strip_text.read),
    Format("a ruled table", "text", None, ruled.matches, ruled.read),
    Format("squeue's output", "text", JOBS, padded.matches, padded.read),
    Format("Slurm's output", "text", JOBS, barred.matches, barred.read),
    Format("a table with separators", "text", None, _anything, delimited.read),
    Format("Slurm's output", "json", JOBS, json_output.matches, json_output.read),
    Format("a Batsim workload", "json", JOBS, batsim.is_workload, batsim.read_workload),
    Format("a WfCommons workflow", "json", JOBS, wfcommons.matches, wfcommons.read),
    Format("a JSON table", "json", None, _anything, json_tables.read),
    Format("Batsim's output", "table", JOBS, batsim.is_output, batsim.read_output),
    Format("a Nextflow trace", "table", JOBS, nextflow.matches, nextflow.read),
    Format("a Snakemake benchmark", "table", JOBS, snakemake.matches, snakemake.read),
    Format("Slurm's output", "table", JOBS, fields.matches, fields.read),
)
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"PAR1": "a Parquet file",
    b"%PDF": "a PDF",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
}


def table_of(source: Source | DataFrame, request: Request) -> Table:
    table = _split(source, request) if isinstance(source, Source) else table_of_frame(source)
    return (request.layout is JOBS and _read("table", table, request)) or table


def _split(source: Source, request: Request) -> Table:
    name = source.name
    for magic, kind in _UNSUPPORTED.items():
        if source.data.startswith(magic):
            raise InputError(f"{name}: is {kind}, which mcsopt cannot read; save it as xlsx or CSV")
    table = _read("bytes", source.data, request)
    if table is None:
        text = _unfenced(decode(source, request.hints.encoding))
        if json_tables.is_json(text) or _ends_in(name, "json"):
            table = _read("json", json_tables.parse_records(text, name), request)
        else:
            table = _read("text", text, request)
    assert table is not None
    return table


def _read(stage: Stage, content: object, request: Request) -> Table | None:
    for entry in FORMATS:
        if entry.stage == stage and (
            _ends_in(request.place, entry.suffix) or entry.matches(content)
        ):
            if entry.holds not in (None, request.layout):
                command = "schedule" if entry.holds is JOBS else "pack"
                raise InputError(f"{request.place}: is {entry.name}; use `mcsopt {command}`")
            return entry.read(content, request)
    return None


def _ends_in(name: str, suffix: str) -> bool:
    """Also before the suffix of an archive."""
    return bool(suffix and re.search(rf"\.{suffix}(\.\w{{2,3}})?$", name, re.IGNORECASE))


def _unfenced(text: str) -> str:
    """Text copied with its Markdown code fence, without the fence but with its line numbers."""
    if not text.startswith("```"):
        return text
    return "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
