"""Lots, pools, shared machines, delays and overlap on the Gantt chart."""

from itertools import pairwise

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.export.gantt import write_gantt
from gui.gantt import Chart, Picture, Utilisation, by_order
from gui.gantt.links import links_of, sent_ahead_at
from instances import Schedule, build, edits
from instances.model import all_activities
from tests.gui.test_chart import painted
from tests.gui.user import CTRL, LEFT, bar_at, chart_point
from tests.known_plants import BEST_IN_SITUATION, situation_and_best_schedule


@pytest.mark.parametrize("name", sorted(BEST_IN_SITUATION))
def test_every_activity_has_a_bar_and_no_pool_is_overdrawn(qapp, name):
    plant, schedule = situation_and_best_schedule(name)
    chart = Chart(plant, schedule)
    rows = chart.resource_rows
    assert {bar.activity for row in rows for bar in row.bars} == set(
        all_activities(plant, schedule)
    )
    for row in rows:
        if row.kind == "delay" or (row.kind == "machine" and plant.machines[row.name].is_shared):
            assert all(
                one.activity.end <= next_.activity.start for one, next_ in pairwise(row.bars)
            )
    for pool in plant.pools:
        _, used, amount = chart.usages[pool].pieces(chart.start, chart.end)
        assert (used <= amount).all()
    assert all(0 <= share <= 1 for share in Utilisation(chart).shares.values())
    for shown in (rows, chart.order_rows):
        zoom = 800 / (chart.end - chart.start)
        picture = Picture(chart, shown, by_order(chart), 960, 600, chart.start, zoom)
        assert all(picture.find(step) for step in schedule.steps)
        plain = painted(picture)
        picture.selected = schedule.steps[0]
        assert painted(picture) != plain


def test_a_stale_plan_shows_more_use_of_a_pool_than_there_is():
    plant, schedule = situation_and_best_schedule("tending")
    tables = edits.set_cells(plant.tables, "pools", [(0, "amount", "0.5")])
    (usage,) = Chart(build(tables), schedule).usages.values()
    assert (usage.used.highest, usage.amount.highest) == (1, 0.5)


def test_a_preview_keeps_the_rows_of_a_shared_machine():
    plant, schedule = situation_and_best_schedule("subcontractor")
    counts = Chart(plant, schedule).part_counts
    assert max(counts.values()) > 1
    fewer = dict.fromkeys(counts, 1)
    assert Chart(plant, schedule, part_counts=fewer).part_counts == fewer


def test_tips_say_who_uses_a_pool_and_what_a_step_needs(plan):
    gantt = plan("handover").gantt
    assert gantt.tip_at(QPointF(chart_point(gantt, "Operators", 7))).splitlines() == [
        "Operators: 2 of 2 in use",
        "For A, B",
    ]
    assert "1 of 1 in use" in gantt.tip_at(QPointF(chart_point(gantt, "Operators", 17)))
    assert "Needs 1 × Operators" in gantt.tip_at(QPointF(chart_point(gantt, "C1", 7)))


def test_a_drivers_closed_hours_are_told(plan):
    page = plan("day-driver")
    (vehicle,) = page.chart.plant.vehicles
    night = page.chart.schedule.loads[-1].start - 0.5
    assert "no loaded trip" in page.gantt.tip_at(QPointF(chart_point(page.gantt, vehicle, night)))


def test_an_arrow_leaves_a_step_once_its_first_pieces_are_done():
    plant, schedule = situation_and_best_schedule("send-ahead")
    chart = Chart(plant, schedule)
    ((giver, taker),) = links_of(chart, "A")
    assert chart.overlaps == [(giver, taker)]
    assert sent_ahead_at(chart, giver, taker) == 10 + 10 * 1


def test_a_lot_is_found_pinned_and_dragged_alone(user, window, plan):
    page = plan("lots")
    gantt = page.gantt
    lot = next(step for step in page.chart.schedule.steps if step.lot == 2)
    user.fill(page.display.search, f"{lot.order}/2")
    assert window.statusBar().currentMessage() == "Found 1 lot of 1 order."
    assert gantt.picture.selected.lot == 2
    grip = bar_at(gantt, lot)
    user.click(gantt.viewport(), grip)
    user.key("k", CTRL)
    assert [task.key for task in window.document.plant.tasks if task.pin] == [lot.key]
    with user.qtbot.waitSignal(gantt.dropped, timeout=0) as dropped:
        user.drag(gantt.viewport(), grip, grip + QPoint(80, 0))
    assert dropped.args[0].activity == lot and dropped.args[0].start > lot.start


def test_an_earliest_start_is_set_from_the_menu_and_outlasts_unpinning(user, window, plan):
    page = plan("lots")
    gantt = page.gantt
    document = window.document
    lot = next(step for step in page.chart.schedule.steps if step.lot == 2)
    user.click(gantt.viewport(), bar_at(gantt, lot))
    user.key("k", CTRL)
    gantt.customContextMenuRequested.emit(bar_at(gantt, lot))
    menu = QApplication.activePopupWidget()
    entry = next(entry for entry in menu.actions() if "no earlier" in entry.text())
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry).center())
    user.settle()
    earliest = document.plant.by_step[lot.key].not_before
    assert lot.start < earliest < lot.end and document.stale and not document.faults
    page.pins.clear.trigger()
    task = document.plant.by_step[lot.key]
    assert (task.pin, task.not_before) == (None, earliest)
    user.key(Qt.Key.Key_Escape)


def test_a_printed_chart_names_lots_and_pools(qapp, tmp_path):
    for name, words in (("lots", "(lot 2)"), ("handover", "Operators"), ("plain-delay", "Delays")):
        path = tmp_path / f"{name}.svg"
        write_gantt(*situation_and_best_schedule(name), path)
        assert words in path.read_text("utf-8")


@pytest.mark.parametrize("exact", [False, True])
def test_a_pools_row_is_filled_as_high_as_it_is_used(qapp, exact):
    chart = Chart(*situation_and_best_schedule("handover"))
    row = chart.resource_rows[-1]
    picture = Picture(chart, [row], by_order(chart), 900, 99, zoom=30, exact=exact)
    image = painted(picture)

    def filled(time):
        column = (
            image.pixelColor(int(picture.x(time)), int(picture.top(0)) + y) for y in range(26)
        )
        return sum(colour.blue() - colour.red() > 50 for colour in column)

    assert filled(10.5) == pytest.approx(2 * filled(17.5), abs=2)
    assert filled(17.5) > 5 and filled(21.5) == 0


def test_a_bar_is_pale_while_its_pool_is_closed(qapp):
    plant, _ = situation_and_best_schedule("handover")
    stop = {"resource": "Operators", "start": 8, "end": 10}
    plant = build(edits.append(plant.tables, "downtime", stop))
    chart = Chart(plant, Schedule([plant.tasks[0].activity("C1", 6, 22)]))
    picture = Picture(chart, chart.resource_rows, by_order(chart), 900, 200, zoom=30)
    image = painted(picture)
    y = int(picture.top(1)) + 5
    before, paused, after = (image.pixelColor(int(picture.x(time)), y) for time in (7.5, 9.5, 15.5))
    assert before == after and paused.lightness() > before.lightness() + 50
