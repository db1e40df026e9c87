"""Which column plays which role, and what is said about the others."""

import logging

import pytest
from samples import durations, opened, read, refusal, rows

import mcsopt


def sizes(content, width=5000, **hints):
    return [row[1:] for row in rows(mcsopt.read_rectangles(opened(content), width=width, **hints))]


@pytest.mark.parametrize(
    "header",
    [
        "Part Name;Width;Height;Amount",
        "Bezeichnung;Breite;Länge;Stückzahl",
        "Désignation;LARGEUR;Hauteur;Qté",
        "Nom;Largeur;Longueur;Nombre",
        "Nombre;Ancho;Largo;Cantidad",
        "Nome;Larghezza;Altezza;Quantità",
        "Naam;Breedte;Lengte;Aantal",
        "Nazwa;Szerokość;Długość;Ilość",
        "Название;Ширина;Высота;Кол-во",
    ],
)
def test_names_in_other_languages(header):
    instance = mcsopt.read_rectangles(opened(f"{header}\ndoor;4;7;2\n"), width=9)
    assert rows(instance) == [("door", "4", "7")] * 2


def test_a_less_certain_name_yields_to_a_usual_one():
    assert len(sizes("width,height,qty,amount\n1,1,2,19.90\n")) == 2
    assert rows(read("runtime,time limit,threads,cpus\n1,2,3,4\n")) == [("0", "1", "4")]


@pytest.mark.parametrize(
    ("column", "cells", "note"),
    [
        ("Batch", "3 1", "--quantity-column 'Batch' uses it"),
        ("Qty needed", "1 2", "--quantity-column 'Qty needed' uses it"),
        ("Length", "400 900", "--height-column 'Length'"),
        ("Pos", "1 2", "unused columns: 'Pos'"),
        ("Thickness (mm)", "18 6", "--group-by 'Thickness (mm)'"),
        ("Material", "oak oak", "unused columns: 'Material'"),
        ("Can rotate", "no no", "only with --rotate"),
    ],
)
def test_unused_columns_are_named_with_the_flag_that_uses_them(column, cells, note, caplog):
    with caplog.at_level(logging.INFO, "mcsopt"):
        assert len(sizes(f"w,h,{column}\n" + "".join(f"1,1,{c}\n" for c in cells.split()))) == 2
    assert note in caplog.messages[-1] or note in caplog.messages[0]
    assert (" --" in caplog.text) == ("--" in note)


def test_a_second_material_is_seen_however_late(caplog):
    sizes("w,h,material\n" + '1,1,"oak, red"\n' * 600 + "1,1,ash\n")
    assert "--group-by 'material'" in caplog.text


def test_rows_that_are_switched_off():
    content = "id,duration,Enabled\na,1,TRUE\nb,?,false\nc,3,\nd,4,Nein\n"
    assert durations(content) == ["1", "3"]
    assert read(content).skipped == ((3, "b", "switched off"), (5, "d", "switched off"))
    assert len(read(content.replace("?", "2"), enabled_column="none")) == 4
    assert "every row is skipped (switched off: 1)" in refusal("duration,active\n1,0\n")


def test_a_separator_in_a_name_is_not_hidden_by_an_empty_last_cell():
    header = "name,duration,machines,note\n"
    assert "row 3: has 5 cells" in refusal(header + "a,1,1,\nstep 1,2,60,8,\n")
    assert "row 2: has 5 cells" in refusal(header + "step 1,2,60,8,\n")
    assert durations(header + "a,1,1,x,\n" * 3) == ["1"] * 3
    assert durations("name,duration,machines\na,1,1\nb,2,1,\n") == ["1", "2"]


def test_numbered_columns_lose_no_row():
    assert durations("a,7,2\nb,8,3\n", duration_column=2, machines_column=3) == ["7", "8"]
    assert durations("a,7,main\nb,8,gpu\n", duration_column=2) == ["7", "8"]


