"""What has started already, as reported from the floor."""

from collections.abc import Iterable, Iterator, Sequence

from instances.building.context import BuildContext
from instances.building.implied import implied_steps, implied_trips
from instances.building.pins import find_lot, find_task
from instances.model.open_time import FOREVER
from instances.model.parts import Mode, Need, Task
from instances.model.plant import Plant
from instances.model.schedule import Activity, Key
from instances.tables.cells import Record


def read_actuals(context: BuildContext, plant: Plant) -> tuple[Activity, ...]:
    """The actuals, each with an end. A started task keeps only the machine that it started on."""
    actuals: dict[Key, Activity] = {}
    started: set[int] = set()
    follows: list[tuple[Record, Sequence[int]]] = []  # each with the tasks that went before it
    for record in context.records["actuals"]:
        if record["kind"] == "step":
            record = record | {"from_site": "", "to_site": ""}
        elif record["kind"] != "trip":
            continue
        faults = len(context.faults)
        task = _check_names(context, plant, record)
        record = record | {"lot": plant.lot_number(record["order"], record["lot"])}
        key = _activity(record).load_key
        if key in actuals and len(context.faults) == faults:
            context.fault("actuals", record["row"], "step", "This is reported twice. Keep one row.")
        _check_times(context, plant, record)
        is_known = task.step.modes if task else record["kind"] == "trip"
        if len(context.faults) > faults or not is_known:
            continue
        is_step = task is not None and record["kind"] == "step"
        needs = _mode(task, record["resource"]).needs if task and is_step else ()
        actuals[key] = _activity(record | {"end": _end(context, plant, record, needs)})
        if task and is_step:
            _settle(task, record["resource"])
            started.add(task.index)
            follows.append((record, task.inputs))
        elif task is not None:
            follows.append((record, [task.index]))
    for record, earlier in follows:
        if skipped := [index for index in earlier if index not in started]:
            message = f"This follows {plant.tasks[skipped[0]]}, which is not reported."
            context.warn("actuals", record["row"], "step", f"{message} It counts as done.")
    rows = list(actuals.values())
    implied = implied_steps(plant, rows)
    for row in implied:
        _settle(plant.by_step[row.key], row.resource)
    rows = [*implied, *rows, *_empty_drives(context, plant, rows)]
    return *implied_trips(plant, rows), *rows


def _activity(record: Record) -> Activity:
    return Activity(*(record[name] for name in Activity._fields))


def _settle(task: Task, machine: str) -> None:
    """What has started is bound by no pin."""
    task.options = {machine: _mode(task, machine)}
    task.pin = None
    task.not_before = 0.0


def _empty_drives(
    context: BuildContext, plant: Plant, others: Iterable[Activity]
) -> Iterator[Activity]:
    """Each vehicle's last empty drive, unless a load followed. These rows are optional."""
    last: dict[str, Activity] = {}
    drives = [record for record in context.records["actuals"] if record["kind"] == "empty_trip"]
    for record in sorted(drives, key=lambda record: record["start"]):
        if unusable := _why_unusable(plant, record):
            column, reason = unusable
            context.warn("actuals", record["row"], column, f"This row is not used: {reason}.")
            continue
        way = record["from_site"], record["to_site"]
        span = record["start"], _end(context, plant, record)
        drive = Activity("empty_trip", "", "", record["resource"], *span, "", (), *way)
        last[drive.resource] = drive
    for row in others:
        if row.resource in last and row.start >= last[row.resource].start:
            del last[row.resource]
    yield from last.values()


def _why_unusable(plant: Plant, record: Record) -> tuple[str, str] | None:
    """The column that makes an empty drive's row useless, and why."""
    if record["resource"] not in plant.vehicles:
        return "resource", f"there is no vehicle '{record['resource']}'"
    for column in ("from_site", "to_site"):
        if record[column] not in plant.sites:
            return column, f"there is no site '{record[column]}'"
    if record["start"] > plant.now:
        return "start", "it starts after now"
    if record["end"] is None:
        return None if record["remaining"] else ("remaining", "it has no end and no time left")
    return ("end", "it ends before it starts") if record["end"] < record["start"] else None


def _mode(task: Task, machine: str) -> Mode:
    """An actual stands even on a machine that the routing does not name."""
    return next((mode for mode in task.step.modes if machine in mode.machines), task.step.modes[0])


def _check_names(context: BuildContext, plant: Plant, record: Record) -> Task | None:
    row = record["row"]
    resource = record["resource"]
    task = None
    if record["kind"] == "step" or record["step"]:
        task = find_task(context, plant, "actuals", record)
    else:
        find_lot(context, plant, "actuals", record)
    if (record["order"], 1) in plant.lots and not context.tables["actuals"].rows[row].get("lot"):
        message = f"{record['order']} is split into lots. With none named, this is read as lot 1."
        context.warn("actuals", row, "lot", message)
    if record["kind"] == "trip":
        context.known("actuals", row, "resource", resource, plant.vehicles, "vehicle")
        for column in ("from_site", "to_site"):
            if not record[column]:
                context.fault("actuals", row, column, "A trip needs both sites. Give this one.")
    elif resource:
        context.known("actuals", row, "resource", resource, plant.machines, "machine")
    elif task is not None and not any("" in mode.machines for mode in task.step.modes):
        context.fault("actuals", row, "resource", "This cell is empty. Give the machine.")
    for worker in record["workers"]:
        context.known("actuals", row, "workers", worker, plant.workers, "worker")
    return task


def _check_times(context: BuildContext, plant: Plant, record: Record) -> None:
    row = record["row"]
    start = record["start"]
    end = record["end"]
    if start > plant.now:
        now = plant.scale.describe(plant.now)
        message = f"This is after now ({now}). Move the setting 'now' on, or remove the row."
        context.fault("actuals", row, "start", message)
    cells = context.tables["actuals"].rows[row]
    if not (cells.get("end") or cells.get("remaining")):
        context.fault("actuals", row, "remaining", "Give an end, or the work that remains.")
    elif end is not None and end < start:
        context.fault("actuals", row, "end", "It ends before it starts. Correct either.")


def _end(context: BuildContext, plant: Plant, record: Record, needs: Iterable[Need] = ()) -> float:
    if record["end"] is not None:
        return float(record["end"])
    scale = plant.scale
    working = (record["resource"], *record["workers"]) if record["kind"] == "step" else ()
    if not all(name in plant.machines or name in plant.workers for name in working if name):
        return plant.now  # their table is missing, which is a fault already
    remaining = scale.ticks(record["remaining"] or 0.0)
    clock = plant.open_time(*working, *(need.pool for need in needs))
    end = clock.finish(scale.ticks(plant.now), remaining)
    if end == FOREVER:
        message = "This can never be done: its machine, crew and pools are never open together."
        context.fault("actuals", record["row"], "remaining", f"{message} Correct their shifts.")
        return plant.now
    return scale.time(end)
