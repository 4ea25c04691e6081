"""Three mornings in the window, by mouse and keys, with the project saved and opened between."""

import random
import shutil
from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.importing.dialog import ImportDialog
from gui.morning import dialog as morning_dialog
from gui.morning.dialog import MorningDialog
from instances import build, check, edits
from instances.files import ExportSource, Project, Scenario, write_project
from instances.generators.working import plant_with_plan
from instances.tables import fingerprint
from tests.gui.conftest import main_window
from tests.gui.user import CTRL, LEFT, SHIFT, bar_at, texts
from tests.instances.shop import plant, schedule
from tests.mornings.erp import export_rows, write_export

DAY = 24 * 60
F6 = Qt.Key.Key_F6


def project_of(tables, plan):
    scenario = Scenario(plan, fingerprint(tables))
    return Project(tables, {"Plan": scenario}, "Plan", {"time_limit": 0.3})


def no_clock(monkeypatch):
    """The plants are of 2027, which some day is today."""
    likely = morning_dialog.likely_now
    monkeypatch.setattr(
        morning_dialog, "likely_now", lambda *given: likely(*given[:2], given[2].replace(1996))
    )


def open_project(user, window, path):
    user.will_answer(path)
    user.key("o", CTRL)
    assert window.document.path == path and not window.document.stale


def finish(user, window):
    """Wait for the new plan, check it, and give the report on it."""
    dialog = window.mornings.dialog
    user.wait_until(lambda: not dialog.stop_button.isVisible())
    assert not dialog.isVisible(), dialog.banner.text()
    document = window.document
    assert check(document.plant, document.scenario.schedule) == []
    assert not document.stale and window.page is window.plan_page
    assert window.mornings.changes.isVisible()
    return window.mornings.changes


def close_and_save(user, window):
    user.click(window.mornings.changes.close_button)
    user.key("s", CTRL)
    assert window.document.undo_stack.isClean()


def news(changes):
    items = (changes.orders.topLevelItem(row) for row in range(changes.orders.topLevelItemCount()))
    return {item.text(0): item.text(1) for item in items}


def look_at_dialog(user, window):
    dialog = window.mornings.dialog
    dialog.activateWindow()
    QTest.qWaitForWindowActive(dialog)
    return dialog


def test_three_mornings(user, tmp_path, monkeypatch):
    no_clock(monkeypatch)
    user.leaves_open = MorningDialog, ImportDialog
    tables, plan = plant_with_plan(random.Random(1), 130, crews="yes", ovens="yes", trucks="yes")
    folder = tmp_path / "office"
    folder.mkdir()
    write_project(project_of(tables, plan), folder / "shop.shopwright")
    with main_window() as window:
        user.look_at(window)
        document = window.document

        # Tuesday: the exceptions are marked by hand, on the chart and in the list.
        open_project(user, window, folder / "shop.shopwright")
        user.key(F6)
        dialog = look_at_dialog(user, window)
        assert dialog.now.text() == "2027-01-05 06:00"
        review = dialog.review
        lasts = [plan.by_step[task.key] for task in document.plant.tasks if task.last]
        due_today = (row for row in lasts if document.plant.orders[row.order].due < DAY)
        skipped = max(due_today, key=lambda row: (not row.batch, row.end - row.start))
        user.click(review.gantt.viewport(), bar_at(review.gantt, skipped))
        user.key("n")
        halved = next(row for row in plan.steps if row.start < DAY < row.end and not row.batch)
        user.fill(review.search, f"{halved.order} {halved.resource}")
        assert dialog.isVisible() and not dialog.stop_button.isVisible()
        user.click(
            review.steps.viewport(), review.steps.visualRect(review.model.index(0, 0)).center()
        )
        user.will_answer("7", "0,5")
        user.key("p")
        assert review.model.index(0, 5).data() == "0.5 of 1 made"
        look_at_dialog(user, window)
        user.fill(dialog.frozen, "8")
        user.key(Qt.Key.Key_Return)
        changes = finish(user, window)
        assert news(changes)[skipped.order] == "became late"
        tuesday = document.scenario.schedule
        assert tuesday.by_step[skipped.key].start >= document.plant.now == DAY
        assert document.plant.frozen == 480
        frozen = [row for row in plan.steps if DAY <= row.start < DAY + 480]
        assert sum(tuesday.by_step[row.key][:6] == row[:6] for row in frozen) > 0.8 * len(frozen)
        assert (
            skipped.resource in changes.ticked
            or tuesday.by_step[skipped.key].resource in changes.ticked
        )
        user.will_answer(folder / "lists.pdf")
        user.click(changes.save_button)
        assert (folder / "lists.pdf").read_bytes().startswith(b"%PDF")
        user.click(changes.close_button)
        user.key("z", CTRL)
        assert (document.tables, document.scenario.schedule) == (tables, plan)
        user.key("y", CTRL)

        # Solve leaves the frozen hours alone.
        user.key(Qt.Key.Key_F5)
        user.wait_until(lambda: not window.solving.running)
        solved = document.scenario.schedule
        spans = [
            {row[:6] for row in one.steps + one.loads if row.start < DAY + 480}
            for one in (tuesday, solved)
        ]
        assert spans[0] == spans[1]
        user.key("s", CTRL)

        # Wednesday: the export is chosen, with a new order and without a withdrawn one.
        open_project(user, window, folder / "shop.shopwright")
        rows = export_rows(document.plant, solved, 2 * DAY)
        begun = {row["Work order"] for row in rows if row["Status"] != "Open"}
        withdrawn = next(row["Work order"] for row in rows if row["Work order"] not in begun)
        rows = [
            row | {"Work order": "N1"} if row["Work order"] == withdrawn else row for row in rows
        ]
        write_export(folder / "erp.csv", rows)
        user.key(F6, SHIFT)
        dialog = look_at_dialog(user, window)
        with agreeing_to_the_reading():
            user.will_answer(folder / "erp.csv")
            user.click(dialog.export_bar.choose_button)
        assert "New orders (1): N1." in texts(dialog.findings)
        user.click(dialog.run_button)
        told = news(finish(user, window))
        assert (told["N1"][:3], told[withdrawn], told[skipped.order]) == ("new", "removed", "done")
        assert document.plant.now == 2 * DAY and len(document.plant.orders) < 130
        close_and_save(user, window)

        # Thursday: the folder has moved. An old export is not taken, and a new one takes one key.
        folder = shutil.move(folder, tmp_path / "elsewhere")
        open_project(user, window, folder / "shop.shopwright")
        user.key(F6)
        dialog = look_at_dialog(user, window)
        assert "has not changed" in dialog.banner.text() and dialog.export_bar.export is None
        user.key(Qt.Key.Key_Escape)
        rows = export_rows(document.plant, document.scenario.schedule, 3 * DAY)
        moved = next(row for row in reversed(rows) if row["Status"] == "Open")["Work order"]
        sooner = {"Due date": "2027-01-06 12:00"}
        write_export(
            folder / "erp.csv",
            [row | sooner if row["Work order"] == moved else row for row in rows],
        )
        user.key(F6)
        assert news(finish(user, window))[moved] in ("became late", "still late")
        assert (document.plant.now, document.undo_stack.count()) == (3 * DAY, 1)
        close_and_save(user, window)

        (folder / "erp.csv").unlink()
        open_project(user, window, folder / "shop.shopwright")
        user.key(F6)
        assert "not there any more" in look_at_dialog(user, window).banner.text()
        user.key(Qt.Key.Key_Escape)
        assert document.undo_stack.count() == 0


