"""Files of any usual shape give the plant that they describe, and tell what they leave out."""

import itertools
from pathlib import Path

import pytest

import instances
from instances.files.project import read_project
from instances.reading.tables import import_tables
from instances.tables import fingerprint
from instances.tables.columns import Column, Kind, TableSpec
from tests.known_plants import FOLDER, plant_and_best_schedule

SAMPLES = Path(__file__).parent / "samples"
ROUTES = {
    "00417": [("Säge", 90), ("Fräse", 135), ("Prüfung", 30)],
    "00418": [("Fräse", 180), ("Säge", 45), ("Prüfung", 60)],
    "00421": [("Säge", 120), ("Prüfung", 75), ("Fräse", 90)],
}


def routes(plant):
    return {
        order: [
            (machine, plant.scale.time(plant.work(task, machine)))
            for task in tasks
            for machine in task.options
        ]
        for order, tasks in plant.by_order.items()
    }


def notes(plant):
    return "\n".join(map(str, plant.warnings))


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("one-sheet*")), ids=lambda path: path.name)
def test_the_single_sheets_are_one_plant(path):
    plant = instances.load(path, start="2027-01-04" if "dated" in path.name else "")
    assert routes(plant) == ROUTES
    assert plant.orders["00418"].due == (2 * 1440 if "dated" in path.name else None)


@pytest.mark.parametrize(
    ("encoding", "separator", "ending"),
    list(
        zip(
            [
                "utf-8",
                "utf-8-sig",
                "utf-16",
                "utf-16-le",
                "utf-16-be",
                "utf-32",
                "cp1252",
                "cp850",
                "mac_roman",
            ],
            itertools.cycle(",;\t|"),
            itertools.cycle(["\n", "\r\n", "\r"]),
        )
    ),
)
def test_encodings_separators_and_line_ends(text_file, encoding, separator, ending):
    text = (SAMPLES / "one-sheet.csv").read_text("utf-8")
    path = text_file(text.replace(",", separator).replace("\n", ending), encoding=encoding)
    assert routes(instances.load(path)) == ROUTES


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Piła", "Gięcie", "Łączenie"]),
        ("cp1250", ["Vrtačka", "Svářečka"]),
        ("cp1254", ["Taşlama", "Dökümhane"]),
        ("cp1252", ["Découpe", "Fræser", "Prüfung"]),
        ("cp1251", ["Токарный станок", "Фрезерный станок", "Сварка"]),
        ("cp932", ["旋盤", "フライス盤", "ボール盤"]),
    ],
)
def test_a_guessed_code_page_is_told(text_file, encoding, names):
    text = "order;machine;duration\n" + "".join(f"A;{name};1\n" for name in names)
    plant = instances.load(text_file(text, encoding=encoding))
    assert list(plant.machines) == names
    assert "--encoding" in notes(plant)


def test_the_encoding_can_be_given(text_file, refusal):
    path = text_file("order,machine,duration\nA,Pjūklas,1", encoding="cp1257")
    assert list(instances.load(path, encoding="cp1257").machines) == ["Pjūklas"]
    assert "row 2: This is not utf-8" in refusal(path, encoding="utf-8")
    assert "no encoding 'rot13'" in refusal(path, encoding="rot13")


def test_a_printed_report(text_file):
    plant = instances.load(
        text_file(
            "sep=;\nOpen orders\nPlant:;North\n\n"
            "; RUN TIME ;work  centre;Op #;Job;Customer\n"
            '; 5 ;Saw;10;="007";Smith\n'
            ";7;saw ;20;;\n"
            ";12;;;007 Total;\n\n"
            "; RUN TIME ;work  centre;Op #;Job;Customer\n"
            ";;;;008;\n"
            ";3;Saw;10;;\n"
            ";15;;;;\n"
            "Grand total;15;;;;\n"
            ";;;;Page 1 of 1;\n"
        )
    )
    assert routes(plant) == {"007": [("Saw", 5), ("Saw", 7)], "008": [("Saw", 3)]}
    for told in (
        "rows 8, 10, 14.",
        "rows 13, 15.",
        "'saw' is read",
    ):
        assert told in notes(plant)
    assert [row.get("Customer") for row in plant.tables["orders"].rows] == ["Smith", None]


def test_a_total_row_is_no_order_but_an_order_may_be_called_total(folder):
    orders = "order,quantity\nA,2\nTotal,2\n"
    assert list(instances.load(folder(orders=orders)).orders) == ["A"]
    routings = "product,step,machine,duration\nA,1,Saw,1\nTotal,1,Saw,1\n"
    assert list(instances.load(folder(orders=orders, routings=routings)).orders) == ["A", "Total"]


