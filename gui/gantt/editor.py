"""A Gantt chart whose bars can be dragged."""

from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent

from gui.gantt.dragging import Drag, Move
from gui.gantt.measures import HEADER, NAMES
from gui.gantt.view import GanttView
from gui.toolkit import DRAG_THRESHOLD
from instances import Activity

_REST_MS = 140  # a pointer that rests this long gets a preview
_SCROLL_MS = 30
_SCROLL_PIXELS = 10


class GanttEditor(GanttView):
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
        if event.button() == Qt.MouseButton.LeftButton and (work := self.work_at(event.position())):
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
            self.drag = Drag(picture, *self._held)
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
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.picture:
            self.picture.eligible = self.drag.eligible if self.drag else ()
        super().paintEvent(event)
        if self.drag and self.picture:
            with QPainter(self.viewport()) as painter:
                self.drag.paint(painter, self.picture)
