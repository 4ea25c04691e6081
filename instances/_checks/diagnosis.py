"""Why a plant can have no schedule. Only what is certain is reported, at the cell to mend."""

import math
from collections.abc import Iterator

from instances._checks.pins import pin_faults
from instances._model.open_time import FOREVER
from instances._model.parts import Lane, Order, Task
from instances._model.plant import Plant
from instances._tables.faults import Fault, did_you_mean


def diagnose(plant: Plant) -> list[Fault]:
    """A plant's faults. It may be incomplete, as when its tables have other faults too."""
    started = {(row.order, row.step) for row in plant.actuals if row.kind == "step"}
    tasks = [task for task in plant.tasks if task.options and task.key not in started]
    faults = [*_unusable_machines(plant, tasks), *_unused_machines(plant), *pin_faults(plant)]
    if len(plant.sites) > 1:
        faults += _Routes(plant, tasks).faults()
    return faults


def _unusable_machines(plant: Plant, tasks: list[Task]) -> Iterator[Fault]:
    seen = set()
    for task in tasks:
        key = id(task.options), task.order.size, task.order.quantity
        if key in seen:
            continue
        seen.add(key)
        if all(_obstacle(plant, task, machine) for machine in task.options):
            yield from filter(None, [_obstacle(plant, task, next(iter(task.options)))])


def _obstacle(plant: Plant, task: Task, name: str) -> Fault | None:
    step, machine, routings = task.step, plant.machines.get(name), plant.tables["routings"]
    able = len(plant.able_workers(step.skill, name)) if step.skill else 0
    if step.skill and able < step.crew_min:
        skills = {skill for worker in plant.workers.values() for skill in worker.skills}
        hint = "" if step.skill in skills else did_you_mean(step.skill, sorted(skills))
        where = f" at {machine.site}" if machine and machine.site else ""
        message = f"Step {step.name} of {step.product} needs {step.crew_min} with the skill '{step.skill}'{where}, and there are {able}."
        return routings.fault(
            step.row, "skill", message + (hint or " Add workers, or lower the crew.")
        )
    if machine is None:
        return None
    if machine.batches and task.order.size > machine.capacity + 1e-9:
        message = f"{task.order.name} has size {task.order.size:g}, but a batch on {name} holds {machine.capacity:g}. Split the order, or raise the capacity."
        return plant.tables["orders"].fault(task.order.row, "size", message)
    if machine.can_pause and machine.maintenance_every is None and not machine.calendar:
        return None
    work = plant.work(task, name, min(able, step.crew_max))
    needs = f"On {name}, {task} takes {plant.scale.describe_length(plant.scale.time(work))}"
    row, clock = task.options[name].row, plant.open_time(name)
    if machine.maintenance_every and work > plant.scale.ticks(machine.maintenance_every):
        message = f"{needs}, longer than the time between maintenance stops. Split the step, or raise maintenance_every."
        return routings.fault(row, "duration", message)
    now = plant.scale.ticks(plant.now)
    if clock.next_open(now) == FOREVER:
        return plant.tables["machines"].fault(
            machine.row, "calendar", f"{name} is never open. Give it a shift."
        )
    if not machine.can_pause and work and not task.pin and clock.first_fit(now, work) == FOREVER:
        message = f"{needs}, longer than any open stretch. Lengthen a shift, split the step, or let the machine pause."
        return routings.fault(row, "duration", message)
    return None


def _unused_machines(plant: Plant) -> Iterator[Fault]:
    wanted = [machine for machine in plant.machines.values() if machine.must_use]
    if not wanted or not all(task.options for task in plant.tasks):
        return
    usable = {name for task in plant.tasks for name in task.options}
    for machine in wanted:
        if machine.name not in usable:
            message = f"No step can run on {machine.name}. Name it in a routing, or set this to no."
            yield plant.tables["machines"].fault(machine.row, "must_use", message)


class _Routes:
    """Follows the sites at which each task's goods can be, from the first steps on."""

    def __init__(self, plant: Plant, tasks: list[Task]) -> None:
        self._plant = plant
        self._open = {task.index for task in tasks}
        self._sent = {(row.order, row.step) for row in plant.actuals if row.kind == "trip"}
        self._largest: dict[Lane, float] = {}

    def faults(self) -> Iterator[Fault]:
        plant = self._plant
        sites: dict[int, list[str]] = {}
        for task in (plant.tasks[index] for index in plant.flow_order):
            order = task.order
            own = list(dict.fromkeys(map(plant.site_of, task.options)))
            inputs = [
                (plant.tasks[i].order, plant.tasks[i].step.name, sites.get(i, []))
                for i in task.inputs
            ]
            if task.first and order.origin:
                inputs.append((order, "", [order.origin]))
            for giver, step, origins in inputs if task.index in self._open else ():
                if not (origins and own) or (giver.name, step) in self._sent:
                    continue
                reached = [
                    goal for goal in own if any(self._passes(giver, o, goal) for o in origins)
                ]
                if not reached:
                    need = f"for step {task.step.name} of {task.step.product}"
                    place = "routings", task.step.row, "machine"
                    yield self._fault(giver, origins, own, need, place)
                own = reached or own
            sites[task.index] = own
            goal = order.destination
            ships = task.last and goal and own and task.key not in self._sent
            if ships and not any(self._passes(order, origin, goal) for origin in own):
                place = "orders", order.row, "destination"
                yield self._fault(order, own, [goal], f"to deliver {order.name}", place)

    def _passes(self, order: Order, origin: str, goal: str) -> bool:
        lane = self._plant.lanes.get((origin, goal))
        return origin == goal or (lane is not None and order.size <= self._room(lane) + 1e-9)

    def _room(self, lane: Lane) -> float:
        """The largest load that can take a lane; -1 if no vehicle can get to it."""
        if lane not in self._largest:
            plant = self._plant
            able = (
                v
                for v in plant.fleet(lane.fleet)
                if plant.empty_drive(v.home, lane.from_site) < math.inf
            )
            self._largest[lane] = (
                max((v.capacity for v in able), default=-1) if lane.fleet else math.inf
            )
        return self._largest[lane]

    def _fault(
        self,
        order: Order,
        origins: list[str],
        goals: list[str],
        need: str,
        place: tuple[str, int, str],
    ) -> Fault:
        plant, tables = self._plant, self._plant.tables
        lanes = [plant.lanes[o, g] for o in origins for g in goals if (o, g) in plant.lanes]
        if not lanes:
            way = f"from {' or '.join(origins)} to {' or '.join(goals)}"
            return tables[place[0]].fault(
                *place[1:], f"No lane leads {way}, as is needed {need}. Add one."
            )
        lane = max(lanes, key=self._room)
        if self._room(lane) >= 0:
            message = f"{order.name} has size {order.size:g}, but the largest vehicle from {lane.from_site} to {lane.to_site} holds {self._room(lane):g}. Split the order, or add a larger vehicle."
            return tables["orders"].fault(order.row, "size", message)
        if plant.fleet(lane.fleet):
            message = f"No lanes lead a vehicle of '{lane.fleet}' from its home to {lane.from_site}. Change a home, or add a lane."
        else:
            hint = did_you_mean(lane.fleet, (vehicle.fleet for vehicle in plant.vehicles.values()))
            message = (
                f"The fleet '{lane.fleet}' has no vehicle.{hint or ' Add one, or empty this cell.'}"
            )
        return tables["lanes"].fault(lane.row, "fleet", message)
