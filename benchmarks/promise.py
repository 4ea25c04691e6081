"""How long a promise takes on working plants, and how its date compares with filling gaps.

    python benchmarks/promise.py [--orders 1000] [--inquiries 4]

Each plant comes with the plan that it was made round, in which no order is late. The time is that
of `promise` with its checks and its simulation at ±20%, once the search has been loaded.
"""

import argparse
import random
import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import instances
from instances import Plant, Schedule, edits
from instances.generators.working import plant_with_plan
from simulation.promising import Promise, promise

KINDS = {
    "plain": (),
    "ovens": ("ovens",),
    "pools": ("pools",),
    "stock": ("stock",),
    "mixed": ("crews", "ovens", "trucks", "waits"),
}
SPARE_STOCK = 100  # of each item, on hand: these plants have only what their orders take


def plant_and_plan(orders: int, rules: tuple[str, ...]) -> tuple[Plant, Schedule]:
    tables, plan = plant_with_plan(random.Random(0), orders, **dict.fromkeys(rules, "yes"))
    if items := dict.fromkeys(row["item"] for row in tables["stock"].rows):
        spare = ({"item": item, "quantity": SPARE_STOCK} for item in items)
        tables = edits.append(tables, "stock", *spare)
    return instances.build(tables), plan


def in_gaps(plant: Plant, plan: Schedule, product: str) -> Promise:
    """The promise if every planned step is pinned where it is."""
    pinned = edits.append(plant.tables, "pins", *(row.pin_cells() for row in plan.steps))
    return promise(instances.build(pinned), plan, product)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orders", type=int, default=1000)
    parser.add_argument("--inquiries", type=int, default=4)
    options = parser.parse_args()
    promise(*plant_and_plan(20, ()), "WO0001")
    print("plant: seconds (median, most); days until complete in gaps / promised / safe / rushed")
    for kind, rules in KINDS.items():
        plant, plan = plant_and_plan(options.orders, rules)
        seconds = []
        dates = []
        for product in random.Random(0).sample(list(plant.routings), options.inquiries):
            began = time.perf_counter()
            answer = promise(plant, plan, product, spread=0.2)
            seconds.append(time.perf_counter() - began)
            gaps = in_gaps(plant, plan, product).completion
            times = gaps, answer.completion, answer.safe_completion, answer.rush.completion
            dates.append(" / ".join(f"{minutes / (24 * 60):.1f}" for minutes in times))
        timing = f"{statistics.median(seconds):.2f}, {max(seconds):.2f}"
        print(f"{kind}: {timing}; {', '.join(dates)}", flush=True)


if __name__ == "__main__":
    main()
