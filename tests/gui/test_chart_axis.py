"""The axis with closed time cut out, the pauses and the folded rows, against hand-worked plans."""

import random
import re
from itertools import pairwise

import numpy as np
import pytest

from gui.export.gantt import _page_starts, write_gantt
from gui.gantt import (
    HEADER,
    NAMES,
    Chart,
    GanttRow,
    Outline,
    Picture,
    Utilisation,
    axis_for,
    by_order,
)
from gui.gantt.margins import axis_marks
from gui.gantt.pauses import Pauses
from gui.plan.figures import figures_of
from gui.toolkit import theme
from instances import Activity, Schedule, Tables, build, check, edits
from instances.generators.working import plant_with_plan
from tests.gui.test_chart import painted
from tests.known_plants import BEST_IN_SITUATION, situation_and_best_schedule

# Hours from Friday 08:00. The shop is open from 0 to 8, 72 to 80, 96 to 104, ...
SHOP = Tables.of(
    settings={"start": "2027-01-08T08:00", "time_unit": "hour", "resolution": 0.25},
    objective={"tardiness": 1},
    calendars=[{"calendar": "Days", "days": "Mon-Fri", "from": "08:00", "to": "16:00"}],
    machines=[
        {"machine": "Saw 1", "group": "Saws", "calendar": "Days"},
        {"machine": "Press", "calendar": "Days"},
        {"machine": "Saw 2", "group": "Saws", "calendar": "Days"},
    ],
    workers=[{"worker": "Ann", "skills": "sawing"}, {"worker": "Bo", "skills": "sawing"}],
    orders=[
        {"order": name, "product": "Board", "due": due}
        for name, due in (("A", 8), ("B", 75), ("C", 200))
    ],
    routings=[
        {"product": "Board", "step": "cut", "machine": "Saws", "duration": 4, "skill": "sawing"},
        {"product": "Board", "step": "press", "machine": "Press", "duration": 2},
    ],
)
PLAN = Schedule(
    Activity("step", *row)
    for row in (
        ("A", "cut", "Saw 1", 0, 4, "", ("Ann",)),
        ("B", "cut", "Saw 1", 6, 74, "", ("Ann",)),
        ("C", "cut", "Saw 2", 76, 80, "", ("Bo",)),
        ("A", "press", "Press", 72, 74),
        ("B", "press", "Press", 74, 76),
        ("C", "press", "Press", 96, 98),
    )
)
SEAM = 1 / 6


def chart_of(tables=SHOP):
    return Chart(build(tables), PLAN)


def picture_of(chart, hides_closed=None, rows=None, **options):
    rows = chart.resource_rows if rows is None else rows
    axis = axis_for([chart], hides_closed)
    picture = Picture(chart, rows, by_order(chart), 1200, 400, axis=axis, **options)
    picture.fit()
    return picture


def working_chart(orders, *rules):
    tables, plan = plant_with_plan(random.Random(1), orders, **dict.fromkeys(rules, "yes"))
    return Chart(build(tables), plan)


def test_the_plan_is_valid():
    assert not check(build(SHOP), PLAN)


def test_a_weekend_and_a_night_shrink_to_a_seam_each():
    axis = axis_for([chart_of()])
    assert axis.cuts[:2].tolist() == [[8, 72], [80, 96]]
    places = [axis.place(time) for time in (-3, 8, 40, 72, 97)]
    assert places == pytest.approx([-3, 8, 8 + SEAM / 2, 8 + SEAM, 17 + 2 * SEAM])
    times = np.random.default_rng(1).uniform(-100, 5000, 300)
    assert axis.place(times) == pytest.approx([axis.place(time) for time in times.tolist()])
    assert axis.time(axis.place(times)) == pytest.approx(times)
    assert [axis.time(axis.place(time)) for time in times.tolist()] == pytest.approx(times)


def test_time_stays_while_any_machine_on_shifts_is_open_and_a_holiday_goes():
    saturday = {"calendar": "Extra", "days": "2027-01-09", "from": "08:00", "to": "12:00"}
    tables = edits.append(SHOP, "calendars", saturday)
    tables = edits.append(tables, "machines", {"machine": "Spare", "calendar": "Extra"})
    tables = edits.append(tables, "downtime", {"start": "2027-01-13", "end": "2027-01-13"})
    cuts = [[8, 24], [28, 72], [80, 96], [104, 144]]
    assert axis_for([chart_of(tables)], True).cuts[:4].tolist() == cuts
    assert axis_for([chart_of(), chart_of(tables)], True).cuts[:2].tolist() == cuts[:2]


