"""Lists on pages. Lengths are in tenths of a point, as Qt spaces letters by whole units."""

import math
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPagedPaintDevice, QPainter, QPen

from gui.lists.contents import Printout, Section, cell_text, heading, is_alarming, is_aside, is_text
from gui.toolkit import StoppedError

_POINT = 10
_INCH = 72 * _POINT
_TEXT_SIZE = 9 * _POINT
_TITLE_SIZE = 15 * _POINT
_TITLE_HEIGHT = 40 * _POINT
_PADDING = 4 * _POINT  # beside a cell's text, and half of it above and below
_NARROWEST_WRAP = 100 * _POINT  # rather than wrap more tightly, the whole table is made smaller
_MEASURING = 0.3  # the share of the work that comes before the painting
_MOST_LINES = 6  # of a cell, so that any row fits on a page
_INK = QColor("black")
_FAINT = QColor("#666666")
_RULE = QColor("#bbbbbb")
_BAND = QColor("#e8e8e8")
_LEFT = Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignRight
_WRAP = Qt.TextFlag.TextWordWrap.value
_WRAP_ANYWHERE = Qt.TextFlag.TextWrapAnywhere.value


class _Line(NamedTuple):
    """An entry's cells or, with no entry, the name of a band."""

    entry: object
    texts: list[str]
    height: float


class _Table:
    """A section's columns, fitted to a width, and its lines, page by page."""

    def __init__(self, printout: Printout, section: Section, width: float, height: float) -> None:
        self.section = section
        self._metrics = QFontMetricsF(_font(_TEXT_SIZE))
        bold = QFontMetricsF(_font(_TEXT_SIZE, bold=True))
        cells = {
            place: [cell_text(printout.plant, column, entry) for entry in section.entries]
            for place, column in enumerate(printout.columns)
        }
        cells = {place: texts for place, texts in cells.items() if any(texts)}
        self.columns = [printout.columns[place] for place in cells]
        self.headings = [heading(column) for column in self.columns]
        self._lengths = {
            text: _length(self._metrics, text) for text in set().union(*cells.values())
        }
        self._lengths |= {text: _length(bold, text) for text in self.headings}
        wanted = [
            max(map(self._lengths.__getitem__, [name, *texts]))
            for name, texts in zip(self.headings, cells.values(), strict=True)
        ]
        self.widths = _fitted(wanted, width)
        self.scale = width / max(sum(self.widths), width)
        self.header = self._line(None, self.headings)
        rows = [list(texts) for texts in zip(*cells.values(), strict=True)]
        self.pages = list(self._paged(rows, height / self.scale - self.header.height))

    def wrapping(self, text: str, width: float) -> int:
        """A word that is wider than its cell is broken rather than cut off."""
        if self._lengths[text] <= width:
            return 0
        longest = max(map(self._metrics.horizontalAdvance, text.split()))
        return _WRAP_ANYWHERE if longest > width - 2 * _PADDING else _WRAP

    def _line(self, entry: object, texts: list[str]) -> _Line:
        height = self._metrics.height()
        for text, width in zip(texts, self.widths, strict=False):
            if flags := self.wrapping(text, width):
                box = QRectF(0, 0, width - 2 * _PADDING, 0)
                height = max(height, self._metrics.boundingRect(box, flags, text).height())
        return _Line(entry, texts, min(height, _MOST_LINES * self._metrics.height()) + _PADDING)

    def _paged(self, rows: list[list[str]], room: float) -> Iterator[list[_Line]]:
        """A band's name is never last on a page, and is repeated on the next."""
        page: list[_Line] = []
        left = room
        current = ""
        band_height = self._metrics.height() + _PADDING
        for entry, texts in zip(self.section.entries, rows, strict=True):
            band = str(self.section.band(entry)) if self.section.band else ""
            line = self._line(entry, texts)
            if page and line.height + band_height * (band != current) > left:
                yield page
                page = []
                left = room
            if band and (band != current or not page):
                page.append(_Line(None, [band], band_height))
                left -= band_height
            current = band
            page.append(line)
            left -= line.height
        yield page


def _length(metrics: QFontMetricsF, text: str) -> float:
    return metrics.horizontalAdvance(text) + 2 * _PADDING + _POINT


