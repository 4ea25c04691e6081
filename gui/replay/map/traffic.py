"""Bays and roads, and where on them each vehicle is at any time."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import NamedTuple

from gui.canvas.floor_plan import Box, Path, PathFinder, Point, Size
from gui.replay.recording import FloorSnapshot, Recording
from instances import Activity, Plant

# In pixels, for vehicles of full size.
TRUCK = Size(56, 18)
BAY = Size(64, 24)
ROAD = 36
VERGE = 26  # from the middle of a road to a wall
_KEEP_RIGHT = 9
_WHEELBASE = 28
_PULLING = 0.3  # a bay is kept for this share of a drive, while its vehicle pulls out or in
_SHARING = 0.7  # a road rather joins another than runs beside it
_HEADWAY = TRUCK.width + 4  # from the middle of a vehicle to that of the next
_MOST_HELD_BACK = 4 * _HEADWAY
_LANE_CLEARANCE = 12  # of a lane with no vehicles
_CROWDING = 3.0  # such a lane makes this detour rather than lie on another

Way = tuple[str, str]


class Pose(NamedTuple):
    """Where a vehicle's middle is, and its heading in degrees clockwise from the right."""

    centre: Point
    heading: float


class Yard(NamedTuple):
    """A site's bays, one below the other at its left or right wall. A road runs past them."""

    bays: list[Box]
    faces_right: bool
    road_x: float

    @property
    def gate(self) -> Point:
        return self.road_x, (self.bays[0].top + self.bays[-1].bottom) / 2

    def mouth(self, bay: int) -> Point:
        return self.road_x, self.bays[bay].centre[1]


class Parking:
    """Each vehicle's `stays` as a site and a bay. A site has as few `bays` as will do."""

    def __init__(self, recording: Recording) -> None:
        plant = recording.plant
        stops = []
        for name, drives in recording.drives.items():
            sites = [plant.vehicles[name].home, *(drive[0].to_site for drive in drives)]
            since = [-math.inf, *(_during(drive[0], 1 - _PULLING) for drive in drives)]
            until = [*(_during(drive[0], _PULLING) for drive in drives), math.inf]
            numbered = zip(since, range(len(sites)), until, sites, strict=True)
            stops += [(*stop, name) for stop in numbered]
        self.stays: dict[str, list[tuple[str, int]]] = defaultdict(list)
        free_from: dict[str, list[float]] = defaultdict(list)
        for arrives, _, leaves, site, name in sorted(stops, key=lambda stop: stop[:2]):
            times = free_from[site]
            bay = next((bay for bay, time in enumerate(times) if time < arrives), len(times))
            times[bay : bay + 1] = [leaves]
            self.stays[name].append((site, bay))
        self.departures = {
            name: [drive[0].start for drive in drives] for name, drives in recording.drives.items()
        }
        ways = {way for way, lane in plant.lanes.items() if lane.fleet}
        for name, stays in self.stays.items():
            for drive, (origin, _) in zip(recording.drives[name], stays, strict=False):
                ways.update(_legs(plant, origin, drive[0]))
        self.ways = sorted({(min(way), max(way)) for way in ways})
        self.bays = {site: 1 for way in self.ways for site in way}
        self.bays |= {site: len(times) for site, times in free_from.items()}