def test_a_total_row_with_no_label(folder):
    routings = "product,step,machine,duration\nA,1,Saw,1.5\nA,2,Saw,2\n,,,3.5\n"
    assert "row 4" in notes(instances.load(folder(routings=routings)))


def test_orders_of_one_product_share_a_routing_only_if_theirs_agree(text_file):
    head = "order,item,step,machine,duration\nA,Frame,1,Saw,5\n"
    same = instances.load(text_file(head + "B,Frame,1,Saw,5"))
    assert list(same.routings) == ["Frame"]
    different = instances.load(text_file(head + "B,Frame,1,Saw,9"))
    assert routes(different) == {"A": [("Saw", 5)], "B": [("Saw", 9)]}
    assert {task.step.family for task in different.tasks} == {"Frame"}


def test_alternatives_groups_setups_and_repeated_steps(text_file):
    plant = instances.load(
        text_file(
            "job,operation,work centre,machine,setup time,run time\n"
            "A,Mill,Mills,M1,2,10\nA,Mill,Mills,M2,,20\nA,Wash,Washer,,,1\nA,Mill,Mills,,,3\n"
        )
    )
    assert [task.step.name for task in plant.tasks] == ["Mill", "Wash", "Mill (2)"]
    assert routes(plant)["A"] == [("M1", 12), ("M2", 20), ("Washer", 1), ("M1", 3), ("M2", 3)]


def test_a_sheet_with_due_dates_alone_starts_today_and_says_so(text_file, monkeypatch):
    monkeypatch.setattr("instances.reading.start.today", lambda: "2027-01-08")
    path = text_file(
        "order,machine,duration,due\nA,Saw,1,2027-01-06\nA,Saw,1,2027-01-08\nB,Saw,1,2027-01-07"
    )
    plant = instances.load(path)
    assert "starts on 2027-01-08, today" in notes(plant)
    assert plant.orders["A"].due == 1440
    assert plant.orders["B"].due == 0
    assert instances.load(path, start="2027-01-01").orders["A"].due == 8 * 1440


def test_rows_of_one_order_must_agree(text_file, refusal):
    path = text_file("order,qty,machine,duration\nA,5,Saw,1\nA,6,Saw,1")
    assert "row 3, column qty: An earlier row of A says '5'" in refusal(path)


def test_headers_can_be_mapped(text_file, refusal):
    path = text_file("Los;Platz;Soll (h);Time\nA;Saw;2;08:00\n")
    assert "--column HEADER=order" in refusal(path)
    columns = {"los": "order", "Platz": "machine", "Soll (h)": "duration"}
    assert routes(instances.load(path, columns=columns)) == {"A": [("Saw", 120)]}
    assert "no header 'Plaz'" in refusal(path, columns=columns | {"Plaz": "machine"})
    assert "Did you mean 'machine'" in refusal(path, columns=columns | {"Platz": "machin"})


def test_a_workbook_with_erp_names_and_unknown_parts(workbook):
    path = workbook(
        {
            "Work Centres": [["Name", "Colour"], ["Saw", "red"]],
            "Sales Orders": [["Week 3"], [], ["Order No.", "Item", "Qty"], [(417, "00000"), 12, 3]],
            "Sheet3": [["Item", "Seq", "Resource", "Cycle time"], [12, 10, "SAW", 2]],
            "Prices": [["item", "price"], [12, 9.5]],
            "Blank": [],
        }
    )
    plant = instances.load(path)
    assert routes(plant) == {"00417": [("Saw", 6)]}
    assert "column Colour: This column is not used" in notes(plant)
    assert "sheet Prices: This table is not used" in notes(plant)


def test_operations_beside_other_tables(workbook):
    path = workbook(
        {
            "export": [["order", "machine", "duration"], ["A", "Saws", 5], ["A", "Drill", 1]],
            "machines": [["machine", "group"], ["S1", "Saws"]],
            "orders": [["order", "due"], ["A", 60]],
        }
    )
    plant = instances.load(path)
    assert routes(plant) == {"A": [("S1", 5), ("Drill", 1)]}
    assert plant.orders["A"].due == 60


def test_merged_cells_count_for_each_row(workbook):
    rows = [["order", "machine", "duration"], ["A", None, 1], ["B", None, 2]]
    path = workbook({"x": rows}, lambda book: book.worksheets()[0].merge_range("B2:B3", "Saw"))
    assert routes(instances.load(path)) == {"A": [("Saw", 1)], "B": [("Saw", 2)]}


def test_an_error_cell_is_not_taken_for_empty(workbook, refusal):
    def finish(book):
        book.worksheets()[0].write_formula("C2", "=1/0", None, "#DIV/0!")

    path = workbook({"x": [["order", "machine", "duration"], ["A", "Saw"]]}, finish)
    assert "sheet x, row 2, column duration: '#DIV/0!'" in refusal(path)


