"""The frozen span on the chart."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from gui.gantt.measures import HEADER
from gui.gantt.projection import Projection
from gui.toolkit import theme

_TINT = 34  # alpha: the bars' labels must stay easy to read
_TAG = 56, 15  # pixels


def paint_frozen(painter: QPainter, picture: Projection) -> None:
    """A tint over all rows, with a line and a tag at its end."""
    plant = picture.chart.plant
    end = plant.now + plant.frozen
    if not plant.frozen or end <= picture.since or plant.now >= picture.until:
        return
    left = picture.clipped(plant.now)
    right = picture.clipped(end)
    accent = theme.colour("accent")
    tint = theme.colour("accent")
    tint.setAlpha(_TINT)
    painter.fillRect(QRectF(left, HEADER, right - left, picture.height - HEADER), tint)
    painter.setPen(QPen(accent, 1.5))
    painter.drawLine(round(right), HEADER, round(right), round(picture.height))
    width, height = _TAG
    if right - left >= 2 * width:  # the word 'now' stands at its beginning
        tag = QRectF(right - width, HEADER + 4, width, height)
        painter.fillRect(tag, accent)
        painter.setPen(theme.colour("paper"))
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, "frozen")
