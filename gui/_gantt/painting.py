"""Painting the part of a chart that can be seen, on the screen or on paper."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF

from gui._app.theme import ink_on, theme
from gui._gantt.axis import marks
from gui._gantt.chart import WORK, Bar, Chart, Row
from gui._gantt.colouring import Colouring
from instances import Activity
from instances._model.open_time import OpenTime

HEADER, ROW, NAMES = 26, 26, 150
_MOST_BARS_ONE_BY_ONE = 500  # with more in sight, each row is painted as one strip of pixels
_MOST_CLOSED_STRETCHES = 250
_FADED = 50
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_OTHER_KINDS = {"maintenance": "warning", "broken": "bad", "blocked": "bad"}


@dataclass
class Picture:
    """A chart as it is to be shown: from time `since`, at `zoom` pixels a unit, `scrolled` down."""

    chart: Chart
    rows: Sequence[Row]
    colouring: Colouring
    width: float = 800
    height: float = 600
    since: float = 0.0
    zoom: float = 1.0
    scrolled: float = 0.0
    exact: bool = False  # every bar as a shape, however many
    lit: Collection[str] = ()  # orders; the others fade
    selected: Activity | None = None
    eligible: Collection[str] = ()
    cursor: float | None = None
    actual: Mapping[str, Row] = field(default_factory=dict)  # drawn over the plan up to the cursor
    _strips: dict[Row, np.ndarray] = field(default_factory=dict)

    @property
    def until(self) -> float:
        return self.time_at(self.width)

    def x(self, time: float) -> float:
        return NAMES + (time - self.since) * self.zoom

    def time_at(self, x: float) -> float:
        return self.since + (x - NAMES) / self.zoom

    def top(self, index: int) -> float:
        return HEADER + index * ROW - self.scrolled

    def index_at(self, y: float) -> int:
        return int((y - HEADER + self.scrolled) // ROW)

    def recolour(self) -> None:
        self._strips.clear()

    def rectangle(self, index: int, bar: Bar) -> QRectF:
        activity, height = bar.activity, (ROW - 6) / bar.lanes
        left, right = (
            max(self.x(activity.start), NAMES - 9),
            min(self.x(activity.end), self.width + 9),
        )
        inset = 0 if activity.kind in WORK else 0.25 * height
        return QRectF(
            left,
            self.top(index) + 3 + bar.lane * height + inset,
            max(right - left, 1.5),
            height - 2 * inset,
        )

    def find(self, activity: Activity) -> tuple[int, Bar] | None:
        """The first row that shows an activity, and its bar there."""
        names = (activity.resource, activity.order, *activity.workers)
        for index, row in enumerate(self.rows):
            for own in row.between(activity.start, activity.start) if row.name in names else ():
                if row.bars[own].activity == activity:
                    return index, row.bars[own]
        return None

    def paint(self, painter: QPainter) -> None:
        first = max(self.index_at(HEADER), 0)
        visible = list(enumerate(self.rows[first : self.index_at(self.height) + 1], first))
        painter.fillRect(QRectF(0, 0, self.width, self.height), theme.colour("paper"))
        self._backgrounds(painter, visible)
        axis = marks(self.chart.plant.scale, self.since, self.until, 95 / self.zoom)
        painter.setPen(theme.colour("line"))
        painter.drawLines(
            [QLineF(self.x(mark.time), HEADER, self.x(mark.time), self.height) for mark in axis]
        )
        painter.setOpacity(0.3 if self.actual else 1.0)
        self._bars(painter, visible, self.until)
        painter.setOpacity(1.0)
        if self.actual and self.cursor is not None:
            painter.setClipRect(QRectF(0, 0, max(self.x(self.cursor), 0), self.height))
            self._bars(
                painter,
                [
                    (i, self.actual[row.name])
                    for i, row in visible
                    if row.kind != "site" and row.name in self.actual
                ],
                self.cursor,
            )
            painter.setClipping(False)
        self._marks(painter, visible)
        self._names(painter, visible)
        painter.fillRect(QRectF(0, 0, self.width, HEADER), theme.colour("window"))
        for mark in axis:
            painter.setPen(theme.colour("text" if mark.major else "muted"))
            painter.drawText(QRectF(self.x(mark.time) + 4, 0, 120, HEADER), _LEFT, mark.text)
        painter.setPen(theme.colour("line"))
        painter.drawLines(
            [QLineF(0, HEADER, self.width, HEADER), QLineF(NAMES, 0, NAMES, self.height)]
        )
        if self.cursor is not None and self.x(self.cursor) >= NAMES:
            painter.setPen(QPen(theme.colour("accent"), 2))
            painter.drawLine(QLineF(self.x(self.cursor), 0, self.x(self.cursor), self.height))

    def _backgrounds(self, painter: QPainter, visible: list[tuple[int, Row]]) -> None:
        closed: dict[OpenTime, list[QRectF]] = {}
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("closed"))
        for index, row in visible:
            band = QRectF(0, self.top(index), self.width, ROW)
            if row.kind == "site" or row.name in self.eligible:
                painter.fillRect(band, theme.colour("window" if row.kind == "site" else "chosen"))
            if row.clock and not row.clock.always:
                if row.clock not in closed:
                    closed[row.clock] = list(self._closed(row.clock))
                painter.translate(0, band.top())
                painter.drawRects(closed[row.clock])
                painter.translate(0, -band.top())

    def _closed(self, clock: OpenTime) -> Iterator[QRectF]:
        scale = self.chart.plant.scale
        reached, end = max(scale.ticks(self.since), 0), scale.ticks(self.until)
        if clock.period and (end - reached) / clock.period * 7 > _MOST_CLOSED_STRETCHES:
            return
        for opens, closes in (*clock.stretches(reached, end), (end, end)):
            if opens > reached:
                yield QRectF(
                    self.x(scale.time(reached)), 0, scale.time(opens - reached) * self.zoom, ROW
                )
            reached = closes

    def _colour(self, activity: Activity) -> QColor:
        if activity.kind not in WORK:
            colour = theme.colour(_OTHER_KINDS.get(activity.kind, "setup"))
        else:
            colour = self.colouring(activity)
        if self.lit and activity.order not in self.lit:
            colour = QColor(colour)
            colour.setAlpha(_FADED)
        return colour

    def _bars(self, painter: QPainter, visible: list[tuple[int, Row]], until: float) -> None:
        parts = [(index, row, row.between(self.since, until)) for index, row in visible]
        crowded = not self.exact and sum(len(part) for _, _, part in parts) > _MOST_BARS_ONE_BY_ONE
        for index, row, part in parts:
            if crowded and len(part) > _MOST_BARS_ONE_BY_ONE // len(parts):
                self._strip(painter, index, row)
                continue
            for own in part:
                self._bar(
                    painter, self.rectangle(index, row.bars[own]), row.bars[own].activity, row
                )

    def _strip(self, painter: QPainter, index: int, row: Row) -> None:
        if row not in self._strips:
            self._strips[row] = np.array(
                [self._colour(bar.activity).rgba() for bar in row.bars], np.uint32
            )
        width = max(int(self.width - NAMES), 1)
        times = self.since + (np.arange(width) + 0.5) / self.zoom
        under = row.starts.searchsorted(times, "right") - 1
        pixels = np.where(
            (under >= 0) & (row.reach[under] > times), self._strips[row][under], 0
        ).astype(np.uint32)
        image = QImage(pixels.data, width, 1, QImage.Format.Format_ARGB32)
        painter.drawImage(QRectF(NAMES, self.top(index) + 3, width, ROW - 6), image)

    def _bar(self, painter: QPainter, area: QRectF, activity: Activity, row: Row) -> None:
        colour = self._colour(activity)
        if area.width() > 3:
            area.adjust(0, 0, -1, -1 if area.height() < ROW - 7 and area.height() > 4 else 0)
        hatched = activity.kind in ("empty_trip", "maintenance", "blocked")
        painter.fillRect(area, QBrush(colour, Qt.BrushStyle.Dense4Pattern) if hatched else colour)
        if activity.kind not in WORK:
            return
        task = self.chart.plant.by_step.get((activity.order, activity.step))
        if task and task.pin and activity.kind == "step":
            painter.setPen(QPen(ink_on(colour), 1))
            painter.setBrush(theme.colour("text"))
            painter.drawEllipse(area.topLeft() + QPointF(1, 1), 3.5, 3.5)
        if area.width() > 24 and area.height() > 8:
            words = (
                f"{activity.step} {activity.resource}" if row.kind == "order" else activity.order
            )
            font = painter.font()
            font.setPixelSize(min(11, int(area.height())))
            painter.setFont(font)
            inner = QRectF(
                max(area.left(), NAMES) + 3,
                area.top(),
                area.right() - max(area.left(), NAMES) - 4,
                area.height(),
            )
            painter.setPen(ink_on(colour) if colour.alpha() > _FADED else theme.colour("muted"))
            painter.drawText(
                inner,
                _LEFT,
                painter.fontMetrics().elidedText(
                    words, Qt.TextElideMode.ElideLeft, int(inner.width())
                ),
            )

    def _marks(self, painter: QPainter, visible: list[tuple[int, Row]]) -> None:
        """Due dates, the moment 'now', and the selected order's links."""
        plant, font = self.chart.plant, painter.font()
        font.setPixelSize(12)
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for index, row in visible:
            if row.kind == "order" and (due := plant.orders[row.name].due) is not None:
                x, y = self.x(due), self.top(index) + ROW / 2
                painter.setBrush(theme.colour("bad" if row.name in self.chart.late else "text"))
                painter.drawPolygon(
                    QPolygonF(
                        [QPointF(x - 5, y), QPointF(x, y - 7), QPointF(x + 5, y), QPointF(x, y + 7)]
                    )
                )
        lines = {"now": plant.now or None}
        if self.selected and self.selected.order in plant.orders:
            lines["due"] = plant.orders[self.selected.order].due
            self._links(painter, self.selected)
        for name, time in lines.items():
            if time is not None and NAMES < self.x(time) < self.width:
                painter.setPen(
                    QPen(
                        theme.colour("bad" if name == "due" else "text"), 1.5, Qt.PenStyle.DashLine
                    )
                )
                painter.drawLine(QLineF(self.x(time), HEADER, self.x(time), self.height))
                painter.drawText(QPointF(self.x(time) + 4, HEADER + 16), name)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _links(self, painter: QPainter, selected: Activity) -> None:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(theme.colour("text"), 1.2))
        for pair in self.chart.links(selected.order):
            giver, taker = (self.find(activity) for activity in pair)
            if giver and taker:
                start = QPointF(self.x(pair[0].end), self.rectangle(*giver).center().y())
                end = QPointF(self.x(pair[1].start), self.rectangle(*taker).center().y())
                path = QPainterPath(start)
                path.cubicTo(start + QPointF(18, 0), end - QPointF(18, 0), end)
                painter.drawPath(path)
        if found := self.find(selected):
            painter.setPen(QPen(theme.colour("text"), 2))
            painter.drawRect(self.rectangle(*found))

    def _names(self, painter: QPainter, visible: list[tuple[int, Row]]) -> None:
        painter.fillRect(QRectF(0, 0, NAMES, self.height), theme.colour("paper"))
        font = painter.font()
        font.setPixelSize(12)
        for index, row in visible:
            heading = row.kind == "site"
            if heading or row.name in self.eligible:
                painter.fillRect(
                    QRectF(0, self.top(index), NAMES, ROW),
                    theme.colour("window" if heading else "chosen"),
                )
            font.setBold(heading)
            painter.setFont(font)
            late = row.kind == "order" and row.name in self.chart.late
            painter.setPen(theme.colour("muted" if heading else "bad" if late else "text"))
            name = painter.fontMetrics().elidedText(
                row.name, Qt.TextElideMode.ElideRight, NAMES - 20
            )
            painter.drawText(
                QRectF(8 if heading else 16, self.top(index), NAMES - 16, ROW), _LEFT, name
            )
        font.setBold(False)
        painter.setFont(font)
