"""Finding one's way round the chart of a plant of real size, by mouse and keys."""

import random

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

from gui.gantt import NAMES, Chart
from gui.gantt.folding import FoldedRow
from instances import Schedule, edits
from instances.files import Project, Scenario
from instances.generators.working import plant_with_plan
from instances.tables import fingerprint
from tests.gui.test_chart_axis import PLAN, SHOP
from tests.gui.user import CTRL, bar_at, chart_point

TABLES, HIDDEN_PLAN = plant_with_plan(random.Random(1), 250, crews="yes", trucks="yes")


@pytest.fixture
def window(user, shared_window):
    user.look_at(shared_window)
    return shared_window


@pytest.fixture
def show(user, window, plan):
    def show_plan(tables=TABLES, schedule=HIDDEN_PLAN, **settings):
        scenario = Scenario(schedule, fingerprint(tables), None, "by hand")
        window.document.open(Project(tables, {"Plan": scenario}, "Plan", settings), None)
        user.settle()
        return window.plan_page

    return show_plan


def titles(gantt):
    return [row.title for row in gantt.picture.rows]


def handle_of(gantt, title):
    return QPoint(12, round(gantt.picture.top(titles(gantt).index(title) + 0.5)))


def test_it_opens_at_now_with_legible_bars_and_most_of_the_window(user, window, show):
    now = 3 * 1440
    page = show(edits.append(TABLES, "settings", {"key": "now", "value": now}))
    picture = page.gantt.picture
    assert NAMES < picture.x(now) < NAMES + 100
    widths = sorted(picture.x(step.end) - picture.x(step.start) for step in HIDDEN_PLAN.steps)
    assert widths[len(widths) // 2] > 50
    assert picture.axis and page.gantt.height() > 0.7 * window.height()
    since = picture.since
    user.key(Qt.Key.Key_Home)
    assert picture.since < page.chart.start and picture.until > page.chart.end
    user.key(Qt.Key.Key_Home, CTRL)
    assert picture.since == pytest.approx(since)


def test_the_answers_come_out_at_a_click_on_their_tab(user, show):
    page = show()
    tabs = page.answers.tabBar()
    for index, is_open in ((0, True), (1, True), (1, False)):
        user.click(tabs, tabs.tabRect(index).center())
        assert (page.answers.height() > 100) == is_open
    user.key(Qt.Key.Key_F9)
    assert page.answers.height() > 100
    assert show(SHOP, PLAN).drawer.is_open and page.gantt.fitted


def test_the_overview_moves_and_zooms_the_chart(user, show):
    gantt = show().gantt
    strip = gantt.overview
    zoom = gantt.picture.zoom
    user.click(strip, QPoint(700, 10))
    assert strip.frame().center().x() == pytest.approx(700, abs=1)
    user.drag(strip, QPoint(690, 10), QPoint(790, 10))
    assert strip.frame().center().x() == pytest.approx(800, abs=1)
    assert gantt.picture.zoom == zoom
    before = strip.frame()
    left = QPoint(round(before.left()), 10)
    user.drag(strip, left, left - QPoint(round(before.width()), 0))
    assert gantt.picture.zoom == pytest.approx(zoom / 2, rel=0.01)
    assert strip.frame().right() == pytest.approx(before.right(), abs=1)


def test_panning_and_zooming_keep_their_grip_across_cuts(user, show):
    gantt = show().gantt
    picture = gantt.picture
    held = QPoint(1100, round(picture.top(0.5)))
    time = picture.time_at(held.x())
    user.drag(gantt.viewport(), held, held - QPoint(800, 0))
    assert picture.x(time) == pytest.approx(300)
    gantt.zoom_by(0.7, 300)
    assert picture.x(time) == pytest.approx(300)


def test_a_bar_dragged_over_the_weekend_lands_where_it_is_seen(user, show):
    gantt = show(SHOP, PLAN).gantt
    picture = gantt.picture
    grip = bar_at(gantt, PLAN.steps[0])
    # Gripped in its middle: the pointer is past the cut, and the bar's start is not.
    with user.qtbot.waitSignal(gantt.dropped, timeout=0) as dropped:
        user.drag(gantt.viewport(), grip, grip + QPoint(round(7 * picture.zoom), 0))
    assert dropped.args[0].start == 7
    seam = QPointF(picture.x(40), 20)
    assert gantt.tip_at(seam).endswith("Fri 08 Jan 16:00 to Mon 11 Jan 08:00")


def test_the_choice_of_axis_is_kept_with_the_project(user, window, show):
    page = show(SHOP, PLAN)
    user.press_button(page.display.arranging.hide_closed)
    picture = page.gantt.picture
    assert picture.x(72) - picture.x(8) == pytest.approx(64 * picture.zoom)
    settings = window.document.project().settings
    assert show(SHOP, PLAN).gantt.picture.axis
    assert not show(SHOP, PLAN, **settings).gantt.picture.axis


def test_rows_fold_at_a_click_and_unfold_for_what_is_revealed(user, window, show):
    page = show(SHOP, PLAN)
    gantt = page.gantt
    user.click(gantt.viewport(), handle_of(gantt, "Saw 2"))
    assert titles(gantt) == ["Machines", "Saws", "Press", "People", "Ann", "Bo"]
    assert "50% of 2 in use" in gantt.tip_at(QPointF(gantt.picture.x(2), gantt.picture.top(1.5)))
    user.click(gantt.viewport(), chart_point(gantt, "Press", 73))
    gantt.grab()
    user.click(gantt.viewport(), handle_of(gantt, "Machines"))
    user.key("k", CTRL)
    assert isinstance(gantt.picture.rows[0], FoldedRow) and window.document.plant.tasks[1].pin
    gantt.select(PLAN.steps[0], reveal=True)
    assert titles(gantt)[:4] == ["Machines", "Saw 1", "Saw 2", "Press"]
    page.display.arranging.fold_sites.trigger()
    assert titles(gantt) == ["Machines", "People"]
    page.display.arranging.unfold.trigger()
    assert len(titles(gantt)) == 7


def test_a_filter_ends_when_it_hides_what_is_revealed(user, show):
    page = show()
    gantt = page.gantt
    field = page.display.arranging.filter
    user.click(field)
    user.type("paint")
    assert titles(gantt) == ["Finishing", "Paint1", "Paint2"]
    painting = next(step for step in reversed(HIDDEN_PLAN.steps) if step.resource == "Paint2")
    gantt.select(painting, reveal=True)
    assert field.text() == "paint"
    user.type("x")
    assert not gantt.picture.rows and not gantt.grab().isNull()
    trip = HIDDEN_PLAN.loads[-1]
    gantt.select(trip, reveal=True)
    assert not field.text()
    area = gantt.picture.rectangle(*gantt.picture.find(trip))
    assert gantt.viewport().rect().contains(area.topLeft().toPoint())


def test_the_warnings_are_counted_and_lead_to_their_cell(user, window, show):
    assert not show(SHOP, PLAN).warnings.isVisible()
    button = show(edits.set_cells(SHOP, "machines", [(1, "capacity", "4")]), PLAN).warnings
    assert button.text() == "1 warning"
    user.click(button)
    listing = button.listing
    user.click(listing.viewport(), listing.visualItemRect(listing.item(0)).center())
    assert window.page is window.tables_page and not listing.isVisible()


def test_a_plan_that_is_being_worked_out_gives_way_to_a_newer_one(user, show, monkeypatch):
    monkeypatch.setattr("gui.gantt.scrolling._MOST_STEPS_AT_ONCE", 0)
    page = show(SHOP, PLAN)
    gantt = page.gantt
    charts = [Chart(page.chart.plant, Schedule(PLAN.steps[:count])) for count in (3, 4, 5)]
    gantt.show_soon(charts[0])
    assert gantt.picture.chart is page.chart
    user.wait_until(lambda: gantt.picture.chart is charts[0])
    gantt.show_soon(charts[1])
    gantt.show_chart(charts[2])
    for _ in range(20):
        user.settle()
    assert gantt.picture.chart is charts[2]
