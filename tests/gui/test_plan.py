"""The Plan page, on a plan small enough to work out by hand."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.gantt import Utilisation
from gui.plan.banner import STALE
from gui.plan.what_if.compare import ScenarioComparison
from instances import Activity, Schedule, Tables, check
from instances.files.project import Project, Scenario
from instances.tables import fingerprint
from tests.gui.user import CTRL, LEFT, SHIFT, bar_at, chart_point, texts

TABLES = Tables.of(
    settings={"resolution": 1},
    objective={"tardiness": 1},
    machines=[
        {"machine": "Saw 1", "group": "Saws"},
        {"machine": "Saw 2", "group": "Saws"},
        {"machine": "Kiln", "kind": "parallel_batch", "capacity": 2},
    ],
    orders=[
        {"order": name, "product": "Tile", "due": due}
        for name, due in (("A", 50), ("B", 50), ("<b>C", 70))
    ],
    routings=[
        {"product": "Tile", "step": "cut", "machine": "Saws", "duration": 10},
        {"product": "Tile", "step": "fire", "machine": "Kiln", "duration": 30},
    ],
)
PLAN = Schedule(
    Activity("step", *row)
    for row in (
        ("A", "cut", "Saw 1", 0, 10),
        ("B", "cut", "Saw 1", 10, 20),
        ("<b>C", "cut", "Saw 1", 20, 30),
        ("A", "fire", "Kiln", 20, 50, "Kiln-1"),
        ("B", "fire", "Kiln", 20, 50, "Kiln-1"),
        ("<b>C", "fire", "Kiln", 50, 80, "Kiln-2"),
    )
)


@pytest.fixture
def window(user, shared_window):
    user.look_at(shared_window)
    return shared_window


@pytest.fixture
def page(user, window):
    window.plan_page.display.rows.setCurrentIndex(0)
    window.plan_page.display.colours.setCurrentIndex(0)
    window.document.open(
        Project(TABLES, {"Plan": Scenario(PLAN, fingerprint(TABLES), 0)}, "Plan"), None
    )
    user.settle()
    return window.plan_page


def move(user, page, order, step, row, time, modifier=Qt.KeyboardModifier.NoModifier):
    """Drag a step so that its middle comes to a time, and give the plan that results."""
    grip = bar_at(page.gantt, page.chart.schedule.step(order, step))
    user.drag(page.gantt.viewport(), grip, chart_point(page.gantt, row, time), modifier)
    user.wait_until(lambda: not page.moving.dropped)
    assert not check(page.chart.plant, page.chart.schedule)
    return page.chart.schedule


def test_dragging_retimes_what_follows_and_can_be_undone(user, window, page):
    plan = move(user, page, "B", "cut", "Saw 2", 5)
    assert plan.step("B", "cut")[3:6] == ("Saw 2", 0, 10)
    assert [plan.step(order, "fire").start for order in ("A", "B", "<b>C")] == [10, 10, 40]
    assert page.figures.values["Late orders"].text() == "0 of 3"
    assert texts(page.answers.reasons)[0].startswith("B is complete at 40")
    assert page.figures.changes["Objective"].text() == "−10"
    user.key("z", CTRL)
    assert page.chart.schedule == PLAN

    plan = move(user, page, "B", "fire", "Kiln", 65)
    assert plan.step("B", "fire").batch == plan.step("<b>C", "fire").batch
    assert (plan.step("A", "fire").start, plan.step("B", "fire").start) == (10, 40)
    user.key("z", CTRL)

    plan = move(user, page, "A", "fire", "Kiln", 40, SHIFT)
    assert [plan.step(order, "fire").start for order in ("A", "B", "<b>C")] == [25, 25, 55]


def test_a_move_that_cannot_work_is_refused_with_its_reason(user, window, page):
    for target, reason in (
        (("A", "cut", "Kiln", 5), "Kiln cannot do step cut of A. It can run on: Saw 1, Saw 2."),
        (("<b>C", "fire", "Kiln", 35), "There is no room: Kiln holds 2 at most."),
    ):
        assert move(user, page, *target) == PLAN
        assert page.banner.text() == f"Not moved. {reason}"
    user.key("k", CTRL)
    assert move(user, page, "<b>C", "fire", "Kiln", 75) == PLAN
    assert "Unpin it first" in page.banner.text()
    assert move(user, page, "A", "cut", "Saw 1", 9) == PLAN
    assert "Step fire of <b>C is pinned to 50, but starts at 54" in page.banner.text()
    assert not window.document.stale


def test_a_move_that_makes_orders_late_says_how_many(user, window, page):
    move(user, page, "B", "cut", "Saw 2", 5)
    assert "late" not in window.statusBar().currentMessage()
    move(user, page, "B", "fire", "Kiln", 65)
    late = len(page.chart.late)
    assert late and f"That makes {late} more order" in window.statusBar().currentMessage()


def test_a_resting_drag_shows_its_outcome_and_escape_takes_it_back(user, window, page):
    gantt = page.gantt
    goal = chart_point(page.gantt, "Saw 2", 5)
    user.hold(gantt.viewport(), bar_at(gantt, PLAN.step("B", "cut")), goal)
    user.wait_until(lambda: page.figures.changes["Objective"].text() == "−10")
    assert gantt.picture.chart.schedule.step("A", "fire").start == 10
    gantt.grab()
    assert set(gantt.picture.eligible) == {"Saw 1", "Saw 2"}
    user.key(Qt.Key.Key_Escape)
    QTest.mouseRelease(gantt.viewport(), LEFT, pos=goal)
    assert gantt.picture.chart.schedule == PLAN
    assert page.figures.values["Objective"].text() == "10"
    assert window.document.undo_stack.count() == 0


def test_everything_before_a_moment_is_pinned_from_the_menu(user, window, page):
    page.gantt.customContextMenuRequested.emit(chart_point(page.gantt, "Saw 2", 15))
    menu = QApplication.activePopupWidget()
    entry = next(
        command for command in menu.actions() if command.text() == "Pin everything before 15"
    )
    user.click(menu, menu.actionGeometry(entry).center())
    pinned = {task.key: task.pin.start for task in window.document.plant.tasks if task.pin}
    assert pinned == {("A", "cut"): 0, ("B", "cut"): 10}


def test_a_click_lights_an_order_and_says_why_it_is_late(user, page):
    assert texts(page.answers.orders)[0] == "<b>C  ·  10 min late"
    user.click(page.gantt.viewport(), bar_at(page.gantt, PLAN.step("<b>C", "cut")))
    assert set(page.gantt.picture.lit) == {"<b>C"}
    assert "waits for Kiln to finish A, B" in texts(page.answers.reasons)[1]
    assert page.answers.load.headline.startswith("The bottleneck is Kiln")
    assert Utilisation(page.chart).shares == {"Saw 1": 30 / 80, "Saw 2": 0, "Kiln": 60 / 80}
    user.click(page.gantt.viewport(), chart_point(page.gantt, "Saw 2", 40))
    assert not page.gantt.picture.lit


def test_search_rows_colours_and_zoom(user, page):
    gantt = page.gantt
    user.key("f", CTRL)
    user.enter("b>")
    assert gantt.picture.selected == PLAN.step("<b>C", "cut")
    user.choose(page.display.rows, "By order")
    assert [row.name for row in gantt.picture.rows] == ["Orders", "A", "B", "<b>C"]
    for name, marked in (("lateness", {"<b>C"}), ("criticality", {"A", "B", "<b>C"})):
        user.choose(page.display.colours, f"Colour by {name}")
        plain = page.display.legend.colours.get("On time") or page.display.legend.colours["Other"]
        assert {row.order for row in PLAN.steps if gantt.picture.colouring(row) != plain} == marked
    zoom = gantt.picture.zoom
    user.press_button(page.display.view_actions[1])
    assert gantt.picture.zoom == pytest.approx(1.5 * zoom)
    since = gantt.picture.since
    empty = QPoint(600, 290)
    user.drag(gantt.viewport(), empty, empty - QPoint(100, 0))
    assert gantt.picture.since == pytest.approx(since + 100 / gantt.picture.zoom)


def test_an_edit_makes_the_plan_stale_and_a_kept_scenario_can_be_compared(user, window, page):
    document = window.document
    user.will_answer("Monday")
    user.press_button(page.scenarios.keep)
    user.choose(page.controls.goal, "Finish earliest")
    assert page.banner.text() == STALE
    user.fill(page.controls.time_limit, "0.3")
    user.key(Qt.Key.Key_F5)
    user.wait_until(lambda: not window.solving.running)
    assert not document.stale and not page.banner.isVisible()
    assert document.state.scenarios["Monday"].schedule == PLAN

    user.leaves_open = ScenarioComparison
    user.press_button(page.scenarios.compare)
    dialog = QApplication.activeModalWidget()
    # Two firings of 30 after the first cut of 10 is the least.
    assert [cells["Makespan"].text() for cells in dialog.cells] == ["80 min", "70 min", "−10 min"]
    dialog.views[0].zoom_by(2)
    assert dialog.views[1].picture.zoom == dialog.views[0].picture.zoom
    user.key(Qt.Key.Key_Escape)