def test_a_header_in_a_comment():
    assert sizes("# made today\n# width height\n2.5e+01 9\n") == [("25", "9")]
    assert sizes("# width height\n1 4 5\n2 4 5\n3 4 5\n") == [("4", "5")] * 3
    assert sizes("#,w,h\n1,4,5\n3,4,5\n") == sizes("#,w,h\nA,4,5\n9,4,5\n") == [("4", "5")] * 2
    assert sizes("#,w,h,note\n1,4,5\n") == sizes("#,w,h\n4,5\n") == [("4", "5")]
    assert durations("# GPUs,time,note\n2,5\n") == ["5"]
    content = "# width height\n25 9 2\n"
    for unclear in (content, "# width,height\n25,9,2\n", "#;width;height\n25;9;2\n"):
        with pytest.raises(mcsopt.InputError, match="--width-column"):
            sizes(unclear)
    numbers = {"width_column": 1, "height_column": 2}
    assert sizes(content, quantity_column=3, **numbers) == [("25", "9")] * 2
    assert sizes("# 2 sizes, in mm\n25,9\n", **numbers) == [("25", "9")]
    assert sizes("#1,25,9\n#2,3,4\n", width_column=2, height_column=3) == [("25", "9"), ("3", "4")]


@pytest.mark.parametrize("times", ["0 60", "5 60 61", "1770000000 1770000009"])
def test_a_time_that_only_rises_may_be_an_arrival(times):
    content = "time,gpus,steps\n" + "".join(f"{time},1,500\n" for time in times.split())
    assert "--duration-column" in refusal(content)
    assert durations(content, duration_column="time")[-1] == times.split()[-1]
    assert durations(content + "1,1,1\n")[-1] == "1"


def test_without_a_column_each_job_needs_one_machine():
    assert rows(read("Time\nTest;Laufzeit\nlogin;1,5\n")) == [("login", "1.5", "1")]
    assert rows(read("duration,%CPU,cpu_time\n5,250,9\n")) == [("0", "5", "1")]
    assert rows(read("duration,gpu_num\n5,2\n")) == [("0", "5", "2")]
    content = "duration,mpi_ranks\n5,2\n"
    assert "unless 'mpi_ranks' is" in refusal(content)
    assert rows(read(content, machines_column="none")) == [("0", "5", "1")]
    assert "mcsopt pack" in refusal("Length,Width\n5,2\n")


@pytest.mark.parametrize(
    ("start", "end", "duration"),
    [
        ("2.5", "10", "7.5"),
        ("09:30", "10:00", "1800"),
        ("2026-02-28", "2026-03-01", "86400"),
        ("28.02.2026 23:00", "1.3.2026 0:30", "5400"),
        ("2/28/2026 11:00 PM", "3/1/2026 12:30 AM", "5400"),
        ("28 Feb 2026 23:00", '"March 1, 2026 12:30 am"', "5400"),
        ("2026-03-01 10:00:00 UTC", "2026-03-01T12:00:00+0100", "3600"),
    ],
)
def test_start_and_end_in_place_of_a_duration(start, end, duration):
    assert durations(f"start_time,end_time\n{start},{end}\n{start},\n") == [duration]


@pytest.mark.parametrize(
    ("span", "message"),
    [
        ("23:00,01:00", "ends before it starts"),
        ("01/02/2026,03/02/2026", "the day or the month first"),
        ("2026-03-01 10:00,2026-03-01 11:00Z", "time zone"),
        ("2026-02-28T10:00:00,2026-02-28T25:00:00", "not a date of the calendar"),
        ("2026-02-28,2026-02-30", "not a date of the calendar"),
        ("5,2026-03-01", "row 2, column 'start'"),
    ],
)
def test_unclear_spans(span, message):
    assert message in refusal(f"start,end\n{span}\n")


def test_measured_times_are_rounded_to_the_places_that_fit(caplog):
    with caplog.at_level(logging.INFO, "mcsopt"):
        found = durations("duration\n1.9999999996\n0.12345678949\n1.23456789012e-3\n")
    assert found == ["2", "0.123456789", "0.001234568"]
    assert "rounded each duration to 9 decimal places" in caplog.text
    assert durations("duration\n0.3333333333333333\n20000000\n") == ["0.3333333", "20000000"]


def test_every_hint_is_a_typed_keyword():
    from mcsopt.reading.hints import HINT_NAMES, AnyHints

    assert {*AnyHints.__annotations__, "group_by"} == set(HINT_NAMES)