@contextmanager
def agreeing_to_the_reading():
    def agree():
        if isinstance(dialog := QApplication.activeModalWidget(), ImportDialog):
            QTest.mouseClick(dialog.import_button, LEFT)

    timer = QTimer(interval=20)
    timer.timeout.connect(agree)
    timer.start()
    yield
    timer.stop()


def test_an_imported_sheet_is_remembered_as_the_export(user, tmp_path):
    user.leaves_open = (ImportDialog,)
    path = write_export(tmp_path / "erp.csv", [{"Job": "A", "Machine": "Saw", "Minutes": 5}])
    with main_window() as window:
        user.look_at(window)
        with agreeing_to_the_reading():
            user.will_answer(path)
            user.key("o", CTRL)
        source = ExportSource.of(window.document.settings, None)
        assert source.path == path and source.is_stale(0)


def test_freezing_keeps_the_plan_and_shows_on_the_chart(user):
    with main_window() as window:
        user.look_at(window)
        shop = plant(settings="key,value; time_unit,hour")
        window.document.open(project_of(shop.tables, schedule("A.1 M 0 2; B.1 M 2 5")), None)
        user.settle()
        gantt = window.plan_page.gantt

        def shades():
            image = gantt.viewport().grab().toImage()
            return [image.pixel(round(gantt.picture.x(t)), image.height() - 5) for t in (1.3, 3.3)]

        before = shades()
        user.will_answer("soon", "2,5")
        window.mornings.actions[2].trigger()
        user.settle()
        assert (window.document.plant.frozen, window.document.stale) == (2.5, False)
        assert [old == new for old, new in zip(before, shades(), strict=True)] == [False, True]


def test_a_morning_in_a_what_if_moves_the_base_plant_on(user):
    user.leaves_open = (MorningDialog,)
    with main_window() as window:
        user.look_at(window)
        document = window.document
        document.open(project_of(plant().tables, schedule("A.1 M 0 2; B.1 M 2 5")), None)
        document.begin_what_if("More")
        document.edit("Add", edits.append(document.tables, "machines", {"machine": "O"}))
        user.key(F6)
        dialog = look_at_dialog(user, window)
        user.fill(dialog.now, "later")
        user.click(dialog.run_button)
        assert "neither a number nor a date" in dialog.banner.text()
        user.fill(dialog.now, "3")
        user.click(dialog.run_button)
        finish(user, window)
        assert (document.state.current, document.plant.now) == ("Plan", 3)
        more = build(document.state.tables_of("More"))
        assert ("O" in document.plant.machines, "O" in more.machines, more.now) == (False, True, 3)
