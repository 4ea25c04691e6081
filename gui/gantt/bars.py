"""Painting the bars of the rows in sight, quickly enough for 60 frames a second."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen

from gui.gantt.labels import LabelPainter, Spans
from gui.gantt.looks import HATCHED, RowLooks, faded
from gui.gantt.measures import NAMES
from gui.gantt.projection import Projection
from gui.gantt.rows import Bar, GanttRow, Visible
from gui.toolkit import theme

_MOST_SHAPES = 100  # with more bars in sight, full rows are painted as strips of pixels
_MOST_LIT_APART = 60  # bars of a strip that are still drawn as shapes
_PIXEL_FORMAT = QImage.Format.Format_ARGB32_Premultiplied
_LATE_LINE = 3  # pixels thick


class BarPainter:
    """Paints one frame's bars and labels. Crowded rows become strips of pixels."""

    def __init__(
        self, picture: Projection, painter: QPainter, looks: dict[GanttRow, RowLooks]
    ) -> None:
        self._picture = picture
        self._painter = painter
        self._looks = looks
        self._parts: dict[GanttRow, range] = {}
        height = picture.row_height - 6
        edge = [0] * round(height / 4)
        # Which of a row's `pixels` each line of its strip shows, without and with late orders.
        self._plain_lines = np.array([*edge, *[1] * (height - 2 * len(edge)), *edge])
        self._late_lines = np.array([*self._plain_lines[:-2], 2, 3, 4, 4])

    def _looks_of(self, row: GanttRow) -> RowLooks:
        if row not in self._looks:
            self._looks[row] = RowLooks(self._picture, row)
        return self._looks[row]

    def bars(self, visible: Visible, until: float) -> None:
        picture = self._picture
        self._parts = {row: row.between(picture.since, until) for _, row in visible}
        crowded = not picture.exact and sum(map(len, self._parts.values())) > _MOST_SHAPES
        for index, row in visible:
            if not (part := self._parts[row]):
                continue
            looks = self._looks_of(row)
            chosen: range | list[int] = part
            if crowded and len(part) > _MOST_SHAPES // len(visible):
                self._strip(index, part, looks)
                chosen = [position for position in looks.apart if position in part]
                if len(chosen) > _MOST_LIT_APART:
                    continue
            for position in chosen:
                area = picture.rectangle(index, row.bars[position])
                self._shape(area, row.bars[position], looks.colours[position])
                if looks.is_late[position]:
                    self._underline(index, area, looks.late_colour(position))

    def labels(self, visible: Visible, closed: Mapping[str, Spans]) -> None:
        """On the bars that were painted last."""
        labels = LabelPainter(self._picture, self._painter)
        for index, row in visible:
            if part := self._parts[row]:
                labels.add_row(index, row, part, self._looks_of(row), closed.get(row.name, []))
        labels.write()

    def _strip(self, index: int, part: range, looks: RowLooks) -> None:
        picture = self._picture
        width = max(int(picture.width - NAMES), 1)
        lefts, _, rights = looks.edges(picture, part) - (NAMES + 0.5)
        # A pixel is left between wide bars, and the thinnest still get one.
        edges = np.full(2 * len(part) + 2, float(width))
        edges[1:-1:2] = lefts
        edges[2:-1:2] = np.maximum(rights - (rights - lefts > 3), lefts + 1)
        edges[0] = 0
        # A bar that lies over another cuts it short.
        edges = np.minimum.accumulate(np.maximum(np.ceil(edges), 0)[::-1])[::-1].astype(int)
        columns = slice(2 * part.start, 2 * part.stop + 1)
        has_late = any(looks.is_late[part.start : part.stop])
        lines = looks.pixels[: None if has_late else 2, columns].repeat(edges[1:] - edges[:-1], 1)
        pixels = lines[self._late_lines if has_late else self._plain_lines]
        image = QImage(pixels.data, width, len(pixels), _PIXEL_FORMAT)
        self._painter.drawImage(QPointF(NAMES, picture.top(index) + 3), image)

    def _underline(self, index: int, bar: QRectF, colour: QColor) -> None:
        """The mark of a late order, which leaves the bar its colour."""
        line = QRectF(bar.left(), self._picture.top(index + 1) - _LATE_LINE - 1, bar.width(), 0)
        self._painter.fillRect(line.adjusted(0, -1, 0, 0), theme.shared_colour("paper"))
        self._painter.fillRect(line.adjusted(0, 0, 0, _LATE_LINE), colour)

    def _shape(self, area: QRectF, bar: Bar, colour: QColor) -> None:
        painter = self._painter
        activity = bar.activity
        if area.width() > 3:
            area.setWidth(area.width() - 1)
        if activity.kind in HATCHED:
            painter.fillRect(area, theme.shared_colour("paper"))
            painter.fillRect(area, faded(colour.rgba()))
            painter.fillRect(area, QBrush(colour, Qt.BrushStyle.BDiagPattern))
            return
        if bar.lanes > 1:
            painter.fillRect(area, theme.shared_colour("paper"))
        painter.fillRect(area, colour)
        if activity.batch and bar.lanes > 1 and bar.lane == bar.lanes - 1 and area.width() > 3:
            frame = QColor(theme.shared_colour("text"))
            frame.setAlpha(min(colour.alpha(), 190))
            painter.setPen(frame)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(area.adjusted(0, area.height() + 6 - self._picture.row_height, -1, 0))
        if area.width() > 3 and self._picture.is_pinned(activity):
            pin_mark(painter, area.topLeft() + QPointF(3, 0))


def pin_mark(painter: QPainter, centre: QPointF) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.colour("paper"), 1))
    painter.setBrush(theme.colour("text"))
    painter.drawEllipse(centre, 3.5, 3.5)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
