"""Units of length, and the columns and flags of the rules."""

import pytest
from commands import run
from samples import opened, read, refusal, rows
from samples_of_exports import LENGTHS, RULES

import mcsopt
from mcsopt.problem import limits


def cut_list(content, **hints):
    return mcsopt.read_rectangles(opened(content), **hints)


def waits(content, **hints):
    instance = read("id,duration,qty,after\n" + content, after_column="after", **hints)
    after = instance.rules.after
    return [sorted(after.of(job).tolist()) for job in range(len(instance))]


@pytest.mark.parametrize(
    ("cell", "inches"),
    [
        *((cell, "12.5") for cell in ("12 1/2", "12-1/2", "12½", '12 ½"', "12.5 IN", "12 1/2″")),
        *((cell, "15.25") for cell in ("1' 3 1/4\"", "1'-3.25''", "1 ft 3¼ in.", "38,735 cm")),
        ("3/64", "0.046875"),
        ("2'", "24"),
        ("100mm", "3.937007874"),
    ],
)
def test_lengths_in_cells(cell, inches):
    assert rows(cut_list(f"w;h\n{cell};1,5 in\n", width="48in")) == [("0", inches, "1.5")]


@pytest.mark.parametrize(
    ("content", "width", "unit", "sizes"),
    [
        ("Width (cm),length_m\n50,1.2", "1000mm", "mm", ("500", "1200")),
        ("Width [mm],Height\n500,250", "1.2m", "m", ("0.5", "0.25")),
        ("Width (in),Height (in)\n5,1 ft", "4ft", "ft", ("0.416666666", "1")),
        ("Width (mm),Height (mm)\n500,250", 1000, "mm", ("500", "250")),
        ("Width (mm),Height (m)\n500,2", 1000, None, ("500", "2")),
        ('w,h\n5",7"', 48, "in", ("5", "7")),
        ("w,h\n5,7", "30 cm", "cm", ("5", "7")),
    ],
)
def test_the_plan_is_in_the_unit_of_the_width(content, width, unit, sizes):
    instance = cut_list(content, width=width)
    assert (instance.unit, rows(instance)[0][1:]) == (unit, sizes)


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        ("w,h\n5 mm,1 m", {"width": 9}, "give --width with its unit"),
        ("w (mm),h (m)\n5,1", {"width": 9, "rotate": True}, "give --width with its unit"),
        ("w,h\n5 mm,300", {"width": "1m"}, "row 2, column 'h': has no unit"),
        ("w,h\n5 1/2,3", {"width": "900mm"}, "has no unit"),
        ("w,h\n121/2,3", {"width": 90}, "'121/2' is not a number"),
        ("w,h\n5,3", {"width": 9, "spacing": "3mm"}, "--width has no unit"),
        ("w,h\n5,3", {"width": 9, "spacing": "-1"}, "spacing: -1 is negative"),
        ("w,h\n5,3", {"width": "9 parsecs"}, "is not a length"),
        ("w,h,rotate\n5,3,maybe", {"width": 9, "rotate": True}, "'maybe' is neither yes nor no"),
        ("w,h\n5,3", {"width": 9, "resources": {"gpus": 1}}, "--resource is for `mcsopt schedule`"),
    ],
)
def test_unclear_cut_lists(content, hints, message):
    with pytest.raises(mcsopt.InputError) as caught:
        cut_list(content, **hints)
    assert message in str(caught.value)


def test_the_rules_of_a_cut_list():
    instance = cut_list(LENGTHS, width="48in", rotate=True, spacing="1/8", margin="12.7mm")
    assert rows(instance) == [*[("side", "1.25", "27.5")] * 2, ("top", "10", "50")]
    assert instance.rules.turnable.tolist() == [False, False, True]
    assert (instance.rules.spacing, instance.rules.margin, instance.width_decimals) == (125, 500, 3)


def test_sheets_in_other_units_on_the_command_line():
    table = b"width (cm),height (cm),qty\n100,50,3\n"
    flags = ["--width", "1m", "--height", "1000mm", "--time-limit", 0, "--method", "nfdh"]
    assert run("size", "-", *flags, "--json", stdin=table).json["strips"] == 2
    assert "is for `mcsopt schedule`" in run("size", "-", *flags, "--resource", "a=1").refusal()


