"""Whether `advise` finds a bottleneck that is put into a working plant, and how long it takes.

    python benchmarks/advise.py [--cases oven welder truck tool delivery none]

Each plant can be on time as it is generated. One thing is then taken away, the plant is solved, and
the first piece of advice should name that thing. With "none", nothing is taken away.
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parents[1]))

import shopwright
from instances import Tables, edits

ORDERS = 250  # a much smaller plant has only one oven to take away
SOLVING_ITERATIONS = 500_000  # some seconds, as a planner would give it


class Case(NamedTuple):
    """The generator's rules, the resource that is made short, and how."""

    rules: tuple[str, ...]
    resource: str
    shorten: Callable[[Tables], Tables]


def without_last(table: str, column: str, value: str) -> Callable[[Tables], Tables]:
    """Takes away the last row that has this cell."""

    def shorten(tables: Tables) -> Tables:
        rows = [index for index, row in enumerate(tables[table].rows) if row.get(column) == value]
        return edits.remove(tables, {(table, rows[-1])})

    return shorten


def with_one_scarce_tool(tables: Tables) -> Tables:
    """Both saws need it."""
    rows = [
        row | {"needs": "Gauge"} if row["machine"] == "Saw" else row
        for row in tables["routings"].rows
    ]
    return edits.append(edits.with_rows(tables, "routings", rows), "pools", {"pool": "Gauge"})


def with_one_small_truck(tables: Tables) -> Tables:
    """It takes one order at a time."""
    return edits.with_rows(tables, "vehicles", [tables["vehicles"].rows[0] | {"capacity": "1"}])


def with_late_delivery(tables: Tables) -> Tables:
    """One order in ten needs a casting, and these all come after four days."""
    orders = tables["orders"].rows[::10]
    needs = ({"product": row.get("product", row["order"]), "item": "Casting"} for row in orders)
    delivery = {"item": "Casting", "quantity": len(orders), "at": 4 * 24 * 60}
    return edits.append(edits.append(tables, "materials", *needs), "stock", delivery)


CASES = {
    "oven": Case(("ovens",), "Oven", without_last("machines", "group", "Oven")),
    "welder": Case(("crews",), "welder", without_last("workers", "skills", "welder")),
    "truck": Case(("trucks",), "Trucks", with_one_small_truck),
    "tool": Case((), "Gauge", with_one_scarce_tool),
    "delivery": Case((), "Casting", with_late_delivery),
    "none": Case(("ovens", "trucks", "pools", "waits", "stock"), "", lambda tables: tables),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", nargs="+", choices=CASES, default=["oven", "welder", "none"])
    parser.add_argument("--iterations", type=int, help="for each final search, instead of 45 s")
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    for name in options.cases:
        case = CASES[name]
        switches = dict.fromkeys((*case.rules, "tight"), "yes")
        tables = shopwright.generate("working-plant", seed=0, orders=ORDERS, **switches)
        plant = shopwright.build(case.shorten(tables))
        plan = shopwright.solve(plant, iterations=SOLVING_ITERATIONS).schedule
        began = time.perf_counter()
        advice = shopwright.advise(
            plant, plan, iterations=options.iterations, processes=options.processes
        )
        seconds = time.perf_counter() - began
        resources = [remedy.resource for remedy in advice.changes]
        rank = resources.index(case.resource) + 1 if case.resource in resources else "none"
        tried = len(advice.changes) + len(advice.others)
        print(
            f"{name}: {seconds:.0f} s, {tried} changes tried, {advice.untried} untried, "
            f"{advice.late_orders} late as it is, rank of the bottleneck: {rank}"
        )
        for remedy in advice.changes:
            print(f"  {remedy.description}", flush=True)


if __name__ == "__main__":
    main()
