"""From a shop's list and its table of stock to an order, and on to the next table."""

import csv

import ezdxf
import pytest
from commands import run

import mcsopt


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cut(parts, *flags, stock=None):
    if stock is not None:
        with open("stock.csv", "w") as file:
            file.write(stock)
        flags = ("--stock", "stock.csv", *flags)
    return run("cut", "-", "--time-limit", 0, "--json", *flags, stdin=parts.encode())


def rows_of(path):
    with open(path) as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("parts", "names", "along_x"),
    [
        ("width,height\n700,500\n", ["width", "height"], "700"),
        ("Width,Length\n500,700\n", ["length", "width"], "700"),
        ("Length,Width,Height\n700,500,18\n", ["length", "width"], "700"),
        ("name,Size (L x W)\na,700 x 500\n", ["length", "width"], "700"),
        ("Length,Width,Grain\n500,700,width\n", ["length", "width"], "700"),
        (
            "Length;Width;Cutting length;Cutting width\n690;490;700;500\n",
            ["length", "width"],
            "700",
        ),
    ],
)
def test_the_length_lies_along_the_sheet(parts, names, along_x):
    ran = cut(parts, "--stock", "710x510", "-o", "plan.csv")
    assert ran.json["sheets"] == 1
    [row] = rows_of("plan.csv")
    assert list(row) == ["id", *names, "sheet", "stock", "x", "y"]
    assert (row[names[0]], row["sheet"], row["stock"]) == (along_x, "1", "710x510")


def test_a_part_with_grain_does_not_turn():
    doors = "Label,Length,Width,Qty,Grain\ndoor,716,596,6,{}\n"
    assert cut(doors.format("yes"), "--stock", "2440x1220", "--rotate").json["sheets"] == 1
    assert cut(doors.format("yes"), "--stock", "1220x2440", "--rotate").json["sheets"] == 2
    assert cut(doors.format("no"), "--stock", "1220x2440", "--rotate").json["sheets"] == 1


def test_bars_with_units_and_a_profile():
    parts = "id,length (m),width,quantity\npost,2.15,40,2\nrail,1.64,{},1\n"
    assert (
        cut(parts.format(40), "--stock", "6000mm", "--kerf", 3, "-o", "p.csv").json["sheets"] == 1
    )
    assert [list(row.values()) for row in rows_of("p.csv")][1] == [
        "post",
        "2150",
        "1",
        "6000",
        "2153",
    ]
    assert "--group-by 'width'" in cut(parts.format(60), "--stock", "6m").refusal()
    stock = "length,width,cost\n6 m,40,10\n6 m,60,14\n"
    groups = cut(parts.format(60), "--group-by", "width", stock=stock).json["groups"]
    assert {name: each["objective"] for name, each in groups.items()} == {"40": 10, "60": 14}


def test_rows_of_stock_among_the_parts_are_the_stock():
    parts = "label,width,length,quantity,piece_type\ndoor,450,700,3,cut\nboard,500,1500,{},stock\n"
    assert cut(parts.format(2)).json["sheets"] == 2
    assert "1 more of 'board'" in cut(parts.format(1)).refusal()
    assert cut(parts.format(1), "--stock", "2100x450").json["sheets"] == 1


@pytest.mark.parametrize(
    ("stock", "cost"),
    [
        ("id;Length (cm);Width (cm);Price\na;100;50;12,50 €\n", 25),
        ("width,height,qty,cost\n1000,500,1,\n1000,500,unlimited,$7\n", 7),
        ("length,width,in stock,cost,active\n1000,500,5,1,no\n1000,500,,3,yes\n", 6),
        ("size,cost,trim\n1000x500,1,60\n1100x600,2,0\n", 4),
        ("length,width,material,cost\n1000,500,ash,1\n1000,500,OAK,2\n", 4),
    ],
)
def test_tables_of_stock(stock, cost):
    parts = "length (mm),width (mm),quantity,material\n900,400,2,oak\n"
    assert cut(parts, stock=stock).json["objective"] == cost


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        ("length,width,cost\n1000,500,1\n900,400,\n", "row 3, column 'cost': is empty"),
        ("length,width,quantity\n1000,500,-1\n", "row 2, column 'quantity'"),
        ("length,width\n1000,\n", "row 2, column 'width'"),
        ("length,width,price per m2\n1000,500,9\n", "'price per m2' is not read"),
        ("length,width,price (EUR/m²)\n1000,500,9\n", "the cost of one piece"),
        (
            "length,width,thickness\n1000,500,18\n1000,500,6\n",
            "several values in column 'thickness'",
        ),
        ("length,width,material\n1000,500,ash\n", "no stock is for material 'oak'"),
        ("length,width,grain\n1000,500,width\n", "swap the two sizes"),
        ("length\n1000\n", "--group-by"),
        ("length,width\n", "lists no stock"),
    ],
)
def test_a_table_of_stock_is_never_misread(stock, words):
    assert words in cut("length,width,material\n900,400,oak\n800,300,oak\n", stock=stock).refusal()


