"""Selecting and moving several bars, pinning a trip and choosing a crew, by mouse and keys."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.plan.crew import CrewDialog
from instances import build, check
from instances.files import Project, Scenario, read_project, write_project
from instances.tables import fingerprint
from tests.gui.user import CTRL, LEFT, SHIFT, bar_at, chart_point
from tests.instances.shop import schedule, tables

TABLES = tables(
    settings="key,value; resolution,1",
    machines="machine,group,site; Saw1,Saws,X; Saw2,Saws,X; Mill,,Y",
    lanes="from_site,to_site,time,fleet; X,Y,10,Vans",
    vehicles="vehicle,fleet,home; Van,Vans,X",
    workers="worker,skills; Ann,mill; Bob,mill",
    orders="order,product; A,P; B,P",
    routings="product,step,machine,duration,skill; P,1,Saws,10,; P,2,Mill,10,mill",
)
PLAN = schedule(
    "A.1 Saw1 0 10; B.1 Saw1 10 20; A.1 Van 20 30 X>Y #Van-1; B.1 Van 20 30 X>Y #Van-1; "
    "A.2 Mill 30 40 @Ann; B.2 Mill 40 50 @Ann"
)
CUT_A, CUT_B, MILL_A, MILL_B = PLAN.steps


@pytest.fixture
def window(user, shared_window):
    user.look_at(shared_window)
    project = Project(TABLES, {"Plan": Scenario(PLAN, fingerprint(TABLES), 0)}, "Plan")
    shared_window.document.open(project, None)
    user.settle()
    return shared_window


@pytest.fixture
def gantt(window):
    window.plan_page.gantt.zoom_by(0.5)
    return window.plan_page.gantt


def stored(user, window):
    user.wait_until(lambda: not window.plan_page.moving.dropped)
    user.settle()
    document = window.document
    assert not document.stale and not check(document.plant, document.scenario.schedule)
    return document.scenario.schedule


def pick(user, gantt, point, start):
    gantt.customContextMenuRequested.emit(point)
    menu = QApplication.activePopupWidget()
    entry = next(one for one in menu.actions() if one.text().replace("&", "").startswith(start))
    user.click(menu, menu.actionGeometry(entry).center())


def test_ctrl_click_adds_and_drops_bars_and_a_drag_takes_them_all(user, window, gantt):
    user.click(gantt.viewport(), bar_at(gantt, CUT_A))
    for row in (MILL_B, CUT_B, MILL_B):
        user.click(gantt.viewport(), bar_at(gantt, row), CTRL)
    assert gantt.selection == [CUT_A, CUT_B]
    user.drag(gantt.viewport(), bar_at(gantt, CUT_A), chart_point(gantt, "Saw2", 5))
    assert [row.resource for row in stored(user, window).steps[:2]] == ["Saw2", "Saw2"]
    assert len(gantt.selection) == 2
    user.key("z", CTRL)
    assert stored(user, window) == PLAN


def test_a_band_selects_and_the_keys_move_and_pin(user, window, gantt):
    corner = chart_point(gantt, "Saw2", 25)
    user.drag(gantt.viewport(), corner, chart_point(gantt, "Saw1", 5), CTRL)
    assert gantt.selection == [CUT_A, CUT_B]
    user.key(Qt.Key.Key_Down, CTRL)
    assert {row.resource for row in stored(user, window).steps[:2]} == {"Saw2"}
    user.key(Qt.Key.Key_Right, CTRL)
    first, second = stored(user, window).steps[:2]
    assert first.start > 0 and second.start == first.start + 10
    user.key("k", CTRL)
    assert [bool(task.pin) for task in window.document.plant.tasks] == [True, False, True, False]
    user.key("k", CTRL)
    assert not window.document.tables["pins"].rows


def test_a_double_click_selects_an_order_and_the_menu_moves_it(user, window, gantt):
    QTest.mouseDClick(gantt.viewport(), LEFT, pos=bar_at(gantt, MILL_A))
    QTest.mouseRelease(gantt.viewport(), LEFT, pos=bar_at(gantt, MILL_A))
    assert set(gantt.selection) == {CUT_A, MILL_A, PLAN.loads[0]}
    pick(user, gantt, chart_point(gantt, "Saw2", 30), "Move the selection to 30")
    plan = stored(user, window)
    rows = [row for row in plan.steps + plan.loads if row.order == "A"]
    assert sorted(row.start for row in rows) == [30, 50, 60]
    assert plan.step("B", "2").start == 20


def test_a_pinned_trip_refuses_a_drag_and_outlasts_solving_and_saving(
    user, window, gantt, tmp_path
):
    page = window.plan_page
    grip = bar_at(gantt, PLAN.loads[0])
    user.click(gantt.viewport(), grip)
    user.key("k", CTRL)
    user.drag(gantt.viewport(), grip, grip + QPoint(60, 0))
    assert stored(user, window) == PLAN
    assert "There is a pin on the trip of A" in page.banner.text()
    user.fill(page.controls.time_limit, "0.2")
    user.key(Qt.Key.Key_F5)
    user.wait_until(lambda: not window.solving.running)
    assert [load.start for load in stored(user, window).loads] == [20, 20]
    write_project(window.document.project(), tmp_path / "works.shopwright")
    pins = build(read_project(tmp_path / "works.shopwright").tables).trip_pins
    assert {key[0]: (pin.vehicle, pin.start) for key, pin in pins.items()} == dict.fromkeys(
        "AB", ("Van", 20)
    )


def test_a_crew_is_chosen_in_one_undo_step_and_stays_with_its_step(user, window, gantt):
    user.leaves_open = (CrewDialog,)
    user.click(gantt.viewport(), bar_at(gantt, MILL_B))
    user.key("k", CTRL | SHIFT)
    dialog = QApplication.activeModalWidget()
    dialog.activateWindow()
    assert dialog.workers.topLevelItem(1).text(1) == "free"
    dialog.workers.setCurrentItem(dialog.workers.topLevelItem(1))
    QTest.keyClick(dialog.workers, Qt.Key.Key_Space)
    user.click(dialog.ok_button)
    assert stored(user, window).step("B", "2").workers == ("Bob",)
    assert window.document.tables["pins"].rows == [{"order": "B", "step": "2", "workers": "Bob"}]
    gantt.nudge(1, 0)
    moved = stored(user, window).step("B", "2")
    assert moved.start > 40 and moved.workers == ("Bob",)
    for _ in range(2):
        user.key("z", CTRL)
    assert (window.document.tables, stored(user, window)) == (TABLES, PLAN)
