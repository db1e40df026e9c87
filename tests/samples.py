"""Small files of each layout, and short ways to read them."""

import io
import re
import zipfile
from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest

import mcsopt
from mcsopt.problem.units import grid_text

SWF = """\
; Computer: made up
; MaxNodes: 8
; MaxProcs: 16
1 0 -1 100 4 -1 -1 4 200 -1 1 1 1 -1 -1 -1 -1 -1
2 5 -1 2.5 -1 -1 -1 8 300 -1 1 1 1 -1 -1 -1 -1 -1
3 9 -1 -1 2 -1 -1 2 400 -1 5 1 1 -1 -1 -1 -1 -1
4 9 -1 0 2 -1 -1 2 500 -1 0 1 1 -1 -1 -1 -1 -1
5 9 -1 30 -1 -1 -1 -1 600 -1 1 1 1 -1 -1 -1 -1 -1
"""
SACCT = """\
JobID|JobName|State|Elapsed|NCPUS|NNodes|AllocTRES
41|"fold, part 1|COMPLETED|2-00:00:10|48|2|cpu=48,gres/gpu=4,node=2
41.batch|batch|COMPLETED|2-00:00:10|24|1|cpu=24,gres/gpu=2,node=1
42_7|sweep|TIMEOUT|45:30|8|1|cpu=8,node=1
42_7.0|sweep|CANCELLED|45:29|8|1|cpu=8,node=1
42_[8-9]|sweep|PENDING|00:00:00|8|1|
"""
SACCT_FIXED = b"".join(
    b"%-12s %10s %10s %10s %10s \n" % tuple(cell.encode() for cell in row)
    for row in [
        ("JobID", "JobName", "State", "Elapsed", "AllocCPUS"),
        ("-" * 12, *["-" * 10] * 4),
        ("41", "fold it a+", "COMPLETED", "2-00:00:10", "48"),
        ("41.batch", "batch", "COMPLETED", "2-00:00:10", "24"),
        ("42_7", "größe", "TIMEOUT", "00:45:30", "8"),
        ("42_7.extern+", "", "CANCELLED", "00:45:30", "8"),
        ("42_[8-9]", "idle", "CANCELLED+", "00:00:00", "8"),
    ]
).decode()
BATSIM = """\
job_id,requested_number_of_resources,requested_time,success,execution_time,allocated_resources
w0!1,4,60.000000,1,3.993000,0-3
w0!2,2,60.000000,0,,
"""
STRIP = "3\n10 99\n1 4 5\n2 6 5\n3 10 2\n"
OR_DATASETS = """{"Name": "x", "Objects": [{"Length": 10, "Height": 7}],
"Items": [{"Length": 5, "Height": 5, "Demand": 2}, {"Length": 10, "Height": 2, "Demand": 1}]}"""


def opened(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def read(content, machines=10_000, **hints):
    return mcsopt.read_jobs(opened(content), machines=machines, **hints)


def rows(instance):
    """(id, duration, machines) or (id, width, height) of each item, as exact text."""
    ids = map(instance.id_of, range(len(instance)))
    widths = [grid_text(width, instance.width_decimals) for width in instance.widths]
    heights = [grid_text(height, instance.height_decimals) for height in instance.heights]
    sizes = (widths, heights) if instance.contiguous else (heights, widths)
    return list(zip(ids, *sizes, strict=True))


def durations(content, **hints):
    return [duration for _, duration, _ in rows(read(content, **hints))]


def refusal(content, **hints):
    with pytest.raises(mcsopt.InputError) as caught:
        read(content, **hints)
    return str(caught.value)


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    book.save(stream)
    return without_dates(stream)


def without_dates(archive):
    """The same bytes in every run, since test names and seeded damage depend on them."""
    stream = io.BytesIO()
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(stream, "w") as copy:
        for name in source.namelist():
            content = re.sub(rb"[\d-]{10}T[\d:]{8}Z", b"2000-01-01T00:00:00Z", source.read(name))
            copy.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def on_sheets_of(result, height):
    """The same result, for sheets of this height."""
    instance = result.instance.with_limit(Fraction(str(height)))
    return replace(result, plan=replace(result.plan, instance=instance))
