"""Pins that cannot be kept."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from instances._model.parts import Task
from instances._model.plant import Plant
from instances._tables.faults import Fault


def pin_faults(plant: Plant) -> Iterator[Fault]:
    pinned = {
        task.index: plant.scale.ticks(task.pin.start)
        for task in plant.tasks
        if task.pin and task.pin.start is not None and task.options
    }
    if pinned:
        yield from _too_early(plant, pinned)
        yield from _on_machines(plant, pinned)


def _fault(plant: Plant, task: Task, message: str) -> Fault:
    assert task.pin is not None
    return plant.tables["pins"].fault(task.pin.row, "start", f"{message} Move or remove the pin.")


def _when(plant: Plant, ticks: int) -> str:
    return plant.scale.describe(plant.scale.time(ticks))


def _earliest_end(plant: Plant, task: Task, start: int) -> int:
    ends = (
        plant.open_time(machine).finish(start, plant.work(task, machine, task.step.crew_max))
        for machine in task.options
    )
    return min(ends, default=start)


def _too_early(plant: Plant, pinned: dict[int, int]) -> Iterator[Fault]:
    ticks = plant.scale.ticks
    ended = {(row.order, row.step): ticks(row.end) for row in plant.actuals if row.kind == "step"}
    usable: dict[int, int] = {}
    for task in (plant.tasks[index] for index in plant.flow_order):
        start, reason = ticks(task.order.release), "its order is released"
        for index in task.inputs:
            if usable.get(index, 0) > start:
                start, reason = usable[index], f"its input from {plant.tasks[index]} can be there"
        if pinned.get(task.index, start) < start:
            yield _fault(plant, task, f"This is before {reason}, at {_when(plant, start)}.")
        start = pinned.get(task.index, max(start, ticks(plant.now)))
        end = ended[task.key] if task.key in ended else _earliest_end(plant, task, start)
        usable[task.index] = end + ticks(task.step.transfer)


def _on_machines(plant: Plant, pinned: dict[int, int]) -> Iterator[Fault]:
    by_machine = defaultdict(list)
    for index, start in pinned.items():
        task = plant.tasks[index]
        end = _earliest_end(plant, task, start)
        if end > start and all(plant.open_time(m).next_open(start) > start for m in task.options):
            yield _fault(plant, task, f"No machine that can do {task} is open then.")
        elif len(task.options) == 1 and "" not in task.options:
            by_machine[next(iter(task.options))].append((start, end, index))
    for name, runs in by_machine.items():
        for (start, end, first), (next_start, _, second) in pairwise(sorted(runs)):
            if next_start < end and not (plant.machines[name].batches and start == next_start):
                message = f"This clashes with the pin of {plant.tasks[first]}, which has {name} until {_when(plant, end)}."
                yield _fault(plant, plant.tasks[second], message)
