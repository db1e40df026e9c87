"""Cut lists in the shapes that design programs and other optimisers export."""

import io

import pytest

import mcsopt
from mcsopt.problem.units import column_from_grid


def read(text, width=3000, **hints):
    return mcsopt.read_rectangles(io.StringIO(text), width=width, **hints)


def sizes(instance):
    widths = column_from_grid(instance.widths, instance.width_decimals).tolist()
    heights = column_from_grid(instance.heights, instance.height_decimals).tolist()
    return list(zip(widths, heights, strict=True))


@pytest.mark.parametrize(
    "table",
    [
        "Length - raw;Width - raw;Length;Width\n730 mm;410 mm;720 mm;400 mm",
        "Länge;Breite;Länge - roh;Breite - roh\n720;400;730;410",
        "Fertiglänge;Fertigbreite;Zuschnittlänge;Zuschnittbreite\n720;400;730;410",
        "Longueur débit;Largeur débit;Longueur capable;Largeur capable\n730;410;720;400",
        "Length (finished),Width (finished),Length (rough) (mm),Width (rough)\n720,400,730,410",
        "Finished length,Finished width,Length,Width\n720,400,730,410",
        "Length,Width,Part cut length,Part cut width\n720,400,730,410",
        "Length,Width,Height\n730,410,18",
        "Material type,Length,Width\nSheet Goods,730,410\nHardware,,\nEdge Banding,730,22",
        "Type,Length,Width\nInput Panel,730,410\nInput Labour,,",
        "piece_type,length,width\ncut,730,410\nstock,2440,1220",
        "type,length,width\nsheet,2440,1220\npart,730,410",
        "type,length,width\nsheet,730,410",
        "Sep=;\nLength;Width;Include in Optimization\n730;410;True\n900;500;False",
        "Length,Width,Exclude\n730,410,\n900,500,x",
        "Length,Width,Total Quantity\n730,410,1\n900,500,0",
        "Size\n410x730",
        "Part,Dimensions\nside,41 × 73 × 1.9 cm",
        "Part,Size\nside,19*410*730",
        "Part,Size (H x W)\nside,730x410",
        "Part,Size (T x W x L)\nside,19x410x730",
        "Length,Width,Enabled\nLength,Width,Enabled\n730,410,yes\nLength,Width,Enabled\n9,9,no",
        "Length,Width\n~ 730 mm,≈410 mm",
        "Length,Width,Unit\n73,41,cm",
        "Length,Width,Unit,Qty\n73,41,cm,1\n5,5,in,0",
    ],
)
def test_the_one_part_is_found(table):
    assert sizes(read(table, width="3000mm")) == [(410, 730)]


def test_a_named_size_is_taken_as_named():
    table = "Length - raw,Width - raw,Length,Width\n730,410,720,400"
    assert sizes(read(table, width_column="width", height_column="length")) == [(400, 720)]


def test_a_length_that_a_program_converted_is_rounded(caplog):
    caplog.set_level("INFO")
    assert sizes(read("Length,Width\n31.49606299212598,2")) == [(2, 31.496062992)]
    assert "rounded each height" in caplog.text


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Size\n410x730\n500", "row 3.*not 2 sizes"),
        ("Length,Width,Qty,Id\n7,4,1,a\nLength,Width,Id,Qty\n7,4,3,1", "header comes again"),
        ("id,Length,Width\na,7,4\n# later, perhaps", "row 3.*--skip-comments"),
        ("Length,Width\n7,4\n# one, two, three", "row 3.*--skip-comments"),
    ],
)
def test_what_cannot_be_read_is_refused(table, words):
    with pytest.raises(mcsopt.InputError, match=words):
        read(table)


@pytest.mark.parametrize(
    ("column", "fixed", "free", "hints"),
    [
        ("Grain", "yes", "", {}),
        ("Grain", "yes", "no", {"rotate_column": "Grain"}),
        ("Grain direction", "Length", "None", {}),
        ("ORIENTED", "1", "0", {}),
        ("Can Rotate (see help)", "NoRotation", "AllowRotation", {}),
        ("Figure", "x", "", {"grain_column": "Figure"}),
    ],
)
def test_an_oriented_part_does_not_turn(column, fixed, free, hints):
    parts = read(f"width,height,{column}\n3,7,{fixed}\n3,7,{free}", rotate=True, **hints)
    assert parts.rules.turnable.tolist() == [False, True]


def test_a_length_across_the_grain_gets_a_warning(caplog):
    read("Length,Width\n716,596")
    assert not caplog.text
    read("Length,Width,Grain\n716,596,yes")
    assert "'Length' is laid across --width" in caplog.text


def test_comments_are_named_or_passed_over(caplog):
    table = 'id,width,height\na,5,7\n#b,5,7\n"c\n#d",5,3\n'
    assert len(read(table)) == 3
    assert "row 3 begins with #" in caplog.text and "--skip-comments" in caplog.text
    parts = read(table + '# any, "text, at, all\n"#e",1,1\n', skip_comments=True)
    assert parts.ids.tolist() == ["a", "c\n#d"]


def test_groups_span_columns_and_a_mix_within_one_is_named(caplog):
    table = "w,h,Material,Thickness\n1,1,Birch,18\n2,2,Birch,6\n3,3,Oak,18\n4,4,Oak,18.0\n"
    assert list(read(table, group_by="Material")) == ["Birch", "Oak"]
    assert "('18', '6') within one group; add --group-by 'Thickness'" in caplog.text
    caplog.clear()
    groups = read(table.replace(".0", ""), group_by=["Material", "Thickness"])
    assert {name: len(parts) for name, parts in groups.items()} == {
        "Birch, 18": 1,
        "Birch, 6": 1,
        "Oak, 18": 2,
    }
    assert not caplog.text
    assert len(read('w,h,a,b\n1,1,"x, y",z\n1,1,x,"y, z"\n', group_by=["a", "b"])) == 2


def test_kept_columns_follow_their_items_into_the_plan_table(tmp_path):
    table = 'id,w,h,qty,Room,X,Material\na,1,1,2,=hall,p,oak\nb,2,2,1,"x,y",q,ash\n'
    groups = read(table, keep_column=["room", "X"], group_by="Material")
    for name, cells in {"oak": "'=hall,p", "ash": '"x,y",q'}.items():
        mcsopt.save(mcsopt.solve(groups[name], method="nfdh"), tmp_path / "plan.csv")
        header, *rows = (tmp_path / "plan.csv").read_text().splitlines()
        assert header.endswith(",x,y,Room,input_X")
        assert [row.endswith(cells) for row in rows] == [True] * len(groups[name])


def test_ctrl_c_keeps_the_groups_that_are_done(caplog):
    def plan(part, hurry):
        if part == 3:
            raise KeyboardInterrupt
        return part

    answers = mcsopt.Groups(a=1, b=2, c=3, d=4).in_turn(plan)
    assert (answers, answers.unplanned, answers.interrupted) == ({"a": 1, "b": 2}, ("c", "d"), True)
    assert "2 of 4 groups have no plan" in caplog.text
