"""How long a morning takes, day after day, while the actuals pile up.

Each morning's export has the steps of the day before as completed, but for a few, and as many new
orders as were finished. It is taken once with the finished orders kept, as with no export that
ends them, and once with them leaving. Times are CPU seconds.

    python -m benchmarks.mornings [--orders 250 1000] [--days 5] [--iterations 50000]
"""

import argparse
import csv
import random
import tempfile
import time
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from instances import Plant, Schedule, build, check
from instances.files import read_order_export
from instances.generators.working import plant_with_plan
from instances.reading import Choices
from simulation.replanning import Facts, floor_progress, likely_now, next_morning

_RULES = {"crews": "yes", "ovens": "yes", "trucks": "yes"}
_BEHIND = 0.01  # the share of the day's steps that the export has as still open
_DAYS_SPARE = 4  # a new order is due so long after the end of the plan
_DAY = 24 * 60
_FROZEN = 8 * 60


def write_export(plant: Plant, plan: Schedule, now: float, path: Path, keeps: bool) -> None:
    """With `keeps`, it has the new orders and the day's exceptions alone."""
    chance = random.Random(now)
    routings = {(row["product"], row["step"]): row for row in plant.tables["routings"].rows}
    end = max(row.end for row in plan.steps)
    rows = []
    for name, tasks in plant.by_order.items():
        planned = [plan.by_step[task.key] for task in tasks]
        steps = [routings[task.order.product, task.step.name] for task in tasks]
        cells = [(step["step"], step["machine"], step["duration"]) for step in steps]
        done = [row.end <= now for row in planned]
        last = sum(done) - 1
        if last >= 0 and planned[last].end > plant.now and chance.random() < _BEHIND * len(tasks):
            done[last] = False
        due = plant.scale.date(tasks[0].order.due or now)
        if not (keeps and all(done)):
            states = ("Completed" if is_done else "Open" for is_done in done)
            rows += [(name, *row, due, state) for row, state in zip(cells, states, strict=True)]
        if all(done) and planned[-1].end > plant.now:
            due = plant.scale.date(end + _DAYS_SPARE * _DAY)
            rows += [(f"{name}+", *row, due, "Open") for row in cells]
    with path.open("w", newline="", encoding="utf-8") as stream:
        header = "Work order", "Op no.", "Work centre", "Run time (min)", "Due date", "Status"
        csv.writer(stream).writerows([header, *rows])


def live(orders: int, days: int, iterations: int, keeps: bool, path: Path) -> None:
    """Print a row for each morning."""
    tables, plan = plant_with_plan(random.Random(1), orders, **_RULES)
    plant = build(tables)
    for day in range(1, days + 1):
        now = likely_now(plant, plan, datetime.min)
        write_export(plant, plan, now, path, keeps)
        marks = [time.process_time()]
        export = read_order_export(plant, path, Choices(), keeps)
        marks.append(time.process_time())
        Facts(floor_progress(plant, plan, now, (), export))
        marks.append(time.process_time())
        morning = next_morning(
            plant, plan, now, (), export, _FROZEN, iterations=iterations, threads=1
        )
        marks.append(time.process_time())
        plant = build(morning.tables)
        plan = morning.result.schedule
        assert not check(plant, plan)
        seconds = [f"{later - earlier:.2f}" for earlier, later in pairwise(marks)]
        late = len(morning.outlook.named("became late", "new, and late", "still late"))
        cells = orders, "kept" if keeps else "leave", day, len(plant.actuals), *seconds, late
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orders", type=int, nargs="+", default=[250, 1000])
    parser.add_argument("--days", type=int, default=5)
    parser.add_argument("--iterations", type=int, default=50_000)
    options = parser.parse_args()
    print("| orders | finished | day | actuals | reading | a correction | replanning | late |")
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for orders in options.orders:
            for keeps in (True, False):
                live(orders, options.days, options.iterations, keeps, Path(folder, "export.csv"))


if __name__ == "__main__":
    main()
