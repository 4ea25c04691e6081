"""Taking orders that are over out of the tables, with nothing changed for the others."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from instances import Plant, Schedule, Tables, edits
from instances.files import without_orders
from instances.model import STOCK_TOLERANCE, lot_completions, machine_runs


def retire(
    plant: Plant, tables: Tables, done: Collection[str], withdrawn: Collection[str]
) -> Tables:
    """The plant's `tables` without these orders, but with stock and vehicles as they left them.

    Of those that are `done`, some stay for now, as the plan to come still depends on them.
    """
    facts = Schedule(plant.actuals)
    leaving = ({*done} - {*_still_needed(plant, facts)}) | {*withdrawn}
    changes = _stock_changes(plant, facts)
    on_hand = _on_hand(plant)
    # What one order took may have been made by another, which stays: then so must the taker.
    while short := _short_items(on_hand, [changes[name] for name in leaving]):
        takers = {name for name in leaving if any(changes[name][item] < 0 for item in short)}
        if takers <= {*withdrawn}:
            break
        leaving -= takers - {*withdrawn}
    if not leaving or leaving == plant.orders.keys():  # a plant must have an order
        return tables
    tables = _with_stock(plant, tables, [changes[name] for name in leaving])
    if drives := list(_last_drives(plant, leaving)):
        tables = edits.append(tables, "actuals", *drives)
    return without_orders(tables, leaving)


def _still_needed(plant: Plant, facts: Schedule) -> Iterator[str]:
    """Orders whose output or last family is yet to be used, or whose work a stop depends on."""
    for task in plant.tasks:
        if any(plant.tasks[taker].key not in facts.by_step for taker in task.outputs):
            yield task.order.name
    for name, runs in machine_runs(plant, facts).items():
        machine = plant.machines[name]
        has_setups = any(owner in (name, machine.group) for owner, *_ in plant.setups)
        if machine.maintenance_every and machine.maintenance_rate:
            yield from (row.order for run in runs for row in run.steps)
        elif runs and (has_setups or machine.must_use or "setup_count" in plant.objective):
            yield runs[-1].steps[0].order


def _stock_changes(plant: Plant, facts: Schedule) -> dict[str, dict[str, float]]:
    """What each order has added to the stock of each item so far."""
    changes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    items = {*plant.taken_items, *(delivery.item for delivery in plant.stock)}
    for task in plant.tasks if items else ():
        if row := facts.by_step.get(task.key):
            for item, quantity in task.takes:
                changes[row.order][item] -= quantity
            for item, quantity in task.gives if row.end <= plant.now else ():
                changes[row.order][item] += quantity
    for lot, done in lot_completions(plant, facts).items():
        if lot.to_stock and lot.product in items and done <= plant.now:
            changes[lot.name][lot.product] += lot.quantity
    return changes


def _on_hand(plant: Plant) -> dict[str, float]:
    return _summed([{row.item: row.quantity} for row in plant.stock if row.at <= plant.now])


def _summed(changes: list[dict[str, float]]) -> dict[str, float]:
    total: dict[str, float] = defaultdict(float)
    for change in changes:
        for item, quantity in change.items():
            total[item] += quantity
    return total


def _short_items(on_hand: dict[str, float], changes: list[dict[str, float]]) -> list[str]:
    total = _summed([on_hand, *changes])
    return [item for item, quantity in total.items() if quantity < -STOCK_TOLERANCE]


def _with_stock(plant: Plant, tables: Tables, changes: list[dict[str, float]]) -> Tables:
    """Of an item that has changed, one row stands for all that has come by now."""
    changed = {item for item, quantity in _summed(changes).items() if quantity}
    if not changed:
        return tables
    total = _summed([_on_hand(plant), *changes])
    past = {
        ("stock", row.row) for row in plant.stock if row.item in changed and row.at <= plant.now
    }
    rows = [{"item": item, "quantity": max(round(total[item], 9), 0)} for item in sorted(changed)]
    return edits.append(edits.remove(tables, past), "stock", *rows)


def _last_drives(plant: Plant, leaving: Collection[str]) -> Iterator[dict[str, object]]:
    """An empty drive says where a vehicle is, once the load of its last trip is forgotten."""
    drives = sorted((row for row in plant.actuals if row.kind != "step"), key=lambda row: row.start)
    for vehicle, last in {row.resource: row for row in drives}.items():
        loads = [row for row in drives if (row.resource, row.start) == (vehicle, last.start)]
        if all(row.order in leaving for row in loads):
            empty = last._replace(kind="empty_trip", order="", step="", batch="", lot=0)
            yield empty.cells()
