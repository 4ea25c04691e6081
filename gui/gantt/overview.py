"""The strip under a chart: the whole plan in small, with a frame round the part in sight."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from gui.gantt.margins import paint_dates
from gui.gantt.measures import NAMES
from gui.gantt.pools import fill_columns
from gui.gantt.projection import Projection
from gui.plotting import LEFT
from gui.toolkit import painted, theme

OVERVIEW = 24  # pixels high
_EDGE = 5  # pixels within which a side of the frame is gripped
_NARROWEST_FRAME = 6
_WORK_ALPHA = 130
_FRAME_ALPHA = 45


class Overview(QWidget):
    """Grey is how many steps are under way, and each red tick the end of a late order.

    Dragging the frame moves it, and dragging one of its sides zooms.
    """

    framed = Signal(float, float)  # the first moment to show, and the zoom

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.picture: Projection | None = None
        self._drawn_for: tuple[object, ...] = ()
        self._drawn = QPixmap()
        self._grip = 0.0  # pixels from the frame's left side
        self._fixed_side: float | None = None
        self.setAccessibleName("Overview of the plan")
        self.setToolTip("The whole plan. Drag the frame to move, or one of its sides to zoom.")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)

    def _whole(self, picture: Projection) -> Projection:
        whole = Projection(picture.chart, (), picture.colouring, picture.width, axis=picture.axis)
        whole.fit()
        return whole

    def frame(self) -> QRectF:
        assert self.picture
        whole = self._whole(self.picture)
        left, right = whole.x(self.picture.since), whole.x(self.picture.until)
        return QRectF(left, 1, max(right - left, _NARROWEST_FRAME), self.height() - 2)

    def paintEvent(self, _event: QPaintEvent) -> None:
        picture = self.picture
        with QPainter(self) as painter:
            if picture is None:
                painter.fillRect(self.rect(), theme.colour("paper"))
                return
            painter.drawPixmap(0, 0, self._background(picture))
            frame = self.frame() & QRectF(NAMES, 0, picture.width - NAMES - 1, self.height())
            tint = theme.colour("accent")
            tint.setAlpha(_FRAME_ALPHA)
            painter.setPen(theme.colour("accent"))
            painter.setBrush(tint)
            painter.drawRect(frame)

    def _background(self, picture: Projection) -> QPixmap:
        chart = picture.chart
        looks = self.size(), self.devicePixelRatioF(), theme.dark
        wanted = chart, chart.start, chart.end, chart.late, picture.axis, picture.width, *looks
        if wanted != self._drawn_for:
            self._drawn_for = wanted
            with painted(self) as (self._drawn, painter):
                self._paint_plan(painter, self._whole(picture))
        return self._drawn

    def _paint_plan(self, painter: QPainter, whole: Projection) -> None:
        chart = whole.chart
        height = self.height()
        painter.fillRect(self.rect(), theme.colour("window"))
        area = QRectF(NAMES, 3, int(whole.width - NAMES), height - 3)
        times = whole.time_at(NAMES + 0.5 + np.arange(int(area.width())))
        begun, ended = (np.sort(edges).searchsorted(times) for edges in chart.step_times)
        grey = theme.colour("setup")
        grey.setAlpha(_WORK_ALPHA)
        fill_columns(painter, area, (begun - ended) / max((begun - ended).max(), 1), grey)
        painter.setPen(theme.colour("line"))
        painter.drawLine(0, 0, self.width(), 0)
        font = painter.font()
        font.setPixelSize(11)
        painter.setFont(font)
        painter.setPen(theme.colour("muted"))
        painter.drawText(QRectF(8, 0, NAMES, height), LEFT, "Whole plan")
        paint_dates(painter, whole, height)
        done = chart.evaluation.completions
        ends = np.unique(whole.x(np.array([done[order] for order in chart.late])).round())
        painter.setPen(QPen(theme.colour("bad"), 2))
        painter.drawLines([QLineF(x, height - 6, x, height) for x in ends.tolist()])
        if whole.since < chart.plant.now and chart.plant.now:
            now = whole.clipped(chart.plant.now)
            painter.setPen(QPen(theme.colour("text"), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(now, 0, now, height))

    def _side_opposite(self, x: float) -> float | None:
        """Where the frame's other side is, if one is at this place."""
        frame = self.frame()
        if frame.width() > 3 * _EDGE:
            for near, far in ((frame.left(), frame.right()), (frame.right(), frame.left())):
                if abs(x - near) <= _EDGE:
                    return far
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.picture and event.button() == Qt.MouseButton.LeftButton:
            x = event.position().x()
            frame = self.frame()
            self._fixed_side = self._side_opposite(x)
            is_inside = frame.left() <= x <= frame.right()
            self._grip = x - frame.left() if is_inside else frame.width() / 2
            if self._fixed_side is None and not is_inside:
                self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (picture := self.picture) is None:
            return
        x = event.position().x()
        whole = self._whole(picture)
        if not event.buttons() & Qt.MouseButton.LeftButton:
            shapes = Qt.CursorShape
            is_at_side = self._side_opposite(x) is not None
            self.setCursor(shapes.SizeHorCursor if is_at_side else shapes.ArrowCursor)
        elif self._fixed_side is None:
            self.framed.emit(whole.time_at(x - self._grip), picture.zoom)
        else:
            width = max(abs(x - self._fixed_side), _NARROWEST_FRAME)
            zoom = whole.zoom * (picture.width - NAMES) / width
            self.framed.emit(whole.time_at(min(x, self._fixed_side)), zoom)
