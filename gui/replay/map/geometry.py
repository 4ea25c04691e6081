"""Where things stand on the map, in the pixels of a view that shows it all."""

import math
from functools import partial
from itertools import islice

from gui.canvas import shapes
from gui.canvas.floor_plan import HEIGHT, WIDTH, Box, Size, around
from gui.replay.map.plots import Plot, arrangements
from gui.replay.map.spacing import Axis, parting_axis
from gui.replay.map.traffic import BAY, ROAD, VERGE, Parking, Traffic, Yard
from gui.replay.recording import Recording
from instances import Plant

PADDING = 9  # inside a site's walls
TITLE = 24
_RIM = 8
_EMPTY_HEIGHT = 44  # a site with no cards has a second line, for its orders
_BESIDE_TITLE = 60  # room for the counts of a site's orders
_LONGEST_TITLE = 200
_GAP = 12
_ROAD_LENGTH = 0.11  # of the pane's width, between two yards; with more yards it is less
_LANE_GAP = Size(70, 40)
# How much cards may be stretched or squeezed. Where they still do not fit, all is scaled down.
_LEAST_SCALE = Size(0.3, 0.22)
_MOST_SCALE = Size(1.3, 1.0)
_MOST_DISTORTION = Size(2.6, 1.3)  # along an axis, against the other
_MOST_SPREAD = Size(2.0, 1.0)  # of plots, against their cards
_AMPLE = Size(1.15, 0.9)  # a larger scale shows no more
_MOST_TRIES = 8
_EFFORT = 60  # about so many roads are laid in trying arrangements
_COST_OF_LENGTH = 0.8  # of roads as long as the pane is wide and high
_COST_OF_CRAMPING = 0.3
_BEND = 40  # is as bad as so many pixels of road
_FULL_SIZE_YARDS = 3  # with more, vehicles and roads are drawn smaller
_SMALL_VEHICLE_SIZE = 0.72
_LEAST_VEHICLE_SIZE = 0.45  # when there are very many
_MOST_HEIGHT_FOR_BAYS = 0.7  # of the pane's