def _fitted(wanted: Sequence[float], width: float) -> list[float]:
    """Spare room is shared out. If it lacks, the widest columns give way and wrap."""
    if sum(wanted) <= width:
        return [each + (width - sum(wanted)) / len(wanted) for each in wanted]
    left = width
    widest = math.inf
    for count, each in zip(range(len(wanted), 0, -1), sorted(wanted), strict=True):
        if each * count > left:
            widest = max(left / count, _NARROWEST_WRAP)
            break
        left -= each
    return [min(each, widest) for each in wanted]


def _font(size: int, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # or widths do not scale
    return font


def paint_pages(
    printout: Printout,
    device: QPagedPaintDevice,
    advance: Callable[[float], None],
    is_wanted: Callable[[int], bool] = bool,
) -> bool:
    """Paint the pages whose numbers are wanted. False if the device cannot be painted on.

    `advance` is told the share that is done, and may raise an error to end the work.
    """
    page = device.pageLayout().paintRectPoints()
    width = page.width() * _POINT
    tables = []
    for section in printout.sections:
        tables.append(_Table(printout, section, width, page.height() * _POINT - _TITLE_HEIGHT))
        advance(_MEASURING * len(tables) / len(printout.sections))
    pages = [(table, index) for table in tables for index in range(len(table.pages))]
    wanted = [page for number, page in enumerate(pages, 1) if is_wanted(number)]
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        for count, (table, index) in enumerate(wanted):
            if count:
                device.newPage()
            painter.resetTransform()
            painter.scale(device.logicalDpiX() / _INCH, device.logicalDpiY() / _INCH)
            _paint_title(painter, printout, table, index, width)
            painter.translate(0, _TITLE_HEIGHT)
            painter.scale(table.scale, table.scale)
            _paint_lines(painter, table, table.pages[index])
            advance(_MEASURING + (1 - _MEASURING) * count / len(wanted))
    except StoppedError:
        if abort := getattr(device, "abort", None):  # or a printer would print the pages so far
            abort()
        raise
    finally:
        is_done = painter.end()
    return is_done


def _paint_title(
    painter: QPainter, printout: Printout, table: _Table, index: int, width: float
) -> None:
    upper = QRectF(0, 0, width, _TITLE_HEIGHT / 2)
    lower = upper.translated(0, _TITLE_HEIGHT / 2 + _POINT)
    painter.setPen(_INK)
    painter.setFont(_font(_TITLE_SIZE, bold=True))
    painter.drawText(upper, _LEFT, table.section.title)
    painter.setFont(_font(_TEXT_SIZE))
    painter.drawText(upper, _RIGHT, f"Page {index + 1} of {len(table.pages)}")
    painter.setPen(_FAINT)
    printed = f"Printed {datetime.now():%d %b %Y %H:%M}"
    painter.drawText(lower, _LEFT, " · ".join(filter(None, (printout.plant.name, printout.note))))
    painter.drawText(lower, _RIGHT, printed)


def _paint_lines(painter: QPainter, table: _Table, lines: list[_Line]) -> None:
    plain = _font(_TEXT_SIZE)
    bold = _font(_TEXT_SIZE, bold=True)
    if not lines:
        painter.drawText(0, _TEXT_SIZE, "Nothing is planned.")
        return
    width = sum(table.widths)
    top = 0.0
    for line in (table.header, *lines):
        is_header = line is table.header
        painter.setPen(_FAINT if is_aside(line.entry) else _INK)
        if line.entry is None and not is_header:
            area = QRectF(0, top, width, line.height)
            painter.fillRect(area.adjusted(0, _POINT / 2, 0, 0), _BAND)
            painter.setFont(bold)
            painter.drawText(_inside(area), _LEFT, line.texts[0])
        else:
            left = 0.0
            for column, text, room in zip(table.columns, line.texts, table.widths, strict=True):
                is_marked = not is_header and is_alarming(column, line.entry)
                plain.setUnderline(is_marked)
                painter.setFont(bold if is_header else plain)
                side = _LEFT if is_text(column) else _RIGHT
                area = _inside(QRectF(left, top, room, line.height))
                painter.drawText(area, side.value | table.wrapping(text, room), text)
                left += room
        top += line.height
        painter.setPen(QPen(_INK, _POINT) if is_header else QPen(_RULE, _POINT / 2))
        painter.drawLine(QLineF(0, top, width, top))


def _inside(area: QRectF) -> QRectF:
    return area.adjusted(_PADDING, _PADDING / 2, -_PADDING, 0)
