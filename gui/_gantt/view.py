"""The Gantt chart on the screen: zooming, panning, selecting and dragging."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from gui._app.messages import tip
from gui._app.theme import theme
from gui._gantt import colouring as colourings
from gui._gantt.chart import WORK, Chart, Row
from gui._gantt.painting import HEADER, NAMES, ROW, Picture
from instances import Activity

_DRAG_THRESHOLD = 4
_SCROLL_STEPS = 1_000_000


@dataclass
class _Drag:
    origin: QPointF
    pointer: QPointF
    activity: Activity | None  # None pans the chart
    under_way: bool = False


class GanttView(QAbstractScrollArea):
    selected = Signal(object)
    dropped = Signal(object, str, float, bool)  # the activity, its resource, its start, to join
    time_clicked = Signal(float)
    shifted = Signal()

    def __init__(self, empty_text: str = "", editable: bool = False) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self.empty_text, self.editable = empty_text, editable
        self._drag: _Drag | None = None
        self._fitted = True
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.verticalScrollBar().setSingleStep(ROW)
        self.horizontalScrollBar().actionTriggered.connect(self._scroll_sideways)
        theme.changed.connect(self.redraw)

    def show_chart(
        self,
        chart: Chart | None,
        by_order: bool = False,
        colouring: colourings.Colouring | None = None,
    ) -> None:
        old, self.picture = self.picture, None
        if chart:
            rows = chart.order_rows if by_order else chart.resource_rows
            self.picture = Picture(chart, rows, colouring or colourings.by_order(chart))
            if old:
                self.picture.since, self.picture.zoom, self.picture.lit = (
                    old.since,
                    old.zoom,
                    old.lit,
                )
                self.picture.selected = old.selected and _counterpart(chart, old.selected)
        self._fitted |= old is None
        self._lay_out()

    def redraw(self) -> None:
        if self.picture:
            self.picture.recolour()
        self.viewport().update()

    def light(self, orders: Collection[str]) -> None:
        if self.picture:
            self.picture.lit = orders
            self.redraw()

    def select(self, activity: Activity | None, reveal: bool = False) -> None:
        if picture := self.picture:
            picture.selected = activity
            links = picture.chart.links(activity.order) if activity else []
            self.light(
                {activity.order, *(own.order for pair in links for own in pair)} if activity else ()
            )
            if reveal and activity:
                self.reveal(activity)
            self.selected.emit(activity)

    def reveal(self, activity: Activity) -> None:
        if (picture := self.picture) and (found := picture.find(activity)):
            if not HEADER <= picture.top(found[0]) <= picture.height - ROW:
                self.verticalScrollBar().setValue(int(found[0] * ROW - picture.height / 2))
            self.keep_in_sight(activity.start)

    def keep_in_sight(self, time: float) -> None:
        if (picture := self.picture) and not picture.since <= time <= picture.until:
            self.set_window(time - (picture.until - picture.since) / 4, picture.zoom)

    def fit(self) -> None:
        self._fitted = True
        self._lay_out()

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        if picture := self.picture:
            x = (NAMES + picture.width) / 2 if x is None else x
            chart = picture.chart
            zoom = min(
                max(picture.zoom * factor, 100 / (chart.end - chart.start)),
                200 / chart.plant.scale.resolution,
            )
            self.set_window(picture.time_at(x) - (x - NAMES) / zoom, zoom)

    def set_window(self, since: float, zoom: float) -> None:
        if picture := self.picture:
            span = (picture.width - NAMES) / zoom
            picture.since = min(
                max(since, picture.chart.start - span * 0.8), picture.chart.end - span * 0.2
            )
            picture.zoom, self._fitted = zoom, False
            self._lay_out()
            self.shifted.emit()

    def _lay_out(self) -> None:
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        if picture := self.picture:
            picture.width, picture.height = (
                max(self.viewport().width(), NAMES + 50),
                self.viewport().height(),
            )
            whole = picture.chart.end - picture.chart.start
            if self._fitted:
                picture.since, picture.zoom = (
                    picture.chart.start - whole * 0.005,
                    (picture.width - NAMES) / (whole * 1.03),
                )
            page = min(int(_SCROLL_STEPS * (picture.until - picture.since) / whole), _SCROLL_STEPS)
            across.setRange(0, _SCROLL_STEPS - page)
            across.setPageStep(max(page, 1))
            across.setSingleStep(max(page // 10, 1))
            across.setValue(
                int(min(max((picture.since - picture.chart.start) / whole, 0), 1) * _SCROLL_STEPS)
            )
            down.setRange(0, int(len(picture.rows) * ROW + HEADER - picture.height))
            down.setPageStep(int(picture.height) - HEADER)
            picture.scrolled = down.value()
        self.viewport().update()

    def _scroll_sideways(self) -> None:
        if picture := self.picture:
            share = self.horizontalScrollBar().sliderPosition() / _SCROLL_STEPS
            self.set_window(
                picture.chart.start + share * (picture.chart.end - picture.chart.start),
                picture.zoom,
            )

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if self.picture:
            self.picture.scrolled = self.verticalScrollBar().value()
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def row_at(self, point: QPointF) -> Row | None:
        picture = self.picture
        index = picture.index_at(point.y()) if picture and point.y() >= HEADER else -1
        return picture.rows[index] if picture and 0 <= index < len(picture.rows) else None

    def activity_at(self, point: QPointF) -> Activity | None:
        row, picture = self.row_at(point), self.picture
        if not (row and picture) or point.x() < NAMES:
            return None
        near = [
            row.bars[own]
            for own in row.between(picture.time_at(point.x() - 2), picture.time_at(point.x() + 2))
        ]
        index = picture.index_at(point.y())
        hits = (
            bar
            for slack in (0, 2)
            for bar in near
            if picture.rectangle(index, bar)
            .adjusted(-slack, -2 * slack, slack, 2 * slack)
            .contains(point)
        )
        return next((bar.activity for bar in hits), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            if self.picture is None:
                painter.fillRect(self.viewport().rect(), theme.colour("paper"))
                painter.setPen(theme.colour("muted"))
                painter.drawText(
                    self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.empty_text
                )
                return
            drag = self._drag
            if not (drag and drag.under_way and drag.activity):
                self.picture.paint(painter)
                return
            picture = replace(self.picture, eligible=_eligible(self.picture.chart, drag.activity))
            picture.paint(painter)
            _, start, joins = self._target(drag, drag.activity)
            ghost = QRectF(
                picture.x(start),
                picture.top(picture.index_at(drag.pointer.y())) + 2,
                max((drag.activity.end - drag.activity.start) * picture.zoom, 3),
                ROW - 4,
            )
            painter.setPen(QPen(theme.colour("text"), 1.5, Qt.PenStyle.DashLine))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(ghost)
            painter.drawText(
                ghost.topLeft() - QPointF(0, 4),
                "Join" if joins else picture.chart.plant.scale.describe(start),
            )

    def _target(self, drag: _Drag, activity: Activity) -> tuple[str, float, bool]:
        """Where a drag would put its activity: the resource, the start, and whether it joins others."""
        assert self.picture is not None
        picture, plant, row = self.picture, self.picture.chart.plant, self.row_at(drag.pointer)
        resource = row.name if row and row.kind in ("machine", "vehicle") else activity.resource
        machine, time = plant.machines.get(resource), picture.time_at(drag.pointer.x())
        if (
            row
            and row.name == resource
            and (resource in plant.vehicles or (machine and machine.batches))
        ):
            for other in (row.bars[own].activity for own in row.between(time, time)):
                same_run = (other.resource, other.start) == (activity.resource, activity.start)
                if other.kind == activity.kind and other.start <= time < other.end and not same_run:
                    return resource, other.start, True
        start = activity.start + (drag.pointer.x() - drag.origin.x()) / picture.zoom
        # No finer than a pixel can say.
        grain = max(
            next((size for size in (60, 15, 5, 1, 0.1, 0.01) if size * picture.zoom <= 6), 0),
            plant.scale.resolution,
        )
        return resource, max(plant.scale.rounded(round(start / grain) * grain), 0.0), False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, picture = event.position(), self.picture
        if picture is None:
            return
        if point.y() < HEADER:
            self.time_clicked.emit(picture.time_at(point.x()))
            return
        activity = (
            self.activity_at(point) if event.button() != Qt.MouseButton.MiddleButton else None
        )
        activity = activity if activity and activity.kind in WORK else None
        if activity:
            self.select(activity)
        if event.button() != Qt.MouseButton.RightButton:
            self._drag = _Drag(
                point,
                point,
                activity if self.editable else None,
                under_way=bool(activity and not self.editable),
            )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag, picture, point = self._drag, self.picture, event.position()
        if picture and not drag and event.buttons() == Qt.MouseButton.LeftButton:
            self.time_clicked.emit(picture.time_at(point.x()))
        if not (drag and picture):
            return
        shift, drag.pointer = point - drag.pointer, point
        drag.under_way |= (point - drag.origin).manhattanLength() > _DRAG_THRESHOLD
        if drag.activity is None:
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() - round(shift.y()))
            self.set_window(picture.since - shift.x() / picture.zoom, picture.zoom)
        elif not HEADER < point.y() < picture.height:
            self.verticalScrollBar().setValue(
                self.verticalScrollBar().value() + (8 if point.y() > HEADER else -8)
            )
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag and drag.activity and drag.under_way and self.picture:
            self._fitted = False
            self.dropped.emit(drag.activity, *self._target(drag, drag.activity))
        elif drag and not drag.activity and not drag.under_way:
            self.select(None)
        self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, modifiers = event.angleDelta(), event.modifiers()
        if modifiers & Qt.KeyboardModifier.ControlModifier or event.position().y() < HEADER:
            self.zoom_by(1.002 ** turn.y(), event.position().x())
        elif self.picture and (turn.x() or modifiers & Qt.KeyboardModifier.ShiftModifier):
            self.set_window(
                self.picture.since - (turn.x() or turn.y()) / self.picture.zoom, self.picture.zoom
            )
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._drag = None
            self.select(None)
        elif event.text() in ("+", "=", "-"):
            self.zoom_by(1 / 1.5 if event.text() == "-" else 1.5)
        elif event.key() == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.picture:
            activity = self.activity_at(QPointF(event.pos()))
            QToolTip.showText(
                event.globalPos(),
                tip(self.picture.chart.describe(activity)) if activity else "",
                self,
            )
            return True
        return super().viewportEvent(event)


def _counterpart(chart: Chart, activity: Activity) -> Activity | None:
    if activity.kind == "trip":
        return chart.schedule.by_load.get((activity.order, activity.step, activity.to_site))
    return chart.schedule.by_step.get((activity.order, activity.step))


def _eligible(chart: Chart, activity: Activity) -> Collection[str]:
    plant = chart.plant
    if activity.kind == "step":
        return plant.by_step[activity.order, activity.step].options
    lane = plant.lanes.get((activity.from_site, activity.to_site))
    return [vehicle.name for vehicle in plant.fleet(lane.fleet)] if lane else []
