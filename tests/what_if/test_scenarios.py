"""What-ifs in the document, in the project file, on the command line and in Python."""

import json
from pathlib import Path

import pytest

import shopwright
from gui.document import Document
from instances import InputError, Schedule, build, edits
from instances.files import Project, Scenario, read_project, write_project
from instances.tables import fingerprint
from main import main
from tests.what_if.plants import ovens_plan, pottery, with_third_oven

SAMPLES = Path(__file__).parents[1] / "files" / "samples"
SAMPLE = SAMPLES / "version-2.shopwright"


def machines(document):
    return list(document.plant.machines)


@pytest.fixture
def document(qapp):
    """It shows the what-if 'Three', with its plan. `heard` has what it told."""
    document = Document()
    document.heard = []
    document.told.connect(document.heard.append)
    document.open(Project(pottery()), None)
    document.set_plan("Solve", Scenario(ovens_plan(2), document.fingerprint))
    document.begin_what_if("Three")
    document.edit("Duplicate", with_third_oven(document.tables))
    document.set_plan("Solve", Scenario(ovens_plan(3), document.fingerprint))
    return document


def test_a_what_if_keeps_its_edits_to_itself_and_follows_the_base(document):
    assert document.project().tables == pottery()
    document.select_scenario("Plan")
    assert (machines(document), document.stale) == (["Wheel", "Oven 1", "Oven 2"], False)
    added = edits.append(document.tables, "orders", {"order": "Rush", "product": "Pot"})
    document.edit("Update orders", edits.with_setting(added, "now", "5"))
    document.select_scenario("Three")
    assert "Oven 3" in machines(document) and document.stale
    assert ("Rush" in document.plant.orders, document.plant.now) == (True, 5)


def test_a_rename_reaches_every_scenario_and_leaves_the_plans_fresh(document):
    document.rename(edits.Rename("group", "Oven", "Kiln"))
    document.rename(edits.Rename("machine", "Oven 3", "New kiln"))
    document.select_scenario("Plan")
    document.rename(edits.Rename("machine", "Wheel", "New kiln"))
    assert document.heard[-1] == "Not renamed: the name 'New kiln' is taken."
    document.rename(edits.Rename("machine", "Oven 1", "Old kiln"))
    for name, more in (("Three", ["New kiln"]), ("Plan", [])):
        document.select_scenario(name)
        assert machines(document) == ["Wheel", "Old kiln", "Oven 2", *more]
        assert not document.stale
        assert shopwright.check(document.plant, document.scenario.schedule) == []


def test_a_change_that_lapses_is_told_and_kept_until_it_is_dropped(document):
    document.set_cell("orders", 5, "due", "12")
    document.select_scenario("Plan")
    document.edit("Delete", edits.remove(document.tables, {("orders", 5)}))
    assert document.heard[-1] == (
        "In the what-if 'Three': 'Order P6: due 23 → 12' no longer applies: "
        "the base plant no longer has this row."
    )
    document.select_scenario("Three")
    document.set_cell("orders", 0, "weight", "2")
    (lapse,) = document.scenario.applied_to(document.state.base).lapsed
    document.drop_changes([lapse.change])
    assert list(map(edits.describe_change, document.scenario.changes)) == [
        "Machine Oven 3 added",
        "Order P1: weight none → 2",
    ]


def test_places_on_the_canvas_are_the_base_plants(document):
    cells = [(row, "x", "40") for row in range(4)]
    document.edit("Move", edits.set_cells(document.tables, "machines", cells))
    assert list(map(edits.describe_change, document.scenario.changes)) == ["Machine Oven 3 added"]
    assert [row["x"] for row in document.project().tables["machines"].rows] == ["40"] * 3
    assert not document.stale


def test_adopting_changes_the_base_and_can_be_undone(document):
    before = document.project()
    document.adopt_scenario()
    assert document.project().tables == with_third_oven(pottery())
    assert not (document.scenario.is_what_if or document.stale)
    document.undo_stack.undo()
    assert document.project() == before


def test_a_plan_under_a_new_name_keeps_the_changes_and_replaces_none(document):
    document.set_plan("Make robust", Scenario(ovens_plan(3), document.fingerprint), "Robust")
    assert "Oven 3" in machines(document)
    document.select_scenario("Plan")
    document.set_plan("Make robust", Scenario(ovens_plan(2), document.fingerprint), "Robust")
    assert (document.state.current, document.scenario.is_what_if) == ("Robust (2)", False)
    assert document.state.scenarios["Robust"].is_what_if


def test_the_base_plant_keeps_a_plan_while_it_has_what_ifs(document):
    assert not document.keep_scenario("Plan")
    document.select_scenario("Plan")
    document.remove_scenario()
    assert list(document.state.scenarios) == ["Plan", "Three"]
    assert "needs a plan" in document.heard[-1]