def test_nothing_is_cut_unasked_if_it_gains_little_or_would_hide_work():
    long_days = edits.set_cells(SHOP, "calendars", [(0, "days", "Mon-Sun"), (0, "to", "04:00")])
    assert not axis_for([chart_of(long_days)]) and axis_for([chart_of(long_days)], True)
    plant = build(edits.set_cells(SHOP, "machines", [(1, "calendar", "")]))
    by_night = Chart(plant, Schedule([*PLAN.steps[:-1], PLAN.steps[-1]._replace(start=82, end=84)]))
    assert not axis_for([by_night]) and axis_for([by_night], True)
    no_shifts = edits.set_cells(SHOP, "machines", [(row, "calendar", "") for row in range(3)])
    assert not axis_for([chart_of(no_shifts)], True)


@pytest.mark.parametrize("zoom", [0.4, 1, 2.5, 6, 15, 60, 400])
def test_every_mark_names_the_moment_at_which_it_stands(qapp, zoom):
    picture = picture_of(chart_of())
    picture.zoom = zoom
    picture.since = 7.0
    upper, lower = axis_marks(picture)
    date = picture.chart.plant.scale.date
    for mark in lower:
        moment = date(mark.value)
        assert mark.text in (f"{moment:%H:%M}", f"{moment:%a %d}", f"{moment:%d %b}")
    for mark in upper:
        moment = date(mark.value)
        assert mark.text in (f"{moment:%a %d %b %Y}", f"{moment:%B %Y}", f"{moment:%Y}")
    assert len(lower) > 3
    assert all(picture.x(b.value) - picture.x(a.value) > 40 for a, b in pairwise(lower))


def test_a_worker_pauses_with_the_machine_and_a_machine_with_its_worker(qapp):
    chart = chart_of()
    picture = picture_of(chart, hides_closed=False)
    rows = {row.name: row for row in chart.resource_rows}
    assert Pauses(chart).on(rows["Ann"]) == [(8, 72, 1)]
    assert Pauses(chart).on(rows["Saw 1"]) == []
    image = painted(picture)
    y = int(picture.top(chart.resource_rows.index(rows["Ann"]))) + 4
    working, paused = (image.pixelColor(int(picture.x(time)), y) for time in (7, 30))
    assert working == picture.colouring(PLAN.steps[1]) != paused
    away = chart_of(edits.append(SHOP, "downtime", {"resource": "Ann", "start": 1, "end": 2}))
    assert Pauses(away).on(away.resource_rows[1]) == [(1, 2, 0)]


def test_a_late_order_is_underlined_and_keeps_its_colour(qapp):
    picture = picture_of(chart_of())
    image = painted(picture)
    for step in PLAN.steps[3:]:
        area = picture.rectangle(*picture.find(step))
        x = int(area.right()) - 4
        assert image.pixelColor(x, int(area.top()) + 1) == picture.colouring(step)
        is_marked = image.pixelColor(x, int(area.bottom()) + 1) == theme.colour("bad")
        assert is_marked == (step.order != "C")


def test_strips_show_what_shapes_do_across_cuts_and_under_late_orders(qapp):
    chart = working_chart(60)
    chart.late = set(list(chart.plant.orders)[::3])
    images = [painted(picture_of(chart, exact=exact)) for exact in (False, True)]
    for y in (HEADER + 26 + 4, HEADER + 26 + 23):
        quick, exact = ([image.pixel(x, y) for x in range(NAMES, 1200)] for image in images)
        assert np.mean(np.equal(quick, exact)) > 0.97
    assert theme.colour("bad").rgba() in quick


def test_a_folded_row_shows_the_share_of_open_time_that_is_taken():
    chart = chart_of()
    rows = Outline({("Machines", "Saws"), ("People",)}).rows(chart, by_order=False)
    assert [row.title for row in rows] == ["Machines", "Saws", "Press", "People"]
    saws = rows[1]
    assert saws.loads(np.array([0, 4, 6, 8, 72, 80])) == pytest.approx([1 / 2, 0, 1 / 2, 0, 6 / 16])
    assert saws.load == pytest.approx(12 / (2 * 18))
    assert rows[3].loads(np.array([6, 8, 72])) == pytest.approx([1 / 2, 0])


def test_the_load_of_a_folded_work_centre_is_its_machines_mean_utilisation(qapp):
    chart = working_chart(60, "ovens", "trucks", "pools")
    folds = {fold for row in chart.resource_rows for fold in row.folds[1:]} | {("Pools",)}
    rows = Outline(folds).rows(chart, by_order=False)
    centres = [row for row in rows if row.kind == "folded" and row.title != "Pools"]
    assert centres
    for row in centres:
        shares = [Utilisation(chart).shares[member.name] for member in row.members]
        assert row.load == pytest.approx(np.mean(shares))
    painted(picture_of(chart, rows=rows))


def test_rows_are_filtered_by_name_work_centre_skill_or_lateness():
    chart = chart_of()

    def titles(by_order=False, **choices):
        return [row.title for row in Outline({("Machines",)}, **choices).rows(chart, by_order)]

    assert titles(wanted="saws") == ["Machines", "Saw 1", "Saw 2"]
    assert titles(wanted="PRESS, sawing,") == ["Machines", "Press", "People", "Ann", "Bo"]
    assert titles(only_late=True) == ["Machines", "Saw 1", "Press", "People", "Ann"]
    assert titles(by_order=True, only_late=True) == ["Orders", "A", "B"]
    assert titles(wanted="mill") == []


