"""Folded work centres on the Layout and Replay pages, by mouse and keys."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from gui.canvas import LayoutPage, shapes
from gui.canvas.floor_plan import CanvasLayout
from gui.replay.map import MapItem, PlantMap
from gui.replay.recording import FloorSnapshot
from gui.tables.deleting import ALL
from gui.toolkit import theme
from instances import edits
from instances.files.project import Project
from tests.gui.floor_plants import floor_tables, recording_of
from tests.gui.user import CTRL, LEFT, site_at, thing_at

TABLES = floor_tables(4, 30, 2)
MACHINES = TABLES["machines"].rows
GROUP = max((row["group"] for row in MACHINES), key=[row["group"] for row in MACHINES].count)
ROWS = [index for index, row in enumerate(MACHINES) if row["group"] == GROUP]
NAMES = tuple(MACHINES[row]["machine"] for row in ROWS)


@pytest.fixture
def document(stoves):
    return stoves[0]


@pytest.fixture
def page(user, stoves, document):
    page = stoves[1](LayoutPage)
    document.open(Project(TABLES), None)
    user.settle()
    return page


@pytest.fixture
def plant_map(user):
    theme.apply("light")
    view = PlantMap()
    user.qtbot.addWidget(view)
    view.resize(1290, 356)
    view.show_recording(recording_of(TABLES))
    view.time = view.recording.end / 8
    user.look_at(view)
    return view


@pytest.fixture
def written(monkeypatch):
    """The words that are painted whole, each with its size on the screen."""
    sizes = {}
    paint = shapes.text

    def spy(painter, area, words, colour, pixels=12, bold=False, *more, **options):
        if shapes.text_width(words, pixels, bold) <= area.width():
            sizes[words] = pixels * abs(painter.transform().m11())
        paint(painter, area, words, colour, pixels, bold, *more, **options)

    monkeypatch.setattr(shapes, "text", spy)
    return sizes


def centre_at(page):
    return page.canvas.mapFromScene(*page.scene.layout.centre_of["machines", ROWS[0]].box.centre)


def select_centre(user, page):
    user.click(page.canvas.viewport(), centre_at(page))


@pytest.mark.parametrize("plant", [(2, 10, 3), (5, 100, 1), (7, 100, 5)], ids=str)
def test_sites_and_work_centres_can_be_read_as_both_pages_open(
    user, page, document, plant_map, written, plant
):
    tables = floor_tables(*plant)
    document.open(Project(tables), None)
    user.look_at(page)
    for view in (page.canvas, plant_map):
        written.clear()
        plant_map.show_recording(recording_of(tables) if view is plant_map else None)
        view.grab()
        assert min(written.values()) > 9.9
        assert written.keys() >= {row["site"] for row in tables["machines"].rows}
        groups = [row["group"] for row in tables["machines"].rows]
        for group in (group for group in groups if groups.count(group) > 1):
            assert any(words.startswith(group) for words in written)


def test_a_work_centre_is_one_thing_until_it_is_opened(user, page):
    point = thing_at(page, "machines", ROWS[1])
    assert len(page.canvas.shape_at(page.canvas.mapToScene(point)).places) == len(ROWS)
    QTest.mouseDClick(page.canvas.viewport(), LEFT, pos=point)
    user.click(page.canvas.viewport(), thing_at(page, "machines", ROWS[1]))
    assert page.inspector.fields["machine"].text() == NAMES[1]
    user.key(Qt.Key.Key_Home)
    assert page.scene.is_folded
    assert page.inspector.place == ("machines", ROWS[1])
    assert sum(shape.has_selected_part for shape in page.scene.shapes) == 1


def test_a_folded_work_centre_is_dragged_whole_and_nothing_else_moves(user, page, document):
    before = page.scene.layout
    other = next(site for site in before.sites if site != MACHINES[ROWS[0]]["site"])
    user.drag(page.canvas.viewport(), centre_at(page), site_at(page, other))
    after = CanvasLayout(document.tables)
    moved = [place for place, box in before.things.items() if box != after.things[place]]
    assert sorted(moved) == [("machines", row) for row in ROWS]
    assert {document.tables["machines"].rows[row]["site"] for row in ROWS} == {other}
    document.undo_stack.undo()
    assert page.scene.layout.things == before.things


def test_a_folded_work_centre_is_renamed_nudged_copied_and_deleted(user, page, document):
    select_centre(user, page)
    user.key(Qt.Key.Key_F2)
    user.enter("Cell A")
    assert {document.plant.machines[name].group for name in NAMES} == {"Cell A"}
    assert GROUP not in {row["machine"] for row in document.tables["routings"].rows}
    left = page.scene.layout.things["machines", ROWS[-1]].left
    select_centre(user, page)
    user.key(Qt.Key.Key_Right)
    assert page.scene.layout.things["machines", ROWS[-1]].left == left + 10
    user.key("d", CTRL)
    assert len(document.plant.machines) == len(MACHINES) + len(ROWS)
    document.undo_stack.undo()
    user.key(Qt.Key.Key_Home)
    select_centre(user, page)
    user.will_answer(ALL)
    user.key(Qt.Key.Key_Delete)
    assert len(document.tables["machines"].rows) == len(MACHINES) - len(ROWS)
    assert "Cell A" not in str(document.tables)
    document.undo_stack.setIndex(0)
    assert document.tables == TABLES


def test_a_step_is_given_to_a_whole_work_centre_and_a_machine_is_added_beside_it(
    user, page, document
):
    before = page.scene.layout.things
    user.press_button(page.new_product)
    select_centre(user, page)
    (task,) = document.plant.by_order["Order 1"]
    assert tuple(task.options) == NAMES
    user.put_down(page, "Machine", *centre_at(page).toTuple())
    assert page.inspector.place == ("machines", len(MACHINES))
    assert before.items() < page.scene.layout.things.items()


def test_a_fault_in_a_folded_machine_shows_and_leads_to_it(user, page, document):
    document.set_cell("machines", ROWS[1], "efficiency", "fast")
    assert [shape.centre.name for shape in page.scene.shapes if shape.faulty] == [GROUP]
    user.click_item(page.faults, "machines")
    assert [shape.places for shape in page.scene.chosen()] == [[("machines", ROWS[1])]]


def test_the_layout_follows_the_shape_of_the_window_until_a_place_is_stored(user, page):
    page.resize(1000, 1100)
    user.wait_until(lambda: page.scene.content.extent.height > page.scene.content.extent.width)
    select_centre(user, page)
    user.key(Qt.Key.Key_Down)
    stored = page.scene.layout.things
    page.resize(1600, 600)
    user.key(Qt.Key.Key_Home)
    assert page.scene.layout.things == stored


@pytest.mark.parametrize(
    "step", ["Deburr and inspect both faces", "Oberflächenvorbehandlungsschritt"]
)
def test_a_long_step_name_is_wrapped_in_the_list(user, page, document, step):
    rows = page.products.rows
    one_line = rows.visualItemRect(rows.item(0)).height()
    document.edit("Rename", edits.set_cells(TABLES, "routings", [(0, "step", step)]))
    user.settle()
    area = rows.visualItemRect(rows.item(0))
    assert area.height() > one_line and area.width() <= rows.viewport().width()
    assert rows.item(0).text().replace("\N{ZERO WIDTH SPACE}", "").startswith(step)


def test_the_map_tells_of_a_work_centre_and_opens_it(user, plant_map):
    centre = MapItem(GROUP, False, members=NAMES)
    head = plant_map.place_of(centre).topLeft().toPoint() + QPoint(10, 8)
    assert plant_map.thing_at(QPointF(head)) == centre
    steps = plant_map.recording.run.schedule.steps
    step = next(step for step in steps if step.resource in NAMES)
    time = step.start + 1
    working = sum(each.resource in NAMES and each.start <= time < each.end for each in steps)
    assert f"{working} working" in plant_map.caption(
        centre, FloorSnapshot(plant_map.recording, time)
    )
    QTest.mouseDClick(plant_map, LEFT, pos=head)
    user.settle()
    assert plant_map.place_of(centre) is None
    machine = plant_map.place_of(MapItem(NAMES[0], False))
    assert plant_map.rect().contains(machine.toRect())
    user.key(Qt.Key.Key_Right)
    assert plant_map.place_of(MapItem(NAMES[0], False)).left() < machine.left()
    user.key(Qt.Key.Key_Home)
    assert plant_map.place_of(centre).contains(QPointF(head))


def test_every_order_on_the_floor_can_be_found_on_the_folded_map(plant_map):
    for share in (0.02, 0.1, 0.3, 0.6):
        plant_map.time = plant_map.recording.end * share
        plant_map.repaint()
        events = FloorSnapshot(plant_map.recording, plant_map.time).events
        assert all(
            plant_map.place_of(MapItem(event.order, True)) for event in events if event.order
        )


@pytest.mark.parametrize("zoom", [1, 2])
def test_a_frame_is_the_same_whatever_was_shown_before(plant_map, zoom):
    recording = plant_map.recording
    plant_map.zoom_by(zoom)
    for time in recording.moments[:120:4]:
        plant_map.time = time
        played = plant_map.grab().toImage()
    plant_map.show_recording(recording)
    plant_map.zoom_by(zoom)
    assert plant_map.grab().toImage() == played
