"""Machines, vehicles, workers and lanes as the arrays of the general search."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from instances import Plant
from instances.model import Machine, OpenTime
from solvers.general.state import problem
from solvers.kernel_tools.records import Array

_KINDS = {
    "single": problem.SINGLE,
    "serial_batch": problem.SERIAL_BATCH,
    "parallel_batch": problem.PARALLEL_BATCH,
    "shared": problem.SHARED,
}
_AS_IN_THE_PLANT = (
    *("maintenance_rate", "mix_families", "holds_output"),
    *("must_use", "can_pause", "counts_setups"),
)
_ROOM_TOLERANCE = 1e-10  # 0.1 + 0.2 fits into 0.3


def index_of(names: Iterable[str]) -> dict[str, int]:
    """Numbers names in the order in which they first come."""
    return {name: index for index, name in enumerate(dict.fromkeys(names))}


def _teams(plant: Plant) -> dict[str, tuple[str, ...]]:
    """By skill, the workers who have it, if nothing tells them apart for any step."""
    wanted = {task.step.skill for task in plant.tasks} - {""}
    chosen = {task.step.skill for task in plant.tasks if task.pin and task.pin.workers}
    teams = {}
    for skill in sorted(wanted - chosen):
        able = plant.able_workers(skill, "")
        kinds = {(frozenset(wanted.intersection(w.skills)), plant.open_time(w.name)) for w in able}
        is_tied_to_sites = len(plant.sites) > 1 and any(worker.site for worker in able)
        if len(able) > 1 and len(kinds) == 1 and not is_tied_to_sites:
            teams[skill] = tuple(worker.name for worker in able)
    # One who is in a team for one skill cannot be named for another.
    while mixed := [
        skill
        for skill, team in teams.items()
        if not wanted.intersection(plant.workers[team[0]].skills) <= teams.keys()
    ]:
        del teams[mixed[0]]
    return teams


class Names:
    """Resources are the machines, "" for people alone, the vehicles by fleet, and the workers.

    Then come the `teams`, which are pools of workers who are all alike; the plant's pools; the
    room on each shared machine; and the items.
    """

    def __init__(self, plant: Plant, pools_workers: bool) -> None:
        self._plant = plant
        self.vehicles = sorted(plant.vehicles.values(), key=lambda vehicle: vehicle.fleet)
        carriers = [*plant.machines, "", *(vehicle.name for vehicle in self.vehicles)]
        teams = _teams(plant) if pools_workers else {}
        self.teams = {
            len(carriers) + len(plant.workers) + row: team
            for row, team in enumerate(dict.fromkeys(teams.values()))
        }
        pool_of = {team: pool for pool, team in self.teams.items()}
        self.pool_of_skill = {skill: pool_of[team] for skill, team in teams.items()}
        self.resources = [*carriers, *plant.workers, *(team[0] for team in self.teams.values())]
        self.pool_index = self._append(plant.pools)
        shared = (m.name for m in plant.machines.values() if m.is_shared and math.isfinite(m.room))
        self.room_index = self._append(shared)
        self.item_index = self._append(plant.taken_items)
        self.lot_index = {lot: index for index, lot in enumerate(plant.by_lot)}
        self.resource_index = index_of(carriers)
        self.worker_index = {name: len(carriers) + row for row, name in enumerate(plant.workers)}
        self.sites = plant.sites or ("",)
        self.site_index = index_of(self.sites)
        self.order_index = index_of(plant.orders)
        self.family_index = index_of(["", *(task.step.family for task in plant.tasks)])
        self._sites_of: dict[tuple[str, ...], frozenset[int]] = {}

    def _append(self, names: Iterable[str]) -> dict[str, int]:
        indexes = {name: index for index, name in enumerate(names, len(self.resources))}
        self.resources += indexes
        return indexes

    def sites_of(self, machines: tuple[str, ...]) -> frozenset[int]:
        """The sites at which these machines stand."""
        if machines not in self._sites_of:
            sites = (self.site_index[self._plant.site_of(name)] for name in machines)
            self._sites_of[machines] = frozenset(sites)
        return self._sites_of[machines]


class Clocks:
    """Numbers the distinct open times. Clock 0 is always open."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._index: dict[OpenTime, int] = {plant.open_time(""): 0}

    def of(self, resource: str) -> int:
        """The number of a resource's clock."""
        return self.number(self._plant.open_time(resource))

    def number(self, clock: OpenTime) -> int:
        """The number of an open time."""
        return 0 if clock.always else self._index.setdefault(clock, len(self._index))

    def arrays(self) -> tuple[Array, Array]:
        """The problem's `clocks` and `stretches`."""
        clocks = []
        stretches: list[tuple[int, int, int]] = []
        for clock in self._index:
            repetition = clock.repeat_from, clock.period, clock.open_per_period
            clocks.append((*repetition, len(stretches), len(stretches) + len(clock.starts)))
            stretches += zip(clock.starts, clock.ends, clock.before, strict=False)
        return np.array(clocks, problem.CLOCK), np.array(stretches, problem.STRETCH)


