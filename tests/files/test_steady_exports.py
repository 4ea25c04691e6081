"""An export is read today as it was yesterday, whatever today's rows leave open."""

import pytest

import shopwright
from instances import InputError, build, edits
from instances.files import read_order_export, read_project
from instances.reading import AmbiguityError, Choices
from shopwright.cli.entry import main

HEADER = "Job,Part,Qty,Op,Machine,Est. Hrs,Due\n"
KNOWN = "A,P,5,10,Saw,2,04/02/2027\nB,Q,8,10,Saw,3,05/02/2027\n"
START = "2027-02-01 08:00"


def written(path, rows):
    path.write_text(HEADER + rows)
    return path


@pytest.mark.parametrize(("meaning", "minutes"), [("duration", 120), ("unit_duration", 1200)])
def test_the_plant_settles_whether_a_time_is_for_one_piece(tmp_path, meaning, minutes):
    path = written(tmp_path / "jobs.csv", KNOWN)
    plant = shopwright.load(path, start=START, dates="day-first", columns={"Est. Hrs": meaning})
    written(path, KNOWN + "C,P,10,10,Saw,2,15/02/2027\n")
    today = read_order_export(plant, path, Choices()).plant
    assert today.scale.time(today.work(today.by_order["C"][0], "Saw")) == minutes


def test_the_plant_settles_the_order_of_day_and_month(tmp_path):
    path = written(tmp_path / "jobs.csv", KNOWN + "C,R,1,10,Saw,2,15/02/2027\n")
    plant = shopwright.load(path, start=START)
    written(path, KNOWN + "D,S,1,10,Saw,2,01/03/2027 08:00\n")
    today = read_order_export(plant, path, Choices()).plant
    assert today.orders["D"].due == 28 * 24 * 60


def test_an_export_with_no_known_order_is_still_asked_about(tmp_path):
    path = written(tmp_path / "jobs.csv", KNOWN)
    plant = shopwright.load(path, start=START, dates="day-first")
    with pytest.raises(AmbiguityError):
        read_order_export(plant, written(path, "D,S,1,10,Saw,2,01/03/2027\n"), Choices())


@pytest.fixture
def shop(tmp_path):
    return shopwright.load(written(tmp_path / "first.csv", KNOWN), start=START, dates="day-first")


def read(shop, tmp_path, rows):
    return read_order_export(shop, written(tmp_path / "jobs.csv", rows), Choices(dates="day-first"))


def test_a_bad_cell_is_named_by_its_place_in_the_export(shop, tmp_path):
    with pytest.raises(InputError, match=r"jobs.csv, row 4, column Est\. Hrs: 'tbc'"):
        read(shop, tmp_path, KNOWN + "C,R,1,10,Saw,tbc,15/02/2027\n")


@pytest.mark.parametrize(
    ("row", "doubts"),
    [
        ("C,R,1,10,saw,2,15/02/2027", []),
        ("C,R,1,10,Saww,2,15/02/2027", ["'Saww' is new to the plant. Did you mean 'Saw'?"]),
    ],
)
def test_a_machine_that_may_be_a_slip_is_a_doubt(shop, tmp_path, row, doubts):
    found = read(shop, tmp_path, KNOWN + row).doubts
    assert all(words in doubt for words, doubt in zip(doubts, found, strict=True))


def test_a_new_order_with_no_due_date_is_named(shop, tmp_path):
    assert "New, with no due date (1): C." in read(shop, tmp_path, KNOWN + "C,R,1,10,Saw,2,").lines


def test_an_alternative_that_the_planner_added_outlives_the_export(shop, tmp_path):
    tables = edits.append(shop.tables, "machines", {"machine": "Saw 2"})
    other = shop.tables["routings"].rows[0] | {"machine": "Saw 2"}
    shop = build(edits.append(tables, "routings", other))
    export = read(shop, tmp_path, KNOWN)
    assert set(export.plant.by_order["A"][0].options) == {"Saw", "Saw 2"}
    assert any("never names Saw 2" in note.message for note in export.notes)
    export = read(shop, tmp_path, KNOWN.replace("Saw,3", "Saw 2,3"))
    assert set(export.plant.by_order["A"][0].options) == {"Saw"}


def test_dates_that_lost_their_format_are_still_due_dates(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Machine,Minutes,Promised\nA,Saw,5,46420\nB,Saw,5,46421\n")
    plant = shopwright.load(path, start="2027-02-01", serials="dates")
    assert plant.orders["A"].due == 2 * 24 * 60  # the end of 2 February


def test_another_name_or_flag_forgets_no_earlier_choice(tmp_path):
    project = str(tmp_path / "shop.shopwright")
    monday = str(written(tmp_path / "monday.csv", KNOWN))
    tuesday = str(written(tmp_path / "tuesday.csv", KNOWN))
    told = ["--dates", "day-first", "--column", "Est. Hrs=unit_duration"]
    common = ["--iterations", "1", "--out", project]
    assert main(["solve", monday, "--start", START, *told, *common]) == 0
    assert main(["morning", project, "--now", "1", "--export", monday, *told, *common]) == 0
    again = ["--export", tuesday, "--decimal", "point"]
    assert main(["morning", project, "--now", "2", *again, *common]) == 0
    choices = read_project(project).settings["export"]["choices"]
    assert (choices["dates"], choices["decimal"]) == ("day-first", "point")
    assert choices["columns"] == {"Est. Hrs": "unit_duration"}
