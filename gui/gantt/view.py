"""The Gantt chart on the screen: what the mouse and the keys do."""

from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from gui.gantt import tips
from gui.gantt.chart import WORK
from gui.gantt.folding import FoldedRow
from gui.gantt.links import links_of
from gui.gantt.measures import HEADER, NAMES
from gui.gantt.names import fold_at
from gui.gantt.painting import Picture
from gui.gantt.rows import Fold, GanttRow
from gui.gantt.scrolling import ChartArea
from gui.plotting import placeholder
from gui.toolkit import DRAG_THRESHOLD, theme, tip
from instances import Activity

ZOOM_STEP = 1.5
_WHEEL_ZOOM = 1.002  # for each eighth of a degree
_MOST_DUES_IN_A_TIP = 12
_REACH = 5  # pixels from the pointer, within which a mark has its tip


class GanttView(ChartArea):
    """A chart under the mouse and the keys."""

    selected = Signal(object)
    time_clicked = Signal(float)

    def __init__(self, empty_text: str = "") -> None:
        super().__init__()
        self.empty_text = empty_text
        self.panned_from: QPointF | None = None
        self._deselects = self._scrubs = False
        self.setAccessibleName("Gantt chart")
        theme.changed.connect(self.redraw)

    def redraw(self) -> None:
        if self.picture:
            self.picture.recolour()
        self.viewport().update()
        self.overview.update()

    def light(self, orders: Collection[str]) -> None:
        if self.picture:
            self.picture.lit = orders
            self.redraw()

    def select(self, activity: Activity | None, reveal: bool = False) -> None:
        if picture := self.picture:
            picture.selected = activity
            links = links_of(picture.chart, activity.order) if activity else []
            linked = {end.order for pair in links for end in pair}
            self.light(linked | {activity.order} if activity else ())
            if reveal and activity:
                self.reveal(activity)
            self.selected.emit(activity)

    def row_at(self, point: QPointF) -> GanttRow | None:
        picture = self.picture
        index = picture.index_at(point.y()) if picture and point.y() >= HEADER else -1
        return picture.rows[index] if picture and 0 <= index < len(picture.rows) else None

    def activity_at(self, point: QPointF) -> Activity | None:
        row = self.row_at(point)
        picture = self.picture
        if not (row and picture) or point.x() < NAMES:
            return None
        index = picture.index_at(point.y())
        near = row.between(picture.time_at(point.x() - 3), picture.time_at(point.x() + 3))
        areas = [
            (row.bars[position].activity, picture.rectangle(index, row.bars[position]))
            for position in near
        ]
        for slack in (0, 3):  # for bars too thin to hit
            for activity, area in sorted(areas, key=lambda entry: entry[0].kind not in WORK):
                if area.adjusted(-slack, -slack, slack, slack).contains(point):
                    return activity
        return None

    def work_at(self, point: QPointF) -> Activity | None:
        activity = self.activity_at(point)
        return activity if activity and activity.kind in WORK else None

    def fold_at(self, point: QPointF) -> Fold | None:
        picture = self.picture
        if picture is None or point.y() < HEADER or self.outline.is_filtering:
            return None
        return fold_at(picture, point.x(), picture.index_at(point.y()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            if self.picture:
                self.picture.has_handles = not self.outline.is_filtering
                self.picture.paint(painter)
                if not self.picture.rows and self.outline.is_filtering:
                    below = self.viewport().rect().adjusted(0, HEADER + 1, 0, 0)
                    placeholder(painter, below, "No row passes the filter.")
            else:
                placeholder(painter, self.viewport().rect(), self.empty_text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        button = event.button()
        if self.picture is None:
            return
        self._scrubs = point.y() < HEADER and button == Qt.MouseButton.LeftButton
        if self._scrubs:
            self.time_clicked.emit(self.picture.time_at(point.x()))
            return
        if button == Qt.MouseButton.LeftButton and (fold := self.fold_at(point)):
            self.toggle_fold(fold)
            return
        work = None if button == Qt.MouseButton.MiddleButton else self.work_at(point)
        if work:
            self.select(work)
        if button != Qt.MouseButton.RightButton:
            self.panned_from = point
            self._deselects = not work

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        picture = self.picture
        point = event.position()
        if picture and self._scrubs:
            self.time_clicked.emit(picture.time_at(point.x()))
        elif picture and self.panned_from is not None:
            shift = point - self.panned_from
            if self._deselects and shift.manhattanLength() <= DRAG_THRESHOLD:
                return
            self.panned_from = point
            self._deselects = False
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() - round(shift.y()))
            self.pan(-shift.x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.panned_from is not None and self._deselects:
            self.select(None)
        self.panned_from = None
        self._scrubs = False

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        modifiers = event.modifiers()
        sideways = abs(turn.x()) > abs(turn.y()) or modifiers & Qt.KeyboardModifier.ShiftModifier
        if modifiers & Qt.KeyboardModifier.ControlModifier or event.position().y() < HEADER:
            self.zoom_by(_WHEEL_ZOOM ** turn.y(), event.position().x())
        elif sideways:
            self.pan(-(turn.x() or turn.y()))
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.select(None)
        elif event.text() in ("+", "=", "-"):
            self.zoom_by(1 / ZOOM_STEP if event.text() == "-" else ZOOM_STEP)
        elif event.key() == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.picture:
            QToolTip.showText(event.globalPos(), tip(self.tip_at(QPointF(event.pos()))), self)
            return True
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom_by(1 + event.value(), event.position().x())
            return True
        return super().viewportEvent(event)

    def tip_at(self, point: QPointF) -> str:
        picture = self.picture
        row = self.row_at(point)
        if picture is None:
            return ""
        time = picture.time_at(point.x())
        if activity := self.activity_at(point):
            return tips.about_activity(picture.chart, activity)
        if row and picture.cursor is not None and point.x() < max(picture.x(picture.cursor), NAMES):
            row = picture.as_run(row)
        if isinstance(row, FoldedRow):
            return _about_fold(picture, row, point.x())
        if point.x() < NAMES:
            if fold := self.fold_at(point):
                return f"Fold {fold[-1]} into one row"
            return ", ".join([row.title, *(row.centre or ())[1:]]) if row else ""
        if point.y() < HEADER + 8:
            return _about_axis(picture, point.x())
        if row and (stops := picture.downtime(row, time, time)):
            return "\n".join(stop.reason or "Downtime" for stop in stops)
        return tips.about_row(picture.chart, row, time) if row else ""


def _about_fold(picture: Picture, row: FoldedRow, x: float) -> str:
    if x < NAMES:
        return f"{row.title}: {row.load:.0%} of the open time is taken. Click to unfold."
    (load,) = row.loads(picture.time_at(np.array([x - _REACH, x + _REACH])))
    moment = picture.chart.plant.scale.describe(
        picture.chart.plant.scale.rounded(picture.time_at(x))
    )
    return f"{row.title}: {load:.0%} of {row.count} in use around {moment}"


def _about_axis(picture: Picture, x: float) -> str:
    scale = picture.chart.plant.scale
    describe = scale.describe
    near = picture.time_at(x - _REACH), picture.time_at(x + _REACH)
    dues = picture.due_between(*near)[:_MOST_DUES_IN_A_TIP]
    lines = [f"{order} is due {scale.describe_due(due)}" for due, order in dues]
    for start, end in picture.axis.cuts_between(*near)[:1].tolist():
        lines.append(f"Closed, and cut from the axis: {describe(start)} to {describe(end)}")
    return "\n".join(lines)
