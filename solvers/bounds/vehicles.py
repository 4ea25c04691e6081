"""The trips that no schedule can avoid, and the time and cost that they take."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from instances.model import Key, Lane
from solvers.bounds.clocks import ArrayClock
from solvers.bounds.congestion import StageQueue, merged
from solvers.bounds.setups import least_loads
from solvers.bounds.stages import Relaxation
from solvers.features import Scope

SCOPE = Scope(
    features="alternatives branching feeds releases transfers setups batch_setups batches "
    "sites delays trucks waiting_limits blocking lines queues must_use calendars "
    "downtime no_pause maintenance crews pins now "
    "pools setup_pools materials lots send_ahead shared_machines plain_delays dated_shifts "
    "vehicle_hours not_before head_starts pinned_crews pinned_trips",
    terms="makespan completion tardiness late_orders cost",
)
_MOST_LANES_COMPARED = 100  # the work grows with their square


class _Shipment(NamedTuple):
    """`tail` is the least time after it to any completion, `order_tail` to that of its `owner`."""

    tail: float
    order_tail: float
    owner: int
    ready: float
    size: float


class _Traffic(NamedTuple):
    """A lane's loads, the fewest trips that hold them, and the most room that one has."""

    lane: Lane
    loads: list[_Shipment]
    trips: int
    room: float


class FleetBounds:
    """What each fleet must carry, whichever machines are chosen."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._plant = plant = relaxation.plant
        self._traffic: dict[str, list[_Traffic]] = defaultdict(list)
        by_lane: dict[Lane, dict[Key, _Shipment]] = defaultdict(dict)
        if plant.vehicles:
            for origin, goal, name, load in _sure_loads(relaxation):
                if (lane := plant.lanes.get((origin, goal))) and lane.fleet:
                    by_lane[lane][name] = max(load, by_lane[lane].get(name, load))
        for lane, named in by_lane.items():
            fleet = plant.fleet(lane.fleet)
            drives = (plant.empty_drive(vehicle.home, lane.from_site) for vehicle in fleet)
            if (approach := min(drives, default=math.inf)) < math.inf:
                there = plant.scale.ticks(plant.now + approach)
                loads = [load._replace(ready=max(load.ready, there)) for load in named.values()]
                room = max(vehicle.capacity for vehicle in fleet)
                trips = least_loads(sum(load.size for load in loads), room)
                if sum(heapq.nsmallest(2, (load.size for load in loads))) > room + 1e-6:
                    trips = len(loads)
                self._traffic[lane.fleet].append(_Traffic(lane, loads, trips, room))

    def cost(self) -> float:
        """The fewest trips, each by its fleet's cheapest vehicle."""
        return sum(
            min(vehicle.trip_cost for vehicle in self._plant.fleet(name))
            * sum(flow.trips for flow in traffic)
            for name, traffic in self._traffic.items()
        )

    def makespan(self) -> float:
        """The most that a fleet, or one lane of it, holds up the last order, in ticks."""
        fleets = list(self._traffic.values())
        lanes = [[flow] for traffic in fleets for flow in traffic]
        return max(map(self._driven, fleets + lanes), default=0.0)

    def queues(self) -> Iterator[StageQueue]:
        """Each fleet as a stage, at which a load takes its share of a trip and the way back."""
        plant = self._plant
        for name, traffic in self._traffic.items():
            jobs = []
            unsplit = True
            for flow, back in zip(traffic, self._backs(traffic), strict=True):
                turn = plant.scale.ticks(flow.lane.time) + back
                sizes = [j.size for j in flow.loads]
                alone = len(sizes) == 1 or sum(heapq.nsmallest(2, sizes)) > flow.room + 1e-6
                unsplit &= alone
                for load in flow.loads:
                    share = 1 if alone else load.size / (flow.room + 1e-9)
                    jobs.append((load.owner, load.ready, turn * share, load.order_tail - back))
            owners, head, work, tail = np.array(sorted(jobs)).T
            width = len(plant.fleet(name))
            clock = ArrayClock(plant.open_time(""))
            yield merged(
                StageQueue(width, clock, owners.astype(np.intp), head, work, tail, unsplit)
            )

    def _backs(self, traffic: list[_Traffic]) -> list[int]:
        """After each lane, the shortest drive to where one of them starts."""
        plant = self._plant
        if len(traffic) > _MOST_LANES_COMPARED:
            return [0] * len(traffic)
        origins = {flow.lane.from_site for flow in traffic}
        return [
            plant.scale.ticks(min(plant.empty_drive(flow.lane.to_site, site) for site in origins))
            for flow in traffic
        ]

    def _driven(self, traffic: list[_Traffic]) -> float:
        """After all trips but its last, a vehicle drives to where another starts."""
        ticks = self._plant.scale.ticks
        backs = self._backs(traffic)
        vehicles = len(self._plant.fleet(traffic[0].lane.fleet))
        turns = [ticks(flow.lane.time) + back for flow, back in zip(traffic, backs, strict=True)]
        total = sum(flow.trips * time for flow, time in zip(traffic, turns, strict=True))
        most_trips = math.ceil(sum(flow.trips for flow in traffic) / vehicles)
        driving = max(total / vehicles, most_trips * min(turns)) - max(backs)
        loads = [load for flow in traffic for load in flow.loads]
        return min(load.ready for load in loads) + driving + min(load.tail for load in loads)


def _sure_loads(relaxation: Relaxation) -> Iterator[tuple[str, str, Key, _Shipment]]:
    """Goods that go from one certain site to another, each with a name."""
    plant = relaxation.plant
    paths = relaxation.paths
    ticks = relaxation.plant.scale.ticks
    sites = [
        min(eligibility.sites) if len(eligibility.sites) == 1 else ""
        for eligibility in paths.eligible
    ]
    owners = relaxation.order_of.tolist()
    tails, order_tails = (
        (relaxation.work + relaxation.tails(across_orders=across)).tolist()
        for across in (True, False)
    )
    ahead = list(zip(tails, order_tails, owners, strict=True))
    for task, site in zip(plant.tasks, sites, strict=True):
        order = task.order
        if site and task.first and order.origin:
            ready = ticks(order.release - order.head_start)
            load = _Shipment(*ahead[task.index], ready, order.size)
            yield order.origin, site, order.material_key, load
        goals = [(sites[later], ahead[later]) for later in task.outputs]
        if task.last:
            goals.append((order.destination, (0, 0, owners[task.index])))
        for goal, (tail, order_tail, owner) in goals:
            if site and goal and goal != site:
                ready = paths.end[task.index] + ticks(task.step.transfer)
                yield site, goal, task.key, _Shipment(tail, order_tail, owner, ready, order.size)
