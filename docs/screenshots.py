"""Renew the pictures in docs/images, or take every view of a plant in both themes.

python docs/screenshots.py
python docs/screenshots.py --review PLANT --out FOLDER
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[1]))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from gui.windows import MainWindow
from instances.examples import locate
from instances.files import Project
from instances.generators.working import plant_with_plan

WORKING = "a generated plant of 250 orders"
# For each plant and theme, the views that the manual shows.
IN_THE_DOCS = {
    WORKING: {
        "light": ("layout", "plan", "orders", "compare", "morning", "replay"),
        "dark": ("drag",),
    },
    "example:supply-chain": {"light": ("start", "tables", "risk")},
    "example:injection-moulder": {"light": ("stock",)},
}
Views = Iterator[tuple[str, QWidget]]


def wait(until: Callable[[], object] = lambda: True) -> None:
    """Until something is so, and then for the window to settle."""
    while not until():
        QApplication.processEvents()
        time.sleep(0.01)
    for _ in range(20):
        QApplication.processEvents()
        time.sleep(0.01)


def prepare(window: MainWindow, plant: str) -> None:
    """Open a plant, and give it a plan by a simple rule and one by the search."""
    document = window.document
    solving = window.solving
    document.undo_stack.setClean()
    if plant == WORKING:
        rules = dict.fromkeys(("crews", "ovens", "trucks", "tight"), "yes")
        document.open(Project(plant_with_plan(Random(1), 250, **rules)[0]), None)
    else:
        window.files.open(locate(plant), remember=False)
    window.show_page(window.plan_page)
    wait(lambda: "fifo" in solving.methods)
    for method in ("fifo", "auto"):
        document.settings |= {"method": method, "time_limit": 30 if plant == WORKING else 4}
        solving.solve()
        wait(lambda: not solving.running)
        if method == "fifo":
            document.keep_scenario("First in, first out")


def editing_views(window: MainWindow) -> Views:
    gallery = window.start_page.gallery
    tables = window.tables_page
    window.show_page(window.start_page)
    wait(lambda: len(gallery.pictures) == len(gallery.cards))
    yield "start", window
    window.show_page(window.layout_page)
    window.layout_page.select(("machines", min(3, len(window.document.plant.machines) - 1)))
    yield "layout", window
    window.show_page(tables)
    for name in ("settings", "objective", "setups", "calendars", "routings"):
        tables.show_table(name)
        yield name, window
    tables.show_table("orders")
    product = window.document.tables["orders"].rows[0].get("product", "")
    window.document.set_cell("orders", 0, "product", product[:-1] + "?")
    wait(lambda: "product" in tables.faults.item(0).text())
    tables.view.go_to(3, "product")
    yield "tables", window
    window.document.undo_stack.undo()


def plan_views(window: MainWindow) -> Views:
    page = window.plan_page
    gantt = window.plan_page.gantt
    window.show_page(page)
    gantt.select(None)
    gantt.go_to_now()
    page.answers.setCurrentIndex(0)
    page.drawer.set_open(True)
    page.answers.why.explain(worst_order(window))
    yield "plan", window
    page.answers.setCurrentWidget(page.answers.dispatch_list)
    yield "dispatch", window
    page.answers.setCurrentWidget(page.answers.orders_list)
    page.display.arranging.fold_centres.trigger()
    gantt.fit()
    yield "orders", window
    page.display.arranging.unfold.trigger()
    page.answers.setCurrentIndex(1)
    page.display.rows.setCurrentIndex(1)
    page.display.colours.setCurrentText("Colour by lateness")
    page.refresh()
    yield "orders-and-load", window
    page.display.rows.setCurrentIndex(0)
    page.display.colours.setCurrentIndex(0)
    page.refresh()
    page.scenarios.compare.trigger()
    dialog = QApplication.activeModalWidget()
    wait()
    wait(lambda: not dialog.odds.controller.running)
    yield "compare", dialog
    dialog.close()
    window.mornings.begin()
    yield "morning", window.mornings.dialog
    window.mornings.dialog.close()


def worst_order(window: MainWindow) -> str:
    chart = window.plan_page.chart
    done = chart.evaluation.completions
    orders = chart.plant.orders
    return max(orders, key=lambda name: done[name] - (orders[name].due or done[name]))


def dragging(window: MainWindow) -> Views:
    page = window.plan_page
    gantt = window.plan_page.gantt
    left = Qt.MouseButton.LeftButton
    steps = sorted(page.chart.schedule.steps, key=lambda step: step.start)
    movable = [step for step in steps if len(page.chart.eligible(step)) > 1] or steps
    step = movable[len(movable) * 9 // 10]
    window.show_page(page)
    page.drawer.set_open(False)
    gantt.go_to_now()
    gantt.reveal(step)
    wait()
    grip = gantt.picture.rectangle(*gantt.picture.find(step)).center().toPoint()
    QTest.mousePress(gantt.viewport(), left, pos=grip)
    QTest.mouseMove(gantt.viewport(), grip + QPoint(90, 0))
    wait(lambda: page.moving.preview or gantt.drag.objection)
    yield "drag", window
    gantt.abandon()
    QTest.mouseRelease(gantt.viewport(), left, pos=grip)


def replay_views(window: MainWindow) -> Views:
    replay = window.replay_page
    window.show_page(replay)
    wait(lambda: replay.recording)
    recording = replay.recording
    trips = [event for event in recording.run.events if event.kind == "trip"]
    moments = [(trip.start + trip.end) / 2 for trip in trips] or recording.moments
    # In the second quarter, when there is a past to show and a load is on the road.
    early = moments[len(moments) // 4 : len(moments) // 2 + 1]
    replay.go_to(max(early, key=lambda moment: len(recording.under_way(moment))))
    yield "replay", window


def risk_views(window: MainWindow) -> Views:
    risk = window.risk_page
    window.show_page(risk)
    if risk.risk is None:
        risk.count.setValue(max(2, min(300, 20_000 // len(window.document.plant.tasks))))
        risk.run_action.trigger()
        wait(lambda: risk.risk and not risk.stop_action.isEnabled())
    yield "risk", window


def stock_views(window: MainWindow) -> Views:
    window.show_page(window.stock_page)
    yield "stock", window


def save(widget: QWidget, path: Path) -> None:
    wait()
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    image.save(str(path), quality=0)


def take(window: MainWindow, out: Path, wanted: Collection[str] = (), ending: str = "") -> None:
    """The views that are wanted, or else all."""
    makers = [editing_views, plan_views, dragging, replay_views, stock_views]
    if "risk" in wanted or not wanted:  # it takes long
        makers.append(risk_views)
    for views in makers:
        for name, widget in views(window):
            window.statusBar().clearMessage()
            if name in wanted or not wanted:
                save(widget, out / f"{name}{ending}.png")
            else:
                wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--review", metavar="PLANT", help="take every view of this plant")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent / "images")
    options = parser.parse_args()
    _application = QApplication([])
    options.out.mkdir(exist_ok=True)
    window = MainWindow()
    window.resize(1366, 730 if options.review else 860)
    window.show()
    plants = {options.review: {"light": (), "dark": ()}} if options.review else IN_THE_DOCS
    for plant, themes in plants.items():
        prepare(window, plant)
        for theme, wanted in themes.items():
            window.set_theme(theme)
            take(window, options.out, wanted, f"-{theme}" if options.review else "")
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SHOPWRIGHT_HOME"] = home
        main()
