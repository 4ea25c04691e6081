"""Giving a step the crew that the planner has chosen."""

from collections.abc import Iterable

from instances import Activity, Plant, Schedule


def with_crew(plant: Plant, schedule: Schedule, step: Activity) -> Schedule:
    """A sketch with the step's pinned crew. Where they are at work then, others step in if free."""
    pin = plant.by_step[step.key].pin
    crew = pin.workers if pin and pin.workers else step.workers
    freed = [worker for worker in step.workers if worker not in crew]
    rows = dict(schedule.by_step)
    rows[step.key] = step._replace(workers=crew)
    for other in _meanwhile(rows.values(), step):
        task = plant.by_step.get(other.key)
        if task is None or (task.pin and task.pin.workers):
            continue
        for taken in (worker for worker in other.workers if worker in crew):
            busy = {worker for row in _meanwhile(rows.values(), other) for worker in row.workers}
            able = (worker.name for worker in plant.able_workers(task.step.skill, other.resource))
            workers = rows[other.key].workers
            spare = sorted(
                set(able) - busy - set(workers), key=lambda name: (name not in freed, name)
            )
            if spare := [name for name in spare if _is_there(plant, name, taken, other)]:
                team = tuple(spare[0] if worker == taken else worker for worker in workers)
                rows[other.key] = other._replace(workers=team)
    return Schedule([*rows.values(), *schedule.loads])


def _meanwhile(rows: Iterable[Activity], step: Activity) -> list[Activity]:
    overlapping = (row for row in rows if row.start < step.end and step.start < row.end)
    return [row for row in overlapping if row.workers and row.key != step.key]


def _is_there(plant: Plant, worker: str, in_place_of: str, step: Activity) -> bool:
    """Whether a worker is on shift for all of a step that another was."""
    span = plant.scale.ticks(step.start), plant.scale.ticks(step.end)
    both = plant.open_time(worker, in_place_of).between(*span)
    return both == plant.open_time(in_place_of).between(*span)
