"""Whatever happens to a file, a parser answers with a result or with one line."""

import csv
import gzip
import io
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest
import samples
import samples_of_exports as exports
from hypothesis import example, given, settings
from hypothesis import strategies as st

import mcsopt
from mcsopt.reading.saved.start import read_start

TABLE = 'Title\nid,duration,machines,qty\n"a, b",1.5,2,1\nc,20,4,2\n'
SHEET = samples.workbook(jobs=[["id", "duration", "machines"], ["a", 1.5, 2]])
RESULT = (Path(__file__).parents[1] / "writing/saved/format_1_schedule.json").read_bytes()
PLANNED = mcsopt.Instance.of_jobs([1, 2], [2, 2], machines=2)


def rectangles(content):
    return mcsopt.read_rectangles(samples.opened(content))


def queue(content):
    rules = {"release_column": "submit", "after_column": "dependency", "command_column": "command"}
    return samples.read(content, resources={"memory": "1T", "gpus": 8}, **rules)


def cut_list(content):
    return mcsopt.read_rectangles(samples.opened(content), width="48in", rotate=True, margin="1mm")


def start(content):
    return read_start(samples.opened(content), PLANNED)


PARSERS = {
    "csv": (samples.read, TABLE),
    "semicolons": (samples.read, "time;cpus\n1,5h;2\n1-02:00:00;1.024\n"),
    "utf-16": (samples.read, TABLE.encode("utf-16")),
    "gzip": (samples.read, gzip.compress(TABLE.encode(), mtime=0)),
    "json": (samples.read, '{"clusters": 2, "jobs": [{"id": "a", "time": 1.5, "cpus": 2}]}'),
    "xlsx": (samples.read, SHEET),
    "swf": (samples.read, samples.SWF),
    "sacct": (samples.read, samples.SACCT),
    "sacct fixed": (samples.read, samples.SACCT_FIXED),
    "batsim": (samples.read, samples.BATSIM),
    "strip": (rectangles, samples.STRIP),
    "or-datasets": (rectangles, samples.OR_DATASETS),
    "squeue": (queue, exports.SQUEUE),
    "squeue json": (queue, exports.SQUEUE_JSON),
    "squeue left": (samples.read, exports.SQUEUE_LEFT),
    "squeue right": (samples.read, exports.SQUEUE_RIGHT),
    "sacct json": (samples.read, exports.SACCT_JSON),
    "psplib": (samples.read, exports.PSPLIB),
    "workflow": (samples.read, exports.WORKFLOW),
    "rules": (queue, exports.RULES),
    "junit": (samples.read, exports.JUNIT),
    "nextflow": (samples.read, exports.NEXTFLOW),
    "snakemake": (samples.read, exports.SNAKEMAKE),
    "workload": (samples.read, exports.WORKLOAD),
    "stretches": (samples.read, exports.SWF_STRETCHES),
    "spans": (samples.read, exports.SPANS),
    "seconds": (samples.read, '{"a": 1.5, "b": 0.30000000000000004, "c": [1]}'),
    "pairs": (rectangles, '{"width": 9, "items": [["a", 1, 2], ["b", 3, 4]]}'),
    "ins2D": (rectangles, exports.INS2D),
    "lengths": (cut_list, exports.LENGTHS),
    "result": (lambda content: mcsopt.load(samples.opened(content)), RESULT),
    "plan": (start, "id,cluster,start\n0,0,0\n1,0,1\n"),
}
SCRAPS = [
    *(bytes([byte]) for byte in b"\0\n\r\t \"',;|:.-+e09[]{}<>\\\xff"),
    *(b"9" * 30, b"1e400", b"null", b"true", b"[]", b"{}", b"NaN", b"\\ud800", "²٣".encode()),
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9999),
        st.sampled_from([0, 0, 1, 1, 2, 5, 20, 10_000]),
        st.sampled_from([b"", *SCRAPS]) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=3,
)


def damaged(content, edits):
    for position, length, scrap in edits:
        begin = position * 7919 % (len(content) + 1)
        content = content[:begin] + scrap + content[begin + length :]
    return content


def check_answer(parser, content):
    try:
        answer = parser(content)
    except mcsopt.McsoptError as error:
        assert str(error).startswith("input")
        assert "\n" not in str(error)
    else:
        assert isinstance(answer, mcsopt.Instance | mcsopt.Result | mcsopt.Plan)


@pytest.mark.parametrize("kind", PARSERS)
@settings(max_examples=50)
@given(edits=EDITS)
@example(edits=[(0, 0, "²٣".encode() + b"\x80")])  # A header in an unknown code page.
def test_damaged_file(kind, edits):
    parser, content = PARSERS[kind]
    check_answer(parser, damaged(samples.opened(content).read(), edits))


@given(st.sampled_from([samples.read, rectangles]), st.binary() | st.text('[]{}<>",;|#: \n01.a'))
def test_any_bytes(parser, content):
    check_answer(parser, content)


@given(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]), EDITS)
def test_damage_inside_a_workbook(part, edits):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(SHEET)) as source, zipfile.ZipFile(stream, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, damaged(source.read(name), edits * (name == part)))
    check_answer(samples.read, stream.getvalue())


@settings(max_examples=200)
@given(
    jobs=st.lists(
        st.tuples(
            st.text('ab é漢,;|"\n\t#-=', max_size=6).map(str.strip),
            st.decimals("0.0001", 99_999, places=4),
            st.integers(1, 999),
        ),
        max_size=5,
    ),
    separator=st.sampled_from(",;\t"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
    mark=st.sampled_from(".,"),
)
def test_what_the_csv_module_writes_is_read_exactly(jobs, separator, quoting, mark):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting)
    writer.writerow(["id", "duration", "machines"])
    writer.writerows((name, str(time).replace(".", mark), size) for name, time, size in jobs)
    found = samples.rows(samples.read(text.getvalue()))
    assert [(name, Decimal(time), int(size)) for name, time, size in found] == jobs