def best_geometry(recording: Recording, pane: Size) -> "Geometry":
    """Of a few arrangements, and of the sides on which their yards may be."""
    parking = Parking(recording)
    room = Size(pane.width - 2 * _RIM, pane.height - 2 * _RIM)
    tries = min(max(_EFFORT // (len(parking.ways) + 1), 1), _MOST_TRIES)
    attempt = partial(Geometry, recording.plant, parking, room)
    tried = [(attempt(plots), plots) for plots in islice(arrangements(recording, room), tries)]
    best, plots = max(tried, key=lambda pair: pair[0].merit)
    for site in islice(parking.bays, tries):
        best = max(best, attempt(plots, best.turned | {site}), key=lambda each: each.merit)
    return best


class Geometry:
    """The `plots` keep their order on the canvas, and move so as to fill the `room`.

    A yard faces the sites that it serves, unless its site is `turned`.
    """

    def __init__(
        self,
        plant: Plant,
        parking: Parking,
        room: Size,
        plots: list[Plot],
        turned: frozenset[str] = frozenset(),
    ) -> None:
        self._plant = plant
        self._parking = parking
        self._drawn = plots
        self.turned = turned
        self.extent = Box(0, 0, 0, 0)
        self._bays = [0 if plot.site is None else parking.bays.get(plot.site, 0) for plot in plots]
        self._size = self._vehicle_size(room)
        self._road = Size(_ROAD_LENGTH * room.width * 2 / max(len(parking.bays), 2), _GAP)
        self._passage = 0.0  # the least room between any two plots
        self._fit_into(room)
        if self._is_any_road_blocked():
            self._passage = 2 * VERGE * self._size
            self._fit_into(room)
        self.merit = self._merit(room)
        self.extent = self.extent.grown(_RIM)
        cards = [
            each for plot in self.plots for card in plot.cards for each in card.members or [card]
        ]
        sizes = [card.box.size for card in cards if card.kind == "machines"] or [
            Size(WIDTH, HEIGHT)
        ]
        self.smallest_card = Size(*map(min, zip(*sizes, strict=True)))  # of a machine

    def _fit_into(self, room: Size) -> None:
        self._lay_out(room)
        if self.extent.size.scale_to_fit(room) < 1:  # roads that go round the outside need room too
            plots = around(self._footprints)
            beyond = Size(self.extent.width - plots.width, self.extent.height - plots.height)
            self._lay_out(Size(room.width - beyond.width, room.height - beyond.height))

    def _merit(self, room: Size) -> float:
        """Large cards, and roads that are neither long nor cramped."""
        fit = min(self.extent.size.scale_to_fit(room), 1)
        cards = math.sqrt(
            min(self._scale.width, _AMPLE.width) * min(self._scale.height, _AMPLE.height)
        )
        lines = [*self.traffic.roads.values(), *self.traffic.lanes.values()]
        length = sum(line.length + _BEND * len(line.points) for line in lines) / (len(lines) or 1)
        cost = _COST_OF_LENGTH * length / sum(room) + _COST_OF_CRAMPING * self._cramped_share()
        return fit**2 * cards / (1 + cost)

    def _cramped_share(self) -> float:
        """Of the roads, those too short for a vehicle to be seen driving."""
        yards = {site: around(yard.bays) for site, yard in self.traffic.yards.items()}
        gaps = [max(yards[one].gaps(yards[other])) for one, other in self._parking.ways]
        return sum(gap < BAY.width * self._size for gap in gaps) / (len(gaps) or 1)

    def _vehicle_size(self, room: Size) -> float:
        fitting = _MOST_HEIGHT_FOR_BAYS * room.height / (BAY.height * max(*self._bays, 1))
        by_yards = math.sqrt(_FULL_SIZE_YARDS / max(len(self._parking.bays), 1))
        return min(max(fitting, _LEAST_VEHICLE_SIZE), max(by_yards, _SMALL_VEHICLE_SIZE), 1.0)

    def _is_any_road_blocked(self) -> bool:
        walls = [plot.box.grown(VERGE * self._size - 1) for plot in self.plots]
        return any(road.crosses(wall) for road in self.traffic.roads.values() for wall in walls)

    def _lay_out(self, room: Size) -> None:
        boxes = [plot.box for plot in self._drawn]
        across = Axis(0, boxes, self._width, partial(self._gap, 0))
        down = Axis(1, boxes, self._height, partial(self._gap, 1))
        wide = across.largest_scale(room.width, _LEAST_SCALE.width, _MOST_SCALE.width)
        high = down.largest_scale(room.height, _LEAST_SCALE.height, _MOST_SCALE.height)
        scale = self._scale = Size(
            min(wide, high * _MOST_DISTORTION.width), min(high, wide * _MOST_DISTORTION.height)
        )
        lefts = across.starts(scale.width, room.width, _MOST_SPREAD.width)
        tops = down.starts(scale.height, room.height, _MOST_SPREAD.height)
        self._footprints = [
            Box(left, top, self._width(index, scale.width), self._height(index, scale.height))
            for index, (left, top) in enumerate(zip(lefts, tops, strict=True))
        ]
        self.plots: list[Plot] = []
        self.title_lines: list[Box] = []
        yards: dict[str, Yard] = {}
        for index in range(len(boxes)):
            self._place(index, scale, yards)
        sites = {plot.site: plot.box for plot in self.plots if plot.site is not None}
        grounds = [plot.box for plot in self.plots]
        self.traffic = Traffic(self._plant, self._parking, yards, sites, grounds, self._size)
        lines = (*self.traffic.roads.values(), *self.traffic.lanes.values())
        bends = [Box(*point, 0, 0) for line in lines for point in line.points[1:-1]]
        self.extent = around([*self._footprints, *(b.grown(ROAD * self._size / 2) for b in bends)])

    def _yard_width(self, index: int) -> float:
        return (BAY.width + VERGE + ROAD / 2) * self._size if self._bays[index] else 0

    def _width(self, index: int, scale: float) -> float:
        plot = self._drawn[index]
        title = min(shapes.text_width(plot.title, 13, bold=True), _LONGEST_TITLE)
        title += _BESIDE_TITLE if plot.cards and plot.site is not None else 0
        inner = max(plot.floor.width * scale, title, 0 if plot.cards else 2 * _BESIDE_TITLE)
        return inner + 2 * PADDING + self._yard_width(index)

    def _height(self, index: int, scale: float) -> float:
        plot = self._drawn[index]
        height = TITLE + plot.floor.height * scale + PADDING if plot.cards else _EMPTY_HEIGHT
        return max(height, self._bays[index] * BAY.height * self._size + 2 * PADDING)

    def _gap(self, axis: int, first: int, second: int) -> float:
        one, other = (self._drawn[index].site or "" for index in (first, second))
        lanes = (self._plant.lanes.get(way) for way in ((one, other), (other, one)))
        gaps = ((self._road if lane.fleet else _LANE_GAP)[axis] for lane in lanes if lane)
        return max(_GAP, self._passage, *gaps)

    def _faces_right(self, plot: Plot) -> bool:
        """A yard is on the side on which more of its roads' other ends lie."""
        ends = {site for way in self._parking.ways if plot.site in way for site in way}
        others = [each.box for each in self._drawn if each.site in ends and each is not plot]
        beside = [box for box in others if parting_axis(box, plot.box) == 0]
        votes = sum(1 if box.centre > plot.box.centre else -1 for box in beside)
        return (votes >= 0) != (plot.site in self.turned)

    def _place(self, index: int, scale: Size, yards: dict[str, Yard]) -> None:
        plot = self._drawn[index]
        ground = inner = self._footprints[index]
        if count := self._bays[index]:
            faces_right = self._faces_right(plot)
            bay = Size(BAY.width * self._size, BAY.height * self._size)
            yard = self._yard_width(index)
            ground = _without(ground, yard - bay.width, faces_right)
            inner = _without(inner, yard, faces_right)
            left = inner.right if faces_right else ground.left
            top = ground.centre[1] - count * bay.height / 2
            bays = [Box(left, top + number * bay.height, *bay) for number in range(count)]
            verge = VERGE * self._size
            road_x = ground.right + verge if faces_right else ground.left - verge
            yards[plot.site or ""] = Yard(bays, faces_right, road_x)
        line = Box(inner.left + PADDING, inner.top + 2, inner.width - 2 * PADDING, TITLE - 3)
        floor = Box(line.left, inner.top + TITLE, line.width, plot.floor.height * scale.height)
        cards = [card.moved(plot.floor, floor) for card in plot.cards]
        self.plots.append(Plot(plot.title, plot.site, ground, cards))
        self.title_lines.append(line)


def _without(box: Box, width: float, at_the_right: bool) -> Box:
    return Box(box.left + (0 if at_the_right else width), box.top, box.width - width, box.height)
