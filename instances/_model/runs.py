"""What follows from a schedule on each machine: its runs, their setups, and maintenance stops."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from instances._model.parts import Machine
from instances._model.plant import Plant
from instances._model.schedule import Activity, Schedule


class Run(NamedTuple):
    """One step or one batch on a machine. Times are ticks; `setup` includes `batch_setup`."""

    steps: list[Activity]
    start: int
    end: int
    family: str
    setup: int
    cost: float
    changes_family: bool


class Stop(NamedTuple):
    """A maintenance stop, in ticks of its machine's open time."""

    start: int
    end: int


def machine_runs(plant: Plant, schedule: Schedule) -> dict[str, list[Run]]:
    """Every machine's runs in time order. Steps that the plant does not know are passed over."""
    grouped: dict[str, dict[object, list[Activity]]] = defaultdict(dict)
    for step in schedule.steps:
        machine = plant.machines.get(step.resource)
        if machine is not None and (step.order, step.step) in plant.by_step:
            key = step.batch if machine.batches and step.batch else step
            grouped[step.resource].setdefault(key, []).append(step)
    return {
        name: _runs(plant, machine, list(grouped[name].values()))
        for name, machine in plant.machines.items()
    }


def _runs(plant: Plant, machine: Machine, groups: list[list[Activity]]) -> list[Run]:
    ticks = plant.scale.ticks
    groups.sort(key=lambda steps: (steps[0].start, steps[0].end))
    setups: dict[tuple[str, str], tuple[int, float]] = {}
    runs = []
    before = ""
    for steps in groups:
        first = steps[0]
        family = plant.by_step[first.order, first.step].step.family
        if (before, family) not in setups:
            time, cost = plant.changeover(machine.name, before, family)
            setups[before, family] = ticks(time + machine.batch_setup), cost + machine.batch_cost
        setup, cost = setups[before, family]
        runs.append(
            Run(steps, ticks(first.start), ticks(first.end), family, setup, cost, family != before)
        )
        before = family
    return runs


def run_work(plant: Plant, machine: Machine, run: Run) -> int:
    """The ticks of work that a run needs."""
    tasks = ((plant.by_step[step.order, step.step], len(step.workers)) for step in run.steps)
    works = [
        plant.work(task, machine.name, crew) for task, crew in tasks if machine.name in task.options
    ]
    return max(works, default=0) if machine.kind == "parallel_batch" else sum(works)


def maintenance_stops(plant: Plant, machine: Machine, runs: list[Run]) -> Iterator[Stop]:
    """The stops, of no length too, that come before the end of a machine's last run."""
    if machine.maintenance_every is None:
        return
    scale, clock = plant.scale, plant.open_time(machine.name)
    every = scale.ticks(machine.maintenance_every)
    opens, work = 0, 0
    for run in runs:
        while clock.until(run.end) > opens + every:
            length = machine.maintenance_base + machine.maintenance_rate * scale.time(work)
            stop = Stop(opens + every, opens + every + scale.ticks(length))
            yield stop
            opens, work = stop.end, 0
        work += run_work(plant, machine, run)
