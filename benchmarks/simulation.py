"""The speed of replications and of the replay, and what the floor's policies are worth.

python benchmarks/simulation.py [replications] [policies] [jams] [replay]
"""

import argparse
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import instances
import simulation
import solvers
from instances.edits import with_setting
from instances.files.project import Project, Scenario
from instances.generators.working import plant_with_plan
from instances.tables import fingerprint
from simulation.policies.priorities import PRIORITY_RULES
from simulation.risk import compare_policies
from tests.one_at_a_time import one_at_a_time
from tests.random_plants import random_plant

_WINDOW = 1600, 900
_MACHINES = {60: 10, 200: 20, 2000: 60}  # by the number of orders
_PLANNING_ITERATIONS = 1000  # not a time limit, so that each computer simulates the same plan
_WORKING_PLANTS = {
    "plain": (),
    "ovens": ("ovens",),
    "mixed": ("crews", "trucks", "waits"),
    "everything": ("ovens", "trucks", "waits", "pools", "stock"),
}
_SPREAD = 0.2


def planned(orders: int) -> tuple[instances.Plant, instances.Schedule]:
    """A machine shop whose machines break down every 40 busy hours, and a quick plan for it."""
    tables = instances.generate("machine-shop", orders=orders, machines=_MACHINES[orders])
    machines = tables["machines"]
    machines.columns = list(dict.fromkeys([*machines.columns, "mtbf", "mttr"]))
    for row in machines.rows:
        row.update(mtbf="2400", mttr="60")
    tables = with_setting(tables, "spread", "0.2")
    plant = instances.build(tables)
    return plant, solvers.solve(plant, iterations=_PLANNING_ITERATIONS, threads=1).schedule


def working(
    kind: str, orders: int, tight: str = "no"
) -> tuple[instances.Plant, instances.Schedule]:
    """A working plant, and the plan that it was built around."""
    switches = dict.fromkeys(_WORKING_PLANTS[kind], "yes")
    tables, plan = plant_with_plan(random.Random(0), orders, tight=tight, **switches)
    return instances.build(tables), plan


def time_large_plant(kind: str) -> None:
    plant, plan = working(kind, 1000)
    results: list[float] = []
    began = time.perf_counter()
    simulation.replicate(
        plant,
        plan,
        200,
        spread=_SPREAD,
        processes=2,
        on_result=lambda _risk: results.append(time.perf_counter() - began),
    )
    print(
        f"200 replications of 1,000 orders, {kind}, on two processes: "
        f"{time.perf_counter() - began:.1f} s, the first result after {results[0]:.1f} s (target 2)"
    )


def weigh_policies() -> None:
    print("250 orders with a tight plan, 30 replications: late orders, and the mean objective")
    for kind in _WORKING_PLANTS:
        plant, plan = working(kind, 250, tight="yes")
        policies = "planned", "early", "flexible", "edd"
        results = compare_policies(plant, plan, 30, policies, spread=_SPREAD, processes=2)
        for policy, result in results.items():
            late = result.late_orders.describe()
            print(f"  {kind:<12}{policy:<10}{late:>14}{result.objective.describe():>22}")


def count_jams() -> None:
    runs = []
    for seed in range(600):
        plant = random_plant(seed, 7, all_rules=seed % 3 > 0)
        if plan := one_at_a_time(plant):
            runs += (simulation.replay(plant, plan, policy=rule) for rule in PRIORITY_RULES)
    jammed = sum(any("jammed" in warning for warning in run.warnings) for run in runs)
    print(f"Dispatch rules on random plants: {jammed} of {len(runs):,} runs jammed (target 0)")


def time_replications() -> None:
    plant, plan = planned(60)
    began = time.perf_counter()
    cpu = sum(os.times()[:4])
    simulation.replicate(plant, plan, 1000, processes=2)
    seconds = time.perf_counter() - began
    cpu = sum(os.times()[:4]) - cpu
    print(f"1,000 replications of 60 orders on two processes: {seconds:.1f} s (target 10)")
    print(f"  processor time: {cpu:.1f} s")
    for kind in ("plain", "everything"):
        time_large_plant(kind)


def replay_page(orders: int) -> Any:
    """A window that shows the replay of one replication."""
    from PySide6.QtWidgets import QApplication

    from gui.windows import MainWindow

    plant, plan = planned(orders)
    window = MainWindow()
    window.resize(*_WINDOW)
    window.show()
    scenarios = {"Plan": Scenario(plan, fingerprint(plant.tables))}
    window.document.open(Project(plant.tables, scenarios, "Plan"), None)
    window.replay_page.play_replication({"policy": "planned", "replication": 0})
    window.show_page(window.replay_page)
    while window.replay_page.recording is None:
        QApplication.processEvents()
        time.sleep(0.01)
    QApplication.processEvents()
    return window


def paint_times(window: Any, shares: Iterable[float]) -> str:
    """How long it takes to move the slider to each share of the run, and to paint all views."""
    from PySide6.QtWidgets import QApplication

    slider = window.replay_page.slider
    taken = []
    cpu = time.thread_time()
    for share in shares:
        began = time.perf_counter()
        slider.setValue(round(share * slider.maximum()))
        QApplication.processEvents()
        taken.append(1000 * (time.perf_counter() - began))
    cpu = 1000 * (time.thread_time() - cpu) / len(taken)
    median = statistics.median(taken)
    high = statistics.quantiles(taken, n=20)[-1]
    return f"median {median:.1f} ms, 95% within {high:.1f} ms, processor time {cpu:.1f} ms"


def frames_a_second(window: Any, seconds: float) -> float:
    """The frames that the map really paints while the replay plays."""
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer

    class PaintCounter(QObject):
        """Counts the frames of the widget whose events it filters."""

        frames = 0

        def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
            self.frames += event.type() == QEvent.Type.Paint
            return False

    page = window.replay_page
    counter = PaintCounter()
    loop = QEventLoop()
    page.go_to(page.recording.end / 3)
    page.map.installEventFilter(counter)
    page.play_action.trigger()
    began = time.perf_counter()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
    page.play_action.trigger()
    return counter.frames / (time.perf_counter() - began)


def time_replay() -> None:
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    window = replay_page(200)
    print(f"Replay of 200 orders: {frames_a_second(window, 5):.0f} frames a second (target 60)")
    print(f"  a frame: {paint_times(window, (n / 300 for n in range(300)))}")
    window.close()
    window = replay_page(2000)
    rng = random.Random(0)
    scrubs = paint_times(window, (rng.random() for _ in range(200)))
    print(f"A scrub of 2,000 orders (target 50 ms): {scrubs}")
    window.close()
    application.quit()


if __name__ == "__main__":
    parts = {
        "replications": time_replications,
        "policies": weigh_policies,
        "jams": count_jams,
        "replay": time_replay,
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - parts.keys():
        parser.error(f"there is no part '{min(unknown)}'")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["SHOPWRIGHT_HOME"] = home
        for name in chosen:
            parts[name]()
