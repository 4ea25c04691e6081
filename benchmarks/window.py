"""How quick the window is on a large plant: opening, solving, panning, zooming and dragging.

    python benchmarks/window.py [--orders N] [--machines N]

It generates a machine shop, by default one of about 10,000 steps. With no display, set
QT_QPA_PLATFORM=offscreen. Solve something once before, so that the search is compiled.
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

SIZES = ((1366, 768), (1920, 1080))
SOLVE_SECONDS = 10
DRAGS = 20
OPENINGS = 3
_OPENING = """
import os, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import main
from gui.windows import open_window

application = QApplication([])
window = open_window(application, sys.argv[1] if sys.argv[1:] else None)
QTimer.singleShot(0, lambda: (window.grab(), print(flush=True), window.close(), os._exit(0)))
application.exec()
"""


def report(what: str, seconds: list[float], target: float | None) -> None:
    ordered = sorted(1000 * taken for taken in seconds)
    high = ordered[min(int(0.95 * len(ordered)), len(ordered) - 1)]
    figures = " | ".join(
        f"{figure:.0f}" for figure in (statistics.median(ordered), high, ordered[-1])
    )
    print(f"| {what} | {figures} | {f'{target:g}' if target else ''} |", flush=True)


def opening(*arguments: str) -> float:
    """From the start of the process until the window is painted."""
    began = time.perf_counter()
    command = [sys.executable, "-c", _OPENING, *arguments]
    with subprocess.Popen(command, cwd=sys.path[0], stdout=subprocess.PIPE) as process:
        if not process.stdout.readline():
            sys.exit("The window did not open.")
        return time.perf_counter() - began


def wait_until(done: Callable[[], object]) -> None:
    from PySide6.QtCore import QEventLoop, QTimer

    loop = QEventLoop()
    timer = QTimer(interval=1)
    timer.timeout.connect(lambda: done() and loop.quit())
    timer.start()
    loop.exec()
    timer.stop()


def rest(seconds: float) -> None:
    until = time.perf_counter() + seconds
    wait_until(lambda: time.perf_counter() > until)


def pauses_while_solving(window) -> list[float]:
    """The gaps between the beats of a 1 ms timer, from Solve until the plan has been shown."""
    beats = [time.perf_counter()]

    def beat(done: bool) -> bool:
        beats.append(time.perf_counter())
        return done

    window.document.settings["time_limit"] = SOLVE_SECONDS
    window.solving.solve_action.trigger()
    wait_until(lambda: beat(not window.solving.running))
    until = time.perf_counter() + 1.5
    wait_until(lambda: beat(time.perf_counter() > until))
    return [later - earlier for earlier, later in pairwise(beats)]


def frames(gantt) -> list[float]:
    """Zoom from the whole plan down to hours, panning both ways at each scale, and out again."""
    bar = gantt.verticalScrollBar()
    times = []

    def frame(change: Callable[[], None]) -> None:
        began = time.perf_counter()
        change()
        gantt.viewport().repaint()
        gantt.overview.repaint()
        times.append(time.perf_counter() - began)

    def pan() -> None:
        gantt.pan(12)
        bar.setValue((bar.value() + 8) % (bar.maximum() + 1))

    gantt.fit()
    for factor in [1.12] * 50 + [1 / 1.12] * 50:
        frame(lambda factor=factor: gantt.zoom_by(factor))
        for _ in range(4):
            frame(pan)
    return times


def drags(window) -> dict[str, list[float]]:
    """Drag steps by up to 150 pixels with no rest on the way, and time what follows the release."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    page = window.plan_page
    chance = random.Random(1)
    gantt = page.gantt
    left = Qt.MouseButton.LeftButton
    marks = {}

    def mark(name: str) -> None:
        (gantt.viewport() if name == "chart" else page.figures).repaint()
        marks.setdefault(name, time.perf_counter())

    page.moving.previewed.connect(lambda: mark("chart"))
    page.moving.evaluated.connect(lambda: mark("figures"))
    page.moving.moved.connect(lambda _: mark("stored"))
    times: dict[str, list[float]] = {"chart": [], "figures": [], "stored": []}
    gantt.fit()
    gantt.zoom_by(30)
    while len(times["stored"]) < DRAGS:
        step = chance.choice(page.chart.schedule.steps)
        gantt.reveal(step)
        grip = gantt.picture.rectangle(*gantt.picture.find(step)).center().toPoint()
        goal = grip + QPoint(chance.randint(10, 150), 0)
        QTest.mousePress(gantt.viewport(), left, pos=grip)
        rest(1.0)
        QTest.mouseMove(gantt.viewport(), goal)
        marks.clear()
        began = time.perf_counter()
        QTest.mouseRelease(gantt.viewport(), left, pos=goal)
        wait_until(lambda: not page.moving.dropped)
        for name in times if "stored" in marks else ():
            times[name].append(marks[name] - began)
    return times


def write_plant(folder: Path, sizes: dict[str, int]) -> str:
    import instances

    tables = instances.generate("machine-shop", **sizes)
    instances.write_tables(tables, folder)
    plant = instances.build(tables)
    counts = len(plant.orders), len(plant.tasks), len(plant.machines)
    print("{:,} orders and {:,} steps on {} machines\n".format(*counts))
    return str(folder)


def measure(plant: str) -> None:
    print("| in milliseconds | median | 95% | worst | target |\n|---|---|---|---|---|")
    report("opening the window", [opening() for _ in range(OPENINGS)], 2000)
    report("opening it with the plant", [opening(plant) for _ in range(OPENINGS)], 2000)

    from PySide6.QtWidgets import QApplication

    from gui.windows import open_window

    window = open_window(QApplication([]), plant)
    window.resize(*SIZES[0])
    wait_until(lambda: window.document.plant)
    rest(2)
    report("pause of the event loop while solving", pauses_while_solving(window), 100)
    page = window.plan_page
    page.gantt.fit()
    report("the same with the whole plan in sight", pauses_while_solving(window), 100)
    for width, height in reversed(SIZES):
        window.resize(width, height)
        rest(1)
        report(f"frame of pan and zoom, {width}×{height}", frames(page.gantt), 16.7)
    page.display.arranging.fold_centres.trigger()
    rest(1)
    report("the same with the work centres folded", frames(page.gantt), 16.7)
    page.display.arranging.unfold.trigger()
    times = drags(window)
    report("drag: until the re-timed chart is painted", times["chart"], 100)
    report("drag: until its figures are shown", times["figures"], None)
    report("drag: until it is checked and stored", times["stored"], None)
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orders", type=int, default=2000)
    parser.add_argument("--machines", type=int, default=60)
    sizes = vars(parser.parse_args())
    with tempfile.TemporaryDirectory() as home:
        os.environ["SHOPWRIGHT_HOME"] = home
        measure(write_plant(Path(home, "plant"), sizes))
