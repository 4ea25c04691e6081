"""What has started already, as reported from the floor."""

from instances._build.orders import find_task
from instances._build.reading import Reading
from instances._model.parts import Mode, Task
from instances._model.plant import Plant
from instances._model.schedule import Activity
from instances._tables.cells import Record


def read_actuals(reading: Reading, plant: Plant) -> tuple[Activity, ...]:
    """The actuals, each with an end. A started task keeps only the machine that it started on."""
    actuals: dict[tuple[str, ...], Activity] = {}
    for record in reading.records["actuals"]:
        if record["kind"] not in ("step", "trip"):
            continue
        faults = len(reading.faults)
        task = _check_names(reading, plant, record)
        key = record["kind"], record["order"], record["step"], record["to_site"]
        if key in actuals:
            reading.fault("actuals", record["row"], "step", "This is reported twice. Keep one row.")
        _check_times(reading, plant, record)
        if len(reading.faults) > faults:
            continue
        record = record | {"end": _end(plant, record)}
        actuals[key] = Activity(*(record[name] for name in Activity._fields))
        if task is not None and record["kind"] == "step":
            task.options = {record["resource"]: _mode(task, record["resource"])}
            task.pin = None
    return tuple(actuals.values())


def _mode(task: Task, machine: str) -> Mode:
    """A fact stands even on a machine that the routing does not name."""
    return next((mode for mode in task.step.modes if machine in mode.machines), task.step.modes[0])


def _check_names(reading: Reading, plant: Plant, record: Record) -> Task | None:
    row, order, resource = record["row"], record["order"], record["resource"]
    task = None
    if record["kind"] == "step" or record["step"]:
        task = find_task(reading, "actuals", row, order, record["step"], plant.by_order)
    else:
        reading.known("actuals", row, "order", order, plant.orders, "order")
    if record["kind"] == "trip":
        reading.known("actuals", row, "resource", resource, plant.vehicles, "vehicle")
        for column in ("from_site", "to_site"):
            if not record[column]:
                reading.fault("actuals", row, column, "A trip needs both sites. Give this one.")
    elif resource or (task is not None and "" not in task.options):
        reading.known("actuals", row, "resource", resource, plant.machines, "machine")
    for worker in record["workers"]:
        reading.known("actuals", row, "workers", worker, plant.workers, "worker")
    return task


def _check_times(reading: Reading, plant: Plant, record: Record) -> None:
    row, start, end = record["row"], record["start"], record["end"]
    if start > plant.now:
        now = plant.scale.describe(plant.now)
        message = f"This is after now ({now}). Move the setting 'now' on, or remove the row."
        reading.fault("actuals", row, "start", message)
    if end is None and record["remaining"] is None:
        reading.fault("actuals", row, "remaining", "Give an end, or the work that remains.")
    elif end is not None and end < start:
        reading.fault("actuals", row, "end", "It ends before it starts. Correct either.")


def _end(plant: Plant, record: Record) -> float:
    if record["end"] is not None:
        return float(record["end"])
    scale = plant.scale
    working = (record["resource"], *record["workers"]) if record["kind"] == "step" else ()
    clock = plant.open_time(*working)
    return scale.time(clock.finish(scale.ticks(plant.now), scale.ticks(record["remaining"])))
