"""A bar that is being dragged: where it would go, and its outline on the way."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from gui.gantt.measures import HEADER, NAMES
from gui.gantt.painting import Picture
from gui.toolkit import ink_on, theme
from instances import Activity
from instances.tables import SECONDS_PER_UNIT, TimeScale

_ROUND_SECONDS = (86400, 3600, 900, 300, 60, 15, 1)
_ROUND_NUMBERS = (1000, 100, 10, 5, 1, 0.1, 0.01)
_SIDEWAYS_SLACK = 3  # pixels within which a drag keeps the start
_COARSEST_GRAIN = 7  # pixels between the times that a drag snaps to


class Move(NamedTuple):
    """With `join` it goes into the batch or trip there; with `whole` its own goes along.

    The `others` move at once, each to its resource and start.
    """

    activity: Activity
    resource: str
    start: float
    join: bool = False
    whole: bool = False
    others: tuple[tuple[Activity, str, float], ...] = ()


def move_together(
    picture: Picture, first: Activity, resource: str, start: float, others: Sequence[Activity]
) -> Move:
    """The others go as far along the axis as the first, and with it if they are on its row."""
    scale = picture.chart.plant.scale
    pixels = picture.x(start) - picture.x(first.start)
    aims = tuple(
        (
            row,
            resource if row.resource == first.resource else row.resource,
            max(scale.rounded(picture.moved(row.start, pixels)), 0.0) if pixels else row.start,
        )
        for row in others
    )
    return Move(first, resource, start, others=aims)


class Drag:
    """It aims at the plan as it was, though the view shows what the move would make of that."""

    def __init__(
        self, picture: Picture, activity: Activity, point: QPointF, others: Sequence[Activity] = ()
    ) -> None:
        self.activity = activity
        self._others = others
        self.pointer = point
        self.whole = False
        self.objection = ""
        self.eligible = set(picture.chart.eligible(activity))
        self._chart = picture.chart
        self._rows = {row.name: row for row in picture.chart.resource_rows if row.kind != "site"}
        self._grip = picture.time_at(point.x())

    def move(self, picture: Picture) -> Move:
        activity = self.activity
        index = picture.index_at(max(self.pointer.y(), HEADER))
        row = picture.rows[index] if index < len(picture.rows) else None
        resource = None
        if row and row.kind in ("machine", "vehicle"):
            resource = row.name
        elif row and row.kind == "delay" and "" in self.eligible:
            resource = ""
        time = picture.time_at(self.pointer.x())
        resource = activity.resource if resource is None else resource
        if not self._others and (host := self._host(resource, time)):
            return Move(activity, host.resource, host.start, True, self.whole)
        shift = self.pointer.x() - picture.x(self._grip)
        # Going straight up or down changes the machine alone.
        start = activity.start
        if abs(shift) > _SIDEWAYS_SLACK:
            start = round_time(self._chart.plant.scale, picture.moved(start, shift), picture.zoom)
        if self._others:
            return move_together(picture, activity, resource, start, self._others)
        return Move(activity, resource, start, False, self.whole)

    def _host(self, resource: str, time: float) -> Activity | None:
        """A member of the other batch or trip that is under the pointer."""
        plant = self._chart.plant
        dragged = self.activity
        row = self._rows.get(resource)
        machine = plant.machines.get(resource)
        if row is None or not (resource in plant.vehicles or (machine and machine.batches)):
            return None
        for other in (row.bars[index].activity for index in row.between(time, time)):
            same_run = (other.resource, other.start) == (dragged.resource, dragged.start)
            if other.kind == dragged.kind and other.start <= time < other.end and not same_run:
                return other
        return None

    def paint(self, painter: QPainter, picture: Picture) -> None:
        move = self.move(picture)
        activity = self.activity
        left = picture.x(move.start)
        right = left + picture.x(activity.end) - picture.x(activity.start)
        left, right = max(left, 0), min(max(right, left + 4), picture.width + 9)
        top = picture.top(picture.index_at(max(self.pointer.y(), HEADER)))
        ghost = QRectF(left, top + 1, right - left, picture.row_height - 2)
        colour = theme.colour("bad" if self.objection else "text")
        painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DashLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setClipRect(QRectF(NAMES, 0, picture.width, picture.height))
        painter.drawRect(ghost)
        _paint_others(painter, picture, move)
        joining = f"Join this {'trip' if activity.kind == 'trip' else 'batch'}"
        text = self.objection or (
            joining if move.join else self._chart.plant.scale.describe(move.start)
        )
        if move.others and not self.objection:
            text += f", and {len(move.others)} more"
        metrics = painter.fontMetrics()
        text = metrics.elidedText(
            text, Qt.TextElideMode.ElideRight, int(picture.width) - NAMES - 20
        )
        plate = QRectF(0, top - metrics.height() - 7, metrics.horizontalAdvance(text) + 12, 0)
        plate.setHeight(metrics.height() + 5)
        plate.moveLeft(max(min(ghost.left(), picture.width - plate.width()), NAMES))
        painter.fillRect(plate, colour)
        painter.setPen(ink_on(colour))
        painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, text)


def _paint_others(painter: QPainter, picture: Picture, move: Move) -> None:
    indexes = {row.name: index for index, row in enumerate(picture.rows) if not row.part}
    for row, resource, start in move.others:
        index = indexes.get(row.order if picture.is_by_order else resource)
        if index is not None and picture.top(index) >= HEADER and start <= picture.until:
            left = picture.x(start)
            right = min(left + picture.x(row.end) - picture.x(row.start), picture.width + 9)
            if right > NAMES:
                left = max(left, 0)
                top = picture.top(index) + 1
                painter.drawRect(QRectF(left, top, max(right - left, 4), picture.row_height - 2))


def round_time(scale: TimeScale, time: float, zoom: float) -> float:
    """A round time, about as fine as a few pixels can say."""
    sizes = list(_ROUND_NUMBERS)
    offset = 0.0
    if scale.start:
        sizes = [seconds / SECONDS_PER_UNIT[scale.unit] for seconds in _ROUND_SECONDS]
        offset = scale.time_of(scale.start.replace(hour=0, minute=0, second=0))
    grain = max(
        next((size for size in sizes if size * zoom <= _COARSEST_GRAIN), 0), scale.resolution
    )
    return max(scale.rounded(offset + round((time - offset) / grain) * grain), 0.0)
