"""The small drawings of which the map is made, and their legend."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from gui.canvas import shapes
from gui.toolkit import SERIES, theme

PART = 10


class StateStyle(NamedTuple):
    """How a resource's state shows. `tint` is the share of its colour in the card's fill."""

    word: str
    symbol: str
    colour: str
    tint: float = 0.21


STATE_STYLES = {
    "step": StateStyle("working", "cog", "good"),
    "setup": StateStyle("setup", "wrench", "warning"),
    "blocked": StateStyle("blocked", "hand-back-left", "#b0569a"),
    "maintenance": StateStyle("maintenance", "toolbox", "accent"),
    "broken": StateStyle("broken", "alert", "#e5484d", 0.5),
    "idle": StateStyle("idle", "timer-sand-empty", "setup", 0.0),
    "closed": StateStyle("closed", "weather-night", "setup", 0.0),
}


def colour_of(style: StateStyle) -> QColor:
    return QColor(style.colour) if style.colour.startswith("#") else theme.colour(style.colour)


def blend(under: QColor, over: QColor, share: float) -> QColor:
    return _blend(under.rgba(), over.rgba(), share)


@cache
def _blend(under: int, over: int, share: float) -> QColor:
    pairs = zip(QColor(under).getRgbF(), QColor(over).getRgbF(), strict=True)  # type: ignore[call-overload]
    return QColor.fromRgbF(*(low + (high - low) * share for low, high in pairs))


def track_colour() -> QColor:
    """Of the part of a bar that is not filled."""
    return blend(theme.shared_colour("raised"), theme.shared_colour("setup"), 0.4)


def plate(painter: QPainter, area: QRectF, style: StateStyle, radius: float = 4) -> None:
    fill, edge = _plate_paints(style, theme.dark)
    inside = area.adjusted(0.5, 0.5, -0.5, -0.5)
    shapes.box(painter, inside, fill, edge, min(radius, area.height() / 2, area.width() / 4))


@cache
def _plate_paints(style: StateStyle, is_dark: bool) -> tuple[QColor, QPen]:
    colour = colour_of(style)
    edge = QPen(colour, 1)
    fill = blend(theme.colour("raised"), colour, style.tint)
    if style is STATE_STYLES["closed"]:
        edge.setStyle(Qt.PenStyle.DotLine)
        fill = fill.darker(160 if is_dark else 116)
    return fill, edge


def part(painter: QPainter, area: QRectF, colour: QColor, hollow: bool = False) -> None:
    if hollow:
        shapes.box(painter, area.adjusted(1, 1, -1, -1), None, QPen(colour, 2), 2)
    else:
        painter.fillRect(area, colour)


def gauge(
    painter: QPainter, area: QRectF, blocks: Sequence[tuple[float, QColor]], upright: bool = False
) -> list[QRectF]:
    """A container, and blocks that each take a share of it. Gives the blocks' areas."""
    empty = theme.colour("edge" if theme.dark else "paper")
    shapes.box(painter, area, empty, QPen(theme.colour("setup"), 1), 2)
    inner = area.adjusted(1.5, 1.5, -1.5, -1.5)
    reached = 0.0
    areas = []
    for share, colour in blocks:
        block = QRectF(inner)
        if upright:
            block.setTop(inner.bottom() - (reached + share) * inner.height())
            block.setHeight(max(share * inner.height() - 0.8, 0.5))
        else:
            block.setLeft(inner.left() + reached * inner.width())
            block.setWidth(max(share * inner.width() - 0.8, 0.5))
        painter.fillRect(block, colour)
        areas.append(block)
        reached += share
    return areas


def truck(painter: QPainter, area: QRectF, colour: QColor) -> QRectF:
    """A lorry seen from above, facing right. Gives its load bed, which is left to be drawn."""
    bed = area.adjusted(0, 0, -13, 0)
    cab = QRectF(bed.right() + 1, area.top() + 1, 12, area.height() - 2)
    shapes.box(painter, cab, colour, None, 4)
    shapes.box(painter, cab.adjusted(6, 2, -3, -2), theme.shared_colour("paper"), None, 1)
    return bed


def legend(painter: QPainter, area: QRectF, states: Sequence[str], has_transfers: bool) -> float:
    """Draw it at the right of `area`, and give its left edge."""
    entries = [(STATE_STYLES[state].word, state) for state in states]
    entries.append(("order waiting", "part"))
    if has_transfers:
        entries.append(("moving on", "hollow"))
    font = painter.font()
    font.setPixelSize(11)
    font.setBold(False)
    painter.setFont(font)
    right = area.right()
    for word, kind in reversed(entries):
        width = painter.fontMetrics().horizontalAdvance(word) + 4
        right -= width + 26
        mark = QRectF(right + 8, area.center().y() - PART / 2, PART, PART)
        if kind in STATE_STYLES:
            plate(painter, mark, STATE_STYLES[kind], 3)
        else:
            part(painter, mark, SERIES[0], hollow=kind == "hollow")
        words = QRectF(right + 25, area.top(), width, area.height())
        shapes.text(painter, words, word, theme.colour("muted"), 11)
    return right
