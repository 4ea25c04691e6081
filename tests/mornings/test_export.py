"""Reading a morning's export: its orders, its progress, and what it leaves unsaid."""

import json
import shutil

import pytest

import shopwright
from instances import InputError, build, check
from instances.files import (
    ExportSource,
    Project,
    Scenario,
    read_order_export,
    read_project,
    write_project,
)
from instances.model import stock_levels
from instances.reading import Choices
from shopwright import StepReport
from shopwright.cli.entry import main
from tests.instances.shop import plant, schedule

SHOP = {
    "settings": "key,value; start,2027-01-04 00:00",
    "machines": "machine; Saw; Mill",
    "orders": "order,product,quantity,due; A,P,10,20; B,P,10,30; C,P,10,40",
    "routings": "product,step,machine,duration; P,10,Saw,10; P,20,Mill,10",
    "materials": "product,item,quantity; P,Bar,1",
    "stock": "item,quantity; Bar,100",
}
PLAN = schedule(
    "A.10 Saw 0 10; A.20 Mill 10 20; B.10 Saw 10 20; B.20 Mill 20 30; C.10 Saw 20 30;"
    "C.20 Mill 30 40"
)
OPERATIONS = "Work order,Op no.,Work centre,Qty,Run time (min)"


@pytest.fixture
def export(tmp_path):
    def write(text):
        path = tmp_path / "erp.csv"
        path.write_text(text.replace("; ", "\n") + "\n", encoding="utf-8")
        return path

    return write


def morning(path, now, **options):
    options |= {"iterations": 1000, "threads": 1}
    moved = shopwright.next_morning(plant(**SHOP), PLAN, now, export=path, **options)
    after = build(moved.tables)
    assert check(after, moved.result.schedule) == []
    facts = {f"{row.order}.{row.step}": row.end for row in after.actuals}
    return after, facts, moved


def bars_left(after, moved):
    return stock_levels(after, moved.result.schedule)["Bar"][-1].quantity


def test_statuses_and_pieces_become_facts_and_known_routings_stay(export):
    path = export(
        f"{OPERATIONS},Status,Qty done; A,10,Saw,10,10,Completed,10; A,20,Mill,10,10,Completed,10;"
        " B,10,Saw,10,10,Open,0; B,20,Mill,10,10,In progress,6; C,10,Saw,10,10,Open,0;"
        " C,20,Mill,10,10,Open,0; D,10,Saw,5,7,Open,0; Old,10,Saw,5,7,Completed,5"
    )
    after, facts, moved = morning(path, 25)
    assert facts == {"B.10": 20, "B.20": 29}
    assert {name: order.product for name, order in after.orders.items()} == {
        "B": "P",
        "C": "P",
        "D": "D",
    }
    assert bars_left(after, moved) == 70
    assert "Counted as done, since a later step is reported: step 10 of B." in moved.notes
    assert (moved.outlook.named("done"), moved.outlook.named("new")) == (["A"], ["D"])


def test_an_export_of_open_steps_alone_says_which_are_done(export):
    path = export(f"{OPERATIONS}; B,10,Saw,10,10; B,20,Mill,10,10; C,20,Mill,10,12")
    after, facts, moved = morning(path, 22)
    assert facts == {"C.10": 22}
    assert [task.step.name for task in after.by_order["C"]] == ["10", "20"]
    assert {task.step.family for task in after.tasks} == {"P"}
    assert "Other routings (1): C." in moved.notes
    assert moved.outlook.named("done") == ["A"]
    assert bars_left(after, moved) == 70


def test_a_new_order_of_a_known_product_takes_its_materials(export):
    rows = "C,20,Mill,10,10,P; D,10,Saw,4,10,P; D,20,Mill,4,10,P"
    after, _, moved = morning(
        export(f"{OPERATIONS},Item; {rows}"), 30, columns={"Run time (min)": "duration"}
    )
    assert (after.orders["D"].product, bars_left(after, moved)) == ("P", 66)


def test_a_list_of_orders_changes_quantities_and_dates_and_ends_those_it_lacks(export):
    path = export("Order,Item,Qty,Due date; B,P,12,2027-01-04 00:25; E,P,1,2027-01-04 02:00")
    after, facts, moved = morning(path, 15)
    assert (list(after.orders), after.orders["B"].quantity) == (["B", "E"], 12)
    assert facts == {"B.10": 20}
    assert bars_left(after, moved) == 100 - 10 - 12 - 1  # A is done, and C withdrawn
    news = {entry.order: entry.news for entry in moved.outlook.orders}
    assert news == {"A": "done", "B": "became late", "C": "removed", "E": "new"}
    for words in ("Other quantities (1): B.", "Other due dates (1): B.", "as withdrawn: C."):
        assert any(words in note for note in moved.notes)


