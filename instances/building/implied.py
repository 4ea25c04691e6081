"""What must have gone before the reported work, and so counts as done."""

from collections.abc import Iterator, Sequence

from instances.model.parts import Order, Task
from instances.model.plant import Plant
from instances.model.schedule import Activity, Key


def implied_steps(plant: Plant, reported: Sequence[Activity]) -> list[Activity]:
    """Rows that take no time, for the steps that are not reported but must have gone before.

    Each lies before what is reported of its machine, and so leaves its last family as reported.
    """
    steps = {row.key: row for row in reported if row.kind == "step"}
    loads = {row.key: row for row in reported if row.kind == "trip"}
    first_use = _first_use(reported)
    implied = []
    for index in reversed(plant.flow_order) if reported else ():
        task = plant.tasks[index]
        if task.key in steps or not task.options:
            continue
        later = [steps.get(plant.tasks[taker].key) for taker in task.outputs]
        sequels = [row for row in (loads.get(task.key), *later) if row]
        if not sequels:
            continue
        sequel = min(sequels, key=lambda row: row.start)
        site = sequel.from_site if sequel.kind == "trip" else plant.site_of(sequel.resource)
        machine = _likeliest_machine(plant, task, site)
        # Its output had arrived by then, so no other taker need wait for the transfer again.
        lane = plant.lanes.get((plant.site_of(machine), site))
        way = task.step.transfer + (lane.time if lane else 0.0)
        time = max(plant.scale.rounded(sequel.start - way), 0.0)
        time = min(time, first_use.get(machine, time))
        steps[task.key] = task.activity(machine, time, time)
        implied.append(steps[task.key])
    return implied[::-1]


def _first_use(rows: Sequence[Activity]) -> dict[str, float]:
    return {row.resource: row.start for row in sorted(rows, key=lambda row: -row.start)}


def _likeliest_machine(plant: Plant, task: Task, site: str) -> str:
    """One that has room for it: at the site that took its output, or else with a lane there."""

    def doubts(name: str) -> tuple[bool, bool, bool]:
        is_small = bool(name) and plant.machines[name].room < task.size
        there = plant.site_of(name)
        return is_small, there != site, (there, site) not in plant.lanes

    return min(task.options, key=doubts)


def implied_trips(plant: Plant, reported: Sequence[Activity]) -> list[Activity]:
    """Rows that take no time, for loads that have reached a started step and have other takers.

    Without its row, such a load would be sent again. Each lies before what is reported of its
    vehicle, and so leaves that where it is reported to be.
    """
    if not (plant.vehicles and reported):
        return []
    steps = {row.key: row for row in reported if row.kind == "step"}
    sent = {row.load_key for row in reported if row.kind == "trip"}
    first_use = _first_use(reported)
    implied = []
    for lot, step, origin, takers in _shared_outputs(plant, steps):
        for taken in filter(None, (steps.get(task.key) for task in takers)):
            goal = plant.site_of(taken.resource)
            lane = plant.lanes.get((origin, goal))
            fleet = plant.fleet(lane.fleet) if lane and lane.fleet else []
            if not fleet:
                continue
            vehicle = min((truck.name for truck in fleet), key=lambda name: name not in first_use)
            time = min(taken.start, first_use.get(vehicle, taken.start))
            row = Activity("trip", lot.name, step, vehicle, time, time, lot=lot.lot)
            row = row._replace(from_site=origin, to_site=goal)
            if row.load_key not in sent:
                sent.add(row.load_key)
                implied.append(row)
    return implied


def _shared_outputs(
    plant: Plant, steps: dict[Key, Activity]
) -> Iterator[tuple[Order, str, str, list[Task]]]:
    """Goods that are there and still wanted: their lot, step and site, and all their takers."""
    for task in plant.tasks:
        if row := steps.get(task.key):
            takers = [plant.tasks[index] for index in task.outputs]
            is_delivered = task.last and task.order.destination
            if is_delivered or any(taker.key not in steps for taker in takers):
                yield task.order, task.step.name, plant.site_of(row.resource), takers
    for lot, tasks in plant.by_lot.items():
        firsts = [task for task in tasks if task.first] if lot.origin else []
        if any(task.key not in steps for task in firsts):
            yield lot, "", lot.origin, firsts
