"""What the floor has reported overrules what the plan says."""

from instances import Activity, Plant, Schedule
from instances.model import Key


def identity(row: Activity) -> Key:
    """What makes two rows the same step or load, wherever and whenever they run."""
    return row.kind, *row.load_key


def free_from(plant: Plant) -> dict[str, int]:
    """The tick at which each resource is through with its actuals, which may overlap.

    On a shared machine they only take room.
    """
    ticks = plant.scale.ticks
    free = dict.fromkeys(("", *plant.machines, *plant.vehicles, *plant.workers), ticks(plant.now))
    for row in plant.actuals:
        for name in filter(None, (row.resource, *row.workers)):
            if not (name in plant.machines and plant.machines[name].is_shared):
                free[name] = max(free[name], ticks(row.end))
    return free


def with_actuals(plant: Plant, schedule: Schedule) -> Schedule:
    """The schedule with the plant's actuals in place of its own rows for them."""
    if not plant.actuals:
        return schedule
    reported = set(map(identity, plant.actuals))
    begun = {row.batch for row in plant.actuals if row.batch}
    rest = [row for row in schedule.steps + schedule.loads if identity(row) not in reported]
    used = _used_loads(plant)
    rest = [row for row in rest if row.kind == "step" or row.load_key not in used]
    # Members of a batch that went without them make a batch of their own.
    taken = begun | {row.batch for row in rest}
    names = {name: fresh_batch_name(name, taken) for name in sorted(begun)}
    rest = [row._replace(batch=names[row.batch]) if row.batch in begun else row for row in rest]
    return Schedule([*plant.actuals, *rest])


def _used_loads(plant: Plant) -> set[Key]:
    """The loads that have reached a started step, whether or not their trips are reported."""
    used: set[Key] = set()
    for row in plant.actuals if plant.vehicles else ():
        if row.kind == "step":
            task = plant.by_step[row.key]
            goods = [plant.tasks[index].key for index in task.inputs]
            goods += [task.order.material_key] if task.first else []
            used.update((*key, plant.site_of(row.resource)) for key in goods)
    return used


def fresh_batch_name(name: str, taken: set[str]) -> str:
    """`name`, or something like it that is not `taken`. From now on it is."""
    while name in taken:
        name += "+"
    taken.add(name)
    return name