def test_orders_that_it_lacks_can_be_kept(export):
    after, _, _ = morning(export("Order,Item; E,P"), 15, keep_orders=True)
    assert sorted(after.orders) == ["A", "B", "C", "E"]


def test_a_cancelled_order_goes_but_its_materials_do_not_come_back(export):
    path = export("Order,Item,Status; A,P,Released; B,P,Cancelled; C,P,Released")
    after, _, moved = morning(path, 25)
    assert (sorted(after.orders), bars_left(after, moved)) == (["A", "C"], 70)
    assert "Still open in the export, but taken as done: A." in moved.notes


def test_a_mere_list_of_progress_changes_no_order(export):
    path = export("Work order,Op no.,Qty done,Status; B,10,4,Running; C,10,0,Zonked; X,10,1,Done")
    after, facts, moved = morning(path, 25)
    assert list(after.orders) == ["A", "B", "C"]
    assert facts == {"A.10": 10, "A.20": 20, "B.10": 31}
    assert "Not in the plant, and so passed over: step 10 of X." in moved.notes
    assert any("'Zonked'" in note for note in moved.notes[:2])


def test_open_may_mean_under_way_unless_the_export_has_a_word_for_that(export):
    rows = "Work order,Op no.,Status; B,20,Open; C,10,"
    assert "B.20" in morning(export(f"{rows}Done"), 25)[1]
    assert "B.20" not in morning(export(f"{rows}Started"), 25)[1]


def test_the_planner_overrules_the_export(export):
    path = export("Work order,Op no.,Status; B,10,Done; B,20,Done")
    _, facts, _ = morning(path, 25, reports=[StepReport("B", "10", "not begun")])
    assert not {"B.10", "B.20"} & facts.keys()


def test_a_smaller_order_loses_the_facts_of_its_last_lot(export):
    shop = plant(
        settings="key,value; now,9",
        orders="order,quantity,lot_size; A,4,2",
        actuals="order,step,lot,resource,start,end; A,1,1,M,0,2; A,1,2,M,2,4",
    )
    read = read_order_export(shop, export("Order,Qty; A,2"), Choices())
    assert [row.key for row in read.plant.actuals] == [("A", "1")]


def test_an_export_with_faults_or_with_few_of_the_orders_is_not_taken_quietly(export):
    with pytest.raises(InputError, match="Nope"):
        morning(export("Order,Item; A,P; E,Nope"), 5)
    read = read_order_export(plant(**SHOP), export("Order,Item; A,P"), Choices())
    assert read.doubts == ["It lacks most of the plant's orders. Is it the whole export?"]


@pytest.mark.parametrize("stored", [None, 3, {}, {"path": 1}, {"path": "a", "choices": {"x": 1}}])
def test_a_damaged_memory_is_no_memory(stored, tmp_path):
    assert ExportSource.of({"export": stored}, tmp_path / "a.shopwright") is None


def test_the_command_remembers_its_export_through_a_move(export, tmp_path, capsys):
    def run(folder, *flags):
        project = str(folder / "shop.shopwright")
        search = "--iterations", "500", "--threads", "1"
        status = main(["morning", project, "--out", project, *search, *map(str, flags)])
        return status, *capsys.readouterr()

    first = tmp_path / "first"
    first.mkdir()
    project = Project(plant(**SHOP).tables, {"Plan": Scenario(PLAN, "")}, "Plan")
    write_project(project, first / "shop.shopwright")
    path = export("Ref,Item; A,P; B,P; C,P").rename(first / "erp.csv")
    flags = "--export", path, "--column", "Ref=order", "--frozen", 5, "--made", "B:10=2"
    status, out, _ = run(first, "--now", "2027-01-04 00:15", *flags)
    assert (status, "Became late: B (3 min late), C (3 min late)" in out) == (0, True)

    second = shutil.copytree(first, tmp_path / "second")
    status, _, err = run(second, "--now", 30)
    assert (status, "has not changed" in err) == (2, True)
    (second / "erp.csv").write_text("Ref,Item\nB,P\nC,P\nD,P\n")
    status, out, _ = run(second, "--now", 30, "--json", "--done", "B:20")
    news = {entry["order"]: entry["news"] for entry in json.loads(out)["orders"]}
    assert news == {"A": "done", "B": "done", "C": "still late", "D": "new"}
    stored = read_project(second / "shop.shopwright")
    assert check(build(stored.tables), stored.scenarios["Plan"].schedule) == []

    shutil.rmtree(first)
    (second / "erp.csv").unlink()
    status, _, err = run(second, "--now", 40)
    assert (status, "not there any more" in err) == (2, True)
    assert run(second, "--now", 20, "--no-export")[0] == 2
    assert run(second, "--now", 40, "--no-export", "--begun", "C")[0] == 2
    assert run(second, "--now", 40, "--no-export")[0] == 0