def test_a_folder_tells_of_files_that_it_does_not_use(folder, text_file):
    text_file("Hello", "plant/readme.txt")
    text_file("PK\3\4 broken", "plant/old.xlsx")
    told = notes(instances.load(folder(setps="machine,to_family\n", old_pins="order,step\nA,10")))
    for part in (
        "readme.txt",
        "old.xlsx",
        "Did you mean 'setups'",
        "old_pins.csv: This table is not",
    ):
        assert part in told


def test_part_of_a_plant_is_told_what_it_lacks(folder, text_file, refusal):
    path = folder()
    text_file("name,duration\nCut,5", "plant/routings.csv")
    assert "routings.csv: This was taken for the routings. A plant needs" in refusal(path)
    (path / "routings.csv").unlink()
    assert "This holds orders and machines, but no routings" in refusal(path)


def test_a_folder_needs_its_three_tables_once_each(folder, text_file, refusal):
    path = folder()
    rival = text_file("order\nB", "plant/orders.tsv")
    assert "holds the orders too" in refusal(path)
    rival.unlink()
    for name in ("orders", "machines", "routings"):
        (folder() / f"{name}.csv").unlink()
        assert f"'{name}' is missing" in refusal(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "It is empty"),
        ("order,machine,duration\n", "no orders"),
        ("order,machine,duration\nA,Saw,1,5\n", "row 2: This row has more cells"),
        ('order,machine,duration\nA,"Saw,1\nB,Saw,2\n', "row 2: A quotation mark"),
        ("<html><table></table></html>", "web page"),
        ("\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + "x" * 99, "neither text nor a workbook"),
        ("kind,order,step,resource,batch,start,end\n", "a schedule, not a plant"),
    ],
)
def test_what_is_no_plant_is_refused_clearly(text_file, refusal, text, message):
    assert message in refusal(text_file(text))


def test_any_tables_can_be_read(text_file):
    columns = (Column("part", Kind.NAME, ""), Column("cost", Kind.NUMBER, "", aliases=("price",)))
    path = text_file("Stock list\nPart;Price (EUR)\n007;1,5\n", "Parts.csv")
    tables, _ = import_tables(path, [TableSpec("parts", "", columns)])
    assert tables["parts"].rows == [{"part": "007", "cost": "1.5"}]


def test_a_stored_project_of_version_1_still_opens():
    project = read_project(SAMPLES / "version-1.shopwright")
    assert project.tables == instances.read_tables(FOLDER / "mixed-03")
    scenario = project.scenarios[project.current]
    assert scenario.schedule == plant_and_best_schedule("mixed-03")[1]
    assert scenario.fingerprint == fingerprint(project.tables)


def test_a_newer_or_damaged_project_is_refused(text_file, refusal):
    text = (SAMPLES / "version-1.shopwright").read_text()
    newer = text.replace('"version": 1', '"version": 99')
    assert "newer Shopwright" in refusal(text_file(newer, "a.shopwright"))
    assert "damaged" in refusal(text_file(text[:-20], "a.shopwright"))


def test_a_total_row_that_sums_the_step_numbers_too(text_file):
    path = text_file("job,op,machine,time\nwo-1,10,Saw,1\nWO-1,20,Saw,2\nTotal,30,,3\n")
    assert routes(instances.load(path)) == {"wo-1": [("Saw", 1), ("Saw", 2)]}


def test_a_failed_lookup_is_no_machine(text_file, refusal):
    assert "row 2, column machine: #N/A" in refusal(text_file("job,machine,time\nA,#N/A,1\n"))


def test_a_pin_that_looks_like_a_serial_is_a_time_with_a_note(folder):
    path = folder(settings="key,value\nstart,2027-01-04", pins="order,step,start\nA,10,46400")
    plant = instances.load(path)
    assert plant.tasks[0].pin.start == 46400
    assert "--serials dates" in notes(plant)


@pytest.mark.parametrize("name", ["orders.csv", "load by machine.csv", "routings.csv", "jobs.csv"])
def test_a_single_sheet_is_known_whatever_its_name(text_file, refusal, name):
    assert routes(instances.load(text_file("job,wc,est. hours\nA,Saw,1", name))) == {
        "A": [("Saw", 60)]
    }
    assert "HEADER=duration" in refusal(text_file("job,wc,effort\nA,Saw,1", name))


def test_an_extra_column_does_not_turn_routings_into_operations(folder):
    plant = instances.load(folder(routings="product,step,machine,duration,job\nA,1,Saw,5,cut"))
    assert routes(plant) == {"A": [("Saw", 5)]}
    assert plant.tables["routings"].rows[0]["job"] == "cut"
