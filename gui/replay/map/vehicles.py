"""Painting vehicles, and the goods that travel or wait to."""

from collections import defaultdict
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPen, QTransform

from gui.canvas import shapes
from gui.replay.map import symbols
from gui.replay.map.brush import Brush, contents, short_name
from gui.replay.map.symbols import PART
from gui.replay.map.traffic import ROAD, TRUCK, Pose, Traffic
from gui.toolkit import theme
from instances import Activity

_LARGEST_VEHICLE = 1.6  # however far the view is zoomed in
_TAG_HEIGHT = 17


class Vehicles:
    """`at_docks` are the loads at each site whose vehicle is not yet there for them."""

    def __init__(self, brush: Brush, traffic: Traffic, view: QTransform) -> None:
        self._brush = brush
        self._traffic = traffic
        self._view = view
        self._size = min(traffic.size * view.m11(), _LARGEST_VEHICLE)
        self._aboard = {name: self._being_loaded(name) for name in brush.plant.vehicles}
        self.at_docks: dict[str, list[Activity]] = defaultdict(list)
        for name, aboard in self._aboard.items():
            for load in brush.moment.of(name, "waiting"):
                if load not in aboard:
                    self.at_docks[load.from_site].append(load)

    def paint(self, stage: QRectF, kept_free: Sequence[QRectF]) -> None:
        """A driving vehicle's name stands beside it, where it covers nothing `kept_free`."""
        brush = self._brush
        for event in brush.moment.of("", "carried"):
            if lane := self._traffic.lanes.get((event.from_site, event.to_site)):
                at = self._view.map(QPointF(*lane.at(lane.length * brush.moment.progress(event))))
                brush.part(event, at.x() - PART / 2, at.y())
        poses = self._traffic.poses(brush.moment)
        areas = {name: self._vehicle(name, pose) for name, pose in poses.items()}
        taken = [*kept_free, *areas.values()]
        for name, area in areas.items():
            if brush.moment.state(name) != "idle":
                self._tag(name, area, stage, taken)

    def _being_loaded(self, name: str) -> list[Activity]:
        """What is there already of a parked vehicle's next load."""
        moment = self._brush.moment
        drives = (drive[0] for drive in self._brush.recording.drives[name])
        drive = next((drive for drive in drives if drive.start > moment.time), None)
        if drive is None or drive.kind != "trip" or moment.state(name) != "idle":
            return []
        site = self._traffic.stay(name, moment.time)[0]
        waiting = moment.of(name, "waiting")
        return [load for load in waiting if (load.from_site, load.end) == (site, drive.start)]

    def _vehicle(self, name: str, pose: Pose) -> QRectF:
        brush = self._brush
        moment = brush.moment
        painter = brush.painter
        state = moment.state(name)
        loads = moment.of(name, "trip") or self._aboard[name]
        centre = self._view.map(QPointF(*pose.centre))
        placed = QTransform().translate(centre.x(), centre.y())
        placed.rotate(pose.heading).scale(self._size, self._size)
        body = QRectF(-TRUCK.width / 2, -TRUCK.height / 2, *TRUCK)
        area = placed.mapRect(body)
        brush.note(name, area)
        painter.setTransform(placed)
        bed = symbols.truck(painter, body, theme.shared_colour("accent" if loads else "muted"))
        brush.fill(bed, loads, brush.plant.vehicles[name].capacity, upright=False)
        painter.resetTransform()
        if state == "idle" and not loads:
            roof = placed.mapRect(bed)
            brush.words(roof, short_name(name, roof.width()), "text", 11, centred=True)
        return area

    def _tag(self, name: str, vehicle: QRectF, stage: QRectF, taken: list[QRectF]) -> None:
        brush = self._brush
        reach = ROAD * self._size / 2
        for words in (f"{name}: {contents(brush.moment.of(name, 'trip'))}", name):
            tag = QRectF(QPointF(), QSizeF(shapes.text_width(words, 11) + 12, _TAG_HEIGHT))
            down = vehicle.height() / 2 + _TAG_HEIGHT / 2 + 3
            across = vehicle.width() / 2 + tag.width() / 2 + 3
            for shift in ((0, -down), (0, down), (across, 0), (-across, 0), (0, -down - reach)):
                tag.moveCenter(vehicle.center() + QPointF(*shift))
                if stage.contains(tag) and not any(map(tag.intersects, taken)):
                    edge = QPen(theme.shared_colour("edge"), 1)
                    shapes.box(brush.painter, tag, theme.shared_colour("raised"), edge, 8)
                    brush.words(tag, words, pixels=11, centred=True)
                    taken.append(tag)
                    return
