"""The coarsest grid of time on which some best schedule lies.

Take a grid that all given times lie on. Rounding every time of a schedule down to it keeps their
order and their given distances, so the schedule stays valid and nothing ends later. Where waiting
pays, round up from a point between two grid lines: on average over that point nothing is lost, so
one such point does no harm. For that, the caller must put the due dates on the grid too.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from instances import Plant
from instances.model import FOREVER, Machine, OpenTime, Task
from solvers.bounds.work import crew_sizes, overlaps
from solvers.features import Scope, features

SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now "
    "pools setup_pools materials lots send_ahead shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts pinned_crews pinned_trips",
    terms="makespan completion step_completion tardiness late_orders max_tardiness "
    "setup_time setup_count cost earliness flow_time",
)
_GAIN_BY_WAITING = frozenset({"earliness", "flow_time"})


def grid_step(plant: Plant, terms: Iterable[str]) -> int:
    """The grid's spacing in ticks, for an objective of these terms. Outside SCOPE it is 1."""
    terms = frozenset(terms)
    covered = features(plant) <= SCOPE.features and terms <= SCOPE.terms
    if not covered or _single_ticks_matter(plant, terms):
        return 1
    machines = plant.machines.values()
    steps = [step for routing in plant.routings.values() for step in routing]
    times = {plant.now, *(task.not_before for task in plant.tasks)}
    times.update(time for o in plant.orders.values() for time in (o.release, o.head_start))
    times.update(delivery.at for delivery in plant.stock if delivery.item in plant.taken_items)
    times.update(time or 0.0 for step in steps for time in (step.transfer, step.max_wait))
    times.update(changeover.time for changeover in plant.setups.values())
    times.update(time for lane in plant.lanes.values() for time in (lane.time, lane.return_time))
    times.update(task.pin.start or 0.0 for task in plant.tasks if task.pin)
    times.update(pin.start or 0.0 for pin in plant.trip_pins.values())
    times.update(machine.batch_setup for machine in machines)
    spacing = math.gcd(*map(plant.scale.ticks, times), *_works(plant))
    for overlap in overlaps(plant).values():
        spacing = math.gcd(spacing, *overlap.leads, *overlap.tails)
    for clock in clocks_of(plant):
        spacing = math.gcd(spacing, clock.period, *edges_of(clock))
    for machine in machines:
        if machine.maintenance_every:
            # The work in a window is a multiple of the spacing, so this keeps stops on the grid.
            fixed = map(plant.scale.ticks, (machine.maintenance_every, machine.maintenance_base))
            divided, rest = divmod(spacing, stop_rate(machine).denominator)
            spacing = 1 if rest else math.gcd(divided, *fixed)
    return spacing or 1


def stop_rate(machine: Machine) -> Fraction:
    """What a tick of work adds to a machine's next maintenance stop, as an exact fraction."""
    return Fraction(machine.maintenance_rate).limit_denominator(10**9)


def resource_clocks(plant: Plant) -> set[OpenTime]:
    """The different open times of all machines, workers, vehicles and pools."""
    names = *plant.machines, *plant.workers, *plant.vehicles, *plant.pools
    return {plant.open_time(name) for name in names}


def clocks_of(plant: Plant) -> set[OpenTime]:
    """Those of the resources and of the pools' rows: all that tell one moment from another."""
    rows = {clock for name in plant.pools for _, clock in plant.pool_rows(name)}
    return resource_clocks(plant) | rows


def edges_of(clock: OpenTime) -> list[int]:
    """The moments at which a clock opens or closes."""
    return [edge for edge in clock.starts + clock.ends if edge < FOREVER]


def _works(plant: Plant) -> Iterator[int]:
    uncrewed = {
        mode.duration + mode.unit_duration * task.pieces
        for task in plant.tasks
        if not task.step.skill
        for mode in task.step.modes
    }
    yield from map(plant.scale.ticks, uncrewed)
    crewed = {(id(t.options), t.pieces): t for t in plant.tasks if t.step.skill}
    for task in crewed.values():
        for name in task.options:
            yield from (plant.work(task, name, crew) for crew in crew_sizes(plant, task))


def _single_ticks_matter(plant: Plant, terms: frozenset[str]) -> bool:
    # It may pay to end one tick after a pause, or to set out in the last tick of a shift.
    if terms & _GAIN_BY_WAITING and not all(clock.always for clock in clocks_of(plant)):
        return True
    # Trips of no time at one moment count as driven in the order of their sites' names. A tick
    # between them gives any other order.
    instant = [lane.fleet for lane in plant.lanes.values() if lane.fleet and not lane.time]
    if len(set(instant)) < len(instant):
        return True
    # A run may be held back until it ends one tick after a pause: to meet a waiting limit, or so
    # as not to end before the last pieces that are sent to it.
    held = {i for task in plant.tasks if task.step.max_wait is not None for i in task.inputs}
    held.update(taker for (_, taker), overlap in overlaps(plant).items() if 0 in overlap.tails)
    people_pause = not all(plant.open_time(name).always for name in plant.workers)
    pools_pause = not all(plant.open_time(name).always for name in plant.pools)

    def may_pause(task: Task, name: str) -> bool:
        machine = plant.machines.get(name)
        if machine and not machine.can_pause:
            return False
        with_pools = task.options[name].needs or (machine and machine.batches)
        with_others = (task.step.skill and people_pause) or (with_pools and pools_pause)
        return bool(with_others) or not plant.open_time(name).always

    tasks = (plant.tasks[index] for index in held)
    return any(may_pause(task, name) for task in tasks for name in task.options)
