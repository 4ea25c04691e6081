"""Pins, and finding the task that a row of pins or actuals names."""

from collections.abc import Iterator, Sequence
from itertools import filterfalse

from instances.building.context import BuildContext, from_record
from instances.building.orders import MOST_NAMED
from instances.checks.wording import listed
from instances.model.parts import Order, Pin, Task
from instances.model.plant import Plant
from instances.tables.cells import Record


def find_lot(context: BuildContext, plant: Plant, table: str, record: Record) -> Order | None:
    """The lot that a row names, or None and a fault."""
    row = record["row"]
    name = record["order"]
    if not context.known(table, row, "order", name, plant.orders, "order"):
        return None
    lot = plant.lots.get((name, plant.lot_number(name, record["lot"])))
    if lot is None and (tasks := plant.by_order[name]):
        count = tasks[-1].order.lot
        has = f"has {count} lots" if count else "is not split into lots"
        context.fault(table, row, "lot", f"{name} {has}. Correct this, or its lot_size.")
    return lot


def find_task(context: BuildContext, plant: Plant, table: str, record: Record) -> Task | None:
    """The task that a row names, or None and a fault."""
    lot = find_lot(context, plant, table, record)
    if lot is None or not plant.by_lot[lot]:
        return None
    steps = {task.step.name: task for task in plant.by_lot[lot]}
    name = record["step"]
    context.known(table, record["row"], "step", name, steps, f"step of {lot.name} called")
    return steps.get(name)


def pin_records(context: BuildContext) -> Iterator[Record]:
    """The rows of pins, one for each step and each load."""
    given = (column for column in ("lot", "to_site") if column in context.tables["pins"].columns)
    return context.distinct("pins", "order", "step", *given)


def is_trip_pin(record: Record) -> bool:
    """Whether a row of pins is about the load that comes from its step, and not the step."""
    return bool(record["to_site"] or record["vehicle"])


def apply_pins(context: BuildContext, plant: Plant) -> None:
    """Give the tasks their pins. A row with only `not_before` fixes nothing, and makes no Pin."""
    for record in filterfalse(is_trip_pin, pin_records(context)):
        task = find_task(context, plant, "pins", record)
        if task is None:
            continue
        row = record["row"]
        start = record["start"]
        task.not_before = max(record["not_before"] or 0.0, 0.0)
        if start is not None and start < task.not_before:
            limit = "not_before" if task.not_before else "the plant's start"
            context.fault("pins", row, "start", f"This is before {limit}. Move it later.")
            continue
        if record["machine"]:
            _fix_machine(context, plant, task, record)
        if record["workers"] and not _fix_crew(context, plant, task, record):
            continue
        is_fixed = record["machine"] or record["workers"] or start is not None
        if is_fixed or record["not_before"] is None:
            task.pin = from_record(Pin, record)


def _fix_machine(context: BuildContext, plant: Plant, task: Task, record: Record) -> None:
    row = record["row"]
    machine = record["machine"]
    if not context.known("pins", row, "machine", machine, plant.machines, "machine"):
        return
    if machine in task.options:
        task.options = {machine: task.options[machine]}
    elif task.options:
        allowed = ", ".join(name or "no machine" for name in list(task.options)[:MOST_NAMED])
        message = f"{machine} cannot do {task}. Pin it to one of: {allowed}."
        context.fault("pins", row, "machine", message)


def _fix_crew(context: BuildContext, plant: Plant, task: Task, record: Record) -> bool:
    """Keep the task where its crew works. False, with a fault, if they cannot do it."""
    row = record["row"]
    names = record["workers"]
    if not all(context.known("pins", row, "workers", n, plant.workers, "worker") for n in names):
        return False
    if objection := _crew_objection(plant, task, names):
        context.fault("pins", row, "workers", objection)
        return False
    task.options = {name: task.options[name] for name in _machines_for(plant, task, names)}
    return True


def _crew_objection(plant: Plant, task: Task, names: Sequence[str]) -> str:
    """Why these workers cannot be a task's crew, with what to do; empty if they can."""
    step = task.step
    if not step.skill:
        return f"There is no crew for {task}, as it has no skill. Empty this cell."
    if unskilled := [name for name in names if step.skill not in plant.workers[name].skills]:
        return f"{unskilled[0]} lacks the skill '{step.skill}' for {task}. Choose another."
    if len(set(names)) < len(names):
        return "This names a worker twice. Name each once."
    if not step.crew_min <= len(names) <= step.crew_max:
        wanted = " to ".join(map(str, sorted({step.crew_min, step.crew_max})))
        return f"The crew of {task} is {wanted}, not {len(names)}. Name as many."
    machines = _machines_for(plant, task, names)
    if task.options and not machines:
        return f"No machine for {task} is at a site where {listed(names)} can work."
    return ""


def _machines_for(plant: Plant, task: Task, crew: Sequence[str]) -> list[str]:
    sites = {plant.workers[name].site for name in crew} - {""}
    return [name for name in task.options if not name or sites <= {plant.site_of(name)}]
