"""Rules 2 to 5: goods reach each step in time, by lanes and trips that exist."""

import math
from collections import Counter

from instances._checks.case import Case
from instances._model.parts import Order, Task, Vehicle
from instances._model.schedule import Activity


def check_flow(case: Case) -> None:
    tasks = case.plant.tasks
    for task in tasks:
        order, site = task.order, case.sites[task.index]
        if task.last and order.destination:
            _arrival(case, order, task, order.destination)
        if case.started and task.key in case.started:
            continue
        if order.release and case.starts[task.index] < case.ticks(order.release):
            released = case.plant.scale.describe(order.release)
            case.broken(2, task, f"{task} starts before its release at {released}.")
        if task.first and order.origin:
            _check_input(case, task, None, *_arrival(case, order, None, site))
        for index in task.inputs:
            source = tasks[index]
            _check_input(case, task, source, *_arrival(case, source.order, source, site))


def _arrival(case: Case, order: Order, source: Task | None, goal: str) -> tuple[int, bool]:
    """When a step's output, or an order's material, is at `goal`, and whether a vehicle took it."""
    if source:
        origin, ready = case.sites[source.index], case.ends[source.index]
        if source.step.transfer:
            ready += case.ticks(source.step.transfer)
    else:
        origin, ready = order.origin, case.ticks(order.release)
    if origin == goal:
        return ready, False
    key = order.name, source.step.name if source else "", goal
    goods = f"the output of {source}" if source else f"the material of {order.name}"
    lane, load = case.plant.lanes.get((origin, goal)), case.schedule.by_load.get(key)
    if load and key in case.sent:
        return case.ticks(load.end), True
    about = source or case.plant.by_order[order.name][0]
    if lane is None:
        case.broken(3, about, f"No lane takes {goods} from {origin} to {goal}.")
        return ready, False
    if not lane.fleet:
        return ready + case.ticks(lane.time), False
    if load is None or load.from_site != origin:
        case.broken(3, about, f"No trip takes {goods} from {origin} to {goal}.")
        return ready, False
    leaves = case.ticks(load.start)
    if leaves < ready:
        message = f"{load.resource} leaves at {case.at(leaves)}, but {goods} is ready at {case.at(ready)}."
        case.broken(4, load, message)
    if source:
        _note_leaving(case, source, leaves - case.ticks(source.step.transfer))
    return case.ticks(load.end), True


def _check_input(case: Case, task: Task, source: Task | None, arrival: int, driven: bool) -> None:
    start, limit = case.starts[task.index], task.step.max_wait
    if start < arrival:
        giver = f"its input from {source}" if source else "its material"
        message = f"{task} starts at {case.at(start)}, but {giver} arrives at {case.at(arrival)}."
        case.broken(2, task, message)
    if limit is not None and (source or driven) and start > (last := arrival + case.ticks(limit)):
        key = (*source.key,) if source else (task.order.name, "")
        fact = (*key, case.sites[task.index]) in case.sent if driven else key in case.started
        if not (fact and last < case.now):
            waited, allowed = case.length(start - arrival), case.length(last - arrival)
            case.broken(5, task, f"The input of {task} waits {waited}; the limit is {allowed}.")
    if source and not driven and case.rows[source.index].resource != case.rows[task.index].resource:
        _note_leaving(case, source, start - (arrival - case.ends[source.index]))


def _note_leaving(case: Case, source: Task, moment: int) -> None:
    machine = case.plant.machines.get(case.rows[source.index].resource)
    if machine and machine.holds_output:
        case.output_leaves[source.key] = max(moment, case.output_leaves.get(source.key, 0))


def check_trips(case: Case) -> None:
    loads = case.schedule.loads
    for key, count in Counter((load.order, load.step, load.to_site) for load in loads).items():
        if count > 1:
            message = f"One load of {key[0]} is taken to {key[2]} {count} times."
            case.broken(3, case.schedule.by_load[key], message)
    for name, trips in case.schedule.trips.items():
        vehicle = case.plant.vehicles[name]
        place, free = vehicle.home, case.now
        for trip in trips:
            first = trip[0]
            if not all((load.order, load.step, load.to_site) in case.sent for load in trip):
                _check_trip(case, vehicle, trip, place, free)
            place, free = first.to_site, max(free, case.ticks(first.end))


def _check_trip(case: Case, vehicle: Vehicle, trip: list[Activity], place: str, free: int) -> None:
    plant, first, name = case.plant, trip[0], vehicle.name
    start, way = case.ticks(first.start), f"from {first.from_site} to {first.to_site}"
    lane = plant.lanes.get((first.from_site, first.to_site))
    if lane is None or lane.fleet != vehicle.fleet:
        case.broken(4, first, f"The fleet of {name} has no lane {way}.")
    elif case.ticks(first.end) - start != case.ticks(lane.time):
        case.broken(
            4, first, f"The trip of {name} {way} must take {case.length(case.ticks(lane.time))}."
        )
    size = sum(plant.orders[load.order].size for load in trip)
    if size > vehicle.capacity + 1e-9:
        message = f"{name} carries {size:g} at {case.at(start)}, but holds {vehicle.capacity:g}."
        case.broken(4, first, message)
    drive = plant.empty_drive(place, first.from_site)
    if math.isinf(drive):
        case.broken(4, first, f"No lanes lead {name} from {place} to {first.from_site}.")
    elif start < (there := free + case.ticks(drive)):
        message = f"{name} leaves {first.from_site} at {case.at(start)}, but is not there until {case.at(there)}."
        case.broken(4, first, message)
