"""Drawing sites, cards and arrows, for the canvas and for the replay's map.

Areas are in pixels. What has less room shows less, and its letters stay large enough to be read.
"""

import math
import re
from collections.abc import Sequence
from functools import cache, lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath, QPen, QPolygonF

from gui.toolkit import icon, ink_on, theme

KIND_ICONS = {
    "parallel_batch": "fire",
    "serial_batch": "layers-outline",
    "shared": "view-grid-outline",
}
LEAST_TEXT = 10  # pixels
TWO_LINES = 32  # the height that they need
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_LEAST_WIDTH_FOR_TEXT = 16
_LEAST_SYMBOL = 12
_LARGEST_SYMBOL = 20
_TELLING_END = re.compile(r"\d+$| \w$")  # as in "Lathe12" or "Press B"
_GRID_LINES_APART = 50
_CORNER = 9  # the radius of a line's bends


@cache
def _font(pixels: int, bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


@lru_cache(maxsize=4096)
def text_width(words: str, pixels: int = 12, bold: bool = False) -> int:
    """The room that `text` needs for all of the words."""
    return QFontMetrics(_font(pixels, bold)).horizontalAdvance(words) + 1


def text(
    painter: QPainter,
    area: QRectF,
    words: str,
    colour: QColor,
    pixels: int = 12,
    bold: bool = False,
    centred: bool = False,
) -> None:
    """One line, cut short if it does not fit. It leaves the painter with this font."""
    painter.setFont(_font(pixels, bold))
    painter.setPen(colour)
    if text_width(words, pixels, bold) > area.width():
        words = painter.fontMetrics().elidedText(
            words, Qt.TextElideMode.ElideRight, int(area.width())
        )
    painter.drawText(area, Qt.AlignmentFlag.AlignCenter if centred else _LEFT, words)


def name(
    painter: QPainter,
    area: QRectF,
    words: str,
    colour: QColor,
    pixels: int = 12,
    bold: bool = False,
    centred: bool = False,
) -> None:
    """A name shrinks a little to fit, then takes two lines, and then is cut before its number."""
    if area.height() < LEAST_TEXT or area.width() < _LEAST_WIDTH_FOR_TEXT:
        return
    pixels = max(min(pixels, int(area.height()) - 2), LEAST_TEXT)
    while pixels > LEAST_TEXT and text_width(words, pixels, bold) > area.width():
        pixels -= 1
    bold = bold and text_width(words, pixels, bold) <= area.width()
    lines = _in_two_lines(words, int(area.width())) if area.height() >= 2 * LEAST_TEXT else None
    if lines:
        for top, line in zip((-LEAST_TEXT, 0), lines, strict=True):
            half = QRectF(area.left(), area.center().y() + top - 2, area.width(), LEAST_TEXT + 4)
            text(painter, half, line, colour, LEAST_TEXT, centred=centred)
        return
    text(painter, area, _shortened(words, int(area.width()), pixels), colour, pixels, bold, centred)


@lru_cache(maxsize=1024)
def _in_two_lines(words: str, width: int) -> tuple[str, str] | None:
    """None if one line will do, or if two will not."""
    if text_width(words, LEAST_TEXT) <= width + 1:
        return None
    breaks = ((words[: gap.start()], words[gap.end() :]) for gap in re.finditer(" +", words))
    return next(
        (lines for lines in breaks if all(text_width(line, LEAST_TEXT) <= width for line in lines)),
        None,
    )


@lru_cache(maxsize=1024)
def _shortened(words: str, width: int, pixels: int) -> str:
    if text_width(words, pixels) <= width + 1:
        return words
    found = _TELLING_END.search(words)
    end = found[0].strip() if found else ""
    stem = words.removesuffix(end).rstrip()
    shorter = (f"{stem[:length]}…{end}" for length in range(len(stem) - 1, 0, -1))
    return next((each for each in shorter if text_width(each, pixels) <= width), end or words)


def glyph(painter: QPainter, area: QRectF, symbol: str, colour: QColor) -> None:
    """An icon that fills a square."""
    pixmap = icon(symbol, colour).pixmap(32)
    painter.drawPixmap(area, pixmap, QRectF(pixmap.rect()))


def box(
    painter: QPainter, area: QRectF, fill: QColor | None, edge: QPen | None, radius: float
) -> None:
    """A rounded rectangle."""
    painter.setPen(edge or Qt.PenStyle.NoPen)
    painter.setBrush(fill or Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(area, radius, radius)


def grid(painter: QPainter, area: QRectF) -> None:
    """The faint squares of the canvas."""
    step = _GRID_LINES_APART
    painter.setPen(QPen(theme.colour("window"), 0))
    edges = area.left(), area.top(), area.right() + step, area.bottom() + step
    left, top, right, bottom = (int(edge // step * step) for edge in edges)
    painter.drawLines([QLineF(x, top, x, bottom) for x in range(left, right, step)])
    painter.drawLines([QLineF(left, y, right, y) for y in range(top, bottom, step)])


def site(painter: QPainter, area: QRectF, outline: QColor | None = None) -> None:
    """A site's ground."""
    edge = QPen(outline or theme.colour("line"), 2 if outline else 1)
    box(painter, area, theme.colour("window"), edge, 10)


def shelf(painter: QPainter, area: QRectF) -> None:
    """The ground for what belongs to no one site."""
    box(painter, area, None, QPen(theme.colour("edge"), 1, Qt.PenStyle.DashLine), 10)


def title(painter: QPainter, line: QRectF, words: str, is_site: bool) -> None:
    """The name of a site or a shelf."""
    name(painter, line, words, theme.colour("muted"), 13 if is_site else 12, bold=is_site)


def card(
    painter: QPainter,
    area: QRectF,
    symbol: str,
    words: str,
    detail: str = "",
    outline: QColor | None = None,
) -> None:
    """A machine, vehicle or worker. Its `detail` shows only if there is room for two lines."""
    edge = QPen(outline or theme.colour("setup"), 2 if outline else 1)
    box(painter, area, theme.colour("raised"), edge, min(6, area.height() / 5))
    inset = min(7, area.width() / 20)
    line = area.adjusted(inset, 0, -2, 0)
    mark = None
    if detail and area.height() >= TWO_LINES:
        line.setTop(area.top() + 2)
        line.setHeight(min(area.height() / 2 - 2, 21))
        mark = line.translated(0, line.height() - 1)
        name(painter, mark.adjusted(18, 0, 0, 0), detail, theme.colour("muted"), 11)
    elif text_width(words, 11) + 18 <= line.width() and area.height() >= 16:
        mark = QRectF(line)
        line.setLeft(line.left() + 18)
    if mark:
        square = QRectF(mark.left(), mark.center().y() - 7, 14, 14)
        glyph(painter, square, symbol, theme.colour("accent"))
    name(painter, line, words, theme.colour("text"))


def pile(
    painter: QPainter,
    area: QRectF,
    symbols: Sequence[str],
    words: str,
    details: Sequence[str],
    outline: QColor | None = None,
) -> None:
    """Several cards as one: a name, the first of `details` that fits, and each card's symbol."""
    edge = QPen(outline or theme.colour("setup"), 2 if outline else 1)
    for shift in (3, 0):
        sheet = area.adjusted(shift, shift, shift - 3, shift - 3)
        box(painter, sheet, theme.colour("raised"), edge, 6)
    inner = sheet.adjusted(3, 1, -3, -1)
    if inner.height() < TWO_LINES - 6:
        whole = f"{words} {details[-1]}"
        fits = text_width(whole, LEAST_TEXT) <= inner.width()
        name(painter, inner, whole if fits else words, theme.colour("text"), centred=True)
        return
    height = min(inner.height(), 38)
    columns, pitch = _symbol_grid(len(symbols), inner.width() - 6, inner.height() - height - 8)
    top = inner.center().y() - (height + math.ceil(len(symbols) / columns) * pitch) / 2
    line = QRectF(inner.left(), top, inner.width(), height * 0.55)
    name(painter, line, words, theme.colour("text"), 15, bold=True, centred=True)
    line = QRectF(inner.left(), line.bottom(), inner.width(), height * 0.45)
    fitting = (detail for detail in details if text_width(detail, 11) <= inner.width())
    name(painter, line, next(fitting, details[-1]), theme.colour("muted"), 12, centred=True)
    left = inner.center().x() - pitch * columns / 2
    for index, symbol in enumerate(symbols if pitch else ()):
        row, column = divmod(index, columns)
        square = QRectF(left + column * pitch, line.bottom() + 2 + row * pitch, pitch, pitch)
        glyph(painter, square.adjusted(1, 1, -1, -1), symbol, theme.colour("accent"))


def _symbol_grid(count: int, width: float, height: float) -> tuple[int, float]:
    """The columns and the pitch that show so many symbols best; no pitch if they are too small."""

    def pitch(rows: int) -> float:
        return min(width / math.ceil(count / rows), height / rows, _LARGEST_SYMBOL)

    rows = max(range(1, count + 1), key=pitch)
    return math.ceil(count / rows), pitch(rows) if pitch(rows) >= _LEAST_SYMBOL else 0


def badge(painter: QPainter, area: QRectF, words: str, colour: QColor) -> None:
    """A few words on a small rounded plate."""
    box(painter, area, colour, None, 8)
    text(painter, area, words, ink_on(colour), 11, centred=True)


def rounded(points: Sequence[QPointF], radius: float = _CORNER) -> QPainterPath:
    """A line through the points, with round bends."""
    path = QPainterPath(points[0])
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        arms = [QLineF(corner, before), QLineF(corner, after)]
        reach = min(radius, *(arm.length() / 2 for arm in arms))
        entry, leaving = (arm.pointAt(reach / (arm.length() or 1)) for arm in arms)
        path.lineTo(entry)
        path.quadTo(corner, leaving)
    path.lineTo(points[-1])
    return path


def arrow(
    painter: QPainter,
    points: Sequence[QPointF],
    colour: QColor,
    width: float = 2.0,
    dashed: bool = False,
) -> None:
    """A line with its head at the last point."""
    last = QLineF(points[-2], points[-1])
    angle = math.atan2(last.dy(), last.dx())
    size = 4 + 2.2 * width
    wings = [
        last.p2() - QPointF(math.cos(angle + turn), math.sin(angle + turn)) * size
        for turn in (-0.5, 0.5)
    ]
    neck = last.pointAt(max(1 - size / 2 / (last.length() or 1), 0))
    pen = QPen(colour, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.strokePath(rounded([*points[:-1], neck]), pen)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([last.p2(), *wings]))
