"""The user's own columns travel with their orders and steps, and are no fault."""

import csv

import pytest

import instances
from instances import Tables, build, read_schedule, read_tables, write_schedule, write_tables
from instances.files import update_orders
from instances.model.own_columns import differ_only_in_own_cells, own_cells
from instances.reading import IMPORT_SPECS, Choices, plant_layouts, read_source
from instances.requirements import explode
from tests.one_at_a_time import one_at_a_time

SHEET = """Work order;Customer;Item;Op no.;Description;Work centre;Run time (min);Remark
1001;=Acme;Shaft;10;Cut to length;Saw;5;
1001;;;20;Turn;Lathe;7;Mind the thread
1002;Müller & Co;Shaft;10;Cut to length;Saw;5;
1002;Müller & Co;Shaft;20;Turn;Lathe;7;
"""
OF_ORDERS = {
    "1001": {"Customer": "=Acme", "Remark": "Mind the thread"},
    "1002": {"Customer": "Müller & Co"},
}


def of_orders(plant):
    return {name: own_cells(plant, order) for name, order in plant.orders.items()}


def of_steps(plant):
    return [own_cells(plant, task.step) for task in plant.tasks]


def plant_with(**cells):
    routings = [{"product": "A", "step": 1, "machine": "Saw", "duration": 5}]
    orders = [{"order": "A"} | cells]
    return build(Tables.of(machines=[{"machine": "Saw"}], orders=orders, routings=routings))


def test_a_sheets_columns_go_to_the_orders_or_steps_that_they_describe(text_file):
    """The remark differs between orders that share a routing, so it cannot stay with the step."""
    plant = instances.load(text_file(SHEET))
    assert of_orders(plant) == OF_ORDERS
    assert of_steps(plant) == [{"Description": "Cut to length"}, {"Description": "Turn"}] * 2
    assert list(plant.routings) == ["Shaft"]
    assert not [note for note in plant.warnings if "not used" in note.message]


def test_orders_with_routings_of_their_own_keep_their_product_and_remarks(text_file):
    plant = instances.load(text_file(SHEET.replace("Lathe;7;Mind", "Lathe;9;Mind")))
    assert of_orders(plant)["1001"] == {"Customer": "=Acme", "product": "Shaft"}
    assert of_steps(plant)[1] == {"Description": "Turn", "Remark": "Mind the thread"}
    assert not [note for note in plant.warnings if "not used" in note.message]


@pytest.mark.parametrize("name", ["folder", "a.xlsx", "a.ods", "a.shopwright", "a.csv"])
@pytest.mark.parametrize("time", ["7", "9"])
def test_they_come_back_from_every_format(text_file, tmp_path, name, time):
    plant = instances.load(text_file(SHEET.replace("Lathe;7;Mind", f"Lathe;{time};Mind")))
    write_tables(plant.tables, tmp_path / name)
    again = instances.load(tmp_path / name)
    assert (of_orders(again), of_steps(again)) == (of_orders(plant), of_steps(plant))
    assert list(again.routings) == list(plant.routings)


def test_a_column_told_to_be_unused_is_not_misread_once_written(folder, tmp_path):
    path = folder(orders="order,Material\nA,S355")
    write_tables(read_tables(path, columns={"Material": "unused"}), tmp_path / "a.xlsx")
    plant = instances.load(tmp_path / "a.xlsx")
    assert (plant.orders["A"].product, of_orders(plant)) == ("A", {"A": {"Material": "S355"}})


def test_an_update_renews_the_columns_that_it_has_and_keeps_the_others(text_file):
    tables = read_tables(text_file(SHEET))
    export = text_file("Work order;Item;Customer\n1001;Shaft;Bolt Ltd\n1003;Shaft;New\n", "b.csv")
    sheets = read_source(export, IMPORT_SPECS, Choices()).sheets
    layouts = plant_layouts(sheets, Choices(), orders_only=True)
    assert of_orders(build(update_orders(tables, layouts, Choices()).tables)) == {
        "1001": {"Customer": "Bolt Ltd", "Remark": "Mind the thread"},
        "1003": {"Customer": "New"},
    }


def test_lots_have_all_of_them_and_parts_those_that_say_whom_they_are_for():
    cells = {"customer": "Acme", "drawing": "D-1"}
    tables = Tables.of(
        machines=[{"machine": "M"}],
        orders=[{"order": "Bike", "quantity": 2, "lot_size": 1} | cells],
        routings=[
            {"product": name, "step": 1, "machine": "M", "duration": 1}
            for name in ("Bike", "Wheel")
        ],
        materials=[{"product": "Bike", "item": "Wheel"}],
    )
    plant = build(explode(build(tables)).tables)
    assert [own_cells(plant, lot) for lot in plant.lots.values()] == [
        cells,
        cells,
        {"customer": "Acme"},
    ]


