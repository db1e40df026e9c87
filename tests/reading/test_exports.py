"""The files of test runners, workflow tools, simulators, benchmark libraries and spreadsheets."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import samples_of_exports as exports
from samples import durations, opened, read, refusal, rows, workbook

import mcsopt

JOBS = {
    "JUNIT": [
        ("shop.Cart::adds & removes", "1204.5", "1"),
        ("größe", "0.25", "1"),
        ("shop.Cart::later", "0.001", "1"),
    ],
    "NEXTFLOW": [("TRIM (a)", "3723", "4"), ("SORT (a)", "0.34", "1")],
    "SNAKEMAKE": [("0", "93600.5", "1")],
    "WORKLOAD": [("a", "42", "2"), ("killed", "7", "6"), ("c", "60", "1")],
    "SWF_STRETCHES": [("1", "90", "4"), ("2", "25", "2")],
    "SPANS": [("a", "10800.5", "1")],
}


@pytest.mark.parametrize("kind", JOBS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_each_program_s_file(kind, encoding):
    instance = read(getattr(exports, kind).replace("\n", "\r\n").encode(encoding))
    assert (rows(instance), instance.unit) == (JOBS[kind], "seconds")


def test_logs_supply_the_columns_of_the_rules():
    rules = {"release_column": "submit", "resources": {"memory": "8G"}}
    swf = read(exports.SWF_STRETCHES, after_column="preceding job", **rules).rules
    assert (swf.releases.tolist(), swf.resources[0].demands.tolist()) == ([0, 15], [8, 1])
    assert swf.after.of(1).tolist() == swf.after.earlier.tolist() == [0]
    assert read(exports.WORKLOAD, release_column="submit").rules.releases.tolist() == [0, 10, 65]
    raw = "name,submit,realtime,%cpu,memory\na,1770000002500,1500,9,1048576\nb,1770000000000,9,9,-"
    nextflow = read(raw, **rules)
    assert (nextflow.heights.tolist(), nextflow.height_decimals) == ([1500, 9], 3)
    assert nextflow.rules.releases.tolist() == [2500, 0]
    assert nextflow.rules.resources[0].demands.tolist() == [1, 0]


def test_letter_case_does_not_matter():
    for content in (exports.WORKLOAD, exports.NEXTFLOW, exports.SNAKEMAKE, exports.SPANS):
        assert durations(content.upper()) == durations(content.lower()) == durations(content)


def test_joined_files_may_repeat_their_header():
    assert len(read(exports.SNAKEMAKE * 3)) == 3
    assert len(read(exports.NEXTFLOW * 2)) == 4


def test_a_nextflow_trace_needs_realtime():
    assert "without 'realtime'" in refusal("task_id,hash,native_id,duration\n1,ab/cd,7,5m\n")


def test_swf_partitions_are_clusters_if_every_job_fits_one():
    assert read(exports.SWF_STRETCHES, machines=None).capacities.tolist() == [16, 8]
    wide = exports.SWF_STRETCHES.replace("90 4", "90 20")
    assert read(wide, machines=None).capacities.tolist() == [24]


@pytest.mark.parametrize(
    "content",
    [
        '{"time": 1.5, "b": 2, "c": null}',
        '[["time", 1.5], ["b", 2]]',
        '{"time": {"duration": 1.5}, "b": {"duration": 2}}'.replace("time", "a"),
        '{"durations": {"a": 1.5, "b": 2}}',
        '{"a": [1.5, 1], "b": [2, 1]}',
    ],
)
def test_json_that_maps_names_to_seconds(content):
    found = rows(read(content))
    assert ([row[1:] for row in found], found[1][0]) == ([("1.5", "1"), ("2", "1")], "b")


def test_json_rows_without_names():
    assert (
        rows(read('{"duration": 5, "machines": 2}')) == rows(read("[[5, 2]]")) == [("0", "5", "2")]
    )
    assert rows(mcsopt.read_rectangles(opened("[[5, 2]]"), width=5)) == [("0", "5", "2")]
    assert "--duration-column 1" in refusal("[[5, 2, 3]]")
    assert len(read("[[5, 2, 3]]", duration_column=1, machines_column=2, quantity_column=3)) == 3


def test_ins2d_counts_the_demand():
    instance = mcsopt.read_rectangles(opened(exports.INS2D))
    assert rows(instance) == [("1", "10", "7"), ("1", "10", "7"), ("2", "30", "4")]
    assert instance.capacity == 30


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><a>&b;</a>', "declares entities"),
        ('<!DOCTYPE a [<!ENTITY a SYSTEM "notes.txt">]><a>&a;</a>', "declares entities"),
        ("<testsuite>" * 100_000, "deeper than the limit of 100"),
    ],
    ids=["internal", "external", "deep"],
)
def test_xml_that_could_grow_without_end(content, message):
    assert message in refusal(content)
    stream = io.BytesIO(workbook(jobs=[["duration"], [1]]))
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("xl/more.xml", content)
    assert message in refusal(stream.getvalue())


def edited(change, **sheets):
    book, stream = openpyxl.load_workbook(io.BytesIO(workbook(**sheets))), io.BytesIO()
    change(book)
    book.save(stream)
    return stream.getvalue()


def test_hidden_sheets_and_rows_are_named(caplog):
    def hide(book):
        book["old"].sheet_state, book["new"].row_dimensions[3].hidden = "hidden", True

    content = edited(hide, new=[["duration"], [1], [2]], old=[["duration"], [9]])
    assert durations(content) == ["1", "2"]
    assert "left out the hidden 'old'" in caplog.text
    assert "hidden rows are read like any other (1, first row 3)" in caplog.text
    assert durations(content, sheet="old") == ["9"]
    assert "this sheet is hidden" in caplog.text


def test_a_formula_needs_its_saved_value():
    header = ["duration", "machines", "note"]
    assert durations(workbook(jobs=[header, [1, 2, "=A2"]])) == ["1"]
    message = refusal(workbook(jobs=[header, [1, 2], ["=A2", "=B2"]]))
    assert "row 3, column 'duration': the formula has no saved value" in message
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(jobs=[header, ["=3+4", 2]]))) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    with zipfile.ZipFile(stream, "w") as copy:
        for name, part in parts.items():
            copy.writestr(
                name, part.replace(b"<v />", b"<v>7</v>").replace(b"<v></v>", b"<v>7</v>")
            )
    assert durations(stream.getvalue()) == ["7"]


def test_hours_above_24_and_dates_in_a_workbook():
    def as_clock(book):
        book["jobs"]["A2"].number_format = book["jobs"]["A3"].number_format = "h:mm:ss"

    assert durations(edited(as_clock, jobs=[["duration"], [1.25], [70]])) == ["108000", "6048000"]
    span = [datetime.datetime(2026, 1, 31, 23), datetime.datetime(2026, 2, 1)]
    assert durations(workbook(jobs=[["Start", "End"], span])) == ["3600"]
