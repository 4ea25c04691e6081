"""Small graphs: a value over time, and each machine's load."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from gui._app.theme import theme
from gui._gantt.axis import marks
from gui._gantt.chart import Chart
from gui._gantt.painting import NAMES

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LINE, _PERIODS = 18, 48


class StepGraph(QWidget):
    """A value that changes in steps, from 0 to `span` along the axis."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title, self.span = title, 1.0
        self.points: list[tuple[float, float]] = []
        self.until: float | None = None
        self.setMinimumHeight(70)

    def paintEvent(self, _event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), theme.colour("paper"))
        painter.setPen(theme.colour("muted"))
        painter.drawText(QRectF(10, 2, self.width(), _LINE + 2), _LEFT, self.title)
        if not self.points:
            return
        low, high = min(value for _, value in self.points), max(value for _, value in self.points)
        margin = 16 + painter.fontMetrics().horizontalAdvance(
            f"{high:,.0f}" if high > 99 else "00.0"
        )
        area = QRectF(margin, _LINE + 12, self.width() - margin - 12, self.height() - _LINE - 24)
        for value, y in ((high, area.top()), (low, area.bottom())):
            painter.drawText(
                QRectF(0, y - 9, margin - 6, _LINE),
                _RIGHT,
                f"{value:,.0f}" if high > 99 else f"{value:.3g}",
            )
        painter.setPen(theme.colour("line"))
        painter.drawLines(
            [QLineF(area.topLeft(), area.topRight()), QLineF(area.bottomLeft(), area.bottomRight())]
        )
        until = self.points[-1][0] if self.until is None else self.until
        shown = [point for point in self.points if point[0] <= until]
        corners = []
        for (time, value), (end, _) in zip(shown, [*shown[1:], (until, 0)], strict=False):
            y = area.bottom() - area.height() * (value - low) / ((high - low) or 1)
            corners += [
                QPointF(area.left() + area.width() * min(own / self.span, 1), y)
                for own in (time, end)
            ]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour("accent"), 1.5))
        painter.drawPolyline(QPolygonF(corners))


class LoadGraph(QWidget):
    """The busiest machines first, each with the share of its open time that is taken, over time."""

    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self._loads: dict[str, list[float | None]] = {}

    def show_chart(self, chart: Chart | None) -> None:
        self._chart, self._loads = chart, {}
        self.setMinimumHeight((len(chart.utilisation) + 2) * _LINE + 6 if chart else 0)
        self.update()

    @property
    def headline(self) -> str:
        shares = self._chart.utilisation if self._chart else {}
        busiest = max(shares, key=shares.__getitem__, default=None)
        return (
            f"The bottleneck is {busiest}, taken for {shares[busiest]:.0%} of its open time."
            if busiest
            else ""
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, chart = QPainter(self), self._chart
        painter.fillRect(self.rect(), theme.colour("paper"))
        painter.drawText(QRectF(10, 2, self.width(), _LINE), _LEFT, self.headline)
        if chart is None:
            return
        left, span = NAMES + 50, chart.end - chart.start
        width, period = max(self.width() - left - 12, 50), span / _PERIODS
        painter.setPen(theme.colour("muted"))
        for mark in marks(chart.plant.scale, chart.start, chart.end, 100 * span / width):
            painter.drawText(
                QRectF(left + (mark.time - chart.start) / span * width, _LINE + 2, 100, _LINE),
                _LEFT,
                mark.text,
            )
        rows = sorted(
            (row for row in chart.resource_rows if row.kind == "machine"),
            key=lambda row: -chart.utilisation[row.name],
        )
        painter.setPen(theme.colour("text"))
        for index, row in enumerate(rows, 2):
            top = index * _LINE + 4
            if not event.rect().top() - _LINE <= top <= event.rect().bottom():
                continue
            painter.drawText(QRectF(10, top, NAMES - 10, _LINE), _LEFT, row.name)
            painter.drawText(
                QRectF(NAMES, top, 42, _LINE), _RIGHT, f"{chart.utilisation[row.name]:.0%}"
            )
            if row.name not in self._loads:
                self._loads[row.name] = [
                    chart.load(row, chart.start + n * period, chart.start + (n + 1) * period)
                    for n in range(_PERIODS)
                ]
            for number, load in enumerate(self._loads[row.name]):
                colour = QColor(theme.colour("closed" if load is None else "accent"))
                colour.setAlphaF(1.0 if load is None else 0.04 + 0.96 * min(load, 1.0))
                painter.fillRect(
                    QRectF(
                        left + number * width / _PERIODS, top + 1, width / _PERIODS - 1, _LINE - 2
                    ),
                    colour,
                )