def test_groups_keep_their_rows():
    groups = cut_list("w,h,wood\n1,2,oak\n3,4,ash\n5,6,oak\n", width=5, group_by="Wood")
    assert {name: rows(part) for name, part in groups.items()} == {
        "oak": [("0", "1", "2"), ("2", "5", "6")],
        "ash": [("1", "3", "4")],
    }


def test_the_rules_of_a_queue():
    columns = {"release_column": "submit", "after_column": "after", "command_column": "command"}
    instance = read(RULES, resources={"memory": ["2G", 512], "gpus": 1}, **columns)
    assert rows(instance) == [("a", "3600", "2"), ("a", "3600", "2"), ("c", "5400", "0")]
    memory = instance.rules.resources[0]
    assert (memory.demands.tolist(), memory.capacities.tolist()) == ([1536, 1536, 512], [2048, 512])
    assert instance.rules.releases.tolist() == [0, 0, 1800]
    assert instance.rules.after.of(2).tolist() == [0, 1]
    assert instance.commands.tolist() == ["make a", "make a", "make c"]
    assert "row 2, column 'memory': 1536 is more" in refusal(RULES, resources={"memory": "1G"})
    idle = read("duration,machines,gpus\n1,0,0\n1,0,1\n", resources={"gpus": 1})
    assert (len(idle), idle.skipped) == (1, ((2, "0", "zero machines"),))


@pytest.mark.parametrize(
    ("column", "name", "amount", "expected"),
    [
        ("Memory (GB)", "memory", 8, (2048, 8192)),
        ("mem_gb", "mem_gb", "1T", (2, 1024)),
        ("ram", "memory", 8, (2, 8)),
    ],
)
def test_the_unit_of_memory_in_a_header(column, name, amount, expected):
    (found,) = read(f"duration,{column}\n1,2\n", resources={name: amount}).rules.resources
    assert (found.demands[0], found.capacities[0]) == expected


@pytest.mark.parametrize(
    ("content", "hints", "expected"),
    [
        ("duration,ready\n2,5\n1,", {}, (2, 5, None)),
        ("duration (min),ready\n2,5", {}, (2, 5, "minutes")),
        ("duration (min),ready (h)\n2,5", {}, (120, 18000, "seconds")),
        ("duration (min),ready\n2,90s", {}, (120, 90, "seconds")),
        ("duration,ready\n2,5", {"duration_unit": "hours"}, (7200, 18000, "seconds")),
        ("duration (s),ready\n2,1770000005\n1,1770000000", {}, (2, 5, "seconds")),
    ],
)
def test_releases_and_durations_share_a_unit(content, hints, expected):
    instance = read(content, release_column="ready", **hints)
    assert (instance.heights[0], instance.rules.releases[0], instance.unit) == expected


@pytest.mark.parametrize("row", ["2,2026-05-04 08:00", "2h,5"])
def test_a_release_beside_a_duration_of_unknown_unit(row):
    assert "--duration-unit" in refusal(f"duration,ready\n{row}", release_column="ready")


def test_ids_to_wait_for():
    assert waits('a b,1,1,\nc,1,1,a b\nd,1,1,"c;a b"\ne,1,1,c d c') == [[], [0], [0, 1], [1, 2]]
    assert waits("a,1,2,b\nb,1,3,-") == [[2, 3, 4], [2, 3, 4], [], [], []]
    assert waits("d,1,1,c\nc,0,1,b\nb,1,0,a\na,1,1,") == [[1], []]
    assert waits("7,1,1,\n8,1,1,7.0") == [[], [0]]
    records = '[{"id": "a b", "duration": 1}, {"id": 2, "duration": 1, "after": ["a b"]}]'
    assert read(records, after_column="after").rules.after.earlier.tolist() == [0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,1,1,\nb,1,1,x", "row 3, column 'after': no job has the id 'x'"),
        ("a,1,1,\na,1,1,\nb,1,1,a", "row 4, column 'after': 'a' is the id of rows 2 and 3"),
        (
            "a,1,1,b\nb,0,1,a",
            "row 2, column 'after': the dependencies form a cycle: 'a' after 'b'",
        ),
        ("a,1,4,\nb,1,3,a", "row 3, column 'after': this makes more than the limit of 10"),
    ],
)
def test_bad_dependencies_name_their_row(content, message, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DEPENDENCIES", 10)
    with pytest.raises(mcsopt.InputError) as caught:
        waits(content)
    assert message in str(caught.value)
