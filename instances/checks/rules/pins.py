"""Rule 1: a step has the crew, and a load the trip, that their pins say."""

from instances.checks.context import CheckContext
from instances.checks.violations import Rule
from instances.checks.wording import goods_name, listed
from instances.model.parts import TripPin
from instances.model.schedule import Activity, Key


def check_pins(context: CheckContext) -> None:
    """A step's own machine and start are checked with its assignment."""
    for task, row in zip(context.plant.tasks, context.rows, strict=True):
        if task.pin and task.pin.workers and set(row.workers) != set(task.pin.workers):
            crew = listed(row.workers) if row.workers else "nobody"
            message = f"{task} is pinned to {listed(task.pin.workers)}, but is done by {crew}."
            context.broken(Rule.PIN, row, message)
    for key, pin in context.plant.trip_pins.items():
        _check_trip(context, key, pin)


def _check_trip(context: CheckContext, key: Key, pin: TripPin) -> None:
    order, step, *lot, goal = map(str, key)
    missing = Activity("trip", order, step, "", 0, 0, lot=int(lot[0]) if lot else 0)
    load = context.schedule.by_load.get(key, missing)
    trip = f"The trip of {goods_name(load.label, step)} to {goal} is pinned"
    if load is missing:
        context.broken(Rule.PIN, load, f"{trip}, but is not made.")
    elif pin.vehicle not in ("", load.resource):
        context.broken(Rule.PIN, load, f"{trip} to {pin.vehicle}, but {load.resource} makes it.")
    elif pin.start is not None and context.ticks(pin.start) != context.ticks(load.start):
        wanted = context.at(context.ticks(pin.start))
        leaves = context.at(context.ticks(load.start))
        context.broken(Rule.PIN, load, f"{trip} to {wanted}, but leaves at {leaves}.")
