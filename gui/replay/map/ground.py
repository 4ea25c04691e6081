"""Painting what never moves: sites, roads, bays and the plates of work centres."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from gui.canvas import ANY_SITE, shapes
from gui.canvas.floor_plan import Box, Path
from gui.replay.map.geometry import Geometry
from gui.replay.map.traffic import ROAD, Traffic, Way
from gui.toolkit import theme
from instances import Plant
from instances.model import format_duration

_MOST_LANES_NAMED = 6


def paint_ground(
    painter: QPainter, plant: Plant, geometry: Geometry, view: QTransform, is_folded: bool
) -> None:
    """`view` leads from the geometry to the painter's pixels."""
    traffic = geometry.traffic
    _roads(painter, traffic, view)
    for plot, line in zip(geometry.plots, geometry.title_lines, strict=True):
        area = pixels(view, plot.box).adjusted(0.5, 0.5, -0.5, -0.5)
        is_site = plot.site is not None and plot.title != ANY_SITE
        if not is_site:
            shapes.shelf(painter, area)
        else:
            shapes.site(painter, area)
        shapes.title(painter, pixels(view, line), plot.title, is_site)
        for card in (card for card in plot.cards if card.members):
            area = pixels(view, card.box).adjusted(0.5, 0.5, -0.5, -0.5)
            if is_folded:
                shapes.box(painter, area, theme.colour("raised"), QPen(theme.colour("edge"), 1), 6)
            elif card.kind == "machines":
                shapes.box(
                    painter, area.adjusted(-3, -3, 3, 3), None, QPen(theme.colour("edge"), 1), 7
                )
    _yards(painter, traffic, view)
    for lane in traffic.lanes.values():
        shapes.arrow(painter, _points(lane, view), theme.colour("muted"), 1.5, dashed=True)
    if len(traffic.roads) + len(traffic.lanes) <= _MOST_LANES_NAMED:
        taken = [QRectF(*plot.box) for plot in geometry.plots]
        for way, path in traffic.roads.items():
            words = _times(plant, [way, way[::-1]])
            _sign(painter, words, _beside(path, words, geometry, taken), view)
        for way, path in traffic.lanes.items():
            _sign(painter, _times(plant, [way]), QPointF(*path.middle()), view)


def pixels(view: QTransform, box: Box) -> QRectF:
    """Where a view shows a box. Whole pixels make sharp edges."""
    return QRectF(view.mapRect(QRectF(*box)).toRect())


def _points(path: Path, view: QTransform) -> list[QPointF]:
    return [view.map(QPointF(*point)) for point in path.points]


def _marking() -> QColor:
    return theme.colour("setup" if theme.dark else "paper")


def _roads(painter: QPainter, traffic: Traffic, view: QTransform) -> None:
    width = ROAD * traffic.size * view.m11()
    lines = [shapes.rounded(_points(road, view), width / 3) for road in traffic.roads.values()]
    asphalt = QPen(theme.colour("closed"), width, c=Qt.PenCapStyle.FlatCap)
    for line in lines:
        painter.strokePath(line, asphalt)
    # Where roads share a stretch, the last one's solid line hides the dashes of the others.
    for line in lines:
        painter.strokePath(line, QPen(theme.colour("closed"), 3))
        painter.strokePath(line, QPen(_marking(), 1.5, Qt.PenStyle.DashLine))


def _yards(painter: QPainter, traffic: Traffic, view: QTransform) -> None:
    half = ROAD * traffic.size / 2
    for yard in traffic.yards.values():
        bays = QRectF(*yard.bays[0]).united(QRectF(*yard.bays[-1]))
        apron = QRectF(yard.road_x - half, bays.top(), 2 * half, bays.height())
        apron = apron.united(QRectF(*Box(*yard.gate, 0, 0).grown(half - 1)))
        paved = view.mapRect(bays.united(apron)).adjusted(0, -1, 0, 1)
        shapes.box(painter, paved, theme.colour("closed"), None, 4)
        for bay in yard.bays:
            area = view.mapRect(QRectF(*bay)).adjusted(2, 0, -2, 0)
            shapes.box(painter, area, None, QPen(_marking(), 1.2), 2)
            sign = QRectF(area.center().x() - 6, area.center().y() - 6, 12, 12)
            shapes.glyph(painter, sign, "parking", _marking())


def _times(plant: Plant, ways: Sequence[Way]) -> str:
    """Both of a road's, if they differ."""
    lanes = (plant.lanes[way] for way in ways if way in plant.lanes)
    return " / ".join(
        dict.fromkeys(format_duration(plant.scale, lane.time) for lane in lanes if lane.time)
    )


def _plate(words: str, middle: QPointF) -> QRectF:
    plate = QRectF(0, 0, shapes.text_width(words, 11) + 6, 16)
    plate.moveCenter(middle)
    return plate


def _beside(road: Path, words: str, geometry: Geometry, taken: list[QRectF]) -> QPointF | None:
    """A free place for a sign, off all roads and by a stretch that no other road shares."""
    traffic = geometry.traffic
    half = ROAD * traffic.size / 2
    others = [other for other in traffic.roads.values() if other is not road]
    across = half + _plate(words, QPointF()).width() / 2 + 1
    for point in (road.middle(), *(road.at(road.length * share) for share in (0.5, 0.25, 0.75))):
        if any(other.crosses(Box(*point, 0, 0).grown(1)) for other in others):
            continue
        for shift in ((0, half + 9), (0, -half - 9), (across, 0), (-across, 0)):
            plate = _plate(words, QPointF(*point) + QPointF(*shift))
            near = Box(plate.left(), plate.top(), plate.width(), plate.height()).grown(half)
            is_on_a_road = any(each.crosses(near) for each in (road, *others))
            is_in_sight = QRectF(*geometry.extent).contains(plate)
            if is_in_sight and not is_on_a_road and not any(map(plate.intersects, taken)):
                taken.append(plate)
                return plate.center()
    return None


def _sign(painter: QPainter, words: str, middle: QPointF | None, view: QTransform) -> None:
    if words and middle is not None:
        plate = _plate(words, view.map(middle))
        shapes.box(painter, plate, theme.colour("paper"), None, 8)
        shapes.text(painter, plate, words, theme.colour("muted"), 11, centred=True)
