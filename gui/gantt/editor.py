"""A Gantt chart whose bars can be dragged."""

from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent

from gui.gantt.dragging import Drag, Move, move_together, round_time
from gui.gantt.measures import HEADER, NAMES
from gui.gantt.selecting import SelectingView, has_control
from gui.toolkit import DRAG_THRESHOLD
from instances import Activity

_REST_MS = 140  # a pointer that rests this long gets a preview
_SCROLL_MS = 30
_SCROLL_PIXELS = 10
_NUDGE_PIXELS = 16
_SIDEWAYS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_UP_OR_DOWN = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class GanttEditor(SelectingView):
    """It only tells where a bar is dragged to. The plan is changed by whoever listens."""

    aimed = Signal(object)  # the move that a resting pointer stands for
    dropped = Signal(object)
    abandoned = Signal()
    clicked = Signal(object)  # a bar that was let go without a drag
    tallest_row = 46

    def __init__(self) -> None:
        super().__init__()
        self.drag: Drag | None = None
        self._held: tuple[Activity, QPointF] | None = None
        self._aim: Move | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._take_aim)
        self._scroller = QTimer(self, interval=_SCROLL_MS)
        self._scroller.timeout.connect(self._scroll_along)
        self.setMouseTracking(True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.drag:
            self.abandon()
            return
        super().mousePressEvent(event)
        is_plain = event.button() == Qt.MouseButton.LeftButton and not has_control(event)
        if is_plain and (work := self.work_at(event.position())):
            self._held = (work, event.position())
            self.panned_from = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        picture = self.picture
        if not (self._held and picture):
            over_work = not event.buttons() and self.work_at(point)
            shape = Qt.CursorShape.OpenHandCursor if over_work else Qt.CursorShape.ArrowCursor
            self.viewport().setCursor(shape)
            super().mouseMoveEvent(event)
            return
        if self.drag is None and (point - self._held[1]).manhattanLength() > DRAG_THRESHOLD:
            others = [row for row in self.selection if row != self._held[0]]
            self.drag = Drag(picture, *self._held, others)
            self._aim = None
            self.fitted = False
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self._scroller.start()
        if self.drag:
            self.drag.pointer = point
            self.drag.whole = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            if self.drag.move(picture) != self._aim:
                self.drag.objection = ""
                self._aim = None
                self._rest.start()
            self.viewport().update()

    def _take_aim(self) -> None:
        if self.drag and self.picture:
            self._aim = self.drag.move(self.picture)
            self.aimed.emit(self._aim)

    def object_to(self, move: Move, reason: str) -> None:
        if self.drag and move == self._aim:
            self.drag.objection = reason
            self.viewport().update()

    def _scroll_along(self) -> None:
        """Bring more of the chart into sight while the pointer is beyond its edge."""
        if self.drag and (picture := self.picture):
            x, y = self.drag.pointer.x(), self.drag.pointer.y()
            if down := (y > picture.height) - (y < HEADER):
                bar = self.verticalScrollBar()
                bar.setValue(bar.value() + down * _SCROLL_PIXELS)
            if right := (x > picture.width - 3) - (x < NAMES):
                self.pan(right * _SCROLL_PIXELS)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            super().mouseReleaseEvent(event)
            return
        self.mouseMoveEvent(event)
        drag = self.drag
        held = self._held
        self._let_go()
        if drag and self.picture:
            self.dropped.emit(drag.move(self.picture))
        else:
            if len(self.selection) > 1:
                self.select(held[0])
            self.clicked.emit(held[0])

    def abandon(self) -> None:
        self._let_go()
        self.abandoned.emit()

    def _let_go(self) -> None:
        self.drag = self._held = None
        self._rest.stop()
        self._scroller.stop()
        self.viewport().unsetCursor()
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.drag and event.key() == Qt.Key.Key_Escape:
            self.abandon()
        elif has_control(event) and (key := Qt.Key(event.key())) in _SIDEWAYS | _UP_OR_DOWN:
            self.nudge(_SIDEWAYS.get(key, 0), _UP_OR_DOWN.get(key, 0))
        else:
            super().keyPressEvent(event)

    def move_selection_to(self, time: float) -> None:
        """Its earliest bar is to start then, and the others keep their distance."""
        if self.picture and self.selection:
            first, *others = sorted(self.selection, key=lambda row: row.start)
            self.dropped.emit(move_together(self.picture, first, first.resource, time, others))

    def nudge(self, right: int, down: int) -> None:
        """Move the selection a little along the axis, or to the next resource that can take it."""
        picture = self.picture
        if self.drag or not (picture and picture.selected and self.selection):
            return
        first = picture.selected
        start = first.start
        if right:
            scale = picture.chart.plant.scale
            start = round_time(scale, picture.moved(start, right * _NUDGE_PIXELS), picture.zoom)
            start = scale.rounded(start + right * scale.resolution * (start == first.start))
        eligible = {*picture.chart.eligible(first), first.resource}
        rows = (row.name for row in picture.chart.resource_rows if row.kind != "site")
        names = [name for name in dict.fromkeys(rows) if name in eligible]
        resource = first.resource
        if down and resource in names:
            resource = names[(names.index(resource) + down) % len(names)]
        others = [row for row in self.selection if row != first]
        self.dropped.emit(move_together(picture, first, resource, start, others))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.picture:
            self.picture.eligible = self.drag.eligible if self.drag else ()
        super().paintEvent(event)
        if self.drag and self.picture:
            with QPainter(self.viewport()) as painter:
                self.drag.paint(painter, self.picture)
