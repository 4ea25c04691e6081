"""In words, why a step or load that was moved by hand starts later than it was meant to."""

from collections.abc import Iterator

import numpy as np

from instances import Activity, Plant, Schedule
from instances.checks import listed
from instances.model import FOREVER, Task, run_needs


def why_later(plant: Plant, schedule: Schedule, row: Activity, wish: int, timing: np.void) -> str:
    """`row` is as the new `schedule` has it, and `wish` is the start that was asked for."""
    start = int(timing["start"])
    allowed = max(wish, int(timing["ready"]), int(timing["resource_ready"]))
    needs = run_needs(plant, [row]) if row.kind == "step" else ()
    resources = [name for name in (row.resource, *row.workers, *(n.pool for n in needs)) if name]
    for moment in (wish, allowed):
        for name in resources:
            if moment < start == plant.open_time(name).next_open(moment):
                return _closed(plant, name, moment)
    if start == timing["resource_ready"]:
        reason = f"that is when {row.resource} is free and ready"
    elif start == timing["ready"]:
        reason = "that is when its input has arrived"
    else:
        reason = _other_wait(plant, schedule, row, allowed)
    closed = (name for name in resources if plant.open_time(name).next_open(wish) > wish)
    if name := next(closed, ""):
        return f"{_closed(plant, name, wish)}, and {reason.replace('that is when', 'only then')}"
    return reason


def _closed(plant: Plant, name: str, moment: int) -> str:
    """A resource that is not open at a moment, with the downtime's reason if there is one."""
    scale = plant.scale
    time = scale.time(moment)
    machine = plant.machines.get(name)
    owners = {name} if name in plant.vehicles else {name, "", machine.group if machine else ""}
    stops = (s for s in plant.downtime if s.resource in owners and s.start <= time < s.end)
    reason = next((f" ({stop.reason})" for stop in stops if stop.reason), "")
    state = "is off" if name in plant.workers else "is closed"
    if plant.open_time(name).next_open(moment) >= FOREVER:
        return f"{name} {state} from {scale.describe(time)} on{reason}"
    return f"{name} {state} at {scale.describe(time)}{reason}"


def _other_wait(plant: Plant, schedule: Schedule, row: Activity, allowed: int) -> str:
    machine = plant.machines.get(row.resource)
    if row.kind == "trip":
        return "its load would wait too long for the next step"
    for other in schedule.steps if row.workers else ():
        if other.end == row.start and (shared := set(other.workers).intersection(row.workers)):
            return f"that is when {min(shared)} is free"
    if machine and not machine.can_pause:
        clock = plant.open_time(machine.name)
        work = plant.scale.ticks(row.end - row.start)
        if clock.between(allowed, allowed + work) < work:
            return f"{machine.name} cannot pause, and would close before it is done"
    causes = list(_possible_waits(plant, plant.by_step[row.key], row))
    return f"it waits for {listed(causes, 'or') if causes else 'the rest of its run'}"


def _possible_waits(plant: Plant, task: Task, row: Activity) -> Iterator[str]:
    """The rules that bear on this step, beside its input and its machine."""
    machine = plant.machines.get(row.resource)
    if row.workers:
        yield "its crew"
    yield from (need.pool for need in run_needs(plant, [row]))
    yield from (f"stock of {item}" for item, _ in task.step.takes)
    if any(plant.tasks[index].step.max_wait is not None for index in task.outputs):
        yield "the next step, whose input may wait only so long"
    if machine and machine.maintenance_every:
        yield f"the maintenance of {machine.name}"
    if machine and machine.is_shared:
        yield f"room on {machine.name}"
    if machine and plant.setup_needs:
        yield "what its changeover needs"
