"""The Gantt chart on which the actual bars grow over the planned ones."""

from dataclasses import replace

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPixmap

from gui.gantt import NAMES, GanttView, Picture
from gui.toolkit import painted, theme


class GrowingGantt(GanttView):
    """A frame is two pictures, of the run's start and of its end, joined at the cursor."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[object, ...] = ()
        self._pictures: list[QPixmap] = []

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self.picture
        viewport = self.viewport()
        if picture is None or picture.cursor is None:
            super().paintEvent(event)
            return
        shown = (
            *(picture.since, picture.zoom, picture.scrolled, picture.lit, picture.selected),
            *(picture.axis, picture.rows),
            *(picture.actual, viewport.size(), viewport.devicePixelRatioF(), theme.dark),
        )
        if shown != self._shown:
            picture.has_handles = True
            edges = NAMES - 1, picture.width + 10
            self._shown = shown
            self._pictures = [self._with_cursor_at(picture, x) for x in edges]
        x = min(picture.x(picture.cursor), picture.width + 10)
        with QPainter(viewport) as painter:
            painter.drawPixmap(0, 0, self._pictures[0])
            if x >= NAMES:
                painter.setClipRect(QRectF(0, 0, x, picture.height))
                painter.drawPixmap(0, 0, self._pictures[1])
                painter.setClipping(False)
                painter.setPen(QPen(theme.colour("accent"), 2))
                painter.drawLine(QLineF(x, 0, x, picture.height))

    def _with_cursor_at(self, picture: Picture, x: float) -> QPixmap:
        with painted(self.viewport()) as (pixmap, painter):
            replace(picture, cursor=picture.time_at(x)).paint(painter)
        return pixmap
