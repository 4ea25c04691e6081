"""How quickly the orders list and the dispatch lists answer: python benchmarks/lists.py [ORDERS]

It prints the processor time of each action, with its repaint. With no display, set
QT_QPA_PLATFORM=offscreen.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[1]))

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gui.gantt import Chart
from gui.lists import DispatchPanel, ListPanel, OrdersPanel, save_dispatch_lists
from instances import build, evaluate
from instances.generators.working import plant_with_plan
from simulation.explaining import Explainer


def timed(name: str, action: Callable[[], object]) -> None:
    began = time.process_time()
    action()
    QApplication.processEvents()
    print(f"{name:<44}{1000 * (time.process_time() - began):>8.0f} ms")


def time_list(panel: ListPanel, chart: Chart) -> None:
    name = panel.accessibleName()
    panel.resize(1290, 300)
    panel.show()
    QApplication.processEvents()
    timed(f"{name}: show a new plan", partial(panel.show_chart, chart))
    for heading in ("Order", "Due"):
        place = panel.source.headings.index(heading)
        sort = partial(
            panel.horizontalHeader().setSortIndicator, place, Qt.SortOrder.DescendingOrder
        )
        timed(f"{name}: sort by {heading.lower()}", sort)
    timed(f"{name}: follow a click on a bar", partial(panel.follow, chart.schedule.steps[0]))
    timed(f"{name}: filter, first letter", partial(panel.search.setText, "c"))
    timed(f"{name}: filter, a further letter", partial(panel.search.setText, "cu"))
    panel.hide()
    timed(f"{name}: a new plan while hidden", partial(panel.show_chart, chart))


def main(orders: int) -> None:
    QApplication([])
    tables, schedule = plant_with_plan(Random(1), orders)
    for number, row in enumerate(tables["orders"].rows):
        row["customer"] = f"Customer {number % 70}"
    plant = build(tables)
    chart = Chart(plant, schedule, evaluate(plant, schedule))
    print(f"{orders:,} orders, {len(plant.tasks):,} steps, {len(plant.machines)} machines")
    for panel in (OrdersPanel(), DispatchPanel()):
        time_list(panel, chart)
    with tempfile.TemporaryDirectory() as folder:
        save = partial(save_dispatch_lists, plant, schedule, plant.machines, Path(folder, "a.pdf"))
        timed("All dispatch lists as a PDF", save)
    explainer = Explainer(plant, schedule)
    for which, order in zip(("first", "a further"), plant.orders, strict=False):
        timed(f"Why late: the sum for {which} order", partial(explainer.time_split, order))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
