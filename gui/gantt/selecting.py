"""A Gantt chart in which several bars can be selected."""

from collections.abc import Iterable, Iterator

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QInputEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)

from gui.gantt.chart import WORK
from gui.gantt.measures import HEADER, NAMES
from gui.gantt.painting import Picture
from gui.gantt.view import GanttView
from gui.toolkit import DRAG_THRESHOLD, theme
from instances import Activity

_BAND_OPACITY = 40  # of 255


def has_control(event: QInputEvent) -> bool:
    """Whether Ctrl, or on a Mac the command key, is held."""
    return bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)


class SelectingView(GanttView):
    """Ctrl+click adds or drops a bar, and Ctrl+drag adds those in a band.

    A double click or Ctrl+A takes whole orders. The picture's `selected` is one of the selection.
    """

    def __init__(self) -> None:
        super().__init__()
        self._several: list[Activity] = []
        self._band: tuple[QPointF, QPointF] | None = None

    @property
    def selection(self) -> list[Activity]:
        """The selected steps and loads, as the chart that is shown has them."""
        picture = self.picture
        if not (picture and picture.selected and picture.selected.kind in WORK):
            return []
        rows = filter(None, map(picture.chart.counterpart, self._several))
        return list(dict.fromkeys([*rows, picture.selected]))

    def select(self, activity: Activity | None, reveal: bool = False) -> None:
        self._several = []
        super().select(activity, reveal)

    def select_several(self, rows: Iterable[Activity], first: Activity | None = None) -> None:
        """`first`, by default the last of them, is the one that keys and menus refer to."""
        several = list(dict.fromkeys(rows))
        if len(several) < 2 or self.picture is None:
            self.select(several[0] if several else None)
            return
        self._several = several
        self.picture.selected = first or several[-1]
        self.light({row.order for row in several})
        self.selected.emit(self.picture.selected)

    def select_orders(self) -> None:
        """Widen the selection to all of its orders that has not begun."""
        if picture := self.picture:
            orders = {row.order for row in self.selection}
            schedule = picture.chart.schedule
            rows = [row for row in schedule.steps + schedule.loads if row.order in orders]
            rows = self._movable(picture, rows)
            if rows:
                self.select_several(rows, picture.selected if picture.selected in rows else None)

    @staticmethod
    def _movable(picture: Picture, rows: Iterable[Activity]) -> list[Activity]:
        begun = {row.load_key for row in picture.chart.plant.actuals}
        known = (row for row in rows if picture.chart.counterpart(row))
        return [row for row in known if row.load_key not in begun]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        work = self.work_at(point)
        several = self.selection
        is_inside = point.x() >= NAMES and point.y() >= HEADER
        if event.button() == Qt.MouseButton.LeftButton and has_control(event) and is_inside:
            self._band = point, point
        elif work in several and len(several) > 1 and event.button() != Qt.MouseButton.MiddleButton:
            self.select_several(several, work)
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        work = self.work_at(event.position())
        if work and event.button() == Qt.MouseButton.LeftButton and not has_control(event):
            self.select(work)
            self.select_orders()
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._band:
            self._band = self._band[0], event.position()
            self.viewport().update()
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not (self._band and self.picture):
            super().mouseReleaseEvent(event)
            return
        corner = self._band[0]
        self._band = None
        several = self.selection
        if (event.position() - corner).manhattanLength() > DRAG_THRESHOLD:
            band = QRectF(corner, event.position()).normalized()
            caught = _work_in(self.picture, band)
            self.select_several([*several, *self._movable(self.picture, caught)])
        elif (work := self.work_at(corner)) in several:
            self.select_several(row for row in several if row != work)
        elif work:
            self.select_several([*several, work])
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.SelectAll):
            self.select_orders()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        picture = self.picture
        if not (picture and (self._several or self._band)):
            return
        sight = QRectF(QPointF(NAMES, HEADER), QPointF(picture.width, picture.height))
        with QPainter(self.viewport()) as painter:
            painter.setClipRect(sight)
            painter.setPen(QPen(theme.colour("text"), 2))
            for area in _areas_of(picture, self.selection):
                painter.drawRect(area)
            if self._band:
                colour = QColor(theme.colour("accent"))
                painter.setPen(colour)
                colour.setAlpha(_BAND_OPACITY)
                painter.setBrush(colour)
                painter.drawRect(QRectF(*self._band).normalized())


def _areas_of(picture: Picture, rows: Iterable[Activity]) -> Iterator[QRectF]:
    """Those of the bars that are within the time in sight."""
    since = picture.since
    until = picture.until
    for row in rows:
        if row.start <= until and row.end >= since and (found := picture.find(row)):
            yield picture.rectangle(*found)


def _work_in(picture: Picture, band: QRectF) -> Iterator[Activity]:
    """The steps and loads whose bars touch a band on the screen."""
    since = picture.time_at(max(band.left(), NAMES))
    until = picture.time_at(band.right())
    first = picture.index_at(max(band.top(), HEADER))
    for index, row in enumerate(picture.rows[first : picture.index_at(band.bottom()) + 1], first):
        for bar in (row.bars[position] for position in row.between(since, until)):
            area = picture.rectangle(index, bar)
            is_across = area.left() <= band.right() and band.left() <= area.right()
            is_down = area.top() <= band.bottom() and band.top() <= area.bottom()
            if bar.activity.kind in WORK and is_across and is_down:
                yield bar.activity