@pytest.mark.parametrize("rules", [("crews", "ovens", "trucks"), ("maintenance", "pools")])
def test_an_excerpt_of_a_row_has_the_bars_that_the_whole_row_has_there(rules):
    whole = working_chart(150, *rules)
    chance = random.Random(2)
    lazy = Chart(whole.plant, whole.schedule)
    excerpts = 0
    for _ in range(20):
        since = chance.choice(whole.schedule.steps).end + chance.choice((0, -1, 30))
        until = since + chance.choice((0, 60, 400))
        for full, row in zip(whole.resource_rows, lazy.resource_rows, strict=True):
            part = row.around(since, until)
            excerpts += part is not row
            expected, found = (
                [
                    bar
                    for bar in each.bars
                    if since < bar.activity.end and bar.activity.start < until
                ]
                for each in (full, part)
            )
            assert found == expected
    assert excerpts > 100


def test_print_cuts_closed_time_unless_told_not_to(qapp, tmp_path):
    texts = {}
    for hides in (None, False):
        write_gantt(build(SHOP), PLAN, tmp_path / "plan.svg", hides)
        texts[hides] = re.findall(r">([^<]+)</text>", (tmp_path / "plan.svg").read_text("utf-8"))
    assert "Sun 10 Jan 2027" in texts[False] and "Sun 10 Jan 2027" not in texts[None]
    assert "Mon 11 Jan 2027" in texts[None] and "closed time is cut" in texts[None][0]


@pytest.mark.parametrize("hides_closed", [False, True])
@pytest.mark.parametrize("pages", [1, 2, 3, 7])
def test_the_pages_of_a_wall_chart_leave_nothing_out(qapp, hides_closed, pages):
    whole = picture_of(chart_of(), hides_closed)
    starts, span = _page_starts(whole, pages)
    assert starts[0] <= 0
    assert all(0 < whole.axis.length(a, b) <= span + 1e-9 for a, b in pairwise([*starts, 98]))
    if hides_closed and pages == 2:
        assert starts == [0, 72, 96]


def test_the_figures_lead_with_lateness_and_leave_out_what_tells_nothing():
    def shown(tables, bound):
        figures = figures_of(chart_of(tables), bound)
        return {title: figure.text for title, figure in figures.items() if figure.tells}

    assert list(shown(SHOP, 0).items()) == [
        ("Late orders", "2 of 3"),
        ("Total lateness", "2 d 19 h"),
        ("Worst lateness", "2 d 18 h"),
        ("Makespan", "Tue 12 Jan 10:00"),
        ("Utilisation", "33%"),
    ]
    assert shown(SHOP, 60)["Gap to the bound"] == "10.4%"
    assert shown(SHOP, 67)["Gap to the bound"] == "optimal"
    weighted = shown(edits.set_cells(SHOP, "orders", [(0, "weight", "2")]), None)
    assert (weighted["Objective"], weighted["Total lateness"]) == ("133", "2 d 19 h")
    setups = edits.append(SHOP, "setups", {"machine": "Saws", "to_family": "*", "time": 15})
    assert shown(setups, 0)["Changeover time"] == "30 h"


@pytest.mark.parametrize("name", sorted(BEST_IN_SITUATION))
def test_any_plan_can_be_folded_filtered_and_cut(qapp, name):
    chart = Chart(*situation_and_best_schedule(name))
    folds = {fold for row in chart.resource_rows for fold in row.folds}
    for outline in (Outline(folds), Outline(only_late=True)):
        rows = outline.rows(chart, by_order=False)
        assert all(0 <= row.load <= 1 + 1e-9 for row in rows if row.kind == "folded")
        painted(picture_of(chart, True, rows, selected=chart.schedule.steps[0], has_handles=True))
        for step in chart.schedule.steps:
            outline.uncover(chart, step, by_order=False)
            assert picture_of(chart, True, outline.rows(chart, by_order=False)).find(step)


def test_a_workers_pause_shows_in_a_replay_where_it_really_was(qapp):
    chart = chart_of()
    index, planned = next(
        entry for entry in enumerate(chart.resource_rows) if entry[1].name == "Bo"
    )
    delayed = PLAN.steps[2]._replace(start=79, end=99)
    actual = {planned.key: GanttRow("actual", "Bo", [delayed])}
    picture = picture_of(chart, hides_closed=False, actual=actual, cursor=100)
    image = painted(picture)
    y = int(picture.top(index)) + 4
    working, paused = (image.pixelColor(int(picture.x(time)), y) for time in (97.5, 88))
    assert working == picture.colouring(delayed) != paused
