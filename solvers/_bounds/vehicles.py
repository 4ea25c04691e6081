"""The trips that no schedule can avoid, and the time and cost that they take."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from instances._model.parts import Lane
from solvers._bounds.setups import least_loads
from solvers._bounds.stages import Shop

_MOST_LANES_COMPARED = 100


class _Load(NamedTuple):
    ready: float
    size: float
    tail: float


class Traffic(NamedTuple):
    """On a lane: the fewest trips, when the first can leave, and the least time after the last."""

    lane: Lane
    trips: int
    ready: float
    tail: float


def traffic_of(shop: Shop) -> list[Traffic]:
    plant = shop.plant
    if plant.actuals or not plant.vehicles:
        return []
    by_lane: dict[Lane, dict[tuple[str, str], _Load]] = defaultdict(dict)
    for origin, goal, name, load in _sure_loads(shop):
        if (lane := plant.lanes.get((origin, goal))) and lane.fleet:
            by_lane[lane][name] = max(load, by_lane[lane].get(name, load))
    traffic = []
    for lane, loads in by_lane.items():
        if fleet := plant.fleet(lane.fleet):
            readies, sizes, tails = zip(*loads.values(), strict=True)
            trips = least_loads(sum(sizes), max(vehicle.capacity for vehicle in fleet))
            approach = min(plant.empty_drive(vehicle.home, lane.from_site) for vehicle in fleet)
            if approach < math.inf:
                ready = max(min(readies), plant.scale.ticks(plant.now + approach))
                traffic.append(Traffic(lane, trips, ready, min(tails)))
    return traffic


def _sure_loads(shop: Shop) -> Iterator[tuple[str, str, tuple[str, str], _Load]]:
    """Goods that go from one certain site to another."""
    plant, paths, ticks = shop.plant, shop.paths, shop.plant.scale.ticks
    sites = [min(place.sites) if len(place.sites) == 1 else "" for place in paths.places]
    ahead = (shop.work + shop.tails(across_orders=True)).tolist()
    for task, site in zip(plant.tasks, sites, strict=True):
        order = task.order
        if site and task.first and order.origin:
            load = _Load(ticks(order.release), order.size, ahead[task.index])
            yield order.origin, site, (order.name, ""), load
        goals = [(sites[later], ahead[later]) for later in task.outputs]
        for goal, tail in goals + [(order.destination, 0)] * task.last:
            if site and goal and goal != site:
                ready = paths.end[task.index] + ticks(task.step.transfer)
                yield site, goal, task.key, _Load(ready, order.size, tail)


def trip_cost(shop: Shop, traffic: list[Traffic]) -> float:
    fleet = shop.plant.fleet
    return sum(own.trips * min(v.trip_cost for v in fleet(own.lane.fleet)) for own in traffic)


def vehicle_makespan(shop: Shop, traffic: list[Traffic]) -> float:
    by_fleet = defaultdict(list)
    for own in traffic:
        by_fleet[own.lane.fleet].append(own)
    shared = [own for own in by_fleet.values() if 1 < len(own) <= _MOST_LANES_COMPARED]
    return max((_driven(shop, own) for own in [*([t] for t in traffic), *shared]), default=0.0)


def _driven(shop: Shop, traffic: list[Traffic]) -> float:
    """After all trips but its last, a vehicle drives to where another starts."""
    plant, ticks = shop.plant, shop.plant.scale.ticks
    vehicles = len(plant.fleet(traffic[0].lane.fleet))
    backs = [
        ticks(min(plant.empty_drive(own.lane.to_site, to.lane.from_site) for to in traffic))
        for own in traffic
    ]
    rounds = [ticks(own.lane.time) + back for own, back in zip(traffic, backs, strict=True)]
    total = sum(own.trips * time for own, time in zip(traffic, rounds, strict=True))
    most_trips = math.ceil(sum(own.trips for own in traffic) / vehicles)
    driving = max(total / vehicles, most_trips * min(rounds)) - max(backs)
    return min(own.ready for own in traffic) + driving + min(own.tail for own in traffic)
