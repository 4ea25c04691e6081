from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, Qt

from gui.canvas.floor_plan import CanvasLayout
from gui.canvas.page import LayoutPage
from gui.tables.deleting import ALL, ONLY
from instances import read_tables
from instances.examples import examples
from tests.gui.user import CTRL, SHIFT, site_at, texts, thing_at

LASER = 0
OVEN = 3
MOULDING = 4


@pytest.fixture
def document(stoves):
    return stoves[0]


@pytest.fixture
def page(stoves):
    return stoves[1](LayoutPage)


def select(user, page, machine):
    user.click(page.canvas.viewport(), thing_at(page, "machines", machine))


def test_renaming_a_machine_or_a_site_updates_every_reference(user, page, document):
    select(user, page, LASER)
    user.fill(page.inspector.fields["machine"], "<i>Laser")
    user.click(page.canvas.viewport(), site_at(page, "Leeds assembly"))
    user.fill(page.inspector.fields["site"], "Hall")
    assert not document.faults
    assert "Laser cutter" not in str(document.tables) and "Leeds" not in str(document.tables)
    assert list(document.plant.by_step["Body 101", "Cut"].options) == ["<i>Laser"]
    assert page.inspector.fields["site"].text() == "Hall"


def test_a_name_that_is_taken_is_refused(user, page, document):
    select(user, page, LASER)
    user.fill(page.inspector.fields["machine"], "Test rig")
    assert document.undo_stack.count() == 0
    assert page.inspector.fields["machine"].text() == "Laser cutter"


def test_a_fault_shows_on_the_shape_while_it_is_typed_and_the_list_leads_to_it(
    user, page, document
):
    select(user, page, OVEN)
    user.click(page.inspector.fields["capacity"])
    user.type("x")
    assert [shape.place for shape in page.scene.shapes if shape.faulty] == [("machines", OVEN)]
    assert not document.faults
    user.key(Qt.Key.Key_Return)
    select(user, page, LASER)
    user.click_item(page.faults, "machines")
    assert page.inspector.place == ("machines", OVEN)
    assert page.inspector.fields["capacity"].hasFocus()


def test_a_machine_that_is_dragged_into_another_site_joins_it_on_the_grid(user, page, document):
    goal = site_at(page, "York depot") + QPoint(23, 31)
    user.drag(page.canvas.viewport(), thing_at(page, "machines", MOULDING), goal)
    row = document.tables["machines"].rows[MOULDING]
    assert row["site"] == "York depot"
    assert float(row["x"]) % 10 == float(row["y"]) % 10 == 0
    assert any("lane" in text for text in texts(page.faults))


def test_moving_a_site_takes_its_members_along_and_keeps_plans_fresh(user, page, document):
    before = CanvasLayout(document.tables)
    fingerprint = document.fingerprint
    grip = site_at(page, "Derby foundry")
    user.drag(page.canvas.viewport(), grip, grip + QPoint(0, 70))
    after = CanvasLayout(document.tables)
    moved = {place for place, box in after.things.items() if box != before.things[place]}
    assert moved == set(before.members["Derby foundry"])
    assert document.fingerprint == fingerprint
    user.press_button(page.arrange)
    assert CanvasLayout(document.tables).things == before.things


def test_a_duplicated_site_has_the_same_machines_lanes_and_work(user, page, document):
    user.click(page.canvas.viewport(), site_at(page, "Derby foundry"))
    user.key("d", CTRL)
    plant = document.plant
    assert plant.lanes["Derby foundry 2", "Leeds assembly"].time == 95
    assert list(plant.by_step["Door 101", "Cast"].options) == ["Moulding line", "Moulding line 2"]
    assert plant.vehicles["Truck 3"].home == "Derby foundry 2"


def test_deleting_says_what_depends_on_the_thing(user, page, document):
    select(user, page, LASER)
    for answer, routings in (("Cancel", 24), (ONLY, 24), (ALL, 21)):
        user.will_answer(answer)
        user.key(Qt.Key.Key_Delete)
        assert "3 rows of routings" in user.read[-1] and "Cottage body, Cut" in user.read[-1]
        assert len(document.tables["machines"].rows) == 9 + (answer == "Cancel")
        assert len(document.tables["routings"].rows) == routings
        assert bool(document.faults) == (answer == ONLY)
        document.undo_stack.undo()
        select(user, page, LASER)


def test_a_routing_is_built_by_clicking_machines(user, page, document):
    user.press_button(page.new_product)
    for machine, modifier in ((LASER, None), (1, None), (2, SHIFT)):
        point = thing_at(page, "machines", machine)
        user.click(page.canvas.viewport(), point, modifier or Qt.KeyboardModifier.NoModifier)
    options = [list(task.options) for task in document.plant.by_order["Order 1"]]
    assert options == [["Laser cutter"], ["Press brake 1", "Press brake 2"]]
    layout = page.scene.layout
    (arrow,) = page.scene.content.arrows
    assert arrow[:2] == (layout.things["machines", LASER], layout.centre_of["machines", 1].box)


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.slug)
def test_an_automatic_layout_has_no_overlaps(example):
    layout = CanvasLayout(read_tables(example.path))
    for boxes in (layout.things.values(), layout.sites.values()):
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