def test_groups_get_the_stock_of_their_material_and_thickness():
    parts = "length,width,Material,Thickness\n9,4,Birch,18\n9,4,Birch,6\n9,4,Oak,18\n"
    stock = "length,width,material,thickness,cost\n10,5,birch,18.0,3\n10,5,birch,6 mm,1\n"
    both = ("--group-by", "Material", "--group-by", "Thickness")
    assert "'Oak, 18' has no stock" in cut(parts, *both, stock=stock).refusal()
    groups = cut(parts, *both, stock=stock + "10,5,oak,,9\n").json["groups"]
    assert [each["objective"] for each in groups.values()] == [3, 1, 9]
    assert len(cut(parts + "1,1,OAK.,18.0\n", *both, "--stock", "10x5").json["groups"]) == 3
    assert "--group-by" in cut(parts, "--stock", "10x5").refusal()
    assert "within one group" in cut(parts, "--stock", "10x5", *both[:2]).err
    assert "could serve" in cut(parts, *both, stock="length,width,quantity\n10,5,9\n").refusal()


def test_the_next_job_reads_what_is_left():
    stock = (
        "id,length,width,material,quantity,cost,shelf\n=new,1000,500,oak,,50,\n"
        "rest,600,500,oak,3,,B2\nother,900,900,ash,1,,C1\n"
    )
    flags = ("--kerf", 4, "--guillotine", "--offcuts", "next.xlsx", "--offcuts", "next.csv")
    assert cut(
        "length,width,material\n400,500,oak\n", *flags, "--min-offcut", "100x300", stock=stock
    )
    left = [",".join(row.values()) for row in rows_of("next.csv")]
    assert left == [
        "'=new,1000,500,,50,oak,",
        "rest,600,500,2,0,oak,B2",
        "other,900,900,1,0,ash,C1",
        "offcut-1,196,500,1,0,oak,B2",
    ]
    cut("length,width,material\n196,500,oak\n", "--stock", "next.csv", "-o", "plan.csv")
    assert rows_of("plan.csv")[0]["stock"] == "offcut-1"
    assert (
        "is the input file"
        in cut("length,width\n1,1\n", "--offcuts", "stock.csv", stock=stock).refusal()
    )


def test_a_saved_result_keeps_its_order_and_a_flag_changes_only_its_part():
    parts = "id,length,width,quantity,grain\na,40.5,20,5,yes\nb,20,30,2,no\n"
    rules = ("--kerf", 1, "--margin", 2, "--rotate", "--max-stages", 2, "--first-cut", "rip")
    cut(parts, *rules, "-o", "first.json", stock="id,length,width,cost\nbig,100,50,2.5\n")
    assert run("cut", "first.json", "--time-limit", 0, "-o", "again.json").status == 0
    assert run("cut", "first.json", "--time-limit", 0, "--kerf", 0, "-o", "other.json").status == 0
    first, again, other = (
        mcsopt.load(f"{name}.json").order for name in ("first", "again", "other")
    )
    for order, kerf in (again, 10), (other, 0):
        assert (order.stock, order.max_stages, order.first_cut) == (first.stock, 2, "horizontal")
        assert order.parts.rules.turnable.tolist() == [False] * 5 + [True] * 2
        assert order.parts.rules.spacing == kerf and order.size_names == ("length", "width")
    assert "`mcsopt cut`" in run("pack", "first.json").refusal()
    assert run("export", "first.json").out.startswith("id,length,width,sheet,stock,x,y,rotated\n")


def test_the_dxf_has_each_layout_once_with_its_repeats():
    cut("name,width,height,quantity\nflyer,220,150,81\n", "--stock", "650x445mm", "-o", "plan.dxf")
    space = ezdxf.readfile("plan.dxf").modelspace()
    assert len(space.query('*[layer=="STOCK"]')) == 2 and len(space.query('*[layer=="PARTS"]')) == 5
    assert "sheets 1-20, × 20: 650x445" in [text.dxf.text for text in space.query("TEXT")]


def test_python_takes_units_files_and_the_outputs():
    with open("rack.csv", "w") as file:
        file.write("length,width,group\n96,48,oak\n48,48,ash\n")
    sizes = ["47 7/8", "2 ft"], ["11 13/32", "12 in"]
    answer = mcsopt.cut(
        *sizes, stock="rack.csv", unit="in", group_by=["oak", "ash"], guillotine=True,
        cuts="cuts.csv", offcuts="left.csv", min_offcut="30x30in",
    )  # fmt: skip
    mcsopt.save(answer, "plan.csv")
    assert rows_of("plan-ash.csv")[0]["width"] == "24" and rows_of("cuts-oak.csv")
    assert [row["group"] for row in rows_of("left.csv")] == ["oak", "ash", "oak", "ash"]