@pytest.mark.parametrize(
    "header",
    [
        "customer",
        "description",
        "Kunde",
        "notes",
        "height",
        "drawing",
        "colour",
        "project",
        "order date",
        "sales order",
        "address",
        "region",
        "price",
        "contact",
        "buyer",
        "grade",
        "finish",
        "product description",
    ],
)
def test_no_warning_for_a_column_of_ones_own(header):
    assert not plant_with(**{header: "x"}).warnings


@pytest.mark.parametrize(
    ("header", "meant"),
    [
        ("quantiy", "quantity"),
        ("deu", "due"),
        ("realese", "release"),
        ("wieght", "weight"),
        ("Lot Size", "lot_size"),
        ("due_date", "due"),
        ("feed", "feeds"),
        ("destinaton", "destination"),
    ],
)
def test_a_probable_misspelling_is_still_named(header, meant):
    (warning,) = plant_with(**{header: "1"}).warnings
    assert f"Did you mean '{meant}'?" in warning.message


@pytest.mark.parametrize("header", ["Priority", "Quantiy", "Tool", "Xq"])
def test_a_sheets_column_that_looks_meant_for_planning_gets_one_note(text_file, header):
    plant = instances.load(text_file(f"Job,Step,Machine,Time,{header}\nA,1,Saw,5,2\nA,2,Saw,5,2"))
    assert len([note for note in plant.warnings if "is not used" in note.message]) == 1


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_schedule_reads_back_whatever_they_are_called(tmp_path, name):
    headers = ["start", "Lot", "Machine", "end_at", "batch", "Kind", "To", "customer", "Customer"]
    plant = plant_with(**dict.fromkeys(headers, "=1+1"))
    plan = one_at_a_time(plant)
    write_schedule(plant, plan, tmp_path / name)
    assert instances.files.import_schedule(plant, tmp_path / name, Choices()) == (plan, [])
    assert read_schedule(plant_with(), tmp_path / name) == plan


def test_no_cell_or_header_of_an_export_is_a_formula(tmp_path):
    plant = plant_with(**{"@who": "=1+1", "code": "007"})
    for name in ("plan.csv", "plan.xlsx"):
        write_schedule(plant, one_at_a_time(plant), tmp_path / name)
    header, row = csv.reader((tmp_path / "plan.csv").read_text().splitlines())
    assert (header[-2:], row[-2:]) == (["'@who", "code"], ["'=1+1", "007"])
    sheets = read_source(tmp_path / "plan.xlsx", IMPORT_SPECS, Choices()).sheets
    listing = [sheet for sheet in sheets if sheet.name in ("plan", "orders", "Saw")]
    assert [sheet.rows[1][-2:] for sheet in listing] == [["=1+1", "007"]] * 3


@pytest.mark.parametrize(
    "text",
    [
        "Job,Machine,Time,Description\nA,Saw,5,Frame\nA,Drill,7,Frame\nB,Saw,1,Lid\nB,Drill,2,",
        "Job,Saw,Drill,Description\nA,5,7,Frame\nB,1,2,Lid",
    ],
)
def test_an_orders_description_does_not_make_its_steps_alternatives(text_file, text):
    plant = instances.load(text_file(text))
    assert [list(task.options) for task in plant.tasks] == [["Saw"], ["Drill"]] * 2
    assert of_orders(plant) == {"A": {"Description": "Frame"}, "B": {"Description": "Lid"}}


@pytest.mark.parametrize("header", ["Drawing", "Material", "item"])
def test_a_column_that_names_no_routing_is_not_the_product(folder, header):
    plant = instances.load(folder(orders=f"order,{header}\nA,X-17"))
    assert (plant.orders["A"].product, of_orders(plant)) == ("A", {"A": {header: "X-17"}})
    assert not plant.warnings


def test_only_a_change_of_own_cells_leaves_a_plan_as_good_as_it_was():
    tables = plant_with(customer="Acme").tables
    assert differ_only_in_own_cells(tables, plant_with(customer="Bolt", note="x").tables)
    assert not differ_only_in_own_cells(tables, plant_with(customer="Acme", due=5).tables)
    assert not differ_only_in_own_cells(tables, Tables(tables | Tables.of(settings={"now": 1})))