def test_only_a_project_with_what_ifs_has_the_new_version(document, tmp_path):
    path = tmp_path / "pottery.shopwright"
    write_project(document.project(), path)
    assert json.loads(path.read_text())["version"] == 2
    assert read_project(path) == document.project() == read_project(SAMPLE)
    document.remove_scenario()
    write_project(document.project(), path)
    assert json.loads(path.read_text())["version"] == 1


def test_the_samples_open_in_their_scenario(qapp):
    document = Document()
    document.open(read_project(SAMPLE), SAMPLE)
    assert ("Oven 3" in machines(document), document.stale) == (True, False)
    document.open(read_project(SAMPLES / "version-1.shopwright"), None)
    document.edit("Edit", edits.with_setting(document.tables, "now", "1"))
    assert edits.setting(document.project().tables, "now") == "1"


@pytest.mark.parametrize(
    "damage", [{"changes": 3}, {"changes": [{"table": "orders"}]}, {"changes": [None]}]
)
def test_damaged_changes_are_refused(tmp_path, damage):
    content = json.loads(SAMPLE.read_text())
    content["scenarios"]["Three"] |= damage
    (path := tmp_path / "damaged.shopwright").write_text(json.dumps(content))
    with pytest.raises(InputError, match="damaged"):
        read_project(path)


def side(name):
    plant = shopwright.load(SAMPLE, scenario=name)
    return plant, shopwright.read_schedule(plant, SAMPLE, scenario=name)


def test_a_project_gives_its_base_plant_unless_a_scenario_is_named():
    plant, schedule = side("")
    assert (plant.tables, schedule) == (pottery(), ovens_plan(2))
    assert "not the what-if 'Three'" in str(plant.warnings[0])
    assert side("Three")[1] == ovens_plan(3)
    with pytest.raises(InputError, match="Did you mean 'Three'"):
        side("Tree")


def test_a_comparison_has_the_changes_and_each_orders_gain():
    comparison = shopwright.compare(side("Plan"), side("Three"))
    assert (comparison.changes, comparison.notes) == (("Machine Oven 3 added",), ())
    gains = {order.order: order.gain for order in comparison.orders}
    assert gains == {"P1": 0, "P2": 0, "P3": 8, "P4": 1, "P5": 9, "P6": 9}
    assert comparison.describe_orders().endswith("0 later; 2 no longer late and 0 newly late.")


def test_both_plans_have_the_same_luck_even_if_one_lacks_an_order():
    """Without the idle machine and the last pot, the other pots run just as they did."""
    tables = pottery()
    rows = [{"machine": "Idle"}, *tables["machines"].rows]
    tables = edits.with_rows(tables, "machines", rows)
    tables = edits.with_rows(tables, "orders", tables["orders"].rows[::-1])
    fewer = edits.remove(tables, {("orders", 0), ("machines", 0)})
    plan = Schedule(row for row in ovens_plan(2).steps if row.order != "P6")
    sides = (build(tables), ovens_plan(2)), (build(fewer), plan)
    odds = shopwright.compare(*sides, 10, spread=0.3).odds
    assert odds.first.orders["P5"] == odds.second.orders["P5"]
    assert odds.first.orders["P5"].completion.p10 < odds.first.orders["P5"].completion.p90
    assert odds.wins[0] == 0 < odds.wins[1]


def test_a_plan_that_no_longer_fits_is_said_to():
    stale = build(pottery()), ovens_plan(3)
    assert "second plan breaks rules" in shopwright.compare(side("Plan"), stale).notes[0]
    with pytest.raises(InputError, match="second plan no longer fits"):
        shopwright.compare(side("Plan"), stale, 5)


def test_the_commands_list_pick_and_compare_scenarios(capsys, tmp_path):
    sample = str(SAMPLE)
    assert main(["compare", sample]) == 0
    assert capsys.readouterr().out.endswith("Three: a what-if\n  Machine Oven 3 added\n")
    odds = ["--replications", "10", "--spread", "0.1", "--json"]
    assert main(["compare", sample, "Three", *odds]) == 0
    sides = json.loads(capsys.readouterr().out)["scenarios"]
    assert [(each["objective"], each["wins"]) for each in sides] == [(32, 0), (23, 10)]
    assert main(["compare", sample, "Three", "Plan"]) == 0
    assert "P6  9 min later, newly late" in capsys.readouterr().out
    for suffix in ("xlsx", "shopwright"):
        out = tmp_path / f"three.{suffix}"
        assert main(["convert", sample, str(out), "--scenario", "Three"]) == 0
        assert fingerprint(shopwright.read_tables(out)) == fingerprint(with_third_oven(pottery()))
    assert main(["check", str(tmp_path / "three.xlsx"), "--scenario", "Three"]) == 2
    assert main(["compare", sample, "Four"]) == 2
