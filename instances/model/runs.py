"""What follows from a schedule on each machine: its runs, their setups, and maintenance stops."""

from collections.abc import Iterator
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from instances.model.parts import Machine, Need
from instances.model.plant import Plant
from instances.model.schedule import Activity, Schedule
from instances.tables.time_scale import TimeScale

_Group = tuple[float, float, str, list[Activity]]  # a run's start, end, family and steps


class MachineRun(NamedTuple):
    """One step or one batch on a machine. Times are ticks; `setup` includes `batch_setup`."""

    steps: list[Activity]
    start: int
    end: int
    family: str
    setup: int
    cost: float
    changes_family: bool
    setup_needs: tuple[Need, ...] = ()


class MaintenanceStop(NamedTuple):
    """A maintenance stop, in ticks of its machine's open time."""

    start: int
    end: int


def machine_runs(plant: Plant, schedule: Schedule) -> dict[str, list[MachineRun]]:
    """Every machine's runs in time order. Steps that the plant does not know are passed over.

    A schedule is mostly evaluated and checked in turn, so the last answer is kept. Leave it as is.
    """
    return _runs_of(plant, _Same(schedule))


class _Same:
    """A schedule as a key that goes by identity: its own hash would take as long as its runs."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule

    def __hash__(self) -> int:
        return id(self.schedule)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.schedule is self.schedule


@lru_cache(maxsize=1)
def _runs_of(plant: Plant, same: _Same) -> dict[str, list[MachineRun]]:
    grouped: dict[str, list[_Group]] = {name: [] for name in plant.machines}
    batches: dict[tuple[str, str], list[Activity]] = {}
    for step in same.schedule.steps:
        task = plant.by_step.get(step.key)
        if task is None or step.resource not in grouped:
            continue
        members = [step]
        if step.batch and plant.machines[step.resource].batches:
            batch = batches.setdefault((step.resource, step.batch), members)
            if batch is not members:
                batch.append(step)
                continue
        grouped[step.resource].append((step.start, step.end, task.step.family, members))
    return {name: _runs(plant, plant.machines[name], groups) for name, groups in grouped.items()}


def _runs(plant: Plant, machine: Machine, groups: list[_Group]) -> list[MachineRun]:
    ticks = plant.scale.ticks
    groups.sort(key=itemgetter(0, 1))
    setups: dict[tuple[str, str], tuple[int, float, tuple[Need, ...]]] = {}
    runs = []
    before = ""
    for start, end, family, steps in groups:
        if (known := setups.get((before, family))) is None:
            time, cost = plant.changeover(machine.name, before, family)
            needs = plant.changeover_needs(machine.name, before, family)
            known = setups[before, family] = (
                ticks(time + machine.batch_setup),
                cost + machine.batch_cost,
                needs,
            )
        setup, cost, needs = known
        runs.append(
            MachineRun(
                steps, ticks(start), ticks(end), family, setup, cost, family != before, needs
            )
        )
        before = family
    return runs


def run_work(plant: Plant, machine: Machine, run: MachineRun) -> int:
    """The ticks of work that a run needs."""
    total = 0
    for step in run.steps:
        task = plant.by_step[step.key]
        if machine.name in task.options:
            work = plant.work(task, machine.name, len(step.workers))
            total = max(total, work) if machine.kind == "parallel_batch" else total + work
    return total


def run_needs(plant: Plant, rows: list[Activity]) -> tuple[Need, ...]:
    """The pools that the steps of one run need."""
    if not plant.pools:
        return ()
    machine = rows[0].resource
    tasks = (plant.by_step[row.key] for row in rows)
    return plant.needs((task for task in tasks if machine in task.options), machine)


def stop_length(scale: TimeScale, machine: Machine, work: int) -> int:
    """The ticks of the maintenance stop after a window with that much work."""
    return scale.ticks(machine.maintenance_base + machine.maintenance_rate * scale.time(work))


def maintenance_stops(
    plant: Plant, machine: Machine, runs: list[MachineRun]
) -> Iterator[MaintenanceStop]:
    """The stops, of no length too, that come before the end of a machine's last run."""
    if machine.maintenance_every is None:
        return
    scale = plant.scale
    clock = plant.open_time(machine.name)
    every = scale.ticks(machine.maintenance_every)
    opens = 0
    work = 0
    for run in runs:
        while clock.until(run.end) > opens + every:
            stop = MaintenanceStop(opens + every, opens + every + stop_length(scale, machine, work))
            yield stop
            opens = stop.end
            work = 0
        work += run_work(plant, machine, run)
