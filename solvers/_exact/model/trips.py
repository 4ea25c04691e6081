"""Rule 4: loads share trips, and vehicles drive empty between them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from instances import Activity
from instances._model.parts import Lane, Vehicle
from solvers._exact.model.frame import Frame, Literal, Variable
from solvers._exact.model.goods import Load


class _Trip(NamedTuple):
    """A trip that may take place. It is known by its first load, and leaves when that does."""

    lane: Lane
    leaves: Variable
    loads: list[tuple[Load, Literal]]
    vehicles: dict[Vehicle, Literal]


class Trips:
    def __init__(self, frame: Frame, loads: list[Load]) -> None:
        self._frame = frame
        by_lane = defaultdict(list)
        for load in loads:
            by_lane[load.lane].append(load)
        self._trips = [trip for lane, own in by_lane.items() for trip in self._group(lane, own)]
        for vehicle in frame.plant.vehicles.values():
            trips = [trip for trip in self._trips if vehicle in trip.vehicles]
            self._keep_apart(vehicle, trips)
            if len({trip.lane for trip in trips}) > 1:
                self._route(vehicle, trips)

    def _group(self, lane: Lane, loads: list[Load]) -> list[_Trip]:
        frame, fleet = self._frame, self._frame.plant.fleet(lane.fleet)
        room = max((vehicle.capacity for vehicle in fleet), default=0.0) + 1e-9
        trips: list[_Trip] = []
        for load in loads:
            frame.spend(len(trips) + len(fleet), "trips")
            leads = frame.flag()
            places = [leads]
            for trip in trips:
                if trip.loads[0][0].order.size + load.order.size <= room:
                    places.append(frame.flag())
                    trip.loads.append((load, places[-1]))
                    frame.cp.add_implication(places[-1], trip.loads[0][1])
                    frame.require(load.leaves == trip.leaves, places[-1])
            frame.cp.add_exactly_one([*places, ~load.needed])
            vehicles = {vehicle: frame.flag() for vehicle in fleet}
            frame.cp.add_exactly_one([*vehicles.values(), ~leads])
            trips.append(_Trip(lane, load.leaves, [(load, leads)], vehicles))
        for trip in trips:
            sizes = [(load.order.size, aboard) for load, aboard in trip.loads]
            frame.limit_size(sizes, room)
            for vehicle, drives in trip.vehicles.items():
                frame.limit_size(sizes, vehicle.capacity, drives)
                frame.charges["cost"].append((vehicle.trip_cost, drives))
        return trips

    def _drive(self, origin: str, goal: str) -> int | None:
        time = self._frame.plant.empty_drive(origin, goal)
        return self._frame.units(time) if time < math.inf else None

    def _keep_apart(self, vehicle: Vehicle, trips: list[_Trip]) -> None:
        """A trip takes up its vehicle until that can be at the start of any other."""
        frame, intervals = self._frame, []
        origins = {trip.lane.from_site for trip in trips}
        for trip in trips:
            drives, approach = (
                trip.vehicles[vehicle],
                self._drive(vehicle.home, trip.lane.from_site),
            )
            if approach is None:
                frame.require(drives == 0)
                continue
            frame.require(trip.leaves >= frame.now + approach, drives)
            onward = (self._drive(trip.lane.to_site, origin) for origin in origins)
            size = frame.units(trip.lane.time) + min(time for time in onward if time is not None)
            intervals.append(
                frame.cp.new_optional_fixed_size_interval_var(trip.leaves, size, drives, "")
            )
        frame.cp.add_no_overlap(intervals)

    def _route(self, vehicle: Vehicle, trips: list[_Trip]) -> None:
        """The quickest way is never longer than a detour, so each pair of trips can be spaced."""
        frame = self._frame
        for index, one in enumerate(trips):
            frame.spend(2 * index, "trips")
            for other in trips[:index]:
                first, both = frame.flag(), (one.vehicles[vehicle], other.vehicles[vehicle])
                self._space(one, other, first, *both)
                self._space(other, one, ~first, *both)

    def _space(self, earlier: _Trip, later: _Trip, *conditions: Literal) -> None:
        frame, one, other = self._frame, earlier.lane, later.lane
        gap = frame.units(one.time) + (self._drive(one.to_site, other.from_site) or 0)
        # Trips of no time at one moment count as driven in the order of their sites' names.
        if not (gap or other.time) and (other.from_site, other.to_site) < (
            one.from_site,
            one.to_site,
        ):
            gap = 1
        frame.require(later.leaves >= earlier.leaves + gap, *conditions)

    def activities(self, value: Callable[[Variable], int]) -> Iterator[Activity]:
        frame = self._frame
        driven = [
            (vehicle, trip)
            for trip in self._trips
            for vehicle, drives in trip.vehicles.items()
            if value(drives)
        ]
        driven.sort(key=lambda entry: value(entry[1].leaves))
        for number, (vehicle, trip) in enumerate(driven, 1):
            lane, leaves = trip.lane, value(trip.leaves)
            times = frame.time(leaves), frame.time(leaves + frame.units(lane.time))
            for load, aboard in trip.loads:
                if value(aboard):
                    what = "trip", load.order.name, load.step, vehicle.name
                    yield Activity(*what, *times, f"T{number}", (), lane.from_site, lane.to_site)
