"""The frozen span: the next hours of an old plan, which a solve leaves alone."""

from dataclasses import replace

from instances import Activity, Plant, Schedule, check
from instances.model import Pin, Task, TripPin, format_duration, some_of
from solvers.solving.frozen_rows import is_frozen, stays_frozen


def is_left_behind(plant: Plant, old: Schedule) -> bool:
    """Whether work is under way, and some step to come is overdue or new to the old plan."""
    begun = {row.key for row in plant.actuals if row.kind == "step"}
    rows = (old.by_step.get(task.key) for task in plant.tasks if task.key not in begun)
    return plant.now > 0 and any(row is None or row.start < plant.now for row in rows)


def carried_over(plant: Plant, old: Schedule) -> Schedule:
    """The old choices and sequences with all that the plant has gained. It may break rules.

    Nothing starts earlier than it did. Overdue work waits behind the frozen work, and so does a
    frozen step that would be very late, with all that depends on it. New work comes last.
    """
    if not check(plant, old):
        return old
    from solvers.solving.carrying import retimed

    return retimed(plant, old)


def frozen_notes(plant: Plant, old: Schedule | None, new: Schedule) -> list[str]:
    """What the frozen span of the `old` plan has had to give up in the `new` one, if anything."""
    begun = {row.load_key for row in plant.actuals}
    pairs = [
        (was, row)
        for was in (old.steps if old and plant.frozen else ())
        if is_frozen(plant, was) and was.load_key not in begun
        if (row := new.by_step.get(was.key))
    ]
    changed = [
        (was, row) for was, row in pairs if (was.resource, was.start) != (row.resource, row.start)
    ]
    if not changed:
        return []
    kept = len(pairs) - len(changed)
    notes = [f"The frozen span could not be kept whole: {kept} of its {len(pairs)} steps stay."]
    if slipped := [(was, row) for was, row in changed if stays_frozen(plant, was, row)]:
        most = plant.scale.rounded(max(row.start - was.start for was, row in slipped))
        late = format_duration(plant.scale, most)
        notes.append(f"On their machines, but up to {late} later: {_named(plant, slipped)}.")
    if moved := [pair for pair in changed if not stays_frozen(plant, *pair)]:
        notes.append(f"Planned anew: {_named(plant, moved)}.")
    return notes


def _named(plant: Plant, pairs: list[tuple[Activity, Activity]]) -> str:
    rows = sorted((was for was, _ in pairs), key=lambda row: row.start)
    return some_of([str(plant.by_step[row.key]) for row in rows])


def pinned_plant(plant: Plant, old: Schedule, carried: Schedule) -> Plant:
    """The plant with no span, but with pins that hold what `carried` has kept of its work.

    No later or new step may enter the span. Those that have lost their place in it may.
    """
    begun = {row.load_key for row in plant.actuals}
    until = plant.scale.rounded(plant.now + plant.frozen)

    def is_held(was: Activity | None, row: Activity) -> bool:
        return bool(was and is_frozen(plant, was) and stays_frozen(plant, was, row))

    def fixed(task: Task) -> Task:
        was = old.by_step.get(task.key)
        row = carried.by_step[task.key]
        if row.load_key in begun:
            return task
        if is_held(was, row):
            pin = Pin(row.resource, row.start, task.pin.row if task.pin else -1, row.workers)
            return replace(task, options={row.resource: task.options[row.resource]}, pin=pin)
        if was and was.start < until:
            return task
        return replace(task, not_before=max(task.not_before, min(until, row.start)))

    trip_pins = {
        row.load_key: TripPin(row.resource, row.start, -1)
        for row in carried.loads
        if row.load_key not in begun and is_held(old.by_load.get(row.load_key), row)
    }
    tasks = tuple(map(fixed, plant.tasks))
    return replace(plant, frozen=0.0, tasks=tasks, trip_pins=plant.trip_pins | trip_pins)
