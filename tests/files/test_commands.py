"""convert, export and the reading flags, as they are typed."""

import re
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

import instances
from instances import Activity, Schedule, Tables
from instances.files.project import read_project
from instances.tables import fingerprint
from main import main
from tests.known_plants import FOLDER

SAMPLES = Path(__file__).parent / "samples"
PLANT = FOLDER / "mixed-03"
PLAN = FOLDER / "mixed-03.schedule.csv"


def run(*words):
    return main([str(word) for word in words])


def test_a_folder_that_cannot_be_written_is_refused_before_the_search(
    tmp_path, monkeypatch, capsys
):
    def deny(*_arguments, **_options):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "touch", deny)
    assert run("solve", PLANT, "--out", tmp_path / "plan.csv") == 2
    printed = capsys.readouterr()
    assert "folder cannot be written" in printed.err and not printed.out


def test_convert_goes_through_every_format(tmp_path):
    chain = [PLANT, *(tmp_path / name for name in ("a.xlsx", "b.ods", "c.shopwright", "d"))]
    for source, target in pairwise(chain):
        assert run("convert", source, target, "--european") == 0
    assert instances.read_tables(chain[-1]) == instances.read_tables(PLANT)
    assert run("convert", "template", tmp_path / "blank.xlsx") == 0


def test_a_copied_project_keeps_its_plans(tmp_path):
    assert run("convert", SAMPLES / "version-1.shopwright", tmp_path / "b.shopwright") == 0
    assert read_project(tmp_path / "b.shopwright") == read_project(SAMPLES / "version-1.shopwright")


def test_a_plan_goes_into_a_project_and_out_again(tmp_path, capsys):
    project = tmp_path / "a.shopwright"
    assert run("convert", PLANT, project) == 0
    assert run("check", project, project) == 2 and "no plan yet" in capsys.readouterr().err
    assert run("export", PLANT, PLAN, project) == 0
    stored = read_project(project)
    plant = instances.load(PLANT)
    assert stored.scenarios[stored.current].fingerprint == fingerprint(stored.tables)
    assert run("export", project, project, tmp_path / "a.csv") == 0
    assert instances.read_schedule(plant, tmp_path / "a.csv") == instances.read_schedule(
        plant, PLAN
    )


def test_csv_is_not_written_under_another_formats_name(tmp_path, capsys):
    assert run("export", PLANT, PLAN, tmp_path / "plan.docx") == 2
    assert "Use .csv" in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_the_refusal_names_the_flags_that_settle_it(text_file, capsys):
    path = text_file("Job;Platz;Time;Qty;Due;Note\nA;Saw;5;1.200;03/04/2027;x\n")
    mapping = ["--column", "Platz=machine"]
    assert run("check", path, *mapping) == 2
    flags = re.findall(r"Settle it with (\S+) (\S+)", capsys.readouterr().err)
    assert len(flags) == 2
    assert run("check", path, *mapping, *flags[0], *flags[1]) == 0
    assert "column Note" not in capsys.readouterr().err


def test_a_mapping_for_the_plant_does_not_upset_its_schedule(text_file):
    plant = text_file("Job;Platz;Time\nA;Saw;5\n")
    plan = text_file("order,step,resource,start,end\nA,1,Saw,0,5\n", "p.csv")
    assert run("check", plant, plan, "--column", "Platz=machine") == 0


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_an_exported_plan_can_be_checked(tmp_path, name):
    assert run("export", PLANT, PLAN, tmp_path / name, "--european") == 0
    assert run("check", PLANT, tmp_path / name) == 0


def test_the_plant_is_never_overwritten_by_its_plan(tmp_path):
    assert run("convert", PLANT, tmp_path / "a.xlsx") == 0
    assert run("solve", tmp_path / "a.xlsx", "--out", tmp_path / "a.xlsx") == 2
    assert instances.read_tables(tmp_path / "a.xlsx") == instances.read_tables(PLANT)


def test_the_gantt_chart_as_a_picture_and_a_drawing(qapp, tmp_path):
    for name in ("a.png", "a.svg"):
        assert run("export", PLANT, PLAN, tmp_path / name) == 0
    image = QImage(str(tmp_path / "a.png")).scaledToWidth(60)
    assert len({image.pixel(x, y) for x in range(60) for y in range(image.height())}) > 5
    words = set(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert set(instances.load(PLANT).machines) <= words


def test_a_long_and_tall_plan_takes_pages_across_and_down(qapp, tmp_path):
    tables = Tables.of(
        machines=[{"machine": f"M{number}"} for number in range(50)],
        orders=[{"order": number, "product": "P"} for number in range(50)],
        routings=[{"product": "P", "step": 1, "machine": "M0", "duration": 1}],
    )
    schedule = Schedule(Activity("step", str(n), "1", "M0", n, n + 1) for n in range(50))
    instances.write_tables(tables, tmp_path / "plant")
    instances.write_schedule(instances.build(tables), schedule, tmp_path / "plan.csv")
    assert run("export", tmp_path / "plant", tmp_path / "plan.csv", tmp_path / "a.pdf") == 0
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "a.pdf").read_bytes())) == 4


@pytest.fixture
def this_week(folder):
    return folder(
        settings="key,value\ntime_unit,hour\nstart,2027-01-04\n",
        machines="machine,x,y\nSaw,10,20\n",
        orders="order,weight,due,feeds\nA,3,5,B\nB,1,6,\n",
        routings="product,step,machine,duration,transfer\nA,10,Saw,5,2\nB,10,Saw,1,\n",
        pins="order,step,start\nA,10,1\nB,10,9\n",
    )


def test_next_weeks_operations_keep_the_plant_its_layout_and_pins(
    this_week, text_file, tmp_path, capsys
):
    export = text_file("Job;Op;Resource;Minutes;Due\nA;10;saw;30;15.01.2027\nC;10;Drill;90;\n")
    assert run("convert", this_week, tmp_path / "next", "--update-orders", export) == 0
    assert "1 new, 1 kept, 1 removed" in capsys.readouterr().out
    tables = instances.read_tables(tmp_path / "next")
    assert tables["orders"].rows == [
        {"order": "A", "weight": "3", "due": "2027-01-15"},
        {"order": "C"},
    ]
    assert tables["machines"].rows == [
        {"machine": "Saw", "x": "10", "y": "20"},
        {"machine": "Drill"},
    ]
    assert tables["pins"].rows == [{"order": "A", "step": "10", "start": "1"}]
    assert [
        (row["product"], row["duration"], row.get("transfer")) for row in tables["routings"].rows
    ] == [
        ("A", "0.5", "2"),
        ("C", "1.5", None),
    ]


def test_a_list_of_orders_can_be_added(this_week, text_file):
    export = text_file("Name,Item,Qty\nC,A,4\n")
    assert run("convert", this_week, this_week, "--update-orders", export, "--keep-orders") == 0
    plant = instances.load(this_week)
    assert set(plant.orders) == {"A", "B", "C"}
    assert (plant.orders["C"].quantity, plant.orders["A"].feeds) == (4, ("B",))


def test_a_faulty_update_changes_nothing(this_week, text_file, capsys):
    before = instances.read_tables(this_week)
    export = text_file("Name,Item\nC,Unheard of\n")
    assert run("convert", this_week, this_week, "--update-orders", export) == 2
    assert "export.csv, row 2, column Item" in capsys.readouterr().err
    assert instances.read_tables(this_week) == before
