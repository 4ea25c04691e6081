"""What a chart shows, against the plan that it was made from."""

from datetime import datetime

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

from gui.gantt import Utilisation, colouring
from gui.gantt.chart import Chart
from gui.gantt.measures import HEADER, NAMES, ROW
from gui.gantt.painting import Picture
from gui.plotting.ticks import tiers
from instances import Activity, Schedule, Tables, build
from instances.model import format_duration
from instances.model.activities import all_activities
from instances.tables.time_scale import TimeScale
from tests.known_plants import BEST, plant_and_best_schedule


def painted(picture):
    image = QImage(int(picture.width), int(picture.height), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        picture.paint(painter)
    return image


@pytest.mark.parametrize("name", sorted(BEST))
def test_the_rows_hold_every_activity_and_can_be_painted(qapp, name):
    plant, schedule = plant_and_best_schedule(name)
    chart = Chart(plant, schedule)
    rows = [row for row in chart.resource_rows if row.kind != "site"]
    shown = {bar.activity for row in rows for bar in row.bars}
    assert shown == set(all_activities(plant, schedule))
    assert Utilisation(chart).shares.keys() == (plant.machines or plant.workers).keys()
    for row in (row for row in rows if row.name in Utilisation(chart).shares):
        counted_bar_by_bar = Utilisation(chart).between(row, chart.start, chart.end) or 0
        if all(bar.activity.kind != "maintenance" for bar in row.bars):
            assert Utilisation(chart).shares[row.name] == pytest.approx(counted_bar_by_bar)
    step = max(schedule.steps, key=lambda row: row.end - row.start)
    for shown_rows in (chart.resource_rows, chart.order_rows):
        zoom = 800 / (chart.end - chart.start)
        picture = Picture(chart, shown_rows, colouring.by_order(chart), 960, 900, chart.start, zoom)
        plain = painted(picture)
        picture.selected = step
        assert painted(picture) != plain


def test_strips_of_pixels_look_like_the_bars_that_they_stand_for(qapp):
    names = [f"O{number}" for number in range(300)]
    tables = Tables.of(
        machines=[{"machine": "M"}],
        orders=[{"order": name, "product": "P"} for name in names],
        routings=[{"product": "P", "step": "1", "machine": "M", "duration": 5}],
    )
    steps = (Activity("step", name, "1", "M", 6 * n, 6 * n + 5) for n, name in enumerate(names))
    chart = Chart(build(tables), Schedule(steps))
    lines = []
    for exact in (False, True):
        picture = Picture(
            chart, chart.resource_rows, colouring.by_order(chart), 2000, 99, exact=exact
        )
        image = painted(picture)
        lines.append([image.pixel(x, HEADER + ROW + 13) for x in range(NAMES, NAMES + 1800)])
    assert len(set(lines[0])) > 10
    assert np.array_equal(*lines)


def test_the_axis_has_days_above_hours_and_months_above_days():
    scale = TimeScale("hour", 1, datetime(2027, 1, 30, 6))
    upper, lower = tiers(scale, 0, 30, 5)
    assert [(mark.value, mark.text) for mark in upper] == [
        (-6, "Sat 30 Jan 2027"),
        (18, "Sun 31 Jan 2027"),
    ]
    assert [mark.text for mark in lower] == ["06:00", "12:00", "18:00", "00:00", "06:00", "12:00"]
    upper, lower = tiers(scale, 0, 70, 20)
    assert [mark.text for mark in upper] == ["January 2027", "February 2027"]
    assert [mark.text for mark in lower] == ["Sun 31", "Mon 01", "Tue 02"]


def test_lengths_are_in_units_that_people_use():
    dated = TimeScale("minute", 1, datetime(2027, 1, 4))
    lengths = [format_duration(dated, minutes) for minutes in (0, 45, 200, 1440, 2879)]
    assert lengths == ["0 min", "45 min", "3 h 20 min", "1 d", "2 d"]
    assert format_duration(TimeScale("hour"), 1200.5) == "1,200.5 h"
