"""Work centres in the chart's margin, folded rows in a replay, and printing what is shown."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication, QProgressDialog

from gui.export.gantt import write_gantt
from gui.gantt import NAMES, Chart, Outline, Picture, ShownRows, by_order
from gui.lists import save_dispatch_lists
from gui.replay.gantt import GrowingGantt
from gui.toolkit import StoppedError, theme
from instances import InputError, Schedule, build
from tests.gui.floor_plants import floor_tables, recording_of
from tests.gui.test_chart_axis import PLAN, SHOP
from tests.gui.test_chart_of_a_working_plant import HIDDEN_PLAN, TABLES, show, titles, window  # noqa: F401
from tests.gui.user import CTRL


def test_a_work_centre_is_named_once_beside_its_machines(qapp, tmp_path):
    write_gantt(build(SHOP), PLAN, tmp_path / "chart.svg")
    drawn = (tmp_path / "chart.svg").read_text()
    assert [drawn.count(f">{name}<") for name in ("Saws", "Saw 1", "Saw 2")] == [1, 1, 1]


def test_with_long_names_a_work_centre_has_a_heading_and_no_name_is_cut(user, show, tmp_path):  # noqa: F811
    tables = floor_tables(3, 100, 3)
    chart = recording_of(tables).chart
    write_gantt(chart.plant, chart.schedule, tmp_path / "chart.svg")
    drawn = (tmp_path / "chart.svg").read_text("utf-8")
    assert all(f">{name}<" in drawn for name in ("CNC turning", "CNC turning 4", "Pack 16"))
    gantt = show(tables, chart.schedule).gantt
    assert titles(gantt)[:3] == ["Main works", "Saw", "Saw 1"]
    user.click(gantt.viewport(), QPoint(NAMES - 30, round(gantt.picture.top(1.5))))
    assert titles(gantt)[:4] == ["Main works", "Saw", "Laser", "Laser 1"]


@pytest.mark.parametrize("exact", [True, False])
def test_a_later_page_is_painted_as_if_it_were_the_first(qapp, exact):
    chart = Chart(build(TABLES), HIDDEN_PLAN)

    def first_page():
        rows = chart.resource_rows
        assert all(row.bars for row in rows if row.kind == "machine")
        return Picture(chart, rows, by_order(chart), since=chart.start, zoom=0.5, exact=exact)

    def image_of(picture):
        image = QImage(800, 600, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            picture.paint(painter)
        return image

    first = first_page()
    image_of(first)
    later = chart.start + 1440
    assert image_of(replace(first, since=later)) == image_of(replace(first_page(), since=later))


def test_a_click_on_a_work_centres_name_folds_it_and_one_on_a_machines_does_not(user, show):  # noqa: F811
    gantt = show(SHOP, PLAN).gantt
    y = round(gantt.picture.top(1.5))
    user.click(gantt.viewport(), QPoint(NAMES - 30, y))
    assert gantt.tip_at(QPointF(NAMES - 30, y)) == "Saw 1, Saws"
    user.click(gantt.viewport(), QPoint(40, y))
    assert titles(gantt)[:3] == ["Machines", "Saws", "Press"]


def test_the_exported_chart_has_the_rows_that_are_shown_and_says_so(user, show, tmp_path):  # noqa: F811
    page = show(SHOP, PLAN)
    user.click(page.display.arranging.filter)
    user.type("press")
    user.will_answer(tmp_path / "chart.svg")
    user.key("p", CTRL)
    drawn = (tmp_path / "chart.svg").read_text("utf-8")
    assert ">Press<" in drawn and ">Saw 1<" not in drawn and "only rows of “press”" in drawn


def test_a_filter_that_leaves_no_row_prints_no_empty_page(qapp, tmp_path):
    with pytest.raises(InputError, match="filter"):
        write_gantt(build(SHOP), PLAN, tmp_path / "a.pdf", None, ShownRows(Outline(wanted="zzz")))
    assert not list(tmp_path.glob("*.pdf"))


def test_printing_can_be_stopped_and_leaves_the_window_its_theme(show, tmp_path, monkeypatch):  # noqa: F811
    show(SHOP, PLAN)
    plant = build(SHOP)
    were_dark = []

    def stop(dialog):
        were_dark.append(theme.dark)
        return True

    monkeypatch.setattr(QProgressDialog, "wasCanceled", stop)
    monkeypatch.setattr(theme, "dark", True)
    with pytest.raises(StoppedError):
        save_dispatch_lists(plant, PLAN, plant.machines, tmp_path / "lists.pdf")
    with pytest.raises(StoppedError):
        write_gantt(plant, PLAN, tmp_path / "chart.pdf")
    assert were_dark == [True, True]
    assert not list(tmp_path.glob("*.pdf")) and not QApplication.activeModalWidget()


def test_a_large_replay_opens_folded_and_shows_the_load_as_it_was_run(user):
    recording = recording_of(floor_tables(1, 30, 1))
    gantt = GrowingGantt()
    gantt.resize(900, 500)
    user.look_at(gantt)
    gantt.show_recording(recording)
    picture = gantt.picture
    picture.cursor = recording.end
    index, row = next(entry for entry in picture.rows_in_sight if entry[1].kind == "folded")
    names = [member.name for member in row.members]

    def strongest_blue():
        image = gantt.viewport().grab().toImage()
        y = round(picture.top(index + 1)) - 5
        before_the_cursor = range(NAMES, round(picture.x(recording.end)) - 3)
        colours = [image.pixelColor(x, y) for x in before_the_cursor]
        return max([colour.blue() - colour.red() for colour in colours])

    as_planned = strongest_blue()
    elsewhere = [step for step in recording.run.schedule.steps if step.resource not in names]
    recording.actual = Chart(recording.plant, Schedule(elsewhere))
    gantt.show_recording(recording)
    picture = gantt.picture
    picture.cursor = recording.end
    assert strongest_blue() < as_planned / 2
    gantt.show_rows_of(names[:1])
    assert set(names) <= set(titles(gantt))
    gantt.close()
