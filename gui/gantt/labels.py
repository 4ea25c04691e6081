"""Writing on the bars: the fullest caption that fits, clear of closed time."""

import re
from bisect import bisect_left
from collections import defaultdict
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QStaticText

from gui.gantt.looks import FADED, Label, RowLooks
from gui.gantt.measures import NAMES
from gui.gantt.projection import Projection
from gui.gantt.rows import GanttRow
from gui.toolkit import ink_on, theme
from instances import Activity
from instances.model import lot_label

Spans = list[tuple[float, float]]
_NARROWEST_LABELLED = 18  # pixels
_WIDEST_GAP_UNDER_A_LABEL = 4
_SMALL = 9  # fonts, in pixels
_LARGE = 11
_NUMBER_AT_END = re.compile(r"\d+$")


class LabelPainter:
    """It gathers one frame's labels, and writes them by font and ink, as changing these is slow."""

    def __init__(self, picture: Projection, painter: QPainter) -> None:
        self._picture = picture
        self._painter = painter
        self._labels: dict[tuple[int, int], list[tuple[float, float, QStaticText]]]
        self._labels = defaultdict(list)

    def add_row(
        self, index: int, row: GanttRow, part: range, looks: RowLooks, closed: Spans
    ) -> None:
        picture = self._picture
        edges = np.minimum(np.maximum(looks.edges(picture, part), NAMES), picture.width)
        is_wide = edges[1] - edges[0] > _NARROWEST_LABELLED
        wide = (is_wide & looks.is_work[part.start : part.stop]).nonzero()[0]
        closed = [span for span in closed if span[1] - span[0] > _WIDEST_GAP_UNDER_A_LABEL]
        borders = [edge for span in closed for edge in span]
        top = picture.top(index) + 3
        lefts, rights, _ = edges[:, wide].tolist()
        for position, left, right in zip((wide + part.start).tolist(), lefts, rights, strict=True):
            if borders:
                passed = bisect_left(borders, left)
                if passed % 2 or (passed < len(borders) and borders[passed] < right):
                    left, right = _widest_open(left, right, closed[passed // 2 :])
            room = int(right - left - 4) // 2 * 2
            # While the chart is only panned, a bar keeps its room and so its label.
            label = looks.labels.get(position)
            if label is None or label.room != room:
                label = self._label(row, position, looks.colours[position], room)
                looks.labels[position] = label
            if label.text:
                if label.plate:
                    self._paint_plate(left, top + label.middle, label.plate)
                self._labels[label.style].append((left + 3, top + label.middle, label.text))

    def _label(self, row: GanttRow, position: int, ground: QColor, room: int) -> Label:
        activity, lane, lanes = row.bars[position]
        height = (self._picture.row_height - 6) / lanes
        if height > _SMALL:
            size = _LARGE if height > _LARGE + 1 else _SMALL
            text = _fitting(_captions(row, activity), room, size)
            return Label(room, text, (size, _ink(ground.rgba(), theme.dark)), (lane + 0.5) * height)
        # Strips too thin to write on share one label.
        for caption in (f"{lanes} orders", f"×{lanes}") if activity.batch and not lane else ():
            length, text = _measured(caption, _SMALL)
            if length + 2 < room:
                style = _SMALL, theme.shared_colour("text").rgba()
                return Label(room, text, style, height * lanes / 2, length + 3)
        return Label(room)

    def _paint_plate(self, left: float, middle: float, width: int) -> None:
        plate = QRectF(left + 2, middle - 5.5, width, 11)
        self._painter.fillRect(plate, theme.shared_colour("paper"))

    def write(self) -> None:
        painter = self._painter
        font = painter.font()
        for (size, ink), labels in self._labels.items():
            font.setPixelSize(size)
            painter.setFont(font)
            painter.setPen(QColor.fromRgba(ink))
            if self._picture.exact:  # stays text in a PDF or SVG file
                for x, middle, text in labels:
                    painter.drawText(QPointF(x, middle + size * 0.33), text.text())
            else:
                for x, middle, text in labels:
                    painter.drawStaticText(round(x), round(middle - size * 0.62), text)


@lru_cache(maxsize=256)
def _ink(ground: int, _dark: bool) -> int:
    colour = QColor.fromRgba(ground)
    return (ink_on(colour) if colour.alpha() > FADED else theme.colour("muted")).rgba()


def _widest_open(left: float, right: float, closed: Spans) -> tuple[float, float]:
    """The edges of a bar's widest part that closed time does not cover."""
    parts = []
    for since, until in closed:
        if since >= right:
            break
        parts.append((since - left, left))
        left = until
    width, left = max([(right - left, left), *parts])
    return left, left + width


def _captions(row: GanttRow, activity: Activity) -> tuple[str, int, str]:
    """What a bar is called, its lot, and what to add if there is room."""
    if row.kind == "order":
        name = activity.step if activity.kind == "step" else activity.resource
        return name, activity.lot, activity.to_site or activity.resource
    step = f"step {activity.step}" if activity.step.isdecimal() else activity.step
    return activity.order, activity.lot, f"to {activity.to_site}" if activity.to_site else step


@lru_cache(maxsize=50_000)
def _fitting(captions: tuple[str, int, str], width: int, size: int) -> QStaticText | None:
    """The fullest caption that fits, down to the number at the end of a name."""
    name, lot, detail = captions
    number = _NUMBER_AT_END.search(name)
    label = lot_label(name, lot)
    shortest = number[0] if number else name
    shorter = [f"{name}/{lot}", f"{shortest}/{lot}", f"/{lot}"] if lot else [shortest]
    for text in (f"{label} · {detail}" if detail else label, label, *shorter):
        if _measured(text, size)[0] <= width:
            return _measured(text, size)[1]
    if number or width < 30:
        return None
    return _measured(_metrics(size).elidedText(name, Qt.TextElideMode.ElideRight, width), size)[1]


@lru_cache(maxsize=20_000)
def _measured(text: str, size: int) -> tuple[int, QStaticText]:
    static = QStaticText(text.replace("\n", " "))
    static.setTextFormat(Qt.TextFormat.PlainText)
    return _metrics(size).horizontalAdvance(static.text()), static


@lru_cache
def _metrics(size: int) -> QFontMetrics:
    font = QFont()
    font.setPixelSize(size)
    return QFontMetrics(font)