class Traffic:
    """`roads` join yards and `lanes`, which have no vehicles, sites. All avoid the `grounds`."""

    def __init__(
        self,
        plant: Plant,
        parking: Parking,
        yards: Mapping[str, Yard],
        sites: Mapping[str, Box],
        grounds: Collection[Box],
        size: float,
    ) -> None:
        self._plant = plant
        self._parking = parking
        self.yards = yards
        self.size = size  # of vehicles, bays and roads, as a share of the full one
        gates = {site: Box(*yard.gate, 0, 0) for site, yard in yards.items()}
        finder = PathFinder(
            grounds, [(gates[a], gates[b]) for a, b in parking.ways], VERGE * size, _SHARING
        )
        self.roads = {(a, b): finder.find(gates[a], gates[b]) for a, b in parking.ways}
        ends = {
            way: (sites[way[0]], sites[way[1]])
            for way, lane in plant.lanes.items()
            if not lane.fleet
        }
        finder = PathFinder(grounds, ends.values(), _LANE_CLEARANCE, _CROWDING)
        self.lanes = {way: finder.find(*pair) for way, pair in ends.items()}
        self._drives: dict[tuple[str, int], Path] = {}

    def stay(self, vehicle: str, time: float) -> tuple[str, int]:
        """The site and the bay of a vehicle's last stop, or of the one that it drives to."""
        return self._parking.stays[vehicle][bisect_right(self._parking.departures[vehicle], time)]

    def poses(self, moment: FloorSnapshot) -> dict[str, Pose]:
        """Of all vehicles. Those that would cover each other on a road drive in file."""
        poses = {}
        drives = []
        for name in self._plant.vehicles:
            if (state := moment.state(name)) == "idle":
                site, bay = self.stay(name, moment.time)
                yard = self.yards[site]
                poses[name] = Pose(yard.bays[bay].centre, 0 if yard.faces_right else 180)
            else:
                drives.append(moment.of(name, state)[0])
        ahead: list[Pose] = []
        for drive in sorted(drives, key=lambda drive: drive.end):
            ahead.append(self._driving(drive, moment.time, ahead))
            poses[drive.resource] = ahead[-1]
        return poses

    def _driving(self, drive: Activity, time: float, ahead: Collection[Pose]) -> Pose:
        number = bisect_right(self._parking.departures[drive.resource], time)
        if (drive.resource, number) not in self._drives:
            self._drives[drive.resource, number] = self._path(drive, number)
        path = self._drives[drive.resource, number]
        reached = path.length * (time - drive.start) / (drive.end - drive.start)
        for lag in range(0, int(_MOST_HELD_BACK), 2):
            pose = self._pose(path, max(reached - lag, 0))
            if lag >= reached or not any(self._follows_closely(pose, other) for other in ahead):
                break
        return pose

    def _pose(self, path: Path, reached: float) -> Pose:
        reach = _WHEELBASE * self.size / 2
        back_x, back_y = path.at(reached - reach)
        front_x, front_y = path.at(reached + reach)
        heading = math.degrees(math.atan2(front_y - back_y, front_x - back_x))
        return Pose(((back_x + front_x) / 2, (back_y + front_y) / 2), heading)

    def _follows_closely(self, pose: Pose, other: Pose) -> bool:
        is_oncoming = math.cos(math.radians(pose.heading - other.heading)) < -0.5
        return not is_oncoming and math.dist(pose.centre, other.centre) < _HEADWAY * self.size

    def _path(self, drive: Activity, number: int) -> Path:
        """From bay to bay."""
        (origin, left), (goal, taken) = self._parking.stays[drive.resource][number - 1 : number + 1]
        points = [self.yards[origin].mouth(left)]
        for leg in _legs(self._plant, origin, drive):
            road = self.roads[leg] if leg in self.roads else self.roads[leg[::-1]].reversed()
            points += road.points
        on_road = Path([*points, self.yards[goal].mouth(taken)]).aside(_KEEP_RIGHT * self.size)
        start = self.yards[origin].bays[left].centre
        return Path([start, *on_road.points, self.yards[goal].bays[taken].centre])


def _during(drive: Activity, share: float) -> float:
    return drive.start + share * (drive.end - drive.start)


def _legs(plant: Plant, origin: str, drive: Activity) -> list[Way]:
    """The roads of a drive. An empty one may pass other sites."""
    route = plant.empty_route(origin, drive.to_site) if drive.kind == "empty_trip" else []
    sites = [site for site, _ in route] or [origin, drive.to_site]
    return [(one, other) for one, other in pairwise(sites) if one != other]
