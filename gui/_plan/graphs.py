"""Small graphs: a value over time, and each machine's load."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from gui._app.theme import theme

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
