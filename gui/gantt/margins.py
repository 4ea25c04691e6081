"""Painting the times along the top of a chart."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPen, QPolygonF

from gui.gantt.measures import HEADER, NAMES
from gui.gantt.projection import Projection
from gui.plotting import Mark, tiers
from gui.toolkit import theme
from instances.tables import SECONDS_PER_UNIT

_MARKS_APART = 56  # pixels
_NARROWEST_DAY_WITH_HOURS = 110
_AFTER_A_BREAK = 7  # pixels, so that its slashes touch no label
_CLOSEST_MARKS = 0.8  # of their usual distance, where a cut brings two together


def axis_marks(picture: Projection) -> tuple[list[Mark], list[Mark]]:
    """The two lines of the axis. A day that begins in a cut is marked where the cut ends."""
    scale = picture.chart.plant.scale
    axis = picture.axis
    gap = _MARKS_APART / picture.zoom
    if not axis:
        return tiers(scale, picture.since, picture.until, gap)
    day = SECONDS_PER_UNIT["day"] / SECONDS_PER_UNIT[scale.unit]
    day_width = axis.usual_length(day) * picture.zoom
    shows_days = day_width < _NARROWEST_DAY_WITH_HOURS or gap > day / 2
    if shows_days:
        gap = day * max(_MARKS_APART / day_width, 1)
    upper, lower = tiers(scale, picture.since, picture.until, gap)
    # Of the periods that begin in one cut, the last is under way at its end.
    periods = {axis.reopening(mark.value): mark for mark in upper}
    upper = [mark._replace(value=time) for time, mark in periods.items()]
    kept: list[Mark] = []
    free = -np.inf
    for mark in lower:
        time = axis.reopening(mark.value)
        is_true = time - mark.value < day if shows_days else time == mark.value
        if is_true and picture.x(time) < free and time in periods and not shows_days:
            kept.pop()  # the hour at which a day begins matters more than the last one before it
            free = -np.inf
        if is_true and picture.x(time) >= free:
            kept.append(mark._replace(value=time))
            free = picture.x(time) + _MARKS_APART * _CLOSEST_MARKS
    start = picture.chart.start
    has_room = kept and picture.x(kept[0].value) - picture.x(start) > _MARKS_APART
    if shows_days and picture.since <= start and has_room:  # its midnight is out of sight
        kept.insert(0, Mark(start, f"{scale.date(start):%a %d}"))
    return upper, kept


def paint_dates(painter: QPainter, picture: Projection, height: float) -> None:
    """An axis in one line, for graphs of the whole plan."""
    upper, lower = axis_marks(picture)
    free = 0.0
    for mark in upper if len(upper) > 2 else lower:
        left = max(picture.x(mark.value), NAMES)
        text = (mark.text.rpartition(" ")[0] if mark.major else "") or mark.text
        right = left + painter.fontMetrics().horizontalAdvance(text) + 8
        if free <= left and right <= picture.width:
            painter.setPen(theme.colour("setup"))
            painter.drawLine(QLineF(left, 0, left, height))
            painter.setPen(theme.colour("text"))
            painter.drawText(QPointF(left + 4, 14), text)
            free = right


def paint_axis(
    painter: QPainter, picture: Projection, upper: list[Mark], lower: list[Mark]
) -> None:
    half = HEADER / 2
    painter.fillRect(QRectF(0, 0, picture.width, HEADER), theme.colour("window"))
    painter.setPen(theme.colour("line"))
    edges = [QLineF(0, HEADER, picture.width, HEADER), QLineF(NAMES, 0, NAMES, HEADER)]
    ticks = [(picture.x(mark.value), 0 if mark.major else half + 3) for mark in upper + lower]
    painter.drawLines(edges + [QLineF(x, top, x, HEADER) for x, top in ticks if x >= NAMES])
    painter.setPen(theme.colour("muted"))
    seam_ends = picture.seams[:, 1]
    written = []
    for mark in lower:
        left = picture.x(mark.value)
        left += _AFTER_A_BREAK if (abs(seam_ends - left) < 1).any() else 4
        right = left + painter.fontMetrics().horizontalAdvance(mark.text)
        if right <= picture.width:
            written.append((left, right))
            painter.drawText(QPointF(left, HEADER - 5), mark.text)
    painter.setPen(theme.colour("text"))
    if not upper:
        painter.drawText(QPointF(NAMES + 6, half - 4), f"Time in {picture.chart.plant.scale.unit}s")
    for mark, end in zip(
        upper, [*(following.value for following in upper[1:]), picture.until], strict=False
    ):
        left = max(picture.x(mark.value), NAMES) + 5
        words = mark.text.split()
        for text in (" ".join(words[:count]) for count in range(len(words), len(words) // 3, -1)):
            if left + painter.fontMetrics().horizontalAdvance(text) < picture.x(end):
                painter.drawText(QPointF(left, half - 4), text)
                break
    _breaks(painter, picture, written)
    if picture.rows and not picture.is_by_order:
        _due_dates(painter, picture)


def _breaks(painter: QPainter, picture: Projection, labels: list[tuple[float, float]]) -> None:
    """The two slashes of a broken axis, at each cut where they would cross no label."""
    middles = [x for x in picture.seams.mean(axis=1).tolist() if x > NAMES]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for x in middles:
        if not any(left < x < right + _AFTER_A_BREAK / 2 for left, right in labels):
            break_mark(painter, QPointF(x - 1, HEADER - 8))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def break_mark(painter: QPainter, centre: QPointF) -> None:
    painter.setPen(QPen(theme.colour("muted"), 1.2))
    for shift in (-2, 2):
        painter.drawLine(centre + QPointF(shift - 2, 5), centre + QPointF(shift + 2, -5))


def _due_dates(painter: QPainter, picture: Projection) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for time, order in picture.due_between(picture.since, picture.until):
        due_mark(painter, QPointF(picture.x(time), HEADER + 1), order in picture.chart.late, 4)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def due_mark(painter: QPainter, centre: QPointF, late: bool, size: float = 5) -> None:
    corners = ((-size, 0), (0, -1.3 * size), (size, 0), (0, 1.3 * size))
    painter.setPen(QPen(theme.colour("paper"), 1))
    painter.setBrush(theme.colour("bad" if late else "text"))
    painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))
