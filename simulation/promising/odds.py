"""The date that holds nine times in ten, from runs of the part of the plan that can delay it."""

import math
from collections.abc import Callable

from instances import InputError, Plant, Schedule, Tables, build, edits
from simulation.running.simulator import Simulator
from simulation.work.durations import SampledDurations

_SURENESS = 0.9
# Unless told otherwise it simulates about so many steps in all, which takes under a second.
_STEPS = 30_000
_FEWEST_REPLICATIONS = 10
_MOST_REPLICATIONS = 200


def completions_of(
    order: str,
    plant: Plant,
    schedule: Schedule,
    luck: tuple[float, int],
    replications: int | None,
    should_stop: Callable[[], bool],
) -> list[float]:
    """An order's completion in each replication of a plan. `luck` is the spread and the seed."""
    plant, schedule = leading_part(plant, schedule, order)
    if replications is None:
        replications = _STEPS // len(plant.tasks)
        replications = min(max(replications, _FEWEST_REPLICATIONS), _MOST_REPLICATIONS)
    simulator = Simulator(plant, schedule)
    completions = []
    for number in range(replications):
        run = simulator.run(SampledDurations(plant, *luck, number), "planned")
        completions.append(run.evaluation.completions[order])
        if should_stop():
            break
    return completions


def safe_date(completions: list[float]) -> float:
    """The earliest of these that one more run would keep nine times in ten.

    That run is as likely to fall into any of the gaps, of which there is one more than dates.
    """
    rank = math.ceil(_SURENESS * (len(completions) + 1) - 1e-9)
    return sorted(completions)[min(rank, len(completions)) - 1]


def leading_part(plant: Plant, schedule: Schedule, order: str) -> tuple[Plant, Schedule]:
    """Without the orders that begin after this one has ended.

    A floor that keeps to the plan's sequences lets none of them ahead of it.
    """
    rows = schedule.steps + schedule.loads
    end = max(row.end for row in rows if row.order == order)
    kept = {row.order for row in rows if row.start <= end}
    taken = set(plant.taken_items)
    kept.update(name for name, other in plant.orders.items() if other.product in taken)
    kept.update(task.order.name for task in plant.tasks if task.step.gives)
    if len(kept) == len(plant.orders):
        return plant, schedule
    try:
        part = build(_tables_of(plant, kept), plant.name)
    except InputError:  # a machine that must be used, say, may have nothing left to do
        return plant, schedule
    return part, Schedule(row for row in rows if row.order in kept)


def _tables_of(plant: Plant, orders: set[str]) -> Tables:
    tables = plant.tables
    products = {plant.orders[name].product for name in orders}
    for name, column, kept in (
        ("pins", "order", orders),
        ("actuals", "order", orders | {""}),
        ("routings", "product", products),
        ("materials", "product", products),
    ):
        if name in tables:
            rows = [row for row in tables[name].rows if row.get(column, "").strip() in kept]
            tables = edits.with_rows(tables, name, rows)
    rows = [
        tables["orders"].rows[order.row]
        | {"feeds": "|".join(fed for fed in order.feeds if fed in orders)}
        for order in plant.orders.values()
        if order.name in orders
    ]
    filled = [{column: text for column, text in row.items() if text} for row in rows]
    return edits.with_rows(tables, "orders", filled)