def resource_array(plant: Plant, names: Names, clocks: Clocks) -> Array:
    """The problem's `resources`, but for their changeover tables."""
    resources = np.zeros(len(names.resources), problem.RESOURCE)
    resources["line"] = -1
    resources["can_pause"] = resources["mix_families"] = True
    resources["capacity"] = math.inf
    resources["kind"] = problem.NO_MACHINE
    line_index = index_of(machine.line for machine in plant.machines.values() if machine.line)
    has_queues = any(order.queue for order in plant.orders.values())
    for row, machine in zip(resources, plant.machines.values(), strict=False):
        _describe_machine(plant, machine, row)
        row["site"] = names.site_index[machine.site]
        row["clock"] = clocks.of(machine.name)
        row["line"] = line_index.get(machine.line, -1)
        row["keeps_turns"] = bool(machine.line) or has_queues
        row["has_ring"] = not machine.is_shared or has_queues or machine.must_use
    for vehicle in names.vehicles:
        row = resources[names.resource_index[vehicle.name]]
        site, free = plant.whereabouts[vehicle.name]
        row["kind"] = problem.VEHICLE
        row["has_ring"] = True
        row["departure_clock"] = clocks.of(vehicle.name)
        row["site"] = names.site_index[site]
        row["free_from"] = plant.scale.ticks(free)
        row["capacity"] = vehicle.capacity + _ROOM_TOLERANCE
        row["run_cost"] = vehicle.trip_cost
    for worker in plant.workers.values():
        row = resources[names.worker_index[worker.name]]
        row["kind"] = problem.WORKER
        row["site"] = names.site_index[worker.site] if worker.site else -1
        row["clock"] = clocks.of(worker.name)
    for pool, team in names.teams.items():
        row = resources[pool]
        row["kind"] = problem.POOL
        row["capacity"] = len(team) + _ROOM_TOLERANCE
        row["clock"] = clocks.of(team[0])
    for name, pool in names.pool_index.items():
        resources["capacity"][pool] = plant.pools[name].amount + _ROOM_TOLERANCE
        resources["clock"][pool] = clocks.of(name)
    for name, pool in names.room_index.items():
        resources["capacity"][pool] = plant.machines[name].room + _ROOM_TOLERANCE
    resources["kind"][[*names.pool_index.values(), *names.room_index.values()]] = problem.POOL
    resources["kind"][list(names.item_index.values())] = problem.ITEM
    for fact in (row for row in plant.actuals if row.kind == "step"):
        taken = [
            names.resource_index[fact.resource],
            *(names.worker_index[w] for w in fact.workers),
        ]
        free_from = resources["free_from"]
        free_from[taken] = np.maximum(free_from[taken], plant.scale.ticks(fact.end))
    resources["free_from"][resources["kind"] == problem.SHARED] = 0
    return resources


def _describe_machine(plant: Plant, machine: Machine, row: Any) -> None:
    row["kind"] = _KINDS[machine.kind]
    row["run_cost"] = machine.batch_cost
    row["batch_setup"] = plant.scale.ticks(machine.batch_setup)
    row["maintenance_every"] = plant.scale.ticks(machine.maintenance_every or 0)
    row["maintenance_base"] = machine.maintenance_base / plant.scale.time(1)
    for field in _AS_IN_THE_PLANT:
        row[field] = getattr(machine, field)
    if machine.batches:
        row["capacity"] = machine.capacity + _ROOM_TOLERANCE


def lane_array(plant: Plant, names: Names) -> Array:
    """Lanes by their sites. A lane whose fleet has no vehicle is as good as none."""
    site_index = names.site_index
    ticks = plant.scale.ticks
    lanes = np.zeros((len(site_index), len(site_index)), problem.LANE)
    lanes["time"] = lanes["empty_drive"] = np.eye(len(site_index), dtype=np.int64) - 1
    fleets = defaultdict(list)
    for vehicle in names.vehicles:
        fleets[vehicle.fleet].append(names.resource_index[vehicle.name])
    for lane in plant.lanes.values():
        row = lanes[site_index[lane.from_site], site_index[lane.to_site]]
        if lane.fleet in fleets:
            row["fleet_from"] = fleets[lane.fleet][0]
            row["fleet_to"] = fleets[lane.fleet][-1] + 1
        if lane.fleet in fleets or not lane.fleet:
            row["time"] = ticks(lane.time)
    driven = [lane for lane in plant.lanes.values() if lane.fleet]
    stops = {lane.to_site for lane in driven} | {site for site, _ in plant.whereabouts.values()}
    for goal in {lane.from_site for lane in driven}:
        for origin in stops:
            if math.isfinite(drive := plant.empty_drive(origin, goal)):
                lanes["empty_drive"][site_index[origin], site_index[goal]] = ticks(drive)
    return lanes
